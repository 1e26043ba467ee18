"""The tables of an export, before they take the shape of CSV, a workbook or LaTeX."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from socialfair_core.allocation import Bundles, welfare
from socialfair_core.fairness.registry import NOTIONS
from socialfair_core.fairness.verdict import Verdict
from socialfair_core.formats.json_writer import matrices, written_rows
from socialfair_core.formats.sheet import is_number
from socialfair_core.formats.words import FORMAT, FORMAT_LABEL, meaning
from socialfair_core.instance import Instance
from socialfair_core.numbers import Number, format_number

_ANSWERS = {True: "yes", False: "no", None: "undecided"}
_CONVERTED_WORDS = {"true", "false", "wahr", "falsch", "vrai", "faux"}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True)
class Result:
    bundles: Bundles
    method: str
    verdicts: Mapping[str, Verdict] | None


def verdict_rows(verdicts: Mapping[str, Verdict]) -> list[tuple[str, str]]:
    """Each notion's name, with its parameter, and whether it holds."""
    rows = []
    for verdict in verdicts.values():
        notion = NOTIONS[verdict.notion]
        setting = {"k": verdict.k, "alpha": verdict.alpha}.get(notion.parameter or "")
        detail = "" if setting is None else f", {notion.parameter} = {format_number(Fraction(setting))}"
        rows.append((f"{notion.name} ({notion.abbreviation}{detail})", _ANSWERS[verdict.holds]))
    return rows


def needs_guard(name: str) -> bool:
    """Whether a spreadsheet would run or convert this text, or our reader take it for a keyword or a number."""
    lower = name.lower()
    is_date = lower.startswith(_MONTHS) and lower[-1].isdigit()
    return not name[0].isalpha() or is_date or lower in _CONVERTED_WORDS or bool(meaning(name)) or is_number(name)


def spreadsheet_tables(
    instance: Instance, result: Result | None, text: Callable[[str], Any], number: Callable[[Number], Any]
) -> Iterator[tuple[str, Iterator[list[Any]]]]:
    """Each table's name and rows. `text` writes the user's words and `number` the numbers."""

    def about() -> Iterator[list[Any]]:
        yield [FORMAT_LABEL, FORMAT]
        if instance.title:
            yield ["Title", text(instance.title)]
        if result:
            if result.method:
                yield ["Method", text(result.method)]
            yield ["Welfare", number(welfare(instance, result.bundles))]
            yield ["Optimum", number(instance.optimum)]
            if instance.impacts_assumed:
                yield ["Assumed", "No impacts were given, so impact equals value."]

    def allocation(bundles: Bundles) -> Iterator[list[Any]]:
        yield ["Agent", "Good", "Value", "Impact"]
        for agent, bundle in enumerate(bundles):
            for good in bundle:
                amounts = (number(matrix.at(agent, good)) for matrix in (instance.v, instance.s))
                yield [text(instance.agents[agent]), text(instance.goods[good]), *amounts]

    def table(rows: Iterator[list[Any]]) -> Iterator[list[Any]]:
        yield ["Agent", *map(text, instance.goods)]
        for agent, row in zip(instance.agents, rows, strict=True):
            yield [text(agent), *row]

    yield "About", about()
    if result:
        yield "Allocation", allocation(result.bundles)
        if result.verdicts:
            yield "Verdicts", map(list, [("Notion", "Holds"), *verdict_rows(result.verdicts)])
    for role, matrix in matrices(instance).items():
        yield role.capitalize(), table(written_rows(matrix, number))
