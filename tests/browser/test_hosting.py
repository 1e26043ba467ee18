import os
import re
import signal
import sys
import time

import psutil
import pytest
import segno
from playwright.sync_api import expect

from socialfair_core import best_fair, generate
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.paths import NEWS_URL
from tests.browser.driver import NETWORK_NAME, PATIENCE_MS, Server


@pytest.mark.parametrize(
    ("seed", "proxy"),
    [
        (1, lambda route: route.fulfill(status=404, json={"detail": "Not found"})),
        (2, lambda route: route.fulfill(content_type="text/html", body="<h1>Please log in</h1>")),
        (3, lambda route: None),
    ],
    ids=["not found", "a page", "no answer"],
)
def test_results_arrive_when_the_news_route_fails(visitor, server, seed, proxy):
    instance, asked = generate("uniform", 2, 201, seed=seed), []
    visitor.page.route(f"**/{NEWS_URL}/*", lambda route: (asked.append(route), proxy(route)))
    with server.solver_held_up():
        visitor.open("Allocation", instance, rule="best-fair")
    visitor.sees(re.compile(rf"proven best\s*{best_fair(instance, 'ef1').welfare:,}\b"))
    assert asked


def test_graphs_are_drawn_when_a_proxy_passes_only_streamlits_routes(visitor):
    visitor.page.route("**/socialfair-assets/**", lambda route: route.fulfill(status=404))
    expect(visitor.open("Check").page.locator(".graph canvas").first).to_be_visible()


def test_a_class_is_served_under_a_path_prefix_and_all_work_ends(visit):
    with Server([sys.executable, "-m", "socialfair_ui.cli", "--port", "{port}"], prefix="/maths/fair") as server:
        process = psutil.Process(server.process.pid)
        assert {found.laddr.ip for found in process.net_connections() if found.status == "LISTEN"} == {"127.0.0.1"}
        teacher, replies = visit(server.url.replace("127.0.0.1", NETWORK_NAME)), []
        teacher.page.on("response", lambda reply: "/socialfair-" in reply.url and replies.append(reply))
        teacher.open("Check").page.locator(".graph canvas").first.wait_for()
        teacher.go("Overview")
        with server.solver_held_up():
            teacher.type_cell("impacts", 3, 0, "155")
            teacher.settle().go("Trade-offs")  # The front process settles so small a table.
            teacher.page.locator("#solver-status[data-state=working]").wait_for()
        teacher.settle().click("Save and share")
        short_link = teacher.page.locator(".handout summary b").inner_text()
        image = teacher.page.get_by_alt_text("QR code").get_attribute("src")
        assert short_link.startswith(teacher.url) and image == segno.make_qr(short_link).png_data_uri(border=3)
        assert any(NEWS_URL in reply.url for reply in replies) and all(reply.ok for reply in replies)

        student = visit(teacher.url).open()
        assert student.instance == EXAMPLES["programmes"].instance  # Nobody sees another's tables unasked.
        student.page.goto(short_link)
        student.page.wait_for_url("**i=*")
        assert student.instance == teacher.instance != EXAMPLES["programmes"].instance

        # Each of these solves would take 300 seconds.
        student.open("Trade-offs", generate("correlated", 12, 50), seconds=300).sees(
            re.compile("[2-9] s"), "#solver-status"
        )
        student.context.close()
        for _ in range(PATIENCE_MS // 300):
            before = processor_seconds(process.children())
            time.sleep(0.3)
            if processor_seconds(process.children()) == before:
                break
        else:
            pytest.fail("The solver went on after the tab was closed.")
        teacher.open("Trade-offs", generate("correlated", 12, 50), seconds=300).sees(
            re.compile("[1-9] s"), "#solver-status"
        )
        children = process.children()
        server.process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        assert server.process.wait(30) in (0, 130) or os.name != "posix"
        assert children and not [child for child in psutil.wait_procs(children, 1)[1] if is_working(child)]
        assert "Traceback" not in server.log()


def processor_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def is_working(process):
    """In a container, nobody may be there to collect an orphan that has ended."""
    return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
