"""The Trade-offs page: what each kind of fairness costs, the two curves, and the allocation behind each point."""

import streamlit as st
from markupsafe import Markup

from socialfair_core import Instance
from socialfair_core.model.allocation import moved_goods, with_copies_in_place
from socialfair_core.questions.tradeoffs import Point, Tradeoffs
from socialfair_ui.figures.charts import curve_chart
from socialfair_ui.markup.badges import undefined_notions
from socialfair_ui.markup.blocks import choice_button, folded, muted, paragraph, titled
from socialfair_ui.markup.bundles import bundles_in_brief
from socialfair_ui.markup.changes import changes, describe_moves
from socialfair_ui.markup.recommendation import nothing_fair
from socialfair_ui.navigation import go_to
from socialfair_ui.parts.display import show, show_chart
from socialfair_ui.parts.offers import ALL_NOTIONS, show_offers
from socialfair_ui.parts.restrictions import restrictions_in_words, restrictions_panel, why_no_answer
from socialfair_ui.parts.results import ShownAllocation, notion_labels, show_finding
from socialfair_ui.parts.settings import settings_popover
from socialfair_ui.parts.widgets import fold, row, switch, viewed
from socialfair_ui.share.downloads import result_downloads
from socialfair_ui.state import answers
from socialfair_ui.state.session import view, workspace
from socialfair_ui.state.view import BEST_FAIR, pairs_of
from socialfair_ui.tradeoffs.limits import what_more_buys
from socialfair_ui.tradeoffs.tables import choices_chart, curve_table, ladder_table
from socialfair_ui.tradeoffs.words import curve_finding, curve_points
from socialfair_ui.words.glossary import TERMS
from socialfair_ui.words.phrases import notion_label
from socialfair_ui.words.scale import Scale
from socialfair_ui.words.searches import STRIPES, advice, describe_level, describe_method, describe_search, headline
from socialfair_ui.words.summaries import IMPACTS_ASSUMED

_TABS = {
    "ladder": "Choices",
    "limits": "What would more buy?",
    "frontier": "Tolerated envy",
    "awareness": "Awareness",
    "what-if": "What if…",
}
_CURVES = {"frontier": "Tolerated envy", "awareness": "Awareness (alpha)"}
_SAMPLED = (
    "● proven, ○ best found, with a line up to its bound, ✕ impossible, ◇ not known. The dotted line is a minimum."
)
_OPTIMUM = "“No fairness”"
_EXACT = "Every step of the line is proven."


def tradeoffs(instance: Instance) -> None:
    if view().curve == "limits" and instance.limits:
        what_more_buys(instance, _tabs)
        return
    answer = answers.tradeoffs(instance, with_steps=view().curve in _CURVES)
    found = answer.value
    finding = paragraph(why_no_answer(instance, answer.working), "lead") if found is None else _finding(instance, found)
    show_finding(instance, finding)
    options, detail = st.columns([13, 10], gap="medium")
    with options:
        if (tab := _tabs(instance)) == "what-if":
            restrictions_panel(instance)
        elif found is not None and tab == "ladder":
            _choices(instance, found)
        elif found is not None and getattr(found, tab):
            _curve(instance, found, tab)
    if found is not None:
        with detail, st.container(key="chosen-row"):
            _detail(instance, found, answer.working)


def _tabs(instance: Instance) -> str:
    tabs = {key: label for key, label in _TABS.items() if key != "limits" or instance.limits}
    with row(vertical_alignment="center", horizontal_alignment="distribute", key="tabs"):
        tab = switch("Show", tabs, viewed("curve", list(tabs)))
        settings_popover(type="tertiary")
    return tab


def _chosen(instance: Instance, found: Tradeoffs) -> Point:
    """The chosen kind of fairness, unless a point was clicked on the curve that is in view."""
    name, fairness = view().curve, view().fairness_for(instance)
    on_curve = (*getattr(found, name), *curve_points(found, name)) if name in _CURVES else ()
    clicked = [point for point in on_curve if point.key == view().point]
    return next(iter(clicked), None) or next(point for point in (found.optimum, *found.ladder) if point.key == fairness)


