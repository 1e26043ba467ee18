"""What the table editor asks for, applied to a workspace.

A message is {"edits": [{"id": 1, "do": "fill", "table": "impacts", "rows": [0, 0], "columns": [2, 4], "text": "1/3"}]},
and each `do` has a function here. Ranges include both ends; columns below 0 are the agents' terms.

Each edit is one step of undo, and may return a remark for the visitor. A refused one raises `InputError`.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from typing import Any

import numpy as np

from socialfair_core import InputError, Instance
from socialfair_core.formats.sheets.sheet import DASHES
from socialfair_core.formats.sheets.words import is_absence, is_no_limit
from socialfair_core.model.epsilon import read_epsilon
from socialfair_core.model.errors import quoted, sentence_case
from socialfair_core.model.notes import Guess
from socialfair_core.model.usual_limits import budgeted_goods
from socialfair_ui.editor.clipboard import BLOCK, read_block
from socialfair_ui.editor.pasting import address_at, describe_copies, laid_over, names_for
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.state.draft import AGENT_COLUMNS, TABLES, CellAddress, Draft, free_names, read_awareness
from socialfair_ui.state.view import Pairs
from socialfair_ui.state.workspace import Workspace
from socialfair_ui.words.limits import has_own_bounds
from socialfair_ui.words.phrases import count, good_list, listing

Span = Sequence[int]  # The first and the last line.

_MOST_PINS_AT_ONCE, _MOST_NOTES, _MOST_ANSWERS = 5_000, 3, 4


def apply_edit(work: Workspace, edit: Mapping[str, Any]) -> str:
    details = {name: value for name, value in edit.items() if name not in ("id", "do")}
    if edit.get("table", TABLES[0]) not in work.draft.matrices:
        raise InputError("That table is no longer there.")
    return _EDITS[edit["do"]](work, **details) or ""


def _fill(work: Workspace, table: str, rows: Span, columns: Span, text: str) -> str:
    cells = product(_within(rows, len(work.draft.matrices[table].ints)), _covered(work, "good", columns))
    draft, choices, remark = _entered(work, work.draft, {address_at(table, row, column): text for row, column in cells})
    work.change(draft, **choices)
    return remark


def _paste(
    work: Workspace,
    table: str,
    row: int,
    column: int,
    text: str,
    on_names: bool = False,
    answers: Sequence[Mapping[str, Any]] = (),
) -> str:
    """Row -1 has the goods' names. With `on_names`, the block starts on the agents' names, before `column`."""
    old, block = work.draft.instance, read_block(text, work.draft.instance, on_names, row < 0, answers)
    row, known = max(row, 0), {*old.agents, *old.goods, *old.copies}
    is_whole = block.agents and block.goods and known.isdisjoint([*block.agents, *block.goods])
    # What is left of an example would only be in the way of a whole table of one's own.
    replaces = is_whole and (table, row) == (TABLES[0], 0) and column <= 0 and _is_an_example(old)
    start = Draft(Instance(np.zeros((1, 0), int), agents=block.agents[:1])) if replaces else work.draft
    draft, texts, said = laid_over(start, block, table, row, column)
    draft, choices, about_marks = _entered(work, draft, texts, afresh=bool(replaces))
    if replaces:
        work.open_draft(draft, **choices)
        said = [
            f"Replaced the example by your {count(draft.instance.n, 'agent')} and {count(draft.instance.m, 'good')}."
        ]
    else:
        work.change(draft, **choices)
        parts = [count(len(texts), "cell")] * bool(texts) + ["names"] * bool(block.agents or block.goods)
        said = [f"Pasted {listing(parts)}.", *said, about_marks]
    notes, more = block.notes[:_MOST_NOTES], len(block.notes) - _MOST_NOTES
    said += [*map(_without_label, notes), f"“Upload or paste” shows {count(more, 'further note')}." if more > 0 else ""]
    others = [answer for note in notes if isinstance(note, Guess) for answer in note.answers]
    return Guess(" ".join(filter(None, said)), others[:_MOST_ANSWERS])


def _without_label(note: str) -> str:
    rest = note.removeprefix(f"{BLOCK}: ")
    return sentence_case(rest)


def _entered(
    work: Workspace, draft: Draft, texts: Mapping[CellAddress, str], afresh: bool = False
) -> tuple[Draft, dict[str, Any], str]:
    """The draft with these texts, the awareness if they change it, and what became of the marks of eligibility.

    A mark such as x makes a cell ineligible, and a value entered over it lifts that. An impact does not.
    """
    marks, eligible = set(filter(is_absence, set(texts.values()))), draft.instance.terms.eligible
    closed = {cell[1:] for cell, text in texts.items() if cell[0] in TABLES and text in marks}
    cells = {
        cell: _as_meant(cell[0], text) for cell, text in texts.items() if cell[0] not in TABLES or text not in marks
    }
    covered = (
        [at for at in cells if at[0] in TABLES and not eligible[at[1:]] and at[1:] not in closed]
        if not eligible.all()
        else []
    )
    lifted = {cell[1:] for cell in covered if cell[0] == TABLES[0] and texts[cell].strip() not in DASHES}
    kept = {cell[1:] for cell in covered} - lifted
    for pairs, is_eligible in ((closed, False), (lifted, True)):
        draft = draft.with_eligibility(pairs, is_eligible) if pairs else draft
    draft, remarks = _with_burdens_placed(draft, draft.with_cells(cells))
    remarks += [f"Lifted the mark “not eligible” from {count(len(lifted), 'cell')}."] * bool(lifted)
    remarks += [f"The mark “not eligible” stays on {count(len(kept), 'cell')}; X lifts it."] * bool(kept)
    alphas = {
        draft.instance.agents[cell[1]]: read_awareness(text)
        for cell, text in texts.items()
        if cell[0] == "awareness" and cell not in draft.beyond_instance
    }
    if not alphas:
        return draft, {}, " ".join(remarks)
    renamed = dict(zip(work.draft.instance.agents, draft.instance.agents, strict=False))
    own = {} if afresh else {renamed.get(agent, agent): alpha for agent, alpha in work.view.awareness}
    awareness = tuple((agent, Fraction(alpha)) for agent, alpha in (own | alphas).items() if alpha is not None)
    return draft, {"awareness": awareness}, " ".join(remarks)


def _with_burdens_placed(before: Draft, draft: Draft) -> tuple[Draft, list[str]]:
    """Under a budget, a good that turns into a burden stops being optional, and the other way round."""
    instance, optional = draft.instance, set(draft.instance.optional)
    if not optional:
        return draft, []
    was, now = (budgeted_goods(each.instance, *instance.limits) for each in (before, draft))
    placed, freed = (was - now) & optional, now - was - optional
    said = {"No longer optional, as a burden has to be placed": placed, "Now optional, under the budget": freed}
    remarks = [f"{words}: {good_list(instance, sorted(goods))}." for words, goods in said.items() if goods]
    return draft.with_limits(instance.limits, optional - placed | freed) if remarks else draft, remarks


def _as_meant(table: str, text: str) -> str:
    if table not in AGENT_COLUMNS:
        return "0" if text.strip() in DASHES else text
    return "" if table == "capacities" and is_no_limit(text) else text


def _rename(work: Workspace, kind: str, index: int, text: str) -> str:
    draft, line = work.draft, tuple(_covered(work, kind, (index, index)))
    if kind == "good":  # Few keyboards have a ×, and after the good's own name an x can mean nothing else.
        text = re.sub(rf"^({re.escape(draft.instance.originals[line[0]])})\s+[x*]\s*(?=[\d,]+\s*$)", r"\1 × ", text)
    old, new = [draft.names(kind)[each] for each in line], names_for(draft, kind, line, text)
    if len(old) == len(new):
        work.change(draft.with_renamed(kind, {line: new}))
        return ""
    renamed, view = dict(zip(old, new, strict=False)), work.view
    pins = [(renamed.get(good, good), agent) for good, agent in view.pins if good not in old[len(new) :]]
    bans = [ban for ban in view.bans if ban[0] not in old]
    bans += [(name, agent) for good, agent in view.bans if good == old[0] for name in new]
    work.change(draft.with_renamed(kind, {line: new}), pins=tuple(pins), bans=tuple(bans))
    return " ".join(describe_copies(kind, [text]))


def _split(work: Workspace, index: int) -> None:
    instance, line = work.draft.instance, tuple(_covered(work, "good", (index, index)))
    names = free_names(instance.originals[line[0]], instance.goods)
    work.change(work.draft.with_renamed("good", {line: list(islice(names, len(line)))}))


def _add(work: Workspace, kind: str, at: int) -> str:
    following = work.draft.lines(kind)[max(at, 0) :]
    work.change(work.draft.with_added(kind, at=following[0][0] if following else None))
    own = sum(has_own_bounds(limit) and not limit.agents for limit in work.draft.instance.limits) * (kind == "agent")
    return f"The new agent has no bound yet in {count(own, 'limit')}." * bool(own)


def _remove(work: Workspace, kind: str, lines: Span) -> str:
    names, view = work.draft.names(kind), work.view
    removed = _covered(work, kind, lines)
    gone, side = {names[index] for index in removed}, ("good", "agent").index(kind)
    # A later line of the same name must not inherit them.
    choices: dict[str, Any] = {
        name: tuple(pair for pair in pairs if pair[side] not in gone)
        for name in ("pins", "bans", "owners")
        if (pairs := getattr(view, name))
    }
    if kind == "agent":
        choices["awareness"] = tuple(own for own in view.awareness if own[0] not in gone)
    changed = {name: value for name, value in choices.items() if value != getattr(view, name)}
    name = names[removed[0]] if kind == "agent" else work.draft.instance.originals[removed[0]]
    what = quoted(name) if lines[0] == lines[1] else count(len(gone), kind)
    return _removing(work, work.draft.with_removed(kind, set(removed)), what, **changed)


def _removing(work: Workspace, draft: Draft, what: str, **choices: Any) -> str:
    lost = len(work.draft.instance.limits) - len(draft.instance.limits)
    work.change(draft, **choices)
    return f"Removed {what}" + f", and {count(lost, 'limit')} that covered nothing else" * bool(lost) + "."


def _transpose(work: Workspace) -> str:
    def swapped(pairs: Pairs) -> Pairs:
        return tuple((agent, good) for good, agent in pairs)

    view, old, terms = work.view, work.draft.instance, work.draft.instance.terms
    kept: dict[str, Any] = {"awareness": view.awareness, "order": view.order}
    kept |= {"agents_are": view.goods_are, "goods_are": view.agents_are}
    work.change(work.draft.transposed(), pins=swapped(view.pins), bans=swapped(view.bans), owners=None, **kept)
    waiting = terms.weighted or terms.capped or any(agent in work.draft.instance.goods for agent, _ in view.awareness)
    lost: list[str] = [kind for kind in ("limits", "optional goods") if kind in terms.in_force]
    lost += [f"row {quoted(name)}" for name in old.measure_tables if name not in work.draft.instance.measure_tables]
    return (
        "Rows and columns have changed places."
        + " The former agents' terms return if you swap back." * waiting
        + f" The {listing(lost)} could not be kept; Undo restores everything." * bool(lost)
    )


def _set_optional(work: Workspace, columns: Span, optional: bool) -> None:
    instance, goods = work.draft.instance, set(_covered(work, "good", columns))
    work.change(
        work.draft.with_limits(
            instance.limits, goods.union(instance.optional) if optional else {*instance.optional} - goods
        )
    )


def _add_measure(work: Workspace) -> None:
    work.change(work.draft.with_measure(next(free_names("Cost", work.draft.instance.measure_tables))))


def _remove_measure(work: Workspace, table: str) -> str:
    return _removing(work, work.draft.without_measure(table), quoted(work.draft.measures[table]))


def _set_by_agent(work: Workspace, table: str, by_agent: bool) -> str:
    ints, first = work.draft.matrices[table].ints, quoted(work.draft.instance.agents[0])
    work.change(work.draft.with_measure_by_agent(table, by_agent))
    return f"The numbers of {first} now hold for all. Undo restores the others." * bool((ints != ints[0]).any())


def _set_eligible(work: Workspace, rows: Span, columns: Span, eligible: bool) -> None:
    work.change(work.draft.with_eligibility(_area(work, rows, columns), eligible))


def _restrict(work: Workspace, rows: Span, columns: Span, to: str) -> None:
    """`to` is "pin", "ban" or "free"."""
    instance, view, cells = work.draft.instance, work.view, _area(work, rows, columns)
    if to != "free" and len(cells) > _MOST_PINS_AT_ONCE:
        raise InputError(f"Select at most {_MOST_PINS_AT_ONCE:,} cells for that.")
    if to == "pin" and rows[0] != rows[1]:
        raise InputError("A good can be pinned to one agent only. Select cells of one row.")
    work.change(work.draft, **view.restricted(instance, [(good, agent) for agent, good in cells], to))


def _entitle_by_capacity(work: Workspace) -> str:
    draft = work.draft
    capacities = [draft.text(("capacities", agent, 0)) for agent in range(draft.instance.n)]
    if not any(capacities):
        raise InputError("No agent has a capacity yet.")
    # An agent who can hold nothing neither envies nor is envied, whatever its entitlement.
    claims = {("entitlements", agent, 0): "1" if text == "0" else text for agent, text in enumerate(capacities)}
    work.change(draft.with_cells(claims))
    remarks = ["The entitlements now equal the capacities."]
    if "0" in capacities:
        remarks.append("An agent of capacity 0 got 1, as an entitlement must be above 0.")
    if "" in capacities:
        remarks.append("Give the agents without a capacity an entitlement of their own.")
    return " ".join(remarks)


def _set_epsilon(work: Workspace, text: str) -> None:
    work.change(replace(work.draft.with_epsilon(read_epsilon(text)), description=work.draft.description))


def _set_aside(work: Workspace, aside: bool) -> None:
    work.view.terms_aside = bool(aside)
    work.rewind()


def _within(span: Span, present: int) -> range:
    """An undo that was still under way may have taken lines away."""
    if not span[0] <= span[1] < present:
        raise InputError("That row or column is no longer there.")
    return range(max(span[0], -2), span[1] + 1)


def _covered(work: Workspace, kind: str, span: Span) -> list[int]:
    """The agents or goods in these rows or columns. The agents' terms keep their places below 0."""
    lines = work.draft.lines(kind)
    return [index for at in _within(span, len(lines)) for index in (lines[at] if at >= 0 else [at])]


def _area(work: Workspace, rows: Span, columns: Span) -> list[tuple[int, int]]:
    return list(product(_covered(work, "agent", rows), _covered(work, "good", columns)))


def _is_an_example(instance: Instance) -> bool:
    return any(example.instance == instance for example in EXAMPLES.values())


_EDITS: dict[str, Callable[..., str | None]] = {
    "fill": _fill,
    "paste": _paste,
    "rename": _rename,
    "split": _split,
    "add": _add,
    "remove": _remove,
    "transpose": _transpose,
    "eligible": _set_eligible,
    "restrict": _restrict,
    "optional": _set_optional,
    "add-measure": _add_measure,
    "rename-measure": lambda work, table, text: work.change(work.draft.with_measure_renamed(table, text)),
    "remove-measure": _remove_measure,
    "by-agent": _set_by_agent,
    "as-impact": Workspace.make_impact,
    "entitle": _entitle_by_capacity,
    "epsilon": _set_epsilon,
    "aside": _set_aside,
    "title": lambda work, text: work.change(work.draft.with_title(text)),
    "undo": Workspace.undo,
    "redo": Workspace.redo,
}
