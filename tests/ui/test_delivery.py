import threading

import pytest
from starlette.requests import Request

from socialfair_core import InputError
from socialfair_core.model.nouns import Nouns
from socialfair_ui.parts import delivery
from socialfair_ui.words.wording import Wording
from tests.ui.coroutines import awaited


def ask_for(make, monkeypatch):
    offer = delivery._Offer("token", "visitor", make, "Zürich.csv", "text/csv", Wording(Nouns("wards")))
    monkeypatch.setattr(delivery, "_offers", {"token": offer})
    request = Request({"type": "http", "path": "/token", "headers": [], "path_params": {"token": "token"}})
    return lambda: delivery.deliver(request)


def test_a_slow_file_is_made_once_however_often_the_browser_asks(monkeypatch):
    ready, calls = threading.Event(), []
    ask = ask_for(lambda: (calls.append(1), ready.wait(), b"content")[-1], monkeypatch)

    async def press():
        with monkeypatch.context() as impatient:
            impatient.setattr(delivery, "_SECONDS_FOR_A_REPLY", 0.01)
            early = [(await ask()).status_code for _ in range(3)]
        ready.set()
        return early, await ask()

    early, reply = awaited(press())
    assert (early, calls, reply.body) == ([202] * 3, [1], b"content")
    assert reply.headers["Content-Disposition"].endswith("Z%C3%BCrich.csv")


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(InputError("Too many agents."), 422, b"Too many wards."), (KeyError(), 500, b"(KeyError)")],
)
def test_a_file_that_cannot_be_made_gives_the_reason(monkeypatch, error, status, words):
    def make():
        raise error

    reply = awaited(ask_for(make, monkeypatch)())
    assert reply.status_code == status and words in reply.body
