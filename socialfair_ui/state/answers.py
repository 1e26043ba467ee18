"""Results for the pages. What is cheap is computed on the spot; the rest comes from the queue, and improves.

Every question is keyed by the instance's fingerprint, so an answer about other numbers can never be shown.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Generic, TypeVar

from socialfair_core import RULES, BestFair, Instance, Outcome, Repair, Robustness, WhyNot, largest_envy, solve
from socialfair_core.model.allocation import Bundles
from socialfair_core.model.constraints import describe_all
from socialfair_core.optimize.answer import unanswered
from socialfair_core.optimize.conflicts import Conflict
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.solve import solve as solve_question
from socialfair_core.questions.limit_curve import curve_for
from socialfair_core.questions.nearest_fair import nearest_for
from socialfair_core.questions.robustness import robustness_of
from socialfair_core.questions.tradeoffs import Point, Tradeoffs, tradeoffs_for, unexplored
from socialfair_core.questions.why_not import explain
from socialfair_core.solvers.impact_optima import ImpactOptimum
from socialfair_ui.jobs.task import QUICK_SECONDS, Task
from socialfair_ui.jobs.work import (
    Verdicts,
    answer_or_conflict,
    check_allocations,
    first_verdicts,
    glance_at,
    is_open,
    merged_verdicts,
    run_rules,
)
from socialfair_ui.state.background import questions
from socialfair_ui.state.memory import is_small, known_about, on_the_spot
from socialfair_ui.state.session import view
from socialfair_ui.words.recommendation import Recommendation
from socialfair_ui.words.scale import Scale

T = TypeVar("T")

FIRST_SECONDS = 1.0
SIDE_SECONDS = 10.0


@dataclass(frozen=True)
class Latest(Generic[T]):
    """`value` is None until something is known. While `working`, it may still improve."""

    value: T | None
    working: bool = False
    error: str | None = None


def outcomes(instance: Instance, rules: Sequence[str], **options: Any) -> Latest[dict[str, Outcome]]:
    """The rules must apply. Those that are not finished yet are missing."""
    slow = any(RULES[rule].is_slow(instance) for rule in rules)
    if is_small(instance) and not slow:
        return Latest({rule: on_the_spot(solve, instance, rule, **options) for rule in rules})
    label = "Running " + (f"“{RULES[rules[0]].name}”" if len(rules) == 1 else "the rules")
    if not slow:
        return ask(Task(label, run_rules, (instance, tuple(rules)), options, QUICK_SECONDS, streams=True))
    return in_stages(
        Task(label, run_rules, (instance, tuple(rules)), options, SIDE_SECONDS, streams=True),
        is_settled=lambda found: all(outcome.guaranteed for outcome in found.values()),
    )


def verdicts(
    instance: Instance, allocations: Sequence[Bundles], search: bool = True, notions: tuple[str, ...] | None = None
) -> Latest[list[Verdicts]]:
    """On all `notions` by default. Without `search`, open verdicts stay open: the allocation is still changing."""
    parameters = {"k": view().k, "alpha": view().alpha_for(instance), "notions": notions}
    first = None
    if is_small(instance):
        first = [on_the_spot(first_verdicts, instance, bundles, parameters) for bundles in allocations]
    if not search:
        return Latest(first, working=True)
    return in_stages(
        Task(
            "Checking fairness",
            check_allocations,
            (instance, tuple(allocations)),
            parameters,
            SIDE_SECONDS,
            streams=True,
        ),
        first,
        is_settled=lambda rows: len(rows) == len(allocations) and not any(any(map(is_open, r.values())) for r in rows),
        merge=merged_verdicts,
    )


def envy(instance: Instance, bundles: Bundles) -> Fraction:
    """The largest envy, as a share of the envious agent's value for all goods."""
    return on_the_spot(largest_envy, instance, bundles)


def optimum(instance: Instance, restricted: bool = True) -> Latest[BestFair]:
    """The highest impact that the pins and bans allow, or else without them. It has no value without an allocation."""
    found = _optimum_or_conflict(question := Question(instance, constraints=view().constraints(instance) * restricted))
    if not isinstance(found.value, BestFair) or found.value.bundles is None:
        return Latest(None, found.working)
    instance.learn_completeness(found.value.bundles)
    return Latest(_shared(question, found.value), found.working)


