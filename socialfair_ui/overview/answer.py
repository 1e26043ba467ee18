"""The answer on the first screen: the recommended allocation, and what fairness costs."""

import streamlit as st
from markupsafe import Markup

from socialfair_core import RULES, InputError, Instance
from socialfair_core.model.allocation import Bundles
from socialfair_ui.markup.bars import impact_bars, welfare_bar
from socialfair_ui.markup.blocks import choice_button, choice_menu, joined, muted, notice, paragraph
from socialfair_ui.markup.bundles import bundles_in_brief
from socialfair_ui.markup.recommendation import nothing_fair
from socialfair_ui.parts.allocation import why_not_button
from socialfair_ui.parts.offers import ALL_NOTIONS, show_offers
from socialfair_ui.parts.restrictions import restrictions_in_words, restrictions_notice, why_no_answer
from socialfair_ui.parts.results import ShownAllocation, notion_labels
from socialfair_ui.parts.settings import settings_popover
from socialfair_ui.share.downloads import result_downloads
from socialfair_ui.state import answers
from socialfair_ui.state.session import view, workspace
from socialfair_ui.state.view import BEST_FAIR, NO_FAIRNESS
from socialfair_ui.words.glossary import MAIN_CHOICES, meaning_of
from socialfair_ui.words.recommendation import Recommendation
from socialfair_ui.words.summaries import (
    describe_impact,
    describe_problems,
    describe_terms,
    describe_valuations,
)

_EYEBROW = Markup('<h2 class="eyebrow">Recommendation</h2>')
_ALL_ZEROS = "While every number is 0, any allocation is as good as another. The answer appears here as you type."
_LINKS = {"page:compare": "The paper's rules"}
_LINKS_ON_AN_ALLOCATION = {f"allocation:{BEST_FAIR}": "Why it is fair", "page:sure": "How sure?"}


def answer_card() -> Bundles | None:
    """Draw the answer, and return its allocation for the tables to mark."""
    draft, instance = workspace().draft, workspace().instance
    if draft.problems:
        show_offers(notice("error", *describe_problems(draft.problems)), key="answer")
        return None
    if instance.m and not (instance.v.ints.any() or instance.s.ints.any()):
        show_offers(_EYEBROW, paragraph("Fill in the tables.", "lead"), muted(_ALL_ZEROS), key="answer")
        return None
    answer = answers.recommended(instance)
    found, notion = answer.value, view().notion_for(instance)
    bundles = None if found is None else found.best.bundles
    links = _LINKS if bundles is None else _LINKS_ON_AN_ALLOCATION | _LINKS
    show_offers(
        _EYEBROW,
        paragraph(found.plain_headline if found else why_no_answer(instance, answer.working), "lead"),
        restrictions_notice(instance),
        "" if found is None else _allocation(instance, found, answer.working),
        _fairness_menu(instance),
        muted(f"{meaning_of(instance, notion, view().k)} {describe_terms(instance) or describe_valuations(instance)}"),
        notice("warning", *draft.readings) if draft.readings else "",
        Markup('<p class="links">{}</p>').format(joined(choice_button(t, c, None) for c, t in links.items())),
        key="answer",
    )
    settings_popover(type="tertiary")
    if found is not None and bundles is not None:
        with st.container(key="answer-download", width="content"):
            result_downloads(instance, ShownAllocation(found.method, bundles, BEST_FAIR, working=answer.working))
    return bundles


def _fairness_menu(instance: Instance) -> Markup:
    """The main choices, and the present one if it was made elsewhere."""
    labels, chosen = notion_labels(instance, view().k, view().alpha_for(instance)), view().fairness_for(instance)
    options = {f"notion:{key}": labels[key] for key in (NO_FAIRNESS, *MAIN_CHOICES, chosen) if key in labels}
    return Markup('<div class="setting links"><label>Fair means {}</label>{}</div>').format(
        choice_menu("Fair means", options, f"notion:{chosen}"),
        choice_button("More", f"tradeoffs:{ALL_NOTIONS}", None, "More kinds of fairness"),
    )


def _allocation(instance: Instance, found: Recommendation, working: bool) -> Markup:
    if found.best.bundles is None:
        return nothing_fair(found, working)
    bars = impact_bars(found, working) + _chosen_rule(instance, found)
    why_not = paragraph(why_not_button(instance, found.best.bundles), "links")
    return muted(describe_impact(instance)) + bars + bundles_in_brief(instance, found.best.bundles) + why_not


def _chosen_rule(instance: Instance, found: Recommendation) -> Markup:
    """A bar for the rule that was chosen on another page, if it is quick and needs no search for its start."""
    rule = RULES.get(view().rule)
    if (
        rule is None
        or rule.is_slow(instance)
        or rule.obstacle(instance)
        or ("start" in rule.options and view().start != "utilitarian")
    ):
        return Markup()
    try:
        options = view().picking(instance, rule.id)
    except InputError:
        return Markup()
    outcome = (answers.outcomes(instance, [rule.id], **options).value or {}).get(rule.id)
    if outcome is None:
        return Markup()
    label = choice_button(f"Rule: {rule.name}", f"allocation:{rule.id}", None)
    if restrictions_in_words(instance, outcome.bundles):
        label += " breaks your pins and bans"
    return welfare_bar(found.scale, label, outcome.welfare)
