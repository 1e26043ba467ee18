"""The three uses of a room. Each is a form whose answer is one whole number for each field."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, ClassVar, NamedTuple

from socialfair_core import RULES, InputError, Instance, largest_envy
from socialfair_core.formats import Reading, Source, read_instance, write_instance
from socialfair_core.model.allocation import UNASSIGNED, Bundles, bundles_from_owners, owners_of, welfare
from socialfair_core.model.constraints import Placed
from socialfair_core.model.deadline import Deadline
from socialfair_core.model.errors import quoted
from socialfair_core.model.numbers import format_number
from socialfair_core.optimize.question import Question
from socialfair_ui.rooms.store import Round, Submission
from socialfair_ui.state.draft import Draft, Line
from socialfair_ui.state.view import View
from socialfair_ui.words.phrases import amount, count
from socialfair_ui.words.reasons import reasons
from socialfair_ui.words.wording import PAPERS_WORDS, Wording, texts_of

POINTS = 100
MOST_FIELDS, MOST_OPTIONS = 100, 2_000
TEAMS, OWN_SEATS, PRIVATE = "teams", "own", "private"
FAIR, UNFAIR, NOT_ALLOWED = "fair", "not fair", "not allowed"

_WHOLE_NUMBER = re.compile(r"[+-]?\d{1,6}")


class FormField(NamedTuple):
    """A choice among `options`, each perhaps with a note. Without options it takes points."""

    label: str
    options: Sequence[str] = ()
    notes: Sequence[str] = ()


class Activity:
    """What a round asks, read from its setup. `audience` tells participants who will see their answer."""

    kind: ClassVar[str]
    title: ClassVar[str]
    audience: str
    asks_name = True
    private_seats: Sequence[str] = ()  # If there are any, only their links can answer.

    def __init__(self, setup: Mapping[str, Any]) -> None:
        self.setup = setup

    @cached_property
    def fields(self) -> list[FormField]:
        raise NotImplementedError

    def read(self, texts: Sequence[str]) -> tuple[int, ...]:
        for field, text in zip(self.fields, texts, strict=True):
            if text not in map(str, range(len(field.options))):
                raise InputError(f"Choose an answer for {quoted(field.label, 80)}.")
        return tuple(map(int, texts))

    @property
    def texts(self) -> list[str]:
        """What users wrote, and the host's page may show."""
        return [text for field in self.fields for text in (field.label, *field.options)]

    def wording(self, *texts: str) -> Wording:
        """For the phones. A question from Steps keeps that page's words."""
        return PAPERS_WORDS

    def judge(self, numbers: Sequence[int]) -> dict[str, str]:
        return {}

    def check_size(self) -> None:
        if not 1 <= len(self.fields) <= MOST_FIELDS:
            raise InputError(f"A form for phones takes 1 to {MOST_FIELDS} goods, not {len(self.fields):,}.")
        if (options := sum(len(field.options) for field in self.fields)) > MOST_OPTIONS:
            raise InputError(f"A form for phones takes {MOST_OPTIONS:,} choices, and this would have {options:,}.")


class _OnAnInstance(Activity):
    @staticmethod
    def setup_for(instance: Instance, view: View) -> dict[str, Any]:
        if instance.m > MOST_FIELDS:
            raise InputError(f"A form for phones takes 1 to {MOST_FIELDS} goods, not {instance.m:,}.")
        file = write_instance(instance, "json", choices=view.choices(instance)).decode()
        return {"instance": file, "notion": view.notion, "k": view.k, "alpha_percent": view.alpha_percent}

    @cached_property
    def reading(self) -> Reading:
        return read_instance(Source("room.json", self.setup["instance"]))

    @property
    def instance(self) -> Instance:
        return self.reading.instance

    @property
    def texts(self) -> list[str]:
        return texts_of(self.instance)

    def wording(self, *texts: str) -> Wording:
        return Wording.of(self.instance, self.view.nouns, self.view.unit, *texts)

    @cached_property
    def view(self) -> View:
        view = View(notion=self.setup["notion"], k=self.setup["k"], alpha_percent=self.setup["alpha_percent"])
        view.adopt(self.reading.choices)
        return view


