"""A matrix on a sheet: a row for each agent and a column for each good, or the other way round."""

from collections.abc import Sequence

from socialfair_core.errors import InputError, quoted
from socialfair_core.formats.block import Block, Options, check_shape
from socialfair_core.formats.labels import find_names
from socialfair_core.formats.sheet import Row, Sheet, is_label
from socialfair_core.formats.words import heads_names
from socialfair_core.notes import Notes

# Names, row numbers and totals are still in the table when its size is first checked.
_SPARE_LINES = 4


def read_wide(sheet: Sheet, options: Options, notes: Notes) -> Block:
    rows = _with_corner(sheet.rows, options)
    width = max(row.extent for row in rows)
    first_is_header = all(map(is_label, rows[0].filled[1:4]))
    left = min(next(index for index, cell in enumerate(row.cells) if cell != "") for row in rows)
    if min(len(rows), width - left) > 1_000 or len(rows) * width > 10_000_000 or len(rows) > 20_000:
        check_shape(
            sheet.label, len(rows) - first_is_header, width - left - is_label(rows[-1].filled[0]), options.transpose
        )
    if sheet.delimiter:
        _check_lengths(sheet, rows)
    columns = [column for column in range(left, width) if any(row.at(column) != "" for row in rows)]
    if _is_numbered(rows, columns) and options.row_names is None:
        notes.state(f"{sheet.label}: the first column numbers the rows and was left out.")
        del columns[0]

    top, side = [rows[0].at(column) for column in columns], [row.at(columns[0]) for row in rows]
    header, named = find_names(top, side, sheet.label, options, notes)
    body, kept = rows[header:], columns[named:]
    if not body or not (kept or (header and heads_names(top[0]))):
        raise InputError(f"{sheet.label} holds no table of numbers. It starts with {quoted(rows[0].filled[0])}.")
    check_shape(sheet.label, len(body), len(kept), options.transpose, _SPARE_LINES)

    def place(row: int, column: int) -> str:
        names = [body[row].at(columns[0])] * named + [rows[0].at(kept[column])] * header
        return sheet.place(body[row].number, kept[column]) + (f" ({', '.join(map(quoted, names))})" if names else "")

    padded = (row.cells + [""] * (width - len(row.cells)) for row in body)
    cells = [[row[column] for column in kept] for row in padded]
    return Block(sheet.label, cells, place, side[header:] if named else None, top[named:] if header else None)


def _with_corner(rows: Sequence[Row], options: Options) -> Sequence[Row]:
    """R, and text aligned with spaces, leave out the cell above the row names."""
    first, body = rows[0], rows[1:]
    if options.header is False or options.row_names is False or not body or first.cells[0] == "":
        return rows
    if heads_names(first.cells[0]) or any(row.extent != len(first.cells) + 1 for row in body):
        return rows
    numbered = all(str(row.cells[0]) == str(index) for index, row in enumerate(body, start=1))
    named = options.row_names or numbered or all(is_label(row.cells[0]) for row in body)
    is_header = options.header or all(map(is_label, first.cells))
    return [Row(first.number, ["", *first.cells]), *body] if named and is_header else rows


def _check_lengths(sheet: Sheet, rows: Sequence[Row]) -> None:
    """In a text file, a cell too many or too few shifts the others, and nothing shows which it is."""
    first = rows[0]
    for row in rows[1:]:
        if len(row.cells) < first.extent or row.extent > len(first.cells):
            too_long = row.extent > len(first.cells)
            hint = (
                " A name or number with a comma needs quotation marks." if too_long and sheet.delimiter == "," else ""
            )
            raise InputError(
                f"{sheet.place(row.number)} has {row.extent if too_long else len(row.cells)} cells, "
                f"but row {first.number} has {first.extent}.{hint}"
            )


def _is_numbered(rows: Sequence[Row], columns: Sequence[int]) -> bool:
    """Whether a column of row numbers, as pandas writes it, stands before a column of names."""
    if (
        len(columns) < 3
        or len(rows) < 3
        or not (rows[0].at(columns[0]) in ("", "#") or heads_names(rows[0].at(columns[1])))
    ):
        return False
    numbers = [str(row.at(columns[0])) for row in rows[1:]]
    counts = any(numbers == [str(start + step) for step in range(len(numbers))] for start in (0, 1))
    return counts and all(is_label(row.at(columns[1])) for row in rows)
