"""Named scenarios: keep the present one, see two side by side, go back to one, and save them."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import streamlit as st

from socialfair_core import (
    InputError,
    Scenario,
    ScenarioChanges,
    Source,
    compare_scenarios,
    read_scenarios,
    write_scenarios,
)
from socialfair_core.model.allocation import with_copies_in_place
from socialfair_core.model.sizes import MAX_NAME_LENGTH
from socialfair_ui.markup.blocks import choice_button, muted, notice, paragraph, table
from socialfair_ui.parts.delivery import download
from socialfair_ui.parts.display import component, show, show_choices
from socialfair_ui.parts.restrictions import why_no_answer
from socialfair_ui.parts.widgets import menu, popover, row, window
from socialfair_ui.scenarios.store import ScenarioStore
from socialfair_ui.scenarios.tables import inputs_table, moves_table, plans_table
from socialfair_ui.scenarios.words import describe_comparison, describe_keeping, once_for_all_copies, total_impact
from socialfair_ui.state.session import view, widget_value, workspace
from socialfair_ui.state.wording import spare
from socialfair_ui.words.phrases import amount, count, notion_label
from socialfair_ui.words.recommendation import Recommendation
from socialfair_ui.words.wording import texts_of

_NOW = "\n"  # No name has a line break.
_CHANGES_AT_ONCE = 100
_INVITATION = "Keep the present plan, change anything, and come back to see what moved."
_NOT_STORED = "This browser does not keep the scenarios, so a reload will lose them. Save them in a file."


class _Panel:
    message: tuple[str, ...] = ()  # The kind of notice, and its lines.
    compared: tuple[Scenario, Scenario, ScenarioChanges] | None = None


def scenarios(found: Recommendation | None, working: bool) -> None:
    store, present = _store(), None if found is None else _present(found)
    _synchronise(store)
    spare("scenarios", (text for name, each in store.scenarios.items() for text in (name, *texts_of(each.instance))))
    with row():
        with st.form("scenario", border=False, width="content"), row():  # In a form, Enter presses the button.
            field = f"scenario-name-{store.revision}"  # Once a scenario is kept, it is a new and empty one.
            st.text_input(
                "Name of the present scenario",
                placeholder=f"Name, such as “{store.free_name()}”",
                max_chars=MAX_NAME_LENGTH,
                label_visibility="collapsed",
                width=260,
                key=field,
            )
            keep = partial(_attempt, partial(_keep, present, field))
            st.form_submit_button("Keep the present scenario", type="primary", disabled=present is None, on_click=keep)
        popover("Scenario file", "scenario-file", _file_panel, icon=":material/folder_open:")
    if message := workspace().part(_Panel).message:
        show(notice(*message))
    if store.storage_failed:
        show(notice("warning", _NOT_STORED))
    if store.scenarios:
        _compare(store, present, working)
    elif store.restored:
        show(paragraph(_INVITATION, "lead"), muted("Numbers, names, limits, pins and the kind of fairness count."))
    if store.scenarios or store.deleted:
        _kept_list(store)


def _store() -> ScenarioStore:
    return workspace().part(ScenarioStore)


def _present(found: Recommendation) -> Scenario:
    instance, notion = workspace().draft.instance, found.best.notion
    settings: dict[str, Any] = view().parameters(notion) | {"terms_aside": view().terms_aside and instance.has_terms}
    if instance.negatives:
        settings.pop("alpha", None)
    name = _store().free_name("Now, not yet kept" if "Now" in _store().scenarios else "Now")
    return Scenario(name, instance, found.best.bundles, notion, choices=view().choices(instance), **settings)


def _synchronise(store: ScenarioStore) -> None:
    def hear() -> None:
        if isinstance(reply := (widget_value("scenarios") or {}).get("reply"), dict):
            store.storage_failed |= bool(reply.get("failed"))
            store.confirm(reply.get("revision"))
            if remarks := store.restore(reply["records"]):
                _say("warning", *remarks)

    data = {"unsaved": list(store.unsaved.items()), "revision": store.revision, "restored": store.restored}
    data["seen"] = sorted(store.seen)
    component("scenarios", html="<div></div>", isolate_styles=False)(key="scenarios", data=data, on_reply_change=hear)


def _compare(store: ScenarioStore, present: Scenario | None, working: bool) -> None:
    labels = {name: name for name in store.scenarios} | {_NOW: "Now (the present tables)"}
    with row():
        first = menu("Compare", labels, "scenario-first", list(store.scenarios)[-1], width=260)
        second = menu("with", labels, "scenario-second", _NOW, width=260)
    before, after = (store.scenarios.get(name, present) for name in (first, second))
    if before is None or after is None:
        show(paragraph(why_no_answer(workspace().instance, working), "lead"))
        return
    old, new = before.instance, after.instance
    if before.bundles and after.bundles and (old.agents, old.goods) == (new.agents, new.goods):
        after = replace(after, bundles=with_copies_in_place(new, before.bundles, after.bundles))
    changes = _changes(before, after)
    unfinished = "The search for the present plan is still running." * (working and _NOW in (first, second))
    show(
        paragraph(describe_comparison(before, after, changes), "lead"),
        paragraph(describe_keeping(before, after, changes)),
        muted(unfinished),
    )
    plans, causes = st.columns([3, 2], gap="medium")
    with plans:
        show(plans_table(before, after, changes))
    with causes:
        inputs = once_for_all_copies(before, after, changes.inputs)
        shown = window("Changes", len(inputs), _CHANGES_AT_ONCE, "scenario-changes")
        show(
            inputs_table(before, after, map(inputs.__getitem__, shown)) if shown else "",
            moves_table(before, after, changes) if changes.moved else "",
        )


def _changes(before: Scenario, after: Scenario) -> ScenarioChanges:
    """The last comparison is kept, since one of large instances can take a second."""
    panel = workspace().part(_Panel)
    if panel.compared is None or panel.compared[:2] != (before, after):
        panel.compared = before, after, compare_scenarios(before, after)
    return panel.compared[2]


def _kept_list(store: ScenarioStore) -> None:
    rows = [
        (
            name,
            notion_label(scenario.notion, scenario.k, scenario.alpha),
            "no plan" if (impact := total_impact(scenario)) is None else amount(impact, scenario.choices.unit),
            choice_button("Go back to it", f"open:{name}", None, f"Go back to it: {name}")
            + " "
            + choice_button("Delete", f"delete:{name}", None, f"Delete {name}"),
        )
        for name, scenario in store.scenarios.items()
    ]
    header = ["Kept in this browser", "Kind of fairness", "Impact", "Actions"]
    undo = "" if store.deleted is None else choice_button(f"Bring back “{store.deleted.name}”", "undelete:", None)
    listed = table(header, rows, numeric=(2,), style="kept") if rows else ""
    show_choices(listed, undo, key="kept-scenarios", on_choice=lambda choice: _attempt(partial(_act, choice)))


def _file_panel() -> None:
    if kept_ones := list(_store().scenarios.values()):
        label = f"Save {count(len(kept_ones), 'scenario')}"
        download(
            label,
            partial(write_scenarios, kept_ones),
            "socialfair-scenarios.json",
            "application/json",
            "scenarios-file",
        )
    st.file_uploader("Add the scenarios of a file", key="scenarios-upload", on_change=partial(_attempt, _upload))


def _attempt(action: Callable[[], None]) -> None:
    workspace().part(_Panel).message = ()
    try:
        action()
    except InputError as error:
        _say("error", str(error))


def _say(kind: str, *lines: str) -> None:
    workspace().part(_Panel).message = kind, *lines


def _keep(present: Scenario | None, field: str) -> None:
    if present is not None:
        scenario = replace(present, name=(widget_value(field) or "").strip() or _store().free_name())
        _store().keep(scenario)
        workspace().inputs.update({"scenario-first": scenario.name, "scenario-second": _NOW})


def _upload() -> None:
    if (file := widget_value("scenarios-upload")) is not None:
        source = Source(file.name, file.getvalue())
        spare("scenario file", [file.name])
        added = _store().merge(read_scenarios(source))
        _say("success", f"{count(added, 'new scenario')} from {source.label}.")


def _act(choice: str) -> None:
    verb, _, name = choice.partition(":")
    store = _store()
    if verb == "delete":
        store.delete(name)
    elif verb == "undelete":
        store.undelete()
    elif name in store.scenarios:
        _go_back(store.scenarios[name])


def _go_back(scenario: Scenario) -> None:
    workspace().open(scenario.instance, choices=scenario.choices)
    chosen = view()
    chosen.choose_notion(scenario.notion, scenario.k)
    chosen.terms_aside = scenario.terms_aside
    if scenario.alpha is not None and (100 * scenario.alpha).denominator == 1:
        chosen.alpha_percent = int(100 * scenario.alpha)
    elif scenario.alpha is not None:  # The slider has whole percents only.
        own = scenario.choices.alpha
        chosen.awareness = tuple(
            (agent, Fraction(own.get(agent, scenario.alpha))) for agent in scenario.instance.agents
        )
