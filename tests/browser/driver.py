"""Start the dashboard and use it in Chromium. The browser tests and the benchmarks share this."""

import copy
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import psutil
from playwright.sync_api import Browser, Locator, expect, sync_playwright

from socialfair_core import Instance
from socialfair_core.formats import decode_link, encode_link

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    "Overview": "",
    "Trade-offs": "tradeoffs",
    "How sure?": "sure",
    "Invite people": "room",
    "Allocation": "allocation",
    "Steps": "steps",
    "Compare": "compare",
    "Check": "check",
    "Lab": "lab",
    "Learn": "learn",
}
PATIENCE_MS = 60_000
WINDOW = {"width": 1280, "height": 720}
# The headless shell comes first, as it loads a page with a third less work.
_CHROMIUM_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_QUIET_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Chromium takes this name for 127.0.0.1, so a test can come as a visitor from the network would.
NETWORK_NAME = "classroom.test"
_LOCAL_FLAGS = [f"--host-resolver-rules=MAP {NETWORK_NAME} 127.0.0.1", "--no-proxy-server"]


class Server:
    """A dashboard on a free loopback port. `command` is given `{port}`. `prefix` is a path such as "/class"."""

    def __init__(self, command: Sequence[str] | None = None, cwd: Path = ROOT, prefix: str = "") -> None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port: int = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}{prefix}"
        self._settings = {"STREAMLIT_SERVER_HEADLESS": "true", "STREAMLIT_SERVER_BASE_URL_PATH": prefix}
        self._data = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._settings["SOCIALFAIR_DATA"] = self._data.name
        self._command, self._cwd = command or streamlit_command("app.py"), cwd
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115 (it lives as long as the server)

    def __enter__(self) -> "Server":
        command = [word.format(port=self.port) for word in self._command]
        environment = os.environ | self._settings
        self.process = subprocess.Popen(
            command, cwd=self._cwd, env=environment, stdin=subprocess.DEVNULL, stdout=self._log, stderr=self._log
        )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(PATIENCE_MS // 100):
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return self
            except OSError:
                if self.process.poll() is not None:
                    break
                time.sleep(0.1)
        self.process.kill()
        raise RuntimeError(f"The server did not start:\n{self.log()}")

    def __exit__(self, *exception: object) -> None:
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    @contextmanager
    def solver_held_up(self, which: str = "back") -> Iterator[None]:
        """So that the page is drawn before the answer is there. Holding up the "front" makes each edit's run slow."""
        solvers = [child for child in psutil.Process(self.process.pid).children() if which in child.cmdline()]
        for solver in solvers:
            solver.suspend()
        try:
            yield
        finally:
            for solver in solvers:
                solver.resume()

    def log(self) -> str:
        self._log.seek(0)
        return self._log.read().decode(errors="replace")


def streamlit_command(script: str) -> list[str]:
    return [sys.executable, "-m", "streamlit", "run", script, "--server.port", "{port}"]


def installed_chromium() -> str | None:
    """None leaves the choice to Playwright, which has its own copy after `playwright install`."""
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _CHROMIUM_NAMES)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=installed_chromium(), args=[*_QUIET_FLAGS, *_LOCAL_FLAGS, *flags]
        )
        yield browser
        browser.close()


