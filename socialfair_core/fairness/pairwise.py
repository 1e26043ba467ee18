"""The notions that compare two bundles: EF, EFk, EFX and their socially aware forms."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from socialfair_core.fairness.verdict import Finding, LazyEvidence, PairEvidence, Settings
from socialfair_core.standing import Flags, Standing


def check_up_to_k_goods(standing: Standing, settings: Settings) -> Finding:
    """No envy is left without the k best goods of the other bundle, unless impact excuses it at this alpha."""
    return _judge(standing, settings.k or 0, settings.alpha, remove_best=True)


def check_up_to_any_good(standing: Standing, settings: Settings) -> Finding:
    """No envy is left without any one good of the other bundle, even a good worth zero."""
    return _judge(standing, 1, None, remove_best=False)


def _judge(standing: Standing, count: int, alpha: Fraction | None, remove_best: bool) -> Finding:
    left = standing.envy - (standing.best_goods(count) if remove_best else standing.worst_good)
    excused = standing.excused(alpha) if alpha else np.zeros(left.shape, dtype=bool)
    fails = (left > 0) & ~excused
    pairs = np.argwhere(standing.envy > 0)
    pairs = pairs[np.argsort(-left[tuple(pairs.T)], kind="stable")]
    pairs = pairs[np.argsort(~fails[tuple(pairs.T)], kind="stable")].astype(np.int16)
    return not fails.any(), LazyEvidence(pairs, partial(_evidence, standing, excused, count, remove_best))


def _evidence(standing: Standing, excused: Flags, count: int, remove_best: bool, pair: Any) -> PairEvidence:
    agent, other = map(int, pair)
    v, s = standing.instance.v, standing.instance.s
    removed = sorted(standing.bundles[other], key=v.ints[agent].__getitem__, reverse=remove_best)[:count]
    own_value, other_value = v.exact(standing.values[agent, agent]), v.exact(standing.values[agent, other])
    value_after = v.exact(standing.values[agent, other] - v.ints[agent, removed].sum())
    return PairEvidence(
        holds=own_value >= value_after or bool(excused[agent, other]),
        agent=agent,
        other=other,
        own_value=own_value,
        other_value=other_value,
        removed=tuple(removed),
        value_after=value_after,
        agent_impact=s.exact(standing.impacts[agent, other]),
        other_impact=s.exact(standing.impacts[other, other]),
        excused=bool(excused[agent, other]),
    )
