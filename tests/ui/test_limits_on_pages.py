"""Limits on every page, without a browser."""

from fractions import Fraction
from itertools import product

import pytest

from socialfair_core import (
    Instance,
    Limit,
    Scenario,
    best_fair,
    check,
    compare_scenarios,
    feasibility,
    welfare,
    why_not,
)
from socialfair_core.model.allocation import bundles_from_owners, with_copies_in_place
from socialfair_core.model.usual_limits import one_each_limits
from socialfair_core.optimize.answer import Answer
from socialfair_ui.editor.edits import apply_edit
from socialfair_ui.overview.limits import act_on_limits
from socialfair_ui.parts.offers import limit_key
from socialfair_ui.scenarios.words import describe_change
from socialfair_ui.share.python_lines import best_fair_lines
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.workspace import Workspace
from socialfair_ui.words.scale import Scale
from tests.ui.pages import click, drawn, html_of, own_main_module, press, solver_processes, started  # noqa: F401
from tests.ui.test_limits_in_edits import TOWN
from tests.ui.test_pages import SETTINGS

BUDGET = Limit(most=8, of="Cost", shared=True)
CITY = Instance(
    [[4, 3, 2], [3, 3, 2]],
    [[9, 6, 4], [2, 5, 1]],
    ["North", "South"],
    ["Tram", "Park", "Pier"],
    measures={"Cost": [5, 3, 2]},
    limits=[BUDGET, Limit(least=1)],
    optional=True,
)


def present(app):
    return app.session_state["workspace"].draft.instance


@pytest.mark.parametrize("instance", [TOWN, CITY.with_limits([Limit(least=2)])], ids=["limited", "in conflict"])
def test_no_page_breaks_or_searches_in_its_own_thread(instance, monkeypatch):
    monkeypatch.setattr("socialfair_core.optimize.solve._search", None)
    app = started(instance)
    settings = {page: variants[:3] for page, variants in SETTINGS.items()} | {"allocation": [{"rule": "max-impact"}]}
    for page, variants in [*settings.items(), ("tradeoffs", [{"curve": "limits", "limit": 2}])]:
        for each in variants:
            assert "<h1>" in drawn(app, page, each)


def test_the_pages_show_what_is_used_what_is_not_funded_and_what_more_would_buy():
    app = started(CITY)
    for page in ("allocation", "check", "instance"):
        html = drawn(app, page, {})
        assert "8 of 8 spent" in html and "In all: Cost 8" in html and 'Not funded: <bdi class="good">Pier' in html
    click(app, "why-not:")
    html = drawn(app, "sure", {})
    assert "10 in place of 14" in html and "at most 8, but it is 10" in html
    html = drawn(app, "tradeoffs", {"curve": "limits", "point": "most:10"})
    assert "Allowing 2 more of “Cost” buys 4 in impact" in html
    click(app, f"bound:{limit_key(BUDGET)}:most:10")
    assert present(app).limits[0].most == 10
    click(app, "impact:measure-0")
    assert present(app).impacts == ((5, 3, 2),) * 2


def test_check_flags_a_broken_limit():
    html = drawn(started(CITY), "check", {"owners": (("Tram", "North"), ("Park", "North"), ("Pier", "North"))})
    assert "is at most 8, but it is 10." in html and "at least 1 good, but “South” has 0." in html


def test_a_conflict_is_named_and_one_click_takes_the_nearest_bound():
    tight = Limit(most=4, of="Cost", shared=True)
    app = started(CITY.with_limits([tight, Limit(least=1)], True))
    assert "No allocation keeps all your limits" in drawn(app, "instance", {})
    click(app, f"bound:{limit_key(tight)}:most:5")
    assert "5 of 5 spent" in drawn(app, "instance", {})


def test_a_budget_is_added_by_a_sentence_and_a_refusal_loses_nothing():
    app = started(Instance([[4, -3, 2], [3, 3, 2]]))
    press(app, "Add a limit")
    app.text_input[0].set_value("lots").run()
    assert "Its most" in html_of(press(app, "Add this limit")) and app.text_input[0].value == "lots"
    assert not present(app).measure_tables
    app.text_input[0].set_value("9,000").run()
    press(app, "Add this limit")
    added = present(app)
    assert added.limits == (Limit(most=9000, of="Cost", shared=True),) and added.measures == {"Cost": (0, 0, 0)}
    assert added.optional == (0, 2)  # The burden has to be placed.


def test_unequal_limits_are_entered_by_agent_and_the_entitlements_can_follow_them():
    app = started(Instance([[1] * 4] * 2, optional=True))
    press(app, "Add a limit").get("button_group")[0].set_value("group").run().toggle[0].set_value(True).run()
    for field, most in zip(app.text_input, "13", strict=True):
        field.set_value(most)
    app.run()
    press(app, "Add this limit")
    assert present(app).limits == (Limit(most=(1, 3)),)
    assert "Left out" in drawn(app, "instance", {})
    click(app, f"match:{limit_key(present(app).limits[0])}", act_on_limits)
    assert present(app).entitlements == (1, 3) and "Left out" not in drawn(app, "instance", {})