def scale(instance: Instance) -> Scale | None:
    found = optimum(instance).value
    return None if found is None else Scale.of(instance, found, view().unit)


def conflict(instance: Instance) -> Conflict | None:
    """Why no allocation keeps the terms, pins and bans, once that is known."""
    found = _optimum_or_conflict(Question(instance, constraints=view().constraints(instance))).value
    return found if isinstance(found, Conflict) else None


def best(question: Question, seconds: float) -> Latest[BestFair]:
    """Never worse than what any search has found. The question's constraints must not conflict."""
    if (first := _glance(question)).working:
        return first
    known = _shared(question, first.value)
    task = Task("Searching for the best fair allocation", solve_question, (question,), {}, seconds, streams=True)
    found: Latest[BestFair] = in_stages(
        task,
        first.value,
        is_settled=lambda answer: answer.proven or known.proven,
        merge=lambda earlier, later: later.merged_with(earlier),
    )
    if found.value is None and known.status == "unknown":
        return found
    return Latest(_shared(question, found.value), found.working)


def recommended(instance: Instance) -> Latest[Recommendation]:
    """The best allocation for the chosen notion. It has no value while the pins and bans conflict."""
    question, highest = view().question_for(instance), optimum(instance)
    if highest.value is None:
        return Latest(None, highest.working)
    search = highest if question == question.without_fairness() else best(question, view().seconds)
    if search.value is None:
        return Latest(None, search.working)
    nearest: Latest[BestFair] = Latest(None)
    if search.value.bundles is None and not search.working:
        task = Task("Searching for the nearest kind of fairness", nearest_for, (question,), {}, SIDE_SECONDS)
        nearest = in_stages(task, is_settled=is_proven)
    most = _shared(question.without_fairness(), None)  # A fair allocation may have raised it.
    restrictions = tuple(describe_all(instance, question.constraints))
    found = Recommendation(
        BestFair.to(question, search.value), Scale.of(instance, most, view().unit), restrictions, nearest.value
    )
    return Latest(found, highest.working or search.working or nearest.working)


def tradeoffs(instance: Instance, with_steps: bool = False) -> Latest[Tradeoffs]:
    """With a point for the chosen notion. `with_steps` goes on until the curves' breakpoints are known too."""

    def is_settled(found: Tradeoffs) -> bool:
        has_steps = found.frontier_steps and (found.awareness_steps or instance.negatives)
        return found.settled and (not with_steps or bool(has_steps))

    def merged(earlier: Tradeoffs, later: Tradeoffs) -> Tradeoffs:
        """The longer search starts over, so at first it may have no frontier and no steps."""
        fuller = max(later, earlier, key=_completeness)
        with known_about(question) as known:
            (earlier if fuller is later else later).tell(known, question)
        return fuller

    question, search = view().question_for(instance), recommended(instance)
    if optimum(instance).value is None:
        return Latest(None, search.working)
    arguments, options = (question.without_fairness(),), {"alpha": view().alpha_for(instance)}
    task = Task("Working out the trade-offs", tradeoffs_for, arguments, options, view().seconds, streams=True)
    blank = on_the_spot(unexplored, *arguments, options["alpha"])
    answer = in_stages(task, blank, is_settled=is_settled, merge=merged)
    found = answer.value or blank
    if view().fairness_for(instance) not in (point.key for point in (found.optimum, *found.ladder)):
        own = Point.at(unanswered(question), question.notion, question.notion, None, question.criterion)
        found = replace(found, ladder=(*found.ladder, own))
    with known_about(question) as known:
        return Latest(found.shared_with(known, question), answer.working or search.working)


