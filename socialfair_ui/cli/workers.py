"""A pool of processes that ignore Ctrl-C and give up their work when the pool closes."""

import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from ctypes import c_bool

MOST_WORKERS = 61  # What a process pool allows on Windows.

_closing = c_bool(False)  # In a worker, it is replaced by a flag shared with the parent.


def pool_is_closing() -> bool:
    return _closing.value


@contextmanager
def process_pool(workers: int) -> Iterator[Executor | None]:
    """One worker needs no pool."""
    if workers == 1:
        yield None
        return
    context = multiprocessing.get_context("spawn")
    closing = context.RawValue(c_bool, False)
    with ProcessPoolExecutor(workers, context, _prepare_worker, (closing,)) as pool:
        try:
            _start_workers(pool, workers)
            yield pool
        except BrokenExecutor:
            raise OSError("A worker process was killed, perhaps for lack of memory") from None
        finally:
            closing.value = True


def _start_workers(pool: Executor, workers: int) -> None:
    """Ctrl-C reaches the whole process group, so workers must ignore it even while they load. They inherit that."""
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        for _ in range(workers):
            pool.submit(int)
    finally:
        signal.signal(signal.SIGINT, handler)


def _prepare_worker(closing: c_bool) -> None:
    global _closing
    _closing = closing
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not pass it on.
