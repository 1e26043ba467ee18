"""Rules that cut a list of goods into blocks: the optimal bundles, a shared ranking, or each agent's own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from socialfair_core.model.allocation import UNASSIGNED
from socialfair_core.rules.steps import GoodGiven, MatchingMade, PhaseBegun, Stage
from socialfair_ui.figures.palette import colours_repeat
from socialfair_ui.markup.blocks import joined
from socialfair_ui.steps.playback import Frame
from socialfair_ui.steps.spotlight import Spotlight
from socialfair_ui.steps.stage.pieces import (
    MOST_ROWS,
    element,
    figure,
    idea,
    lines_lost,
    names_fit,
    page_of,
    part_of,
    piece,
    rest,
    short_name,
    who,
    window,
)

_MOST_PIECES, _MOST_LINES, _LETTERS = 10, 4, 84


@dataclass(frozen=True)
class _Cut:
    label: str
    goods: Sequence[int]
    css: str = ""


def deltas(frame: Frame, light: Spotlight) -> Markup:
    """Theorem 4's two parts of the optimum."""
    n, rows = frame.instance.n, []
    for agent in (agents := _owners(frame)):
        goods = frame.playback.ranked_optimum[agent]
        cuts = [_Cut("δ1", goods[:n], "first"), _Cut("δ2", goods[n:], "second")]
        rows += [who(frame.instance, agent), _impacts_row(frame, agent, cuts, len(agents))]
    remark = f"by impact; δ1 is that of the first {n} in each, δ2 that of the rest"
    return idea(_optimum_title(frame), remark, element("div", "cuts", *rows), delta_scale(frame))


def delta_scale(frame: Frame) -> Markup:
    if (chosen := frame.playback.case) is None:
        return Markup()
    if not frame.number:
        return element("div", "scale", element("span", "", "δ1 against δ2: which part is larger?"))
    total = chosen.delta1 + chosen.delta2
    parts = [
        element("i", css, style=f"width:{float(delta / total) if total else 0.5:.1%}")
        for css, delta in (("first", chosen.delta1), ("second", chosen.delta2))
    ]
    sign = "≥" if chosen.case == 1 else "<"
    verdict = f"δ1 = {figure(chosen.delta1)} {sign} δ2 = {figure(chosen.delta2)}, so Case {chosen.case}"
    return element("div", "scale", element("b", "", verdict), element("span", "halves", *parts))


def optimal_blocks(frame: Frame, light: Spotlight) -> Markup:
    instance, n, block, rows = frame.instance, frame.instance.n, frame.block, []
    first = frame.playback.steps[0]
    aside = int(isinstance(first, PhaseBegun) and first.stage is Stage.SET_ASIDE)
    owners = [block.owner] if block else [instance.optimal_owners[good] for good in light.goods[:1]]
    for agent in (agents := _owners(frame, owners)):
        ranked = frame.playback.ranked_optimum[agent]
        goods, whole = ranked[aside:], len(ranked[aside:]) // n
        cuts = [_Cut("aside", ranked[:aside], "aside")]
        for index in range(whole):
            current = block is not None and (block.owner, block.number) == (agent, index + 1)
            cuts.append(_Cut(str(index + 1), goods[index * n : (index + 1) * n], "current" * current))
        cuts.append(_Cut("rest", goods[whole * n :], "loose"))
        rows += [who(instance, agent), _impacts_row(frame, agent, cuts, len(agents))]
    mark = "number" if colours_repeat(n) else "colour"
    remark = f"by impact, in blocks of {n}; a good takes the {mark} of who gets it"
    return idea(_optimum_title(frame), remark, element("div", "cuts", *rows), _line_up(frame), delta_scale(frame))


