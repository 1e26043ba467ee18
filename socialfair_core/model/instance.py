"""The immutable input of every rule and check."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from socialfair_core.model.assignment import UNASSIGNED
from socialfair_core.model.constraints import Placed
from socialfair_core.model.deadline import NEVER, Deadline, ShouldStop
from socialfair_core.model.errors import InputError, listed
from socialfair_core.model.frames import Cells, Tabular
from socialfair_core.model.limits import Limit, read_indices, read_limits
from socialfair_core.model.matrix import ExactMatrix
from socialfair_core.model.measures import read_measures
from socialfair_core.model.names import clean_names, clean_text, default_names, without_number
from socialfair_core.model.notes import Notes, warn_about
from socialfair_core.model.numbers import Number
from socialfair_core.model.tables import Names, Table, as_table
from socialfair_core.model.terms import Terms, read_terms

BURDENS, HARM = "burdens", "negative impacts"


class Instance(Tabular):
    """Agents, goods, what each good is worth to each agent, and its social impact in each agent's hands.

    The matrices may be lists, arrays, DataFrames or nested dicts, one row for each agent. Where both carry names they
    are joined by name. Without `impacts`, impact equals value and `impacts_assumed` is true. Text is read like a typed
    cell, and a doubtful one such as "1,234" gives a `ReadingWarning`. A value below 0 makes the good a burden to that
    agent, and an impact below 0 is harm.

    `entitlements` and `capacities` are lists, dicts by name, or one number for all. `ineligible` lists (good, agent).
    `measures` maps names to further tables, which `limits` can bound. `optional` lists the goods that may stay
    unassigned, or is True for all. docs/notions.md says what these mean.

    An instance never changes. It has its arguments as attributes, and these:

    - `n` and `m` count the agents and the goods.
    - `optimum` is the highest impact. Under limits it is a search with no time limit; `best_impact` has one.
    - `lowest_impact` adds up each good's lowest impact, where that is below 0.
    - `is_ordered`, `is_identical`, `has_terms`, `has_burdens` and `has_harm` tell its kind.
    - `with_terms` gives a copy with other entitlements, capacities and eligibility, `with_limits` one with other limits
      and optional goods, and `without_terms` one with none of those.
    - `to_frame()` has a column for each good, and a row for each `table` and `agent`. The tables are `valuations`,
      `impacts` and `measure NAME`.

    >>> instance = Instance([[3, 1], [2, 2]], [[1, "1/3"], [0.5, 4]], agents=["A", "B"])
    >>> instance.goods, instance.optimum
    (('Good 1', 'Good 2'), 5)
    """

    agents: Names
    goods: Names
    title: str
    impacts_assumed: bool
    v: ExactMatrix
    s: ExactMatrix
    terms: Terms
    measure_tables: Mapping[str, ExactMatrix]
    known_completeness: Placed | None

    def __init__(
        self,
        valuations: Any,
        impacts: Any = None,
        agents: Iterable[object] | None = None,
        goods: Iterable[object] | None = None,
        *,
        title: str = "",
        entitlements: Any = None,
        capacities: Any = None,
        ineligible: Any = None,
        measures: Any = None,
        limits: Iterable[Limit] | None = None,
        optional: Any = None,
    ) -> None:
        values = as_table(valuations, "valuations")
        n, m = values.shape
        given_agents, given_goods = _given_names(agents, n, "agent"), _given_names(goods, m, "good")
        values = values.arranged(_if_reordered(given_agents, values.agents), _if_reordered(given_goods, values.goods))
        effects = values
        if impacts is not None:
            effects = as_table(impacts, "impacts")
            effects = effects.arranged(
                values.agents or _if_reordered(given_agents, effects.agents),
                values.goods or _if_reordered(given_goods, effects.goods),
            )
            _check_same_shape(values, effects)
        agent_names = given_agents or effects.agents or default_names("agent", n)
        good_names = given_goods or effects.goods or default_names("good", m)
        notes = Notes()
        v = values.exact(agent_names, good_names, notes)
        self.__dict__.update(
            agents=agent_names,
            goods=good_names,
            title=clean_text(title, "The title"),
            impacts_assumed=impacts is None,
            v=v,
            s=v if impacts is None else effects.exact(agent_names, good_names, notes),
            known_completeness=None,
            measure_tables=read_measures(measures, agent_names, good_names, notes),
            terms=read_terms(agent_names, good_names, entitlements, capacities, ineligible),
        )
        if limits is not None or optional is not None:
            self.__dict__["terms"] = self._limited_terms(limits, optional)
        warn_about(notes.guesses())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("An Instance cannot be changed; build a new one.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("An Instance cannot be changed; build a new one.")

    def __getstate__(self) -> dict[str, object]:
        return {name: self.__dict__[name] for name in Instance.__annotations__}

    def __eq__(self, other: object) -> bool:
        """Instances are equal when their names, numbers and terms are; the title does not count."""
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance with {self.n} agents and {self.m} goods>"

    def _table(self) -> Cells:
        measures = {f"measure {name}": table for name, table in self.measure_tables.items()}
        tables = {"valuations": self.v, "impacts": self.s} | measures
        rows = [row for table in tables.values() for row in table.rows() * (self.n // len(table.ints))]
        index = {"table": [name for name in tables for _ in self.agents], "agent": self.agents * len(tables)}
        return rows, index, self.goods

    def _caption(self) -> str:
        terms = f", with {listed(self.terms.in_force)}" if self.has_terms else ""
        return f"{self.title or 'Instance'}: {self.n} × {self.m}{terms}"

    @property
    def n(self) -> int:
        return len(self.agents)

    @property
    def m(self) -> int:
        return len(self.goods)

    @cached_property
    def valuations(self) -> tuple[tuple[Number, ...], ...]:
        return self.v.rows()

    @cached_property
    def impacts(self) -> tuple[tuple[Number, ...], ...]:
        return self.s.rows()

    @property
    def entitlements(self) -> tuple[Number, ...]:
        return self.terms.entitlements

    @property
    def capacities(self) -> tuple[int | None, ...]:
        return self.terms.capacities

    @cached_property
    def ineligible(self) -> tuple[tuple[int, int], ...]:
        """Sorted pairs of a good and an agent who cannot use it."""
        return tuple((good, agent) for good, agent in np.argwhere(~self.terms.eligible.T).tolist())

    @cached_property
    def measures(self) -> Mapping[str, Any]:
        """Each has a number for each good, or a row of those for each agent."""
        tables = {name: table.rows() for name, table in self.measure_tables.items()}
        return MappingProxyType({name: rows[0] if len(rows) == 1 else rows for name, rows in tables.items()})

    @property
    def limits(self) -> tuple[Limit, ...]:
        return self.terms.limits

    @property
    def optional(self) -> tuple[int, ...]:
        return self.terms.optional

    @property
    def has_terms(self) -> bool:
        """Whether this is more than the paper's model. Equal entitlements are not."""
        return bool(self.terms.in_force)

    @cached_property
    def has_burdens(self) -> bool:
        """Whether some value is below 0."""
        return bool(self.v.ints.min(initial=0) < 0)

    @property
    def has_harm(self) -> bool:
        """Whether some impact is below 0."""
        return self.lowest_impact < 0

    @cached_property
    def lowest_impact(self) -> Number:
        """No allocation has less impact. It is 0 without harm, and shares of the optimum are measured from it."""
        return self.s.exact(self.s.ints.min(axis=0, initial=0).sum())

    @property
    def negatives(self) -> tuple[str, ...]:
        """The kinds of negative numbers that there are, by name."""
        return (BURDENS,) * self.has_burdens + (HARM,) * self.has_harm

    @property
    def extensions(self) -> tuple[str, ...]:
        """All that goes beyond the paper's model, by name."""
        return (*self.terms.in_force, *self.negatives)

    def with_terms(self, entitlements: Any = None, capacities: Any = None, ineligible: Any = None) -> "Instance":
        """The same names, numbers and limits, with these in place of all three present terms."""
        terms = read_terms(self.agents, self.goods, entitlements, capacities, ineligible)
        return self.under(replace(terms, limits=self.limits, optional=self.optional))

    def with_limits(self, limits: Iterable[Limit] | None = None, optional: Any = None) -> "Instance":
        """The same names, numbers and other terms, with these in place of all present limits and optional goods."""
        return self.under(self._limited_terms(limits, optional))

    def under_limits(self, limits: Iterable[Limit]) -> "Instance":
        """With other limits that have been read already, and the same optional goods."""
        return self.under(replace(self.terms, limits=tuple(limits)))

    def _limited_terms(self, limits: Any, optional: Any) -> Terms:
        if optional is None or isinstance(optional, bool | np.bool_):
            optional = range(self.m if optional else 0)
        try:
            optional = read_indices(optional, self.goods, "good")
        except InputError as error:
            raise InputError(f"In the optional goods: {error}") from None
        return replace(self.terms, limits=read_limits(limits, self), optional=optional)

    def under(self, terms: Terms) -> "Instance":
        """`with_terms` for terms that have been read already, for an instance of this shape."""
        return self._changed(terms=terms, known_completeness=None)

    def with_impacts(self, impacts: ExactMatrix) -> "Instance":
        return self._changed(s=impacts, impacts_assumed=False)

    def _changed(self, **fields: object) -> "Instance":
        changed = Instance.__new__(Instance)
        changed.__dict__.update(self.__getstate__(), **fields)
        return changed

    def without_terms(self) -> "Instance":
        """The paper's model: without limits and optional goods too. The measures stay."""
        return self._plain if self.terms.stated else self

    @cached_property
    def _plain(self) -> "Instance":
        return self.under(read_terms(self.agents, self.goods, None, None, None))

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the names, numbers and terms."""
        tables = [self.v, self.s, *(table for _, table in sorted(self.measure_tables.items()))]
        digest = hashlib.sha256(ascii((self.agents, self.goods, *(table.scale for table in tables))).encode())
        for table in tables:
            for row in table.ints:
                digest.update(repr(row.tolist()).encode() if row.dtype == object else row.tobytes())
        if self.terms.stated:
            digest.update(repr((self.entitlements, self.capacities)).encode() + self.terms.eligible.tobytes())
        if self.terms.limited or self.measure_tables:
            shapes = sorted((name, table.ints.shape) for name, table in self.measure_tables.items())
            digest.update(ascii((shapes, self.limits, self.optional)).encode())
        return digest.hexdigest()

    @cached_property
    def optimum(self) -> Number:
        """The highest social impact of any complete allocation, fair or not. Under limits it takes a search."""
        owners = np.array(self.optimal_owners, dtype=np.intp)
        return self.s.exact(self.s.ints[owners, np.arange(self.m)][owners != UNASSIGNED].sum())

    @cached_property
    def optimal_owners(self) -> tuple[int, ...]:
        """Each good's owner in an optimum, or UNASSIGNED."""
        return self.search_optimum()[0] if self.terms.limited else self.terms.best_owners(self.s.ints)

    def search_optimum(
        self, time_limit: float | None = None, should_stop: ShouldStop | None = None
    ) -> tuple[tuple[int, ...], bool]:
        """The owners in the best complete allocation found, and whether it is proven. Raises TimeoutError."""
        from socialfair_core.optimize.solve import optimal_owners  # The search builds on this module.

        return optimal_owners(self, time_limit, should_stop)

    @property
    def placeable(self) -> int:
        """How many of the goods that are not optional a complete allocation places."""
        return self.completeness().count

    def completeness(self, deadline: Deadline = NEVER) -> Placed:
        """What a feasible allocation must also keep to be complete. Raises TimeoutError, or InputError if none is."""
        if (placed := self.known_completeness) is None:
            placed = Placed(self.terms.required, self._count_placeable(deadline))
            self.__dict__["known_completeness"] = placed
        return placed

    def learn_completeness(self, complete: Iterable[Iterable[int]]) -> None:
        """Take it from the bundles that a search found elsewhere, which saves another here."""
        placed = {good for bundle in complete for good in bundle}.difference(self.optional)
        self.__dict__["known_completeness"] = Placed(self.terms.required, len(placed))

    def _count_placeable(self, deadline: Deadline) -> int:
        terms, required = self.terms, self.terms.required
        if terms.limits and required:
            from socialfair_core.optimize.placement import most_placed  # The search builds on this module.

            return most_placed(self, terms.constraints, required, deadline)
        return terms.most_placeable(deadline)

    @cached_property
    def originals(self) -> Names:
        """Each good's name, but “Botany” for the copies “Botany (1)” and “Botany (2)”, if their cells are equal."""
        tables = self.terms.eligible, *(table.ints for table in (self.v, self.s, *self.measure_tables.values()))
        stems = list(map(without_number, self.goods))
        last, unlike, times = {stem: good for good, stem in enumerate(stems)}, set(self.goods), Counter(stems)
        for table in tables if len(times) < self.m else ():
            differs = (table != table[:, [last[stem] for stem in stems]]).any(axis=0)
            unlike.update(stems[good] for good in np.flatnonzero(differs))
        named = zip(self.goods, stems, strict=True)
        return tuple(name if stem in unlike or times[stem] == 1 else stem for name, stem in named)

    @cached_property
    def copies(self) -> Mapping[str, tuple[int, ...]]:
        """The goods as people count them: each of the `originals` once, with all its copies."""
        copies = defaultdict(list)
        for good, name in enumerate(self.originals):
            copies[name].append(good)
        return {name: tuple(goods) for name, goods in copies.items()}

    def copies_of(self, good: int) -> tuple[int, ...]:
        return self.copies[self.originals[good]]

    @cached_property
    def rankings(self) -> NDArray[np.int16]:
        """Each agent's goods from most to least valued, ties by index."""
        rankings = np.array([np.argsort(-row, kind="stable") for row in self.v.ints], dtype=np.int16)
        rankings.flags.writeable = False
        return rankings

    @cached_property
    def goods_by_total_value(self) -> tuple[int, ...]:
        """The goods by falling column sum. If all agents agree on some order, this is one."""
        return tuple(np.argsort(-self.v.ints.sum(axis=0), kind="stable").tolist())

    @cached_property
    def is_ordered(self) -> bool:
        """Whether one order of the goods is non-increasing in value for every agent."""
        values = self.v.ints[:, list(self.goods_by_total_value)]
        return bool((values[:, :-1] >= values[:, 1:]).all())

    @cached_property
    def is_identical(self) -> bool:
        return bool((self.v.ints == self.v.ints[0]).all())


def _given_names(names: Iterable[object] | None, count: int, kind: str) -> Names | None:
    if names is None:
        return None
    cleaned = clean_names(names, kind)
    if len(cleaned) != count:
        raise InputError(f"There are {len(cleaned)} {kind} names, but the valuations have {count} {kind}s.")
    return cleaned


def _if_reordered(given: Names | None, own: Names | None) -> Names | None:
    """Names that a table already has select by name; other names rename by position."""
    return given if given and own and set(given) == set(own) else None


def _check_same_shape(values: Table, effects: Table) -> None:
    if values.shape != effects.shape:
        raise InputError(
            "The valuations have {} agents and {} goods, but the impacts have {} and {}.".format(
                *values.shape, *effects.shape
            )
        )
