"""Download buttons, and the route that makes their files. assets/page.js fetches them, and reports on a failure.

Streamlit's own button ties a file to no visitor, so that others' runs delete it before it is fetched.
"""

import asyncio
import logging
import secrets
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote
from weakref import WeakValueDictionary

import streamlit as st
from cachetools import TTLCache
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from socialfair_core import InputError
from socialfair_ui.jobs.task import Task
from socialfair_ui.paths import FILES_URL
from socialfair_ui.state.background import answer_to, questions
from socialfair_ui.state.session import workspace
from socialfair_ui.state.wording import say, wording
from socialfair_ui.words.wording import Wording

# It gives the content, or else, perhaps in time, the task whose answer is the content.
Maker = Callable[[], bytes | str | Task | Awaitable[Task]]

_SECONDS_FOR_A_REPLY = 2  # Proxies end a request that waits long, so the browser is told to ask again.
_FILES_KEPT, _SECONDS_KEPT = 500, 1800
_OUTDATED = "The server no longer knows this page. Reload it, and try again."


@dataclass(frozen=True)
class _Offer:
    token: str
    visitor: str
    make: Maker
    file_name: str
    mime: str
    say: Wording


class _OwnOffers(dict[str, _Offer]):
    """By the button's key. A visitor's session keeps its own offers alive."""


_offers: WeakValueDictionary[str, _Offer] = WeakValueDictionary()
# By the address that was asked for, which is new for each press. A file stays until it is fetched.
_ordered: TTLCache[str, asyncio.Task[Response]] = TTLCache(_FILES_KEPT, _SECONDS_KEPT)


def download(label: str, make: Maker, file_name: str, mime: str, key: str, **look: Any) -> None:
    st.link_button(say(label), file_address(make, file_name, mime, key), **look)


def file_address(make: Maker, file_name: str, mime: str, key: str) -> str:
    """It stays the same from run to run, so a press during a redraw is as good as any."""
    own = workspace().part(_OwnOffers)
    token = own[key].token if key in own else secrets.token_urlsafe(12)
    _offers[token] = own[key] = _Offer(token, questions().visitor, make, file_name, mime, wording())
    return f"{FILES_URL}/{token}"


async def deliver(request: Request) -> Response:
    address = str(request.url)
    if (making := _ordered.get(address)) is None:
        if (offer := _offers.get(request.path_params["token"])) is None:
            return _reply(410, _OUTDATED)
        making = _ordered[address] = asyncio.create_task(_made(offer))
    await asyncio.wait([making], timeout=_SECONDS_FOR_A_REPLY)
    if not making.done():
        return _reply(202, "Your file is being made. You can go on working.", Refresh="0")
    _ordered.pop(address, None)
    return making.result()


async def _made(offer: _Offer) -> Response:
    try:
        content = await asyncio.to_thread(offer.make)
        if isinstance(content, Awaitable):
            content = await content
        if isinstance(content, Task):
            job = await answer_to(content, offer.visitor)
            if job.value is None:
                return _reply(503, offer.say(job.error or "The work on it was cancelled."))
            content = job.value
    except InputError as error:
        return _reply(422, offer.say(str(error)))
    except Exception as error:
        logging.getLogger(__name__).exception("A download could not be made.")
        return _reply(500, f"The server failed ({type(error).__name__}). Its log has the details.")
    disposition = f"attachment; filename*=utf-8''{quote(offer.file_name)}"
    return Response(content, 200, {"Content-Disposition": disposition, "Cache-Control": "no-store"}, offer.mime)


def _reply(status: int, message: str, **headers: str) -> Response:
    return JSONResponse({"socialfair": message}, status, {"Cache-Control": "no-store", **headers})
