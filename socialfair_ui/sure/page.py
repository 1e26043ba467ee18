"""The page "How sure is this?": close calls and "Why not…?". Scenarios have a part of their own."""

import streamlit as st
from markupsafe import Markup

from socialfair_core import Instance, Robustness
from socialfair_core.model.allocation import UNASSIGNED, Bundles, left_over, owners_of, with_copies_in_place
from socialfair_core.questions.robustness import DRAWS
from socialfair_ui.markup.blocks import choice_button, folded, joined, muted, paragraph, titled
from socialfair_ui.markup.certainty import finding_card, staying_table
from socialfair_ui.markup.changes import changes
from socialfair_ui.parts.display import show
from socialfair_ui.parts.offers import show_offers
from socialfair_ui.parts.restrictions import restrictions_note
from socialfair_ui.parts.results import notion_menu, result_of
from socialfair_ui.parts.settings import settings_popover
from socialfair_ui.parts.widgets import bound, entered, row, select, switch, viewed
from socialfair_ui.scenarios.panel import scenarios
from socialfair_ui.share.downloads import result_downloads
from socialfair_ui.state import answers
from socialfair_ui.state.session import view
from socialfair_ui.state.view import BEST_FAIR, SOLVER_SECONDS, indices
from socialfair_ui.sure import words as certainty
from socialfair_ui.sure.why_not import describe_fair_way, describe_plain_move, describe_why_not
from socialfair_ui.words.phrases import counted_goods, good_labels, shortened
from socialfair_ui.words.searches import describe_waiting

_TABS = {"close-calls": "Close calls", "why-not": "Why not…?", "scenarios": "Scenarios"}
_USUAL_MOST_PERCENT = 50
_FEW_ROWS, _MOST_BUTTONS = 8, 30
_ANYONE = "\n"  # No name has a line break.


def how_sure(instance: Instance) -> None:
    answer = answers.recommended(instance)
    with (controls := row()):
        tab = switch("Question", _TABS, viewed("question", list(_TABS)))
        notion_menu(instance)
        settings_popover()
    restrictions_note(instance)
    if tab == "scenarios":
        scenarios(answer.value, answer.working)
        if answer.value is None or answer.value.best.bundles is None:
            return
    if (result := result_of(instance, BEST_FAIR)) is None:
        return
    with controls:
        result_downloads(instance, result)
    if not instance.m:
        show(paragraph("There are no goods yet, so there is nothing to doubt.", "lead"))
    elif tab == "why-not":
        _why_not(instance, result.bundles)
    elif tab == "close-calls":
        _close_calls(instance, result.bundles)


def _close_calls(instance: Instance, plan: Bundles) -> None:
    answer, notion = answers.draws(instance, plan), view().notion_for(instance)
    found = answer.value
    finding = describe_waiting(answer.working) if found is None else certainty.describe_firmness(found, answer.working)
    show(paragraph(finding, "lead"))
    figures, assignments = st.columns([2, 3], gap="medium")
    with figures:
        _uncertainty_slider()
        margin = certainty.describe_margin(instance, plan, notion, **view().parameters(notion, instance))
        loss = describe_waiting(answer.working) if found is None else certainty.describe_loss(found)
        may_gain = found is not None and found.proven < DRAWS and view().seconds < max(SOLVER_SECONDS)
        show(
            finding_card("If the impacts are off", loss, "" if found is None else certainty.describe_unfairness(found)),
            finding_card("If the values are off", margin),
            "" if found is None else muted(certainty.describe_draws(found)),
            "" if found is None or answer.working else muted(certainty.describe_shortfall(found)),
            muted("The solver can be given more time under Settings." * (may_gain and not answer.working)),
        )
    if found is not None and certainty.is_telling(found):
        with assignments:
            _assignments(instance, plan, found)


def _uncertainty_slider() -> None:
    percent = int(100 * view().uncertainty)
    binding = bound("uncertainty", percent, lambda chosen: setattr(view(), "uncertainty_percent", chosen))
    most = _USUAL_MOST_PERCENT if percent <= _USUAL_MOST_PERCENT else 100
    st.slider("Each impact may be off by up to", 1, most, format="%d%%", **binding)


