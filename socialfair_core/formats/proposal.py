"""From sources to a proposal: the tables with their roles, and the instance that these give.

`sheets/` opens any form as sheets of unread cells. `settings.py` and `roles/` cut them into tables, and give each
table, row and column a role. `blocks.py`, `pivoting.py`, `scoring.py` and the entries build the instance from the
roles, exactly. The tables are kept after an error, so that the import panel can show them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from socialfair_core.formats.blocks import Block, line_entries, listed_pairs, matrix_blocks
from socialfair_core.formats.entries import with_entries
from socialfair_core.formats.joining import lined_up
from socialfair_core.formats.layout import Layout
from socialfair_core.formats.options import INELIGIBLE, LEFT_OUT, MATRICES, Options, role_named
from socialfair_core.formats.pivoting import pivoted
from socialfair_core.formats.ranks import said_numbers
from socialfair_core.formats.roles.tables import with_roles
from socialfair_core.formats.scoring import Position, Score, Scored
from socialfair_core.formats.settings import bare_tables
from socialfair_core.formats.sheets.opening import Opened
from socialfair_core.formats.sheets.sheet import EVERYONE, Statement, has_numbers
from socialfair_core.formats.sheets.words import LIMITING, PAIR_LISTS, TERMS, sheet_role
from socialfair_core.model.cells import CellReader
from socialfair_core.model.choices import Choices
from socialfair_core.model.epsilon import DEFAULT_EPSILON, read_epsilon
from socialfair_core.model.errors import Alternative, InputError, quoted
from socialfair_core.model.instance import Instance
from socialfair_core.model.names import clean_text
from socialfair_core.model.notes import Guess, Notes
from socialfair_core.model.numbers import Number, format_number
from socialfair_core.model.tables import Names, Table

_TABLE_NAMES = {"values": "valuations", "impacts": "impacts"}
_ASIDES = ("allocation", "about")
_MOST_WAYS_OUT, _MOST_CELLS_TO_TRY = 4, 50_000


@dataclass(frozen=True)
class Reading:
    """The `instance` that was read, the `choices` saved beside it, and how it was read.

    `notes` states every reading that was assumed; `guesses` are those among them that may well be wrong. A guess is
    text with `answers`, each with a `label` and the `options` that give that other reading. These go on top of the
    options in use, with `roles` and `scores` merged. A guess has none where only a change to the file helps.

    `roles` gives each table's role, and that of each row and column that holds no values, as `roles=` takes them.
    `left_out` names the tables of numbers that were not read. `formulas` holds the cells with ε by ("valuations" or
    "impacts", agent, good), and `epsilon` its value.
    """

    instance: Instance
    notes: tuple[str, ...] = ()
    guesses: tuple[Guess, ...] = ()
    choices: Choices = field(default_factory=Choices, hash=False)
    roles: Mapping[str, str] = field(default_factory=dict, hash=False)
    formulas: Mapping[tuple[str, int, int], str] = field(default_factory=dict, hash=False)
    epsilon: Number = DEFAULT_EPSILON
    left_out: tuple[str, ...] = ()


@dataclass
class Proposal:
    """Either `reading` or `error` is set. The tables are there in both cases, so that the roles can be mended."""

    tables: list[Layout] = field(default_factory=list)
    scored: dict[str, Scored] = field(default_factory=dict)
    reading: Reading | None = None
    error: InputError | None = None

    @property
    def words(self) -> dict[str, Score | None]:
        return {word: score for scored in self.scored.values() for word, score in scored.words.items()}


def propose(files: Sequence[Opened], options: Options) -> Proposal:
    """A refusal offers its own ways out, or else the answers to the open questions, as far as they lead out."""
    proposal = _attempt(files, options)
    if error := proposal.error:
        guesses = (text for table in proposal.tables for text in table.sentences() if isinstance(text, Guess))
        borrowed = [answer for guess in guesses for answer in guess.answers][: 3 * _MOST_WAYS_OUT]
        if sum(len(at.sheet.rows) * len(at.sheet.columns) for at in proposal.tables) <= _MOST_CELLS_TO_TRY:
            borrowed = [answer for answer in borrowed if _attempt(files, options.with_answer(answer.options)).reading]
        error.offering(*[answer for answer in borrowed if answer not in error.answers][:_MOST_WAYS_OUT])
    return proposal


def _attempt(files: Sequence[Opened], options: Options) -> Proposal:
    proposal = Proposal()
    try:
        proposal.tables = with_roles(bare_tables(files, options))
        proposal.reading = _read(proposal, files, options)
    except InputError as error:
        proposal.error = error
    return proposal


def _read(proposal: Proposal, files: Sequence[Opened], options: Options) -> Reading:
    notes, used = Notes(), [table for table in proposal.tables if table.role != LEFT_OUT]
    for file in files:
        notes.absorb(file.notes)
    for table in sorted(proposal.tables, key=lambda table: table.role != "values"):
        for sentence in table.sentences():
            notes.add(sentence)
        if table.role == LEFT_OUT and not table.remarks and sheet_role(table.sheet.name) not in _ASIDES:
            notes.add(f"{table.called} {'is hidden and ' * table.sheet.is_hidden}was not read.", "other table")
    blocks, entries = _taken_out(used, files, options, notes)
    if "values" not in blocks:
        found = (
            "impacts, but no valuations"
            if blocks or any(at.role == "impacts" for at in used)
            else "no table of numbers"
        )
        raise InputError(f"{files[0].label} holds {found}.")
    tables, is_swapped = _tables(proposal, blocks, options, notes), False
    for role in (role for role in tables if role not in MATRICES):
        measure = lined_up(tables[role], tables["values"], notes)[0]
        entries.setdefault("measures", []).append(Statement(role.removeprefix("measure:"), measure, ""))
    if "impacts" in tables:
        tables["impacts"], is_swapped = lined_up(tables["impacts"], tables["values"], notes)
    else:
        notes.add("There are no impacts, so each good's social impact was taken to equal its value.")
    title = clean_text(files[0].contents.title, f"{files[0].label}: the title")
    instance = Instance(tables["values"], tables.get("impacts"), title=title)
    formulas: list[tuple[str, Position, str]] = []
    for role, scored in proposal.scored.items():
        if role not in MATRICES:
            continue
        moved = _mover(tables[role], instance, is_swapped and role == "impacts")
        entries.setdefault("ineligible", []).extend(Statement(*moved(cell), "") for cell in scored.ineligible)
        formulas += [(_TABLE_NAMES[role], moved(cell), text) for cell, text in scored.formulas.items()]
    # In fairpyx, nobody takes two seats of one course.
    is_fairpyx = any("item_capacities" in file.contents.entries for file in files) or None
    one_each = is_fairpyx if options.one_each is None else options.one_each
    instance, choices, copies = with_entries(instance, entries, files[0].contents, one_each, notes)
    return Reading(
        instance,
        notes.sentences(),
        notes.guesses(),
        choices,
        _roles(proposal.tables),
        {(table, agent, copy): text for table, (agent, good), text in formulas for copy in copies[good]},
        read_epsilon(options.epsilon),
        tuple(table.called for table in proposal.tables if _is_missed(table)),
    )


def _is_missed(table: Layout) -> bool:
    """Whether a table that was left out holds numbers, and is not just a result or instructions."""
    is_aside = sheet_role(table.sheet.name) in _ASIDES
    return table.role == LEFT_OUT and not is_aside and bool(table.remarks or has_numbers(table.sheet.rows))


def _taken_out(
    layouts: Sequence[Layout], files: Sequence[Opened], options: Options, notes: Notes
) -> tuple[dict[str, Block], dict[str, list[Statement]]]:
    """What a file that was given as the impacts or the terms holds replaces that of the first file."""
    blocks: dict[str, Block] = {}
    by_slot: dict[str, dict[str, list[Statement]]] = {slot: {} for slot in ("", "impacts", "terms")}
    for file in files:
        for role, entries in _stated(file, options, notes):
            by_slot[file.slot].setdefault(role, []).extend(entries)
    for layout in layouts:
        found: dict[str, Block] = {}
        if layout.role in PAIR_LISTS:
            stated = [(layout.role, listed_pairs(layout))]
        elif layout.is_long:
            found, stated = pivoted(layout, notes)
        else:
            found, stated = {} if layout.role == "terms" else matrix_blocks(layout, notes), list(line_entries(layout))
        is_asked_for = layout.role == "terms" and (layout.slot or layout.is_role_fixed)
        if is_asked_for and not any(lines.having(*TERMS, INELIGIBLE, *LIMITING) for lines, _ in layout.axes):
            raise InputError(
                f"{layout.sheet.label} holds no terms: expected the agents' names, and a column headed “Entitlement” "
                "or “Capacity”. If it is headed otherwise, set its role."
            )
        if layout.role in ("impacts", "measure") and found.keys() & set(MATRICES):
            role = f"measure:{layout.measure_name}" if layout.role == "measure" else layout.role
            found = {role: found.get("impacts") or found["values"]}
        for role, block in found.items():
            if (earlier := blocks.get(role)) and layout.slot and not earlier.layout.slot:
                notes.add(f"The impacts were taken from {layout.sheet.label}, not from {earlier.layout.sheet.label}.")
            elif earlier:
                raise InputError(
                    f"{layout.sheet.label} holds the {_TABLE_NAMES.get(role, role)} a second time. Leave one out."
                ).offering(Alternative(f"Leave out {quoted(layout.name)}", {"roles": {layout.name: LEFT_OUT}}))
            blocks[role] = block
        for role, entries in stated:
            by_slot[layout.slot].setdefault(role, []).extend(
                entries if role in PAIR_LISTS or role.startswith("group:") else _respelled(entries, layout, notes)
            )
    for_all = {} if options.capacity is None else {"capacity": [Statement(EVERYONE, options.capacity, "The options")]}
    if options.optional is not None:
        for_all["optional"] = [Statement(EVERYONE, "", "The options")] * bool(options.optional)
    return blocks, by_slot[""] | by_slot["terms"] | for_all


def _stated(file: Opened, options: Options, notes: Notes) -> Iterator[tuple[str, list[Statement]]]:
    """The entries that stand in no table. fairpyx's credit points are a measure, and its targets may be their limit."""
    for key, (usual, entries) in file.contents.entries.items():
        role = role_named(options.roles.get(key, usual), (usual, *TERMS, *LIMITING, LEFT_OUT), f"the key {quoted(key)}")
        yield f"{role}:Credits" if role in LIMITING else role, entries
        if role == LEFT_OUT and key not in options.roles:
            others = {"entitlement": "the entitlements"}
            if "item_weights" in file.contents.entries:
                others = {"budget": "each agent's most credits", "minimum": "each agent's least credits"} | others
            answers = [Alternative(f"Read it as {label}", {"roles": {key: other}}) for other, label in others.items()]
            notes.add(Guess(f"{file.label}: {quoted(key)} holds targets, and was not read.", answers))


