"""A visitor's side of the solver queue: what this run of the page has asked for, and what was stopped."""

import asyncio
import secrets
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from weakref import WeakValueDictionary

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from socialfair_ui.jobs.scheduler import JobQueue
from socialfair_ui.jobs.task import Job, Task
from socialfair_ui.jobs.turns import Turnstile
from socialfair_ui.state.session import workspace

_DOWNLOAD = "/download"
_SECONDS_TO_FINISH, _SECONDS_FOR_AN_INSTANT = 0.05, 1.0
_LEAST_PAUSE, _LONGEST_PAUSE = 1.5, 5.0
_BUSY = "The solver has too many questions waiting. Try again in a moment."


def _is_present(visitor: str) -> bool:
    return not runtime.exists() or runtime.get_instance().is_active_session(visitor.partition(_DOWNLOAD)[0])


def _session_id() -> str:
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else ""


QUEUE, RUNS = JobQueue(_is_present), Turnstile()
PUBLISHED: WeakValueDictionary[str, "Questions"] = WeakValueDictionary()


@dataclass
class Questions:
    """`asked` pairs each live job with the state in which the page drew it. It has no answer to the `missing`."""

    visitor: str = field(default_factory=_session_id)
    asked: dict[Hashable, tuple[Job, Job]] = field(default_factory=dict)
    missing: set[Job] = field(default_factory=set)
    stopped: dict[Hashable, Job] = field(default_factory=dict)
    lasting: dict[str, Hashable] = field(default_factory=dict)
    is_running: bool = False
    token: str = ""
    published_at: float = 0.0

    def ask(self, task: Task, lasting_as: str | None = None, has_answer: bool = False) -> Job:
        """The job as it stands. It is cancelled by the first run that does not ask for it, unless it is lasting.

        If the page `has_answer` from elsewhere, the job's first value is a mere improvement.
        """
        job = self.stopped.get(task.key) or _ask(self.visitor, task)
        if task.instant and not job.done and task.key not in self.asked:
            _wait_for(job)
        self.asked[task.key] = (job, drawn := job.snapshot())
        if drawn.value is None and not has_answer:
            self.missing.add(job)
        if lasting_as:
            self.lasting[lasting_as] = task.key
        return drawn

    def for_download(self) -> "Questions":
        """Its jobs outlast the page's runs. What the visitor has stopped stays stopped."""
        return Questions(f"{self.visitor}{_DOWNLOAD}{secrets.token_hex(4)}", stopped=dict(self.stopped))

    def cancel_all(self) -> None:
        QUEUE.keep_only(self.visitor)

    def begin_run(self) -> None:
        self.asked, self.missing, self.is_running = {}, set(), True

    def end_run(self) -> None:
        self.is_running = False
        wanted = {*self.asked, *self.lasting.values()}
        self.stopped = {key: job for key, job in self.stopped.items() if key in wanted}
        QUEUE.keep_only(self.visitor, wanted - self.stopped.keys())

    @property
    def drawn(self) -> list[Job]:
        return [drawn for _, drawn in self.asked.values()]

    def publish(self) -> str:
        """A token under which the browser can wait for news about the page as it is drawn now."""
        PUBLISHED.pop(self.token, None)
        self.token, self.published_at = secrets.token_urlsafe(12), time.monotonic()
        PUBLISHED[self.token] = self
        return self.token

    async def wait(self, seconds: float) -> None:
        """For so long, or until a job is finished, or has an answer that was missing."""
        waiting = [job for job, drawn in list(self.asked.values()) if not drawn.done]
        if waiting:
            await _until(lambda: any(map(self._is_news, waiting)), waiting, seconds)
            await _until(lambda: any(job.done for job in waiting), waiting, _SECONDS_TO_FINISH)

    def has_news(self) -> bool:
        """A mere improvement is news only after a pause, which grows as the search goes on."""
        age = time.monotonic() - self.published_at
        return any(
            job.revision != drawn.revision
            and (self._is_news(job) or age > min(_LEAST_PAUSE + drawn.elapsed, _LONGEST_PAUSE))
            for job, drawn in list(self.asked.values())
        )

    def progress(self) -> dict[str, object]:
        job = next((job for job, drawn in list(self.asked.values()) if not drawn.done), Job("", 1))
        return {"elapsed": job.elapsed, "seconds": job.seconds, "delay": QUEUE.delay(job, self.visitor)}

    def stop(self) -> None:
        """Keep the answers so far. Other visitors may still want the same job, so this one gets a frozen copy."""
        for key, (job, drawn) in self.asked.items():
            if not drawn.done:
                self.stopped[key] = replace(job.snapshot(), done=True, cancelled=True)

    def retry(self) -> None:
        failed = {key for key, (job, _) in self.asked.items() if job.error}
        self.stopped = {key: job for key, job in self.stopped.items() if key not in self.asked}
        QUEUE.keep_only(self.visitor, {*self.asked, *self.lasting.values()} - failed)

    def _is_news(self, job: Job) -> bool:
        return job.done or (job.value is not None and job in self.missing)


def _wait_for(job: Job) -> None:
    ended = threading.Event()
    job.listeners.add(ended.set)
    if not job.done:
        with RUNS.aside():
            ended.wait(_SECONDS_FOR_AN_INSTANT)
    job.listeners.discard(ended.set)


async def answer_to(task: Task, visitor: str) -> Job:
    """For downloads, which outlast the run that offered them. The wait holds no thread."""
    watcher = f"{visitor}{_DOWNLOAD}{id(task)}"
    job = await asyncio.to_thread(_ask, watcher, task)
    await _until(lambda: job.done, [job], None)
    QUEUE.keep_only(watcher)
    return job


async def _until(condition: Callable[[], bool], jobs: Sequence[Job], seconds: float | None) -> None:
    changed = asyncio.Event()
    listener = partial(asyncio.get_running_loop().call_soon_threadsafe, changed.set)
    for job in jobs:
        job.listeners.add(listener)
    try:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not condition():
                    await changed.wait()
                    changed.clear()
    finally:
        for job in jobs:
            job.listeners.discard(listener)


def _ask(visitor: str, task: Task) -> Job:
    return QUEUE.ask(visitor, task) or Job(task.label, task.seconds, done=True, error=_BUSY)


def questions() -> Questions:
    return workspace().part(Questions)