def shared_blocks(frame: Frame, light: Spotlight) -> Markup:
    instance, n, rows = frame.instance, frame.instance.n, []
    current = frame.block.number - 1 if frame.block else -1
    hidden = frame.asking and not isinstance(frame.step, GoodGiven)
    for index in page_of(-(-instance.m // n), _lines_alone(frame), current):
        goods = instance.goods_by_total_value[index * n : (index + 1) * n] * (not hidden or index < current)
        in_full = names_fit(instance, goods, _LETTERS - 3 * n)
        cut = _Cut("", goods, "current" * (index == current))
        pieces = {good: _piece(frame, good, in_full, _first_owner(frame, good)) for good in _visible(frame, [cut])}
        rows += [element("span", "who", f"Block {index + 1}"), _row([cut], pieces)]
    remark = f"in blocks of {n}; with who had each good at the start"
    return idea("The shared ranking", remark, element("div", "cuts", *rows))


def ranking_blocks(frame: Frame, light: Spotlight) -> Markup:
    instance, n, rows = frame.instance, frame.instance.n, []
    matched, step = frame.has_done(MatchingMade), frame.shown_step
    for agent in window(n, _lines_alone(frame), light.agents):
        ranking, mine = instance.rankings[agent].tolist(), frame.playback.outcome.bundles[agent]
        cuts = [_Cut(str(first // n + 1), ranking[first : first + n]) for first in range(0, instance.m, n)]
        shown = _visible(frame, cuts, agent)
        in_full, pieces = names_fit(instance, shown, _LETTERS - _label_room(cuts, shown)), {}
        for good in shown:
            is_new = isinstance(step, GoodGiven) and (step.good, step.agent) == (good, agent)
            css = f"{'ringed' * (matched and good in mine)} {'now' * is_new}"
            impact = element("small", "", figure(instance.s.at(agent, good)))
            owner = agent if frame.owners[good] == agent else UNASSIGNED
            pieces[good] = piece(instance, good, in_full, impact, owner=owner, css=css)
        rows += [who(instance, agent), _row(cuts, pieces)] * bool(cuts)
    remark = f"in blocks of {n}, with impacts" + "; the matching is ringed" * matched
    return idea(part_of("Each agent's own ranking", _lines_alone(frame), n), remark, element("div", "cuts", *rows))


def _owners(frame: Frame, wanted: Sequence[int | None] = ()) -> list[int]:
    """The agents who have something in the optimum; of many, the wanted ones and those with the most."""
    ranked = frame.playback.ranked_optimum
    owners = [agent for agent, goods in enumerate(ranked) if goods]
    return sorted(sorted(owners, key=lambda agent: (agent not in wanted, -len(ranked[agent])))[: _lines(frame)])


def _optimum_title(frame: Frame) -> str:
    owners = sum(map(bool, frame.playback.ranked_optimum))
    return f"{_lines(frame)} of {owners} optimal bundles" if owners > _lines(frame) else "The optimal bundles"


def _lines(frame: Frame) -> int:
    return _MOST_LINES - lines_lost(frame.instance.n)


def _lines_alone(frame: Frame) -> int:
    """For a drawing with no picking order under it."""
    return min(_MOST_LINES, _lines(frame) + 1)


def _first_owner(frame: Frame, good: int) -> Markup:
    owner = frame.playback.first_owners[good]
    name = "nobody" if owner == UNASSIGNED else short_name(frame.instance.agents, owner)
    return element("small", "from", "from ", element("bdi", "", name))


def _line_up(frame: Frame) -> Markup:
    block, step = frame.block, frame.step
    if block is None or (frame.asking and step is block):
        return element("div", "line-up")
    place = block.picking_order.index(step.agent) if isinstance(step, GoodGiven) else -1
    places = page_of(len(block.picking_order), MOST_ROWS, place)
    names = (
        element("span", "now" * (index == place), who(frame.instance, block.picking_order[index])) for index in places
    )
    more = rest(len(block.picking_order) - places.stop)
    return element("div", "line-up", element("b", "", "Picking order"), joined(names, "›"), more)


def _visible(frame: Frame, cuts: Iterable[_Cut], agent: int | None = None, most: int = _MOST_PIECES) -> list[int]:
    """A page of a long row: the one with the step's good, or else with the current block."""
    goods = [good for cut in cuts for good in cut.goods]
    step, wanted = frame.step, list(frame.block.goods) if frame.block else []
    if isinstance(step, GoodGiven) and agent in (None, step.agent):
        wanted = [step.good]
    size = most // frame.instance.n * frame.instance.n if len(goods) > most else 0
    index = next((place for place, good in enumerate(goods) if good in wanted), 0)
    return [goods[place] for place in page_of(len(goods), size or most, index)]


def _label_room(cuts: Sequence[_Cut], shown: Sequence[int]) -> int:
    """The letters that a row needs beside its goods."""
    is_paged = len(shown) < sum(len(cut.goods) for cut in cuts)
    return sum(len(cut.label) + 2 for cut in cuts if not set(cut.goods).isdisjoint(shown)) + 8 * is_paged


def _piece(frame: Frame, good: int, in_full: bool, extra: object) -> Markup:
    step = frame.shown_step
    css = "now" * (isinstance(step, GoodGiven) and step.good == good)
    owner = frame.owners[good]
    number = owner + 1 if owner != UNASSIGNED and colours_repeat(frame.instance.n) else ""
    return piece(frame.instance, good, in_full, extra, owner=owner, css=css, data_owner=number)


def _impacts_row(frame: Frame, agent: int, cuts: Sequence[_Cut], rows: int) -> Markup:
    """Where there are few rows, each may take two lines."""
    lines = 2 if 2 * rows <= _lines(frame) else 1
    instance, shown = frame.instance, _visible(frame, cuts, most=_MOST_PIECES + 2 * (lines - 1))
    in_full = names_fit(instance, shown, lines * (_LETTERS - _label_room(cuts, shown)))
    impacts = {good: element("small", "", figure(instance.s.at(agent, good))) for good in shown}
    return _row(cuts, {good: _piece(frame, good, in_full, impact) for good, impact in impacts.items()}, lines)


def _row(cuts: Sequence[_Cut], pieces: dict[int, Markup], lines: int = 1) -> Markup:
    goods = [good for cut in cuts for good in cut.goods]
    skipped = next((place for place, good in enumerate(goods) if good in pieces), 0)
    boxes = [
        element("span", f"cut {cut.css}", element("em", "", cut.label) if cut.label else "", *inside)
        for cut in cuts
        if (inside := [pieces[good] for good in cut.goods if good in pieces])
    ]
    if not boxes:
        return element("div", "cut-row", element("span", "rest", "?"))
    css = f"cut-row {'wraps' * (lines > 1)}"
    return element("div", css, rest(skipped), *boxes, rest(len(goods) - skipped - len(pieces)))
