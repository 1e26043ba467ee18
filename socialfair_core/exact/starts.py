"""Allocations to start from."""

from collections.abc import Iterator
from contextlib import suppress

from socialfair_core.allocation import Bundles
from socialfair_core.deadline import Deadline
from socialfair_core.exact.demand import BEST_FAIR_NOTIONS, Demand
from socialfair_core.exact.goal import Goal
from socialfair_core.exact.waiting import within
from socialfair_core.rules.registry import RULES, Rule

# The rules may use this long even when the time limit is shorter, so that the answer is no worse than theirs.
RULE_SECONDS = 0.8
_MATCHING_RULE = "epistemic-ef1"
_QUICK_MATCHING_GOODS = 1000


def rule_starts(goal: Goal, demand: Demand, grace: Deadline, deadline: Deadline) -> Iterator[Bundles]:
    """The optimum, then each quick rule's allocation with pins and bans imposed; rules that meet the demand first."""
    instance = goal.instance
    yield goal.optimum
    rules = [rule for rule in RULES.values() if rule.notions and not rule.slow]
    rules.sort(key=lambda rule: (rule.id == _MATCHING_RULE, not _guarantees(rule, demand)))
    for position, rule in enumerate(rules):
        if position and grace.expired():
            return
        if rule.id == _MATCHING_RULE and instance.m > _QUICK_MATCHING_GOODS:
            # It takes seconds here, in one call.
            if _guarantees(rule, demand):
                with suppress(TimeoutError):
                    yield goal.imposed_on(within(deadline, lambda: RULES[_MATCHING_RULE].run(instance)).bundles)
        elif rule.obstacle(instance) is None:
            yield goal.imposed_on(rule.run(instance).bundles)


def _guarantees(rule: Rule, demand: Demand) -> bool:
    return any(Demand.of(notion).implies(demand) for notion in rule.notions if notion in BEST_FAIR_NOTIONS)
