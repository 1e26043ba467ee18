"""A visitor that speaks Streamlit's protocol, so that a hundred of them need no hundred browsers."""

import asyncio
import json
import re
import time
from typing import Any

from cachetools import LRUCache
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

_CACHED_MESSAGES = 12  # A browser keeps the large messages of its last runs, and is not sent them again.
_FINISHED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


class Client:
    """`components` has those of the page with their fragments, by key. `seen` collects what `watch_for` finds."""

    def __init__(self, port: int, query: str, watch_for: bytes) -> None:
        self.port, self.query = port, query
        self.errors: list[str] = []
        self.seen: set[bytes] = set()
        self.components: dict[str, tuple[Any, str]] = {}
        self.runs = 0
        self._watch_for = re.compile(watch_for)
        self._pages: dict[str, str] = {}
        self._page = ""
        self._states: dict[str, WidgetState] = {}
        self._cached: LRUCache[str, ForwardMsg] = LRUCache(_CACHED_MESSAGES)
        self._headers: list[tuple[str, str]] = []
        self._socket: ClientConnection

    async def knock(self) -> bool:
        """Ask for the page as a browser does. False if the server is full."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        writer.write(b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\nAccept: text/html\r\nConnection: close\r\n\r\n")
        reply = (await reader.read()).decode()
        writer.close()
        self._headers = [("Cookie", cookie) for cookie in re.findall(r"(?i)set-cookie: ([^;]*)", reply)]
        return reply.startswith("HTTP/1.1 200")

    async def __aenter__(self) -> "Client":
        address = f"ws://127.0.0.1:{self.port}/_stcore/stream"
        self._socket = await connect(
            address, max_size=None, proxy=None, ping_interval=None, open_timeout=60, additional_headers=self._headers
        )
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._socket.close()

    def data(self, key: str) -> Any:
        """What the server last gave this component."""
        data = json.loads((element := self.components[key][0]).json or element.mixed.json)
        return data[0] if isinstance(data, list) else data  # An older checkout sends it bare.

    async def go(self, title: str) -> None:
        self._page, self._states = self._pages[title], {}
        await self.run()

    async def send(self, key: str, **state: object) -> None:
        """As a component's script does with `setStateValue`."""
        element, fragment = self.components[key]
        self._states[key] = WidgetState(id=element.id, json_value=json.dumps(state))
        await self.run(fragment)

    async def run(self, fragment: str = "") -> None:
        """Ask for a run and read until it has been drawn."""
        request = BackMsg()
        rerun = request.rerun_script
        rerun.query_string, rerun.page_script_hash, rerun.fragment_id = self.query, self._page, fragment
        rerun.widget_states.widgets.extend(self._states.values())
        rerun.cached_message_hashes.extend(self._cached)
        await self._socket.send(request.SerializeToString())
        self.runs += 1
        if not fragment:
            self.components = {}
        while not self._take(await self._socket.recv(decode=False)):
            pass

    async def wait_for_news(self, until: float) -> bool:
        """Redraw the page if the solver has news before that time, as assets/status.js does."""
        try:
            async with asyncio.timeout(until - time.monotonic()):
                if (url := self.data("status")["url"]) is None:
                    await asyncio.Future()
                await self._news(url)
        except TimeoutError:
            return False
        await self.send("status", news=time.time())
        return True

    async def _news(self, url: str) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        try:
            while True:
                writer.write(f"GET /{url} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode())
                await reader.readuntil(b"\r\n\r\n")
                if json.loads(await reader.readuntil(b"}"))["news"]:
                    return
        finally:
            writer.close()

    def _take(self, data: bytes) -> bool:
        self.seen.update(self._watch_for.findall(data))
        message = ForwardMsg.FromString(data)
        if message.HasField("ref_hash"):
            message = self._cached[message.ref_hash]
        if message.metadata.cacheable:
            self._cached[message.hash] = message
        kind = message.WhichOneof("type")
        if kind == "navigation":
            self._pages = {page.page_name: page.page_script_hash for page in message.navigation.app_pages}
            self._page = message.navigation.page_script_hash
        elif kind == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind == "delta":
            self._take_element(message.delta)
        return kind == "script_finished" and message.script_finished in _FINISHED

    def _take_element(self, delta: Any) -> None:
        kind = delta.new_element.WhichOneof("type")
        if kind == "exception":
            self.errors.append(delta.new_element.exception.message)
        elif kind == "bidi_component":
            element = delta.new_element.bidi_component
            key = element.id.split("-", 2)[2]
            self.components[key] = element, delta.fragment_id
            if key == "status" and self.data(key)["state"] == "failed":
                self.errors.append(self.data(key)["text"])
