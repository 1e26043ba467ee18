"""The brief beside the screen and on paper, and scenarios across a reload."""

import json
import re
from dataclasses import replace
from datetime import date
from fractions import Fraction

from playwright.sync_api import expect

from socialfair_core import (
    Instance,
    Limit,
    Robustness,
    Source,
    best_fair,
    check,
    explore_tradeoffs,
    read_allocation,
    read_instance,
    read_scenarios,
)
from socialfair_core.model.constraints import Ban
from socialfair_core.model.nouns import Nouns
from socialfair_ui.brief.document import html_brief
from socialfair_ui.brief.findings import Findings
from socialfair_ui.brief.layout import FrontPageFit, layout_of
from socialfair_ui.examples import OPENING_EXAMPLE
from tests import oracle
from tests.planner import PLANNER

# What the margins leave of Letter paper, in CSS pixels. A4 is a little narrower and much taller.
PAGE_WIDTH, PAGE_HEIGHT = 672, 946


def test_the_brief_says_what_the_screen_says(visit):
    planner = visit().open("How sure?", PLANNER, rule="best-fair", question="why-not")
    planner.choose("Why not give", "Pier").choose("to", "Uplands")
    planner.sees("Because Uplands is not eligible for “Pier”.")
    wished = "Riverside" if 2 not in best_fair(PLANNER, "ef1", None).bundles[2] else "Central"
    planner.choose("to", wished).sees("Because doing it fairly would cost")
    planner.click("pin it").sees(f"The plan does give “Pier” to {wished}.")

    best = best_fair(PLANNER, "ef1", None, pins={"Pier": wished})
    planner.go("Overview").sees(f"{best.welfare:,}")
    cost = re.search("costs .*", planner.settle().main.locator(".lead").first.inner_text())[0]
    result = Source("result", planner.click("Download").download("Excel"))
    assert read_allocation(result, PLANNER) == best.bundles and read_instance(result).choices.pins == {"Pier": wished}
    highest = best_fair(PLANNER, "efk", None, k=PLANNER.m, pins={"Pier": wished}).welfare
    assert json.loads(planner.download("JSON"))["optimum_under_choices"] == highest < PLANNER.optimum
    planner.page.get_by_text("Reproduce it in Python").click()
    planner.sees("best_fair(", ".st-key-download-panel")

    paper = visit(offline=True, viewport={"width": PAGE_WIDTH, "height": PAGE_HEIGHT})
    paper.page.set_content(planner.download("Brief").decode())
    paper.page.emulate_media(media="print")
    front = paper.page.locator(".front")
    for text in (cost, f"impact of {best.welfare:,}", f"“{wished}” must get “Pier”", "410,000", "Envy-free", "draws"):
        expect(front).to_contain_text(text)
    for district, goods in zip(PLANNER.agents, best.bundles, strict=True):
        row = front.locator("tr").filter(has_text=district)
        expect(row.locator("td").first).to_have_text(" · ".join(PLANNER.goods[good] for good in goods))
    assert front.bounding_box()["height"] <= PAGE_HEIGHT
    assert paper.page.evaluate("document.documentElement.scrollWidth") <= PAGE_WIDTH


def test_scenarios_show_what_moved_and_survive_a_reload_and_a_file(visit, tmp_path):
    example = OPENING_EXAMPLE.instance
    visitor = visit().open("How sure?")
    visitor.sees(re.compile(r"This stays fair even if every value is off by \d+%"))
    visitor.click("Scenarios").sees("Keep the present plan")
    visitor.fill("Name of the present scenario", "<b>Estimate").page.get_by_label("Name of the present").press("Enter")
    visitor.sees("Nothing differs yet")
    visitor.go("Overview").type_cell("impacts", 3, 0, "155")
    changed = visitor.idle().instance
    was, now = (oracle.best_welfare(each.valuations, each.impacts, "ef1") for each in (example, changed))
    visitor.go("How sure?").sees(f"the impact rises from {was} to {now}")
    visitor.sees(f"Impact of “{example.goods[0]}” with {example.agents[3]}", ".inputs")
    visitor.click("Keep the present").sees("Scenario 2", ".kept")
    expect(visitor.page.locator("[data-store=saved]")).to_have_count(1)

    visitor.page.reload()
    visitor.click("Go back to it: <b>Estimate").sees(f"the impact falls from {now} to {was}")
    assert visitor.instance == example
    path = tmp_path / "kept.json"
    path.write_bytes(visitor.click("Scenario file").download("Save 2 scenarios"))
    assert [kept.instance for kept in read_scenarios(Source.from_path(path))] == [example, changed]
    visitor.page.keyboard.press("Escape")
    visitor.click("Delete Scenario 2").click("Scenario file").page.locator("input[type=file]").set_input_files(path)
    visitor.sees("1 new scenario from kept.json")


