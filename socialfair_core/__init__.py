"""Fair division of indivisible goods with social impact, in exact arithmetic.

The names exported here are the public API; docs/api.md describes them. Submodules are internal.
"""

from socialfair_core.allocation import named_bundles, welfare
from socialfair_core.envy import envy_cycles, envy_graph, rotate_cycle, sa_envy_graph
from socialfair_core.errors import InputError, NotApplicable
from socialfair_core.exact.best import BestFair, best_fair
from socialfair_core.fairness.checks import check, check_all
from socialfair_core.fairness.registry import NOTIONS
from socialfair_core.fairness.verdict import Verdict
from socialfair_core.formats import load
from socialfair_core.instance import Instance
from socialfair_core.lab.generators import FAMILIES, generate, lower_bound_instance
from socialfair_core.rules.outcome import Outcome
from socialfair_core.rules.registry import RULES, solve
from socialfair_core.steps import replay

__all__ = [
    "FAMILIES",
    "NOTIONS",
    "RULES",
    "BestFair",
    "InputError",
    "Instance",
    "NotApplicable",
    "Outcome",
    "Verdict",
    "best_fair",
    "check",
    "check_all",
    "envy_cycles",
    "envy_graph",
    "generate",
    "load",
    "lower_bound_instance",
    "named_bundles",
    "replay",
    "rotate_cycle",
    "sa_envy_graph",
    "solve",
    "welfare",
]
