"""The Lab's sweeps."""

import re

import streamlit as st
from markupsafe import Markup

from socialfair_core import FAMILIES, RULES, InputError
from socialfair_core.lab.sweep import Sweep, SweepPlan
from socialfair_core.model.errors import quoted
from socialfair_ui.jobs.task import Task
from socialfair_ui.jobs.work import limited_sweep
from socialfair_ui.lab.chart import sweep_chart
from socialfair_ui.lab.tables import notion_frequencies, share_table
from socialfair_ui.markup.blocks import notice, paragraph, titled
from socialfair_ui.navigation import go_to
from socialfair_ui.parts.delivery import download
from socialfair_ui.parts.display import show, show_chart, show_python
from socialfair_ui.parts.widgets import entered, kept, menu, row, select_many
from socialfair_ui.share.python_lines import sweep_lines
from socialfair_ui.state import answers
from socialfair_ui.state.background import questions
from socialfair_ui.state.session import workspace
from socialfair_ui.words.phrases import count, percent, rule_label

_LONGEST_SECONDS = 600
_USUAL_RULES = ["round-robin", "ef1", "ef2", "epistemic-ef1"]
_USUAL_COUNT = 10


class _Sent:
    """The page opens on the sweep that its controls show."""

    plan = SweepPlan("skewed", (2, 3, 4, 5), (8,), _USUAL_COUNT, 0, tuple(_USUAL_RULES))


def sweeps() -> None:
    sent = workspace().part(_Sent)
    with row():
        family = menu(
            "Generator",
            {name: name.replace("-", " ").capitalize() for name in FAMILIES},
            "sweep-family",
            "skewed",
            width=150,
        )
        st.text_input("Numbers of agents", width=150, **kept("sweep-agents", "2 3 4 5"))
        st.text_input("Numbers of goods", width=150, **kept("sweep-goods", "8"))
        st.number_input("Instances of each size", 1, 10_000, width=170, **kept("sweep-count", _USUAL_COUNT))
        st.number_input("Seed", 0, 2**32, width=130, **kept("sweep-seed", 0))
        run = st.button("Run the sweep", type="primary")
    rules = select_many(
        "Rules",
        list(RULES),
        kept("sweep-rules-for-burdens", []) if FAMILIES[family].has_burdens else kept("sweep-rules", _USUAL_RULES),
        format_func=lambda rule: RULES[rule].name,
        placeholder="All rules that take burdens" if FAMILIES[family].has_burdens else "All rules that need no solver",
    )
    if run:
        try:
            agents, goods = _numbers(entered("sweep-agents"), "agents"), _numbers(entered("sweep-goods"), "goods")
            sent.plan = SweepPlan(
                family, agents, goods, entered("sweep-count"), entered("sweep-seed"), tuple(rules) or None
            )
            questions().stopped.clear()
        except InputError as error:
            show(notice("error", str(error)))
    options = {"time_limit": _LONGEST_SECONDS}
    cells = max(sent.plan.agents) * max(sent.plan.goods)
    task = Task("Running the sweep", limited_sweep, (sent.plan,), options, _LONGEST_SECONDS, True, cells=cells)
    latest = answers.ask(task, "sweep")
    if latest.value is not None:
        _results(latest.value, latest.working)


def _numbers(text: str, what: str) -> tuple[int, ...]:
    words = [word for word in re.split(r"[\s,;]+", text) if word]
    for word in words:
        if not (word.isdecimal() and len(word) < 9):
            raise InputError(f"Numbers of {what}: {quoted(word)} is not a whole number. Write them like this: 2 3 4.")
    return tuple(map(int, words))


def _results(found: Sweep, working: bool) -> None:
    plan, summaries = found.plan, found.summary()
    progress = (
        f"{found.done:,} of {count(found.total, 'instance')} are done, drawn at random by the {plan.family} generator."
    )
    if not working and found.done < found.total:
        progress += f" The sweep was stopped, or reached this page's limit of {_LONGEST_SECONDS // 60} minutes."
    progress += " None of the chosen rules applies to them." * (found.done > 0 and not summaries)
    show(titled(progress, FAMILIES[plan.family].description))
    if not summaries:
        return
    goods = (
        menu("Goods", {m: f"{m:,}" for m in plan.goods}, "sweep-shown-goods", width=150)
        if len(plan.goods) > 1
        else plan.goods[0]
    )
    summaries = [summary for summary in summaries if summary.goods == goods]
    for column, of_best in zip(st.columns(2), (False, True), strict=True):
        with column:
            title = "Mean share of the best fair impact" if of_best else "Mean share of the optimum"
            show(titled(title, "under each rule's own notion" if of_best else "dotted: the paper's guarantee"))
            show_chart(
                sweep_chart(summaries, plan.rule_ids, of_best),
                f"sweep-chart{'-of-best' * of_best}",
                f"{title} as the agents grow",
            )
    with row():
        rule = menu(
            "Worst instance for", {s.rule: rule_label(s.rule) for s in found.summary()}, "sweep-worst", width=340
        )
        if (worst := found.worst(rule)) is not None:

            def open_worst() -> None:
                workspace().open(worst.instance(), f"The sweep's worst instance for “{RULES[rule].name}”.", rule)
                go_to("allocation")

            st.button(f"Open it ({percent(worst.share)} of the optimum)", key="open-worst", on_click=open_worst)
        download("Download CSV", found.csv, "sweep.csv", "text/csv", "sweep-csv")
    show(
        titled("How often each notion holds", "over all the sizes shown"),
        notion_frequencies(summaries),
        titled(
            "The charts as a table", "A dash: the rule has no such guarantee, or not every best fair impact was proven."
        ),
        share_table(summaries),
        paragraph(Markup("To reproduce it: <code>{}</code>").format(plan.command())),
    )
    show_python(sweep_lines(plan))
