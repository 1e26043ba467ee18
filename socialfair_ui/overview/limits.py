"""The limits and optional goods, as sentences above the tables."""

from collections.abc import Sequence

import streamlit as st
from markupsafe import Markup

from socialfair_core import Instance, Limit
from socialfair_core.model.allocation import Bundles
from socialfair_core.model.numbers import Number, format_number
from socialfair_core.model.usual_limits import budgeted_goods
from socialfair_ui.markup.blocks import choice_button, joined, muted, notice, paragraph
from socialfair_ui.markup.limits import limits_table
from socialfair_ui.overview.limit_form import limit_form, open_form
from socialfair_ui.parts.allocation import limits_in_view
from socialfair_ui.parts.display import show_choices
from socialfair_ui.parts.offers import limit_key
from socialfair_ui.state.session import view, workspace
from socialfair_ui.words.limits import describe_group, describe_optional, grouped_limits
from socialfair_ui.words.phrases import count, shortened

_UNEQUAL = "The agents have unequal limits but equal claims, so fairness can hold all of them down to the smallest."
_CHEAPEST_FIRST = "Goods that are not optional are placed in the greatest number, which favours the cheapest."


def limits_panel(bundles: Bundles | None) -> None:
    """`bundles` is the allocation whose use of the limits is shown."""
    instance = workspace().draft.instance
    # The tables keep their place among the page's elements, or the editor would lose the focus.
    with st.container(key="limits"):
        limit_form()
        if not instance.terms.limited:
            return
        groups, used = limits_in_view(instance), None if view().terms_aside else bundles
        show_choices(
            limits_table(instance, groups, used, lambda group: _buttons(instance, group)) if groups else "",
            _optional(instance),
            muted("These are set aside, with the other terms." * view().terms_aside),
            *_hints(instance),
            key="limit-list",
            on_choice=act_on_limits,
        )


def _buttons(instance: Instance, group: Sequence[Limit]) -> Markup:
    sentence, key = describe_group(instance, group), limit_key(group[0])
    verbs = ("Edit", "Remove") if len(group) == 1 else ("Remove",)
    return joined((choice_button(verb, f"{verb}:{key}", None, f"{verb}: {sentence}") for verb in verbs), " ")


def _optional(instance: Instance) -> Markup:
    if not instance.optional:
        return Markup()
    button = choice_button("Make none optional", "optional:none", None)
    return paragraph(Markup("{}. {}").format(describe_optional(instance), button), "optional-goods")


def _hints(instance: Instance) -> list[Markup]:
    """Two traps, each with its way out."""
    hints = []
    if not instance.optional and (needed := _budgeted(instance)):
        hints.append((_CHEAPEST_FIRST, f"Make {count(len(needed), 'good')} optional", "optional:budgeted"))
    if not instance.terms.weighted and (limit := next(filter(_claims_from, instance.limits), None)):
        what = f"“{shortened(limit.of)}”" if limit.of else "goods"
        hints.append((_UNEQUAL, f"Match the entitlements to the limits on {what}", f"match:{limit_key(limit)}"))
    return [notice("note", Markup("{} {}").format(hint, choice_button(*button, None))) for hint, *button in hints]


def _budgeted(instance: Instance) -> set[int]:
    return budgeted_goods(instance, *instance.limits)


def _claims_from(limit: Limit) -> tuple[Number, ...]:
    """Each agent's own bound on all it gets, if these could serve as entitlements."""
    own = (bound for bound in (limit.most, limit.least) if isinstance(bound, tuple) and limit.goods is None)
    return next((bound for bound in own if None not in bound and min(bound) >= 0), ())


def act_on_limits(choice: str) -> None:
    (verb, key), work = choice.split(":"), workspace()
    draft, limits = work.draft, work.draft.instance.limits
    limit = next((each for each in limits if limit_key(each) == key), None)
    if verb == "optional":
        work.change(draft.with_limits(limits, () if key == "none" else _budgeted(draft.instance)))
    elif limit and verb == "Edit":
        open_form(limit)
    elif limit and verb == "Remove":
        group = next(group for group in grouped_limits(draft.instance) if limit in group)
        work.change(draft.with_limits(each for each in limits if each not in group))
    elif limit and verb == "match":
        claims = _claims_from(limit)
        smallest = min(filter(None, claims))  # An entitlement must be above 0.
        cells = {("entitlements", agent, 0): format_number(claim or smallest) for agent, claim in enumerate(claims)}
        work.change(draft.with_cells(cells))
