"""The visitor's own sheets, coloured by role, with a menu on each table, row and column; and the instance they give."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from socialfair_core import Instance
from socialfair_core.formats.export import stated_entitlements
from socialfair_core.formats.layout import Layout, Lines
from socialfair_core.formats.options import INELIGIBLE, LEFT_OUT, NAME_ROLES, TABLE_ROLES
from socialfair_core.formats.proposal import Proposal
from socialfair_core.formats.sheets.sheet import column_letters, is_label
from socialfair_core.formats.sheets.words import LIMITING, PAIR_LISTS, TERMS
from socialfair_core.model.matrix import ExactMatrix
from socialfair_core.model.numbers import format_number
from socialfair_ui.markup.blocks import choice_button, choice_menu, folded, joined, paragraph, table, titled, verbatim
from socialfair_ui.markup.bundles import agent_chip
from socialfair_ui.words.phrases import amount, column_names, count, fitted, shortened

_ROLE_NAMES = {"names": "Headings", "ineligible": "Ineligible goods", LEFT_OUT: "Left out"}
_PAGE = {"row": 8, "column": 10}
_MOST_MARKED, _OPEN_TABLES, _HIGHEST_SCORE = 12, 3, 10
_MOST_BAD_CELLS = 500
_PREVIEW_AGENTS, _PREVIEW_GOODS, _PREVIEW_LIMITS = 4, 4, 3

Shown = Mapping[tuple[int, str], int]


def proposal_controls(proposal: Proposal, is_changed: bool) -> Markup:
    """What holds for the whole reading: the agents' side, what the numbers are, and the score of each word."""
    values = next((layout for layout in proposal.tables if layout.role == "values"), None)
    controls, numbers = [], proposal.scored["values"].numbers if proposal.scored else "values"
    if values and not any(lines.having("choices") for lines, _ in values.axes):
        sides = ("in the Agents column", "in the Goods column") if values.is_long else ("in the rows", "in the columns")
        menu = {"agents:rows": sides[0], "agents:columns": sides[1]}
        controls.append(_labelled("The agents are", menu, list(menu)[values.agents_in_columns]))
        menu = {"numbers:values": "values: more is better", "numbers:ranks": "ranks: 1 is best"}
        controls.append(
            _labelled("The numbers are", menu | {"numbers:ticks": "ticks: each is 1"}, f"numbers:{numbers}")
        )
    elif values:
        menu = {"numbers:ranks": "ranks: the first is best", "numbers:ticks": "ticks: each is 1"}
        controls.append(_labelled("The choices are", menu, f"numbers:{numbers}"))
    for index, (word, score) in enumerate(proposal.words.items()):
        chosen = "" if score is None else score if isinstance(score, str) else format_number(score)
        scores = dict.fromkeys([*[""] * (score is None), *map(str, range(_HIGHEST_SCORE + 1)), chosen, INELIGIBLE])
        menu = {f"score:{index}:{text}" if text else "": text or "choose…" for text in scores}
        controls.append(_labelled(f"“{shortened(word, 24)}” is", menu, f"score:{index}:{chosen}"))
    if is_changed:
        controls.append(choice_button("Back to the proposal", "reset", None))
    return Markup('<div class="reading-controls">{}</div>').format(joined(controls))


def _labelled(label: str, menu: Mapping[str, str], chosen: str) -> Markup:
    return Markup("<label><span>{}</span> {}</label>").format(label, choice_menu(label, menu, chosen))


def coloured_sheets(proposal: Proposal, shown: Shown) -> Markup:
    parts, layouts = [], proposal.tables
    for number, layout in enumerate(layouts):
        name = Markup("<b><bdi>{}</bdi></b>").format(shortened(layout.name, 50))
        if len(layouts) > 1:
            menu = {f"table:{number}:{role}": _role_name(role) for role in TABLE_ROLES}
            role = layout.role or LEFT_OUT
            name += Markup(' <span class="role-{}">{}</span>').format(
                role, choice_menu(f"Role of {layout.name}", menu, f"table:{number}:{role}")
            )
        grid = _grid(layout, number, shown, _bad_cells(proposal, layout))
        is_open = len(layouts) == 1 or (
            layout.role != LEFT_OUT and sum(at.role != LEFT_OUT for at in layouts[:number]) < _OPEN_TABLES
        )
        body = grid if is_open else folded("Its cells", grid)
        parts.append(Markup('<section class="sheet"><p>{}</p>{}</section>').format(name, body))
    return joined(parts)


