"""Verdicts and the evidence that comes with them. Agents and goods are indices; amounts are exact."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeVar, overload

from socialfair_core.allocation import Bundles, bundles_from_owners
from socialfair_core.deadline import Deadline
from socialfair_core.numbers import Number

T = TypeVar("T")


@dataclass(frozen=True)
class PairEvidence:
    """`agent` envies `other`. Without the `removed` goods, the other bundle is worth `value_after` to it."""

    holds: bool
    agent: int
    other: int
    own_value: Number
    other_value: Number
    removed: tuple[int, ...]
    value_after: Number
    agent_impact: Number  # of the envied bundle, in the envious agent's hands
    other_impact: Number
    excused: bool  # the notion looks at impact, and the impacts excuse this envy


@dataclass(frozen=True)
class ShareEvidence:
    """An agent's value against its proportional `share`, after adding the good `added`, if any."""

    holds: bool
    agent: int
    own_value: Number
    share: Number
    added: int | None
    value_after: Number


@dataclass(frozen=True)
class EpistemicEvidence:
    """`certificate` keeps the agent's bundle and leaves it EF1 towards everyone; None if none was found."""

    holds: bool | None
    agent: int
    own_value: Number
    # The value left outside the bundle without the n − 1 best goods there, to be dealt in piles of `own_value`.
    rest_value: Number
    n: int = field(repr=False)
    # One byte for each good: at the limits, bundles for all agents would take tens of megabytes.
    certificate_owners: bytes | None = field(repr=False)

    @property
    def certificate(self) -> Bundles | None:
        return None if self.certificate_owners is None else bundles_from_owners(self.certificate_owners, self.n)


@dataclass(frozen=True)
class MaximinEvidence:
    """`share` is the worst bundle of `partition`, the best split found. No split's worst bundle exceeds `upper`.

    So `share` is the agent's maximin share when it equals `upper`.
    """

    holds: bool | None
    agent: int
    own_value: Number
    share: Number
    upper: Number
    n: int = field(repr=False)
    partition_owners: bytes = field(repr=False)

    @property
    def partition(self) -> Bundles:
        return bundles_from_owners(self.partition_owners, self.n)


@dataclass(frozen=True)
class ParetoEvidence:
    """Each agent's value now, and in the complete allocation `dominating` if one was found."""

    holds: bool | None
    dominating: Bundles | None
    values_before: tuple[Number, ...]
    values_after: tuple[Number, ...] | None


@dataclass(frozen=True)
class Verdict:
    """Whether a notion holds; None when the check ran out of time.

    `evidence` lists failures first, the worst at the front, and then the closest passes.
    """

    notion: str
    holds: bool | None
    evidence: Sequence[Any] = field(repr=False, compare=False)
    k: int | None = None
    alpha: Fraction | None = None

    def __bool__(self) -> bool:
        raise TypeError("A verdict may be undecided: read .holds, which is True, False or None.")


@dataclass(frozen=True)
class Settings:
    """The parameters of one check. With `verdict_only` it neither refines evidence nor starts the solver."""

    k: int | None
    alpha: Fraction | None
    deadline: Deadline
    verdict_only: bool = False


Finding = tuple[bool | None, Sequence[Any]]


def combined(evidence: Sequence[Any]) -> Finding:
    """One failure decides; otherwise one undecided agent leaves the whole undecided."""
    ordered = tuple(sorted(evidence, key=lambda item: (False, None, True).index(item.holds)))
    return (ordered[0].holds if ordered else True), ordered


class LazyEvidence(Sequence[T]):
    """Builds an item when it is read, because 200 agents make 39,800 pairs and a page shows a few."""

    def __init__(self, keys: Any, build: Callable[[Any], T]) -> None:
        self._keys, self._build = keys, build

    def __len__(self) -> int:
        return len(self._keys)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return [self._build(key) for key in self._keys[index]]
        return self._build(self._keys[index])
