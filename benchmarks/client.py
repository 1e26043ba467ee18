"""A visitor that speaks Streamlit's protocol, so that thirty of them need no thirty browsers."""

import asyncio
import json
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

_FINISHED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


class Client:
    """`received` holds every message, and `widgets` the page's elements with their fragment, by widget id."""

    def __init__(self, port: int, query: str = "") -> None:
        self.port, self.query = port, query
        self.received: list[bytes] = []
        self.errors: list[str] = []
        self.widgets: dict[str, tuple[Any, str]] = {}
        self._pages: dict[str, str] = {}
        self._page = ""
        self._states: dict[str, WidgetState] = {}
        self._socket: ClientConnection

    async def __aenter__(self) -> "Client":
        address = f"ws://127.0.0.1:{self.port}/_stcore/stream"
        self._socket = await connect(address, max_size=None, proxy=None, ping_interval=None, open_timeout=60)
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self._socket.close()

    def widget(self, part_of_id: str, position: int = 0) -> str:
        return [widget for widget in self.widgets if part_of_id in widget][position]

    async def go(self, title: str) -> None:
        self._page, self._states = self._pages[title], {}
        await self.run()

    async def set(self, widget: str, **value: Any) -> None:
        self._states[widget] = WidgetState(id=widget, **value)
        await self.run(self.widgets[widget][1])
        if "trigger_value" in value:
            del self._states[widget]

    async def run(self, fragment: str = "") -> None:
        """Ask for a run and read until it has been drawn."""
        request = BackMsg()
        rerun = request.rerun_script
        rerun.query_string, rerun.page_script_hash, rerun.fragment_id = self.query, self._page, fragment
        rerun.widget_states.widgets.extend(self._states.values())
        await self._socket.send(request.SerializeToString())
        if not fragment:
            self.widgets = {}
        while not self._take(await self._socket.recv(decode=False)):
            pass

    async def follow_the_solver(self, seconds: float) -> None:
        """Rest, and meanwhile redraw the page whenever there is news, as assets/status.js does."""
        end = asyncio.get_running_loop().time() + seconds
        while (left := end - asyncio.get_running_loop().time()) > 0:
            status = [element for widget, (element, _) in self.widgets.items() if widget.endswith("-status")]
            url = json.loads(status[0].json)["url"] if status else None
            try:
                if await asyncio.wait_for(self._news(url) if url else asyncio.sleep(seconds), left):
                    await self.run()
            except TimeoutError:
                return

    async def _news(self, url: str) -> bool:
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        try:
            writer.write(f"GET /{url} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n".encode())
            return bool(json.loads((await reader.read()).partition(b"\r\n\r\n")[2])["news"])
        finally:
            writer.close()

    def _take(self, data: bytes) -> bool:
        self.received.append(data)
        message = ForwardMsg.FromString(data)
        kind = message.WhichOneof("type")
        if kind == "navigation":
            self._pages = {page.page_name: page.page_script_hash for page in message.navigation.app_pages}
            self._page = message.navigation.page_script_hash
        elif kind == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind == "delta" and (name := message.delta.new_element.WhichOneof("type")):
            element = getattr(message.delta.new_element, name)
            if name == "exception":
                self.errors.append(element.message)
            elif getattr(element, "id", ""):
                self.widgets[element.id] = element, message.delta.fragment_id
                if element.id.endswith("-status") and json.loads(element.json)["state"] == "failed":
                    self.errors.append(element.json)
        return kind == "script_finished" and message.script_finished in _FINISHED
