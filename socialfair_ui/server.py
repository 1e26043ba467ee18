"""What the web server needs beside the pages: scripts, cells, files, rooms, the solver processes and their news."""

import gc
import importlib
import inspect
import pkgutil
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from socialfair_ui import paths
from socialfair_ui.editor.grid_data import ON_SCREEN
from socialfair_ui.frame.runs import order_the_runs
from socialfair_ui.jobs.own_rules import use_rules
from socialfair_ui.jobs.watchdog import ensure_ending
from socialfair_ui.parts.delivery import deliver
from socialfair_ui.rooms.routes import RoomRoutes
from socialfair_ui.rooms.store import store
from socialfair_ui.state.background import PUBLISHED, QUEUE

_SECONDS_FOR_NEWS = 1
# Fewer small collections than by default, but as many full ones, which free the tables of visitors who have left.
_GC_THRESHOLDS = 10_000, 2, 2
_FRESH = {"Cache-Control": "no-store"}
_NOT_FOR_PAGES = ("cli", "jobs", "shell", "site")
_SLOW_TO_LOAD = ("pandas", "PIL.Image", "plotly.io", "pyvis.network", "streamlit.emojis")


def routes() -> list[Route]:
    base = "/".join(["", *filter(None, st.get_option("server.baseUrlPath").split("/")), ""])
    return [
        Route(base + paths.GRAPH_LIBRARY_URL, _graph_library),
        Route(base + paths.grid_url() + "/{file:path}", _grid_file),
        Route(base + paths.CELLS_URL + "/{token}/{first:int}/{end:int}", _cells),
        Route(base + paths.NEWS_URL + "/{token}", _news),
        Route(base + paths.FILES_URL + "/{token}", deliver),
        *RoomRoutes(base).routes,
    ]


async def _graph_library(request: Request) -> FileResponse:
    return FileResponse(paths.graph_library(), media_type="text/javascript", headers={"Cache-Control": "max-age=86400"})


async def _grid_file(request: Request) -> Response:
    if (file := request.path_params["file"]) not in paths.grid_files():
        return Response(status_code=404)
    kind = "text/css" if file.endswith(".css") else "text/javascript"
    return Response(paths.grid_files()[file], media_type=kind, headers={"Cache-Control": "max-age=31536000, immutable"})


def _cells(request: Request) -> Response:
    """Some goods of the tables that a visitor sees. Scrolling through them thus needs no run of the page."""
    if (tables := ON_SCREEN.get(request.path_params["token"])) is None:
        return Response(status_code=410, headers=_FRESH)
    goods = tables.goods(request.path_params["first"], request.path_params["end"])
    return JSONResponse({"goods": goods}, headers=_FRESH)


async def _news(request: Request) -> JSONResponse:
    """Answers as soon as the page with this token is out of date, or else after a second with the progress."""
    token = request.path_params["token"]
    if asked := PUBLISHED.get(token):
        await asked.wait(_SECONDS_FOR_NEWS)
    if asked is None or asked.token != token or asked.has_news():
        return JSONResponse({"news": True}, headers=_FRESH)
    return JSONResponse({"news": False, **asked.progress()}, headers=_FRESH)


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    if threading.current_thread() is threading.main_thread():
        ensure_ending()
    use_rules()
    order_the_runs()
    QUEUE.warm_up()
    _load_ahead()
    gc.freeze()  # The garbage collector holds up every visitor, and need not search the libraries.
    gc.set_threshold(*_GC_THRESHOLDS)
    try:
        yield
    finally:
        QUEUE.close()
        store().close()


def _load_ahead() -> None:
    """Otherwise the first visitors of each page would wait for this, and hold up all others."""
    ours = [module.name for module in pkgutil.walk_packages([str(paths.PACKAGE)], "socialfair_ui.")]
    for module in [*_SLOW_TO_LOAD, *(name for name in ours if name.split(".")[1] not in _NOT_FOR_PAGES)]:
        importlib.import_module(module)
    inspect.getmodule(inspect.currentframe())  # It indexes all modules, once. Streamlit calls it for each component.