def _bad_cells(proposal: Proposal, layout: Layout) -> list[tuple[int, int]]:
    """The row and column of the cells that were refused."""
    blocks = [scored for scored in proposal.scored.values() if scored.block.layout is layout and scored.bad]
    rows = {row.number: index for index, row in enumerate(layout.sheet.rows)} if blocks else {}
    sources = (scored.block.source(*cell) for scored in blocks for cell in scored.bad[:_MOST_BAD_CELLS])
    return [(rows[source[0]], source[1]) for source in sources if source]


def _grid(layout: Layout, number: int, shown: Shown, bad: Sequence[tuple[int, int]]) -> Markup:
    rows, columns = (
        _window(lines, shown.get((number, lines.kind), 0), [cell[side] for cell in bad[:3]])
        for side, lines in enumerate((layout.rows, layout.columns))
    )
    gap = Markup('<td class="gap">…</td>')
    head = joined(gap if at is None else _line_head(layout, layout.columns, at, number) for at in columns)
    body = [
        Markup("<tr>{}</tr>").format(
            gap * (len(columns) + 1)
            if row is None
            else _line_head(layout, layout.rows, row, number)
            + joined(gap if column is None else _cell(layout, row, column, (row, column) in bad) for column in columns)
        )
        for row in rows
    ]
    grid = Markup(
        '<div class="scroll" tabindex="0"><table class="whole"><thead><tr><td></td>{}</tr></thead>'
        "<tbody>{}</tbody></table></div>"
    )
    pagers = joined(_pager(lines, number, shown) for lines in (layout.rows, layout.columns))
    return grid.format(head, joined(body)) + Markup('<p class="pagers">{}</p>').format(pagers) * bool(pagers)


def _window(lines: Lines, start: int, bad: Sequence[int]) -> list[int | None]:
    """One page of lines, with the first, the last and those that have a special role. None stands for a gap."""
    indices, size = lines.indices, _PAGE[lines.kind]
    if len(indices) <= size + 4:
        return list(indices)
    special = [
        *bad,
        *lines.having(*NAME_ROLES),
        *sorted(lines.doubted),
        *lines.having(*TERMS, *LIMITING, LEFT_OUT),
        *lines.having("impacts")[:1],
    ]
    places = {*range(start, min(start + size, len(indices))), len(indices) - 1}
    places |= {indices.index(index) for index in list(dict.fromkeys(special))[:_MOST_MARKED]}
    window: list[int | None] = []
    for place in sorted(places):
        window += [None] * (place > 0 and place - 1 not in places) + [indices[place]]
    return window


def _pager(lines: Lines, number: int, shown: Shown) -> Markup:
    indices, size = lines.indices, _PAGE[lines.kind]
    if len(indices) <= size + 4:
        return Markup()
    choice = f"show:{number}:{lines.kind}:"
    starts = range(0, min(len(indices), 700 * size), size)
    menu = {f"{choice}{start}": f"From {lines.address(indices[start])}" for start in starts}
    pager = choice_menu(f"The {lines.kind}s shown", menu, f"{choice}{shown.get((number, lines.kind), 0)}")
    return Markup("<span>{} of {} {}s</span>").format(pager, f"{len(indices):,}", lines.kind)


def _line_head(layout: Layout, lines: Lines, index: int, number: int) -> Markup:
    is_row, role = lines is layout.rows, layout.shown_role(lines, index)
    label = str(layout.sheet.rows[index].number) if is_row else column_letters(index)
    roles = _offered(layout, lines)
    plain = {"values": "Values", "impacts": "Impacts", "": "Values"}.get(layout.role, "Read")
    names = {at: plain if at == "values" else _role_name(at) for at in dict.fromkeys([*roles, role])}
    names |= {"names": "Names"} if "names" in names and not is_row else {}
    menu = {f"{lines.kind}:{number}:{index}:{at}": name for at, name in names.items()}
    doubt = Markup('<b class="doubt" title="A guess">?</b>') if index in lines.doubted else ""
    select = (
        choice_menu(f"Role of {lines.address(index)}", menu, f"{lines.kind}:{number}:{index}:{role}") if roles else ""
    )
    colour = "impacts" if (layout.role, role) == ("impacts", "values") else role
    html = Markup('<th scope="{}" class="role-{}"><span><small>{}</small>{}{}</span></th>')
    return html.format("row" if is_row else "col", colour if roles else LEFT_OUT, label, select, doubt)


