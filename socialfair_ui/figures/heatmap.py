"""Who envies whom, as a grid with a row for each agent's view."""

import html
import threading
from typing import Any

import numpy as np
from cachetools import LRUCache, cached
from plotly.graph_objects import Figure

from socialfair_core.model.bundle_values import BundleValues
from socialfair_ui.figures.charts import figure
from socialfair_ui.words.phrases import amounts, fitted
from socialfair_ui.words.wording import PAPERS_WORDS, Wording

# By the number that `_kinds` gives a cell. They differ in lightness too, so that colour is not needed.
CELLS = {
    "no envy": "#e9edf1",
    "its own bundle": "#9cc9e8",
    "envy within one good": "#e69f00",
    "more envy": "#7a2a00",
}
_MOST_AGENTS_WITH_FIGURES = 10
_MOST_AGENTS_WITH_NAMES = 50


@cached(LRUCache(16), key=lambda seen, *say: (seen.instance.fingerprint, seen.bundles, say), lock=threading.Lock())
def envy_heatmap(bundle_values: BundleValues, say: Wording = PAPERS_WORDS) -> Figure:
    instance, n = bundle_values.instance, bundle_values.instance.n
    scale = [[(kind + end) / len(CELLS), colour] for kind, colour in enumerate(CELLS.values()) for end in (0, 1)]
    trace: dict[str, Any] = {
        "type": "heatmap",
        "z": _kinds(bundle_values),
        "zmin": -0.5,
        "zmax": len(CELLS) - 0.5,
        "colorscale": scale,
        "showscale": False,
        "hovertemplate": "No. %{y} on the bundle of no. %{x}<extra></extra>",
        "x0": 1,
        "y0": 1,
    }
    axis: dict[str, Any] = {"showgrid": False, "zeroline": False}
    if n <= _MOST_AGENTS_WITH_NAMES:
        names = [html.escape(name, quote=False) for name in fitted(instance.agents, 18)]
        figures = [compared_figures(bundle_values, agent) for agent in range(n)]
        trace["hovertext"] = [
            [f"{names[i]} has {figures[i][i]}; the bundle of {names[j]} counts {figures[i][j]}" for j in range(n)]
            for i in range(n)
        ]
        trace |= {"hovertemplate": "%{hovertext}<extra></extra>", "xgap": 1, "ygap": 1}
        axis |= {"tickvals": list(range(1, n + 1)), "ticktext": names}
        if n <= _MOST_AGENTS_WITH_FIGURES:
            trace |= {"text": figures, "texttemplate": "%{text}"}
        else:
            axis["tickfont"] = {"size": 10}
    return figure(
        [trace],
        min(90 + 34 * n, 660),
        meta=["   ".join(f'<span style="color:{colour}">■</span> {say(kind)}' for kind, colour in CELLS.items())],
        xaxis={"title": {"text": "Bundle of"}, "side": "top", **axis},
        yaxis={"title": {"text": "As seen by"}, "autorange": "reversed", **axis},
    )


def compared_figures(bundle_values: BundleValues, agent: int) -> list[str]:
    """The agent's own value, and for each other bundle what that has to match under the terms."""
    own, compared = bundle_values.instance.v.exact(bundle_values.own_values[agent]), bundle_values.compared()
    others = range(bundle_values.instance.n)
    return amounts(*(own if other == agent else bundle_values.amount(compared, agent, other) for other in others))


def _kinds(bundle_values: BundleValues) -> list[list[int]]:
    kinds = np.where(bundle_values.beyond_one_good, 3, np.where(bundle_values.envy > 0, 2, 0))
    np.fill_diagonal(kinds, 1)
    return [list(map(int, row)) for row in kinds]
