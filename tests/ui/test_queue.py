"""The solver queue, with real processes. They import the functions below from this file."""

import itertools
import os
import sys
import threading
import time

import psutil
import pytest

from socialfair_core import InputError, best_fair, generate
from socialfair_core.model.deadline import Deadline
from socialfair_ui.jobs.scheduler import JobQueue
from socialfair_ui.jobs.task import Task


def stamp(label, should_stop):
    return label, time.time_ns()


def until_stopped(label, should_stop, on_progress):
    on_progress("started")
    while not should_stop():
        time.sleep(0.01)
    return "stopped"


def stubborn(should_stop, on_progress):
    """Stuck in native code, which keeps the interpreter from all other threads."""
    on_progress(os.getpid())
    sum(itertools.repeat(0))


def leave_a_thread(should_stop):
    threading.Thread(target=time.sleep, args=(600,), daemon=True).start()
    return os.getpid()


def surroundings(should_stop):
    best_fair(generate("skewed", 5, 14), "efx", 0.3)
    reads_nothing = os.read(0, 1) == b""
    return os.getpid(), reads_nothing, sys.modules["pyarrow"]


def step_to_the_limit(label, should_stop):
    """When its first and its last step began."""
    deadline, steps = Deadline(0.6, should_stop), []
    while not deadline.expired():
        steps.append(time.monotonic())
        time.sleep(0.01)
    return steps[0], steps[-1]


def refuse(should_stop):
    raise InputError("Row 3 is wrong.")


def crash(should_stop):
    os._exit(1)


def quick(function, *args):
    return Task("quick", function, args, {}, 1)


def endless(label, cells=0):
    return Task("Long work", until_stopped, (label,), {}, 600, streams=True, cells=cells)


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("The queue never got there.")


@pytest.fixture(scope="module")
def gone():
    return set()


@pytest.fixture(scope="module")
def shared_queue(gone):
    queue = JobQueue(lambda visitor: visitor not in gone, processes=1, capacity=6)
    yield queue
    queue.close()


@pytest.fixture
def queue(shared_queue, gone):
    yield shared_queue
    gone.clear()
    for visitor in "ab":
        shared_queue.keep_only(visitor)
    wait_until(lambda: not shared_queue._work)


def answer(queue, task, visitor="a"):
    job = queue.ask(visitor, task)
    wait_until(lambda: job.done)
    return job


def test_identical_questions_are_answered_once(queue):
    assert queue.ask("a", quick(stamp, 1)) is queue.ask("b", quick(stamp, 1))
    first = answer(queue, quick(stamp, 1)).value
    queue.keep_only("a")
    queue.keep_only("b")
    assert answer(queue, quick(stamp, 1), "b").value == first
    assert answer(queue, quick(stamp, 2)).value[0] == 2


def test_work_goes_on_until_its_last_visitor_has_left(queue, gone):
    job = queue.ask("a", endless("shared"))
    queue.ask("b", endless("shared"))
    wait_until(lambda: job.value == "started")
    queue.keep_only("a")
    assert not job.cancelled
    gone.add("b")
    wait_until(lambda: job.done)
    assert job.value == "stopped" and queue.ask("a", endless("shared")) is not job


def test_short_work_passes_long_work_in_one_process_and_the_queue_is_bounded(queue):
    long = [queue.ask("a", endless(number)) for number in range(2)]
    wait_until(lambda: all(job.value for job in long))
    assert answer(queue, quick(stamp, 3), "b").value[0] == 3 and not any(job.done for job in long)
    wait_until(lambda: len(queue._work) == 2)
    *others, one_too_many = [queue.ask("b", endless(number)) for number in range(2, 7)]
    assert all(others) and one_too_many is None
    assert answer(queue, Task("instant", stamp, (4,), {}, 1, instant=True), "b").value[0] == 4
    assert queue.delay(others[0], "b") == "Taking turns with 2 tasks of other visitors: long work."


def test_tasks_alternate_and_a_pause_costs_no_time_limit(queue):
    jobs = [queue.ask("a", quick(step_to_the_limit, label)) for label in "xy"]
    wait_until(lambda: all(job.done for job in jobs))
    starts, ends = zip(*(job.value for job in jobs), strict=True)
    assert max(starts) < min(ends) and max(ends) - min(starts) > 0.9


def test_a_large_task_waits_for_memory_until_another_visitors_search_has_had_some_time(queue, monkeypatch):
    large = [queue.ask("a", endless(number, cells=10**6)) for number in range(4)]
    waiting = queue.ask("b", endless("fifth", cells=10**6))
    assert "memory" in queue.delay(waiting, "b")
    assert answer(queue, Task("small", stamp, (6,), {}, 1, cells=90), "b").value[0] == 6 and waiting.value is None
    monkeypatch.setattr("socialfair_ui.jobs.scheduler.QUICK_SECONDS", 0)
    wait_until(lambda: waiting.value and any(job.done for job in large))
    assert [(job.value, job.error[:11]) for job in large if job.done] == [("stopped", "Ended early")]


def test_a_process_keeps_clear_of_what_hangs_on_other_systems(queue):
    process, reads_nothing, pyarrow = answer(queue, quick(surroundings)).value
    assert (reads_nothing, pyarrow) == (True, None)
    if os.name == "posix":  # Ctrl-C goes to the group.
        assert os.getpgid(process) != os.getpgid(0) and os.getsid(process) == os.getsid(0)


def test_errors_and_crashes_leave_the_queue_usable(queue):
    assert answer(queue, quick(refuse)).error == "Row 3 is wrong."
    assert "could not be started" in answer(queue, quick(lambda should_stop: None)).error
    assert "ended unexpectedly" in answer(queue, quick(crash)).error
    assert answer(queue, quick(stamp, 4)).value[0] == 4


def test_abandoned_native_code_is_killed_and_other_work_starts_over(queue, monkeypatch):
    monkeypatch.setattr("socialfair_ui.jobs.scheduler._SECONDS_IN_COMPANY", 0.1)
    job = queue.ask("a", Task("long", stubborn, (), {}, 600, streams=True))
    wait_until(lambda: job.value)
    innocent = queue.ask("b", quick(stamp, 5))
    queue.keep_only("a")
    wait_until(lambda: job.done and innocent.done)
    assert innocent.value[0] == 5 and not psutil.pid_exists(job.value)


def test_a_thread_that_is_left_behind_is_killed(queue):
    process = answer(queue, quick(leave_a_thread)).value
    wait_until(lambda: not psutil.pid_exists(process))
    assert answer(queue, quick(stamp, 7)).value[0] == 7


def test_work_that_is_long_overdue_fails_and_is_not_remembered(queue, monkeypatch):
    monkeypatch.setattr(Task, "overdue_after", 0.2)
    job = answer(queue, endless("overdue"))
    assert "far longer" in job.error and queue.ask("b", endless("overdue")) is not job


def test_closing_releases_whoever_waits():
    queue = JobQueue(lambda visitor: True, processes=2)
    jobs = [queue.ask("a", endless(number)) for number in range(2)]
    queue.close()
    assert all(job.cancelled for job in jobs) and queue.ask("a", endless(3)) is None
