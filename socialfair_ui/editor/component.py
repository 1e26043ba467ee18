"""The editor of the tables and the terms: one component, whose code is in assets/grid.

Streamlit's own data editor alters numbers, cuts off a paste and delays edits. Our modules load under an address that
changes with their content, so a browser fetches them once, and there is no build step. Each message repeats the edits
that are not yet confirmed, so none is lost when Streamlit merges runs or the connection drops, and none applies twice.
"""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from socialfair_core import InputError
from socialfair_core.model.allocation import Bundles
from socialfair_core.model.errors import Alternative
from socialfair_core.model.numbers import format_number
from socialfair_core.model.sizes import MAX_AGENTS, MAX_GOODS
from socialfair_ui.editor.edits import apply_edit
from socialfair_ui.editor.grid_data import ON_SCREEN, GridData
from socialfair_ui.figures.palette import AGENT_COLOURS
from socialfair_ui.parts.display import component, spare_url
from socialfair_ui.paths import CELLS_URL, GRID_FOLDER, grid_url
from socialfair_ui.state.draft import AGENT_COLUMNS, Draft
from socialfair_ui.state.session import widget_value, workspace
from socialfair_ui.state.wording import say, wording

_KEY = "grid"
_GOODS_IN_VIEW_AT_FIRST, _MOST_GOODS_IN_VIEW = 12, 60


@dataclass(frozen=True)
class _Question:
    """The other readings of a paste. They hold while the tables are still as it `left` them."""

    edit: Mapping[str, Any]
    answers: Sequence[Alternative]
    left: Draft
    was_refused: bool


@dataclass
class _Conversation:
    """What a visitor's editor has sent and been sent. `done` is the id of the last edit that was taken."""

    session: str = field(default_factory=lambda: secrets.token_hex(4))
    done: float = 0
    remark: dict[str, Any] | None = None
    question: _Question | None = None
    in_view: range = range(_GOODS_IN_VIEW_AT_FIRST)
    tables: GridData | None = None


def table_editors(bundles: Bundles | None = None) -> None:
    """`bundles` is the allocation to mark on the cells."""
    work, talk = workspace(), workspace().part(_Conversation)
    draft, view, instance = work.draft, work.view, work.draft.instance
    if (tables := GridData(draft, bundles, view.pins, view.bans, view.awareness)) != talk.tables:
        talk.tables = ON_SCREEN[tables.token] = tables
    assert talk.tables is not None
    has_awareness = any(agent in instance.agents for agent, _ in view.awareness)
    has_bad_terms = any(table in AGENT_COLUMNS for table, _, _ in draft.beyond_instance)
    impacts = say("what society gains if that agent gets that good") + f", in {view.unit}" * bool(view.unit)
    data = talk.tables.with_goods(talk.in_view) | {
        "session": talk.session,
        "done": talk.done,
        "remark": talk.remark if talk.question and talk.question.left is draft else None,
        "opened": work.replacements,
        "title": instance.title,
        "epsilon": format_number(draft.epsilon) if draft.formulas else None,
        "alpha": f"{view.alpha_percent}%",
        "aside": view.terms_aside,
        "hasTerms": instance.has_terms,
        "hasAgentTerms": instance.terms.weighted or instance.terms.capped or has_awareness or has_bad_terms,
        "canUndo": bool(work.past),
        "canRedo": bool(work.future),
        "captions": {
            "valuations": say("what each good is worth to each agent"),
            "impacts": "taken to equal the values until you edit one" if instance.impacts_assumed else impacts,
        },
        "nouns": {kind: wording().forms(kind) for kind in ("agent", "good")},
        "colours": AGENT_COLOURS,
        "most": {"agent": MAX_AGENTS, "good": MAX_GOODS},
        "folders": [grid_url(), spare_url("grid", GRID_FOLDER)],
        "cells": CELLS_URL,
    }
    component("grid", isolate_styles=False)(key=_KEY, data=data, on_edits_change=lambda: take_edits(_KEY))


def take_edits(key: str) -> None:
    """Apply what the component with this key has sent. A message repeats every edit that is not yet confirmed."""
    talk = workspace().part(_Conversation)
    for edit in (widget_value(key) or {}).get("edits") or []:
        if edit["do"] == "look":
            first, last = edit["columns"]
            talk.in_view = range(max(first - 2, 0), last + 3)[:_MOST_GOODS_IN_VIEW]
        elif edit["id"] > talk.done:
            talk.done = edit["id"]
            _take(talk, edit)


def _take(talk: _Conversation, edit: Mapping[str, Any]) -> None:
    work, asked = workspace(), talk.question
    if edit["do"] == "answer":
        if asked is None or asked.left is not work.draft or edit["index"] >= len(asked.answers):
            return
        if not asked.was_refused:
            work.undo()
        edit = {**asked.edit, "answers": [*asked.edit.get("answers", ()), asked.answers[edit["index"]].options]}
    outcome: str | InputError
    try:
        outcome = apply_edit(work, edit)
    except InputError as error:
        outcome = error
    answers, was_refused = getattr(outcome, "answers", ()), isinstance(outcome, InputError)
    talk.question = _Question(edit, answers, work.draft, was_refused)
    labels = [say(answer.label) for answer in answers]
    talk.remark = (
        {"id": talk.done, "text": say(str(outcome)), "isRefusal": was_refused, "answers": labels}
        if str(outcome)
        else None
    )
