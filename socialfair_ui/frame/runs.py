"""Every run of a page, with its callbacks, takes its turn, and hands over what it draws in one go.

Streamlit wakes the web server for each element, which then looks through the outgoing mail of every visitor.
"""

import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from streamlit import config
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunContext, script_runner

from socialfair_ui.state.background import RUNS

_SECONDS_HELD = 0.1  # A slow page still shows as it grows.
_SECONDS_YIELDED = 0.5  # For so long, a whole page lets edits and steps pass, which redraw only a part.
_call_soon = AppSession._call_soon_on_event_loop
_clear_queue = AppSession._clear_queue
_run_script = script_runner.ScriptRunner._run_script
_execute = vars(script_runner)["exec_func_with_error_handling"]
_options_for_section = cache(config.get_options_for_section)  # Each run reads the theme six times.


class _Mail(threading.local):
    """What this thread has for its visitor. Only within a run is there a `pause` between deliveries."""

    session: AppSession

    def __init__(self) -> None:
        self.callbacks: list[Callable[[], None]] = []
        self.pause = self.sent_at = 0.0

    def send(self) -> None:
        callbacks, self.callbacks, self.sent_at = self.callbacks, [], time.monotonic()

        def deliver() -> None:
            for callback in callbacks:
                callback()

        if callbacks:
            _call_soon(self.session, deliver)


_mail = _Mail()


def _post(session: AppSession, callback: Callable[[], None]) -> None:
    _mail.session = session
    _mail.callbacks.append(callback)
    if time.monotonic() - _mail.sent_at >= _mail.pause:
        _mail.send()


def _in_turn(code: Callable[[], None], context: ScriptRunContext) -> Any:
    _mail.send()  # The browser hears that the run is under way, and holds back a change of page.
    RUNS.enter(time.monotonic() + (0 if context.fragment_ids_this_run else _SECONDS_YIELDED))
    _mail.pause, _mail.sent_at = _SECONDS_HELD, time.monotonic()
    try:
        return _execute(code, context)
    finally:
        RUNS.leave()


def _leaving_no_mail(*args: Any) -> None:
    """Once the runner has ended, a new one may take its place, and Streamlit then drops the old one's mail."""
    try:
        _run_script(*args)
    finally:
        _mail.pause = 0
        _mail.send()


def _dropping_no_part(session: AppSession, fragment_ids: list[str] | None = None) -> None:
    """When a part is about to be redrawn, Streamlit drops what it has not yet sent of it.

    The browser then takes that part off the page until the redraw comes, and whoever is typing there loses the focus.
    """
    _clear_queue(session, fragment_ids and ["no such part"])


def order_the_runs() -> None:
    for owner, name, replacement in (
        (AppSession, "_call_soon_on_event_loop", _post),
        (AppSession, "_clear_queue", _dropping_no_part),
        (script_runner, "exec_func_with_error_handling", _in_turn),
        (script_runner.ScriptRunner, "_run_script", _leaving_no_mail),
        (config, "get_options_for_section", _options_for_section),
    ):
        setattr(owner, name, replacement)
