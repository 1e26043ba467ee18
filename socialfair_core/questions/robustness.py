"""How far a plan depends on the estimates of impact: draw other impacts near them, and solve each draw afresh."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from socialfair_core.model.allocation import (
    UNASSIGNED,
    Bundles,
    bundles_from_owners,
    moved_goods,
    owners_of,
    share_of,
    welfare,
    with_copies_in_place,
)
from socialfair_core.model.constraints import Pin
from socialfair_core.model.deadline import Deadline, ShouldStop
from socialfair_core.model.errors import InputError, quoted, whole_number
from socialfair_core.model.instance import Instance
from socialfair_core.model.matrix import ExactMatrix
from socialfair_core.model.numbers import Number, to_number
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.solve import solve_within
from socialfair_core.solvers.threads import Reporter

FIRM_SHARE = Fraction(9, 10)
DRAWS, MOST_DRAWS = 100, 10_000
# An error is one of so many even steps to either side, which keeps the drawn impacts exact.
_STEPS = 1_000
_FIRST_SHARE_OF_TIME = 0.1


@dataclass(frozen=True)
class Robustness:
    """Counts are out of `draws`, and losses are shares of a draw's best fair impact.

    `stays` counts for each good the draws in which some best allocation leaves it in place, so a tie is no change.
    `firm` goods stay in 90% of them. The others are `close_calls`, and `rivals` says where each goes most often (-1:
    left over).

    Keeping the plan loses `mean_loss` and `worst_loss`. It is `unbeaten` in so many draws, and `unfair` in so many,
    which takes a notion that looks at impact.

    Only the `proven` draws were solved to the end; the others compare the plan with the best allocation found. A draw
    in which the search did not even match the plan is `undecided`, and is not among the `draws`. `loss_bound` is the
    most that the plan can lose in any draw.
    """

    uncertainty: Fraction
    draws: int
    proven: int
    undecided: int
    unbeaten: int  # draws in which the whole plan is fair and nothing fair is better
    unfair: int  # draws in which the plan fails the notion, which takes a notion that looks at impact
    stays: tuple[int, ...]  # for each good, the draws in which a best allocation leaves it where it is
    rivals: tuple[int | None, ...]  # for each good, where it goes most often otherwise; -1 is left over
    mean_loss: Fraction
    worst_loss: Fraction
    loss_bound: Fraction  # in no draw does the plan lose more

    @property
    def firm(self) -> tuple[int, ...]:
        """The goods that stay in at least nine draws of ten."""
        return tuple(good for good, stays in enumerate(self.stays) if stays >= FIRM_SHARE * self.draws > 0)

    @property
    def close_calls(self) -> tuple[int, ...]:
        """The other goods, the least sure first."""
        doubtful = (good for good, stays in enumerate(self.stays) if stays < FIRM_SHARE * self.draws)
        return tuple(sorted(doubtful, key=self.stays.__getitem__))


def robustness_of(
    question: Question,
    bundles: Any,
    uncertainty: object = 0.1,
    draws: int = DRAWS,
    time_limit: float | None = 10,
    *,
    seed: int = 0,
    should_stop: ShouldStop | None = None,
    on_progress: Callable[[Robustness], object] | None = None,
) -> Robustness:
    """The errors are uniform and independent, but copies of a good share theirs. The values stay as they are."""
    share, draws = _read_share(uncertainty), whole_number(draws, "The number of draws", 1, MOST_DRAWS)
    seed = whole_number(seed, "The seed", 0)
    plan = question.read_plan(bundles, Deadline(time_limit, should_stop))
    tally = _Tally(owners_of(plan, question.instance.m), share)
    reporter = Reporter(tally.snapshot, on_progress, should_stop)
    deadline = Deadline(time_limit, reporter.poll)
    seconds = deadline.remaining() * _FIRST_SHARE_OF_TIME
    for number in range(draws):
        if deadline.expired():
            break
        even_share = deadline.remaining() / (draws - number)
        seconds = max(seconds, even_share)
        instance = drawn(question.instance, share, seed, number)
        draw = _solve(question.about(instance), plan, Deadline(seconds, deadline.expired))
        if not draw.proven and tally.has_draws and deadline.expired():
            break  # It was cut short, so it would say less than the others.
        tally.add(draw)
        # Where proofs are out of reach, more draws tell more than longer ones, as long as they match the plan.
        seconds *= 1 if draw.proven else 2 if draw.owners is None else 0.5
    return tally.snapshot()


def drawn(instance: Instance, uncertainty: Fraction, seed: int, number: int) -> Instance:
    """A draw depends on the seed and its number alone, so a longer run begins with the draws of a shorter one."""
    impacts, step = instance.s, uncertainty / _STEPS
    errors = np.random.default_rng([seed, number]).integers(-_STEPS, _STEPS, impacts.ints.shape, endpoint=True)
    errors = errors[:, [instance.copies_of(good)[-1] for good in range(instance.m)]]
    factors = step.denominator + step.numerator * errors.astype(object)
    ints = impacts.ints.astype(object) * factors
    return instance.with_impacts(ExactMatrix.from_integers(ints, impacts.scale * step.denominator))


@dataclass(frozen=True)
class _Draw:
    """`owners` has each good's place in a best allocation, the plan's own if any has it there; None if undecided."""

    owners: tuple[int | None, ...] | None
    proven: bool
    plan_is_fair: bool
    loss: Fraction
    loss_bound: Fraction


def _solve(question: Question, plan: Bundles, deadline: Deadline) -> _Draw:
    instance, holds = question.instance, question.verdict(plan, deadline).holds
    best, kept = solve_within(question, deadline), welfare(instance, plan)
    assert best is not None  # The plan itself keeps the constraints.

    lowest = instance.lowest_impact

    def loss(against: Number | None) -> Fraction:
        return max(1 - share_of(kept, lowest if against is None else against, lowest), Fraction(0))

    owners: tuple[int | None, ...] | None = None
    proven = best.proven
    if best.status == "infeasible":
        owners = (None,) * instance.m
    elif holds and kept in (best.welfare, best.bound):
        owners, proven = tuple(owners_of(plan, instance.m)), kept == best.bound
    elif best.bundles is not None and holds is not None and not (holds and kept > welfare(instance, best.bundles)):
        rival = with_copies_in_place(instance, plan, best.bundles)
        owners, ties_settled = _without_ties(question, plan, rival, deadline, search=proven)
        proven = proven and ties_settled
    return _Draw(owners, proven and owners is not None, holds is not False, loss(best.welfare), loss(best.bound))


def _without_ties(
    question: Question, plan: Bundles, rival: Bundles, deadline: Deadline, search: bool
) -> tuple[tuple[int, ...], bool]:
    """Count a good as staying if it could go back at no loss, and say whether that was settled for every good.

    Drawn impacts tie only where they are zero, or by rare chance, so only moves that change no impact are tried.
    """
    instance, planned = question.instance, owners_of(plan, question.instance.m)
    found, reached = owners_of(rival, instance.m), welfare(instance, rival)
    places, settled = list(found), True

    def impact(good: int, agent: int) -> int:
        return 0 if agent == UNASSIGNED else instance.s.ints[agent, good]

    for good in moved_goods(plan, rival, instance.m):
        home = planned[good]
        if places[good] == home or impact(good, found[good]) != impact(good, home):
            continue
        if deadline.expired():
            return tuple(places), False
        if question.accepts(bundles_from_owners([*found[:good], home, *found[good + 1 :]], instance.n), deadline):
            places[good] = home
        elif search:
            best = solve_within(question.under(Pin(good, home)), deadline)
            if best is not None and best.welfare == reached:
                places[good] = home
            elif best is not None and best.bound is not None and best.bound >= reached:
                settled = False
    return tuple(places), settled


class _Tally:
    def __init__(self, planned: list[int], uncertainty: Fraction) -> None:
        self._planned, self._uncertainty = planned, uncertainty
        self._places: list[Counter[int | None]] = [Counter() for _ in self._planned]
        self._counts: Counter[str] = Counter()
        self._total_loss = self._worst_loss = self._loss_bound = Fraction(0)

    @property
    def has_draws(self) -> bool:
        return bool(self._counts)

    def add(self, draw: _Draw) -> None:
        self._loss_bound = max(self._loss_bound, draw.loss_bound)
        if draw.owners is None:
            self._counts["undecided"] += 1
            return
        unbeaten = draw.plan_is_fair and not draw.loss
        self._counts.update(draws=1, proven=int(draw.proven), unbeaten=int(unbeaten), unfair=int(not draw.plan_is_fair))
        self._total_loss, self._worst_loss = self._total_loss + draw.loss, max(self._worst_loss, draw.loss)
        for places, owner in zip(self._places, draw.owners, strict=True):
            places[owner] += 1

    def snapshot(self) -> Robustness:
        goods = list(zip(self._places, self._planned, strict=True))
        return Robustness(
            self._uncertainty,
            **{name: self._counts[name] for name in ("draws", "proven", "undecided", "unbeaten", "unfair")},
            stays=tuple(places[home] for places, home in goods),
            rivals=tuple(
                next((place for place, _ in places.most_common() if place not in (home, None)), None)
                for places, home in goods
            ),
            mean_loss=self._total_loss / max(self._counts["draws"], 1),
            worst_loss=self._worst_loss,
            loss_bound=self._loss_bound,
        )


def _read_share(uncertainty: object) -> Fraction:
    try:
        share = Fraction(to_number(uncertainty))
    except InputError:
        share = Fraction(0)
    if isinstance(uncertainty, bool) or not 0 < share <= 1:
        raise InputError(f"The uncertainty must be a share above 0 and up to 1, not {quoted(uncertainty)}.")
    return share
