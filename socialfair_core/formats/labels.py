"""Decide whether the first row and the first column of a matrix hold names."""

from collections.abc import Sequence

from socialfair_core.errors import quoted
from socialfair_core.formats.block import Options
from socialfair_core.formats.sheet import Cell, is_label
from socialfair_core.formats.words import heads_names
from socialfair_core.notes import Notes


def find_names(
    top: Sequence[Cell], side: Sequence[Cell], label: str, options: Options, notes: Notes
) -> tuple[bool, bool]:
    """`top` is the first row and `side` the first column; both start with the corner cell."""
    corner, across, down = top[0], top[1:], side[1:]
    # Over lines that could be labels, an empty corner or a word like “Agent” says that both are.
    framed = bool(down) and (
        heads_names(corner) or (corner == "" and _could_be_names(across) and _could_be_names(down))
    )
    # Lone text in the corner of a table of numbers heads labels too, or else it is a slip.
    lone = is_label(corner) and all(
        line and _could_be_names(line) and not _mostly_labels(line) for line in (across, down)
    )

    header, row_names = options.header, options.row_names
    if header is None:
        header = (
            framed
            or lone
            or (
                _mostly_labels(across)
                if across and (row_names or _mostly_labels(down) or not down)
                else _mostly_labels(top)
            )
        )
        header = header or (row_names is False and is_label(corner))
    if row_names is None:
        row_names = (framed or lone or _mostly_labels(down)) if header else _mostly_labels(side)

    sure = heads_names(corner) or (
        corner == "" and any(_counts_up(line) or _mostly_labels(line) for line in (across, down))
    )
    for name, line, is_names, chosen in (
        ("row", across, header, options.header),
        ("column", down, row_names, options.row_names),
    ):
        if chosen is not None or not line:
            continue
        start = (
            f"{label}: the first {name} ({', '.join(quoted(cell, 15) for cell in line[:3])}{', …' if line[3:] else ''})"
        )
        advice = f"If that is wrong, set whether the first {name} holds names."
        if is_names and not _mostly_labels(line) and (name == "column" or not _mostly_labels(top) or row_names):
            (notes.state if sure else notes.guess)(f"{start} was read as names, not as numbers. {advice}")
        elif not is_names and _looks_like_numbering(line, top if name == "row" else side, corner):
            notes.guess(f"{start} counts up like labels, but was read as numbers. {advice}")
    return header, row_names


def _mostly_labels(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return 2 * sum(map(is_label, filled)) > len(filled)


def _could_be_names(cells: Sequence[Cell]) -> bool:
    return _mostly_labels(cells) or len(set(cells) - {""}) == len(cells)


def _looks_like_numbering(line: Sequence[Cell], with_corner: Sequence[Cell], corner: Cell) -> bool:
    """Short runs such as 1, 2, 3 are common as values, unless a name stands beside them."""
    shortest = 3 if is_label(corner) else 4
    return any(len(cells) >= shortest and _counts_up(cells) for cells in (line, with_corner))


def _counts_up(cells: Sequence[Cell]) -> bool:
    texts = [str(cell).removesuffix(".0") for cell in cells]
    if not texts or not texts[0].isdecimal() or len(texts[0]) > 9:
        return False
    return texts == [str(int(texts[0]) + step) for step in range(len(texts))]
