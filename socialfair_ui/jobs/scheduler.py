"""The solver's work for all visitors. It goes to a process at once, which shares out its own time."""

import itertools
import math
import os
import threading
import time
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass

from cachetools import LRUCache

from socialfair_ui.jobs.process import Reply, SolverProcess
from socialfair_ui.jobs.task import QUICK_SECONDS, Job, Task
from socialfair_ui.words.searches import describe_company

_PROCESSES = min(max((os.cpu_count() or 1) - 1, 2), 4)
_REMEMBERED_BYTES, _BYTES_PER_ENTRY = 64_000_000, 4_000
# A paused task keeps its memory. Three of the largest leave room for small ones.
_ROOM_CELLS, _MOST_CELLS_COUNTED = 50_000, 12_000
# Ending a process makes its other tasks start over, so with such tasks a stop may take longer.
_SECONDS_TO_OBEY_STOP, _SECONDS_IN_COMPANY = 2.0, 30.0
_TICK = 0.25
_ENDED = "The solver's process ended unexpectedly, perhaps for lack of memory."
_OVERDUE = "The solver took far longer than its time limit, and was ended."
_CROWDED_OUT = "Ended early, as other visitors' large tables need the memory. The answer so far stays."


@dataclass
class _Work:
    task: Task
    job: Job
    process: SolverProcess | None = None
    over_since: float = math.inf  # Once it is done or unwanted, it should leave its process.
    has_restarted: bool = False

    @property
    def is_wanted(self) -> bool:
        return self.over_since == math.inf

    @property
    def room(self) -> int:
        return 0 if self.task.instant else min(self.task.size, _MOST_CELLS_COUNTED)


