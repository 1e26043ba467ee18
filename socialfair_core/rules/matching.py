"""Exact maximum-weight perfect matching for integers of any size."""

import numpy as np
from numpy.typing import NDArray

from socialfair_core.matrix import Integers

# SciPy adds in floats, which are exact below 2**53. This leaves room for sums along 5,200 rows.
_EXACT_BITS = 38

Indices = NDArray[np.int64]


def heaviest_matching(neighbours: Indices, weights: Integers) -> list[int]:
    """Match row r to one of `neighbours[r]`, whose weights are `weights[r]`. A perfect matching must exist.

    Long weights are solved by their leading bits. Subtracting that solution's dual prices leaves a problem with
    the same optimal matchings and shorter weights, until they are short enough to be solved exactly.
    """
    size = len(neighbours)
    if size == 0:
        return []
    costs = weights.max(axis=1, keepdims=True) - weights
    while True:
        shift = max(0, int(costs.max()).bit_length() - _EXACT_BITS)
        coarse = (costs >> shift).astype(np.int64)
        matched = _cheapest_matching(neighbours, coarse)
        if shift == 0:
            return matched.tolist()
        prices = coarse - _reduced_costs(neighbours, coarse, matched)
        # The matching found costs less than this after the reduction, so a dearer edge is never needed.
        costs = np.minimum(costs.astype(object) - (prices.astype(object) << shift), size << shift)


def _cheapest_matching(neighbours: Indices, costs: Integers) -> Indices:
    from scipy.optimize import linear_sum_assignment  # Slow to import, and most rules do without it.

    dense = np.full((len(neighbours), len(neighbours)), np.inf)
    np.put_along_axis(dense, neighbours, costs, axis=1)
    return linear_sum_assignment(dense)[1]


def _reduced_costs(neighbours: Indices, costs: Integers, matched: Indices) -> Integers:
    """Costs less row and column prices: never negative, and zero on the optimal matching (Bellman-Ford)."""
    detour = costs - costs[neighbours == matched[:, None]][:, None]
    distance = np.zeros(len(neighbours), dtype=np.int64)
    while True:
        shortest = (detour + distance[neighbours]).min(axis=1)
        if (shortest == distance[matched]).all():
            return detour + distance[neighbours] - shortest[:, None]
        distance[matched] = shortest
