"""The solver process. It reads pickled calls from its parent and writes back snapshots and results."""

import importlib
import os
import pickle
import queue
import sys
import threading
import traceback
from typing import Any, BinaryIO

from socialfair_core import InputError, NotApplicable

# Loaded before the first call, so that no time limit is spent on them.
_SLOW_TO_LOAD = ("ortools.sat.python.cp_model", "scipy.optimize")


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # Pages come first.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A library's print must not end up among the replies.
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, calls), daemon=True).start()
    writing = threading.Lock()
    for module in _SLOW_TO_LOAD:
        importlib.import_module(module)

    def reply(kind: str, value: object) -> None:
        with writing:
            pickle.dump((kind, pickle.dumps(value)), replies)
            replies.flush()

    while True:
        (function, args, options, streams), stop = calls.get()
        if streams:
            options["on_progress"] = lambda snapshot: reply("progress", snapshot)
        try:
            reply("done", function(*args, **options, should_stop=stop.is_set))
        except (InputError, NotApplicable) as error:
            reply("error", str(error))
        except Exception as error:
            traceback.print_exc()
            reply("error", f"The solver failed ({type(error).__name__}). The server's log has the details.")


def _listen(messages: BinaryIO, calls: queue.SimpleQueue[Any]) -> None:
    """A message is a call, or None to stop the latest one."""
    stop = threading.Event()
    try:
        while True:
            if (call := pickle.load(messages)) is None:
                stop.set()
            else:
                stop = threading.Event()
                calls.put((call, stop))
    except (EOFError, pickle.UnpicklingError):
        pass
    except Exception:
        traceback.print_exc()
    os._exit(0)  # The server is gone, so end at once, even in the middle of a solve.


if __name__ == "__main__":
    main()