class JobQueue:
    """Answers identical questions once, and cancels work as soon as nobody is watching it."""

    def __init__(self, is_present: Callable[[str], bool], processes: int = _PROCESSES, capacity: int = 200) -> None:
        self._is_present, self._size, self._capacity = is_present, processes, capacity
        self._lock = threading.RLock()
        self._numbers = itertools.count()
        self._work: dict[int, _Work] = {}
        self._answers: LRUCache[Hashable, Job] = LRUCache(_REMEMBERED_BYTES, lambda job: job.size + _BYTES_PER_ENTRY)
        self._watched: dict[str, dict[Hashable, Job]] = {}
        self._processes: list[SolverProcess] = []
        self._closed = False
        threading.Thread(target=self._supervise, name="solver queue", daemon=True).start()

    def ask(self, visitor: str, task: Task) -> Job | None:
        """The job that answers this task, or None if the queue is full."""
        key = task.key
        with self._lock:
            unfinished = (work.job for work in self._work.values() if work.is_wanted and work.task.key == key)
            job = self._watched.get(visitor, {}).get(key) or self._answers.get(key) or next(unfinished, None)
            if job is None:
                if self._closed or (len(self._work) >= self._capacity and not task.instant):
                    return None
                self._work[next(self._numbers)] = _Work(task, job := Job(task.label, task.seconds))
            job.watchers.add(visitor)
            self._watched.setdefault(visitor, {})[key] = job
            self._start_what_fits()
            return job

    def keep_only(self, visitor: str, keys: Collection[Hashable] = ()) -> None:
        """The visitor has lost interest in all other jobs."""
        with self._lock:
            watched = self._watched.get(visitor, {})
            for key in [key for key in watched if key not in keys]:
                watched.pop(key).watchers.discard(visitor)
            if not watched:
                self._watched.pop(visitor, None)
            for number, work in list(self._work.items()):
                if work.is_wanted and not work.job.watchers:
                    self._stop(number)

    def delay(self, job: Job, visitor: str) -> str:
        """What the job waits for, if anything."""
        with self._lock:
            if (own := next((work for work in self._work.values() if work.job is job), None)) is None:
                return ""
            if own.process is None:
                return "Waiting for memory, which other large tables take up."
            if own.process.loaded_at == math.inf:
                return "Waiting for the solver to start."
            company = (work.job for work in self._on(own.process) if work.is_wanted)
            return describe_company([other.label for other in company if visitor not in other.watchers])

    def warm_up(self) -> None:
        """Start the processes now, because loading the solver takes longer than most first answers."""
        with self._lock:
            self._closed = False
            self._started(is_front=True)
            self._started(is_front=False)

    def close(self) -> None:
        with self._lock:
            self._closed, processes, self._processes = True, self._processes, []
            for number, work in list(self._work.items()):
                work.process, work.job.cancelled = None, not work.job.done
                self._stop(number)
        for process in processes:
            process.kill()

    def _started(self, is_front: bool) -> list[SolverProcess]:
        """The one front process, or all the others."""
        those = [process for process in self._processes if process.is_front == is_front]
        while len(those) < (1 if is_front else self._size):
            those.append(SolverProcess(self._hear, is_front))
            self._processes.append(those[-1])
        return those

    def _on(self, process: SolverProcess) -> list[_Work]:
        return [work for work in self._work.values() if work.process is process]

    def _start_what_fits(self) -> None:
        for number, work in [(number, work) for number, work in self._work.items() if work.process is None]:
            started = {key: other for key, other in self._work.items() if other.process and other.is_wanted}
            if sum(other.room for other in started.values()) + work.room > _ROOM_CELLS:
                self._make_room(work, started)
                continue
            try:
                work.process = min(self._started(is_front=work.task.instant), key=self._load)
            except OSError as error:
                self._stop(number, f"The solver could not be started: {error}.")
            else:
                work.process.start(number, work.task)

    def _load(self, process: SolverProcess) -> tuple[bool, int]:
        is_silent = time.monotonic() - process.heard_at > _SECONDS_TO_OBEY_STOP
        return is_silent, len(self._on(process))

    def _make_room(self, waiting: _Work, started: dict[int, _Work]) -> None:
        """Of other visitors' searches that have an answer, the one that has cost the most ends."""
        costs = {
            number: work.room * work.job.elapsed
            for number, work in started.items()
            if work.job.value is not None and work.job.elapsed > QUICK_SECONDS and 2 * work.room >= waiting.room
            if work.job.watchers.isdisjoint(waiting.job.watchers)
        }
        if costs:
            self._stop(max(costs, key=costs.__getitem__), _CROWDED_OUT)

    def _stop(self, number: int, error: str | None = None) -> None:
        work = self._work[number]
        if work.is_wanted:
            work.job.error, work.job.cancelled = error, error is None
        if work.process is None:
            self._settle(self._work.pop(number))
        else:
            work.over_since = time.monotonic()
            work.process.ask_to_stop(number)

    def _settle(self, work: _Work) -> None:
        if not (job := work.job).done:
            work.over_since, job.done = time.monotonic(), True
            job.revision += 1
            if not job.cancelled and not job.error and job.size < _REMEMBERED_BYTES // 4:
                self._answers[work.task.key] = job
            job.announce()

    def _hear(self, process: SolverProcess, reply: Reply) -> None:
        with self._lock:
            if reply.kind == "ended":
                self._replace(process)
            elif reply.kind == "clocks":
                for number in reply.value.keys() & self._work.keys():
                    self._work[number].job.elapsed = reply.value[number]
            elif reply.kind == "gone":
                self._work.pop(reply.number, None)
                self._start_what_fits()
            elif (work := self._work.get(reply.number)) and not (job := work.job).done:
                is_first = job.value is None
                if reply.kind == "error":
                    job.error = job.error or reply.value
                else:
                    job.value, job.size = reply.value, reply.size
                job.revision += 1
                if reply.kind != "progress":
                    self._settle(work)
                elif is_first:
                    job.announce()

    def _replace(self, process: SolverProcess) -> None:
        """Nobody knows which task was at fault, so each gets one more try."""
        self._processes = [other for other in self._processes if other is not process]
        for number, work in list(self._work.items()):
            if work.process is process:
                work.process = None
                if work.has_restarted or not work.is_wanted:
                    self._stop(number, _ENDED)
                work.has_restarted = True
        self._start_what_fits()

    def _supervise(self) -> None:
        while True:
            time.sleep(_TICK)
            with self._lock:
                for visitor in [visitor for visitor in self._watched if not self._is_present(visitor)]:
                    self.keep_only(visitor)
                for number, work in list(self._work.items()):
                    if work.is_wanted and work.job.elapsed > work.task.overdue_after:
                        self._stop(number, _OVERDUE)
                self._start_what_fits()
                stuck = list(filter(self._is_stuck, self._processes))
            for process in stuck:
                process.kill()

    def _is_stuck(self, process: SolverProcess) -> bool:
        """A process that is still loading cannot heed a stop, and must not be killed for that."""
        works = self._on(process)
        patience = _SECONDS_IN_COMPANY if any(work.is_wanted for work in works) else _SECONDS_TO_OBEY_STOP
        return any(time.monotonic() - max(work.over_since, process.loaded_at) > patience for work in works)
