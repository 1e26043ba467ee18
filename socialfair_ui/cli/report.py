"""Problems, allocations and verdicts as lines of text."""

from collections.abc import Iterable, Iterator

from socialfair_core import Instance, Verdict, measure_totals, welfare
from socialfair_core.model.allocation import UNASSIGNED, Bundles
from socialfair_core.model.constraints import describe_all
from socialfair_core.model.feasibility import feasibility_at_once
from socialfair_core.model.numbers import Number, format_number
from socialfair_ui.cli.findings import Judged, margin_of
from socialfair_ui.cli.problem import PosedProblem
from socialfair_ui.words.limits import describe_optional, describe_usage, left_over_groups
from socialfair_ui.words.phrases import (
    agent_name,
    amount,
    count,
    counted_goods,
    good_list,
    in_quotes,
    is_burden,
    listing,
    notion_label,
    with_unit,
)
from socialfair_ui.words.reasons import VERDICT_WORDS, reasons
from socialfair_ui.words.scale import Scale
from socialfair_ui.words.summaries import IMPACTS_ASSUMED, describe_size

_LONGEST_EXACT = 16
_MOST_GOODS_NAMED = 8


def print_report(problem: PosedProblem, *paragraphs: Iterable[str]) -> None:
    print("\n\n".join(filter(None, map("\n".join, [_problem_lines(problem), *paragraphs]))))


def figure(value: Number) -> str:
    """Exact, unless that is too long to read."""
    return exact if len(exact := format_number(value)) <= _LONGEST_EXACT else f"≈{amount(value)}"


def allocation_lines(problem: PosedProblem, bundles: Bundles) -> Iterator[str]:
    def listed(goods: Iterable[int], holder: int = UNASSIGNED) -> str:
        copies = counted_goods(instance, goods).items()
        return ", ".join(in_quotes(name) + " (burden)" * is_burden(instance, good, holder) for good, name in copies)

    instance = problem.instance
    for agent, bundle in enumerate(bundles):
        value, impact = figure(instance.v.total(agent, bundle)), figure(instance.s.total(agent, bundle))
        yield f"{agent_name(instance, agent)} (value {value}, impact {impact}): {listed(bundle, agent) or 'nothing'}"
    left_over = "Left over, for lack of room" if feasibility_at_once(instance, bundles).complete else "Unassigned"
    for label, goods in left_over_groups(instance, bundles).items():
        yield f"{label.replace('Left over', left_over)}: {listed(goods)}"
    total = welfare(instance, bundles)
    yield f"Total impact: {with_unit(figure(total), problem.unit)}{_against(problem.scale, total)}"
    for name, reached in measure_totals(instance, bundles).items():
        yield f"Total of {in_quotes(name)}: {figure(reached)}"
    for number, limit in enumerate(instance.limits, 1):
        yield f"Limit {number}: {describe_usage(instance, [limit], bundles)}"
    for sentence in problem.question.describe_breaches(bundles):
        yield f"Broken: {sentence}."


def _against(scale: Scale | None, total: Number) -> str:
    if scale is None:
        return ""
    optimum = figure(scale.optimum) if scale.bound is None else f"({figure(scale.optimum)} to {figure(scale.bound)})"
    way = f"the way from {figure(scale.lowest)} to " * bool(scale.lowest)
    return f", which is {scale.percent(total)} of {way}the optimum {optimum}"


def verdict_lines(instance: Instance, bundles: Bundles, verdicts: Iterable[Verdict]) -> Iterator[str]:
    for verdict in verdicts:
        yield f"{notion_label(verdict.notion, verdict.k, verdict.alpha)}: {VERDICT_WORDS[verdict.holds]}"
        yield f"  {reasons(instance, verdict)[0]}"
        if verdict.holds:
            yield from (f"  {line}" for line in margin_lines(instance, bundles, verdict))


def margin_lines(instance: Instance, bundles: Bundles, judged: Judged) -> Iterator[str]:
    if (margin := margin_of(instance, bundles, judged)) == 0:
        yield "Margin: none. The smallest error in a valuation could break it."
    elif margin is not None:
        # Rounded down, since it is a promise.
        share = f"{float(margin * 1000 // 1) / 10:g}%" if margin * 1000 >= 1 else figure(margin)
        yield f"Margin: it holds even if every valuation is off by up to {share}."


def _problem_lines(problem: PosedProblem) -> Iterator[str]:
    instance = problem.instance
    yield f"{instance.title or 'Instance'}: {describe_size(instance)}"
    if instance.impacts_assumed:
        yield IMPACTS_ASSUMED
    if problem.set_aside:
        yield f"Set aside: {listing(problem.set_aside)}"
    if instance.terms.weighted or instance.terms.capped or instance.terms.restricted:
        yield "Terms:"
        for agent in range(instance.n):
            yield f"  {agent_name(instance, agent)}: {', '.join(_terms_of(instance, agent)) or 'none'}"
    if instance.limits:
        yield "Limits:"
        yield from (f"  {number}. {limit.describe(instance)}" for number, limit in enumerate(instance.limits, 1))
    if instance.optional:
        yield f"{describe_optional(instance)}."
    if problem.is_restricted:
        yield f"Pins and bans: {'; '.join(describe_all(instance, problem.constraints))}"


def _terms_of(instance: Instance, agent: int) -> Iterator[str]:
    if instance.terms.weighted:
        yield f"entitlement {figure(instance.entitlements[agent])}"
    if (most := instance.capacities[agent]) is not None:
        yield f"capacity {most}"
    if closed := (~instance.terms.eligible[agent]).nonzero()[0].tolist():
        goods = good_list(instance, closed) if len(closed) <= _MOST_GOODS_NAMED else count(len(closed), "good")
        yield f"not eligible for {goods}"
