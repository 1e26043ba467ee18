"""What calamine does not tell about a sheet, and what must be known before it is let loose on one.

It sets aside memory up to the farthest cell, and tells nothing of hidden lines, error cells or uncalculated formulas.
"""

from dataclasses import dataclass, field

from socialfair_core.formats.sheets.sheet import Cell, column_letters
from socialfair_core.model.errors import InputError
from socialfair_core.model.sizes import MAX_AGENTS, MAX_FILE_CELLS, MAX_GOODS

Span = tuple[tuple[int, int], tuple[int, int]]


@dataclass
class Survey:
    """Rows and columns count from 0.

    `height` and `width` reach to the farthest cell seen: calamine sets aside memory for that whole rectangle.
    `replaced` holds the cells that it would give as empty or wrong, and `styles` those that a style makes a
    "date", "verbatim", or padded with zeros.
    """

    height: int = 0
    width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Span] = field(default_factory=list)
    replaced: dict[tuple[int, int], Cell] = field(default_factory=dict)
    styles: dict[tuple[int, int], str] = field(default_factory=dict)

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)

    def check(self, label: str, cells_before: int = 0) -> None:
        if cells_before + self.height * self.width > MAX_FILE_CELLS:
            raise InputError(
                f"{label} reaches to row {self.height:,} and column {column_letters(self.width - 1)}, which makes "
                f"more cells than fit the limit of {MAX_AGENTS} agents and {MAX_GOODS:,} goods."
            )
