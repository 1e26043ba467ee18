"""Each guide's job by keyboard alone, with axe-core on the screens that the way leads through."""

from playwright.sync_api import expect

from tests.browser.driver import ROOT
from tests.browser.test_accessibility import OURS, serious

MOST_STOPS = 50
BACK = "Shift+Tab"
FOCUSED = """() => {
  const at = document.activeElement;
  return at.matches("a, button, input, textarea") ? at.ariaLabel || at.labels?.[0]?.innerText || at.innerText : "";
}"""


def reach(visitor, name, *keys, text="", by="Tab", stops=MOST_STOPS):
    """Tab to the control whose name has these words, type the text and press the keys."""
    for _ in range(stops):
        if name in visitor.page.evaluate(FOCUSED):
            break
        visitor.page.keyboard.press(by)
    else:
        raise AssertionError(f"Tab never reaches “{name}”.")
    if text:
        visitor.page.keyboard.insert_text(text)
    for key in keys:
        visitor.page.keyboard.press(key)
    return visitor.idle()


def test_the_planner_the_teacher_and_the_researcher(visit):
    visitor = visit(reduced_motion="reduce").open()
    for job in (planner, teacher, researcher):
        job(visitor)


def planner(visitor):
    reach(visitor, "Upload or paste", "Enter").sees("Template workbook")
    reach(visitor, "Template workbook", "Tab")
    with visitor.page.expect_file_chooser() as asking:
        reach(visitor, "Upload", "Enter")
    asking.value.set_files(ROOT / "docs/guides/city.xlsx")
    visitor.sees("Use these 4 districts, 10 programmes")
    assert serious(visitor.page, OURS) == []
    reach(visitor, "Keep as read", "Enter")
    reach(visitor, "Use these", "Enter", by=BACK).sees("A district may envy another, but only by one programme.")
    reach(visitor, "Add a limit", "Enter", by=BACK).sees("Add this limit")
    reach(visitor, "At most", "Enter", text="4000")
    reach(visitor, "Add this limit", "Enter").settle().sees("Fairness costs 14%")
    reach(visitor, "Why not these?", "Enter", by=BACK).sees("Do it anyway")
    reach(visitor, "Do it anyway", "Enter").settle().sees("1 pin in force")
    reach(visitor, "Download", "Enter", by=BACK).sees("Your own paragraph")
    reach(visitor, "Your own paragraph", "Escape", text="A good plan.", stops=3)
    reach(visitor, "Download", "Enter").sees("Your own paragraph")
    with visitor.page.expect_download() as brief:
        reach(visitor, "Your own paragraph", "Tab", "Enter", text="Truly.")
    words = brief.value.path().read_text("utf-8")
    assert all(part in words for part in ("A good plan.", "Truly.", "up to one programme"))
    for way_out in (BACK, "Tab"):
        reach(visitor, "Download", by=way_out, stops=20)
        expect(visitor.page.get_by_role("dialog")).to_have_count(0)
        expect(visitor.page.get_by_role("button", name="Download")).to_be_focused()
        if way_out == BACK:
            reach(visitor, "Download", "Enter", "Tab").sees("Your own paragraph")
            reach(visitor, "Your own paragraph", stops=3)


def teacher(visitor):
    reach(visitor, "Invite people", "Enter", by=BACK).sees("Everyone spreads")
    reach(visitor, "Collect values")
    reach(visitor, "Invite people", "Enter").sees("Collect values: 0 answers")
    reach(visitor, "New round", "Enter").sees("Begin the round")
    reach(visitor, "Collect values", "ArrowRight", "Space", stops=3).sees("The question on Steps")
    reach(visitor, "Begin the round", "Enter").sees("Ask the class: 0 answers")
    reach(visitor, "Go to Steps", "Enter").sees("step 0 of")
    reach(visitor, "Ask the class", "Enter").sees("0 answers so far")
    reach(visitor, "Reveal", "Enter", by=BACK).sees("step 1 of")


def researcher(visitor):
    reach(visitor, "Lab", "Enter", by=BACK).sees("Run the sweep")
    reach(visitor, "Sweep", "ArrowRight", "Space").sees("Search for a counterexample")
    reach(visitor, "Search for a counterexample", "Enter").sees("Open in Check")
    assert serious(visitor.settle().page, OURS) == []
    reach(visitor, "Open in Check", "Enter").sees("Is it fair?")
