"""Allocations to start from."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from socialfair_core.allocation import Bundles, bundles_from_owners
from socialfair_core.deadline import Deadline
from socialfair_core.exact.demand import BEST_FAIR_NOTIONS, Demand
from socialfair_core.exact.goal import Goal
from socialfair_core.exact.waiting import within
from socialfair_core.rules.registry import RULES, Rule

# This rule imports SciPy and takes seconds on the largest instances.
MATCHING_RULE = RULES["epistemic-ef1"]
_INSTANT_CELLS = 20_000


def rule_starts(goal: Goal, demand: Demand, grace: Deadline, deadline: Deadline) -> Iterator[Bundles]:
    """The optimum, then each quick rule that guarantees the demand, until `grace`.

    Where no rule does, the EF1 rules may still happen to meet it, and are tried until the `deadline`.
    """
    yield goal.optimum
    quick = [rule for rule in RULES.values() if not rule.slow]
    sure = [rule for rule in quick if _guarantees(rule, demand)]
    rules = sure or [rule for rule in quick if "ef1" in rule.notions]
    first, *others = sorted(rules, key=lambda rule: rule is MATCHING_RULE)
    # The first runs whatever the clock says, so that there is an answer.
    if first.obstacle(goal.instance) is None:
        yield goal.imposed_on(first.run(goal.instance).bundles)
    for rule in others:
        yield from rule_start(goal, rule, grace if sure else deadline)


def rule_start(goal: Goal, rule: Rule, deadline: Deadline) -> Iterator[Bundles]:
    """The rule's allocation with pins and bans imposed, if the rule applies and ends in time."""
    if deadline.expired() or rule.obstacle(goal.instance) is not None:
        return
    run = partial(rule.run, goal.instance)
    instant = rule is not MATCHING_RULE and goal.scores.size <= _INSTANT_CELLS
    with suppress(TimeoutError):
        yield goal.imposed_on((run() if instant else within(deadline, run)).bundles)


def draft(goal: Goal) -> Bundles:
    """Agents take turns at the good that scores best with them. Even bundle sizes make this nearly fair."""
    n, m = goal.scores.shape
    scores, owners = np.where(goal.allowed, goal.rough_scores, -1), [0] * m
    for turn in range(m):
        good = int(scores[turn % n].argmax())
        owners[good], scores[:, good] = turn % n, -2
    return goal.imposed_on(bundles_from_owners(owners, n))


def _guarantees(rule: Rule, demand: Demand) -> bool:
    return any(Demand.of(notion).implies(demand) for notion in rule.notions if notion in BEST_FAIR_NOTIONS)
