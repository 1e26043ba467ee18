"""Join a further table by its content: numbers beside the agents are terms, and beside the goods quantities."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from socialfair_core.formats.layout import COLUMN, ROW, Finding, Layout, Lines, joined_names
from socialfair_core.formats.options import INELIGIBLE, LEFT_OUT, NAME_ROLES
from socialfair_core.formats.roles.headings import ATTRIBUTES
from socialfair_core.formats.roles.names import heading_rows, name_parts
from socialfair_core.formats.sheets.kinds import are_whole, kind_of_line
from socialfair_core.formats.sheets.sheet import MOST_MATRIX_ROWS, has_numbers
from socialfair_core.formats.sheets.words import SUMMARIES, TERMS, hints, meaning, name_key, ranked_groups
from socialfair_core.model.errors import Alternative

Sides = Sequence[set[str]]  # The names in the rows and in the columns, or those of the agents and of the goods.

_MOST_KEYS = 50


class _Key(NamedTuple):
    """The line, or the two of given and family names, whose entries are the "agents" or the "goods"."""

    kind: str
    indices: list[int]
    role: str


def sides_of(layout: Layout) -> Sides:
    """In a long table, the rows stand for the agents and the columns for the goods."""

    def names(lines: Lines, across: Lines) -> Sequence[object]:
        if layout.is_long:
            return joined_names(layout.body(), layout.columns.having("agents" if lines.kind == ROW else "goods"))
        choices = layout.cells(lines, lines.having("choices"), across.having("values"))
        if len(choices) == 1:
            return [name for cell in choices[0] for group in ranked_groups(str(cell)) for name in group]
        return [cell for line in choices for cell in line] or list(map(lines.name, lines.having("values")))

    return [set(map(name_key, set(names(*axis)))) - {""} for axis in reversed(layout.axes)]


def key_of(layout: Layout, owners: Sides) -> _Key | None:
    """The line whose entries are most nearly the agents or the goods, if they are so at least by half."""
    best, found = (0.0, False), None
    for lines, across in layout.axes:
        places = [at for at in across.indices[:MOST_MATRIX_ROWS] if across.role(at) != LEFT_OUT]
        free = [at for at in lines.indices[:_MOST_KEYS] if at not in lines.fixed and lines.sense(at) not in TERMS]
        given = [at for at in lines.having(*NAME_ROLES) if at in lines.fixed]
        for key in [given] if given else [*([at] for at in free), name_parts(lines, free)]:
            heading, *entries = _entries(layout, across, places, key) or [""]
            for role, names in zip(("agents", "goods"), owners, strict=True):
                own = (set(map(name_key, entries)) | ({name_key(heading)} & names)) - {""}
                merit = len(own & names) / max(len(own | names), 1), meaning(heading) == role[:-1]
                is_enough = 2 * len(own & names) >= max(min(len(own), len(names)), 1)
                if merit > best and is_enough and (not given or lines.role(given[0]) in ("names", role)):
                    best, found = merit, _Key(lines.kind, key, role)
    return found


def key_line(layout: Layout, owners: Sides) -> Iterator[Finding]:
    """The names in a table of terms, the headings across them, and the entries that are nobody's."""
    key = None if _is_own(layout) else key_of(layout.with_findings(heading_rows(layout)), owners)
    kind, indices, role = key or (COLUMN, layout.columns.having("values")[:1], "agents")
    across = layout.rows if kind == COLUMN else layout.columns
    places = across.having("values")
    entries = dict(zip(places, _entries(layout, across, places, indices), strict=True))
    unknown = [at for at in places if name_key(entries[at]) not in owners[role == "goods"]]
    is_headed = _is_own(layout) or unknown[:1] == places[:1]  # In our own files, an agent may be called “Agent”.
    head = places[:1] if is_headed and not across.having(*NAME_ROLES) else []
    spare = [at for at in unknown if at not in head and (not entries[at] or meaning(entries[at]) in SUMMARIES)]
    others = [at for at in unknown if at not in head + spare]
    others = [at for at in others if kind == ROW or has_numbers([layout.sheet.rows[at]])]
    yield Finding(kind, indices, role)
    yield Finding(across.kind, head, "names")
    yield Finding(across.kind, spare, LEFT_OUT, "{was} left out, as {it} {is} nobody's.")
    # A good that nobody chose is in no other table. An unknown agent is more likely a slip, and is refused.
    if role == "goods":
        yield Finding(across.kind, others, LEFT_OUT, "{is} not among the goods and {was} left out.", is_guess=True)
    else:
        yield Finding(across.kind, others, "", "{is} not among the agents.", [LEFT_OUT])