def test_copies_go_by_one_name():
    seats = Instance([[3, 3, 3, 1]], goods=["Botany (1)", "Botany (2)", "Botany (3)", "Art"], capacities=2)
    html = drawn(started(seats), "allocation", {})
    assert ">Botany × 2<" in html and 'Left over: <bdi class="good">Botany<' in html


def test_one_copy_each_is_one_sentence_and_copies_that_trade_places_do_not_move():
    seats = Instance(
        [[3, 3, 1, 1], [2, 2, 2, 2]], goods=["Botany (1)", "Botany (2)", "Art (1)", "Art (2)"], capacities=1
    )
    seats = seats.with_limits(one_each_limits(seats), True)
    html = drawn(started(seats), "instance", {})
    assert html.count("Remove</button>") == 1 and "No agent gets two copies of one good" in html
    assert with_copies_in_place(seats, ((0, 2), (1,)), ((1, 3), (2,))) == ((0, 2), (3,))
    assert why_not(seats, ((0,), (2,)), 3, None, "ef1").cost == 2  # Both take Art, and do not just swap its copies.


def test_a_share_of_a_bounded_optimum_is_a_range():
    scale = Scale.of(CITY, Answer("feasible", ((0,), (1,)), 100, 110))
    assert (scale.percent(99), scale.percent(100), scale.highest) == ("90% to 99%", "at least 90.9%", "100 to 110")
    assert scale.cost(Answer("optimal", None, 99, 99)) == "between 1% and 10%"
    assert scale.cost(Answer("optimal", None, 100, 100)) == "at most 9.1%" and scale.share(55) == Fraction(1, 2)


@pytest.mark.parametrize(
    "instance",
    [
        CITY,
        TOWN,
        CITY.with_limits([Limit(most=4, of="Cost", shared=True)], True),
        CITY.with_limits([BUDGET]),
        CITY.without_terms().with_terms(capacities=1),
    ],
)
def test_why_not_to_anyone_agrees_with_enumeration(instance):
    every = (bundles_from_owners(owners, instance.n) for owners in product(range(-1, instance.n), repeat=instance.m))
    fair = [each for each in every if feasibility(instance, each).complete and check(instance, each, "ef1").holds]
    best = best_fair(instance, "ef1")
    for good in range(instance.m):
        reached = [welfare(instance, each) for each in fair if good in sum(each, ())]
        answer = why_not(instance, best.bundles, good, None, "ef1")
        if good in sum(best.bundles, ()):
            assert answer.reason == "has-it" and good in best.bundles[answer.agent]
        else:
            assert answer.proven and answer.cost == (best.welfare - max(reached) if reached else None)


def test_scenarios_report_limits_measures_and_optional_goods_but_not_their_new_places():
    work = Workspace(Draft(TOWN))
    for edit in (
        {"do": "add", "kind": "good", "at": 0},
        {"do": "rename-measure", "table": "measure-1", "text": "Posts"},
        {"do": "fill", "table": "measure-0", "rows": [0, 0], "columns": [1, 1], "text": "6"},
        {"do": "optional", "columns": [2, 2], "optional": False},
    ):
        apply_edit(work, edit)
    budget, *others, _ = work.draft.instance.limits
    changed = work.draft.with_limits([*others, budget.moved_to("most", 12), Limit(most=3)]).instance
    inputs = compare_scenarios(Scenario("Then", TOWN, None), Scenario("Now", changed, None)).inputs
    assert list(map(describe_change, inputs)) == [
        ("Good added", "–", "Good 5"),
        ("Limit changed", "The total of “Cost” is at most 10", "The total of “Cost” is at most 12"),
        ("Limit removed", "“South” gets at least 1 good", "–"),
        ("Limit added", "–", "Each agent gets at most 3 goods"),
        ("“Park” is optional", "yes", "no"),
        ("Measure renamed", "Jobs", "Posts"),
        ("Cost of “Tram”", "5", "6"),
    ]


@pytest.mark.parametrize("instance", [CITY, TOWN])
def test_the_python_lines_build_the_same_instance(instance):
    exec(best_fair_lines(instance, "ef1", {}, []), names := {})
    assert names["instance"] == instance


def test_every_good_left_over_has_its_why_not_and_a_rule_that_stops_short_is_flagged():
    app = started(CITY.with_limits([Limit(most=5, of="Cost", shared=True)]))
    assert "though more could be placed" in drawn(app, "allocation", {"rule": "round-robin"})
    assert "Left over" in drawn(app, "allocation", {"rule": "best-fair"})
    assert 'value="why-not:"' in html_of(app)
    html = drawn(app, "sure", {"question": "why-not"})
    assert 'value="why-not:Tram"' in html and "or a good left without a place" in html
