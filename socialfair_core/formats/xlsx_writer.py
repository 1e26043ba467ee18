"""Write tables as a workbook in which names stay text and no digit is lost."""

import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

from socialfair_core.formats.export import Result, needs_guard, spreadsheet_tables
from socialfair_core.formats.json_writer import json_number
from socialfair_core.instance import Instance
from socialfair_core.numbers import SIGNIFICANT_DIGITS, Number

# A workbook reads “_x000D_” as a character, unless its first underscore is itself written that way.
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_NAME_WIDTH, _NUMBER_WIDTH = 30, 16


@dataclass(frozen=True)
class _Name:
    text: str


def instance_workbook(instance: Instance, result: Result | None) -> bytes:
    about, *tables = spreadsheet_tables(instance, result, _Name, _number)
    return workbook([*tables, about])


def workbook(tables: Iterable[tuple[str, Iterable[list[Any]]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book, bold = Workbook(write_only=True), Font(bold=True)

    def styled(sheet: Any, value: Any, is_header: bool) -> Any:
        cell = WriteOnlyCell(sheet, _LOOKS_ESCAPED.sub("_x005F_", value.text) if isinstance(value, _Name) else value)
        if isinstance(value, _Name):
            cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", needs_guard(value.text)
        if is_header:
            cell.font = bold
        return cell

    for name, table in tables:
        sheet, rows = book.create_sheet(name), iter(table)
        header = next(rows)
        sheet.column_dimensions["A"].width = _NAME_WIDTH
        sheet.sheet_format.defaultColWidth = _NUMBER_WIDTH
        if name in ("Valuations", "Impacts"):
            sheet.freeze_panes = "B2"
        for row in chain([header], rows):
            is_header = row is header
            sheet.append([styled(sheet, item, is_header) if is_header or type(item) is _Name else item for item in row])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _number(number: Number) -> int | float | str:
    """A spreadsheet keeps 15 digits, so longer whole numbers go in as text, like fractions."""
    written = json_number(number)
    return str(written) if isinstance(written, int) and written >= 10**SIGNIFICANT_DIGITS else written
