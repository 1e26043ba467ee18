"""One table and the findings about it, from which the role of each row and column follows.

A finding gives some lines a role, says why, and names the other readings, which makes it a question. No finding
overrides a role that the user set.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from socialfair_core.formats.options import INELIGIBLE, LEFT_OUT, NAME_ROLES, Options
from socialfair_core.formats.sheets.kinds import kind_of_line, sample
from socialfair_core.formats.sheets.sheet import Cell, Row, Sheet, column_letters
from socialfair_core.formats.sheets.words import hints, meaning
from socialfair_core.model import errors
from socialfair_core.model.errors import Alternative, quoted
from socialfair_core.model.notes import Guess

ROW, COLUMN = "row", "column"


@dataclass(frozen=True)
class Finding:
    """What was found out about some rows or columns: their `role`, their `names`, or only something to say.

    `says` goes on from the lines' names, with “{was}”, “{is}” and “{it}” following their number. Other readings in
    `otherwise` make it a question; a role there stands for giving it to these lines.
    """

    kind: str
    indices: Sequence[int]
    role: str = ""
    says: str = ""
    otherwise: Sequence[str | Alternative] = ()
    names: Mapping[int, Cell] = field(default_factory=dict)
    is_guess: bool = False  # Although no option gives another reading.


@dataclass(frozen=True, eq=False)
class Lines:
    """The rows or the columns of a table. A row's index is its place in the sheet's list, a column's its own.

    `roles` holds the lines that were given one, `fixed` those that the user set, and `doubted` those that a question
    is about. `headings` is what stands at the head of each line, and `names` what differs from that as a name.
    """

    kind: str
    sheet: Sheet
    indices: Sequence[int]
    roles: Mapping[int, str]
    fixed: frozenset[int]
    doubted: frozenset[int]
    names: Mapping[int, Cell]
    headings: Mapping[int, Cell] = field(default_factory=dict)

    def role(self, index: int) -> str:
        return self.roles.get(index, "values")

    def having(self, *roles: str) -> list[int]:
        if "values" not in roles:
            return sorted(index for index, role in self.roles.items() if role in roles)
        others = {index for index, role in self.roles.items() if role not in roles}
        return [index for index in self.indices if index not in others]

    def open(self) -> list[int]:
        """The lines of values that the user has not set."""
        return [index for index in self.having("values") if index not in self.fixed]

    def heading(self, index: int) -> Cell:
        return self.headings.get(index, "")

    def name(self, index: int) -> Cell:
        return self.names.get(index, self.heading(index))

    def sense(self, index: int) -> str:
        return meaning(self.name(index))

    def hints(self, index: int) -> set[str]:
        return hints(self.name(index))

    def label(self, index: int) -> str:
        """“3” or “C”."""
        return str(self.sheet.rows[index].number) if self.kind == ROW else column_letters(index)

    def address(self, index: int) -> str:
        return f"{self.kind} {self.label(index)}"

    def called(self, indices: Sequence[int]) -> str:
        """“the column “Budget””, or “the rows “a” and “b””."""
        if len(indices) == 1 and not self.headings and indices[0] == self.indices[-1]:
            return f"the last {self.kind}"
        if all(self.heading(index) != "" for index in indices):
            return f"the {self.kind}{'s' * (len(indices) > 1)} {self.listed(indices)}"
        return f"the {self.kind} without a name" if len(indices) == 1 and self.headings else self.listed(indices)

    def listed(self, indices: Sequence[int], most: int = 8) -> str:
        return listed(
            (quoted(self.heading(at)) if self.heading(at) != "" else self.address(at) for at in indices), most
        )


@dataclass(frozen=True, eq=False)
class Layout:
    """`name` tells the table from the others, and `prefix` picks it in a key of `roles=`.

    `slot` is "impacts" or "terms" for a table of the file that was given as such. `settings` are the roles that the
    user gave its lines, by kind and index; no finding overrides them. `remarks` are about the table as a whole.
    """

    sheet: Sheet
    name: str
    options: Options
    slot: str = ""
    prefix: str = ""
    role: str = ""
    is_role_fixed: bool = False
    agents_in_columns: bool = False
    settings: Mapping[tuple[str, int], str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    remarks: tuple[str, ...] = ()

    def with_findings(self, found: Iterable[Finding | str]) -> "Layout":
        findings, remarks = [], []
        for finding in found:
            if isinstance(finding, str):
                remarks.append(finding)
            elif indices := [at for at in finding.indices if finding.names or (finding.kind, at) not in self.settings]:
                findings.append(replace(finding, indices=indices))
        if not findings and not remarks:
            return self
        return replace(self, findings=(*self.findings, *findings), remarks=(*self.remarks, *remarks))

    @cached_property
    def rows(self) -> Lines:
        rows = self._lines(ROW)
        if self.is_long or not (named := self.columns.having(*NAME_ROLES)):
            return rows
        return replace(rows, headings=dict(enumerate(joined_names(self.sheet.rows, named))))

    @cached_property
    def columns(self) -> Lines:
        columns = self._lines(COLUMN)
        heads = [self.sheet.rows[index] for index in self._lines(ROW).having(*NAME_ROLES)]
        return replace(columns, headings=joined_headings(heads, columns.indices)) if heads else columns

    def _lines(self, kind: str) -> Lines:
        found = [finding for finding in self.findings if finding.kind == kind]
        fixed = {index: role for (own, index), role in self.settings.items() if own == kind}
        return Lines(
            kind,
            self.sheet,
            range(len(self.sheet.rows)) if kind == ROW else sorted({*self.sheet.columns, *fixed}),
            {index: finding.role for finding in found if finding.role for index in finding.indices} | fixed,
            frozenset(fixed),
            frozenset(index for finding in found if finding.otherwise for index in finding.indices),
            {index: name for finding in found for index, name in finding.names.items()},
        )

    @property
    def axes(self) -> tuple[tuple[Lines, Lines], ...]:
        """The columns with the rows across them, and the other way round."""
        return (self.columns, self.rows), (self.rows, self.columns)

    @property
    def agents_and_goods(self) -> tuple[Lines, Lines]:
        return self.axes[not self.agents_in_columns]

    @property
    def is_long(self) -> bool:
        """Whether each row is one pair of an agent and a good."""
        return bool(self.columns.having("agents") and self.columns.having("goods"))

    @property
    def called(self) -> str:
        sheet = self.sheet
        start = f" (the table from {sheet.address(sheet.rows[0].number, sheet.columns[0])})" if sheet.is_part else ""
        return sheet.label + start

    @property
    def measure_name(self) -> str:
        return self.sheet.name or self.name.rpartition(".")[0] or self.name

    @property
    def corner(self) -> Cell:
        """The heading of the column of names."""
        return next(map(self.columns.name, self.columns.having(*NAME_ROLES)), "")

    @cached_property
    def samples(self) -> dict[int, list[Cell]]:
        """Some of the cells under each column's heading, unless it is left out."""
        used = [column for column in self.columns.indices if self.columns.role(column) != LEFT_OUT]
        rows = sample(self.rows.having("values", "impacts", "choices"), len(used) or 1)
        return dict(zip(used, self.cells(self.columns, used, rows), strict=True))

    @cached_property
    def kinds(self) -> dict[int, str]:
        return {column: kind_of_line(cells) for column, cells in self.samples.items()}

    def body(self) -> list[Row]:
        skipped = set(self.rows.having(*NAME_ROLES, LEFT_OUT))
        return [row for index, row in enumerate(self.sheet.rows) if index not in skipped]

    def cells(self, lines: Lines, indices: Sequence[int], across: Sequence[int]) -> list[list[Cell]]:
        """A list for each of these lines, of its cells in the lines across them."""
        rows, columns = (indices, across) if lines.kind == ROW else (across, indices)
        if not rows or not columns:
            return [[] for _ in indices]
        first, end = columns[0], max(columns) + 1
        padded = (
            cells if len(cells := self.sheet.rows[row].cells) >= end else cells + [""] * (end - len(cells))
            for row in rows
        )
        if list(columns) == list(range(first, end)):
            grid = [cells[first:end] for cells in padded]
        else:
            grid = [[cells[column] for column in columns] for cells in padded]
        return grid if lines.kind == ROW else list(map(list, zip(*grid, strict=True)))

    def shown_role(self, lines: Lines, index: int) -> str:
        """A line's role, which for the names of a matrix says whose they are."""
        role, goods = lines.role(index), self.agents_and_goods[1]
        if role != "names" or self.is_long or self.role not in ("values", "impacts"):
            return role
        return "agents" if lines is goods else "names" if goods.having("choices") else "goods"

    def usual(self, lines: Lines) -> str:
        return "a good" if lines is self.agents_and_goods[1] else "an agent"

    def key(self, lines: Lines, index: int) -> str:
        """The line as `roles=` takes it."""
        return self.prefix + lines.address(index)

    def answer(self, lines: Lines, indices: Sequence[int], role: str) -> Alternative:
        names, keys = lines.listed(indices, 2), [self.key(lines, index) for index in indices]
        if len(indices) > 2 and indices[-1] - indices[0] == len(indices) - 1:
            keys = [f"{keys[0]}:{lines.label(indices[-1])}"]
        labels = {LEFT_OUT: f"Leave out {names}", "values": f"Read {names} as values"}
        labels |= {"group": f"Give nobody two of one group in {names}", "measure": f"Read {names} as a measure"}
        label = labels.get(role, f"Read {names} as the {'conflicts' if role == INELIGIBLE else role}")
        return Alternative(label, {"roles": dict.fromkeys(keys, role)})

    def sentences(self) -> Iterator[str]:
        yield from self.remarks
        for finding in (finding for finding in self.findings if finding.says):
            lines, says = self.rows if finding.kind == ROW else self.columns, finding.says
            if finding.role and all(lines.role(index) != finding.role for index in finding.indices):
                continue  # A later finder knew better.
            words = ("were", "are", "they") if len(finding.indices) > 1 else ("was", "is", "it")
            for mark, word in zip(("{was}", "{is}", "{it}"), words, strict=True):
                says = says.replace(mark, word)
            sentence = f"{self.sheet.label}: {lines.called(finding.indices)} {says}"
            answers = [
                self.answer(lines, finding.indices, at) if isinstance(at, str) else at for at in finding.otherwise
            ]
            yield Guess(sentence, answers) if answers or finding.is_guess else sentence


