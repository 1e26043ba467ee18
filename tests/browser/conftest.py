from unittest.mock import patch

import pytest

from tests.browser.driver import WINDOW, Server, Visitor, chromium

# A page that loads once is over before the optimising compilers have paid for themselves.
QUICK_START = ["--disable-gpu", "--js-flags=--no-opt --no-maglev --no-flush-bytecode"]
LASTING_SETUP = ["add_init_script", "close", "expose_function", "on", "route_web_socket"]
LASTING_CONTEXT_SETUP = [*LASTING_SETUP, "grant_permissions", "route", "set_offline"]


class UsedTab:
    """Each test's first visitor. A used tab has Streamlit's scripts compiled, which halves the work of a load."""

    def __init__(self, browser, url):
        self.browser, self.url = browser, url
        self.open_anew()

    def open_anew(self):
        self.visitor = visitor = Visitor(self.browser, self.url)
        self.devtools = visitor.context.new_cdp_session(visitor.page)
        self.setups = [
            patch.object(owner, name, wraps=getattr(owner, name)).start()
            for owner, names in [(visitor.page, LASTING_SETUP), (visitor.context, LASTING_CONTEXT_SETUP)]
            for name in names
        ]

    def tidy(self):
        """Leave nothing for the next test to find."""
        page, context = self.visitor.page, self.visitor.context
        if any(setup.called for setup in self.setups) or context.pages != [page]:
            context.close()
            self.open_anew()
            return
        page.unroute_all(behavior="ignoreErrors")
        page.goto(f"{self.url}/_stcore/health")
        page.evaluate("sessionStorage.clear()")
        self.devtools.send(
            "Storage.clearDataForOrigin", {"origin": self.url, "storageTypes": "cookies,indexeddb,local_storage"}
        )
        page.goto("about:blank")
        self.devtools.send("Page.resetNavigationHistory")
        page.emulate_media(media="null", color_scheme="light", reduced_motion="no-preference")
        page.set_viewport_size(WINDOW)
        page.mouse.move(0, 0)
        self.visitor.faults.clear()

    def take(self, viewport=WINDOW, **media):
        self.visitor.page.set_viewport_size(viewport)
        self.visitor.page.emulate_media(**media)
        return self.visitor


@pytest.fixture(scope="session")
def browser():
    with chromium(*QUICK_START) as running:
        yield running


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def used_tab(browser, server):
    return UsedTab(browser, server.url)


@pytest.fixture
def visit(browser, server, used_tab):
    """Makes visitors. The test fails on a script error, an outside request, or a traceback in the server's log."""
    visitors, logged = [], len(server.log())

    def new_visitor(url=server.url, **context):
        fits = url == server.url and context.keys() <= {"viewport", "color_scheme", "reduced_motion"}
        is_free = used_tab.visitor not in visitors
        visitors.append(used_tab.take(**context) if fits and is_free else Visitor(browser, url, **context))
        return visitors[-1]

    yield new_visitor
    faults = [fault for visitor in visitors for fault in visitor.faults]
    for visitor in visitors:
        if visitor is used_tab.visitor:
            used_tab.tidy()
        else:
            visitor.context.close()
    assert faults == []
    assert "Traceback" not in server.log()[logged:]


@pytest.fixture
def visitor(visit):
    return visit()
