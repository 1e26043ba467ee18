import csv
import io
import re

from playwright.sync_api import expect

from socialfair_core import Instance, Source, check, read_allocation, read_instance, solve
from socialfair_core.lab.sweep import SweepPlan, sweep
from socialfair_ui.examples import EXAMPLES

RING = Instance([[1, 5, 0], [0, 1, 5], [5, 0, 1]], [[3, 1, 1], [1, 3, 1], [1, 1, 3]], list("ABC"), list("xyz"))


def verdict(visitor, notion, word):
    expect(visitor.page.locator(f'.badge[data-notion="{notion}"]')).to_have_class(re.compile(word))


def test_check_follows_moves_rotates_a_cycle_and_repairs(visitor):
    visitor.open("Check", RING).choose("Start from", "Nothing assigned").sees("0 (0%)")
    for move in ("Give x to A", "Give y to B", "Give z to C"):
        visitor.page.get_by_role("button", name=move).dispatch_event("click")
    visitor.sees("9 (100%)")
    verdict(visitor, "pareto", "fails")
    visitor.click("Rotate")
    verdict(visitor, "ef", "holds")
    visitor.click("Give x to A").click("Give z to A")
    verdict(visitor, "ef1", "fails")
    visitor.click("Repair").sees("It takes 1 move.")
    visitor.click("Apply the repair")
    verdict(visitor, "ef1", "holds")
    visitor.click("Certificates").sees("Imagined bundle")
    visitor.click("Maximin").sees("the most it can secure is 0")
    visitor.click("Undo move")
    verdict(visitor, "ef1", "fails")


def test_an_allocation_is_typed_and_on_a_phone_each_move_shows_its_verdict(visit):
    visitor = visit(viewport={"width": 390, "height": 640}).open(
        "Check", EXAMPLES["districts"].instance, rule="max-impact"
    )
    box, verdict_line = "A bundle for each agent, as in a paper", visitor.page.locator(".short-verdict")
    visitor.click("Type or upload").fill(box, "{1,5,7},{Peir},{2,4},{6,8}").click("Use this allocation")
    visitor.sees("there is no good “Peir”")
    expect(visitor.page.get_by_label(box)).to_have_value("{1,5,7},{Peir},{2,4},{6,8}")
    visitor.fill(box, "{1,5,7},{Pier},{2,4},{6,8}").click("Use this allocation")
    expect(verdict_line).to_contain_text("✓ Fair up to one good (EF1)Impact 301")
    visitor.click("Give Tram stop to Uplands: value 16, impact 5")
    expect(verdict_line).to_contain_text("Breaks 1 term")
    expect(verdict_line).to_be_in_viewport(ratio=1)
    expect(visitor.page.get_by_role("button", name="Give Tram stop to Uplands", pressed=True)).to_be_in_viewport()
    assert visitor.page.locator(".scroll:has(.assign)").evaluate("(box) => box.scrollWidth <= box.clientWidth")


def test_a_sweep_can_be_downloaded_and_its_worst_instance_opened(visitor):
    visitor.open("Lab").fill("Numbers of agents", "2, x").click("Run the sweep").sees("“x” is not a whole number")
    visitor.fill("Numbers of agents", "2 3").fill("Instances of each size", "4").click("Run the sweep")
    visitor.sees("8 of 8 instances")
    expected = sweep(SweepPlan("skewed", (2, 3), (8,), 4, 0, ("round-robin", "ef1", "ef2", "epistemic-ef1")))
    visitor.settle().sees(expected.plan.command())
    downloaded = visitor.download("Download CSV").decode()
    assert downloaded == expected.csv() and len(list(csv.DictReader(io.StringIO(downloaded)))) == 32
    visitor.click("Open it").sees("Is it fair?")
    assert visitor.idle().instance == expected.worst("round-robin").instance()
    visitor.go("Lab").sees("8 of 8 instances")


def test_a_false_claim_is_refuted_and_a_true_one_is_not_called_true(visitor):
    visitor.open("Lab").click("Counterexample search").choose("Rule", "Taking turns").click(
        "Search for a counterexample"
    )
    visitor.sees("That does not prove the claim")
    visitor.choose("Rule", "EF2 with").sees("You have changed the claim")
    visitor.click("Search for a counterexample").sees("Removing any agent, good or unit of value spoils it")
    saved = Source("counterexample.json", visitor.settle().download("JSON"))
    assert b"Counterexample to the claim" in visitor.download("LaTeX")
    visitor.click("Open in the editor").sees("A counterexample to")
    found = visitor.idle().instance
    assert check(found, solve(found, "ef2").bundles, "ef1").holds is False
    assert (read_instance(saved).instance, read_allocation(saved, found)) == (found, solve(found, "ef2").bundles)


def test_the_course_is_live_from_the_first_lesson_to_the_sources(visitor):
    visitor.open("Learn")
    verdict(visitor, "ef", "fails")
    visitor.click("Next:").sees("A cycle:")
    visitor.click("Forward").sees("each take the bundle they envied")
    visitor.click("Next:").sees("Fairness costs a factor of 4 here.")
    visitor.page.get_by_role("slider").first.press("ArrowRight")
    visitor.sees("Fairness costs a factor of 5 here.")
    visitor.click("Next:").click("Theorem 5").sees("Is it fair?")
    assert visitor.idle().parameters["rule"] == "ef2"
    visitor.go("Learn").click("Next:")
    verdict(visitor, "sef", "fails")
    visitor.click("Next:").sees("proven")
    visitor.click("Open this instance in the editor").sees("When impact excuses envy")
    visitor.go("Learn").click("Glossary").sees("Unexcused envy (sa-envy)")
    visitor.click("Sources").click("Open the instance for Corollary 2").sees("3 agents, 6 goods")
    visitor.sees("4 (67%)")
    visitor.click("Earlier tables").sees("When impact excuses envy")
