import json
import re

from playwright.sync_api import expect

from socialfair_core import Instance, generate
from socialfair_ui.examples import OPENING_EXAMPLE
from tests import oracle

OPENING = OPENING_EXAMPLE.instance
HARD = generate("correlated", 12, 50, seed=1)


def test_a_choice_on_one_page_holds_on_all(visitor):
    visitor.open().sees("Fairness costs 13% of the achievable impact.")
    expect(visitor.page.get_by_role("combobox", name="Fair means").get_by_role("option")).to_have_count(4)
    visitor.click("More kinds of fairness").sees("Being fair up to one good costs 13% of the achievable impact.")
    visitor.sees("Fair as far as each can tell")
    visitor.sees("4 goods change hands")
    visitor.settle().page.get_by_role("button", name="Envy-free").first.press("Enter")
    envy_free = oracle.best_welfare(OPENING.valuations, OPENING.impacts, "ef")
    visitor.sees(f"Its impact is {envy_free}, proven")
    visitor.click("Awareness").sees(re.compile(r"whenever they would do less than \d+% as much good"))
    point = visitor.page.locator(".scatterlayer .point").last
    point.hover(force=True)
    expect(visitor.page.locator(".hovertext")).to_be_visible()
    point.click(force=True)
    visitor.sees("No good moves")
    visitor.go("Overview").sees(f"{envy_free} (73%)")
    visitor.click("Settings").fill("Unit of impact", "t CO₂").sees(f"{envy_free} t CO₂ (73%)")


def test_a_pin_holds_for_the_recommendation_and_its_file_and_is_flagged_on_a_rule(visitor):
    visitor.open("Trade-offs").click("What if").choose("Good", "Solar farm").choose("Agent", "Terra")
    visitor.click("Must get it").sees("lower the optimum from 299 to 248")
    visitor.go("Overview").sees("“Terra” must get “Solar farm”")
    expect(visitor.page.locator(".bundles tr").filter(has_text="Terra")).to_contain_text("Solar farm")
    saved = json.loads(visitor.settle().click("Download").download("JSON"))
    assert "proven best if “Terra” must get “Solar farm”" in json.dumps(saved, ensure_ascii=False)
    visitor.page.keyboard.press("Escape")
    visitor.go("Allocation").choose("Rule", "Highest impact").sees("This allocation breaks your pins and bans")


def test_where_nothing_is_fair_the_nearest_notion_is_one_click_away(visitor):
    instance = Instance([[1, 0, 0, 1], [0, 1, 0, 1]], capacities=[None, 1], ineligible=[(2, 0)])
    visitor.open(instance=instance, rule="ef2").sees("Being fair up to one good is impossible here.")
    visitor.click("Use “Fair up to two goods").sees("Fairness costs no impact here.")
    visitor.go("Allocation").choose("Rule", "EF2 with").click("Set the terms aside").sees("Is it fair?")
    visitor.click("Bring them back").sees("It runs on the same instance without terms")


def test_a_search_can_be_stopped_and_an_edit_drops_its_answers(visitor):
    visitor.open("Trade-offs", HARD).sees(re.compile("costs (at most|between)"))
    visitor.click("Stop")
    visitor.sees("Stopped")
    visitor.sees(re.compile(r"the best found; none can exceed \d"))
    visitor.go("Overview").type_cell("impacts", 0, 0, "1000000")
    visitor.go("Trade-offs").sees(re.compile(r"Its impact is 1,00\d,\d{3}"))
