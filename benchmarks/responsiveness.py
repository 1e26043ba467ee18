"""From key press to drawn result in Chromium, beside a trivial Streamlit page.

The tables are `skewed`, and the trivial page takes turns with the dashboard. At 20 × 200, and on Trade-offs, the result
is a first one, which the solver then improves. A path in CHROMIUM chooses the browser.
"""

import argparse
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.floor import trivial_server
from socialfair_core import Instance, generate
from socialfair_core.formats import write_instance
from tests.browser.driver import Server, Visitor, chromium

_EDIT = "Edit, to the new recommendation"
SIZES = ((5, 18), (20, 200))
# What shows that a page's main result is there.
_DRAWN = {
    "Allocation": ".st-key-page-allocation .badge",
    "Steps": ".st-key-page-steps .narration",
    "Compare": ".st-key-page-compare .ranking",
    "Trade-offs": ".st-key-page-trade-offs .options",
    "Check": ".st-key-page-check .badge",
    "Overview": ".st-key-live-result .bundles",
}
_REST_MS, _SOLVER_MS = 500, 1500
# The clock runs in the browser: from the key event to the frame after the one that shows the text.
_ARM = """([selector, text]) => { window.measured = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`Never drawn: ${selector} ${text}`)), 20000);
    addEventListener("keydown", ({ timeStamp }) => {
        const isIt = (found) => found.textContent.includes(text) && !found.closest("[data-stale=true]");
        const look = () => [...document.querySelectorAll(selector)].some(isIt)
            ? setTimeout(() => resolve(performance.now() - timeStamp)) : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }, { capture: true, once: true });
}); }"""


def timed_enter(page: Page, selector: str, text: str = "") -> float:
    """Milliseconds from pressing Enter until an element with this text has been painted."""
    page.wait_for_timeout(_REST_MS)
    page.evaluate(_ARM, [selector, text])
    page.keyboard.press("Enter")
    return float(page.evaluate("window.measured"))


def rest_the_solver(visitor: Visitor) -> None:
    """A large instance would keep it busy for the whole time limit."""
    visitor.page.wait_for_timeout(_SOLVER_MS)
    visitor.page.evaluate("document.querySelector('#solver-status[data-state=working] button')?.click()")
    visitor.settle()


def measure(visitor: Visitor, trivial: Page, instance: Instance, rounds: int) -> dict[str, list[float]]:
    """The trivial page takes turns with the dashboard, so both see the same machine."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "instance.json")).write_bytes(write_instance(instance, "json"))
        visitor.open().click("Upload or paste").upload(path).click("Use these")
    rest_the_solver(visitor)
    page, times = visitor.page, defaultdict[str, list[float]](list)
    without_first = instance.optimum - int(instance.s.ints[:, 0].max())
    for number in range(1, rounds + 2):
        for _ in range(3):
            counted = int(trivial.get_by_test_id("stText").inner_text().split()[1])
            trivial.get_by_role("button", name="Count").focus()
            times["Trivial page"].append(timed_enter(trivial, "[data-testid=stText]", f"Counted {counted + 1} "))
        visitor.start_typing("impacts", 0, 0, str(100 + number))
        optimum = f"{without_first + 100 + number:,} (100%)"
        times[_EDIT].append(timed_enter(page, ".st-key-live-result", optimum))
        rest_the_solver(visitor)
        for title, selector in _DRAWN.items():
            page.get_by_test_id("stSidebarNavLink").filter(has_text=title).focus()
            times[f"Switch to {title}"].append(timed_enter(page, selector))
            visitor.idle()
            for step in range(1, 4) if title == "Steps" else ():
                page.get_by_role("button", name="Forward").focus()
                times["Step"].append(timed_enter(page, ".player .position", f"step {step} of"))
        rest_the_solver(visitor)
        if number == 1:  # The first round loads the scripts.
            times.clear()
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    rounds = parser.parse_args().rounds
    with Server() as server, trivial_server() as floor_server, chromium() as browser:
        trivial = browser.new_page()
        trivial.goto(floor_server.url)
        for n, m in SIZES:
            visitor = Visitor(browser, server.url)
            times = measure(visitor, trivial, generate("skewed", n, m), rounds)
            visitor.context.close()
            floor = statistics.median(times["Trivial page"])
            print(f"\n| {n} × {m} | Median ms | Times the floor | Slowest ms |\n|---|---|---|---|")
            for name, samples in times.items():
                median = statistics.median(samples)
                print(f"| {name} | {median:.0f} | {median / floor:.1f} | {max(samples):.0f} |")


if __name__ == "__main__":
    main()
