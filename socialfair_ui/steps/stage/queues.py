"""Rules that go down a line: of turns, or of goods."""

from itertools import count as counting
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from socialfair_core.rules.steps import GoodGiven, PhaseBegun, Stage, Why
from socialfair_ui.steps.playback import Frame, Playback
from socialfair_ui.steps.spotlight import Spotlight
from socialfair_ui.steps.stage.cuts import delta_scale
from socialfair_ui.steps.stage.pieces import (
    all_or,
    caption,
    dot,
    element,
    idea,
    lines_lost,
    page_of,
    part_of,
    piece,
    rest,
    who,
    window,
)
from socialfair_ui.steps.stage.tracks import claim_tracks
from socialfair_ui.words.phrases import agent_name, count

_TILES_IN_ROW, _MOST_AGENTS, _MOST_DOTS = 6, 5, 4


def picking_order(frame: Frame, light: Spotlight) -> Markup:
    """A row is a round, where that fits."""
    instance, gifts, made = frame.instance, frame.playback.gifts, len(frame.given)
    if instance.terms.weighted or instance.terms.capped:
        return claim_tracks(frame, light)
    across = instance.n if 3 <= instance.n <= _TILES_IN_ROW else _TILES_IN_ROW
    turns, rounds = _turns(frame.playback), min(3, 4 - lines_lost(instance.n))
    reached = sum(turn.step <= frame.index for turn in turns) - 1
    # Who has the top good is not known before it is found, and the order follows from that.
    known = made > 0 or not gifts or gifts[0].why is not Why.TOP_IMPACT_OVERALL
    tiles = []
    for step, label, agent, good in (turns[place] for place in page_of(len(turns), rounds * across, reached)):
        name = who(instance, agent) if known else element("span", "who", "?")
        taken = element("span", "piece blank", "a blank" * (good is None and step < frame.number))
        if good is not None and step < frame.number:
            taken = piece(instance, good, True, owner=agent)
        tiles.append(element("div", f"tile {'now' * (step == frame.index)}", element("em", "", label), name, taken))
    remark = "an agent that can take nothing is passed over" * (frame.playback.minds_excuses or instance.has_terms)
    if frame.playback.rule.id == "group-round-robin":
        remark = "one group at a time, the envious first"
    if instance.has_burdens:
        remark = "burdens first, then goods; who can take nothing passes"
    grid = element("div", "tiles", *tiles, style=f"--across:{across}")
    return idea("The picking order", remark, grid, delta_scale(frame))


class _Turn(NamedTuple):
    step: int
    label: int | str
    agent: int
    good: int | None  # None is a blank.


def _turns(playback: Playback) -> list[_Turn]:
    turns, numbers = [], counting(1)
    for index, step in enumerate(playback.steps):
        if isinstance(step, GoodGiven):
            turns.append(
                _Turn(index, "top" if step.why is Why.TOP_IMPACT_OVERALL else next(numbers), step.agent, step.good)
            )
        elif isinstance(step, PhaseBegun) and step.stage is Stage.BLANKS:
            turns += [_Turn(index, next(numbers), agent, None) for agent in step.agents]
    return turns


def goods_in_line(frame: Frame, light: Spotlight) -> Markup:
    """For rules that look for an agent whom nobody envies."""
    instance, playback, step = frame.instance, frame.playback, frame.step
    aware, is_gift = playback.minds_excuses, isinstance(step, GoodGiven)
    current = len(frame.given) - (is_gift and not frame.asking)
    places = page_of(len(playback.gifts), _TILES_IN_ROW + 1, current)
    waiting = []
    for place in places:
        good = playback.gifts[place].good
        best = np.flatnonzero(playback.best_with[:, good]).tolist() if aware else []
        dots = [
            *(dot(instance, agent, title=instance.agents[agent]) for agent in best[:_MOST_DOTS]),
            rest(len(best) - _MOST_DOTS),
        ]
        shown = piece(instance, good, True, owner=frame.owners[good], css="now" * (place == current and is_gift))
        waiting.append(element("div", "", shown, element("span", "dots", *dots) if aware else ""))
    line = element("div", "in-line", rest(places.start), *waiting, rest(len(playback.gifts) - places.stop))
    remark = "the dots are the agents of highest impact" * aware
    at_burdens = isinstance(frame.part, PhaseBegun) and frame.part.stage is Stage.COMMON_BURDENS
    title = f"The {'items' if instance.has_burdens else 'goods'} in line"
    return idea(title, remark, line, (_favourites if at_burdens else _envied)(frame, light))


def _favourites(frame: Frame, light: Spotlight) -> Markup:
    """Whose bundle each agent liked best when the step was decided. These pointers make the top-trading cycles."""
    instance, step = frame.instance, frame.shown_step
    state, tiles = frame.before if isinstance(step, GoodGiven) else frame.now, []
    for agent in window(instance.n, all_or(_MOST_AGENTS, instance.n), light.agents * (not frame.asking)):
        favourite = int(state.envy[agent].argmax())
        status = f"→ {agent_name(instance, favourite)}" if state.envy[agent, favourite] > 0 else "its own"
        chosen = agent in light.agents and not frame.asking
        shown = element("span", "status", "?" if frame.asking else status)
        tiles.append(element("div", f"tile {'now' * chosen}", who(instance, agent), shown))
    grid = element("div", "tiles", *tiles, style=f"--across:{max(len(tiles), 3)}")
    remark = "before this burden" * isinstance(step, GoodGiven)
    return caption(part_of("Whose bundle each likes best", len(tiles), instance.n), remark) + grid


def _envied(frame: Frame, light: Spotlight) -> Markup:
    """By whom each agent was envied when the step was decided. A class has to read that from the arrows."""
    instance, playback, step = frame.instance, frame.playback, frame.step
    is_gift = isinstance(step, GoodGiven)
    state = frame.before if is_gift else frame.now
    envies = (state.envy > 0) & ~state.excused() if playback.minds_excuses else state.envy > 0
    rivals = np.ones(instance.n, dtype=bool)
    if isinstance(step, GoodGiven):
        rivals = playback.best_with[:, step.good] if playback.minds_excuses else instance.v.ints[:, step.good] >= 0
    left_out = "less impact" if playback.minds_excuses else "dislikes it"
    tiles = []
    for agent in window(instance.n, all_or(_MOST_AGENTS, instance.n), light.agents * (not frame.asking)):
        envious = np.flatnonzero(envies[:, agent] & rivals).tolist()
        by = "nobody" if not envious else count(len(envious), "agent")
        status = f"by {agent_name(instance, envious[0]) if len(envious) == 1 else by}"
        status = "?" if frame.asking else status if rivals[agent] else left_out
        chosen = isinstance(frame.shown_step, GoodGiven) and frame.shown_step.agent == agent
        tiles.append(element("div", f"tile {'now' * chosen}", who(instance, agent), element("span", "status", status)))
    title = f"Who {'was' if is_gift and not frame.asking else 'is'} {'sa-' * playback.minds_excuses}envied"
    remark = "before this good" * (is_gift and not frame.asking)
    if playback.minds_excuses:
        remark = f"{remark}; sa-envy is envy that impact does not excuse".lstrip("; ")
    grid = element("div", "tiles", *tiles, style=f"--across:{max(len(tiles), 3)}")
    return caption(part_of(title, len(tiles), instance.n), remark) + grid
