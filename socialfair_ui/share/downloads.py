"""Download buttons. A file is made only when its button is pressed, from the problem and figures on the screen."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from functools import partial

import streamlit as st

from socialfair_core import Instance
from socialfair_core.formats import FORMS, write_instance, write_result
from socialfair_core.formats.latex import has_math
from socialfair_core.model.allocation import Bundles
from socialfair_core.verification.kit import model_obstacle
from socialfair_ui.brief.agent_pages import agent_sheets, pages_task
from socialfair_ui.jobs.task import QUICK_SECONDS, Task
from socialfair_ui.jobs.work import Verdicts, verification_kit
from socialfair_ui.markup.blocks import muted, notice, titled
from socialfair_ui.parts.delivery import download
from socialfair_ui.parts.display import show, show_python
from socialfair_ui.parts.results import ShownAllocation
from socialfair_ui.parts.widgets import kept, popover, row, viewed
from socialfair_ui.share.brief import brief
from socialfair_ui.share.python_lines import best_fair_lines, check_lines, rule_lines
from socialfair_ui.state import answers
from socialfair_ui.state.session import view, workspace
from socialfair_ui.state.view import BEST_FAIR, LONGEST_NOTE
from socialfair_ui.words.phrases import shortened

_PANEL_WIDTH = 440
_LONGEST_METHOD = 180
_WITH_TERMS = "with your tables, terms, pins and bans"
_WITHOUT_TERMS = "with the numbers, pins and bans, but not the terms, which are set aside; Save and share keeps those"
_SEARCH_REMARK = "The search may give another allocation of equal impact, or differ where nothing is proven."
_STILL_SEARCHING = "The search is still running. A file made now has the best allocation found so far."


def instance_downloads(instance: Instance) -> None:
    show(titled("Save your tables as a file", "with their terms, pins and bans"))
    _files(instance, partial(write_instance, instance), _stem(instance), "save")


def result_downloads(instance: Instance, result: ShownAllocation, verdicts: Verdicts | None = None) -> None:
    bundles, method, is_recommended = result.bundles, result.method, result.rule == BEST_FAIR

    def draw() -> None:
        stem, aside = _stem(instance), workspace().terms_aside
        with st.container(width=_PANEL_WIDTH, key="download-panel"):
            if result.working and is_recommended:
                show(notice("note", _STILL_SEARCHING))
            label, hint = "Your own paragraph for the brief", "Optional: the background, or why you propose this."
            st.text_area(label, height=68, max_chars=LONGEST_NOTE, placeholder=hint, **viewed("note"))
            make = partial(brief, workspace(), None if is_recommended else bundles, method, _today(), result.floor)
            download("Brief for a committee", make, f"{stem}-brief.html", "text/html", "report", type="primary")
            show(muted("One page to sign, then the evidence. It opens in a browser, which prints it or saves a PDF."))
            task = pages_task(agent_sheets, view().question_for(instance), bundles, view().unit, view().nouns)
            download("A page for each agent", lambda: task, f"{stem}-pages.html", "text/html", "agent-pages")
            show(
                muted("One sheet each, to print and hand out. No sheet shows another agent's values."),
                titled("The allocation as a file", _WITHOUT_TERMS if aside else _WITH_TERMS),
            )
            highest = answers.optimum(instance).value
            optimum = highest.welfare if highest and highest.proven else None
            name = f"{shortened(method, _LONGEST_METHOD)} (terms set aside)" if aside else method
            write = partial(write_result, instance, bundles, method=name, verdicts=verdicts, optimum=optimum)
            _files(instance, write, f"{stem}-result", "result")
            if is_recommended:
                _kit(instance, bundles, stem)
            show_python(_python_lines(instance, result), _SEARCH_REMARK * is_recommended)

    popover("Download", "downloads", draw, icon=":material/download:")


def _kit(instance: Instance, bundles: Bundles, stem: str) -> None:
    notion = view().notion_for(instance)
    if model_obstacle(instance, notion) is None:
        asked = view().parameters(notion, instance) | view().restrictions(instance)
        show(titled("Check it without us", "a short Python script, and the model for any solver"))
        task = Task(
            "Writing the kit",
            verification_kit,
            (instance, bundles, notion),
            asked,
            QUICK_SECONDS,
            variant=instance.title,
        )
        download("Verification kit", lambda: task, f"{stem}-kit.zip", "application/zip", "kit")


def _files(instance: Instance, write: Callable[..., bytes], stem: str, key: str) -> None:
    buttons = row(gap="xsmall")
    math_names = has_math(instance) and st.checkbox(
        r"In LaTeX, keep names such as \$a\_1\$ as mathematics", **kept(f"{key}-math-names", False)
    )
    draft = workspace().draft
    for_latex = {"math_names": math_names, "formulas": draft.formulas, "epsilon": draft.epsilon}
    with buttons:
        for name, form in FORMS.items():
            make = partial(write, name, choices=view().choices(instance), **for_latex)
            download(form.label, make, f"{stem}.{form.extension}", form.mime, f"{key}-{name}")


def _python_lines(instance: Instance, result: ShownAllocation) -> str:
    if result.rule is None:
        return check_lines(instance, result.bundles, k=view().k, alpha=view().alpha_for(instance))
    if result.rule != BEST_FAIR:
        return rule_lines(instance, result.rule, **result.options)
    notion = view().notion_for(instance)
    options = view().parameters(notion, instance) | view().restrictions(instance)
    return best_fair_lines(instance, notion, **options, time_limit=view().seconds)


def _today() -> date:
    """Where the visitor is, which need not be where the server is."""
    offset = st.context.timezone_offset
    return date.today() if offset is None else (datetime.now(UTC) - timedelta(minutes=offset)).date()


def _stem(instance: Instance) -> str:
    return re.sub(r"\W+", "-", instance.title.lower()).strip("-")[:40] or "socialfair"
