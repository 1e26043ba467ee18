"""Every page with every rule on awkward instances, without a browser."""

import re
from fractions import Fraction

import psutil
import pytest

from socialfair_core import RULES, Instance, best_fair, generate
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.learn.course import LESSONS
from socialfair_ui.state.background import QUEUE
from socialfair_ui.state.view import BEST_FAIR, STARTS
from socialfair_ui.words.phrases import percent
from tests.samples import EXTREMES
from tests.ui.pages import drawn, html_of, own_main_module, solver_processes, started  # noqa: F401

SETTINGS = {
    "instance": [{"rule": "ef1"}, {"rule": BEST_FAIR, "notion": "ef"}],
    "tradeoffs": [{"curve": c, "point": p} for c, p in [("ladder", "ef"), ("frontier", "optimum"), ("what-if", "?")]],
    "sure": [{"question": "why-not"}, {"question": "scenarios"}],
    "allocation": [{"rule": rule} for rule in RULES] + [{"rule": "ordered-ef1", "start": start} for start in STARTS],
    "steps": [{"rule": rule, "step": step} for rule, step in [("ef2", 2), ("identical-efx", 99), (BEST_FAIR, 1)]],
    "compare": [{"notion": "efk"}],
    "check": [{"rule": "ef1", "tool": tool} for tool in ("graphs", "repair", "epistemic", "mms", "pareto")]
    + [{"owners": (), "tool": tool} for tool in ("bundles", "repair", "epistemic", "pareto")],
}


@pytest.mark.parametrize("name", EXTREMES)
def test_no_page_breaks_or_changes_the_instance(name):
    app = started(EXTREMES[name])
    for page, variants in SETTINGS.items():
        for settings in variants:
            html = drawn(app, page, settings)
            assert "<h1>" in html and "<img" not in html and "<b>x" not in html
    assert app.session_state["workspace"].draft.instance is EXTREMES[name]


def test_every_lesson_draws_and_the_lower_bound_is_computed():
    app = started(EXTREMES["one agent"])
    for lesson, (_, title, _) in LESSONS.items():
        assert title in drawn(app, "learn", {"lesson": lesson})
    for n, k in [(2, 1), (2, 2), (5, 2), (8, 1), (8, 3), (8, 8)]:
        html = drawn(app, "learn", {"lesson": "price", "controls": {"n": n, "k": k}})
        assert f"costs a factor of {n - k + 1} here" in html


def test_the_lesson_on_the_price_shows_ef1_losing_more_than_n():
    app = started(Instance([[1]]))
    for four, words in enumerate(
        ["3 agents, fairness costs a factor of 4.", "4 agents, fairness costs a factor of 5."]
    ):
        assert words in drawn(app, "learn", {"lesson": "price", "controls": {"four": four}})


def test_the_lesson_on_terms_follows_its_switches():
    app = started(EXTREMES["one agent"])
    assert "301 (" in drawn(app, "learn", {"lesson": "terms"})
    assert "313 (" in drawn(app, "learn", {"controls": {"entitlements": 0}})
    assert "In all: Cost 200<" in drawn(app, "learn", {"controls": {"budget": 1, "spend": 200}})


def test_check_flags_what_a_move_breaks_and_repairs_within_pins_and_bans():
    instance = Instance(
        [[1] * 4] * 2, [[9] * 4, [1] * 4], ["A", "B"], list("wxyz"), capacities=[2, 1], ineligible=[("z", "A")]
    )
    app, owners = started(instance), (("w", "A"), ("x", "A"), ("z", "A"))
    html = drawn(app, "check", {"owners": owners, "pins": (("w", "B"),), "tool": "repair"})
    for text in (
        "capacity of 2, but holds 3",
        "not eligible for “z”",
        "breaks your pins",
        "Impact 27, which no",
        "It takes 3 moves",
    ):
        assert text in html
    assert re.search('left-over">Left over: <bdi[^>]*>y<', html)
    next(button for button in app.button if button.label == "Apply the repair").click().run()
    html = drawn(app, "check", {"tool": "mms"})
    assert app.session_state["workspace"].view.owners == (("x", "A"), ("y", "A"), ("w", "B"))
    assert "No more goods can be placed" in html and "breaks" not in html and "19 (100%)" in html
    assert "No allocation keeps" in drawn(app, "check", {"pins": (("z", "A"),), "tool": "repair"})


