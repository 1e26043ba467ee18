"""Seeded random visits. SOCIALFAIR_WALKS sets how many there are."""

import os
import random

import pytest
from playwright.sync_api import Error, expect

from socialfair_core import generate
from socialfair_core.formats import write_instance
from socialfair_ui.examples import EXAMPLES
from tests.browser.driver import PAGES, ROOT
from tests.samples import EXTREMES

INSTANCES = [EXAMPLES["case-2"].instance, EXTREMES["long and right-to-left names"], *EXTREMES.values()]
CONTROLS = (
    ":is([data-testid=stMain], [data-testid=stPopoverBody]) "
    ":is(button:enabled, summary, [role=combobox], [type=range], [href^=socialfair-files])"
    ":not([data-testid=stElementToolbar] *), [role=option]"
)
ACTIONS_IN_A_WALK, MOST_MISSES_IN_A_ROW = 30, 10


def use_any_control(visitor, chance):
    """Whether it worked. A control that is covered, or has gone by the time of the click, is skipped."""
    try:
        controls = visitor.page.locator(CONTROLS).locator("visible=true")
        # Open menus and panels come last in the document, and get most of the attention.
        last = controls.count() - 1
        control = controls.nth(last - min(last, int(chance.random() ** 2 * (last + 1))))
        if control.get_attribute("type", timeout=500) == "range":
            control.press("ArrowRight", timeout=500)
        else:
            control.click(timeout=500)
    except Error:
        return False
    return True


def close_panels(visitor):
    for _ in range(2):
        visitor.page.keyboard.press("Escape")
    visitor.idle()


@pytest.mark.parametrize("seed", range(int(os.environ.get("SOCIALFAIR_WALKS", 2))))
def test_a_random_visit_shows_no_exception_and_only_the_editor_changes_the_tables(visitor, seed):
    chance, title, controls_used = random.Random(seed), "Steps", 0
    visitor.page.on("filechooser", lambda chooser: None)
    visitor.open(title, INSTANCES[seed % len(INSTANCES)], step=2)
    for _ in range(ACTIONS_IN_A_WALK):
        action, before = chance.random(), visitor.instance
        if action < 0.25:
            close_panels(visitor)
            visitor.go(chance.choice(list(PAGES)))
        elif action < 0.32 and visitor.page.evaluate("navigation.canGoBack"):
            visitor.page.go_back()
        else:
            assert any(use_any_control(visitor, chance) for _ in range(MOST_MISSES_IN_A_ROW)), f"Stuck on {title}"
            controls_used += 1
        visitor.idle().page.wait_for_function("location.search.includes('i=')")
        was, title = title, visitor.main.locator("h1").inner_text()
        if action < 0.32 or was in ("Trade-offs", "Compare"):
            assert visitor.instance == before
    assert controls_used >= ACTIONS_IN_A_WALK // 3


def test_removing_an_agent_in_the_middle_of_a_walk_through(visitor):
    visitor.open("Steps", EXAMPLES["case-2"].instance, rule="round-robin", order="2.1", step=4).click("Play")
    visitor.go("Overview")
    visitor.page.get_by_role("grid").get_by_role("rowheader", name="Riverside").first.click(button="right")
    visitor.page.get_by_role("menuitem", name="Remove agent").click()
    visitor.go("Steps").sees("step 0 of 10")
    visitor.click("Forward").sees("It is Helios's turn")


def test_the_largest_instance_can_be_edited_and_stepped_through(visitor, tmp_path):
    path = tmp_path / "largest.csv"
    path.write_bytes(write_instance(largest := generate("skewed", 200, 5000), "csv"))
    visitor.open(rule="max-impact").click("Upload or paste").upload(path).click("Use these").sees(
        f"{largest.optimum:,} (100%)"
    )
    visitor.type_cell("impacts", 0, 0, "1000000")
    visitor.sees(f"{largest.optimum - int(largest.s.ints[:, 0].max()) + 1000000:,} (100%)")
    with visitor.page.expect_response(lambda reply: "/socialfair-cells/" in reply.url and reply.ok):
        visitor.page.keyboard.press("Control+End")
    expect(visitor.cell("impacts", 200, 5000)).to_have_text(str(largest.s.at(199, 4999)))
    visitor.go("Allocation").sees("keeps 100% of the achievable impact")
    visitor.go("Steps").click("Forward").sees("nobody does more good with it")
    visitor.sees("of 200 agents")


def test_no_page_is_wider_than_a_phone(visit):
    visitor = visit(viewport={"width": 390, "height": 800}, color_scheme="dark")
    visitor.open("Learn", EXTREMES["long and right-to-left names"])
    for title in PAGES:
        visitor.page.get_by_test_id("stExpandSidebarButton").click()
        visitor.go(title)
        assert visitor.main.evaluate("main => main.scrollWidth - main.clientWidth") == 0, title


def test_the_solvers_news_does_not_undo_a_change_of_page_on_a_slow_connection(visitor):
    connections, delayed = [], None

    def connect(browser_side):
        connections.append(server_side := browser_side.connect_to_server())
        browser_side.on_message(lambda message: (server_side.send if delayed is None else delayed.append)(message))

    visitor.page.route_web_socket("**/stream", connect)
    visitor.open("Trade-offs", generate("skewed", 12, 60, seed=5))
    expect(visitor.page.locator("#solver-status")).to_have_attribute("data-state", "working")
    delayed = []
    visitor.page.get_by_test_id("stSidebarNavLink").filter(has_text="Learn").click()
    visitor.page.wait_for_timeout(3000)
    while delayed:
        connections[-1].send(delayed.pop(0))
    delayed = None
    visitor.page.wait_for_timeout(1000)
    expect(visitor.idle().main.locator("h1")).to_have_text("Learn")


def test_a_change_of_page_waits_for_an_entry_only_until_its_run_is_drawn(visitor):
    # A stand-in for Streamlit's page, since a real run cannot be made to pass without showing as running.
    visitor.page.set_content(
        '<div data-test-script-state="notRunning"><button></button><a data-testid="stSidebarNavLink"></a></div>'
    )
    use_the_page = """async (source) => {
      (await import(`data:text/javascript,${encodeURIComponent(source)}`)).default({ data: [null] });
      const [button, link] = document.querySelectorAll("button, a");
      let changes = 0;
      link.onclick = () => changes++;
      button.click();
      link.click();
      const before = changes;
      for (const start = performance.now(); performance.now() === start; );
      dispatchEvent(new Event("socialfair-drawn"));
      link.click();
      return [before, changes];
    }"""
    assert visitor.page.evaluate(use_the_page, (ROOT / "assets/page.js").read_text(encoding="utf-8")) == [0, 1]