def joined_names(rows: Sequence[Row], columns: Sequence[int]) -> list[Cell]:
    """Each row's name, which may stand in several columns."""
    if len(columns) == 1:
        return [row.at(columns[0]) for row in rows]
    return [" ".join(str(row.at(column)) for column in columns).strip() for row in rows]


def joined_headings(rows: Sequence[Row], columns: Sequence[int]) -> dict[int, Cell]:
    """Each column's heading. A cell in an upper row also heads the columns after it that have none there.

    >>> joined_headings([Row(1, ["Mon", "", "Tue"]), Row(2, ["am", "pm", "am"])], range(3))
    {0: 'Mon am', 1: 'Mon pm', 2: 'Tue am'}
    """
    if len(rows) == 1:
        return {column: rows[0].at(column) for column in columns}
    headings: dict[int, Cell] = {}
    groups: list[Cell] = []
    for column in columns:
        *upper, lowest = cells = [row.at(column) for row in rows]
        inherited = next((level for level, cell in enumerate(cells[:-1]) if cell != ""), len(upper))
        groups = [*groups[:inherited], *upper[inherited:]]
        parts = list(dict.fromkeys(cell for cell in (*groups, lowest) if cell != ""))
        if lowest in ("", *upper):  # A heading that spans the rows ends the group.
            parts, groups = list(dict.fromkeys(cell for cell in cells if cell != "")), []
        headings[column] = parts[0] if len(parts) == 1 else " ".join(map(str, parts))
    return headings


def listed(items: Iterable[str], most: int = 8) -> str:
    return errors.listed(list(items), most=most, rest="more")
