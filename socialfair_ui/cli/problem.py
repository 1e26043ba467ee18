"""The problem that a command answers: the instance, with the pins, bans and alphas of its file and of the flags."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from socialfair_core import NOTIONS, InputError, Instance
from socialfair_core.model.constraints import Ban, Pin
from socialfair_core.model.deadline import Deadline, ShouldStop
from socialfair_core.model.errors import quoted
from socialfair_core.model.names import index_pairs
from socialfair_core.optimize.answer import Answer
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.solve import solve_within
from socialfair_ui.cli.inputs import position_of, reading_from
from socialfair_ui.words.scale import Scale

Pair = tuple[int, int]  # (good, agent)


@dataclass(frozen=True)
class PosedProblem:
    """`set_aside` names the terms that the file has and `instance` has not.

    Under limits, `highest` is what a search for the optimum found, without the pins and bans.
    """

    instance: Instance
    pins: dict[int, int]
    bans: list[Pair]
    alpha: object
    unit: str
    set_aside: tuple[str, ...]
    highest: Answer | None = None

    @property
    def scale(self) -> Scale | None:
        """None while no allocation is known to keep the limits."""
        if not self.instance.terms.limited:
            return Scale.of(self.instance, self.instance.optimum, self.unit)
        return Scale.of(self.instance, self.highest, self.unit) if self.highest and self.highest.bundles else None

    def with_optimum(self, time_limit: float, should_stop: ShouldStop, known: Answer | None = None) -> "PosedProblem":
        """`known` is the answer to a narrower question. Limits that conflict leave the optimum unknown."""
        if not self.instance.terms.limited:
            return self
        found = solve_within(Question(self.instance), Deadline(time_limit, should_stop))
        return replace(self, highest=found.offered(known) if found and known else found)

    @property
    def restrictions(self) -> dict[str, Any]:
        return {"pins": self.pins, "bans": self.bans}

    @property
    def constraints(self) -> tuple[Pin | Ban, ...]:
        return *(Pin(*pin) for pin in self.pins.items()), *(Ban(*ban) for ban in self.bans)

    @property
    def question(self) -> Question:
        return Question(self.instance, constraints=self.constraints)

    @property
    def is_restricted(self) -> bool:
        return bool(self.pins or self.bans)


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("terms, pins and bans", "Those that are saved in the file hold.")
    for flag, effect in (("--pin", "must"), ("--ban", "must not")):
        group.add_argument(
            flag,
            nargs=2,
            action="append",
            default=[],
            metavar=("GOOD", "AGENT"),
            help=f"this good {effect} go to this agent, by name or number; may be repeated",
        )
    group.add_argument("--without-pins", action="store_true", help="ignore the file's pins and bans")
    group.add_argument(
        "--without-terms", action="store_true", help="ignore entitlements, capacities, eligibility and limits"
    )


def problem_from(options: argparse.Namespace, *other_files: str | None) -> PosedProblem:
    """Where a flag contradicts the file, the flag wins."""
    reading = reading_from(options, *other_files)
    instance, saved = reading.instance, reading.choices
    pins = _pins(instance, options.pin)
    bans = [(good, agent) for copies, agent in _pairs(instance, options.ban) for good in copies]
    if not options.without_pins:
        saved_pins, saved_bans = (
            index_pairs(list(pairs), instance.goods, instance.agents, "pins and bans")
            for pairs in (saved.pins.items(), saved.bans)
        )
        kept_bans = [(good, agent) for good, agent in saved_bans if pins.get(good) != agent]
        pins = {good: agent for good, agent in saved_pins if (good, agent) not in bans} | pins
        bans = list(dict.fromkeys(kept_bans + bans))
    alpha = _alpha(instance, getattr(options, "alpha", None) or (), dict(saved.alpha))
    if options.without_terms:
        return PosedProblem(instance.without_terms(), pins, bans, alpha, saved.unit, instance.terms.in_force)
    return PosedProblem(instance, pins, bans, alpha, saved.unit, ())


def alpha_for(notion: str, problem: PosedProblem, options: argparse.Namespace) -> object:
    """A file's alphas go only to a notion that takes them. The flag goes to any, which may then refuse it."""
    return problem.alpha if options.alpha or (notion in NOTIONS and NOTIONS[notion].parameter == "alpha") else None


def _pairs(instance: Instance, words: list[list[str]]) -> list[tuple[Sequence[int], int]]:
    """A good's one name stands for all its copies."""
    named = {name: copies for name, copies in instance.copies.items() if len(copies) > 1}
    return [
        (named.get(good) or [position_of(good, instance.goods, "good")], position_of(agent, instance.agents, "agent"))
        for good, agent in words
    ]


def _pins(instance: Instance, words: list[list[str]]) -> dict[int, int]:
    pins: dict[int, int] = {}
    for copies, agent in _pairs(instance, words):
        if pins.setdefault(good := min(copies, key=pins.__contains__), agent) != agent:
            raise InputError(f"{quoted(instance.goods[good])} is pinned to two agents.")
    return pins


def _alpha(instance: Instance, words: Sequence[str], saved: dict[str, Any]) -> object:
    """Each word is one alpha for all agents, a list with one for each, or AGENT=ALPHA, which outranks the others."""
    common: str | None = None
    by_agent, named = saved, {}
    for word in words:
        agent, is_named, alpha = word.rpartition("=")
        if is_named:
            named[instance.agents[position_of(agent, instance.agents, "agent")]] = alpha
        elif "," not in word:
            common, by_agent = word, dict.fromkeys(instance.agents, word)
        elif len(alphas := word.split(",")) == instance.n:
            common, by_agent = None, dict(zip(instance.agents, alphas, strict=True))
        else:
            raise InputError(
                f"--alpha {quoted(word)} lists {len(alphas)} numbers for {instance.n} agents. "
                "Write a decimal with a point, as in 0.5."
            )
    return (None if named else common) or by_agent | named or None
