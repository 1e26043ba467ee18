"""Pareto optimality, by the agents' valuations."""

from socialfair_core.exact.dominance import find_dominating
from socialfair_core.fairness.verdict import Finding, ParetoEvidence, Settings
from socialfair_core.standing import Standing


def check_pareto(standing: Standing, settings: Settings) -> Finding:
    """Find an allocation that is as good for everyone and better for someone, or prove that there is none."""
    v = standing.instance.v
    try:
        dominating = find_dominating(standing, settings.deadline, use_solver=not settings.verdict_only)
        holds: bool | None = dominating is None
    except TimeoutError:
        dominating = holds = None
    before = tuple(map(v.exact, standing.own_values))
    after = None if dominating is None else tuple(v.total(agent, goods) for agent, goods in enumerate(dominating))
    return holds, (ParetoEvidence(holds, dominating, before, after),)
