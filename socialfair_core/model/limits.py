"""Limits: budgets, minimums, groups and floors are all a bound on a sum over the goods that are given."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from socialfair_core.model.constraints import Constraint, LinearRow, Positions, Subject, listed_goods
from socialfair_core.model.errors import InputError, listed, quoted, sentence_case
from socialfair_core.model.names import clean_text, index_of, is_list
from socialfair_core.model.numbers import Number, format_number, simplest
from socialfair_core.model.per_agent import per_agent, read_optional_number
from socialfair_core.model.sizes import MAX_LIMITED_PAIRS, MAX_LIMITED_SUMS, MAX_LIMITS

SIDES = ("most", "least")


class Usage(NamedTuple):
    """One of a limit's sums in an allocation, with the bounds that apply to it."""

    agents: tuple[int, ...]
    amount: Number
    least: Number | None
    most: Number | None

    @property
    def slack(self) -> Number | float:
        """How far the sum is from its nearer bound; below 0 where it breaks one."""
        above = math.inf if self.least is None else self.amount - self.least
        return above if self.most is None else min(above, self.most - self.amount)


@dataclass(frozen=True)
class Limit(Constraint):
    """A bound on the number of goods, or on their total `of` a measure. `describe(instance)` gives it as a sentence.

    It covers all `goods` and `agents` unless it lists some, by name or index. It holds for each of its agents, or if
    `shared`, for their total. A bound is one number, or a list or dict by agent. In `Instance.limits`, goods and agents
    are indices, and a bound is a number, a tuple with an entry for every agent, or None.

    >>> from socialfair_core import Instance
    >>> budget = Limit(most=4, of="Cost", shared=True)
    >>> instance = Instance([[5, 3, 3]], measures={"Cost": [4, 2, 2]}, limits=[budget], optional=True)
    >>> budget.describe(instance), instance.optimum
    ('The total of “Cost” is at most 4', 6)
    """

    least: Any = None
    most: Any = None
    _: KW_ONLY
    of: str | None = None
    goods: Any = None
    agents: Any = None
    shared: bool = False
    name: str = ""

    def rows(self, subject: Subject) -> Iterator[LinearRow]:
        for row, least, most in self._sums(subject):
            if most is not None:
                yield LinearRow(row.agents, row.goods, math.floor(most * self.scale(subject)), row.weights)
            if least is not None:
                yield LinearRow(row.agents, row.goods, -math.ceil(least * self.scale(subject)), -row.weights)

    def usage(self, subject: Subject, owners: Positions) -> list[Usage]:
        """`owners` has the agent who holds each good, or UNASSIGNED."""
        held, scale = np.asarray(owners, dtype=np.intp), self.scale(subject)
        return [
            Usage(tuple(row.agents.tolist()), simplest(Fraction(row.total(held), scale)), least, most)
            for row, least, most in self._sums(subject)
        ]

    def reach(self, subject: Subject) -> tuple[Number, Number]:
        """No sum of this limit lies outside these two."""
        tables = [row.weights for row, _, _ in self._sums(subject)]
        lowest = min(int(weights.min(axis=0, initial=0).sum()) for weights in tables)
        highest = max(int(weights.max(axis=0, initial=0).sum()) for weights in tables)
        return simplest(Fraction(lowest, self.scale(subject))), simplest(Fraction(highest, self.scale(subject)))

    def scale(self, subject: Subject) -> int:
        """Every sum is a whole number over this."""
        return 1 if self.of is None else subject.measure_tables[self.of].scale

    @property
    def side(self) -> str:
        """The one of the SIDES that is moved to see what more would buy."""
        return "least" if self.most is None else "most"

    def level(self, side: str) -> Number | None:
        """The bound on one of the SIDES, or the highest if each agent has its own."""
        bound = getattr(self, side)
        return max(each for each in bound if each is not None) if isinstance(bound, tuple) else bound

    def moved_to(self, side: str, level: Number) -> "Limit":
        """With that bound at this level. Agents' own bounds all move by the same amount."""
        bound: Any = level
        if isinstance(old := getattr(self, side), tuple):
            step = Fraction(level - (self.level(side) or 0))
            bound = tuple(None if each is None else simplest(each + step) for each in old)
        return replace(self, **{side: bound})

    def rearranged(self, kind: str, sources: Sequence[int | None]) -> "Limit | None":
        """For agents or goods of which the k-th was `sources[k]`, or is new. None if nothing is left."""
        changes: dict[str, Any] = {}
        if covered := set(getattr(self, f"{kind}s") or ()):
            changes[f"{kind}s"] = tuple(index for index, source in enumerate(sources) if source in covered)
        for side in SIDES:
            if kind == "agent" and isinstance(bound := getattr(self, side), tuple):
                kept: dict[int | None, Number | None] = dict(enumerate(bound))
                bounds = tuple(map(kept.get, sources))
                changes[side] = None if set(bounds) <= {None} else bounds
        limit = replace(self, **changes)
        return None if () in (limit.goods, limit.agents) or (limit.least, limit.most) == (None, None) else limit

    def describe(self, subject: Subject) -> str:
        agents = self.agents and listed([quoted(subject.agents[agent]) for agent in self.agents])
        goods = self.goods and listed_goods(subject, self.goods)
        if not agents:
            who = "all agents together" if self.shared else "each agent"
        else:
            who = agents if len(self.agents) == 1 else f"{agents} together" if self.shared else f"each of {agents}"
        bounds = " and ".join(filter(None, (self._bound_in_words(subject, side) for side in reversed(SIDES))))
        if self.of is None:
            what = f"of {goods}" if goods else "good" if bounds.endswith(" 1") else "goods"
            sentence = f"{who} {'get' if who.endswith('together') else 'gets'} {bounds} {what}"
        else:
            scope = f" over {goods}" * bool(goods) + f" for {who}" * bool(agents or not self.shared)
            sentence = f"the total of {quoted(self.of)}{scope} is {bounds}"
        return f"{self.name}: {sentence}" if self.name else sentence_case(sentence)

    def describe_breach(self, subject: Subject, owners: Positions) -> str:
        found = [
            f"{'it is' if self.shared else quoted(subject.agents[used.agents[0]]) + ' has'} {_in_words(used.amount)}"
            for used in self.usage(subject, owners)
            if used.slack < 0
        ]
        return f"{self.describe(subject)}, but {listed(found)}"

    def _bound_in_words(self, subject: Subject, side: str) -> str:
        if not isinstance(bound := getattr(self, side), tuple):
            return "" if bound is None else f"at {side} {_in_words(bound)}"
        own = zip(bound, subject.agents, strict=True)
        return f"at {side} {listed([f'{_in_words(each)} ({name})' for each, name in own if each is not None], 'or')}"

    def _sums(self, subject: Subject) -> Iterator[tuple[LinearRow, Number | None, Number | None]]:
        agents = self.agents or range(len(subject.agents))
        goods = np.arange(len(subject.goods)) if self.goods is None else np.array(self.goods, dtype=np.intp)
        table = np.ones((1, len(subject.goods)), int) if self.of is None else subject.measure_tables[self.of].ints
        for group in [list(agents)] if self.shared else ([agent] for agent in agents):
            weights = (table[group] if len(table) > 1 else table)[:, goods]
            least, most = (each[group[0]] if isinstance(each, tuple) else each for each in (self.least, self.most))
            yield LinearRow(group, goods, 0, weights), least, most


