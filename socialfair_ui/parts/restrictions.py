"""Pins and bans, for what-if questions, and the notes on what else bears on an answer."""

from functools import partial

import streamlit as st
from markupsafe import Markup

from socialfair_core import NOTIONS, InputError, Instance
from socialfair_core.model.allocation import Bundles, owners_of, with_pinned_copies
from socialfair_core.model.constraints import describe_all, describe_restriction
from socialfair_core.model.limits import SIDES
from socialfair_core.optimize.conflicts import Conflict
from socialfair_ui.markup.blocks import choice_button, joined, muted, notice, table
from socialfair_ui.parts.display import show, show_choices
from socialfair_ui.parts.offers import bound_offer, show_offers
from socialfair_ui.parts.widgets import attempt, entered, menu, row, show_refusal
from socialfair_ui.state import answers
from socialfair_ui.state.session import view, workspace
from socialfair_ui.state.view import indices
from socialfair_ui.words.phrases import exact_amount, good_labels, good_name, listing, shortened
from socialfair_ui.words.searches import (
    describe_open_optimum,
    describe_waiting,
)

_MOST_IN_A_LINE = 4


def restrictions_in_words(instance: Instance, broken_by: Bundles | None = None) -> tuple[str, ...]:
    """All pins and bans, or those that an allocation breaks."""
    if broken_by is None:
        return tuple(describe_all(instance, view().constraints(instance)))
    owners = owners_of(with_pinned_copies(instance, view().restrictions(instance)["pins"], broken_by), instance.m)
    broken = (each for each in view().constraints(instance) if any(each.breaches(instance, owners)))
    return tuple(dict.fromkeys(each.describe_breach(instance, owners) for each in broken))


def why_no_answer(instance: Instance, working: bool) -> str:
    if not (conflict := answers.conflict(instance)):
        return describe_waiting(working)
    has_limits = any(each in instance.limits for each in conflict.constraints)
    return f"No allocation keeps {'all your limits' if has_limits else 'your pins and bans'}."


def restrictions_note(instance: Instance, bundles: Bundles | None = None) -> None:
    """Show the pins and bans in force, and flag those that the allocation breaks. Call it once on a page."""
    if note := restrictions_notice(instance, bundles):
        show_offers(note, key="restrictions-note")


def restrictions_notice(instance: Instance, bundles: Bundles | None = None) -> Markup:
    """The same for `show_offers`. It also says when the terms are set aside, or rule the chosen notion out."""
    line, notes = Markup("<b>{}</b> {} {}"), Markup()
    if terms := workspace().terms_aside:
        back = choice_button("Bring them back", "terms:back", None)
        notes = notice("warning", line.format("Terms set aside:", f"this ignores the {listing(terms)}.", back))
    if obstacle := NOTIONS[view().notion].obstacle(instance):
        notes += notice("warning", f"{obstacle} This shows “{NOTIONS[view().notion_for(instance)].name}” instead.")
    if (highest := answers.optimum(instance).value) and not highest.proven:
        notes += notice("note", describe_open_optimum(highest, view().unit))
    change = choice_button("Change", "tradeoffs:what-if", None, "Change the pins and bans")
    in_force = restrictions_in_words(instance)
    if conflict := answers.conflict(instance):
        return notes + _conflict(conflict, change * bool(in_force))
    if not in_force:
        return notes
    broken = () if bundles is None else restrictions_in_words(instance, bundles)
    title = "This allocation breaks your pins and bans:" if broken else "Your pins and bans:"
    named = broken or in_force
    if len(named) > _MOST_IN_A_LINE:
        return notes + notice("warning" if broken else "note", line.format(title, "", change), *named)
    return notes + notice("warning" if broken else "note", line.format(title, f"{listing(named)}.", change))


def _conflict(conflict: Conflict, change: Markup) -> Markup:
    offers = [
        bound_offer(f"Make it at {side} {exact_amount(level)}", limit, side, level)
        for limit, eased in conflict.eased.items()
        for side in SIDES
        if (level := eased.level(side)) is not None and level != limit.level(side)
    ]
    opening, *named = conflict.lines
    remedy = named.pop() if conflict.eased else ""
    items = joined(Markup("<br>• {}").format(line) for line in named)
    return notice("error", Markup("<b>{}</b>{}").format(opening, items), remedy, joined([*offers, change], " ").strip())


def restrictions_panel(instance: Instance) -> None:
    if not instance.m:
        show(muted("There are no goods to pin or ban."))
        return
    show(muted("Fix who must, or must not, get a good. Every best fair answer, on all pages, respects that."))
    with row():
        menu("Good", good_labels(instance), "restricted-good")
        menu("Agent", {name: name for name in instance.agents}, "restricted-agent")
    with row():
        for to, label, icon in (("pin", "Must get it", "push_pin"), ("ban", "Must not get it", "block")):
            action = "restriction", partial(_restrict, to)
            st.button(label, key=to, icon=f":material/{icon}:", on_click=attempt, args=action)
    show_refusal("restriction")
    names = dict(zip(instance.goods, instance.originals, strict=True))
    rows = {}
    for kind in ("pins", "bans"):
        for good, agent in getattr(view(), kind):
            absent = "" if good in names and agent in instance.agents else " (not in these tables: ignored)"
            sentence = describe_restriction(names.get(good, good), agent, kind == "pins") + absent
            rows[sentence] = choice_button("Remove", f"{good}\n{agent}", None, f"Remove: {sentence}")
    if rows:
        show_choices(table(["Your pins and bans", ""], rows.items()), key="restrictions", on_choice=_remove)


def _restrict(to: str) -> None:
    instance, name, taker = workspace().instance, entered("restricted-good"), entered("restricted-agent")
    for good, agent in indices(instance, ((name, taker),)):
        quoted, others = good_name(instance, good), set(instance.agents) - {taker}
        if to == "pin" and not instance.terms.eligible[agent, good]:
            raise InputError(f"{shortened(taker)} is not eligible for {quoted}.")
        if to == "ban" and good not in instance.optional and {(name, other) for other in others} <= set(view().bans):
            raise InputError(f"Someone must get {quoted}, and no other agent may.")
        view().restrict(instance, good, agent, to)


def _remove(choice: str) -> None:
    """A name has no line break, so one can part the good from the agent."""
    instance, (name, taker) = workspace().instance, choice.split("\n")
    copies = instance.copies_of(instance.goods.index(name)) if name in instance.goods else ()
    gone = {(name, taker), *((instance.goods[good], taker) for good in copies)}
    view().pins, view().bans = (tuple(at for at in pairs if at not in gone) for pairs in (view().pins, view().bans))