class ValueSurvey(_OnAnInstance):
    """Its setup also has the `seating`, and whether `minus` points are allowed."""

    kind, title = "values", "Collect values"

    def __init__(self, setup: Mapping[str, Any]) -> None:
        super().__init__(setup)
        self.seating, self.asks_name = setup["seating"], setup["seating"] != PRIVATE
        self.private_seats = () if self.asks_name else self.instance.agents
        self.audience = (
            "The host sees your name and your points, and may show the table that they go into. "
            "Others in your seat will see the seat's mean."
            if self.asks_name
            else "The host sees your points, and may show the table that they go into. Keep this link to yourself."
        )

    @cached_property
    def fields(self) -> list[FormField]:
        return [FormField(good) for good in self.instance.copies]

    def read(self, texts: Sequence[str]) -> tuple[int, ...]:
        points = []
        for good, typed in zip(self.instance.copies, texts, strict=True):
            if not _WHOLE_NUMBER.fullmatch(text := typed.strip().replace("−", "-") or "0"):
                raise InputError(f"The points for {quoted(good)} must be a whole number, not {quoted(typed)}.")
            if int(text) < 0 and not self.setup["minus"]:
                raise InputError(f"The points for {quoted(good)} are below 0, which this round does not allow.")
            points.append(int(text))
        if left := POINTS - sum(map(abs, points)):
            advice = f"Add {left:,}" if left > 0 else f"Take away {-left:,}"
            raise InputError(f"You have spread {count(POINTS - left, 'point')}. {advice} to make {POINTS}.")
        return tuple(points)

    def fits(self, instance: Instance, submissions: Sequence[Submission]) -> bool:
        """Whether the answers can go into this table, which may have been edited since the round began."""
        seats = {each.seat for each in submissions}.intersection(self.instance.agents)
        return set(instance.goods) == set(self.instance.goods) and seats.issubset(instance.agents)

    def filled(self, draft: Draft, submissions: Sequence[Submission]) -> Draft:
        """Each seat's row becomes its team's mean. Other rows stay."""
        teams = defaultdict(list)
        for submission in submissions:
            teams[submission.seat].append(submission.numbers)
        if new := [seat for seat in teams if seat not in draft.instance.agents]:
            names: dict[Line, list[str]] = {(agent,): [seat] for agent, seat in enumerate(new, start=draft.instance.n)}
            draft = draft.with_added("agent", len(new)).with_renamed("agent", names)
        agents, goods, asked = draft.instance.agents, draft.instance.goods, self.instance.goods
        means = {
            ("valuations", agents.index(seat), goods.index(asked[copy])): format_number(
                Fraction(sum(points), len(team))
            )
            for seat, team in teams.items()
            for copies, points in zip(self.instance.copies.values(), zip(*team, strict=True), strict=True)
            for copy in copies
        }
        return draft.with_cells(means)


class Quiz(Activity):
    """Its setup has the `question`, its `fields`, the `right` options, their `explanation`, and the `step`'s name."""

    kind, title = "question", "Ask the class"
    audience = "The host and the class see the answers without names."
    asks_name = False

    @cached_property
    def fields(self) -> list[FormField]:
        return [FormField(*field) for field in self.setup.get("fields", ())]

    @property
    def subject(self) -> str:
        """The step's name begins with the instance's fingerprint, the rule and the step's index."""
        match self.setup.get("step", "").split(" ", 3):
            case [_, rule, index, _] if rule in RULES:
                return f"{RULES[rule].name}, step {int(index) + 1}"
        return self.title


class Contest(_OnAnInstance):
    """Its setup also has what a complete allocation places, since that can take a search."""

    kind, title = "attempts", "Beat the solver"
    audience = "The host sees your name and your attempt. The projector shows attempts without names."

    @classmethod
    def setup_beside(cls, instance: Instance, view: View, complete: Bundles) -> dict[str, Any]:
        owners = owners_of(complete, instance.m)
        placed = sum(owners[good] != UNASSIGNED for good in instance.terms.required)
        return cls.setup_for(instance, view) | {"placed": placed}

    @cached_property
    def question(self) -> Question:
        return self.view.question_for(self.instance)

    @property
    def placed(self) -> Placed:
        return Placed(self.instance.terms.required, self.setup["placed"])

    @cached_property
    def fields(self) -> list[FormField]:
        instance, nobody = self.instance, ("Nobody",) * (self.placed.count < self.instance.m)
        return [
            FormField(name, instance.agents + nobody, [self._note(agent, good) for agent in range(instance.n)])
            for good, name in enumerate(instance.originals)
        ]

    def bundles(self, numbers: Sequence[int]) -> Bundles:
        return bundles_from_owners((UNASSIGNED if n == self.instance.n else n for n in numbers), self.instance.n)

    def judge(self, numbers: Sequence[int]) -> dict[str, str]:
        """No notion that can be asked for takes a search to check."""
        instance, bundles = self.instance, self.bundles(numbers)
        figures = {"impact": str(welfare(instance, bundles)), "envy": str(largest_envy(instance, bundles))}
        if broken := self.question.under(self.placed).breaches(bundles):
            reason = f"It breaks this: {broken[0].constraint.describe(instance)}."
            return figures | {"verdict": NOT_ALLOWED, "reason": reason}
        if (verdict := self.question.verdict(bundles, Deadline(None))).holds:
            return figures | {"verdict": FAIR, "reason": ""}
        return figures | {"verdict": UNFAIR, "reason": reasons(instance, verdict, 1)[0]}

    def _note(self, agent: int, good: int) -> str:
        if not self.instance.terms.eligible[agent, good]:
            return "not eligible"
        tables = [("value", self.instance.v), ("impact", self.instance.s), *self.instance.measure_tables.items()]
        return ", ".join(f"{name} {amount(table.at(agent % len(table.ints), good))}" for name, table in tables)


ACTIVITIES: dict[str, type[Activity]] = {each.kind: each for each in (ValueSurvey, Quiz, Contest)}


def activity_of(round: Round) -> Activity:
    return _activity(round.kind, round.setup)


@lru_cache(32)
def _activity(kind: str, setup: str) -> Activity:
    return ACTIVITIES[kind](json.loads(setup))