def _assignments(instance: Instance, plan: Bundles, found: Robustness) -> None:
    close, firm = found.close_calls, sorted(found.firm, key=found.stays.__getitem__)
    holding = staying_table(instance, plan, found, firm, "Assignment that holds") if firm else ""
    is_short = len(close) + len(firm) <= _FEW_ROWS
    show(
        staying_table(instance, plan, found, close, "Close call") if close else "",
        folded(f"The {len(firm):,} that hold", holding) if close and firm and not is_short else holding,
    )


def _why_not(instance: Instance, plan: Bundles) -> None:
    good, agent = _question(instance, plan)
    asking = answers.fair_way(instance, plan, good, agent)
    answer, unit = asking.value, view().unit
    if answer is None:
        show(paragraph(describe_waiting(asking.working), "lead"))
        return
    show(paragraph(describe_why_not(instance, plan, answer, unit), "lead"))
    if answer.verdict is None and not answer.breaches:
        return
    alone, fairly = st.columns([2, 3], gap="medium")
    with alone:
        show(finding_card("If only this good moved", *describe_plain_move(instance, plan, answer, unit)))
    if (bundles := answer.bundles) is not None:

        def pin() -> None:
            view().why_not = ((instance.goods[good], instance.agents[answer.agent]),)
            view().to_anyone = answer.to_anyone
            old, new = (owners_of(each, instance.m) for each in (plan, with_copies_in_place(instance, plan, bundles)))
            takers = (new[copy] for copy in instance.copies_of(good) if new[copy] not in (old[copy], UNASSIGNED))
            view().restrict(instance, good, next(takers, answer.agent) if answer.to_anyone else answer.agent, "pin")

        with fairly:
            way = titled(
                f"The best fair way {'to do it' if answer.proven else 'found'}.", describe_fair_way(answer, unit)
            )
            show(way, changes(instance, plan, bundles, "the plan")[1])
            st.button("Do it anyway: pin it", icon=":material/push_pin:", on_click=pin)


def _question(instance: Instance, plan: Bundles) -> tuple[int, int | None]:
    """Menus for the good and the agent, who is None for anyone. Goods that are left over have buttons too."""
    owners, chosen, highest = (
        owners_of(plan, instance.m),
        indices(instance, view().why_not),
        answers.optimum(instance).value,
    )
    left = counted_goods(instance, left_over(plan, instance.m))
    to_anyone = view().to_anyone if chosen else bool(left)
    good, agent = chosen[0] if chosen else _likeliest_move(instance, plan, (highest and highest.bundles) or plan)
    if to_anyone and not chosen:
        good = max(left, key=lambda each: instance.s.ints[:, each].max())

    def ask_as_entered(_: str) -> None:
        name, taker = entered("why-not-good"), entered("why-not-agent")
        view().why_not, view().to_anyone = (
            ((name, instance.agents[agent] if taker == _ANYONE else taker),),
            taker == _ANYONE,
        )

    copies, goods = instance.copies_of(good), good_labels(instance)
    agents = {_ANYONE: "anyone"} | dict(zip(instance.agents, instance.agents, strict=True))
    taker = _ANYONE if to_anyone else instance.agents[agent]
    with row():
        select("Why not give", goods, bound("why-not-good", instance.goods[copies[0]], ask_as_entered), width=300)
        select("to", agents, bound("why-not-agent", taker, ask_as_entered), width=300)
    buttons = [
        choice_button(shortened(name, 26), f"why-not:{instance.goods[each]}", to_anyone and each in copies)
        for each, name in left.items()
    ]
    if 0 < len(buttons) <= _MOST_BUTTONS:
        show_offers(paragraph(Markup("Left over: {}").format(joined(buttons, " ")), "left-over"), key="left-over")
    # Of several copies, the question is about one that the agent has, or else a spare one.
    good = min(copies, key=lambda each: (to_anyone or owners[each] != agent, owners[each] != UNASSIGNED, each != good))
    return good, None if to_anyone else agent


def _likeliest_move(instance: Instance, plan: Bundles, optimum: Bundles) -> tuple[int, int]:
    """The good that would gain the most impact where the optimum has it."""
    planned, ideal, impacts = owners_of(plan, instance.m), owners_of(optimum, instance.m), instance.s.ints
    gains = {
        (good, agent): impacts[agent, good] - (0 if holder == UNASSIGNED else impacts[holder, good])
        for good, (holder, agent) in enumerate(zip(planned, ideal, strict=True))
        if agent not in (holder, UNASSIGNED)
    }
    return max(gains, key=gains.__getitem__, default=(0, (planned[0] + 1) % instance.n))
