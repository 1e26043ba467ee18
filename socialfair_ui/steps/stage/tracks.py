"""Rules that let something grow for each agent: a track on which every good is a brick."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from markupsafe import Markup

from socialfair_core.model.allocation import share_of
from socialfair_core.model.numbers import Number
from socialfair_core.rules.steps import GoodGiven, MatchingMade
from socialfair_ui.steps.playback import Frame
from socialfair_ui.steps.spotlight import Spotlight
from socialfair_ui.steps.stage.pieces import (
    MOST_ROWS,
    all_or,
    element,
    figure,
    idea,
    part_of,
    piece,
    tinted,
    who,
    window,
)
from socialfair_ui.words.phrases import amount, count

_MOST_TRACKS, _MOST_BRICKS = 7, 24
_SHARE_FOR_NAME, _SHARE_FOR_TAG = 0.15, 0.07

# The length of a good on an agent's track.
Length = Callable[[int, int], Number]


def impact_tracks(frame: Frame, light: Spotlight) -> Markup:
    instance = frame.instance
    notes = [
        f"{figure(instance.s.total(agent, goods))}{_places(frame, agent)}" for agent, goods in enumerate(frame.held)
    ]
    remark = "a good is as long as its impact" + "; harm is hatched" * instance.has_harm
    title = "The matching, within the capacities" if instance.terms.capped else "The optimum grows"
    title = "The best choice that the terms allow" if instance.terms.limited else title
    return _tracks(
        frame, light, title, remark, lambda agent, good: instance.s.exact(abs(instance.s.ints[agent, good])), notes
    )


def nash_tracks(frame: Frame, light: Spotlight) -> Markup:
    values = [frame.instance.v.total(agent, goods) for agent, goods in enumerate(frame.held)]
    factors = [value for value in values if value]
    written = " × ".join(map(figure, factors)) + " = " if 1 < len(factors) <= MOST_ROWS else ""
    product = f"so far {written}{figure(math.prod(factors))}" if factors else "nobody has a value above 0 yet"
    return _tracks(frame, light, "The product of values", product, frame.instance.v.at, list(map(figure, values)))


def claim_tracks(frame: Frame, light: Spotlight) -> Markup:
    instance, weighted = frame.instance, frame.instance.terms.weighted
    notes = [
        f"{len(goods)} ÷ {amount(instance.entitlements[agent])}{_places(frame, agent)}"
        if weighted
        else _places(frame, agent).lstrip(" ·") or count(len(goods), "good")
        for agent, goods in enumerate(frame.held)
    ]
    remark = (
        "goods ÷ entitlement; the shortest track that can grow is next"
        if weighted
        else "an agent that is full is passed over"
    )
    remark = "as in the sequence" if "sequence" in frame.playback.options else remark
    weights = instance.terms.weights
    return _tracks(frame, light, "The picking order", remark, lambda agent, good: Fraction(1, weights[agent]), notes)


def balanced_bundles(frame: Frame, light: Spotlight) -> Markup:
    """The bundles keep their rows, and the lines from the agents show the matching."""
    instance, last = frame.instance, frame.playback.steps[-1]
    assert isinstance(last, MatchingMade) and last.taken_from is not None
    matched = frame.has_done(MatchingMade)
    sources = last.taken_from if matched else range(instance.n)
    holders = {source: agent for agent, source in enumerate(sources)}
    agents = window(instance.n, all_or(_MOST_TRACKS, instance.n), light.agents * (not frame.asking))
    rows = sorted(sources[agent] for agent in agents)
    longest = _longest(frame, range(instance.n), instance.v.at)
    cells = []
    for agent, row in zip(agents, rows, strict=True):
        goods = frame.now.bundles[holder := holders[row]]
        impact = f" · impact {figure(instance.s.total(holder, goods))}" * matched
        note = element("span", "note", f"value {figure(instance.v.total(holder, goods))}{impact}")
        cells += [who(instance, agent), _track(frame, holder, instance.v.at, longest), note]
    lines = (
        element("line", "", x1="0", x2="1", y1=place + 0.5, y2=rows.index(sources[agent]) + 0.5, style=tinted(agent))
        for place, agent in enumerate(agents)
    )
    links = element(
        "svg", "matched" * matched, *lines, viewBox=f"0 0 1 {len(rows)}", preserveAspectRatio="none", aria_hidden="true"
    )
    grid = element("div", "tracks linked", element("div", "links", links, style=f"grid-row:1/span {len(rows)}"), *cells)
    title = "The matching" if matched else "Bundles of nearly equal value"
    remark = "no other gives these bundles more impact" if matched else "who holds which is settled at the end"
    return idea(part_of(title, len(agents), instance.n), remark, grid)


def _places(frame: Frame, agent: int) -> str:
    most, held = frame.instance.capacities[agent], len(frame.now.bundles[agent])
    return "" if most is None else " · full" if held >= most else f" · {most - held:,} free"


def _longest(frame: Frame, agents: Iterable[int], length: Length) -> Number:
    """Of these agents' tracks at the end, so that bricks keep their size."""
    return max(sum(length(agent, good) for good in frame.playback.outcome.bundles[agent]) for agent in agents)


def _tracks(frame: Frame, light: Spotlight, title: str, remark: str, length: Length, notes: Sequence[str]) -> Markup:
    agents = window(frame.instance.n, all_or(_MOST_TRACKS, frame.instance.n), light.agents[:1] * (not frame.asking))
    longest, cells = _longest(frame, agents, length), []
    for agent in agents:
        track = _track(frame, agent, length, longest)
        cells += [who(frame.instance, agent), track, element("span", "note", notes[agent])]
    return idea(part_of(title, len(agents), frame.instance.n), remark, element("div", "tracks", *cells))


def _track(frame: Frame, agent: int, length: Length, longest: Number) -> Markup:
    goods, step = frame.held[agent], frame.shown_step
    shares = [float(share_of(length(agent, good), longest)) if longest else 0.0 for good in goods]
    bricks, merged = [], max(0, len(goods) - _MOST_BRICKS)
    if merged:
        bricks.append(element("span", "piece owned", style=f"width:{sum(shares[:merged]):.2%};{tinted(agent)}"))
    for good, share in zip(goods[merged:], shares[merged:], strict=True):
        css = f"{'now' * (isinstance(step, GoodGiven) and step.good == good)} {'bare' * (share < _SHARE_FOR_TAG)}"
        css += " harm" * (frame.playback.rule.id == "max-impact" and frame.instance.s.at(agent, good) < 0)
        bricks.append(
            piece(frame.instance, good, share >= _SHARE_FOR_NAME, owner=agent, css=css, style=f"width:{share:.2%};")
        )
    return element("div", "track", *bricks)