def term_lines(layout: Layout, can_swap: bool) -> Iterator[Finding]:
    """`can_swap` says whether the goods of the values could as well be the agents."""
    is_turned = bool(layout.rows.having("agents", "goods")) and not layout.columns.having("agents", "goods")
    lines, owners = layout.axes[is_turned]
    owner, offered = (
        ("good", ["quantity", "measure"]) if lines.having("goods") else ("agent", ["entitlement", "capacity"])
    )
    cells = dict(zip(lines.open(), layout.cells(lines, lines.open(), owners.having("values")), strict=True))
    numeric = [at for at in cells if lines.sense(at) in TERMS or kind_of_line(cells[at]) == "number"]
    taken = set(lines.roles.values())
    for index in sorted(cells, key=lambda at: lines.sense(at) not in TERMS):
        role = _term(layout, lines, index, is_alone=numeric == [index]) if index in numeric else ""
        role = INELIGIBLE if lines.sense(index) == INELIGIBLE else role
        if not role or role in taken or (role == "quantity" != lines.sense(index) and not are_whole(cells[index])):
            is_group = owner == "good" and "group" in lines.hints(index)
            yield Finding(
                lines.kind, [index], LEFT_OUT, "was left out.", offered if index in numeric else ["group"] * is_group
            )
            continue
        taken |= {role} - {"measure"}
        others: list[str | Alternative] = [LEFT_OUT, *(other for other in offered if other != role)]
        if role == "quantity" and can_swap:
            others.append(Alternative("They are the agents' capacities", {"transpose": True}))
        if layout.sheet.numbers or set(cells[index]) <= {""}:  # Our own file, or a column of the template.
            yield Finding(lines.kind, [index], role)
        else:
            says = f"was read as each {owner}'s {role.replace(INELIGIBLE, 'conflicts')}."
            if role == "measure":
                says = f"was read as a figure for each {owner} that a limit can add up, as a budget does with costs."
            yield Finding(lines.kind, [index], role, says, others * (role != lines.sense(index)))


def _is_own(layout: Layout) -> bool:
    return bool(layout.sheet.numbers) and not layout.sheet.has_names and layout.sheet.rows[0].first == "Agent"


def _term(layout: Layout, lines: Lines, index: int, is_alone: bool) -> str:
    """What a line of numbers is by its heading. A lone one may be named by its table."""
    senses = {lines.sense(index)} if lines.sense(index) else lines.hints(index) - {"id"}
    if is_alone and senses.isdisjoint(ATTRIBUTES):
        senses |= hints(layout.name.rpartition(".")[0] or layout.name) - {"id"}
    sense = next((sense for sense in ATTRIBUTES if sense in senses), "")
    if lines.having("goods"):
        if sense == "price" or "measure" in senses:
            return "measure"
        is_likely = is_alone and not lines.sense(index) and sense in ("", "entitlement")
        return "quantity" * (sense in ("capacity", "quantity") or is_likely)
    if "measure" in senses and sense != "budget":  # Hours are no goods.
        return ""
    return {"budget": "entitlement", "quantity": "capacity"}.get(sense, sense if sense in (*TERMS, "minimum") else "")


def _entries(layout: Layout, across: Lines, places: Sequence[int], key: Sequence[int]) -> list[str]:
    return [" ".join(map(str, cells)).strip() for cells in layout.cells(across, places, key)]
