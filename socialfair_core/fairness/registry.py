"""Every fairness notion, by id."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from types import MappingProxyType

from socialfair_core.fairness.criterion import Criterion
from socialfair_core.fairness.efl import EFL
from socialfair_core.fairness.envy import EFX, EnvyFree
from socialfair_core.fairness.epistemic import EpistemicEF1
from socialfair_core.fairness.maximin import Maximin
from socialfair_core.fairness.pareto import ParetoOptimal
from socialfair_core.fairness.proportional import Proportional
from socialfair_core.fairness.weakly_aware import WeaklyAwareEF1
from socialfair_core.model.bundle_values import Alpha, alphas_of
from socialfair_core.model.instance import Instance


@dataclass(frozen=True)
class Notion:
    """`k` and `alpha` are fixed by the notion, except the one named by `parameter`, which is a default."""

    id: str
    name: str
    abbreviation: str
    definition: str
    criterion: Criterion = field(repr=False)
    k: int | None = None
    alpha: Fraction | None = None
    parameter: str | None = None
    slow: bool = False  # A check may need a long search, so pages run it in the background.

    def obstacle(self, instance: Instance, alpha: Alpha | None = None) -> str | None:
        """Why the notion is not defined for this instance, or None."""
        if self.parameter == "alpha" and instance.negatives and alpha is not None and set(alphas_of(alpha, 1)) != {1}:
            return f"With {' or '.join(instance.negatives)}, {self.abbreviation} is defined only for alpha = 1."
        kinds = self.criterion.undefined_under(instance)
        return f"“{self.name}” ({self.abbreviation}) is not defined under {' or '.join(kinds)}." if kinds else None


_NOTIONS = [
    Notion(
        "ef",
        "Envy-free",
        "EF",
        "Nobody values another agent's bundle above their own.",
        EnvyFree(),
    ),
    Notion(
        "efx",
        "Fair up to the smallest good",
        "EFX",
        "Any envy ends when the least valued good leaves the envied bundle, even if that good is worth zero.",
        EFX,
    ),
    Notion(
        "ef1",
        "Fair up to one good",
        "EF1",
        "Any envy ends when the one good that the envious agent values most leaves the envied bundle.",
        EnvyFree(k=1),
        k=1,
    ),
    Notion(
        "ef2",
        "Fair up to two goods",
        "EF2",
        "Any envy ends when the two goods that the envious agent values most leave the envied bundle.",
        EnvyFree(k=2),
        k=2,
    ),
    Notion(
        "efk",
        "Fair up to k goods",
        "EFk",
        "Any envy ends when the k goods that the envious agent values most leave the envied bundle.",
        EnvyFree(k=1),
        k=1,
        parameter="k",
    ),
    Notion(
        "prop",
        "Proportional",
        "PROP",
        "Each agent gets its part of what all the goods are worth to it: 1/n among n equals.",
        Proportional(),
    ),
    Notion(
        "prop1",
        "Proportional up to one good",
        "PROP1",
        "Each agent would reach its proportional share with one more good.",
        Proportional(k=1),
        k=1,
    ),
    Notion(
        "epistemic-ef1",
        "Fair as far as each can tell",
        "epistemic EF1",
        "Each agent, seeing only its own bundle, can picture the other goods dealt so that its envy is within "
        "one good.",
        EpistemicEF1(),
    ),
    Notion(
        "sef",
        "No unexcused envy",
        "socially aware EF",
        "Any envy is excused: the envied agent does more good with its bundle than the envious one would.",
        EnvyFree(alpha=Fraction(1)),
        alpha=Fraction(1),
    ),
    Notion(
        "sef1",
        "Fair, with envy excused by impact",
        "socially aware EF1",
        "Any envy is within one good, or excused because the envious agent would achieve less than alpha times "
        "the owner's impact with that bundle. Alpha is 1 unless you set it.",
        EnvyFree(k=1, alpha=Fraction(1)),
        k=1,
        alpha=Fraction(1),
        parameter="alpha",
    ),
    Notion(
        "mms",
        "Maximin share",
        "MMS",
        "Each agent gets at least what it could secure by splitting the goods into n bundles and choosing last.",
        Maximin(),
        slow=True,
    ),
    Notion(
        "pareto",
        "No waste",
        "Pareto optimal",
        "By the agents' own values, no other allocation is better for someone and worse for nobody.",
        ParetoOptimal(),
        slow=True,
    ),
    Notion(
        "efl",
        "Fair up to one lesser good",
        "EFL",
        "An envied bundle has only one good of value, or the envy ends when a good leaves it that is worth no more "
        "than the envious agent's own bundle.",
        EFL(),
    ),
    Notion(
        "wsa-ef1",
        "Fair, with envy weighed against impact",
        "weakly socially aware EF1",
        "Any envy is within one good, or the owner's impact is larger by at least the factor by which the envious "
        "agent prefers that bundle.",
        WeaklyAwareEF1(),
    ),
]

_BY_ID = {notion.id: notion for notion in _NOTIONS}
NOTIONS: Mapping[str, Notion] = MappingProxyType(_BY_ID)
"""Maps the ids of docs/notions.md to records with `name`, `abbreviation`, `definition`, `parameter` and `slow`.

A record's `obstacle(instance)` says why the notion is not defined, or returns None.
"""
