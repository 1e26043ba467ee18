import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from socialfair_core import Instance
from socialfair_ui.examples import EXAMPLES

# Notes which goods were sent on their way.
WATCH_FLIGHTS = """() => {
    const animate = Element.prototype.animate;
    window.flown = [];
    Element.prototype.animate = function (...given) {
        if (this.dataset.good) flown.push(this.title);
        return animate.apply(this, given);
    };
}"""
PLACES = """() => ['.narration', '.numbers', '.board', '.seat', '.idea', '.stage ol', '[value=ask]'].map((part) => {
    const { left, top } = document.querySelector(part).getBoundingClientRect();
    return [left, top];
})"""


def press(visitor, key, then):
    visitor.page.keyboard.press(key)
    visitor.sees(then, ".st-key-page-steps")


def flown(visitor):
    return sorted(visitor.page.evaluate("flown.splice(0)"))


def test_a_teacher_shows_a_cycle_and_asks_the_class(visitor):
    visitor.open("Steps").click("Next cycle").sees("A cycle: Northwind envies Helios, who envies Northwind.")
    visitor.page.evaluate(WATCH_FLIGHTS)
    press(visitor, "PageDown", "each take the bundle they envied")
    assert flown(visitor) == ["Solar farm", "Wind park"]
    visitor.click("Ask the class").sees("“Retrofits” is next. Who gets it?")
    expect(visitor.page.locator(".seat").get_by_title("Retrofits")).to_have_count(0)
    visitor.click("Reveal").sees("Nobody envies Northwind")
    assert "Retrofits" in flown(visitor)
    visitor.page.emulate_media(reduced_motion="reduce")
    press(visitor, "PageDown", "“Wetlands” is next")
    press(visitor, "PageDown", "step 8 of 9")
    assert flown(visitor) == []
    visitor.click("Ask the class").click("Play").sees("That was the last step")
    expect(visitor.page.get_by_role("button", name="Play")).to_be_visible()
    visitor.page.get_by_role("slider").press("Home")
    visitor.sees("Nobody has anything yet")

    visitor.choose("Rule", "Algorithm 2").sees("step 0 of")
    press(visitor, "PageDown", "step 1 of")
    press(visitor, "ArrowRight", "step 2 of")
    visitor.click("Examples").click(EXAMPLES["sa-cycle"].instance.title).sees("step 0 of")
    press(visitor, "PageDown", "step 1 of")
    assert visitor.idle().parameters["rule"] == "sef1"


def test_the_longest_rule_fits_one_screen_in_both_themes_and_nothing_jumps(visit):
    eight = Instance([[1] * 40] * 8, [[9 * (good // 20 == agent) for good in range(40)] for agent in range(8)])
    for theme, count, instance in (("light", 7, EXAMPLES["case-2"].instance), ("dark", 2, eight)):
        visitor = visit(color_scheme=theme, reduced_motion="reduce").open("Steps", instance)
        places = visitor.page.evaluate(PLACES)
        press(visitor, "ArrowRight", "this is Case 2")
        assert visitor.page.evaluate(PLACES) == places
        for key in ["ArrowRight"] * count + ["ArrowLeft", "PageDown", "PageDown"]:
            visitor.page.keyboard.press(key, delay=25)
        visitor.sees(f"step {count + 2} of")
        assert visitor.idle().parameters["step"] == str(count + 2) and visitor.page.evaluate(PLACES) == places
        expect(visitor.page.locator(".stage")).to_be_in_viewport(ratio=1)
        found = Axe().run(visitor.page, ".st-key-page-steps", {"runOnly": ["color-contrast"]})
        assert found.violations_count == 0, found.generate_report()


def test_the_remote_closes_an_open_menu_and_a_run_without_a_cycle_leads_to_one(visitor):
    visitor.open("Steps", Instance([[1, 2], [2, 1]]), rule="round-robin")
    visitor.click("Picking order").choose("Who picks first", "Agent 2")
    press(visitor, "PageDown", "It is Agent 2's turn")
    expect(visitor.page.get_by_test_id("stPopoverBody")).to_be_hidden()
    visitor.click("Find a cycle")
    visitor.sees(re.compile(r"A cycle: \w+ envies \w+, who envies \w+, who envies \w+\."))
    assert (visitor.instance, visitor.parameters["rule"]) == (EXAMPLES["envy-cycle"].instance, "envy-cycle")
