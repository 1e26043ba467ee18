"""The tables and the terms as the user typed them, bad cells included."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import chain, count, islice

import numpy as np

from socialfair_core import InputError, Instance, Limit
from socialfair_core.formats import read_cell
from socialfair_core.model.epsilon import DEFAULT_EPSILON, has_epsilon
from socialfair_core.model.errors import quoted
from socialfair_core.model.matrix import ExactMatrix, Flags, Integers
from socialfair_core.model.names import clean_names
from socialfair_core.model.numbers import Number, format_number
from socialfair_core.model.sizes import MAX_DENOMINATOR_DIGITS, check_size
from socialfair_core.model.tables import Names, Table
from socialfair_core.model.terms import Terms, read_capacity, read_entitlement, read_terms
from socialfair_core.model.usual_limits import budgeted_goods, one_each_limits

TABLES = ("valuations", "impacts")
# The columns beside the agents, each with its word for one cell.
AGENT_COLUMNS = {"entitlements": "entitlement", "capacities": "capacity", "awareness": "awareness"}
KINDS = ("agent", "good")

# Table, agent and good. In one of AGENT_COLUMNS the good is 0, and in a measure of one row, the agent.
CellAddress = tuple[str, int, int]
# An agent, or all the copies of a good.
Line = tuple[int, ...]


@dataclass(frozen=True)
class Entry:
    """What was typed into a cell, with the reason why it is no number or else how it was read."""

    text: str
    problem: str | None = None
    reading: str | None = None


@dataclass(frozen=True, eq=False)
class Draft:
    """In `instance` a bad cell keeps its last good number, so results are shown only while there are no `problems`.

    Awareness is no part of an instance: the view has its numbers, and the draft only its bad cells. While agents and
    goods are swapped, `parked` has the texts that stood beside each former agent.
    """

    instance: Instance
    typed: Mapping[CellAddress, Entry] = field(default_factory=dict)
    description: str = ""
    epsilon: Number = DEFAULT_EPSILON
    parked: tuple[tuple[str, ...], ...] = ()
    caveats: tuple[str, ...] = ()  # The reader's unanswered questions, and the sheets that it left out.

    @cached_property
    def problems(self) -> list[str]:
        found = (f"{self.place(cell)}: {entry.problem}." for cell, entry in self.typed.items() if entry.problem)
        return list(dict.fromkeys(found))

    @cached_property
    def readings(self) -> list[str]:
        found = (f"{self.place(cell)}: {entry.reading}" for cell, entry in self.typed.items() if entry.reading)
        return list(dict.fromkeys(found))

    @cached_property
    def formulas(self) -> dict[CellAddress, str]:
        """The cells that follow ε."""
        typed = self.typed.items()
        return {cell: entry.text for cell, entry in typed if cell[0] not in AGENT_COLUMNS and has_epsilon(entry.text)}

    @cached_property
    def beyond_instance(self) -> dict[CellAddress, str]:
        """The texts that the instance does not hold: bad cells, and those with ε."""
        return {cell: entry.text for cell, entry in self.typed.items() if entry.problem} | self.formulas

    @cached_property
    def measures(self) -> dict[str, str]:
        """The name of each measure, by its table."""
        return {f"measure-{index}": name for index, name in enumerate(self.instance.measure_tables)}

    @property
    def matrices(self) -> dict[str, ExactMatrix]:
        measures = {table: self.instance.measure_tables[name] for table, name in self.measures.items()}
        return {"valuations": self.instance.v, "impacts": self.instance.s, **measures}

    def is_row(self, table: str) -> bool:
        """Whether it is a measure with one number for each good, whoever gets it."""
        return table in self.measures and len(self.matrices[table].ints) == 1

    def names(self, kind: str) -> Names:
        return self.instance.agents if kind == "agent" else self.instance.goods

    def lines(self, kind: str) -> list[Line]:
        """The rows or the columns of the editor."""
        return [(agent,) for agent in range(self.instance.n)] if kind == "agent" else [*self.instance.copies.values()]

    def text(self, cell: CellAddress) -> str:
        table, agent, good = cell
        if cell in self.typed:
            return self.typed[cell].text
        if table not in AGENT_COLUMNS:
            return format_number(self.matrices[table].at(agent, good))
        number = None if table == "awareness" else getattr(self.instance, table)[agent]
        return "" if number is None else format_number(number)

    def place(self, cell: CellAddress) -> str:
        table, agent, good = cell
        agent_name = quoted(self.instance.agents[agent])
        if table in AGENT_COLUMNS:
            return f"The {AGENT_COLUMNS[table]} of {agent_name}"
        whose = "" if self.is_row(table) else f", agent {agent_name}"
        return f"{self.measures.get(table, table.capitalize())}{whose}, good {quoted(self.instance.originals[good])}"

    def with_cells(self, texts: Mapping[CellAddress, str]) -> "Draft":
        in_tables = {cell: text for cell, text in texts.items() if cell[0] not in AGENT_COLUMNS}
        beside = {cell: text for cell, text in texts.items() if cell[0] in AGENT_COLUMNS}
        draft = self._with_table_cells(in_tables) if in_tables else self
        return draft._with_agent_cells(beside) if beside else draft

    def with_epsilon(self, epsilon: Number) -> "Draft":
        return replace(self, epsilon=epsilon).with_cells(self.formulas)

    def with_eligibility(self, cells: Iterable[tuple[int, int]], eligible: bool) -> "Draft":
        """`cells` are pairs of an agent and a good. Their numbers stay."""
        flags = self.instance.terms.eligible.copy()
        for cell in cells:
            flags[cell] = eligible
        return self._rebuilt(terms=replace(self.instance.terms, eligible=flags))

    def with_limits(self, limits: Iterable[Limit], optional: Iterable[int] | None = None) -> "Draft":
        """The optional goods stay unless they are given."""
        instance = self.instance.with_limits(
            list(limits), list(self.instance.optional if optional is None else optional)
        )
        return replace(self, instance=instance, description="")

    def with_measure(self, name: str) -> "Draft":
        """A further row of zeros."""
        zeros = ExactMatrix.from_integers(np.zeros((1, self.instance.m), dtype=np.int64))
        return self._with_measures([*self._measures, (name, zeros, None)])

    def with_measure_renamed(self, table: str, text: str) -> "Draft":
        draft = self._with_measures([(text if at == table else name, each, at) for name, each, at in self._measures])
        old, new = self.measures[table], draft.measures[table]
        return draft.with_limits(replace(each, of=new) if each.of == old else each for each in self.instance.limits)

    def with_measure_by_agent(self, table: str, by_agent: bool) -> "Draft":
        """Every agent starts with the first row, or that row alone stays."""
        first, rows = self.matrices[table], self.instance.n if by_agent else 1
        matrix = _lowest_terms(first.ints[:1].repeat(rows, axis=0), first.scale)
        typed = {cell: entry for cell, entry in self.typed.items() if cell[0] != table or cell[1] == 0}
        return replace(self._rebuilt(self.matrices | {table: matrix}), typed=typed)

    def without_measure(self, table: str) -> "Draft":
        """Its limits go with it."""
        draft = self.with_limits(each for each in self.instance.limits if each.of != self.measures[table])
        return draft._with_measures([measure for measure in self._measures if measure[2] != table])

    def with_measure_as_impact(self, table: str, former: str) -> "Draft":
        """The measure stays, and the impacts become one named `former`, unless one has their numbers already."""
        old, draft = self.instance, self
        if not old.impacts_assumed and not any(map(self.is_the_impact, self.measures)):
            name = next(free_names(former, old.measure_tables))
            draft = self._with_measures([*self._measures, (name, old.s, "impacts")])
        return draft.with_impacts_of(table)

    def with_impacts_of(self, table: str) -> "Draft":
        chosen = self.matrices[table]
        impacts = ExactMatrix.from_integers(np.broadcast_to(chosen.ints, self.instance.s.ints.shape), chosen.scale)
        typed = {cell: entry for cell, entry in self.typed.items() if cell[0] != "impacts"}
        return replace(self._rebuilt(self.matrices | {"impacts": impacts}, assumed=False), typed=typed)

    def is_the_impact(self, table: str) -> bool:
        matrix, impacts = self.matrices[table], self.instance.s
        return matrix.scale == impacts.scale and bool((matrix.ints == impacts.ints).all())

    def with_title(self, title: str) -> "Draft":
        return replace(self._rebuilt(title=title), description=self.description)

    def with_renamed(self, kind: str, names: Mapping[Line, Sequence[str]]) -> "Draft":
        """A good that gets more or fewer names gets as many copies."""
        places = [[(index, name)] for index, name in enumerate(self.names(kind))]
        for line, new in names.items():
            for number, index in enumerate(line):
                places[index] = [(index, name) for name in new[number : None if index == line[-1] else number + 1]]
        sources, renamed = zip(*chain.from_iterable(places), strict=True)
        draft, one_each = self._arranged(kind, sources, clean_names(renamed, kind)), one_each_limits(self.instance)
        if len(sources) > len(places) and one_each and {*one_each} <= {*self.instance.limits}:
            return draft.with_limits(dict.fromkeys([*draft.instance.limits, *one_each_limits(draft.instance)]))
        return draft

    def with_added(self, kind: str, number: int = 1, at: int | None = None) -> "Draft":
        """Newcomers get the next free names, and zeros. Where entitlements differ, theirs are missing.

        Goods that come under a budget start out optional.
        """
        names = self.names(kind)
        at = len(names) if at is None else at
        check_size(self.instance.n + number * (kind == "agent"), self.instance.m + number * (kind == "good"))
        taken = set(names)
        defaults = (f"{kind.capitalize()} {index}" for index in count(len(names) + 1))
        new = islice((name for name in defaults if name not in taken), number)
        sources = [*range(at), *[len(names)] * number, *range(at, len(names))]
        draft = self._arranged(kind, sources, (*names[:at], *new, *names[at:]))
        if kind == "agent" and self.instance.terms.weighted:
            return draft.with_cells({("entitlements", agent, 0): "" for agent in range(at, at + number)})
        limits, optional = draft.instance.limits, set(draft.instance.optional)
        if kind == "good" and optional:
            budgeted = budgeted_goods(draft.instance, *limits)
            return draft.with_limits(limits, optional | budgeted.intersection(range(at, at + number)))
        return draft

    def with_removed(self, kind: str, lines: Collection[int]) -> "Draft":
        names = self.names(kind)
        sources = [index for index in range(len(names)) if index not in lines]
        if kind == "agent":
            check_size(len(sources), 0)
        return self._arranged(kind, sources, tuple(names[index] for index in sources))

    def transposed(self) -> "Draft":
        """The goods become the agents. Swapping back restores the terms of the present ones.

        Limits, optional goods and the measures of one row have no meaning then, and go.
        """
        old = self.instance
        check_size(old.m, old.n)
        if rows := [table for table in self.measures if self.is_row(table)]:
            return self.without_measure(rows[0]).transposed()
        swapped = self._rebuilt(
            {table: ExactMatrix.from_integers(matrix.ints.T, matrix.scale) for table, matrix in self.matrices.items()},
            {"agent": old.goods, "good": old.agents},
            Terms((1,) * old.m, (None,) * old.m, old.terms.eligible.T.copy()),
        )
        typed = {(at[0], at[2], at[1]): entry for at, entry in self.typed.items() if at[0] not in AGENT_COLUMNS}
        parked = tuple(tuple(self.text((column, agent, 0)) for column in AGENT_COLUMNS) for agent in range(old.n))
        restored = {
            (column, agent, 0): text
            for agent, texts in enumerate(self.parked)
            for column, text in zip(AGENT_COLUMNS, texts, strict=True)
        }
        return replace(swapped, typed=typed, parked=parked).with_cells(restored)

    def _with_table_cells(self, texts: Mapping[CellAddress, str]) -> "Draft":
        @cache
        def read(text: str) -> tuple[Number | None, Entry | None]:
            """A text that the number would give again needs no entry."""
            try:
                number, reading = read_cell(text, epsilon=self.epsilon)
            except InputError as error:
                return None, Entry(text, problem=str(error))
            if text == format_number(number):
                return number, None
            return number, Entry(text, reading=None if has_epsilon(text) else reading)

        typed, matrices = dict(self.typed), self.matrices
        assumed = self.instance.impacts_assumed and all(table != "impacts" for table, _, _ in texts)
        if self.instance.impacts_assumed and not assumed:  # The impacts were the values, ε included.
            typed |= {("impacts", *cell[1:]): typed[cell] for cell in self.formulas if cell[0] == "valuations"}
        numbers: dict[str, dict[CellAddress, Number]] = {table: {} for table in matrices}
        for cell, text in texts.items():
            number, entry = read(text)
            if number is not None:
                numbers[cell[0]][cell] = number
            typed.pop(cell, None)
            if entry:
                typed[cell] = entry
        for table in filter(numbers.get, numbers):
            matrices[table] = _with_numbers(matrices[table], numbers[table])
            if matrices[table].scale >= 10**MAX_DENOMINATOR_DIGITS:
                problem = f"the common denominator would pass {MAX_DENOMINATOR_DIGITS} digits; write a decimal"
                typed |= {cell: Entry(texts[cell], problem) for cell, n in numbers[table].items() if n.denominator > 1}
                whole = {cell: number for cell, number in numbers[table].items() if number.denominator == 1}
                matrices[table] = _with_numbers(self.matrices[table], whole)
        return replace(self._rebuilt(matrices, assumed=assumed), typed=typed)

    def _with_agent_cells(self, texts: Mapping[CellAddress, str]) -> "Draft":
        instance, typed = self.instance, dict(self.typed)
        columns = {column: list(getattr(instance, column, [None] * instance.n)) for column in AGENT_COLUMNS}
        readers = {"entitlements": read_entitlement, "capacities": read_capacity, "awareness": read_awareness}
        for cell, text in texts.items():
            typed.pop(cell, None)
            try:
                columns[cell[0]][cell[1]] = number = readers[cell[0]](text)
                if number is not None and (reading := read_cell(text)[1]):
                    typed[cell] = Entry(text, reading=reading)
            except InputError as error:
                typed[cell] = Entry(text, problem=str(error))
        # An entitlement is missing only beside one that somebody has given.
        claims = {("entitlements", agent, 0): claim for agent, claim in enumerate(columns["entitlements"])}
        blank = {cell for cell in claims if cell in typed and not typed[cell].text.strip()}
        if all(claim == 1 for cell, claim in claims.items() if cell not in blank):
            columns["entitlements"] = [1] * instance.n
            typed = {cell: entry for cell, entry in typed.items() if cell not in blank}
        terms = read_terms(instance.agents, instance.goods, columns["entitlements"], columns["capacities"], None)
        terms = replace(instance.terms, entitlements=terms.entitlements, capacities=terms.capacities)
        return replace(self._rebuilt(terms=terms), typed=typed)

    @property
    def _measures(self) -> list[tuple[str, ExactMatrix, str | None]]:
        return [(name, self.matrices[table], table) for table, name in self.measures.items()]

    def _with_measures(self, measures: Sequence[tuple[str, ExactMatrix, str | None]]) -> "Draft":
        """Each has a name, numbers, and the table whose typed cells it takes over."""
        names = clean_names([name for name, _, _ in measures], "measure")
        draft = self._rebuilt(measures={name: each[1] for name, each in zip(names, measures, strict=True)})
        moved = {table: table for table in (*TABLES, *AGENT_COLUMNS)}
        moved |= {each[2]: table for table, each in zip(draft.measures, measures, strict=True) if each[2]}
        typed = {(moved[cell[0]], *cell[1:]): entry for cell, entry in self.typed.items() if cell[0] in moved}
        return replace(draft, typed=typed)

    def _arranged(self, kind: str, sources: Sequence[int], names: Names) -> "Draft":
        """Line k becomes the present line `sources[k]`. The one past the last is a blank line."""
        axis, terms, parked = KINDS.index(kind), self.instance.terms, self.parked

        def lines(table: Integers | Flags, blank: int) -> Integers:
            return np.insert(table, table.shape[axis], blank, axis=axis).take(np.array(sources, dtype=np.intp), axis)

        terms = replace(terms, eligible=lines(terms.eligible, True))
        if kind == "agent":
            claims, capacities = (*terms.entitlements, min(terms.entitlements)), (*terms.capacities, None)
            terms = Terms(tuple(claims[k] for k in sources), tuple(capacities[k] for k in sources), terms.eligible)
        elif parked:
            parked = tuple(parked[k] if k < len(parked) else ("",) * len(AGENT_COLUMNS) for k in sources)
        moved = defaultdict(list)
        for index, source in enumerate(sources):
            moved[source].append(index)
        typed: dict[CellAddress, Entry] = {}
        for (table, agent, good), entry in self.typed.items():
            agents = moved[agent] if kind == "agent" and not self.is_row(table) else [agent]
            goods = moved[good] if kind == "good" and table not in AGENT_COLUMNS else [good]
            typed |= {(table, row, column): entry for row in agents for column in goods}
        matrices = {
            table: matrix
            if kind == "agent" and self.is_row(table)
            else _lowest_terms(lines(matrix.ints, 0), matrix.scale)
            for table, matrix in self.matrices.items()
        }
        draft = replace(self._rebuilt(matrices, {kind: names}, terms), typed=typed, parked=parked)
        old = self.instance
        if not old.terms.limited:
            return draft
        limits = (limit.rearranged(kind, sources) for limit in old.limits)
        optional = old.optional if kind == "agent" else [index for good in old.optional for index in moved[good]]
        return draft.with_limits(filter(None, limits), optional)

    def _rebuilt(
        self,
        matrices: Mapping[str, ExactMatrix] | None = None,
        names: Mapping[str, Names] | None = None,
        terms: Terms | None = None,
        title: str | None = None,
        assumed: bool = True,
        measures: Mapping[str, ExactMatrix] | None = None,
    ) -> "Draft":
        """What is not given stays, except for the description, which was of the tables as they came."""
        old, matrices = self.instance, matrices or self.matrices
        agents, goods = ((names or {}).get(kind, self.names(kind)) for kind in KINDS)
        values, impacts = (Table(table, matrices[table].ints, agents, goods, matrices[table].scale) for table in TABLES)
        title = old.title if title is None else title
        if measures is None:
            measures = {name: matrices[table] for table, name in self.measures.items()}
        instance = Instance(
            values, None if assumed and old.impacts_assumed else impacts, title=title, measures=measures
        )
        return replace(self, instance=instance.under(terms or old.terms), description="")


def free_names(stem: str, taken: Collection[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := stem if number == 1 else f"{stem} {number}") not in taken)


def read_awareness(text: str) -> Number | None:
    """An agent's own alpha, or None for a blank. The error names only the cause."""
    if not text.strip():
        return None
    if not 0 <= (alpha := read_cell(text)[0]) <= 1:
        raise InputError(f"{quoted(text)} is not between 0 and 1, or 0% and 100%")
    return alpha


def _with_numbers(matrix: ExactMatrix, numbers: Mapping[CellAddress, Number]) -> ExactMatrix:
    scale = math.lcm(matrix.scale, *{number.denominator for number in numbers.values()})
    fits = scale == matrix.scale and all(-(2**62) < number * scale < 2**62 for number in numbers.values())
    ints = matrix.ints.copy() if fits else matrix.ints.astype(object) * (scale // matrix.scale)
    for (_, agent, good), number in numbers.items():
        ints[agent, good] = number.numerator * (scale // number.denominator)
    return _lowest_terms(ints, scale)


def _lowest_terms(ints: Integers, scale: int) -> ExactMatrix:
    """Equal numbers must give equal matrices, however they came about."""
    divisor = math.gcd(scale, int(np.gcd.reduce(ints, axis=None, initial=0))) if scale > 1 else 1
    return ExactMatrix.from_integers(ints.astype(object) // divisor if divisor > 1 else ints, scale // divisor)
