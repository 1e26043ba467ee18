"""axe-core finds nothing serious in our own markup, on every page and in the brief, in both themes."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from socialfair_ui.examples import EXAMPLES
from tests.browser.driver import PAGES

OURS = {"include": [".sf", ".st-key-grid"]}
# That a button's spoken name has its visible words is off by default. The theme changes nothing but the colours.
CHECKS = {"light": {"rules": {"label-content-name-mismatch": {"enabled": True}}}, "dark": {"runOnly": "color-contrast"}}
RUN = """async ([context, options]) => {
  document.querySelectorAll(".sf details:not(.handout *)").forEach((details) => (details.open = true));
  const { violations, passes } = await axe.run(context ?? document, { resultTypes: ["violations"], ...options });
  if (!passes.some(({ id }) => id === "color-contrast")) return ["nothing was checked"];
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.slice(0, 3).map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}"""


def serious(page, context=None):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    faults = []
    for theme, options in CHECKS.items():
        page.emulate_media(color_scheme=theme)
        if context:
            expect(page.locator(".stApp")).to_have_css("color-scheme", theme)
        faults += [f"{theme}, {fault}" for fault in page.evaluate(RUN, [context, options])]
    return faults


def test_nothing_serious(visit):
    visitor, paper, found = visit(reduced_motion="reduce"), visit().page, {}
    visitor.open("Learn", EXAMPLES["districts"].instance, rule="max-impact", bans="1-0")
    for title in PAGES:
        for fold in visitor.go(title).settle().main.get_by_test_id("stExpander").all():
            fold.click()
        found[title] = serious(visitor.settle().page, OURS)
        if title == "How sure?":
            visitor.click("Scenarios").click("Keep the present").sees("Go back to it")
            paper.set_content(visitor.click("Download").download("Brief").decode())
            found["The brief"] = serious(paper)
            visitor.page.keyboard.press("Escape")
            visitor.choose("Kind of fairness", "Envy-free").sees("the impact falls")
            found["Scenarios"] = serious(visitor.settle().page, OURS)
    found["Lesson 4"] = serious(visitor.click("4 The bounds").settle().page, OURS)
    assert [f"{place}: {fault}" for place, faults in found.items() for fault in faults] == []
