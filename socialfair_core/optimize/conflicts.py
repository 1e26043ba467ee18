"""Where no allocation keeps the constraints: name a few that conflict, and the nearest bound that would work."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import islice, product

from socialfair_core.model.constraints import Ban, Constraint, Pin, describe_all
from socialfair_core.model.deadline import Deadline
from socialfair_core.model.errors import InputError
from socialfair_core.model.instance import Instance
from socialfair_core.model.limits import SIDES, Limit
from socialfair_core.model.numbers import simplest
from socialfair_core.optimize.placement import most_placed
from socialfair_core.optimize.problem import Infeasible
from socialfair_core.optimize.question import Question

Constraints = Sequence[Constraint]

# Even after a short search, a useful message is worth this long. No single test may take more than its share.
_LEAST_SECONDS, _TEST_SHARE = 5, 0.25
_MOST_LOOKS, _MOST_PARTS = 100, 1_000
_SENTENCES_SHOWN = 8
_MOST_STEPS = 2**62


class Conflict(InputError):
    """An `InputError` from a search: no allocation keeps the terms, limits, pins and bans.

    `constraints` is a smallest set of them that cannot hold together. `eased` maps one limit among them to the nearest
    that would work in its place, if one was found. Finding these may take five seconds beyond the time limit. If that
    is not enough, the set is still a conflict, but may not be the smallest.
    """

    constraints: Constraints = ()
    lines: Sequence[str] = ()  # of the message
    eased: dict[Limit, Limit]


def can_be_kept(instance: Instance, constraints: Constraints, deadline: Deadline) -> bool | None:
    try:
        return most_placed(instance, constraints, (), deadline) == 0
    except (Infeasible, TimeoutError) as error:
        return False if isinstance(error, Infeasible) else None


def conflict_in(question: Question, deadline: Deadline) -> Conflict:
    """The question is known to have no complete allocation, fair or not."""
    instance, deadline = question.instance, deadline.at_least(_LEAST_SECONDS)

    def verdict(some: Constraints) -> bool | None:
        return None if deadline.expired() else can_be_kept(instance, some, deadline.portion(_TEST_SHARE))

    def fails(some: Constraints) -> bool:
        return verdict(some) is False

    def works(limit: Limit, eased: Limit) -> bool:
        limits = [eased if each == limit else each for each in instance.limits]
        try:
            return verdict(question.about(instance.under_limits(limits)).all_constraints(deadline)) is True
        except (Infeasible, TimeoutError):
            return False

    def ends_the_conflict(limit: Limit, eased: Limit) -> bool:
        return verdict([eased if each == limit else each for each in found]) is True

    try:
        found = _smallest(question.all_constraints(deadline), fails)
    except (Infeasible, TimeoutError):
        found = _smallest(instance.terms.constraints, fails)
    if len(found) < len(parts := [part for constraint in found for part in constraint.parts()]) <= _MOST_PARTS:
        found = _irreducible([], parts, fails)
    lines, eased = _in_words(instance, found), {}
    # Where other conflicts remain, no one bound mends all.
    outcomes = (works, "This would work"), (ends_the_conflict, "This would end that conflict, though others remain")
    for (test, outcome), limit, side in product(outcomes, [each for each in found if isinstance(each, Limit)], SIDES):
        if nearest := _nearest(instance, limit, side, test):
            lines, eased = [*lines, f"{outcome}: {nearest.describe(instance)}."], {limit: nearest}
            break
    conflict = Conflict(" ".join(lines))
    conflict.constraints, conflict.lines, conflict.eased = tuple(found), lines, eased
    return conflict


def _in_words(instance: Instance, constraints: Constraints) -> list[str]:
    sentences = list(said := describe_all(instance, constraints))
    if len(sentences) > _SENTENCES_SHOWN:
        # Pins and bans come first, and are what can be taken back.
        chosen = sum(isinstance(each, Pin | Ban) for each in said.values())
        shown = min(chosen or _SENTENCES_SHOWN, _SENTENCES_SHOWN - 2)
        kinds = "pins, bans, terms and limits" if chosen > shown else "terms and limits"
        sentences[shown:-1] = [f"{len(sentences) - shown - 1:,} further {kinds}"]
    opening = "No allocation can keep this" if len(constraints) == 1 else "No allocation can keep these together"
    return [f"{opening}:", *(f"{sentence}." for sentence in sentences)]


def _smallest(constraints: Constraints, fails: Callable[[Constraints], bool]) -> Constraints:
    """Every other conflict lacks a member of one found, so look without each in turn (Reiter's tree, 1987)."""
    found: list[Constraints] = []
    waiting: list[frozenset[Constraint]] = [frozenset()]
    for left_out in islice(waiting, _MOST_LOOKS):
        conflict = next((each for each in found if left_out.isdisjoint(each)), None)
        rest = [constraint for constraint in constraints if constraint not in left_out]
        if conflict is None and (not left_out or fails(rest)):
            found.append(conflict := _irreducible([], rest, fails))
        waiting += [more for member in conflict or () if (more := left_out | {member}) not in waiting]
    return min(found, key=len)


def _irreducible(kept: Constraints, rest: Constraints, fails: Callable[[Constraints], bool]) -> Constraints:
    """A part of the `rest` that fails with the `kept`, and has none to spare: Junker's QuickXplain (AAAI 2004)."""
    if len(rest) <= 1:
        return rest
    first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
    if fails([*kept, *first]):
        return _irreducible(kept, first, fails)
    needed = _irreducible([*kept, *first], second, fails)
    return needed if fails([*kept, *needed]) else [*_irreducible([*kept, *needed], first, fails), *needed]


def _nearest(instance: Instance, limit: Limit, side: str, works: Callable[[Limit, Limit], bool]) -> Limit | None:
    """Bisect on how far the bound gives way, in the steps in which its sums come."""
    if (level := limit.level(side)) is None:
        return None
    scale, sign, (lowest, highest) = limit.scale(instance), 1 if side == "most" else -1, limit.reach(instance)
    bounds = own if isinstance(own := getattr(limit, side), tuple) else (own,)
    farthest = max(sign * ((highest if side == "most" else lowest) - bound) for bound in bounds if bound is not None)
    steps = math.ceil(farthest * scale) + 1
    stride = 1 + steps // _MOST_STEPS

    def eased(step: int) -> Limit:
        return limit.moved_to(
            side, simplest(Fraction(sign * (math.floor(sign * level * scale) + step * stride), scale))
        )

    if farthest <= 0 or not works(limit, eased(last := -(-steps // stride))):
        return None
    return eased(1 + bisect_left(range(1, last), True, key=lambda step: works(limit, eased(step))))
