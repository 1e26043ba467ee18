"""Allocations: a tuple of good indices for each agent."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from socialfair_core.model.assignment import UNASSIGNED
from socialfair_core.model.errors import InputError, quoted
from socialfair_core.model.instance import Instance
from socialfair_core.model.names import index_of, is_list
from socialfair_core.model.numbers import Number

Bundles = tuple[tuple[int, ...], ...]


def as_bundles(instance: Instance, allocation: Any) -> Bundles:
    """Validate a complete or partial allocation.

    It is a list with one bundle for each agent, or a dict from agents to bundles. Agents and goods are given by
    name or index.
    """
    if isinstance(allocation, Mapping):
        by_agent = {index_of(agent, instance.agents, "agent"): goods for agent, goods in allocation.items()}
        if len(by_agent) < len(allocation):
            raise InputError("The allocation lists an agent twice, by name and by index.")
        allocation = [by_agent.get(agent, ()) for agent in range(instance.n)]
    if not is_list(allocation):
        raise InputError("An allocation is a list with one bundle for each agent, or a dict from agents to bundles.")
    given = list(allocation)
    if len(given) != instance.n:
        raise InputError(f"The allocation has {len(given)} bundles, but there are {instance.n} agents.")
    owners = [UNASSIGNED] * instance.m
    for agent, bundle in enumerate(given):
        if not is_list(bundle):
            raise InputError(f"The bundle of {quoted(instance.agents[agent])} must be a list of goods.")
        for item in bundle:
            good = item if type(item) is int and 0 <= item < len(owners) else index_of(item, instance.goods, "good")
            if owners[good] != UNASSIGNED:
                raise InputError(
                    f"{quoted(instance.goods[good])} is given twice: to {quoted(instance.agents[owners[good]])} "
                    f"and to {quoted(instance.agents[agent])}."
                )
            owners[good] = agent
    return bundles_from_owners(owners, instance.n)


def bundles_from_owners(owners: Iterable[int], n: int) -> Bundles:
    bundles: list[list[int]] = [[] for _ in range(n)]
    for good, owner in enumerate(owners):
        if owner != UNASSIGNED:
            bundles[owner].append(good)
    return tuple(map(tuple, bundles))


def owners_of(bundles: Sequence[Sequence[int]], m: int) -> list[int]:
    """The agent who holds each good, or UNASSIGNED."""
    owners = [UNASSIGNED] * m
    for agent, bundle in enumerate(bundles):
        for good in bundle:
            owners[good] = agent
    return owners


def left_over(bundles: Bundles, m: int) -> tuple[int, ...]:
    return tuple(good for good, owner in enumerate(owners_of(bundles, m)) if owner == UNASSIGNED)


def moved_goods(before: Bundles, after: Bundles, m: int) -> tuple[int, ...]:
    """The goods that get another owner, their first, or none."""
    pairs = zip(owners_of(before, m), owners_of(after, m), strict=True)
    return tuple(good for good, (old, new) in enumerate(pairs) if old != new)


def with_copies_in_place(instance: Instance, before: Bundles, after: Bundles) -> Bundles:
    """The allocation `after`, where an agent who keeps a copy of a good keeps the very one that it had `before`."""
    old, new, names = owners_of(before, instance.m), owners_of(after, instance.m), instance.originals
    wanted, owners = Counter(zip(names, new, strict=True)), {}
    for good, pair in enumerate(zip(names, old, strict=True)):
        if wanted[pair]:
            wanted[pair] -= 1
            owners[good] = old[good]
    takers = defaultdict(list)
    for name, agent in wanted.elements():
        takers[name].append(agent)
    kept = (owners[good] if good in owners else takers[name].pop() for good, name in enumerate(names))
    return bundles_from_owners(kept, instance.n)


def with_pinned_copies(instance: Instance, pins: Mapping[int, int], bundles: Bundles) -> Bundles:
    """A pin names one copy of a good, but any other is as good."""
    if all(len(instance.copies_of(good)) == 1 for good in pins):
        return bundles
    pinned = bundles_from_owners((pins.get(good, UNASSIGNED) for good in range(instance.m)), instance.n)
    return with_copies_in_place(instance, pinned, bundles)


def optimal_bundles(instance: Instance) -> Bundles:
    return bundles_from_owners(instance.optimal_owners, instance.n)


def named_bundles(instance: Instance, bundles: Any) -> dict[str, list[str]]:
    """An allocation as a dict from each agent's name to the names of its goods."""
    by_agent = zip(instance.agents, as_bundles(instance, bundles), strict=True)
    return {agent: [instance.goods[good] for good in bundle] for agent, bundle in by_agent}


def welfare(instance: Instance, bundles: Any) -> Number:
    """The total social impact of an allocation."""
    by_agent = enumerate(as_bundles(instance, bundles))
    return instance.s.exact(sum(int(instance.s.ints[agent, list(goods)].sum()) for agent, goods in by_agent))


def measure_totals(instance: Instance, bundles: Any) -> dict[str, Number]:
    """A dict with the allocation's total of each measure."""
    by_agent, totals = list(enumerate(as_bundles(instance, bundles))), {}
    for name, table in instance.measure_tables.items():
        ints = np.broadcast_to(table.ints, (instance.n, instance.m))
        totals[name] = table.exact(sum(int(ints[agent, list(goods)].sum()) for agent, goods in by_agent))
    return totals


def share_of(part: Number, whole: Number, lowest: Number = 0) -> Fraction:
    """How far `part` is on the way from `lowest` to `whole`; all of it if those two are equal.

    For a share of the optimum, `lowest` is the instance's `lowest_impact`.

    >>> share_of(3, 4), share_of(-3, -2, lowest=-6)
    (Fraction(3, 4), Fraction(3, 4))
    """
    return Fraction(part - lowest) / (whole - lowest) if whole != lowest else Fraction(1)
