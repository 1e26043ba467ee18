"""What sweeps and the counterexample search share: checked arguments, stoppable rules and paced progress."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from socialfair_core.deadline import Deadline
from socialfair_core.errors import InputError, quoted
from socialfair_core.instance import Instance
from socialfair_core.rules.outcome import Outcome
from socialfair_core.rules.registry import RULES

T = TypeVar("T")

_SECONDS_BETWEEN_REPORTS = 0.3


def whole_number(value: object, what: str, lowest: int, highest: int | None = None) -> int:
    whole = int(value) if isinstance(value, int | np.integer) and not isinstance(value, bool) else None
    if whole is None or whole < lowest or (highest is not None and whole > highest):
        span = f"from {lowest} up" if highest is None else f"from {lowest} to the limit of {highest:,}"
        raise InputError(f"{what} must be a whole number {span}, not {quoted(value)}.")
    return whole


def run_rule(rule_id: str, instance: Instance, deadline: Deadline) -> Outcome | None:
    """The rule's outcome, or None where it does not apply."""
    rule = RULES[rule_id]
    if rule.obstacle(instance):
        return None
    return rule.run(instance, should_stop=deadline.expired) if "should_stop" in rule.options else rule.run(instance)


class Progress(Generic[T]):
    """Passes on a snapshot a few times a second, and builds none in between."""

    def __init__(self, listener: Callable[[T], None] | None, snapshot: Callable[[], T]) -> None:
        self._listener, self._snapshot = listener, snapshot
        self._due = time.monotonic()

    def report(self) -> None:
        if self._listener is not None and time.monotonic() >= self._due:
            self._listener(self._snapshot())
            self._due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