def _finding(instance: Instance, found: Tradeoffs) -> Markup:
    restricted, assumed = bool(restrictions_in_words(instance)), muted(IMPACTS_ASSUMED * instance.impacts_assumed)
    if view().curve in _CURVES:
        term = _CURVES[view().curve]
        meaning = f"{term} is {TERMS[term][0].lower()}{TERMS[term][1:]}"
        return (
            paragraph(curve_finding(instance, found, view().curve, view().unit), "lead") + paragraph(meaning) + assumed
        )
    point = _chosen(instance, found)
    scale = Scale.of(instance, found.optimum, view().unit)
    lead = headline(point, scale, restricted, k=view().k)
    unrestricted = answers.optimum(instance, restricted=False).value if restricted else None
    remarks = advice(
        found, point.key, unrestricted.welfare if unrestricted and unrestricted.proven else None, view().unit
    )
    return paragraph(lead, "lead") + paragraph(remarks) + muted(scale.remark) + assumed


def _choices(instance: Instance, found: Tradeoffs) -> None:
    chosen, k, alpha = _chosen(instance, found).key, view().k, view().alpha_for(instance)

    def all_notions() -> None:
        ladder = ladder_table(instance, found, chosen, k=k, alpha=alpha)
        listed = {point.key for point in (found.optimum, *found.ladder)}
        labels = notion_labels(instance, k, alpha)
        rarer = [paragraph(choice_button(labels[key], f"notion:{key}", None)) for key in labels if key not in listed]
        remark = muted("The rows run roughly from lenient to strict. Choose one of these to see its cost too:")
        show_offers(ladder, remark, *rarer, undefined_notions(instance), key="ladder")

    is_open = not all(point.proven for point in found.ladder)
    show_offers(
        choices_chart(instance, found, chosen, clickable=True, unit=view().unit, k=k, alpha=alpha),
        muted(f"{STRIPES} More time, in Settings, narrows them. " * is_open + "Click a choice to use it on all pages."),
        key="choices",
    )
    fold("All kinds of fairness", "all-notions", all_notions, opened=bool(workspace().inputs.get(ALL_NOTIONS)))


def _curve(instance: Instance, found: Tradeoffs, name: str) -> None:
    def choose(key: str) -> None:
        view().point = key

    term, points, exact = _CURVES[name], curve_points(found, name), bool(getattr(found, f"{name}_steps"))
    scale, chosen = Scale.of(instance, found.optimum, view().unit), _chosen(instance, found).key
    chart = curve_chart(points, scale, term, chosen, exact)
    show_chart(chart, f"{name}-chart", f"Best impact by {term.lower()}, as in the table below", choose)
    show_offers(
        muted(f"Click a point to see its allocation here. {_EXACT if exact else _SAMPLED}"),
        folded("The same as a table", curve_table(points, scale, term, chosen)),
        key=f"{name}-table",
    )


def _detail(instance: Instance, found: Tradeoffs, working: bool) -> None:
    point, optimum, restrictions = _chosen(instance, found), found.optimum.bundles, restrictions_in_words(instance)
    title = describe_level(point)
    if point in found.ladder:
        title = notion_label(point.key, view().k, view().alpha_for(instance))
    if point.bundles is None or optimum is None:
        answer = answers.recommended(instance)
        if answer.value is not None and point.key == answer.value.best.notion:
            show_offers(titled(title, ""), nothing_fair(answer.value, answer.working), key="nearest")
        else:
            show(titled(title, ""), paragraph(describe_search(point, working)))
        return
    bundles = point.bundles
    optimum = with_copies_in_place(instance, bundles, optimum)
    moved = set(moved_goods(optimum, bundles, instance.m))
    summary = describe_moves(len(moved), _OPTIMUM)
    show(
        titled(title, ""),
        muted(describe_search(point, working, view().unit)),
        bundles_in_brief(instance, bundles, moved, brief=False),
        muted(summary * (not moved and point is not found.optimum)),
    )
    if moved:
        fold(f"{summary[:-1]} (marked)", "moves", lambda: show(changes(instance, optimum, bundles, _OPTIMUM)[1]))

    def check_it() -> None:
        workspace().assign(pairs_of(instance, bundles))
        go_to("check")

    is_recommended = point.key == view().fairness_for(instance)
    method, rule = describe_method(title, point.status, restrictions), BEST_FAIR if is_recommended else None
    with row():
        result_downloads(instance, ShownAllocation(method, bundles, rule, working=working))
        st.button("Open in Check", on_click=check_it)
