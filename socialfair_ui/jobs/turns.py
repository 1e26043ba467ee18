"""Threads that compute take turns: the runs of pages in the server, and the tasks in a solver process.

Python runs one thread at a time anyway. Left to itself it interleaves them all, so that each takes as long as all
together.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass(eq=False)
class _Ticket:
    rank: float
    thread: int = field(default_factory=threading.get_ident)
    called: threading.Event = field(default_factory=threading.Event)


class Turnstile:
    """The lowest rank goes next, and of equal ones the first to come.

    A thread that keeps its turn for longer than `longest_turn` goes on, but no longer holds up the next.
    """

    def __init__(self, longest_turn: float = 0.15) -> None:
        self._longest_turn = longest_turn
        self._lock = threading.Lock()
        self._waiting: list[_Ticket] = []
        self._holder: int | None = None
        self._called_at = 0.0

    def enter(self, rank: float = 0, unless: Callable[[], bool] = lambda: False) -> None:
        """Wait for a turn, or until `unless` holds. A thread that has the turn gives it up and queues again."""
        ticket = _Ticket(rank)
        with self._lock:
            self._waiting.append(ticket)
        self.leave()
        while not ticket.called.wait(self._longest_turn):
            with self._lock:
                self._call_next()
                if unless() and ticket in self._waiting:
                    self._waiting.remove(ticket)
                    return

    def leave(self) -> None:
        with self._lock:
            if self._holder == threading.get_ident():
                self._holder = None
            self._call_next()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Let others pass while this thread waits for something. If it had the turn, it is the next to have one."""
        had_turn = self._holder == threading.get_ident()
        self.leave()
        yield
        if had_turn:
            self.enter()

    def _call_next(self) -> None:
        if self._waiting and (self._holder is None or time.monotonic() - self._called_at > self._longest_turn):
            self._waiting.remove(ticket := min(self._waiting, key=lambda ticket: ticket.rank))
            self._holder, self._called_at = ticket.thread, time.monotonic()
            ticket.called.set()
