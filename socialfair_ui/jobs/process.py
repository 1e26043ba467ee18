"""The server's handle on one solver process.

It is a plain subprocess: multiprocessing would re-run `__main__`, which Streamlit points at the current page.
"""

import contextlib
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from socialfair_ui.jobs.task import Task
from socialfair_ui.paths import PACKAGE


def _apart(is_front: bool) -> dict[str, int]:
    """A group of its own keeps Ctrl-C away from a process.

    A session of its own would too, but Linux shares the processors out among sessions, whatever the priorities in them.
    """
    if sys.platform == "win32":
        priority = subprocess.NORMAL_PRIORITY_CLASS if is_front else subprocess.BELOW_NORMAL_PRIORITY_CLASS
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | priority}
    return {"process_group": 0}


class Reply(NamedTuple):
    """A task gives any number of "progress", then "done" or "error", then "gone".

    The process gives "clocks" twice a second, with the time that each task has had, and "ended" at last.
    """

    kind: str
    number: int = -1
    value: Any = None
    size: int = 0


class SolverProcess:
    """No call waits for the process. Loading may take minutes at first, under the eyes of a virus scanner.

    The front process takes the instant tasks. All others give way to the pages.
    """

    def __init__(self, on_reply: Callable[["SolverProcess", Reply], None], is_front: bool) -> None:
        self.is_front = is_front
        search_path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        options: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, **_apart(is_front)}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "socialfair_ui.jobs.worker", "front" if is_front else "back"],
            env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            **options,
        )
        self.loaded_at, self.heard_at = math.inf, -math.inf
        self._on_reply = on_reply
        self._messages: queue.SimpleQueue[tuple[int, Task | None] | None] = queue.SimpleQueue()
        for work in (self._read, self._write):
            threading.Thread(target=work, name="solver pipe", daemon=True).start()

    def start(self, number: int, task: Task) -> None:
        self._messages.put((number, task))

    def ask_to_stop(self, number: int) -> None:
        self._messages.put((number, None))

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _write(self) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError), self._process.stdin as pipe:  # If it has died, the reader says so.
            for number, task in iter(self._messages.get, None):
                try:
                    call = task and pickle.dumps((task.function, task.args, dict(task.options), task.streams))
                except Exception as error:
                    self._on_reply(self, Reply("error", number, f"The solver could not be started: {error}."))
                    self._on_reply(self, Reply("gone", number))
                else:
                    pickle.dump((number, call), pipe)
                    pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout is not None
        try:
            with self._process.stdout as pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    kind, number, data = pickle.load(pipe)
                    self.heard_at = time.monotonic()
                    self.loaded_at = min(self.loaded_at, self.heard_at)
                    self._on_reply(self, Reply(kind, number, pickle.loads(data), len(data)))
        finally:
            self.kill()
            self._messages.put(None)
            self._on_reply(self, Reply("ended"))
