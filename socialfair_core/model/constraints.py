"""Constraints on who may hold what. Checks, solvers and pages use them without knowing their kind."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from socialfair_core.model.assignment import UNASSIGNED
from socialfair_core.model.errors import InputError, listed, quoted
from socialfair_core.model.matrix import ExactMatrix, Integers
from socialfair_core.model.names import index_pairs

Positions = Sequence[int] | Integers


class Subject(Protocol):
    """The part of an instance that a constraint speaks of."""

    @property
    def agents(self) -> tuple[str, ...]: ...
    @property
    def goods(self) -> tuple[str, ...]: ...
    @property
    def originals(self) -> tuple[str, ...]: ...
    @property
    def measure_tables(self) -> Mapping[str, ExactMatrix]: ...


class LinearRow:
    """Over those of the `goods` that one of the `agents` holds, the weights add up to `most` or less.

    `weights` is a whole number, or a table of them by these agents and goods. The agent UNASSIGNED holds what is left.
    """

    def __init__(self, agents: Positions, goods: Positions, most: int, weights: Integers | int = 1) -> None:
        self.agents, self.goods = np.asarray(agents, dtype=np.intp), np.asarray(goods, dtype=np.intp)
        self.weights: Integers = np.broadcast_to(weights, (len(agents), len(goods)))
        self.most = most

    def total(self, owners: Positions) -> int:
        return int(self.weights[np.asarray(owners, dtype=np.intp)[self.goods] == self.agents[:, None]].sum())


class Breach(NamedTuple):
    constraint: "Constraint"
    agents: tuple[int, ...]


@dataclass(frozen=True)
class Constraint(ABC):
    """A kind states its rows and describes itself. Agents and goods are indices."""

    @abstractmethod
    def rows(self, subject: Subject) -> Iterable[LinearRow]: ...

    @abstractmethod
    def describe(self, subject: Subject) -> str:
        """A sentence without its full stop."""

    def breaches(self, subject: Subject, owners: Positions) -> Iterator[Breach]:
        """`owners` has the agent who holds each good, or UNASSIGNED."""
        return (Breach(self, tuple(row.agents.tolist())) for row in self.rows(subject) if row.total(owners) > row.most)

    def describe_breach(self, subject: Subject, owners: Positions) -> str:
        """The same, for an allocation that breaks it. A kind may add how."""
        return self.describe(subject)

    def parts(self) -> Iterable["Constraint"]:
        """Smaller constraints that say the same together, so that a conflict can name just the one at fault."""
        return (self,)


@dataclass(frozen=True)
class Capacity(Constraint):
    agent: int
    most: int

    def rows(self, subject: Subject) -> Iterator[LinearRow]:
        yield LinearRow([self.agent], range(len(subject.goods)), self.most)

    def describe(self, subject: Subject) -> str:
        return f"{quoted(subject.agents[self.agent])} has a capacity of {self.most}"

    def describe_breach(self, subject: Subject, owners: Positions) -> str:
        return f"{self.describe(subject)}, but holds {np.count_nonzero(np.equal(owners, self.agent)):,}"


@dataclass(frozen=True)
class Ineligible(Constraint):
    agent: int
    goods: tuple[int, ...]

    def rows(self, subject: Subject) -> Iterator[LinearRow]:
        yield LinearRow([self.agent], self.goods, 0)

    def describe(self, subject: Subject) -> str:
        goods = listed_goods(subject, self.goods, "or")
        return f"{quoted(subject.agents[self.agent])} is not eligible for {goods}"

    def describe_breach(self, subject: Subject, owners: Positions) -> str:
        held = tuple(good for good in self.goods if owners[good] == self.agent)
        return Ineligible(self.agent, held).describe(subject)

    def parts(self) -> Iterator[Constraint]:
        return (Ineligible(self.agent, (good,)) for good in self.goods)


@dataclass(frozen=True)
class Pin(Constraint):
    good: int
    agent: int

    def rows(self, subject: Subject) -> Iterator[LinearRow]:
        yield LinearRow([self.agent], [self.good], -1, weights=-1)

    def describe(self, subject: Subject) -> str:
        if self.agent == UNASSIGNED:
            return f"{quoted(subject.originals[self.good])} is left over"
        return describe_restriction(subject.originals[self.good], subject.agents[self.agent], is_pin=True)


@dataclass(frozen=True)
class Ban(Constraint):
    good: int
    agent: int

    def rows(self, subject: Subject) -> Iterator[LinearRow]:
        yield LinearRow([self.agent], [self.good], 0)

    def describe(self, subject: Subject) -> str:
        return describe_restriction(subject.goods[self.good], subject.agents[self.agent], is_pin=False)

    def describe_breach(self, subject: Subject, owners: Positions) -> str:
        return describe_restriction(subject.originals[self.good], subject.agents[self.agent], is_pin=False)


@dataclass(frozen=True)
class Placed(Constraint):
    """At least `count` of the `goods` go to someone. It is what makes an allocation complete."""

    goods: tuple[int, ...]
    count: int

    def rows(self, subject: Subject) -> Iterator[LinearRow]:
        yield LinearRow([UNASSIGNED], self.goods, len(self.goods) - self.count)

    def describe(self, subject: Subject) -> str:
        which = "goods" if len(self.goods) == len(subject.goods) else "goods that are not optional"
        if self.count == len(self.goods):
            return f"All {which} must go to someone"
        return f"There is room for {self.count} {which}, so that many must go to someone unless they are made optional"


def describe_restriction(good: str, agent: str, is_pin: bool) -> str:
    return f"{quoted(agent)} {'must get' if is_pin else 'must not get'} {quoted(good)}"


def describe_all(subject: Subject, constraints: Sequence[Constraint]) -> dict[str, Constraint]:
    """Each sentence, with a constraint that says it. The bans on all the copies of a good share one."""
    names, sentences = subject.originals, {}
    copies = Counter(names)
    banned = Counter((names[each.good], each.agent) for each in constraints if isinstance(each, Ban))
    for each in constraints:
        is_whole = isinstance(each, Ban) and banned[names[each.good], each.agent] == copies[names[each.good]]
        sentences[each.describe_breach(subject, ()) if is_whole else each.describe(subject)] = each
    return sentences


def names_of_goods(subject: Subject, goods: Sequence[int]) -> list[str]:
    """All the copies of a good go by its one name."""
    others = {subject.originals[good] for good in set(range(len(subject.goods))).difference(goods)}
    names = (subject.goods[good] if subject.originals[good] in others else subject.originals[good] for good in goods)
    return list(dict.fromkeys(names))


def listed_goods(subject: Subject, goods: Sequence[int], joint: str = "and") -> str:
    return listed([quoted(name) for name in names_of_goods(subject, goods)], joint)


def pins_and_bans(subject: Subject, pins: Any = None, bans: Any = None) -> tuple[Pin | Ban, ...]:
    """Read a dict from goods to agents and a list of (good, agent) pairs. The result is in the order of the goods."""
    if not isinstance(pins, Mapping | None):
        raise InputError(f"The pins must be a dict from goods to agents, not {quoted(pins)}.")
    pinned = set(index_pairs(list((pins or {}).items()), subject.goods, subject.agents, "pins"))
    banned = set(index_pairs(() if bans is None else bans, subject.goods, subject.agents, "bans"))
    return *(Pin(*pair) for pair in sorted(pinned)), *(Ban(*pair) for pair in sorted(banned))


def breaches(subject: Subject, constraints: Iterable[Constraint], owners: Sequence[int]) -> list[Breach]:
    held = np.asarray(owners, dtype=np.intp)
    return [breach for constraint in constraints for breach in constraint.breaches(subject, held)]
