"""Read an allocation from a result file, bare JSON, a paper's notation or a table of agents and goods."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from socialfair_core.formats.name_finder import NameFinder, copy_dealer
from socialfair_core.formats.roles.cutting import table_span, tables_of
from socialfair_core.formats.sheets.delimited import own_delimiter, read_delimited
from socialfair_core.formats.sheets.json_reader import looks_like_json, parse_json
from socialfair_core.formats.sheets.latex_files import exact_data, latex_tables
from socialfair_core.formats.sheets.opening import sorted_out
from socialfair_core.formats.sheets.sheet import Sheet
from socialfair_core.formats.sheets.source import Source
from socialfair_core.formats.sheets.versions import read_version
from socialfair_core.formats.sheets.words import meaning, sheet_role
from socialfair_core.formats.sheets.workbooks import read_workbook
from socialfair_core.formats.typed_allocation import is_typed_allocation, parse_allocation
from socialfair_core.model.allocation import Bundles, as_bundles
from socialfair_core.model.errors import InputError
from socialfair_core.model.instance import Instance
from socialfair_core.model.notes import Notes


def read_allocation(source: Source, instance: Instance) -> Bundles:
    """Read a complete or partial allocation of `instance`, in any form of docs/formats.md#allocations.

    >>> read_allocation(Source("a.json", '{"Agent 2": ["Good 1"]}'), Instance([[1, 2], [3, 4]]))
    ((), (0,))
    """
    # Every name must be one of the instance's, so a wrong guess at the encoding or layout cannot pass unseen.
    notes = Notes()
    data = source.workbook_bytes()
    text = "" if data else source.text(None, notes)
    text = exact_data(text, source.label, notes) or text
    if data:
        allocation = _from_sheets(read_workbook(data, source.label, notes), source.label, instance)
    elif is_typed_allocation(text, instance):
        return parse_allocation(text, instance, source.label)
    elif looks_like_json(text, source.name):
        allocation = _from_json(parse_json(text, source.label), source.label, instance)
    else:
        sheets = None if own_delimiter(text) else latex_tables(text, source.label)
        allocation = _from_sheets(sheets or [read_delimited(text, source.label, None)], source.label, instance)
    try:
        return as_bundles(instance, allocation)
    except InputError as error:
        raise InputError(f"{source.label}: {error}") from None


def _is_document(found: dict[str, Any], instance: Instance) -> bool:
    """Otherwise the keys are agents, and one of them may be called “bundles”."""
    if isinstance(found.get("bundles"), dict):
        return True
    return ("bundles" in found or "valuations" in found) and not found.keys() <= set(instance.agents)


def _from_json(found: Any, label: str, instance: Instance) -> Any:
    if isinstance(found, dict) and _is_document(found, instance):
        read_version(label, found.get("format", 1))
        found = found.get("bundles")
    if not isinstance(found, dict | list):
        raise InputError(f"{label} holds no allocation: expected “bundles”, with a list of goods for each agent.")
    agents, goods = NameFinder(instance.agents, "agent"), NameFinder(instance.goods, "good")

    def good(item: object) -> object:
        if type(item) is int and goods.exact.get(str(item), item) != item:
            raise InputError(
                f"{label}: {item} could be the good named “{item}” or an index. Write the names in quotation marks."
            )
        return goods.find(item, label) if isinstance(item, str | Decimal) else item

    def bundle(items: object) -> object:
        return list(map(good, items)) if isinstance(items, list) else items

    if isinstance(found, list):
        return list(map(bundle, found))
    by_agent = {agents.find(agent, label): bundle(items) for agent, items in found.items()}
    if len(by_agent) < len(found):
        raise InputError(f"{label} lists an agent twice.")
    return by_agent


def _from_sheets(sheets: Sequence[Sheet], label: str, instance: Instance) -> list[list[int]]:
    parts = [
        part for sheet in sorted_out(list(sheets), label).sheets if not sheet.is_hidden for part in tables_of(sheet)
    ]
    tables = [part for part in parts if sheet_role(part.name) == "allocation"]
    tables = tables or [part for part in parts if not sheet_role(part.name)]
    if len(tables) > 1:
        tables = [table for table in tables if any(len(row.filled) > 1 for row in table.rows)]
    if len(tables) != 1:
        raise InputError(f"{label} holds no allocation: expected one table with the columns agent and good.")
    agents, goods = NameFinder(instance.agents, "agent"), NameFinder(instance.goods, "good")
    sheet = tables[0]
    if not agents.fits(sheet.rows[0].first):
        sheet = sheet.with_rows([sheet.rows[index] for index in table_span(sheet)])
    columns = {meaning(cell): column for column, cell in reversed(list(enumerate(sheet.rows[0].cells[:50])))}
    if not {"agent", "good"} <= set(columns) or (
        all(goods.fits(cell) for cell in sheet.rows[0].filled[1:])
        and agents.fits(sheet.rows[0].filled[0])
        and not sheet.name
    ):
        columns = {}
    width, deal = sheet.rows[0].extent, copy_dealer(instance)
    bundles: list[list[int]] = [[] for _ in instance.agents]
    for row in sheet.rows[bool(columns) :]:
        if not columns:
            owner, *items = row.filled
        else:
            # Cells past the header continue a last column of goods.
            more = row.cells[width:] if columns["good"] == width - 1 else []
            owner, items = row.at(columns["agent"]), [row.at(columns["good"]), *more]
        place = sheet.place(row.number)
        held = [goods.find(deal(item), place) for item in items if item != ""]
        if owner != "":
            bundles[agents.find(owner, place)] += held
    return bundles
