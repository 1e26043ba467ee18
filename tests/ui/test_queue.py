"""The solver queue, with real processes. They import the functions below from this file."""

import os
import time

import pytest

from socialfair_core import InputError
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
    on_progress("started")
    time.sleep(600)


def refuse(should_stop):
    raise InputError("Row 3 is wrong.")


def crash(should_stop):
    os._exit(1)


def quick(function, *args):
    return Task("quick", function, args, {}, 1)


def endless(label):
    return Task("long", until_stopped, (label,), {}, 600, streams=True)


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
    queue = JobQueue(lambda visitor: visitor not in gone, processes=2, capacity=2)
    yield queue
    queue.close()


@pytest.fixture
def queue(shared_queue, gone):
    yield shared_queue
    gone.clear()
    for visitor in "ab":
        shared_queue.keep_only(visitor)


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


def test_the_queue_is_bounded_and_quick_work_passes_long_work(queue):
    running = queue.ask("a", endless(1))
    wait_until(lambda: running.value == "started")
    waiting = queue.ask("a", endless(2))
    assert answer(queue, quick(stamp, 3)).value[0] == 3 and waiting.started is None
    assert queue.ask("a", endless(3)) is not None and queue.ask("a", endless(4)) is None


def test_errors_crashes_and_stubborn_work_leave_the_queue_usable(queue):
    assert answer(queue, quick(refuse)).error == "Row 3 is wrong."
    assert "ended unexpectedly" in answer(queue, quick(crash)).error
    job = queue.ask("a", Task("long", stubborn, (), {}, 600, streams=True))
    wait_until(lambda: job.value == "started")
    queue.keep_only("a")
    wait_until(lambda: job.done)
    assert answer(queue, quick(stamp, 4)).value[0] == 4
