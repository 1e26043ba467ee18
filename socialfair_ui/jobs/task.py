"""A question for the solver, and the state of its answer."""

import hashlib
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from socialfair_core import Instance
from socialfair_core.optimize.question import Question

QUICK_SECONDS = 2.0
_SPARE_SECONDS = 300


@dataclass(frozen=True, eq=False)
class Task:
    """Call `function(*args, **options, should_stop=…)`, with `on_progress=…` too if it `streams`.

    `seconds` is about the longest that the call takes. `variant` tells apart calls whose arguments are equal.
    `cells` is the size of the tables, where no argument is an instance or a question. An `instant` task takes less
    than a redraw, so it has the priority of the pages, and the page waits for it.
    """

    label: str
    function: Callable[..., Any]
    args: tuple[Hashable, ...]
    options: Mapping[str, Any]
    seconds: float
    streams: bool = False
    variant: Hashable = None
    cells: int = 0
    instant: bool = False

    @cached_property
    def key(self) -> Hashable:
        """Equal for identical questions. It holds no instance, so remembered answers stay small."""
        args = self.args, [instance.fingerprint for instance in self._instances]  # Their texts leave the numbers out.
        call = self.function.__module__, self.function.__qualname__, args, sorted(self.options.items()), self.variant
        return hashlib.sha256(ascii(call).encode()).digest()

    @property
    def overdue_after(self) -> float:
        """When to take it for stuck. The largest instances on a busy machine stay well below this."""
        return 2 * self.seconds + _SPARE_SECONDS

    @property
    def size(self) -> int:
        """The cells that it works on, by which its memory grows."""
        return self.cells or sum(instance.n * instance.m for instance in self._instances)

    @property
    def _instances(self) -> list[Instance]:
        subjects = (arg.instance if isinstance(arg, Question) else arg for arg in self.args)
        return [subject for subject in subjects if isinstance(subject, Instance)]


@dataclass(eq=False)
class Job:
    """`value` is the latest snapshot, and the answer once `done`. `revision` rises whenever either changes.

    `elapsed` counts the solver's time for this job alone. The `listeners` hear of its first value and of its end.
    """

    label: str
    seconds: float
    value: Any = None
    revision: int = 0
    elapsed: float = 0
    done: bool = False
    error: str | None = None
    cancelled: bool = False
    size: int = 0
    watchers: set[str] = field(default_factory=set)
    listeners: set[Callable[[], object]] = field(default_factory=set)

    def snapshot(self) -> "Job":
        """Another thread writes the value first, so reading it last never pairs an old value with a new state."""
        revision, done = self.revision, self.done
        return replace(self, revision=revision, done=done)

    def announce(self) -> None:
        for listener in self.listeners.copy():
            listener()