def limit_curve(instance: Instance, limit: int) -> Latest[tuple[Point, ...]]:
    """The point at the present bound is never worse than the recommendation, and has its allocation if as good."""

    def merged(earlier: tuple[Point, ...], later: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple(new.merged_with(old) for old, new in zip(earlier, later, strict=True))

    question, moving = view().question_for(instance), instance.limits[limit]
    task = Task("Trying other bounds", curve_for, (question, limit), {}, view().seconds, streams=True)
    answer = in_stages(task, is_settled=lambda points: all(point.proven for point in points), merge=merged)
    points = list(answer.value or ())
    for index, point in enumerate(points):
        if point.level == moving.level(moving.side) and point.bundles is not None:
            found = _shared(question, BestFair.to(question, point), is_its_own=False)
            points[index] = Point.at(found, point.key, point.notion, point.level, point.criterion)
    return Latest(tuple(points) or None, answer.working)


def draws(instance: Instance, plan: Bundles) -> Latest[Robustness]:
    arguments, seconds = (view().question_for(instance), plan, view().uncertainty), view().seconds
    return ask(Task("Trying other impacts", robustness_of, arguments, {"time_limit": seconds}, seconds, streams=True))


def fair_way(instance: Instance, plan: Bundles, good: int, agent: int | None) -> Latest[WhyNot]:
    """What it would take to give the good to the agent, or to anyone."""

    def cheaper(earlier: WhyNot, later: WhyNot) -> WhyNot:
        has_caught_up = earlier.cost is None or (later.cost is not None and later.cost <= earlier.cost)
        return later if has_caught_up else earlier

    arguments = view().question_for(instance), plan, good, agent
    task = Task("Seeking a fair way to do it", explain, arguments, {}, SIDE_SECONDS, streams=True)
    return in_stages(task, is_settled=lambda answer: answer.proven, merge=cheaper)


def is_proven(answer: BestFair | Repair | ImpactOptimum) -> bool:
    return answer.status in ("optimal", "infeasible")


def ask(task: Task, lasting_as: str | None = None) -> Latest[Any]:
    job = questions().ask(task, lasting_as)
    return Latest(job.value, not job.done, job.error)


def in_stages(
    task: Task,
    first: T | None = None,
    *,
    is_settled: Callable[[T], bool],
    merge: Callable[[T, T], T] = lambda earlier, later: later,
) -> Latest[T]:
    """Run the task briefly, and in full only if that leaves it open. The brief answer is remembered for all."""
    value = first
    for seconds in dict.fromkeys((FIRST_SECONDS, task.seconds)):
        if value is not None and is_settled(value):
            break
        stage = replace(task, options={**task.options, "time_limit": seconds}, seconds=seconds)
        job = questions().ask(stage, has_answer=value is not None)
        if job.value is not None:
            value = job.value if value is None else merge(value, job.value)
        if not job.done or job.cancelled or job.error:
            return Latest(value, not job.done, job.error)
    return Latest(value)


def _glance(question: Question) -> Latest[BestFair]:
    """It has no value for a question whose first steps may be slow."""
    if not is_small(question.instance):
        return Latest(None)
    return ask(Task("Starting the search", glance_at, (question,), {}, FIRST_SECONDS, instant=True))


def _optimum_or_conflict(question: Question) -> Latest[BestFair | Conflict]:
    """On the spot where it is a small assignment problem or none. Otherwise it is a search, and may stay unproven."""
    terms = question.instance.terms
    if not terms.limited and (is_small(question.instance) or not terms.capped):
        return Latest(on_the_spot(answer_or_conflict, question, time_limit=None))

    def merged(earlier: BestFair | Conflict, later: BestFair | Conflict) -> BestFair | Conflict:
        return later.merged_with(earlier) if isinstance(later, BestFair) and isinstance(earlier, BestFair) else later

    task = Task("Finding the highest impact", answer_or_conflict, (question,), {}, view().seconds, streams=True)
    return in_stages(task, is_settled=lambda found: isinstance(found, Conflict) or found.proven, merge=merged)


def _shared(question: Question, found: BestFair | None, is_its_own: bool = True) -> BestFair:
    """Record what was found, and get the best that is known. Of equally good ones, a proof's own allocation stays."""
    with known_about(question) as known:
        if found is not None:
            known.record(question, found, preferred=found.proven and is_its_own)
        return known.best(question) or BestFair.to(question, unanswered(question))


def _completeness(found: Tradeoffs) -> int:
    return sum(map(bool, (found.frontier, found.frontier_steps, found.awareness_steps)))
