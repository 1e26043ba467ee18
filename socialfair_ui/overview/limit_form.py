"""Add or edit a limit, by filling in a sentence."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import streamlit as st

from socialfair_core import InputError, Instance, Limit
from socialfair_core.model.constraints import names_of_goods
from socialfair_core.model.limits import SIDES
from socialfair_core.model.names import clean_text
from socialfair_core.model.numbers import format_number
from socialfair_core.model.usual_limits import budgeted_goods, is_budget, one_each_limits
from socialfair_ui.markup.blocks import muted, paragraph
from socialfair_ui.markup.bundles import agent_chip
from socialfair_ui.parts.display import show
from socialfair_ui.parts.widgets import attempt, bound, entered, row, select, select_many, show_refusal, switch, worded
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.session import workspace
from socialfair_ui.state.wording import say
from socialfair_ui.words.limits import ONE_EACH, has_own_bounds


class _Wording(NamedTuple):
    """The `sentence` has a blank for some fields of a limit, and `usual` has the others."""

    label: str
    sentence: str
    usual: Limit

    @property
    def blanks(self) -> list[str]:
        return _BLANK.findall(self.sentence)


_COPIES, _COUNT = "copies", "\n"  # No measure has a line break in its name.
_WORDINGS = {
    "budget": _Wording("A total budget", "The total of {of} is at most {most}", Limit(of="Cost", shared=True)),
    "each": _Wording("A budget each", "For each agent, {of} is at most {most}", Limit(of="Cost")),
    "least": _Wording("At least so many each", "Each agent gets at least {least} goods", Limit()),
    "group": _Wording("At most so many of these", "{shared} at most {most} of these:\n{goods}", Limit()),
    _COPIES: _Wording("One copy each", f"{ONE_EACH}.", Limit()),
    "floor": _Wording("A floor on a measure", "The total of {of} is at least {least}", Limit(of="Jobs", shared=True)),
    "any": _Wording(
        "Any other",
        "{shared} at least {least} and at most {most} \nof {of} under the name {name}\ncounting {goods}\nfor {agents}",
        Limit(),
    ),
}
_BLANK = re.compile(r"\{(\w+)\}")
_HIDDEN: dict[str, Any] = {"label_visibility": "collapsed"}


@dataclass
class _Form:
    """`wording` is empty while it is closed. `fields` has what was entered, by wording and blank."""

    wording: str = ""
    editing: Limit | None = None
    fields: dict[str, Any] = field(default_factory=dict)
    drawn: set[str] = field(default_factory=set)

    @property
    def blanks(self) -> list[str]:
        return _WORDINGS[self.wording].blanks

    def binding(self, blank: str, usual: Any) -> dict[str, Any]:
        self.drawn.add(key := f"limit-{self.wording}-{blank}")
        return bound(key, self.fields.setdefault(key, usual), lambda new: self.fields.update({key: new}))

    def __getitem__(self, blank: str) -> Any:
        key = f"limit-{self.wording}-{blank}"
        return entered(key) if key in self.drawn else None


def open_form(limit: Limit | None = None) -> None:
    """A limit is edited in the shortest sentence that can say it."""

    def fits(wording: _Wording, limit: Limit) -> bool:
        filled = replace(wording.usual, **{blank: getattr(limit, blank) for blank in (*wording.blanks, "name")})
        return filled == limit and bool(limit.of or not wording.usual.of)

    fitting = (key for key, wording in _WORDINGS.items() if limit is None or fits(wording, limit))
    workspace().parts[_Form] = _Form(next(fitting), limit)
    workspace().refusals.pop("limit", None)


def limit_form() -> None:
    form, instance = workspace().part(_Form), workspace().draft.instance
    if not form.wording or form.editing not in (None, *instance.limits):
        return
    form.drawn.clear()
    with st.container(border=True, key="limit-form", gap="xsmall"):
        labels = {key: wording.label for key, wording in _WORDINGS.items() if key != _COPIES or not form.editing}
        switch("Kind of limit", labels, bound("limit-wording", form.wording, lambda key: setattr(form, "wording", key)))
        _sentence(form, instance, form.editing or _usual(_WORDINGS[form.wording], instance))
        show_refusal("limit")
        with row(vertical_alignment="center"):
            label = "Keep the change" if form.editing else "Add this limit"
            st.button(label, type="primary", on_click=attempt, args=("limit", lambda: _take(form)))
            st.button("Cancel", on_click=setattr, args=(form, "wording", ""))
            show(muted(_advice(form, instance)))


def _sentence(form: _Form, instance: Instance, start: Limit) -> None:
    wording, lines = _WORDINGS[form.wording], st.container(gap="xsmall")
    sides = [side for side in reversed(SIDES) if side in form.blanks]
    is_shared = form.fields.get(f"limit-{form.wording}-shared", start.shared)
    is_own = False
    if sides and not (is_shared if "shared" in form.blanks else wording.usual.shared):
        is_own = st.toggle(say("Each agent has its own number"), **form.binding("own", has_own_bounds(start)))
    for line in wording.sentence.splitlines():
        with lines, row(vertical_alignment="center", gap="xsmall"):
            for index, part in enumerate(_BLANK.split(line)):
                if index % 2 and not (is_own and part in sides):
                    _blank(form, instance, start, part)
                elif part.strip():
                    with st.container(width="content"):
                        show(paragraph("its own number" if index % 2 else part.strip()))
    with row(gap="small"):
        for agent in range(instance.n if is_own else 0):
            with st.container(width=110, gap="xxsmall"):
                show(agent_chip(instance, agent, 12))
                for side in sides:
                    _bound(form, start, side, agent)


def _usual(wording: _Wording, instance: Instance) -> Limit:
    """A budget is on the first measure, and a floor on one that no limit caps."""
    capped = {limit.of for limit in instance.limits if limit.most is not None and "most" not in wording.blanks}
    free = [name for name in instance.measure_tables if name not in capped]
    return replace(wording.usual, of=free[0]) if free and wording.usual.of not in (None, *free) else wording.usual


def _blank(form: _Form, instance: Instance, start: Limit, blank: str) -> None:
    if blank in SIDES:
        _bound(form, start, blank)
    elif blank == "shared":
        labels = {False: "Each agent gets", True: "All together get"}
        select("For whom", worded(labels), form.binding(blank, start.shared), width=170, **_HIDDEN)
    elif blank == "name":
        st.text_input("Name", placeholder="none", width=170, **form.binding(blank, start.name), **_HIDDEN)
    elif blank == "of":
        usual = _WORDINGS[form.wording].usual.of
        binding = form.binding(blank, start.of or usual or _COUNT)
        names = dict.fromkeys([*instance.measure_tables, binding["value"], *[_COUNT] * (usual is None)])
        measures = {name: say("goods") if name == _COUNT else name for name in names}
        select("Measure", measures, binding, accept_new_options=True, width=170, **_HIDDEN)
    else:
        options = list(instance.copies if blank == "goods" else instance.agents)
        chosen = getattr(start, blank) or ()
        usual_names = names_of_goods(instance, chosen) if blank == "goods" else [instance.agents[i] for i in chosen]
        binding = form.binding(blank, usual_names)
        options += [name for name in binding["value"] if name not in options]  # It is refused, and not dropped unseen.
        select_many(
            blank.capitalize(),
            options,
            binding,
            placeholder=say(f"all {blank}"),
            select_all=False,
            wrap=True,
            **_HIDDEN,
        )


def _bound(form: _Form, start: Limit, side: str, agent: int | None = None) -> None:
    number = getattr(start, side)
    if isinstance(number, tuple):
        number = start.level(side) if agent is None else number[agent]
    binding = form.binding(
        side if agent is None else f"{side}-{agent}", "" if number is None else format_number(number)
    )
    label = f"At {side}" + ("" if agent is None else say(f", for agent {agent + 1}"))
    st.text_input(
        label,
        placeholder=f"at {side}…" if agent is not None else "any" if form.wording == "any" else "number",
        width=110,
        **binding,
        **_HIDDEN,
    )


def _advice(form: _Form, instance: Instance) -> str:
    if form.wording == _COPIES:
        return "Copies have equal numbers, and names such as “Botany (1)” and “Botany (2)”."
    if "of" not in form.blanks or (name := form.fields[f"limit-{form.wording}-of"]) == _COUNT:
        return ""
    if name in instance.measure_tables:
        return "Type a new name for another measure."
    return f"A row for “{name}” will appear below, for you to fill in."


def _take(form: _Form) -> None:
    if not form.wording:  # It was pressed twice.
        return
    draft, limits = workspace().draft, list(workspace().draft.instance.limits)
    if form.wording == _COPIES:
        if not (new := [limit for limit in one_each_limits(draft.instance) if limit not in limits]):
            raise InputError("There are no copies of a good, or all of them have this limit already.")
        draft = draft.with_limits(limits + new)
    else:
        draft = _with_limit(draft, _entered_limit(form, draft.instance), form.editing)
    workspace().change(draft)
    form.wording = ""


def _entered_limit(form: _Form, instance: Instance) -> Limit:
    fields = {blank: form[blank] for blank in form.blanks}
    fields.setdefault("name", form.editing.name if form.editing else "")
    for side in SIDES if form["own"] else ():
        fields[side] = [form[f"{side}-{agent}"] for agent in range(instance.n)]
    named = fields.get("goods") or ()
    fields["goods"] = [good for name in named for good in instance.copies.get(name, [name])] or None
    fields["agents"] = fields.get("agents") or None
    fields["of"] = None if fields.get("of") in (None, _COUNT) else clean_text(fields["of"], "The measure's name")
    return replace(_WORDINGS[form.wording].usual, **fields)


def _with_limit(draft: Draft, limit: Limit, replaced: Limit | None) -> Draft:
    """A new measure gets its row, and the goods under a new budget become optional."""
    if limit.of and limit.of not in draft.instance.measure_tables:
        draft = draft.with_measure(limit.of)
    limits = list(draft.instance.limits)
    place = limits.index(replaced) if replaced in limits else len(limits)
    draft = draft.with_limits([*limits[:place], limit, *limits[place + 1 :]])
    instance = draft.instance
    if replaced and is_budget(replaced):
        return draft
    return draft.with_limits(instance.limits, [*instance.optional, *budgeted_goods(instance, instance.limits[place])])