def test_check_offers_an_empty_table_where_nothing_fair_exists():
    html = drawn(started(EXAMPLES["one-good"].instance), "check", {"notion": "ef"})
    assert "impossible" in html and "Give Solar farm to Helios" in html and "1 more good could be placed" in html


def test_check_puts_long_numbers_on_two_lines_so_that_six_agents_fit():
    for impact, label in ((7, ">1 (7)<"), (1_422_049, ">1\n1,422,049<")):
        assert label in drawn(started(Instance([[1]] * 6, [[impact]] * 6)), "check", {})


def test_a_blank_table_asks_for_numbers_and_recommends_nothing():
    html = drawn(started(Instance([[0] * 3] * 2)), "instance", {})
    assert "Fill in the tables" in html and "proven best" not in html
    assert "proven best" in drawn(started(Instance([[0] * 3] * 2, [[0, 0, 1]] * 2)), "instance", {})


def test_all_pages_show_one_allocation_and_one_cost_under_pins_and_bans():
    instance = generate("binary", 4, 7, seed=2)  # Many allocations tie for the best.
    pins, bans = {"Good 1": "Agent 4"}, (("Good 2", instance.agents[instance.optimal_owners[1]]),)
    best = best_fair(instance, "efx", None, pins=pins, bans=bans)
    optimum = best_fair(instance, "efk", None, k=instance.m, pins=pins, bans=bans).welfare
    app, settings = started(instance), {"pins": tuple(pins.items()), "bans": bans, "notion": "efx"}
    cost = "no impact" if best.welfare == optimum else percent(1 - Fraction(best.welfare, optimum))
    for page in ("tradeoffs", "instance", "allocation"):
        html = drawn(app, page, settings)
        rows = re.search(r'class="bundles">.*?<tbody>(.*?)</tbody>', html)[1].split("</tr>")[:-1]
        assert tuple(tuple(int(good) - 1 for good in re.findall(r"Good (\d)", row)) for row in rows) == best.bundles
        assert f"costs {cost}" in html and "“Agent 4” must get “Good 1”" in html
    clash = {"pins": tuple(pins.items()), "bans": tuple(pins.items())}
    for page in ("instance", "tradeoffs", "allocation", "compare", "sure"):
        html = drawn(app, page, clash)
        assert (
            "“Agent 4” must get “Good 1”.<br>• “Agent 4” must not get “Good 1”" in html and "the work ended" not in html
        )


def test_what_the_terms_rule_out_is_said_on_every_page():
    app = started(EXAMPLES["districts"].instance)
    for page in ("instance", "tradeoffs", "allocation", "compare", "sure", "check"):
        assert "is not defined under capacities. This shows “Fair up to one" in drawn(app, page, {"notion": "prop"})
    assert "Set the terms aside" in drawn(app, "allocation", {"rule": "ef2"})
    stranding = Instance([[2, 1], [1, 1]], capacities=1, ineligible=[(1, 1)])
    assert "strands 1 good" in drawn(started(stranding), "compare", {})
    assert "Left over" in drawn(started(stranding), "allocation", {"rule": "round-robin"})


def test_the_lesson_on_burdens_fails_with_plain_turns_and_holds_once_mended():
    app = started(EXTREMES["one agent"])
    assert "Harbour would still envy Old Town" in drawn(app, "learn", {"lesson": "burdens"})
    assert "Harbour would not envy Old Town" in drawn(app, "learn", {"controls": {"mended": 1}})


def test_a_small_recommendation_comes_with_the_run_though_no_other_solver_gets_any_time():
    instance = generate("skewed", 4, 11, seed=77)
    drawn(started(EXTREMES["one agent"]), "instance", {})  # The front process has loaded by then.
    starved = [psutil.Process(process._process.pid) for process in QUEUE._started(is_front=False)]
    try:
        for process in starved:
            process.suspend()
        html = html_of(started(instance))
    finally:
        for process in starved:
            process.resume()
    assert "proven best" in html and f"{best_fair(instance, 'ef1').welfare:,} (" in html