def _in_words(number: Number) -> str:
    return f"{number:,}" if isinstance(number, int) else format_number(number)


def read_limits(limits: Any, subject: Subject) -> tuple[Limit, ...]:
    """The same limits in the form that an instance keeps. An error names the limit and the cause."""
    if limits is not None and not is_list(limits):
        raise InputError(f"The limits must be a list of Limit(…), not {quoted(limits)}.")
    given, found = [] if limits is None else list(limits), []
    if len(given) > MAX_LIMITS:
        raise InputError(f"There are {len(given):,} limits; at most {MAX_LIMITS:,} can be taken.")
    for number, limit in enumerate(given, 1):
        if not isinstance(limit, Limit):
            raise InputError(f"Limit {number} must be a Limit(…), not {quoted(limit)}.")
        try:
            found.append(_read(limit, subject))
        except InputError as error:
            raise InputError(f"Limit {number}{f', {quoted(limit.name)}' if limit.name else ''}: {error}") from None
    sizes = [(each.shared, len(each.agents or subject.agents), len(each.goods or subject.goods)) for each in found]
    sums, pairs = sum(1 if shared else n for shared, n, _ in sizes), sum(n * m for _, n, m in sizes)
    if sums > MAX_LIMITED_SUMS or pairs > MAX_LIMITED_PAIRS:
        raise InputError(
            f"The limits bound {sums:,} sums over {pairs:,} pairs of an agent and a good; at most "
            f"{MAX_LIMITED_SUMS:,} sums over {MAX_LIMITED_PAIRS:,} pairs can be taken."
        )
    return tuple(found)