def _offered(layout: Layout, lines: Lines) -> tuple[str, ...]:
    if layout.role == LEFT_OUT or (layout.role in PAIR_LISTS and lines is layout.columns):
        return ()
    if layout.role in PAIR_LISTS or (layout.is_long and lines is layout.rows):
        return ("names", "values", LEFT_OUT)
    if layout.role == "terms":
        return ("agents", "goods", "names", "values", *TERMS, INELIGIBLE, *LIMITING, LEFT_OUT)
    if layout.role in ("impacts", "measure"):
        return ("agents", "goods", "values", *TERMS, LEFT_OUT)
    return ("agents", "goods", "values", "impacts", "choices", *TERMS, INELIGIBLE, *LIMITING, LEFT_OUT)


def _role_name(role: str) -> str:
    return _ROLE_NAMES.get(role, role.capitalize())


def _cell(layout: Layout, row: int, column: int, is_bad: bool) -> Markup:
    roles = (layout.role, layout.rows.role(row), layout.columns.role(column))
    role = next(
        (
            role
            for role in (LEFT_OUT, *NAME_ROLES, *TERMS, *LIMITING, "choices", *PAIR_LISTS, "impacts")
            if role in roles
        ),
        "values",
    )
    cell = layout.sheet.rows[row].at(column)
    text = "null" if cell is None else str(cell)
    if is_bad:
        return Markup('<td class="bad" title="This cell was refused"><bdi>{}</bdi> ⚠</td>').format(shortened(text, 24))
    html = Markup('<td class="role-{}"><bdi title="{}">{}</bdi></td>')
    return html.format(
        role, text[:200] if len(text) > 10 else "", shortened(text, 24 if is_label(cell) or role in NAME_ROLES else 10)
    )


def instance_preview(instance: Instance) -> Markup:
    """The top left corner of each matrix, with the terms beside the agents."""
    agents, goods = range(min(instance.n, _PREVIEW_AGENTS)), dict([*column_names(instance).items()][:_PREVIEW_GOODS])
    terms: dict[str, list[str]] = {}
    if claims := stated_entitlements(instance):
        terms["Entitlement"] = [amount(claims[agent]) for agent in agents]
    if instance.terms.capped:
        terms["Capacity"] = ["no limit" if most is None else str(most) for most in instance.capacities]
    names = list(map(verbatim, fitted(tuple(goods.values()), 16)))

    def corner(matrix: ExactMatrix, beside: Mapping[str, list[str]]) -> Markup:
        rows = [
            [
                agent_chip(instance, agent),
                *(column[agent] for column in beside.values()),
                *(amount(matrix.at(agent, good)) if instance.terms.eligible[agent, good] else "n/a" for good in goods),
            ]
            for agent in agents
        ]
        return table(["Agent", *beside, *names], rows, numeric=range(1, len(rows[0])))

    remark = "the top left corner" * (instance.n > len(agents) or len(instance.copies) > len(goods))
    impacts = "" if instance.impacts_assumed else titled("Impacts", remark) + corner(instance.s, {})
    said = [f"Measures: {', '.join(instance.measure_tables)}"] * bool(instance.measure_tables)
    said += [shortened(limit.describe(instance), 160) for limit in instance.limits[:_PREVIEW_LIMITS]]
    said += [count(more, "further limit")] if (more := len(instance.limits) - _PREVIEW_LIMITS) > 0 else []
    said += [count(len(instance.optional), "optional good")] * bool(instance.optional)
    limits = paragraph(". ".join(said) + ".") if said else ""
    return titled("Values", remark) + corner(instance.v, terms) + impacts + limits
