"""What the curves of tolerated envy and of awareness say. `name` is "frontier" or "awareness"."""

import math
from dataclasses import replace
from fractions import Fraction

from socialfair_core import Instance
from socialfair_core.questions.tradeoffs import Point, Tradeoffs
from socialfair_ui.words.phrases import amount, listing
from socialfair_ui.words.scale import Scale
from socialfair_ui.words.searches import ABOVE


def curve_points(found: Tradeoffs, name: str) -> tuple[Point, ...]:
    """The true breakpoints where they are proven, and otherwise the fixed levels."""
    fixed, steps = (
        (found.awareness, found.awareness_steps) if name == "awareness" else (found.frontier, found.frontier_steps)
    )
    if not steps:
        return fixed
    rises = [step for step in steps if step.welfare != fixed[0].welfare]
    if name == "awareness":  # These hold only above their level, unlike the fixed points of the same key.
        rises = [replace(step, key=f"{ABOVE}{step.level}") for step in rises]
    return fixed[0], *rises


def curve_finding(instance: Instance, found: Tradeoffs, name: str, unit: str = "") -> str:
    """Levels are rounded up, so that the sentence is true at the level that it names."""
    points, optimum = curve_points(found, name), found.optimum.bound or 0
    if name == "awareness" and instance.negatives:
        return f"With {listing(instance.negatives)}, only full awareness is defined, so there is no curve."
    if not points:
        return "The curve is not known yet."
    free = next((point for point in points if point.welfare == optimum), None)
    if free is None or free.level is None:
        last, when = points[-1], "with full awareness" if name == "awareness" else "with the most envy shown"
        if last.welfare is None:
            return f"Even {when}, no fair allocation {'exists' if last.status == 'infeasible' else 'has been found'}."
        opening = f"{'Even ' * ((last.bound or 0) < (found.optimum.welfare or 0))}{when}".capitalize()
        return f"{opening}, fairness costs {Scale.of(instance, found.optimum, unit).cost(last)}."
    if free is points[0]:
        return f"Fairness costs nothing, even if no envy is {'excused' if name == 'awareness' else 'tolerated'}."
    if name == "frontier":
        size = amount(Fraction(math.ceil(1000 * free.level), 10))
        return f"Fairness costs nothing if an agent may envy another by {size}% of what everything is worth to it."
    hundredths = math.floor(100 * free.level) + 1 if free.key.startswith(ABOVE) else math.ceil(100 * free.level)
    when = f"whenever they would do less than {hundredths}% as much good with the envied bundle as its owner"
    return f"Fairness costs nothing if agents accept a smaller share {when}."
