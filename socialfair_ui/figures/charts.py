"""Plotly charts. Floats appear here only to place marks; every figure in a label comes from exact numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from html import escape
from typing import Any

from plotly.graph_objects import Figure

from socialfair_core.model.numbers import Number
from socialfair_core.questions.tradeoffs import Point
from socialfair_ui.figures import palette
from socialfair_ui.figures.labels import label_places
from socialfair_ui.words.phrases import exact_amount, percent
from socialfair_ui.words.scale import Scale
from socialfair_ui.words.searches import describe_best, describe_level

_SHARE = "Share of the achievable impact"
_SCATTER_PX = 280, 330  # About the room for the marks on a phone. Labels that are clear there are clear anywhere.
_LINE: dict[str, Any] = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}


def figure(traces: Sequence[Mapping[str, Any]], height: int, **layout: Any) -> Figure:
    """Zooming is off, so that a chart never captures the scrolling on a phone.

    `meta` may hold the lines of a key, which only a saved picture shows.
    """
    for axis in ("xaxis", "yaxis"):
        layout[axis] = {"fixedrange": True, "automargin": True} | layout.get(axis, {})
    margin = {"l": 8, "r": 8, "t": 8, "b": 8}
    layout = {"height": height, "margin": margin, "showlegend": False, "font": {"size": 14}} | layout
    # Validating takes most of the time that a page needs. The tests do it instead.
    return Figure(data=list(traces), layout=layout, _validate=False)


@dataclass(frozen=True)
class Dot:
    """An allocation's share of the optimum, and its largest envy as a share of the envious agent's total."""

    name: str
    share: Fraction
    envy: Fraction
    fair: bool
    recommended: bool = False
    is_exact: bool = True  # Otherwise the share may be higher.


@lru_cache(64)
def impact_against_envy(dots: tuple[Dot, ...]) -> Figure:
    """The dots are numbered from 1. Those too close to tell apart share a label."""
    xs, ys = [float(100 * dot.envy) for dot in dots], [float(100 * dot.share) for dot in dots]
    across, top = max([*xs, 1.0]), max([*ys, 100.0])
    down = max(top - min(ys, default=0), 5.0)
    groups: dict[int, list[int]] = {}
    for index in sorted(range(len(dots)), key=lambda index: (not dots[index].recommended, -xs[index])):
        near = (g for g in groups if abs(xs[g] - xs[index]) < across / 14 and abs(ys[g] - ys[index]) < down / 18)
        groups.setdefault(next(near, index), []).append(index)
    labels = [""] * len(dots)
    for first, members in groups.items():
        labels[first] = ", ".join(str(index + 1) for index in sorted(members))
        if dots[first].recommended:
            labels[first] = f"Recommended ({labels[first]})"
    width, height = _SCATTER_PX
    pixels = [((x / across + 0.04) * width / 1.19, y / down * height / 1.18) for x, y in zip(xs, ys, strict=True)]
    trace = {
        "type": "scatter",
        "mode": "markers+text",
        "x": xs,
        "y": ys,
        "text": [label.replace("Recommended", "<b>Recommended</b>") for label in labels],
        "textposition": label_places(pixels, labels, width),
        "hovertext": [
            f"{dot.name}: impact {'≥ ' * (not dot.is_exact)}{percent(dot.share)}, largest envy {percent(dot.envy)}"
            for dot in dots
        ],
        "hoverinfo": "text",
        "cliponaxis": False,
        "marker": {
            "size": [18 if dot.recommended else 12 for dot in dots],
            "symbol": ["diamond" if dot.recommended else "circle" if dot.fair else "circle-open" for dot in dots],
            "color": [palette.BEST_FAIR if dot.recommended else palette.RULE for dot in dots],
            "opacity": 1,
            "line": {"width": [0 if dot.fair else 2 for dot in dots]},
        },
    }
    return figure(
        [trace],
        400,
        meta=[
            *(f"{n}: {escape(dot.name, quote=False)}" for n, dot in enumerate(dots, 1)),
            "Open circle: not fair",
        ],
        xaxis={"title": {"text": "Largest envy"}, "ticksuffix": "%", "range": [-across / 25, across * 1.15]},
        yaxis={"title": {"text": _SHARE}, "ticksuffix": "%", "range": [top - down * 1.08, top + down / 10]},
    )


@lru_cache(64)
def curve_chart(points: tuple[Point, ...], scale: Scale, x_title: str, chosen: str, exact: bool = False) -> Figure:
    """The best impact at each level. With `exact`, the points are all the breakpoints, and the line is the curve."""
    is_alpha = points[0].notion is not None

    def height(value: Number | None) -> float:
        return float(100 * scale.share(value or 0))

    def name(point: Point) -> str:
        return f"{x_title} {describe_level(point, brief=True)}"

    places = {point: float((1 if is_alpha else 100) * (point.level or 0)) for point in points}
    found = [point for point in points if point.welfare is not None]
    heights = [height(point.welfare) for point in found]
    lowest = min(heights, default=0)
    bottom = lowest - max(2.0, (100 - lowest) * 0.15)
    end = 1.0 if is_alpha else max(1.1 * places[points[-1]], 1.0)
    line = {"color": palette.BEST_FAIR, "shape": "hv", "dash": "solid" if exact else "dot"}
    steps = {"x": [*map(places.get, found), end], "y": [*heights, *heights[-1:]], "line": line}
    return figure(
        [_LINE | steps, *_markers(places, height, bottom, chosen, name)],
        360,
        meta=_key_to(points),
        xaxis={"title": {"text": x_title}, "ticksuffix": "" if is_alpha else "%", "zeroline": False},
        yaxis={"title": {"text": _SHARE}, "ticksuffix": "%", "range": [bottom, 100 + (100 - bottom) / 14]},
    )


@lru_cache(64)
def bound_chart(points: tuple[Point, ...], x_title: str, unit: str, chosen: str, present: Number) -> Figure:
    """The best impact at each level of a limit's bound. It is in units, as the optimum moves with the bound."""
    places = {point: float(point.level or 0) for point in points}
    found = {places[point]: float(point.welfare) for point in points if point.welfare is not None}
    lowest, highest = min(found.values(), default=0), max(found.values(), default=0)
    line = {"x": list(found), "y": list(found.values()), "line": {"color": palette.BEST_FAIR, "dash": "dot"}}
    bottom = lowest - ((highest - lowest) / 10 or 1)
    markers = _markers(places, lambda value: float(value or 0), bottom, chosen, lambda at: exact_amount(at.level or 0))
    now = {"x0": float(present), "x1": float(present), "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    label = {"text": "now", "textposition": "start", "textangle": 0, "xanchor": "left", "yanchor": "bottom"}
    y_title = "Best fair impact" + f" ({unit})" * bool(unit)
    return figure(
        [_LINE | line, *markers],
        320,
        meta=_key_to(points),
        xaxis={"title": {"text": escape(x_title, quote=False)}, "tickformat": ",~f", "zeroline": False},
        yaxis={"title": {"text": escape(y_title, quote=False)}, "tickformat": ",~f", "visible": bool(found)},
        shapes=[{"type": "line", "line": {"color": palette.QUIET, "width": 1}, "label": label, **now}],
    )


def _key_to(points: Sequence[Point]) -> list[str]:
    meanings = {
        "feasible": "Open circle: best found, with a whisker up to the bound",
        "infeasible": "Cross: no such allocation exists",
        "unknown": "Diamond: none was found",
    }
    return [meaning for status, meaning in meanings.items() if any(point.status == status for point in points)]


def _markers(
    places: Mapping[Point, float],
    height: Callable[[Number | None], float],
    bottom: float,
    chosen: str,
    name: Callable[[Point], str],
) -> list[dict[str, Any]]:
    """An open marker is not proven, and its whisker reaches up to the bound. Points without impact lie at `bottom`."""
    found = [point for point in places if point.welfare is not None]
    lacking = [point for point in places if point.welfare is None]

    def markers(shown: Sequence[Point], **style: Any) -> dict[str, Any]:
        return {
            "type": "scatter",
            "mode": "markers",
            "x": [places[point] for point in shown],
            "customdata": [[point.key] for point in shown],
            "hovertext": [f"{name(point)}: {describe_best(point)}" for point in shown],
            "hoverinfo": "text",
            "unselected": {"marker": {"opacity": 1}},
            "cliponaxis": False,
        } | style

    marker = {
        "size": [18 if point.key == chosen else 10 for point in found],
        "color": [palette.HIGHLIGHT if point.key == chosen else palette.BEST_FAIR for point in found],
        "symbol": ["circle" if point.status == "optimal" else "circle-open" for point in found],
        "line": {"width": 1},
    }
    gaps = [height(point.bound) - height(point.welfare) for point in found]
    whiskers = {"array": gaps, "arrayminus": [0] * len(found), "symmetric": False, "color": palette.QUIET, "width": 0}
    crosses = ["x" if point.status == "infeasible" else "diamond-open" for point in lacking]
    return [
        markers(found, y=[height(point.welfare) for point in found], marker=marker, error_y=whiskers),
        markers(lacking, y=[bottom] * len(lacking), marker={"symbol": crosses, "size": 12, "color": palette.ALERT}),
    ]
