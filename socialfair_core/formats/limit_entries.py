"""The way from the measures, limits and optional goods that files state into the instance."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from socialfair_core.formats.layout import listed
from socialfair_core.formats.name_finder import NameFinder
from socialfair_core.formats.sheets.sheet import DASHES, Entries, Statement
from socialfair_core.formats.sheets.words import hints, is_no_choice, is_no_limit, name_key, words_of
from socialfair_core.model.errors import Alternative, InputError, quoted
from socialfair_core.model.instance import Instance
from socialfair_core.model.limits import Limit
from socialfair_core.model.notes import Guess, Notes
from socialfair_core.model.numbers import Number
from socialfair_core.model.per_agent import read_optional_number
from socialfair_core.model.usual_limits import budgeted_goods

Copies = Sequence[Sequence[int]]  # The indices that each good of the file has in the instance.


def measures_of(entries: Entries, goods: NameFinder, notes: Notes) -> dict[str, Any]:
    """Whole tables, and lines with a number for each good."""
    measures = {str(name): table for name, table, _ in entries.get("measures", ())}
    for name, stated in _headed(entries, "measure"):
        numbers = goods.numbers(stated, name, _read_number)
        if missing := [quoted(good) for index, good in enumerate(goods.names) if numbers.get(index) is None]:
            notes.add(
                Guess(f"{stated[0].place}: {quoted(name)} has no number for {listed(missing)}, which counts as 0.")
            )
        measures[name] = [numbers.get(good) or 0 for good in range(len(goods.names))]
    return measures


def with_limits(
    instance: Instance, entries: Entries, goods: NameFinder, copies: Copies, one_each: bool, notes: Notes
) -> Instance:
    """`goods` are those of the file. A limit on one of them covers all its copies."""

    def covered(names: Any, place: str) -> list[int]:
        return [copy for name in names for good in goods.located(name, place) for copy in copies[good]]

    agents, limits = NameFinder(instance.agents, "agent"), []
    for _, limit, place in entries.get("limits", ()):
        named = replace(
            limit,
            goods=limit.goods and covered(limit.goods, place),
            agents=limit.agents and [agents.located(agent, place)[0] for agent in limit.agents],
        )
        limits.append(named)
    limits += _bounds(entries, agents, list(instance.measure_tables))
    sets = [("", group) for group in copies if len(group) > 1 and one_each]
    sets += [(name, covered(group, "")) for name, group in _groups(entries, goods)]
    limits += [Limit(most=1, goods=group, name=name) for name, group in sets if len(group) > 1]
    optional = [copy for good, _, place in entries.get("optional", ()) for copy in covered([good], place)]
    totals = [stated for _, own in _headed(entries, "budget") for stated in own if _is_total(stated)]
    if totals and "optional" not in entries:
        optional = sorted(budgeted_goods(instance, *limits))
        which = "every good" + " but a burden" * instance.has_burdens
        text = f"{totals[0].place}: under this budget for all, {which} was made optional, so that it may go unfunded."
        notes.add(Guess(text, [Alternative("Place as many goods as possible", {"optional": False})]))
    return instance.with_limits(limits, optional) if limits or optional else instance


def measure_for(heading: str, measures: Sequence[str]) -> str | None:
    """The measure that a heading such as “Max hours” speaks of. A budget that names none is for the costs."""
    named = (name for name in measures if words_of(name) and set(words_of(name)) <= set(words_of(heading)))
    costs = (name for name in measures if "price" in hints(name) and hints(heading) & {"budget", "price"})
    return next(named, None) or next(costs, None)


def _is_total(stated: Statement) -> bool:
    return stated.owner is None


def _headed(entries: Entries, role: str) -> Iterator[tuple[str, Sequence[Statement]]]:
    for key, stated in entries.items():
        if key.startswith(f"{role}:") and stated:
            yield key.removeprefix(f"{role}:"), stated


def _bounds(entries: Entries, agents: NameFinder, measures: Sequence[str]) -> Iterator[Limit]:
    for role in ("minimum", "budget"):
        for heading, stated in _headed(entries, role):
            of = measure_for(heading, measures) or (measures[0] if role == "budget" and measures else None)
            if role == "budget" and of is None:
                raise InputError(f"{stated[0].place}: a budget needs a measure, such as a row of costs.")
            own = agents.numbers([at for at in stated if not _is_total(at)], role, _read_number)
            bounds: list[tuple[Any, bool]] = [(at.cell, True) for at in stated if _is_total(at)]
            if set(own.values()) - {None, 0 if role == "minimum" else None}:
                bounds.insert(0, (own, False))
            for bound, shared in bounds:
                yield (
                    Limit(bound, of=of, shared=shared) if role == "minimum" else Limit(most=bound, of=of, shared=shared)
                )


def _groups(entries: Entries, goods: NameFinder) -> Iterator[tuple[str, Sequence[int]]]:
    """The sets of goods of which an agent may get one: those under one label, and those that clash."""
    for _, stated in _headed(entries, "group"):
        groups: dict[str, tuple[str, list[int]]] = {}
        for good, label, place in (at for at in stated if not is_no_choice(at.cell)):
            groups.setdefault(name_key(label), (str(label), []))[1].extend(goods.located(good, place))
        yield from groups.values()
    clashes = ({goods.located(at, place)[0] for at in pair} for *pair, place in entries.get("clashes", ()))
    yield from (("", pair) for pair in sorted({tuple(sorted(pair)) for pair in clashes if len(pair) == 2}))


def _read_number(cell: Any) -> Number | None:
    return None if cell in DASHES or is_no_limit(cell) else read_optional_number(cell)
