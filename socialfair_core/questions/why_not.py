"""Why a plan does not give a good to an agent: what forbids it, the envy it causes, or the impact it costs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from socialfair_core.fairness.verdict import Verdict
from socialfair_core.model.allocation import (
    UNASSIGNED,
    Bundles,
    bundles_from_owners,
    left_over,
    moved_goods,
    owners_of,
    welfare,
    with_copies_in_place,
)
from socialfair_core.model.constraints import Ban, Pin, Placed
from socialfair_core.model.deadline import Deadline, ShouldStop
from socialfair_core.model.instance import Instance
from socialfair_core.model.names import index_of
from socialfair_core.model.numbers import Number
from socialfair_core.optimize.answer import Answer
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.solve import solve_within
from socialfair_core.questions.repair import objective_near

_SEARCH_SHARE = 0.8
_EVIDENCE_KEPT = 4


@dataclass(frozen=True)
class WhyNot:
    """The `reason` why the plan does not give the good to the agent, and what it would take.

    - `has-it`: the plan does give it.
    - `ineligible`, `no-capacity`, `banned`, `pinned`: a term, a ban or a pin to another agent forbids it.
    - `no-room`: no complete allocation does it within the terms, pins and bans.
    - `unfair`, `open`: no fair allocation does it, or none was found in time.
    - `possible`: `bundles` does it.

    `verdict` judges the plain move of that one good, unless it is forbidden or has `breaches`: a sentence for each
    capacity or limit that it breaks. `bundles` is the best fair way found, with the goods `moved` and its `cost` in
    impact. None costs less than `least_cost`, and it is `proven` when the two agree. If the question is why the good
    does not go `to_anyone`, `agent` is that of the best plain move.
    """

    good: int
    agent: int
    reason: str
    verdict: Verdict | None = None
    bundles: Bundles | None = None
    moved: tuple[int, ...] = ()
    cost: Number | None = None
    least_cost: Number | None = None
    breaches: tuple[str, ...] = ()
    to_anyone: bool = False

    @property
    def proven(self) -> bool:
        return self.reason != "open" and self.cost == self.least_cost


def explain(
    question: Question,
    bundles: Any,
    good: Any,
    agent: Any,
    time_limit: float | None = 10,
    *,
    should_stop: ShouldStop | None = None,
    on_progress: Callable[[WhyNot], object] | None = None,
) -> WhyNot:
    """Ask the question again, with the good pinned to the agent, or if that is None, placed with anyone."""
    instance, deadline = question.instance, Deadline(time_limit, should_stop)
    good, plan, to_anyone = index_of(good, instance.goods, "good"), question.read_plan(bundles, deadline), agent is None
    agent = _likeliest_taker(question, plan, good) if to_anyone else index_of(agent, instance.agents, "agent")
    if obstacle := _obstacle(question, plan, good, agent):
        return WhyNot(good, agent, obstacle, to_anyone=to_anyone)
    question, planned = (
        question.under(_one_more(instance, plan, good) if to_anyone else Pin(good, agent)),
        welfare(instance, plan),
    )
    plain, *swaps = _small_changes(plan, good, agent, instance.m)
    asked = WhyNot(good, agent, "no-room", breaches=tuple(question.describe_breaches(plain)), to_anyone=to_anyone)
    if not asked.breaches:
        verdict = question.verdict(plain, deadline)
        asked = replace(asked, verdict=replace(verdict, evidence=tuple(verdict.evidence[:_EVIDENCE_KEPT])))
    ranked = sorted([plain, *swaps], key=lambda change: -welfare(instance, change))
    near = next((change for change in ranked if question.accepts(change, deadline)), None)

    # Fairness is to blame only once it is known that the limits allow it at all.
    is_allowed = not instance.terms.limited or not asked.breaches

    def in_place(other: Bundles) -> Bundles:
        """Copies that only trade places are no moves, unless a pin or a limit tells them apart."""
        tidied = with_copies_in_place(instance, plan, other)
        return other if question.breaches(tidied) else tidied

    def answer(best: Answer, *others: Bundles | None) -> WhyNot:
        known = [in_place(each) for each in (near, best.bundles, *others) if each is not None]
        least = None if best.bound is None else planned - best.bound
        if not known:
            is_unfair = best.status == "infeasible" and is_allowed
            return replace(asked, reason="unfair" if is_unfair else "open", least_cost=least)
        chosen = min(known, key=lambda each: (-welfare(instance, each), len(moved_goods(plan, each, instance.m))))
        cost, moved = planned - welfare(instance, chosen), moved_goods(plan, chosen, instance.m)
        return replace(asked, reason="possible", bundles=chosen, moved=moved, cost=cost, least_cost=least)

    best = solve_within(question, deadline.portion(_SEARCH_SHARE), on_progress and (lambda b: on_progress(answer(b))))
    if best is not None and best.status == "infeasible" and not is_allowed:
        unfair = solve_within(question.without_fairness(), deadline)
        best, is_allowed = (None, False) if unfair is None else (best, unfair.bundles is not None)
    if best is None:
        return asked
    found = answer(best)
    if not found.proven or len(found.moved) <= 2:  # One or two moves cannot be bettered: the plain move was tried.
        return found
    # A good that stays gets a bonus which is too small to outweigh any impact.
    closest = solve_within(replace(question, objective=objective_near(instance, plan, instance.m + 1, 1)), deadline)
    return answer(best, closest.bundles if closest else None)


def _one_more(instance: Instance, plan: Bundles, good: int) -> Placed:
    """Swapping one copy for another would be no answer."""
    copies = instance.copies_of(good)
    return Placed(copies, 1 + len(set(copies).difference(left_over(plan, instance.m))))


def _likeliest_taker(question: Question, plan: Bundles, good: int) -> int:
    """Its holder, or else of those who could take it with the fewest breaches, the one with the most impact.

    An agent who has a copy already comes last.
    """
    instance = question.instance

    def merit(agent: int) -> tuple[bool, bool, int, Number]:
        breaches = question.breaches(next(_small_changes(plan, good, agent, instance.m)))
        lacks_it = set(plan[agent]).isdisjoint(instance.copies_of(good))
        return not _obstacle(question, plan, good, agent), lacks_it, -len(breaches), instance.s.at(agent, good)

    holder = owners_of(plan, instance.m)[good]
    return max(range(instance.n), key=merit) if holder == UNASSIGNED else holder


def _obstacle(question: Question, plan: Bundles, good: int, agent: int) -> str | None:
    instance = question.instance
    obstacles = {
        "has-it": good in plan[agent],
        "ineligible": not instance.terms.eligible[agent, good],
        "no-capacity": instance.capacities[agent] == 0,
        "banned": Ban(good, agent) in question.constraints,
        "pinned": any(Pin(good, other) in question.constraints for other in range(instance.n)),
    }
    return next((reason for reason, present in obstacles.items() if present), None)


def _small_changes(plan: Bundles, good: int, agent: int, m: int) -> Iterator[Bundles]:
    """The plain move, and then each swap. On a large instance the search would end far from the plan."""
    owners = owners_of(plan, m)
    holder, owners[good] = owners[good], agent
    yield bundles_from_owners(owners, len(plan))
    for returned in plan[agent]:
        yield bundles_from_owners([*owners[:returned], holder, *owners[returned + 1 :]], len(plan))
