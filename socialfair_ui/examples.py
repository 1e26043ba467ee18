"""The example instances. Their numbers are invented."""

from dataclasses import dataclass, field
from functools import cached_property

from socialfair_core import Instance, load
from socialfair_core.model.nouns import Nouns
from socialfair_ui.paths import ASSETS


@dataclass(frozen=True)
class Example:
    """`rule` is the one that shows what the description says."""

    id: str
    rule: str
    description: str
    is_about_its_rule: bool = False
    nouns: Nouns = field(default_factory=Nouns)

    @property
    def caption(self) -> str:
        return f"{self.description} The numbers are illustrative."

    @cached_property
    def instance(self) -> Instance:
        return load(ASSETS / "examples" / f"{self.id}.json")


_EXAMPLES = [
    Example(
        "programmes",
        "ef1",
        "Four companies want seven green programmes. Northwind would do the most good with six of them, "
        "so sharing fairly gives up some impact.",
    ),
    Example(
        "districts",
        "round-robin",
        "Districts have claims in proportion to their populations, can run two or three projects each, "
        "and cannot host every one.",
    ),
    Example(
        "city",
        "max-impact",
        "Six districts want 18 programmes that cost 14,100, and there are 9,000 to spend. The plan must make 600 jobs, "
        "and no district gets two flagships.",
        nouns=Nouns("districts", "programmes"),
    ),
    Example(
        "burdens",
        "double-round-robin",
        "Three districts share three welcome sites, four that nobody wants, and a stadium that only Old Town dreads. "
        "A minus sign marks a burden, or an impact that is harm.",
    ),
    Example(
        "envy-cycle",
        "envy-cycle",
        "Three agents come to envy each other in a ring, and pass their bundles on.",
        is_about_its_rule=True,
    ),
    Example(
        "sa-cycle",
        "sef1",
        "Two agents tie in impact and want each other's bundle. They swap and no impact is lost.",
        is_about_its_rule=True,
    ),
    Example(
        "case-1",
        "ef1",
        "Most of the impact lies in a few goods, so Theorem 4 secures the top one and takes turns.",
        is_about_its_rule=True,
    ),
    Example(
        "case-2",
        "ef1",
        "One agent is best with ten similar goods, so Theorem 4 deals in blocks and meets a cycle.",
        is_about_its_rule=True,
    ),
    Example("ordered", "ordered-ef1", "The agents differ on values, but rank the goods in the same order."),
    Example("identical", "identical-efx", "Every good has one value for all agents; only the impacts differ."),
    Example("one-good", "sef1", "No allocation is envy-free, and one agent does a hundred times as much good."),
    Example(
        "excuses", "sef1", "One agent is best with every good. The more aware the others, the more impact is fair."
    ),
]

EXAMPLES = {example.id: example for example in _EXAMPLES}
OPENING_EXAMPLE = EXAMPLES["programmes"]


def example_for(rule: str) -> Example:
    """An example on which the rule applies and is worth watching."""
    return next((example for example in _EXAMPLES if example.rule == rule), OPENING_EXAMPLE)
