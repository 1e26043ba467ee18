"""“What would more buy?”: the best fair impact as one limit's bound moves."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import streamlit as st
from markupsafe import Markup

from socialfair_core import Instance, Limit
from socialfair_core.model.allocation import moved_goods, with_copies_in_place
from socialfair_core.model.numbers import Number, simplest
from socialfair_core.questions.tradeoffs import Point
from socialfair_ui.figures.charts import bound_chart
from socialfair_ui.markup.blocks import choice_button, folded, joined, muted, paragraph, table, titled
from socialfair_ui.markup.bundles import bundles_in_brief
from socialfair_ui.parts.display import show, show_chart
from socialfair_ui.parts.offers import bound_offer, show_offers
from socialfair_ui.parts.results import notion_menu, show_finding
from socialfair_ui.parts.widgets import row, show_refusal, view_menu
from socialfair_ui.state import answers
from socialfair_ui.state.session import view, workspace
from socialfair_ui.state.wording import say
from socialfair_ui.words.limits import grouped_limits, has_own_bounds
from socialfair_ui.words.phrases import amount, exact_amount, shortened
from socialfair_ui.words.searches import describe_range, describe_search, describe_waiting

_FALLS = "A looser bound can lower the impact, because more of the goods that are not optional must then be placed."
_OPEN = "What another bound would change is not known. The solver can be given more time under Settings."
_MARKS = (
    "Click a point, or a row of the table below, to see its plan. "
    "● proven, ○ best found, with a line up to its bound, ✕ impossible, ◇ not known."
)


def what_more_buys(instance: Instance, tabs: Callable[[Instance], object]) -> None:
    # “One copy each” has no bound worth moving, unless it is all there is.
    movable = {group[0] for group in grouped_limits(instance) if len(group) == 1} or set(instance.limits)
    labels = {at: shortened(each.describe(instance), 90) for at, each in enumerate(instance.limits) if each in movable}
    index = view().limit if view().limit in labels else min(labels)
    limit, answer = instance.limits[index], answers.limit_curve(instance, index)
    points = answer.value or ()
    present = next((point for point in points if point.level == limit.level(limit.side)), None)
    finding = describe_next_step(limit, points, present, view().unit) if present else ""
    unknown = describe_waiting(answer.working) if answer.working or not points else _OPEN
    show_finding(instance, paragraph(finding or unknown, "lead"))
    curve, detail = st.columns([13, 10], gap="medium")
    chosen = next((point for point in points if point.key == view().point), present)
    with curve:
        tabs(instance)
        with row():
            view_menu("The limit that moves", labels, "limit", label_visibility="collapsed")
        if chosen is not None:
            _curve(limit, points, chosen)
    with detail, st.container(key="chosen-row"):
        notion_menu(instance)
        if chosen is not None and present is not None:
            _plan(instance, limit, chosen, present, answer.working)
        _other_impacts()


def describe_next_step(limit: Limit, points: Sequence[Point], present: Point, unit: str = "") -> str:
    """What the nearest higher bound that matters would buy, or for a floor, cost. Empty while that is unknown."""
    now, is_floor = _level(present), limit.side == "least"
    above = [point for point in points if _level(point) > now]
    if present.status == "infeasible":
        looser = [point for point in reversed(points) if _level(point) < now] if is_floor else above
        if nearest := next((point for point in looser if point.welfare is not None), None):
            return f"No fair plan keeps this bound. With at {limit.side} {_bound(limit, _level(nearest))}, one does."
        return "No fair plan keeps this limit at any bound shown." * all(point.proven for point in looser)
    if present.welfare is None:
        return ""
    changed = next((point for point in above if point.welfare != present.welfare and point.status != "unknown"), None)
    if changed is None:
        verb = "costs" if is_floor else "buys"
        if all(point.proven for point in (present, *above)):
            return f"A higher bound {verb} nothing" + (f", up to {_bound(limit, _level(above[-1]))}." if above else ".")
        return ""
    step = _bound(limit, _level(changed) - now, "more ")
    subject = f"Asking for {step}" if is_floor else f"Allowing {step}"
    if changed.welfare is None:
        return f"{subject} leaves no fair plan."
    gain, proof = (
        changed.welfare - present.welfare,
        ", among the plans found" * (not (present.proven and changed.proven)),
    )
    return f"{subject} {'buys' if gain > 0 else 'costs'} {amount(max(gain, -gain), unit or 'in impact')}{proof}."


def _level(point: Point) -> Number:
    return simplest(point.level or Fraction(0))


def _bound(limit: Limit, level: Number, more: str = "") -> str:
    what = f"of “{shortened(limit.of)}”" if limit.of else "good" if level == 1 else "goods"
    return f"{exact_amount(level)} {more}{what}" + " each" * (
        not limit.shared and bool(more or not has_own_bounds(limit))
    )


def _curve(limit: Limit, points: tuple[Point, ...], chosen: Point) -> None:
    whose = "in all" if limit.shared else "for the agent with the highest bound" if has_own_bounds(limit) else "each"
    axis = f"{shortened(limit.of or say('Goods'))} {say(whose)}, at {limit.side}"
    chart = bound_chart(points, axis, view().unit, chosen.key, limit.level(limit.side) or 0)
    show_chart(chart, "limit-chart", "Best fair impact by bound, as in the table below", _choose)
    rows = [
        (choice_button(exact_amount(_level(point)), f"point:{point.key}", point is chosen), describe_range(point))
        for point in points
    ]
    as_table = table([axis, "Best fair impact"], rows, style="choose-row ladder whole")
    reached = [point.welfare for point in points if point.status == "optimal" and point.welfare is not None]
    falls = reached != sorted(reached, reverse=limit.side == "least")
    show_offers(muted(_MARKS), muted(_FALLS * falls), folded("The same as a table", as_table), key="limit-table")


def _choose(key: str) -> None:
    view().point = key


def _plan(instance: Instance, limit: Limit, point: Point, present: Point, working: bool) -> None:
    level = _level(point)
    title = titled(limit.moved_to(limit.side, level).describe(instance), "as it is now" * (point is present))
    if point.bundles is None:
        show(title, paragraph(describe_search(point, working)))
        return
    now = with_copies_in_place(instance, point.bundles, present.bundles or point.bundles)
    moved = moved_goods(now, point.bundles, instance.m)
    show_offers(
        title,
        muted(describe_search(point, working, view().unit) + " What changes is marked." * bool(moved)),
        bundles_in_brief(instance, point.bundles, moved),
        "" if point is present else paragraph(bound_offer("Use this bound", limit, limit.side, level)),
        key="limit-plan",
    )


def _other_impacts() -> None:
    draft = workspace().draft
    buttons = [
        choice_button(shortened(name), f"impact:{table}", None, f"Make {name} the impact")
        for table, name in draft.measures.items()
        if not draft.is_the_impact(table)
    ]
    if buttons:
        show_offers(
            muted(
                Markup("Aim for the most of something else, in place of the impact: {}").format(joined(buttons, " "))
            ),
            key="impacts",
        )
        show_refusal("impact")
