"""A solver process. It shares its time among its parent's tasks in slices, and writes back snapshots and results."""

import contextlib
import faulthandler
import importlib
import os
import pickle
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import BinaryIO

from socialfair_core import InputError, NotApplicable
from socialfair_core.model.deadline import CLOCK
from socialfair_ui.jobs.libraries import do_without_pyarrow
from socialfair_ui.jobs.own_rules import inherit_rules
from socialfair_ui.jobs.turns import Turnstile

_SLICE_SECONDS = 0.05
_LONG_SECONDS = 3  # The task that has had the least time goes next. Those that have had this much go round.
_SECONDS_BETWEEN_REPORTS, _SECONDS_STUCK = 0.5, 300
_TURNS = Turnstile(longest_turn=0.5)
_calls: dict[int, "_Call"] = {}


class _Call(threading.Thread):
    """It pauses where the task asks whether to stop. Its clock then stands still, so a pause costs it no time limit."""

    def __init__(self, number: int, data: bytes, reply: Callable[..., None]) -> None:
        super().__init__(daemon=True)
        self._number, self._data, self._reply = number, data, reply
        self._served: tuple[float, float | None] = 0, None  # Before the present slice, and when that began.
        self.stopped = threading.Event()

    def clock(self) -> float:
        before, since = self._served
        return before if since is None else before + time.monotonic() - since

    def run(self) -> None:
        CLOCK.set(self.clock)
        self._wait_for_a_slice()
        try:
            function, args, options, streams = pickle.loads(self._data)
            if streams:
                options["on_progress"] = lambda snapshot: self._reply("progress", self._number, snapshot)
            answer = None if self.stopped.is_set() else function(*args, **options, should_stop=self._should_stop)
            self._reply("done", self._number, answer)
        except (InputError, NotApplicable) as error:
            self._reply("error", self._number, str(error))
        except BaseException as error:
            traceback.print_exc()
            message = f"The solver failed ({type(error).__name__}). The server's log has the details."
            self._reply("error", self._number, message)
        _TURNS.leave()
        del _calls[self._number]
        if not _calls:
            _wait_for_threads_left_behind()
        self._reply("gone", self._number)

    def _should_stop(self) -> bool:
        is_slice_over = self.clock() - self._served[0] > _SLICE_SECONDS
        if is_slice_over and threading.current_thread() is self and not self.stopped.is_set():
            self._wait_for_a_slice()
        return self.stopped.is_set()

    def _wait_for_a_slice(self) -> None:
        self._served = (served := self.clock()), None
        _TURNS.enter(min(served, _LONG_SECONDS), unless=self.stopped.is_set)
        self._served = served, time.monotonic()


def main(is_front: bool) -> None:
    messages, replies = _private_pipes()
    do_without_pyarrow()
    # Libraries are loaded before the first call, so that no time limit is spent on them.
    if not is_front:
        if sys.platform != "win32":  # There the parent sets the priority.
            os.nice(10)
        importlib.import_module("ortools.sat.python.cp_model")
    importlib.import_module("socialfair_ui.jobs.work")
    inherit_rules()
    writing = threading.Lock()

    def reply(kind: str, number: int, value: object = None) -> None:
        data = pickle.dumps(value)
        with writing:
            try:
                pickle.dump((kind, number, data), replies)
                replies.flush()
            except OSError:
                os._exit(0)  # The server is gone.

    threading.Thread(target=_listen, args=(messages, reply), name="listener", daemon=True).start()
    while True:
        # This timer needs no interpreter, so it ends even native code that has outlived a killed server.
        faulthandler.dump_traceback_later(_SECONDS_STUCK, exit=True)
        reply("clocks", -1, {number: call.clock() for number, call in _calls.copy().items()})
        time.sleep(_SECONDS_BETWEEN_REPORTS)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Take the pipes off the standard streams.

    A library's print must not end up among the replies. And on Windows, loading a library touches standard input,
    which hangs while another thread reads from it.
    """
    messages, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return messages, replies


def _wait_for_threads_left_behind() -> None:
    """A search leaves a call that it cannot interrupt to run out. If that takes long, the server ends this process."""
    for thread in threading.enumerate():
        if not isinstance(thread, _Call) and thread.name not in ("listener", "MainThread"):
            with contextlib.suppress(AssertionError, RuntimeError):  # A library's own thread cannot be joined.
                thread.join()


def _listen(messages: BinaryIO, reply: Callable[..., None]) -> None:
    """A message has a number, and the call, or None to stop it."""
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            number, data = pickle.load(messages)
            if data is not None:
                _calls[number] = _Call(number, data, reply)
                _calls[number].start()
            elif call := _calls.get(number):
                call.stopped.set()
    os._exit(0)  # The server is gone, so end at once, even in the middle of a solve.


if __name__ == "__main__":
    main(is_front=sys.argv[1] == "front")
