"""Proportionality, exactly or up to one good."""

from fractions import Fraction

from socialfair_core.fairness.verdict import Finding, Settings, ShareEvidence
from socialfair_core.numbers import simplest
from socialfair_core.standing import Standing


def check_proportional(standing: Standing, settings: Settings) -> Finding:
    """Everyone has 1/n of their value for all goods; with k = 1, after adding the best good they lack."""
    instance, v = standing.instance, standing.instance.v
    evidence = []
    for agent, total in enumerate(v.ints.sum(axis=1).tolist()):
        own = int(standing.own_values[agent])
        added = None
        if settings.k and own * instance.n < total:
            held = set(standing.bundles[agent])
            added = next(int(good) for good in instance.rankings[agent] if good not in held)
        after = own if added is None else own + int(v.ints[agent, added])
        share = simplest(Fraction(total, instance.n * v.scale))
        evidence.append(ShareEvidence(after * instance.n >= total, agent, v.exact(own), share, added, v.exact(after)))
    evidence.sort(key=lambda item: (item.holds, item.added is None, item.value_after - item.share))
    return evidence[0].holds, tuple(evidence)
