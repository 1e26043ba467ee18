"""What a brief says, before it takes the shape of a document."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from socialfair_core import (
    BestFair,
    Instance,
    Robustness,
    Tradeoffs,
    Verdict,
)
from socialfair_core.fairness.checks import parameters_for
from socialfair_core.model.allocation import Bundles
from socialfair_core.model.bundle_values import Alpha
from socialfair_core.model.constraints import Ban, Pin, describe_all
from socialfair_core.model.nouns import Nouns
from socialfair_core.model.numbers import Number
from socialfair_core.optimize.answer import unanswered
from socialfair_core.optimize.question import Question
from socialfair_ui.words.limits import describe_group, describe_usage, grouped_limits
from socialfair_ui.words.phrases import is_no_fairness
from socialfair_ui.words.reasons import reasons
from socialfair_ui.words.scale import Scale


@dataclass(frozen=True)
class Findings:
    """One allocation, with the problem and the figures that the pages show for it. None is not known."""

    instance: Instance
    bundles: Bundles
    method: str
    day: date
    notion: str = "ef1"
    k: int | None = None
    alpha: Alpha | None = None
    constraints: tuple[Pin | Ban, ...] = ()
    unit: str = ""
    terms_aside: tuple[str, ...] = ()  # the kinds of terms that `instance` was stripped of
    caveats: tuple[str, ...] = ()  # what was left open or left out when the files were read
    nouns: Nouns = field(default_factory=Nouns)
    note: str = ""  # the author's own paragraph
    floor: Number | None = None
    best: BestFair | None = None
    verdicts: Mapping[str, Verdict] | None = None
    tradeoffs: Tradeoffs | None = None
    draws: Robustness | None = None
    tradeoffs_cut_short: bool = False
    highest: BestFair | None = None
    unrestricted: BestFair | None = None  # the same without the pins and bans
    conflict: str = ""  # why no allocation keeps the terms, pins and bans

    @property
    def is_recommended(self) -> bool:
        return self.best is not None and self.best.bundles == self.bundles

    @property
    def verdict(self) -> Verdict | None:
        """On the notion that was asked for."""
        return (self.verdicts or {}).get(self.notion)

    @cached_property
    def closest_case(self) -> str:
        """The verdict in the reader's own names and numbers."""
        if (verdict := self.verdict) is None or verdict.holds is None or is_no_fairness(self.notion, self.k):
            return ""
        opening = ("The closest case: " if verdict.holds else "The worst case: ") * bool(verdict.evidence)
        return opening + reasons(self.instance, verdict, most=1)[0]

    @property
    def restrictions(self) -> tuple[str, ...]:
        return tuple(describe_all(self.instance, self.constraints))

    @property
    def question(self) -> Question:
        return Question(self.instance, constraints=self.constraints)

    @cached_property
    def breaches(self) -> list[str]:
        return self.question.describe_breaches(self.bundles)

    @cached_property
    def limits(self) -> list[str]:
        """Each as a sentence, with how much of it is used."""
        return [
            f"{describe_group(self.instance, group)} ({describe_usage(self.instance, group, self.bundles)})"
            for group in grouped_limits(self.instance)
        ]

    @property
    def scale(self) -> Scale:
        """Up to the highest impact that the pins and bans allow."""
        return Scale.of(
            self.instance, self.highest or self.unrestricted or unanswered(Question(self.instance)), self.unit
        )

    def parameters(self, notion: str) -> dict[str, Any]:
        return dict(zip(("k", "alpha"), parameters_for(notion, self.k, self.alpha), strict=True))
