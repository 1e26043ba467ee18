"""Assign goods by hand."""

from dataclasses import replace

import streamlit as st

from socialfair_core import RULES, Instance
from socialfair_core.formats import Source, read_allocation
from socialfair_core.formats.typed_allocation import format_allocation, parse_allocation
from socialfair_core.model.allocation import Bundles, bundles_from_owners, owners_of, with_pinned_copies
from socialfair_ui.check.moves import Board, typing_help
from socialfair_ui.jobs.work import Verdicts
from socialfair_ui.markup.blocks import notice
from socialfair_ui.parts.allocation import limits_in_use
from socialfair_ui.parts.display import show, show_choices
from socialfair_ui.parts.results import ShownAllocation, result_of, rule_labels
from socialfair_ui.parts.widgets import attempt, bound, close, entered, kept, popover, select, show_refusal, window
from socialfair_ui.state import answers
from socialfair_ui.state.session import view, widget_value, workspace
from socialfair_ui.state.view import BEST_FAIR, bundles_of, pairs_of
from socialfair_ui.state.wording import say, spare
from socialfair_ui.words.phrases import count

_GOODS_AT_ONCE = 8
_MINE, _NOTHING = "mine", "nothing"


def start_controls() -> None:
    work = workspace()
    labels = {_NOTHING: "Nothing assigned", **rule_labels()}
    current = view().rule if view().owners is None else _MINE if view().owners else _NOTHING
    labels = {_MINE: "My own allocation"} | labels if current == _MINE else labels

    def start_from(choice: str) -> None:
        if choice != _MINE:
            work.assign(() if choice == _NOTHING else None)
            view().rule = view().rule if choice == _NOTHING else choice

    select("Start from", labels, bound("check-start", current, start_from), width=330)
    st.button("Undo move", icon=":material/undo:", on_click=work.undo_assignment, disabled=not work.past_owners)


def current_allocation(instance: Instance) -> ShownAllocation | None:
    """Before any move it is the chosen rule's, or empty if that has none."""
    owners, rule = view().owners, view().rule
    if owners is None:
        if (result := result_of(instance, rule)) is not None:
            return replace(result, bundles=_as_pinned(instance, result.bundles))
        if answers.recommended(instance).working if rule == BEST_FAIR else not RULES[rule].obstacle(instance):
            return None
    return ShownAllocation("Assigned by hand", bundles_of(instance, owners or ()))


def current_bundles(instance: Instance, drawn: Bundles) -> Bundles:
    """For callbacks: an earlier click may have moved goods since the page was drawn."""
    owners = view().owners
    return drawn if owners is None else bundles_of(instance, owners)


def assign(instance: Instance, bundles: Bundles) -> None:
    workspace().assign(pairs_of(instance, _as_pinned(instance, bundles)))


def _as_pinned(instance: Instance, bundles: Bundles) -> Bundles:
    return with_pinned_copies(instance, view().restrictions(instance)["pins"], bundles)


def assignment_grid(instance: Instance, bundles: Bundles, verdicts: Verdicts | None) -> None:
    def move(choice: str) -> None:
        good, agent = map(int, choice.split(">"))
        moved = owners_of(current_bundles(instance, bundles), instance.m)
        if good < instance.m and agent < instance.n and moved[good] != agent:
            moved[good] = agent
            assign(instance, bundles_from_owners(moved, instance.n))

    board = Board(instance, bundles, view().constraints(instance), answers.scale(instance), view().unit)
    with st.container():
        rows = window(
            "Goods" if len(board.lots) == instance.m else "Rows", len(board.lots), _GOODS_AT_ONCE, "check-goods"
        )
    show_choices(board.moves(rows), key="assignment", on_choice=move)
    with st.container(key="short-verdict"):
        show(board.short_verdict((verdicts or {}).get(view().notion_for(instance))))
    show(board.totals())
    limits_in_use(instance, bundles)


def unfinished_note(instance: Instance, bundles: Bundles) -> None:
    """Under limits, how many goods can be placed is known only once the optimum has an allocation."""
    if (complete := instance.known_completeness if instance.limits else instance.completeness()) is None:
        return
    placed = {good for bundle in bundles for good in bundle}.intersection(complete.goods)
    if (missing := complete.count - len(placed)) > 0:
        sentence = "Nobody envies what is left over, but it counts towards shares and certificates."
        show(notice("note", f"{count(missing, 'more good')} could be placed. {sentence}"))


def entry_popover(instance: Instance, bundles: Bundles | None) -> None:
    popover("Type or upload", "allocation-entry", lambda: _entry(instance, bundles))


def _entry(instance: Instance, bundles: Bundles | None) -> None:
    def take(found: Bundles) -> None:
        assign(instance, found)
        workspace().inputs.pop("typed-allocation", None)
        close("allocation-entry")

    def take_typed() -> None:
        take(parse_allocation(entered("typed-allocation") or "", instance, "What you typed"))

    def take_file() -> None:
        if (file := widget_value("allocation-file")) is not None:
            spare("allocation file", [file.name])
            take(read_allocation(Source(file.name, file.getvalue()), instance))

    present = format_allocation(instance, bundles or ((),) * instance.n)
    with st.container(width=440):
        st.text_area(say("A bundle for each agent, as in a paper"), height=68, **kept("typed-allocation", present))
        show_refusal("allocation")
        st.button("Use this allocation", type="primary", on_click=attempt, args=("allocation", take_typed))
        show(typing_help(instance))
        label = "Or a downloaded result, or a table of who gets what"
        st.file_uploader(label, key="allocation-file", on_change=attempt, args=("allocation", take_file))
