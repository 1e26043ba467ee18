"""The server's handle on one solver process.

It is a plain subprocess: multiprocessing would re-run `__main__`, which Streamlit points at the current page.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

from socialfair_ui.jobs.task import Task
from socialfair_ui.paths import PACKAGE


class SolverProcess:
    def __init__(self) -> None:
        search_path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "socialfair_ui.jobs.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C reaches the server alone, which then ends this process.
        )
        self._writing = threading.Lock()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def start(self, task: Task) -> None:
        self._send((task.function, task.args, dict(task.options), task.streams))

    def replies(self) -> Iterator[tuple[str, Any, int]]:
        """Yield (kind, value, size in bytes): any number of "progress", then "done" or "error"."""
        assert self._process.stdout is not None
        kind = "progress"
        while kind == "progress":
            try:
                kind, data = pickle.load(self._process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                self.kill()
                yield "error", "The solver's process ended unexpectedly, perhaps for lack of memory.", 0
                return
            yield kind, pickle.loads(data), len(data)

    def ask_to_stop(self) -> None:
        self._send(None)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _send(self, message: object) -> None:
        assert self._process.stdin is not None
        # If the process has died, `replies` reports it.
        with self._writing, contextlib.suppress(OSError):
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()
