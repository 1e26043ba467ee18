"""Picking among the goods that one is best with (Theorem 5 of Deligkas et al.), and our extension to burdens."""

from collections.abc import Iterable

import numpy as np

from socialfair_core.model.errors import quoted
from socialfair_core.model.instance import BURDENS, Instance
from socialfair_core.model.matrix import Flags
from socialfair_core.rules.division import REST_LEFT_OVER, Division
from socialfair_core.rules.obstacles import cannot_honour
from socialfair_core.rules.outcome import Outcome
from socialfair_core.rules.picking import Picking, checked_order
from socialfair_core.rules.pseudocode import Line, by_case
from socialfair_core.rules.round_robin import NEXT_PICKER
from socialfair_core.rules.steps import GoodGiven, Stage, Why

PSEUDOCODE = by_case(
    BURDENS,
    usually=(
        Line("open each good only to the agents of highest impact"),
        Line("while a good is open to some agent:"),
        *NEXT_PICKER,
        Line("  it picks its favourite of the goods open to it", (Why.PICKED_AMONG_HIGHEST_IMPACT,)),
        REST_LEFT_OVER,
    ),
    then=(
        Line("open each item only to the agents of highest impact"),
        Line("in turns, over the items that all of those dislike:", (Stage.OPEN_BURDENS,)),
        Line("  the agent picks its least bad open one, or passes", (Why.PICKED_OPEN_BURDEN,)),
        Line("line up by the last such pick, the latest first", (Stage.OPEN_GOODS,)),
        Line("in turns in that order, over the other items:"),
        Line("  the agent picks its best open good, or passes", (Why.PICKED_OPEN_GOOD,)),
    ),
)


def aware_picking(instance: Instance, order: Iterable[int | str] | None = None) -> Outcome:
    """Take turns as in round robin, but only at goods for which one has the highest impact among the eligible."""
    division, turns = Division(instance), checked_order(instance, order)
    is_open = has_highest_impact(instance)
    if instance.has_burdens:
        _burdens_first(division, turns, is_open)
    else:
        Picking(division, turns, is_open, Why.PICKED_AMONG_HIGHEST_IMPACT).by_claim()
    return division.outcome(floor=instance.optimum)


def _burdens_first(division: Division, turns: list[int], is_open: Flags) -> None:
    """Without terms this is socially aware EF1, whatever the signs. An item is open to the agents of highest impact.

    1. In turns, each agent takes the least bad of its open items that all who could take them dislike, or passes.
    2. Order the agents by when they took their last one: latest first, and those with none last.
    3. In turns in that order, each takes its favourite open item among those that it values at 0 or more, or passes.

    Proof. If i's envy of j is not excused, all that j holds was open to i, and all of i's burdens to j. In step 1,
    match each pick of i with j's next pick, which i likes no better. Only i's last pick can stay unmatched, and only if
    i finished later. In step 3, match each pick of j that i does not dislike with i's pick before it. Only j's first
    can stay unmatched, and only if j is ahead of i. An agent who finished later is ahead, so at most one item is
    unmatched in all. The other items of j are burdens to i, and only lower its envy.

    The tests check it against the literal definitions, on seeded instances and on two agents with every choice of three
    items valued at −2, −1 or 1.
    """
    willing = is_open & (division.instance.v.ints >= 0)
    is_burden = ~willing.any(axis=0)
    if is_burden.any():
        division.begin(Stage.OPEN_BURDENS, np.flatnonzero(is_burden).tolist())
        Picking(division, turns, is_open & is_burden, Why.PICKED_OPEN_BURDEN).by_claim()
    latest_first = (step.agent for step in reversed(division.steps) if isinstance(step, GoodGiven))
    turns = list(dict.fromkeys([*latest_first, *turns]))
    if not is_burden.all():
        division.begin(Stage.OPEN_GOODS, np.flatnonzero(~is_burden).tolist(), turns)
        Picking(division, turns, willing, Why.PICKED_OPEN_GOOD).by_claim()


def has_highest_impact(instance: Instance) -> Flags:
    """[agent, good]: the agent is eligible for the good, and no eligible agent does more good with it."""
    impacts = np.where(instance.terms.eligible, instance.s.ints, instance.s.ints.min(initial=0))
    return (impacts == impacts.max(axis=0)) & instance.terms.eligible


def why_not(instance: Instance) -> str | None:
    """It keeps no capacities or limits, and with burdens no terms at all."""
    if instance.terms.limited:
        return cannot_honour(instance, "it gives every good to an agent of highest impact")
    if instance.has_terms and instance.has_burdens:
        return cannot_honour(instance, "with burdens, its guarantee needs equal turns at every item")
    for name, most in zip(instance.agents, instance.capacities, strict=True):
        if most is not None:
            return (
                f"This rule gives every good to an agent of highest impact, so it cannot keep capacities, and "
                f"{quoted(name)} has a capacity of {most:,}. It runs on the same instance without terms."
            )
    return None
