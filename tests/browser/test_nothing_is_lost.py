"""Files, edits and scenarios outlast other visitors, other tabs, a reload and a restart of the server."""

import json
from pathlib import Path

from playwright.sync_api import expect

from socialfair_core import Instance, Source, read_instance
from socialfair_ui.paths import FILES_URL
from tests.browser.driver import ROOT, Server

SMALL = Instance([[1, 2, 3], [4, 5, 6]], [[9, 1, 1], [1, 9, 9]], ["Ann", "Bo"], ["Park", "Pier", "Zoo"])


def test_a_download_outlasts_everyones_runs_and_a_failed_one_says_so(visit):
    visitor, held = visit().open("Allocation", SMALL).click("Download"), []
    link = visitor.page.get_by_role("link", name="JSON")
    visitor.page.route(f"**/{FILES_URL}/*", lambda route: held.append(route))
    link.click()
    visit().open("Learn").go("Compare").go("Learn")
    visitor.page.keyboard.press("Escape")
    visitor.go("Learn").go("Allocation")
    with visitor.page.expect_download() as waiting:
        held.pop().continue_()
    assert waiting.value.suggested_filename.endswith(".json")
    assert read_instance(Source("result", Path(waiting.value.path()).read_bytes())).instance == SMALL

    visitor.click("Download")
    for fail, reason in [
        (lambda route: route.abort(), "The server cannot be reached."),
        (lambda route: route.fulfill(content_type="text/html", body="Please log in"), "A proxy answered"),
        (lambda route: route.continue_(url=f"{visitor.url}/{FILES_URL}/unknown"), "The server no longer knows"),
    ]:
        visitor.page.route(f"**/{FILES_URL}/*", fail)
        link.click()
        visitor.sees(f"The file was not saved. {reason}", ".download-note")


def test_typing_goes_on_while_slow_runs_follow_one_another(visitor, server):
    visitor.open(instance=Instance([[1, 2], [3, 41]])).cell("valuations", 1, 1).wait_for()
    with server.solver_held_up("front"):
        visitor.page.get_by_role("button", name="Add agent").first.click()  # This redraws the whole page.
        visitor.page.locator('[data-test-script-state="running"]').wait_for(state="attached")
        visitor.page.keyboard.type("Di")
        visitor.page.keyboard.press("Tab")  # And this only the part with the tables.
        visitor.page.keyboard.type("123456", delay=250)
    visitor.page.keyboard.press("Enter")
    assert visitor.settle().instance.valuations[2] == (123456, 0)


# As release 1.0 stored a scenario: under its name.
STORE_BY_NAME = """([name, text]) => new Promise((done) => {
  const opening = indexedDB.open("socialfair", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("scenarios").put({ text, at: 1 }, name);
  opening.onsuccess = () => done(opening.result.close());
})"""


def test_two_tabs_keep_each_others_scenarios_and_those_of_the_last_release(visitor):
    saved = json.loads((ROOT / "tests/fixtures/scenarios/version-1.json").read_text(encoding="utf-8"))
    old = saved["scenarios"][0]
    visitor.page.goto(f"{visitor.url}/_stcore/health")
    visitor.page.evaluate(STORE_BY_NAME, [old["name"], json.dumps(saved | {"scenarios": [old]})])
    first = visitor.open("How sure?", SMALL).click("Scenarios")
    second = first.new_tab().open("How sure?").click("Scenarios")
    for tab in (first, second):
        tab.sees(old["name"], ".kept")
    first.settle().click("Keep the present")
    expect(second.page.locator(".kept tbody tr")).to_have_count(2)

    # The second tab now hears nothing, as if both had pressed in the same moment.
    second.page.evaluate("() => void (socialFairTabs.close(), (socialFairTabs.postMessage = () => {}))")
    for tab in (first, second):
        tab.settle().fill("Name of the present scenario", "Plan").click("Keep the present").sees("Plan", ".kept")
        expect(tab.page.locator("[data-store=saved]")).to_have_count(1)
    first.click(f"Delete {old['name']}").sees("Bring back")
    expect(first.page.locator("[data-store=saved]")).to_have_count(1)
    first.page.reload()
    first.sees("Plan (2)", ".kept")
    expect(first.page.locator(".kept tbody tr")).to_have_count(3)
    assert first.click("Go back to it: Plan (2)").instance == second.instance != SMALL


def test_what_is_still_being_typed_survives_a_reload_once(visitor):
    title = visitor.open(instance=SMALL).page.get_by_label("Title")
    title.fill("Budget")
    visitor.page.reload()
    visitor.sees("Budget", "[data-testid=stSidebar]")
    visitor.idle().start_typing("impacts", 1, 2, "77")
    visitor.page.reload()
    expect(visitor.cell("impacts", 2, 3)).to_have_text("77")
    assert (visitor.idle().instance.title, visitor.instance.impacts[1][2]) == ("Budget", 77)

    title.fill("For other tables")
    visitor.open(instance=SMALL)
    expect(visitor.cell("impacts", 2, 3)).to_have_text("9")
    expect(title).to_have_value("")


def test_open_pages_go_on_after_a_restart_of_the_server(visit):
    with (server := Server()):
        teacher = visit(server.url).open("Steps", SMALL, rule="round-robin").click("Forward")
        editor = teacher.new_tab().open(instance=SMALL).settle()
        editor.page.reload()  # The answer is known now, so the last run is a whole one.
        editor.cell("impacts", 1, 1).wait_for()
        editor.settle()
    editor.type_cell("impacts", 0, 0, "55")
    with server:
        editor.sees("73 (100%)")
        editor.type_cell("impacts", 1, 2, "77")
        assert editor.idle().instance.impacts == ((55, 1, 1), (1, 9, 77))
        teacher.page.locator("[data-test-connection-state=CONNECTED]").wait_for()
        assert teacher.idle().click("Forward").parameters["step"] == "2"
        assert "Traceback" not in server.log()