def councils(agents, goods_each, elsewhere=0, **terms):
    """The findings on councils with long names, each of which gets its own goods, under a ban."""
    towns = ["Ashford", "Maidstone", "Tonbridge", "Canterbury", "Sevenoaks", "Dartford", "Gravesham", "Folkestone"]
    names = [f"{towns[n % 8]} District Council{f' {n // 8}' * (n >= 8)}" for n in range(agents)]
    goods = [f"Community programme {number}" for number in range(agents * goods_each)]
    bundles = tuple(tuple(range(agent, len(goods), agents)) for agent in range(agents))
    table = [[100 if good in own else elsewhere for good in range(len(goods))] for own in bundles]
    instance = Instance(table, table, names, goods, title="Kent programmes", **terms)
    stays = (50,) * 3 + (100,) * (len(goods) - 3)
    draws = Robustness(
        Fraction(1, 10), 99, 50, 0, 10, 0, stays, (1,) * len(goods), *[Fraction(1, 50)] * 2, Fraction(1, 9)
    )
    found = {"best": best_fair(instance, "ef1", None), "tradeoffs": explore_tradeoffs(instance, 0), "draws": draws}
    return Findings(instance, bundles, "", date(2031, 3, 9), constraints=(Ban(0, 1),), **found)


def limited(goods):
    budgets = [Limit(most=10**6, of=name, shared=True) for name in ("Cost", "Staff hours", "Land")]
    return {"measures": {limit.of: [1200] * goods for limit in budgets}, "limits": budgets * 2, "optional": True}


def test_who_gets_what_is_the_last_thing_to_leave_page_one(visit):
    paper = visit(offline=True, viewport={"width": PAGE_WIDTH, "height": PAGE_HEIGHT}).page
    paper.emulate_media(media="print")
    for agents, goods_each, terms, layout in [
        (6, 1, {}, FrontPageFit.USUAL),
        (8, 1, {}, FrontPageFit.SMALL_TYPE),
        (9, 1, {"elsewhere": -5}, FrontPageFit.SMALL_TYPE),
        (17, 1, {"elsewhere": -5}, FrontPageFit.NO_ALTERNATIVES),
        (15, 1, {"capacities": 1, "entitlements": range(1, 16), "ineligible": [(1, 0)]}, FrontPageFit.SMALL_TYPE),
        (6, 1, limited(6), FrontPageFit.SMALL_TYPE),
        (14, 1, limited(14), FrontPageFit.NO_ALTERNATIVES),
        (23, 1, {}, FrontPageFit.NO_ALTERNATIVES),
        (8, 10, {}, FrontPageFit.TABLE_ALONE),
        (32, 1, {}, FrontPageFit.TABLE_ALONE),
        (40, 1, {}, FrontPageFit.NO_TABLE),
    ]:
        findings = councils(agents, goods_each, **terms)
        paper.set_content(html_brief(findings))
        assert layout_of(findings) == layout
        rows = (agents + ("measures" in terms)) * (layout != FrontPageFit.NO_TABLE)
        assert paper.locator(".front .allocation tbody tr").count() == rows
        assert paper.locator(".appendix").bounding_box()["y"] <= PAGE_HEIGHT
        expect(paper.locator("main")).to_contain_text("How sure is this?")
    nouns = Nouns("local authorities", "community programmes")
    for agents, note in [(4, ""), (6, ""), (9, ""), (12, ""), (4, "We urge this. " * 42), (6, "n" * 600)]:
        findings = councils(agents, 1)
        envious = {"ef1": check(findings.instance, findings.bundles[::-1], "ef1")}
        paper.set_content(html_brief(replace(findings, nouns=nouns, note=note, verdicts=envious)))
        assert note or ("The closest case" in paper.locator(".front").inner_text()) == (agents < 12)
        assert paper.locator(".appendix").bounding_box()["y"] <= PAGE_HEIGHT
        assert paper.evaluate("document.documentElement.scrollWidth") <= PAGE_WIDTH
    paper.set_content(html_brief(councils(4, 1)).replace("Ashford", "A" * 150).replace("Community", "C" * 150))
    assert paper.evaluate("document.documentElement.scrollWidth") <= PAGE_WIDTH
