import pytest

from tests.browser.driver import Server, Visitor, chromium


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Makes visitors. The test fails on a script error, an outside request, or a traceback in the server's log."""
    visitors, logged = [], len(server.log())

    def new_visitor(url=server.url, **context):
        visitors.append(Visitor(browser, url, **context))
        return visitors[-1]

    yield new_visitor
    for visitor in visitors:
        visitor.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
    assert "Traceback" not in server.log()[logged:]


@pytest.fixture
def visitor(visit):
    return visit()
