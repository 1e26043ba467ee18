"""What is chosen on one page holds on the others, in the link and in the downloads."""

import re
from dataclasses import replace

from socialfair_core import Instance
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.solve import solve
from socialfair_ui.examples import EXAMPLES, OPENING_EXAMPLE
from socialfair_ui.jobs.task import Task
from socialfair_ui.state import answers
from socialfair_ui.state.address import parameters_of, workspace_from
from tests import oracle
from tests.ui.pages import click, drawn, own_main_module, press, solver_processes, started  # noqa: F401

OPENING = OPENING_EXAMPLE.instance


def best(notion):
    return oracle.best_welfare(OPENING.valuations, OPENING.impacts, notion)


def test_no_fairness_holds_on_all_pages_until_a_notion_is_chosen():
    app = started(OPENING)
    drawn(app, "tradeoffs", {})
    click(app, "notion:optimum")
    for page in ("tradeoffs", "instance", "allocation"):
        html = drawn(app, page, {})
        assert "With no fairness, the impact is the highest" in html and "5,000" not in html
        assert f"{OPENING.optimum}, proven" in html if page == "tradeoffs" else f"{best('ef1')} (" not in html
    assert "Because doing it" in drawn(app, "sure", {"question": "why-not"})
    assert "as the recommendation does" in drawn(app, "compare", {})
    next(menu for menu in app.selectbox if menu.label == "Kind of fairness").set_value("efk").run()
    assert "Being fair up to 3 goods" in drawn(app, "tradeoffs", {})


def test_a_point_counts_only_on_its_curve():
    app = started(OPENING)
    click(app, re.findall(r'value="(point:[^"]+)"', drawn(app, "tradeoffs", {"curve": "frontier"}))[-1])
    assert f"Its impact is {OPENING.optimum}," in drawn(app, "tradeoffs", {})
    for tab in ("ladder", "awareness", "what-if"):
        assert f"Its impact is {best('ef1')}," in drawn(app, "tradeoffs", {"curve": tab})


def test_choosing_a_notion_replaces_a_rule_that_was_chosen_before():
    app = started(OPENING)
    drawn(app, "compare", {})
    click(app, "allocation:round-robin")
    assert "“Taking turns” keeps" in drawn(app, "allocation", {})
    drawn(app, "tradeoffs", {})
    click(app, "notion:ef")
    html = drawn(app, "allocation", {})
    assert "Being envy-free costs" in html and f"{best('ef')} (" in html and "Taking turns" not in html


def test_a_rule_gets_only_the_options_that_it_takes():
    app = started(OPENING)
    for page in ("steps", "check", "allocation", "instance"):
        html = drawn(app, page, {"sequence": "1 2 2 1", "rule": "aware-picking"})
        assert "notice error" not in html and "option" not in re.sub("<[^>]*>", "", html)
    assert "Northwind, Helios, Helios" in drawn(app, "allocation", {"rule": "round-robin"})


def test_a_lessons_sliders_go_into_its_link_and_into_the_editor():
    app = started(OPENING)
    drawn(app, "learn", {"lesson": "awareness"})
    app.slider[0].set_value(20).run()
    impact = re.search(r"Best fair[^<]*</span><b>(\d+)", drawn(app, "learn", {}))[1]
    assert int(impact) < EXAMPLES["excuses"].instance.optimum
    assert workspace_from(parameters_of(app.session_state["workspace"])[0]).view.controls == {"alpha": 20}
    press(app, "Open this instance in the editor")
    assert f"proven best</small></span><b>{impact} (" in drawn(app, "instance", {})
    assert "for 4 agents" in drawn(app, "learn", {"lesson": "price", "controls": {"n": 10**9}})


def test_check_offers_only_the_cycles_that_its_graph_shows():
    app = started(Instance([[0, 1], [1, 0]], [[1, 0], [0, 0]], ["A", "B"], ["x", "y"]))
    drawn(app, "check", {"owners": (("x", "A"), ("y", "B"))})
    assert "Rotate" in [button.label for button in app.button]
    assert "no cycle of unexcused envy" in drawn(app, "check", {"only_unexcused": True})
    assert "Rotate" not in [button.label for button in app.button]
    drawn(app, "check", {"alpha_percent": 0})
    assert press(app, "Rotate").session_state["workspace"].view.owners == (("y", "A"), ("x", "B"))


def test_download_says_whether_the_file_holds_the_terms():
    app = started(EXAMPLES["districts"].instance)
    assert "tables, terms, pins and bans" in drawn(app, "allocation", {}, "downloads")
    html = drawn(app, "allocation", {"terms_aside": True}, "downloads")
    assert "but not the terms" in html and "tables, terms, pins and bans" not in html


def test_questions_on_other_numbers_of_the_same_size_are_other_tasks():
    questions = (Question.of(Instance([[value]]), "ef1") for value in (1, 2, 1))
    first, second, third = (Task("", print, (question,), {}, 1).key for question in questions)
    assert first == third != second


def test_costs_say_so_when_the_optimum_is_not_proven(monkeypatch):
    def unproven(question, time_limit):
        return replace(solve(question), status="feasible", bound=1000)

    monkeypatch.setattr(answers, "answer_or_conflict", unproven)
    app = started(Instance([[1, 1], [1, 1]], [[7, 7], [2, 3]]))
    for page in ("instance", "allocation", "check"):
        html = drawn(app, page, {})
        assert "It lies from 14 to 1,000" in html and "100%" not in html and "costs no impact" not in html
