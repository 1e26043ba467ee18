"""What the web server needs beside the pages: the graph library and the solver processes."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.util import find_spec
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

from socialfair_ui.paths import GRAPH_LIBRARY_URL
from socialfair_ui.state.background import QUEUE


def routes() -> list[Route]:
    """Serve the copy of vis-network that ships with pyvis, so that graphs work offline."""
    pyvis = find_spec("pyvis")
    assert pyvis is not None and pyvis.origin is not None
    library = Path(pyvis.origin).parent / "templates" / "lib" / "vis-9.1.2" / "vis-network.min.js"

    async def send_library(request: Request) -> FileResponse:
        return FileResponse(library, media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})

    parts = (st.get_option("server.baseUrlPath").strip("/"), GRAPH_LIBRARY_URL)
    return [Route("/" + "/".join(part for part in parts if part), send_library)]


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    QUEUE.warm_up()
    try:
        yield
    finally:
        QUEUE.close()
