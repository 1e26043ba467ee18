"""A block of cells from the clipboard, laid over the tables. They grow to hold it."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from socialfair_core.formats.name_finder import NameFinder
from socialfair_core.model.errors import quoted
from socialfair_core.model.names import clean_names, copy_names
from socialfair_core.model.sizes import check_size
from socialfair_ui.editor.clipboard import PastedBlock
from socialfair_ui.state.draft import CellAddress, Draft, Line
from socialfair_ui.words.phrases import count, listing

# The columns that the editor shows before each table's goods. The last has the number -1.
LEADING_COLUMNS = {"valuations": ("entitlements", "capacities"), "impacts": ("awareness",)}

_MOST_NAMED = 3
_COUNTED = re.compile(r"(.*\S)\s+×\s*([1-9][\d,]{0,14})\s*")


def address_at(table: str, row: int, column: int) -> CellAddress:
    return (table, row, column) if column >= 0 else (LEADING_COLUMNS[table][column], row, 0)


def names_for(draft: Draft, kind: str, line: Line, text: str) -> tuple[str, ...]:
    """“Botany × 3” makes three copies. Without a number, a good keeps as many as it has."""
    name, number = _name_and_number(kind, text)
    check_size(draft.instance.n, draft.instance.m + (number or len(line)) - len(line))
    return copy_names(clean_names([name], kind)[0], number or len(line))


def describe_copies(kind: str, texts: Iterable[str]) -> list[str]:
    """The column looks the same whether “Timber 2 × 4” is a size or four copies, so the reading is said."""
    counted = (_name_and_number(kind, text) for text in texts)
    copies = [f"{number:,} copies of {quoted(name)}" for name, number in counted if number and number > 1]
    return [f"Read as {listing(copies, _MOST_NAMED)}. If that is a size, write it without spaces."] * bool(copies)


def _name_and_number(kind: str, text: str) -> tuple[str, int | None]:
    counted = _COUNTED.fullmatch(text) if kind == "good" else None
    return (counted[1], int(counted[2].replace(",", ""))) if counted else (text, None)


def laid_over(
    draft: Draft, block: PastedBlock, table: str, row: int, column: int
) -> tuple[Draft, dict[CellAddress, str], list[str]]:
    """The draft with the lines and names that the block needs, the text for each cell, and what became of the names."""
    if draft.is_row(table) and block.impacts is None:
        if len(block.rows) > 1 and block.width > 1:
            draft = draft.with_measure_by_agent(table, True)
        else:
            return _along_the_row(draft, block, table, max(column, 0))
    leading = (
        []
        if block.goods or block.terms or block.impacts
        else [(at,) for at in range(column, column + block.width) if at < 0]
    )
    draft, agents, said = _lines_for(draft, "agent", block.agents, row, len(block.rows))
    draft, goods, more = _lines_for(draft, "good", block.goods, max(column, 0), block.width - len(leading))
    matrices = {table: block.rows} if block.impacts is None else {"valuations": block.rows, "impacts": block.impacts}
    texts = {
        address_at(name, agent, good): text
        for name, rows in matrices.items()
        for (agent,), cells in zip(agents, rows, strict=True)
        for copies, text in zip([*leading, *goods], cells, strict=True)
        for good in copies
    }
    for name, cells in block.terms.items():
        texts |= {(name, agent, 0): text for (agent,), text in zip(agents, cells, strict=True)}
    return draft, texts, said + more


def _along_the_row(
    draft: Draft, block: PastedBlock, table: str, column: int
) -> tuple[Draft, dict[CellAddress, str], list[str]]:
    """Costs are kept in a column as often as in a row."""
    texts = [text for cells in block.rows for text in cells]
    names = block.agents if len(block.rows) > 1 else block.goods
    draft, goods, said = _lines_for(draft, "good", names, column, len(texts) or len(names))
    return draft, {(table, 0, good): text for line, text in zip(goods, texts, strict=False) for good in line}, said


def _lines_for(
    draft: Draft, kind: str, names: Sequence[str], first: int, number: int
) -> tuple[Draft, list[Line], list[str]]:
    """Known names find their lines, and the others get new ones. If none is known, they rename by position."""
    own, held = draft.names(kind), draft.lines(kind)
    present = own if kind == "agent" else tuple(draft.instance.copies)
    if {*names} & {*own} - {*present}:  # A saved file has a column for each copy.
        present, held = own, [(index,) for index in range(len(own))]
    finder = NameFinder(present, kind)
    clean_names(filter(None, names), kind)  # Two lines of one name would overwrite each other.
    found = [next(iter(finder.fits(_name_and_number(kind, name)[0])), None) for name in names]
    known = [index for index in found if index is not None]
    lines: Sequence[int] = range(first, first + number)
    if known and len(set(known)) == len(known):
        new = iter(range(len(present), len(present) + number))
        lines = [next(new) if index is None else index for index in found]
        names = [name if index is None else "" for name, index in zip(names, found, strict=True)]
    if (missing := max(lines, default=-1) + 1 - len(present)) > 0:
        draft = draft.with_added(kind, missing)
        held += [(index,) for index in range(len(own), len(own) + missing)]
    named = {line: name for line, name in zip(lines, names, strict=False) if name}
    renamed = [f"{quoted(present[line])} to {quoted(name)}" for line, name in named.items() if line < len(present)]
    said = (
        [f"Renamed {listing(renamed) if len(renamed) <= _MOST_NAMED else count(len(renamed), kind)}."]
        if renamed
        else []
    )
    if missing > 0:
        said.append(f"Added {count(missing, kind)}.")
    said += describe_copies(kind, named.values())
    untouched = [name for line, name in enumerate(present) if line not in lines] if known and missing > 0 else []
    for name in list(named.values())[:_MOST_NAMED]:
        for alike in get_close_matches(name, untouched, 1, cutoff=0.75):
            said.append(f"{quoted(name)} was not taken for {quoted(alike)}.")
    new_names = {held[line]: names_for(draft, kind, held[line], name) for line, name in named.items()}
    wanted = [new_names.get(held[line]) or [draft.names(kind)[index] for index in held[line]] for line in lines]
    draft = draft.with_renamed(kind, new_names) if named else draft
    places = {name: index for index, name in enumerate(draft.names(kind))}
    return draft, [tuple(places[name] for name in each) for each in wanted], said