def _respelled(entries: Sequence[Statement], layout: Layout, notes: Notes) -> Iterator[Statement]:
    """The numbers of the terms as their own file means them, where 1.500 may be fifteen hundred."""
    reader = CellReader(notes, layout.options.decimal, usual=layout.sheet.usual_decimal)
    reader.learn(row.cells for row in layout.sheet.rows)
    for owner, cell, place in entries:
        with suppress(InputError):  # It is named once it is known whose it is.
            if type(cell) is str:
                cell = format_number(Fraction(*reader.ratio(cell, partial(str, place))))
        yield Statement(owner, cell, place)


def _tables(proposal: Proposal, blocks: dict[str, Block], options: Options, notes: Notes) -> dict[str, Table]:
    proposal.scored = {role: Scored(blocks[role]) for role in sorted(blocks, key=lambda role: role != "values")}
    tables = {}
    for role, scored in proposal.scored.items():
        block, sheet = scored.block, scored.block.layout.sheet
        reader = CellReader(scored.notes, options.decimal, usual=sheet.usual_decimal, epsilon=options.epsilon)
        for other in blocks.values():  # The numbers of one file settle each other's decimal mark.
            if other.layout.slot == block.layout.slot and other.layout.sheet.delimiter == sheet.delimiter:
                reader.learn(other.rows)
        # The setting is for the values. Impacts are ranks only if their own table says so.
        is_second_half = role != block.layout.role
        numbers = (
            options.numbers
            if role == "values"
            else "values"
            if is_second_half or not said_numbers(block, None)
            else None
        )
        matrix = scored.matrix(reader, numbers)
        notes.absorb(scored.notes)
        tables[role] = Table(
            _TABLE_NAMES.get(role, role.replace(":", " ", 1)), matrix.ints, block.agents, block.goods, matrix.scale
        )
    return tables


def _mover(table: Table, instance: Instance, is_swapped: bool) -> Callable[[Position], Position]:
    """From a cell's position in its block to that in the instance, which has the order of the valuations."""

    def order(own: Names | None, wanted: Names) -> Sequence[int]:
        position = {name: index for index, name in enumerate(wanted)}
        return range(len(wanted)) if own is None else [position[name] for name in own]

    agents, goods = order(table.agents, instance.agents), order(table.goods, instance.goods)
    return lambda cell: (agents[cell[is_swapped]], goods[cell[not is_swapped]])


def _roles(layouts: Sequence[Layout]) -> dict[str, str]:
    roles = {}
    for layout in layouts:
        roles[layout.name] = layout.role
        for lines, _ in layout.axes if layout.role != LEFT_OUT else ():
            special = [index for index, role in sorted(lines.roles.items()) if role != "values"]
            roles |= {layout.key(lines, index): layout.shown_role(lines, index) for index in special}
    return roles