class Visitor:
    """One browser tab. It notes script errors and every request that leaves the server."""

    def __init__(self, browser: Browser, url: str, **context: Any) -> None:
        self.url = url
        context.setdefault("viewport", WINDOW)
        self.context = browser.new_context(**context)
        self.context.set_default_timeout(PATIENCE_MS)
        self.faults: list[str] = []
        self.context.on("weberror", lambda fault: self.faults.append(f"script error: {fault.error}"))
        self.context.on("request", lambda request: self._note_request(request.url))
        self.page = self.context.new_page()

    def new_tab(self) -> "Visitor":
        """The same browser, with its storage, in another tab."""
        tab = copy.copy(self)
        tab.page = self.context.new_page()
        return tab

    @property
    def main(self) -> Locator:
        return self.page.get_by_test_id("stMain")

    @property
    def parameters(self) -> dict[str, str]:
        """The address changes at the end of a run, later than what the page shows."""
        self._wait_for_the_run()
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    @property
    def instance(self) -> Instance:
        """The instance in the address bar."""
        return decode_link(self.parameters["i"])

    def open(self, title: str = "Overview", instance: Instance | None = None, **parameters: object) -> "Visitor":
        if instance is not None:
            parameters["i"] = encode_link(instance)
        self.page.goto(f"{self.url}/{PAGES[title]}?{urlencode(parameters)}")
        self._wait_for_the_page(title)
        return self.idle()

    def go(self, title: str) -> "Visitor":
        self.page.get_by_test_id("stSidebarNavLink").filter(has_text=title).click()
        self._wait_for_the_page(title)
        return self.idle()

    def idle(self) -> "Visitor":
        """Wait until the page has been drawn, and fail if it shows an exception."""
        self.page.wait_for_timeout(120)
        self._wait_for_the_run()
        if self.page.get_by_test_id("stException").count():
            raise AssertionError("The page shows an exception.")
        return self

    def settle(self) -> "Visitor":
        """Wait for the solver too."""
        self.idle()
        expect(self.page.locator("#solver-status[data-state=working]")).to_have_count(0)
        return self.idle()

    def sees(self, text: str | re.Pattern[str], within: str = "body") -> None:
        expect(self.page.locator(within).first).to_contain_text(text)

    def click(self, name: str | re.Pattern[str]) -> "Visitor":
        """Press a button or a tab."""
        controls = self.page.get_by_role("button", name=name).or_(self.page.get_by_role("radio", name=name))
        controls.locator("visible=true").first.click()
        return self.idle()

    def choose(self, label: str, option: str) -> "Visitor":
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        return self.idle()

    def fill(self, label: str, text: str) -> "Visitor":
        field = self.page.get_by_label(label, exact=True).locator("visible=true").first
        field.fill(text)
        field.blur()
        return self.idle()

    def cell(self, table: str, row: int, column: int) -> Locator:
        """A cell in view. Row 0 has the goods' names and column 0 the agents'; the terms, if shown, come next."""
        return self.page.locator(f"#grid-{table}-{row}-{column}")

    def start_typing(self, table: str, agent: int, good: int, text: str) -> None:
        """Fill a cell without confirming it. It may be out of view, so the way there is by keyboard."""
        self.page.locator(f"[data-table={table}] [role=grid]").focus()
        for key in ["Control+Home", *["ArrowDown"] * agent, *["ArrowRight"] * good, "0"]:
            self.page.keyboard.press(key)
        self.page.locator(f"[data-table={table}] .grid-field").fill(text)

    def type_cell(self, table: str, agent: int, good: int, text: str) -> None:
        self.start_typing(table, agent, good, text)
        self.page.keyboard.press("Enter")

    def upload(self, *files: Path) -> "Visitor":
        """Choose files in the open import panel."""
        self.page.locator(".st-key-instance-file input[type=file]").set_input_files(files)
        for file in files:
            self.sees(file.name[:5], ".st-key-sheets" if len(files) > 1 else ".st-key-instance-file")
        return self.idle()

    def download(self, name: str) -> bytes:
        with self.page.expect_download() as waiting:
            self.page.get_by_role("link", name=name).click()
        return Path(waiting.value.path()).read_bytes()

    def _wait_for_the_page(self, title: str) -> None:
        self.page.locator(f".st-key-page-{re.sub('[^a-z]', '-', title.lower())} .sf").first.wait_for()

    def _wait_for_the_run(self) -> None:
        self.page.locator('[data-test-script-state="notRunning"]').wait_for(state="attached")
        expect(self.page.locator('[data-open-edits]:not([data-open-edits="0"])')).to_have_count(0)

    def _note_request(self, url: str) -> None:
        if not url.startswith((self.url, "data:", "blob:")):
            self.faults.append(f"outside request: {url}")
