"""Epistemic EF1: each agent could be EF1 if the goods it does not hold were dealt differently."""

import numpy as np
from numpy.typing import NDArray

from socialfair_core.allocation import UNASSIGNED, owners_of
from socialfair_core.deadline import Deadline
from socialfair_core.fairness.packing import pack
from socialfair_core.fairness.verdict import EpistemicEvidence, Finding, Settings, combined
from socialfair_core.standing import Standing


def check_epistemic_ef1(standing: Standing, settings: Settings) -> Finding:
    """Find a certificate for each agent, or prove that one agent has none."""
    n = standing.instance.n
    owners = np.array(owners_of(standing.bundles, standing.instance.m), dtype=np.int16)
    already_ef1 = (standing.envy <= standing.best_good).all(axis=1) & (owners != UNASSIGNED).all()
    evidence = [_for_agent(standing, owners, agent, already_ef1[agent], Deadline(0)) for agent in range(n)]
    # The search is only for agents whom the cheap tests left open, and only until one agent fails.
    undecided = [item.agent for item in evidence if item.holds is None]
    while undecided and all(item.holds is not False for item in evidence) and not settings.deadline.expired():
        deadline = settings.deadline.portion(1 / len(undecided))
        agent = undecided.pop(0)
        evidence[agent] = _for_agent(standing, owners, agent, False, deadline)
    return combined(evidence)


def _for_agent(
    standing: Standing, owners: NDArray[np.int16], agent: int, already_ef1: bool, deadline: Deadline
) -> EpistemicEvidence:
    instance, bins = standing.instance, standing.instance.n - 1
    ranking = instance.rankings[agent]
    outside = ranking[owners[ranking] != agent]
    # Each other agent takes one of the best outside goods as the good that EF1 overlooks.
    rest = instance.v.ints[agent, outside[bins:]]
    capacity = int(standing.own_values[agent])

    def evidence(holds: bool | None, certificate: NDArray[np.integer] | None = None) -> EpistemicEvidence:
        packed = None if certificate is None else certificate.astype(np.uint8).tobytes()
        return EpistemicEvidence(
            holds, agent, instance.v.exact(capacity), instance.v.exact(rest.sum()), instance.n, packed
        )

    if already_ef1:
        return evidence(True, owners)
    if bins == 0 or rest.sum() > bins * capacity:
        return evidence(False)
    piles = np.arange(len(outside)) % bins
    if rest[::bins].sum() > capacity:  # Dealing in turn overfills its heaviest pile, the first.
        try:
            packing = pack(rest.tolist(), bins, capacity, deadline)
        except TimeoutError:
            return evidence(None)
        if packing is None:
            return evidence(False)
        piles[bins:] = packing
    certificate = owners.copy()
    certificate[outside] = piles + (piles >= agent)
    return evidence(True, certificate)
