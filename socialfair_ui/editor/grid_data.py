"""The tables as the editor draws them. What is in view travels with the page, and it fetches the rest."""

import secrets
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from socialfair_core.model.allocation import Bundles
from socialfair_core.model.matrix import Integers
from socialfair_core.model.numbers import format_number, formatter
from socialfair_ui.state.draft import AGENT_COLUMNS, Draft
from socialfair_ui.state.view import Pairs, indices
from socialfair_ui.words.phrases import column_names

# What the server's route for cells can answer about, by token. A visitor's session keeps its own entry alive.
ON_SCREEN: "WeakValueDictionary[str, GridData]" = WeakValueDictionary()

_MOST_CELLS_WITH_THE_PAGE = 400
_FEW_GOODS = 12
_DARKEST, _LIGHTEST_NEGATIVE = 9, 2
_NEGATIVE = 10  # is added to the shade, as in assets/grid/model.js
_SAMPLE, _USUAL_SHARE = 1_000, 0.8
# The bits of a cell's mark, as in assets/grid/model.js.
_GIVEN, _INELIGIBLE, _PINNED, _BANNED = 1, 2, 4, 8


@dataclass(frozen=True)
class GridData:
    draft: Draft
    bundles: Bundles | None
    pins: Pairs
    bans: Pairs
    awareness: tuple[tuple[str, Fraction], ...]
    token: str = field(default_factory=lambda: secrets.token_urlsafe(12), compare=False)

    def with_goods(self, in_view: range) -> dict[str, Any]:
        """The agents, their terms and the goods in view; of a small instance, all goods."""
        width = len(self._columns)
        is_whole = self.draft.instance.n * width <= _MOST_CELLS_WITH_THE_PAGE or width <= _FEW_GOODS
        shown = range(width) if is_whole else in_view
        return self._outline | {"isWhole": is_whole, "first": shown.start, "goods": self.goods(shown.start, shown.stop)}

    @cached_property
    def _outline(self) -> dict[str, Any]:
        draft, instance, own = self.draft, self.draft.instance, dict(self.awareness)
        beside = {column: [draft.text((column, agent, 0)) for agent in range(instance.n)] for column in AGENT_COLUMNS}
        for agent, name in enumerate(instance.agents):
            if name in own and ("awareness", agent, 0) not in draft.beyond_instance:
                beside["awareness"][agent] = _as_share(own[name])
        problems = {
            f"{column} {agent}": entry.problem
            for (column, agent, _), entry in draft.typed.items()
            if entry.problem and column in AGENT_COLUMNS
        }
        return {
            "token": self.token,
            "agents": instance.agents,
            "m": len(self._columns),
            "beside": beside,
            "measures": [
                {"table": table, "name": name, "isRow": draft.is_row(table), "isImpact": draft.is_the_impact(table)}
                for table, name in draft.measures.items()
            ],
            "hasOptional": bool(instance.optional),
            "problems": problems,
            "hasNegatives": bool(instance.negatives),
            "marks": int(np.bitwise_or.reduce(self._marks, axis=None, initial=0)),
        }

    def goods(self, first: int, end: int) -> list[dict[str, Any]]:
        """A column of every table for each good, copies and all. Shades and marks have one digit for each agent."""
        instance, names = self.draft.instance, dict(self._columns[max(first, 0) : end])
        goods = list(names)
        columns: list[dict[str, Any]] = [
            {"name": names[good], "copies": len(instance.copies_of(good)), "marks": marks}
            for good, marks in zip(goods, _digits(self._marks[:, goods]), strict=True)
        ]
        for table, matrix in self.draft.matrices.items():
            write, ints = formatter(matrix.scale), matrix.ints[:, goods]
            sizes = np.rint(np.minimum(abs(ints).astype(float) / self._darkest_from[table], 1) * _DARKEST)
            shades = _digits(np.where(ints < 0, _NEGATIVE + np.maximum(sizes, _LIGHTEST_NEGATIVE), sizes))
            for column, numbers, shade in zip(columns, ints.T.tolist(), shades, strict=True):
                column[table] = {"texts": list(map(write, numbers)), "shades": shade}
        optional = set(instance.optional)
        for good, column in zip(goods, columns, strict=True):
            column["isOptional"] = good in optional
            for table, agent in self._typed_by_good.get(good, ()):
                entry = self.draft.typed[table, agent, good]
                column[table]["texts"][agent] = entry.text
                if entry.problem:
                    column[table].setdefault("problems", {})[agent] = entry.problem
                elif instance.impacts_assumed and table == "valuations":
                    column["impacts"]["texts"][agent] = entry.text
        return columns

    @cached_property
    def _columns(self) -> list[tuple[int, str]]:
        return list(column_names(self.draft.instance).items())

    @cached_property
    def _darkest_from(self) -> dict[str, Any]:
        """An agent's values compare only with its own, but impacts and measures compare across agents."""
        return {
            table: _tops(abs(matrix.ints) if table == "valuations" else abs(matrix.ints).reshape(1, -1))
            for table, matrix in self.draft.matrices.items()
        }

    @cached_property
    def _marks(self) -> Integers:
        instance = self.draft.instance
        marks = np.where(instance.terms.eligible, 0, _INELIGIBLE).astype(np.uint8)
        for agent, goods in enumerate(self.bundles or ()):
            marks[agent, list(goods)] |= _GIVEN
        for pairs, bit in ((self.pins, _PINNED), (self.bans, _BANNED)):
            for good, agent in indices(instance, pairs):
                marks[agent, good] |= bit
        for copies in (each for each in instance.copies.values() if len(each) > 1):
            marks[:, copies[0]] = np.bitwise_or.reduce(marks[:, copies], axis=1)
        return marks

    @cached_property
    def _typed_by_good(self) -> dict[int, list[tuple[str, int]]]:
        cells = defaultdict(list)
        for table, agent, good in self.draft.typed:
            if table not in AGENT_COLUMNS:
                cells[good].append((table, agent))
        return cells


def _tops(rows: Integers) -> NDArray[np.float64]:
    """The largest number of each row, short of outliers, beside which all others would look blank."""
    largest = rows.max(axis=1, initial=1, keepdims=True).astype(float)
    if not rows.size:
        return largest
    sample = rows[:, :: 1 + rows.shape[1] // _SAMPLE].astype(float)
    usual = np.sort(sample)[:, [int(_USUAL_SHARE * (sample.shape[1] - 1))]]
    return np.where(usual > 0, np.minimum(largest, 3 * usual), largest)


def _digits(table: Integers) -> list[str]:
    letters = np.frombuffer(b"0123456789abcdefghij", dtype=np.uint8)[table.T.astype(np.intp)]
    return [column.tobytes().decode() for column in letters]


def _as_share(alpha: Fraction) -> str:
    percent = format_number(100 * alpha)
    return format_number(alpha) if "/" in percent else f"{percent}%"