def read_indices(given: Any, names: Sequence[str], kind: str) -> tuple[int, ...]:
    """Sorted indices from a list of names or indices, or from one name."""
    if not isinstance(given, str) and not is_list(given):
        raise InputError(f"The {kind}s must be a list of names, not {quoted(given)}.")
    position: Mapping[str, int] = {name: index for index, name in enumerate(names)}
    items = [given] if isinstance(given, str) else given
    known = (position.get(item, item) if isinstance(item, str) else item for item in items)
    return tuple(sorted({index_of(item, names, kind) for item in known}))


def _read(limit: Limit, subject: Subject) -> Limit:
    if limit.of is not None and (not isinstance(limit.of, str) or limit.of not in subject.measure_tables):
        known = listed([quoted(name) for name in subject.measure_tables] or ["none"])
        raise InputError(f"There is no measure named {quoted(limit.of)}. The instance has {known}.")
    if not isinstance(limit.shared, bool | np.bool_):
        raise InputError(f"“shared” must be true or false, not {quoted(limit.shared)}.")
    goods = None if limit.goods is None else read_indices(limit.goods, subject.goods, "good")
    agents = None if limit.agents is None else read_indices(limit.agents, subject.agents, "agent")
    if () in (goods, agents):
        raise InputError(f"Its list of {'goods' if goods == () else 'agents'} is empty. Leave it out to cover all.")
    covered = agents or range(len(subject.agents))
    lows, highs = (_read_bounds(limit, side, subject, covered) for side in ("least", "most"))
    for agent, least, most in zip(subject.agents, lows, highs, strict=True):
        if least is not None and most is not None and least > most:
            whose = "" if len({*lows, *highs} - {None}) == 2 else f" for {quoted(agent)}"
            raise InputError(f"Its least, {_in_words(least)}, exceeds its most, {_in_words(most)}{whose}.")
    bounds = [each[covered[0]] if len({each[i] for i in covered}) == 1 else each for each in (lows, highs)]
    if bounds == [None, None]:
        raise InputError("It needs a least or a most.")
    name = clean_text(limit.name or "", "Its name")
    return Limit(*bounds, of=limit.of, goods=goods, agents=agents, shared=bool(limit.shared), name=name)


def _read_bounds(limit: Limit, side: str, subject: Subject, covered: Sequence[int]) -> tuple[Number | None, ...]:
    given = getattr(limit, side)
    if not is_list(given) and not isinstance(given, Mapping):
        try:
            given = dict.fromkeys(covered, read_optional_number(given))
        except InputError as error:
            raise InputError(f"Its {side}: {error}.") from None
    elif limit.shared:
        raise InputError(f"A shared limit has one {side} for the total, not one for each agent.")
    elif isinstance(given, list | tuple) and is_list(limit.agents) and len(given) == len(covered) < len(subject.agents):
        given = dict(zip(limit.agents, given, strict=False))
    bounds = per_agent(given, subject.agents, side, read_optional_number)
    return tuple(bound if agent in covered else None for agent, bound in enumerate(bounds))
