"""What more would buy: the best fair impact as one limit's bound moves."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, groupby

from socialfair_core.model.deadline import Deadline, ShouldStop
from socialfair_core.model.errors import InputError, quoted
from socialfair_core.model.instance import Instance
from socialfair_core.model.limits import Limit, read_limits
from socialfair_core.model.numbers import Number, simplest
from socialfair_core.optimize.answer import Answer, unanswered
from socialfair_core.optimize.portfolio import Portfolio, first_effort
from socialfair_core.optimize.problem import Infeasible
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.warm_starts import rule_starts
from socialfair_core.questions.tradeoffs import Point
from socialfair_core.solvers.threads import Reporter

_MOST_STEPS = 15
# A bound of 1 or 2 goods is still tried up to this many more.
_FEWEST_STEPS_UP = 4
# Every level first gets this part of a search's first round, and each later turn is twice as long.
_FIRST_EFFORT = 0.5
# The searches of a larger instance would not all fit in memory, so each starts anew from its answer.
_MOST_CELLS_KEPT = 50_000
_IMPOSSIBLE = Answer("infeasible", None, None, None)


def curve_for(
    question: Question,
    limit: object,
    time_limit: float | None = 30,
    *,
    should_stop: ShouldStop | None = None,
    on_progress: Callable[[tuple[Point, ...]], object] | None = None,
) -> tuple[Point, ...]:
    """One question for each level, from the present one outwards. Each passes on what holds for the others."""
    instance, index = question.instance, _index_of(limit, question.instance)
    moving, before, after = instance.limits[index], instance.limits[:index], instance.limits[index + 1 :]
    side = moving.side
    questions = {
        level: question.about(instance.under_limits([*before, moving.moved_to(side, level), *after]))
        for level in _levels(instance, moving, side)
    }
    loosening = sorted(questions, reverse=side == "least")
    # The loosest level comes second: its bound holds for the others, and settles them all if more buys nothing.
    answers = dict.fromkeys([next(iter(questions)), loosening[-1], *questions], unanswered(question))
    searches: dict[Number, Portfolio] = {}

    def snapshot() -> tuple[Point, ...]:
        return tuple(
            Point.at(answers[level], f"{side}:{level}", question.notion, Fraction(level), question.criterion)
            for level in sorted(answers)
        )

    def advance(level: Number, effort: float) -> Answer:
        if (search := searches.get(level)) is None:
            search = searches[level] = Portfolio(questions[level].problem(deadline), question.criterion)
            search.run(rule_starts(search.problem, search.criterion, deadline, deadline), Deadline(0))
        search.adopt(answers[level])
        search.advance(effort * first_effort(search.problem), deadline)
        if search.settled or search.problem.scores.size > _MOST_CELLS_KEPT:
            del searches[level]
        return search.answer()

    def share() -> None:
        """A looser bound may make more goods placeable, and then it asks for other allocations, not for more.

        Where two levels place equally many, so do all between them.
        """
        known = [level for level in loosening if questions[level].instance.known_completeness is not None]
        for placed, alike in groupby(known, lambda level: questions[level].instance.completeness()):
            ends = [loosening.index(level) for level in alike]
            for tight, loose in combinations(loosening[ends[0] : ends[-1] + 1], 2):
                questions[loose].instance.learn_completeness([placed.goods[: placed.count]])
                answers[loose] = answers[loose].offered(answers[tight])
                answers[tight] = answers[tight].bounded_by(answers[loose])

    deadline, effort = Deadline(time_limit, Reporter(snapshot, on_progress, should_stop).poll), _FIRST_EFFORT
    while not deadline.expired() and (waiting := [level for level, answer in answers.items() if not answer.proven]):
        for level in waiting:
            if not answers[level].proven and not deadline.expired():
                try:
                    answers[level] = answers[level].merged_with(advance(level, effort))
                except (Infeasible, TimeoutError) as error:
                    answers[level] = _IMPOSSIBLE if isinstance(error, Infeasible) else answers[level]
                share()
        effort *= 2
    return snapshot()


def _index_of(limit: object, instance: Instance) -> int:
    wanted = read_limits([limit], instance)[0] if isinstance(limit, Limit) else limit
    for index, each in enumerate(instance.limits):
        if wanted in (index, each, each.name or each) and not isinstance(wanted, bool):
            return index
    given = wanted.describe(instance) if isinstance(wanted, Limit) else wanted
    raise InputError(f"{quoted(given, 80)} is none of the instance's {len(instance.limits)} limits, by index or name.")


def _levels(instance: Instance, limit: Limit, side: str) -> list[Number]:
    """Round steps from the present level, the nearest first. A floor on a total goes as high as any sum can."""
    present, grain = limit.level(side) or 0, Fraction(1, limit.scale(instance))
    lowest, highest = limit.reach(instance)
    if side == "most":
        lowest = max(lowest, limit.level("least") or lowest)
    if side == "most" or not limit.shared:
        highest = min(highest, present + max(abs(Fraction(present)), _FEWEST_STEPS_UP * grain))
    lowest, highest = min(lowest, present), max(highest, present)
    shortest = max(Fraction(highest - lowest, _MOST_STEPS), grain)
    decade = Fraction(10) ** math.floor(math.log10(shortest))
    step = next(factor * decade for factor in (1, 2, 5, 10, 20) if factor * decade >= shortest)
    steps = range(-((present - lowest) // step), 1 - (present - highest) // step)
    return [simplest(present + number * step) for number in sorted(steps, key=abs)]
