"""A visitor's side of the solver queue: what this run of the page has asked for, and what was stopped."""

import time
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from socialfair_ui.jobs.scheduler import JobQueue
from socialfair_ui.jobs.task import Job, Task
from socialfair_ui.state.session import scratch

_DOWNLOAD = "/download"
_BUSY = "The solver has too many questions waiting. Try again in a moment."


def _is_present(visitor: str) -> bool:
    return not runtime.exists() or runtime.get_instance().is_active_session(visitor.partition(_DOWNLOAD)[0])


QUEUE = JobQueue(_is_present)


@dataclass
class Questions:
    """`asked` pairs each live job with the state in which the page drew it."""

    visitor: str
    asked: dict[Hashable, tuple[Job, Job]] = field(default_factory=dict)
    stopped: dict[Hashable, Job] = field(default_factory=dict)
    lasting: dict[str, Hashable] = field(default_factory=dict)
    looked: bool = False

    def ask(self, task: Task, lasting_as: str | None = None) -> Job:
        """The job as it stands. It is cancelled by the first run that does not ask for it, unless it is lasting."""
        job = self.stopped.get(task.key) or QUEUE.ask(self.visitor, task)
        job = job or Job(task.label, task.seconds, done=True, error=_BUSY)
        self.asked[task.key] = (job, drawn := job.snapshot())
        if lasting_as:
            self.lasting[lasting_as] = task.key
        return drawn

    def begin_run(self) -> None:
        self.asked, self.looked = {}, False

    def end_run(self) -> None:
        wanted = {*self.asked, *self.lasting.values()}
        self.stopped = {key: job for key, job in self.stopped.items() if key in wanted}
        QUEUE.keep_only(self.visitor, wanted - self.stopped.keys())

    @property
    def drawn(self) -> list[Job]:
        return [drawn for _, drawn in self.asked.values()]

    def take_news(self) -> bool:
        """Whether an answer has changed. The first look is part of the run itself, which must be let finish."""
        looked, self.looked = self.looked, True
        return looked and any(job.revision != drawn.revision for job, drawn in self.asked.values())

    def stop(self) -> None:
        """Keep the answers so far. Other visitors may still want the same job, so this one gets a frozen copy."""
        for key, (job, drawn) in self.asked.items():
            if not drawn.done:
                self.stopped[key] = replace(job.snapshot(), done=True, cancelled=True, revision=drawn.revision + 1)
                self.asked[key] = self.stopped[key], drawn

    def retry(self) -> None:
        failed = {key for key, (job, _) in self.asked.items() if job.error}
        self.stopped = {key: job for key, job in self.stopped.items() if key not in self.asked}
        QUEUE.keep_only(self.visitor, {*self.asked, *self.lasting.values()} - failed)

    def wait_for(self, task: Task) -> Job:
        """For downloads, which run beside the page and may take their time."""
        visitor = f"{self.visitor}{_DOWNLOAD}{id(task)}"
        job = QUEUE.ask(visitor, task) or Job(task.label, task.seconds, done=True, error=_BUSY)
        while not job.done and not job.cancelled:
            time.sleep(0.05)
        QUEUE.keep_only(visitor)
        return job


def questions() -> Questions:
    if "questions" not in scratch():
        context = get_script_run_ctx()
        scratch()["questions"] = Questions(context.session_id if context else "")
    found: Questions = scratch()["questions"]
    return found
