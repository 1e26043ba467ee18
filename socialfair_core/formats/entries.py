"""The way from the terms and choices that a file states into the instance."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from socialfair_core.formats.layout import listed
from socialfair_core.formats.limit_entries import measures_of, with_limits
from socialfair_core.formats.name_finder import NameFinder
from socialfair_core.formats.sheets.sheet import DASHES, Contents, Entries
from socialfair_core.formats.sheets.words import is_no_limit
from socialfair_core.model.choices import Choices, checked_choices, read_awareness
from socialfair_core.model.errors import Alternative, InputError, quoted
from socialfair_core.model.instance import Instance
from socialfair_core.model.names import copy_names
from socialfair_core.model.notes import Guess, Notes
from socialfair_core.model.sizes import MAX_GOODS
from socialfair_core.model.tables import Names, Table
from socialfair_core.model.terms import read_capacity, read_entitlement


def with_entries(
    instance: Instance, entries: Entries, stated: Contents, one_each: bool | None, notes: Notes
) -> tuple[Instance, Choices, list[list[int]]]:
    """The instance under its terms and limits, the choices, and the indices of each good's copies."""
    agents, goods = NameFinder(instance.agents, "agent"), NameFinder(instance.goods, "good")
    quantities = goods.numbers(entries.get("quantity", ()), "quantity", _read_quantity)
    counts, measures = [quantities.get(good, 1) for good in range(instance.m)], measures_of(entries, goods, notes)
    copies = [[good] for good in range(instance.m)]
    if measures:
        instance = _rebuilt(instance, range(instance.m), instance.goods, measures)
    if set(counts) - {1}:
        instance, copies = _with_copies(instance, counts, entries["quantity"][0].place, one_each, notes)

    def pairs(role: str, most: int | None = None) -> list[tuple[int, int]]:
        found = [(goods.located(good, at)[0], agents.located(agent, at)) for agent, good, at in entries.get(role, ())]
        return [(copy, agent) for good, owners in found for copy in copies[good][:most] for agent in owners]

    claims = agents.numbers(entries.get("entitlement", ()), "entitlement", read_entitlement)
    if claims and (missing := list(_without(claims, instance.agents))):
        raise InputError(
            f"{entries['entitlement'][0].place}: the entitlements that start here have none for {listed(missing)}. "
            "Give every agent an entitlement, or none."
        )
    capacities = agents.numbers(entries.get("capacity", ()), "capacity", _read_capacity)
    if capacities and (missing := list(_without(capacities, instance.agents))):
        notes.add(Guess(f"No capacity is given for {listed(missing)}, which is taken as no limit."))
    if (ineligible := pairs("ineligible")) or claims or capacities:
        instance = instance.with_terms(claims or None, capacities, ineligible)
    instance = with_limits(instance, entries, goods, copies, bool(one_each), notes)
    alpha = agents.numbers(entries.get("awareness", ()), "awareness", _read_awareness)
    by_index: list[Any] = [pairs("pins", 1), pairs("bans"), alpha, stated.unit, stated.nouns]
    return instance, checked_choices(instance, Choices(*by_index)), copies


def _without(numbers: Mapping[int, Any], agents: Sequence[str]) -> Iterator[str]:
    return (quoted(agent) for index, agent in enumerate(agents) if index not in numbers)


def _read_capacity(cell: Any) -> int | None:
    return None if is_no_limit(cell) else read_capacity(cell)


def _read_awareness(cell: Any) -> object:
    return None if cell in DASHES else read_awareness(cell)


def _read_quantity(cell: Any) -> int:
    try:
        count = 1 if cell in ("", None) else read_capacity(cell)
    except InputError:
        count = None
    if count is None:
        raise InputError(f"{quoted(cell)} is not a whole number of copies")
    return count


def _with_copies(
    instance: Instance, counts: list[int], place: str, one_each: bool | None, notes: Notes
) -> tuple[Instance, list[list[int]]]:
    if sum(counts) > MAX_GOODS:
        raise InputError(f"{place}: the quantities make {sum(counts):,} goods; the limit is {MAX_GOODS:,} goods.")
    names: list[str] = []
    copies = []
    for name, count in zip(instance.goods, counts, strict=True):
        copies.append(list(range(len(names), len(names) + count)))
        names += copy_names(name, count)
    if several := [
        f"{count} of {quoted(name)}" for name, count in zip(instance.goods, counts, strict=True) if count > 1
    ]:
        text = f"{place}: the quantities make copies, {listed(several, 4)}. "
        text += "No agent gets two of one good." if one_each else "One agent may get several."
        notes.add(Guess(text, [Alternative("One copy each", {"one_each": True})]) if one_each is None else text)
    if none := [quoted(name) for name, count in zip(instance.goods, counts, strict=True) if not count]:
        notes.add(Guess(f"{place}: a quantity of 0 leaves out {listed(none)}."))
    originals = [good for good, count in enumerate(counts) for _ in range(count)]
    measures = {
        name: Table(name, at.ints[:, originals], scale=at.scale) for name, at in instance.measure_tables.items()
    }
    return _rebuilt(instance, originals, tuple(names), measures), copies


def _rebuilt(instance: Instance, goods: Sequence[int], names: Names, measures: Mapping[str, Any]) -> Instance:
    values, impacts = (
        Table(what, matrix.ints[:, list(goods)], instance.agents, names, matrix.scale)
        for what, matrix in (("valuations", instance.v), ("impacts", instance.s))
    )
    return Instance(
        values, None if instance.impacts_assumed else impacts, goods=names, title=instance.title, measures=measures
    )
