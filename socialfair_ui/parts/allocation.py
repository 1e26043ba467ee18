"""The pieces that describe one allocation: who gets what, its impact, and who envies whom."""

import streamlit as st
from markupsafe import Markup

from socialfair_core import RULES, Instance, Limit, welfare
from socialfair_core.model.allocation import Bundles, left_over
from socialfair_core.model.bundle_values import BundleValues
from socialfair_ui.figures.heatmap import envy_heatmap
from socialfair_ui.markup.bars import impact_bars, welfare_bar
from socialfair_ui.markup.blocks import choice_button, folded, muted, paragraph, titled
from socialfair_ui.markup.bundles import bundles_table, kept_impact_table
from socialfair_ui.markup.limits import limits_table
from socialfair_ui.markup.matrices import bundle_values_table, heatmap_legend
from socialfair_ui.parts.display import show, show_chart
from socialfair_ui.parts.graph import both_graphs
from socialfair_ui.parts.offers import show_offers
from socialfair_ui.parts.results import ShownAllocation, show_finding
from socialfair_ui.parts.widgets import switch, viewed, window
from socialfair_ui.state import answers
from socialfair_ui.state.session import view
from socialfair_ui.state.view import BEST_FAIR
from socialfair_ui.state.wording import wording
from socialfair_ui.words.limits import grouped_limits
from socialfair_ui.words.phrases import amount
from socialfair_ui.words.summaries import describe_envy

_MOST_AGENTS_FOR_GRAPHS_FIRST = 12
_LIMITS_AT_ONCE = 6


def finding(instance: Instance, rule: str, result: ShownAllocation) -> None:
    found, about = answers.recommended(instance).value, result.remarks
    if rule in RULES:
        record = RULES[rule].as_run_on(instance)
        about = (f"{record.summary} Guarantee: {record.guarantee} ({record.source}).", *about)
    title = result.method
    if found is not None:
        title = found.beside(result.method, welfare(instance, result.bundles)) if rule in RULES else found.headline
    show_finding(instance, paragraph(title, "lead") + muted(" ".join(about)), result.bundles)


def who_gets_what(instance: Instance, result: ShownAllocation) -> None:
    show(bundles_table(instance, result.bundles), _kept_impact(instance, result))
    if result.rule == BEST_FAIR and (button := why_not_button(instance, result.bundles)):
        show_offers(paragraph(button, "links"), key="why-left-out")
    limits_in_use(instance, result.bundles)


def why_not_button(instance: Instance, bundles: Bundles) -> Markup:
    return choice_button("Why not these?", "why-not:", None) * bool(left_over(bundles, instance.m))


def limits_in_view(instance: Instance) -> list[tuple[Limit, ...]]:
    groups = grouped_limits(instance)
    return [groups[index] for index in window("Limits", len(groups), _LIMITS_AT_ONCE, "limits-shown")]


def limits_in_use(instance: Instance, bundles: Bundles) -> None:
    if groups := limits_in_view(instance):
        show(limits_table(instance, groups, bundles))


def total_impact(instance: Instance, result: ShownAllocation) -> None:
    answer, unit = answers.recommended(instance), view().unit
    if (found := answer.value) is None:
        show(paragraph(f"Its impact is {amount(welfare(instance, result.bundles), unit)}."))
    elif result.outcome is None:
        show(impact_bars(found, answer.working))
    else:
        show_offers(
            welfare_bar(found.scale, result.method, welfare(instance, result.bundles), result.floor),
            impact_bars(found, answer.working),
            paragraph(choice_button("Show the recommended allocation", f"allocation:{BEST_FAIR}", None), "links"),
            key="total-impact",
        )


def who_envies_whom(instance: Instance, bundles: Bundles) -> None:
    order = ["graphs", "heatmap"] if instance.n <= _MOST_AGENTS_FOR_GRAPHS_FIRST else ["heatmap", "graphs"]
    shown = switch("Show envy as", {"graphs": "Envy graphs", "heatmap": "Heatmap"}, viewed("envy_as", order))
    bundle_values = BundleValues(instance, bundles)
    with st.container(key=f"envy-{shown}"):
        if shown == "graphs":
            both_graphs(bundle_values)
            return
        finding = describe_envy(bundle_values)
        rows = "Each row is one agent's view of all bundles" + ", scaled to its terms" * instance.has_terms
        show(titled(finding, f"{rows}."), heatmap_legend(instance))
        show_chart(envy_heatmap(bundle_values, wording()), "heatmap", f"Who envies whom. {finding}")
        show(folded("The same as a table", bundle_values_table(bundle_values)))


def _kept_impact(instance: Instance, result: ShownAllocation) -> Markup:
    if (start := result.options.get("start")) is None:
        return Markup()
    summary = (
        f"Theorem 8: each agent keeps at least 1/{instance.n} of its impact in the start, and so do the total, "
        "the lowest and the geometric mean"
    )
    table = kept_impact_table(instance, start, result.bundles)
    return folded(summary, table, opened=view().start != "utilitarian")
