"""A question for the solver, and the state of its answer."""

import time
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from socialfair_core import Instance

QUICK_SECONDS = 2.0


@dataclass(frozen=True, eq=False)
class Task:
    """Call `function(*args, **options, should_stop=…)`, with `on_progress=…` too if it `streams`.

    `seconds` is the longest that the call takes, or None if that is not known.
    """

    label: str
    function: Callable[..., Any]
    args: tuple[Hashable, ...]
    options: Mapping[str, Any]
    seconds: float | None
    streams: bool = False

    @cached_property
    def key(self) -> Hashable:
        """Equal for identical questions. It holds no instance, so remembered answers stay small."""
        args = tuple(arg.fingerprint if isinstance(arg, Instance) else arg for arg in self.args)
        return self.function.__module__, self.function.__qualname__, args, repr(sorted(self.options.items()))

    @property
    def quick(self) -> bool:
        return self.seconds is not None and self.seconds <= QUICK_SECONDS


@dataclass(eq=False)
class Job:
    """`value` is the latest snapshot, and the answer once `done`. `revision` rises whenever either changes."""

    label: str
    seconds: float | None
    value: Any = None
    revision: int = 0
    started: float | None = None
    done: bool = False
    error: str | None = None
    cancelled: bool = False
    size: int = 0
    watchers: set[str] = field(default_factory=set)

    @property
    def elapsed(self) -> float:
        return 0.0 if self.started is None else time.monotonic() - self.started
