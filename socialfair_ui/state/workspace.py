"""One visitor's tables, their history and the choices that go with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from socialfair_core import BEST_FAIR_NOTIONS, RULES, Choices, Instance
from socialfair_core.model.epsilon import DEFAULT_EPSILON
from socialfair_core.model.errors import quoted
from socialfair_core.model.numbers import Number
from socialfair_core.model.tables import Names
from socialfair_ui.examples import Example
from socialfair_ui.state.draft import CellAddress, Draft
from socialfair_ui.state.view import BEST_FAIR, NO_FAIRNESS, Pairs, View

T = TypeVar("T")

_FORMER_IMPACT = "Former impact"
_MOST_UNDO_STEPS = 100
_MOST_UNDO_CELLS = 5_000_000
# The fields of the view that are about one instance, and go when another takes its place.
_OF_ONE_INSTANCE = (
    *("pins", "bans", "awareness", "terms_aside", "owners", "order", "sequence", "why_not"),
    *("unit", "agents_are", "goods_are", "note"),
)


@dataclass(frozen=True)
class _Moment:
    """Tables to go to, with the fields of the view that change along with them."""

    draft: Draft
    choices: Mapping[str, Any]
    replaced: bool = False


@dataclass
class Workspace:
    """`replacements` counts how often another instance has taken the place of the tables.

    `view` has what is chosen. `inputs` has the fields of forms that were not yet sent, and `refusals` why one was
    refused. `parts` has each feature's own record, by its type.
    """

    draft: Draft
    view: View = field(default_factory=View)
    inputs: dict[str, Any] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    parts: dict[type, Any] = field(default_factory=dict)
    page: str = ""
    next_page: str | None = None
    has_run: bool = False
    replacements: int = 0
    past: list[_Moment] = field(default_factory=list)
    future: list[_Moment] = field(default_factory=list)
    past_owners: list[Pairs | None] = field(default_factory=list)
    playing: bool = False
    is_importing: bool = False
    link_error: str | None = None
    link_warnings: list[str] = field(default_factory=list)

    @property
    def instance(self) -> Instance:
        """What the pages answer for."""
        return self.draft.instance.without_terms() if self.view.terms_aside else self.draft.instance

    @property
    def terms_aside(self) -> tuple[str, ...]:
        """The kinds of terms that `instance` is stripped of."""
        return self.draft.instance.terms.in_force * self.view.terms_aside

    @property
    def was_just_replaced(self) -> bool:
        return bool(self.past) and self.past[-1].replaced

    def part(self, kind: type[T]) -> T:
        """The visitor's one record of this kind, made on first use."""
        if kind not in self.parts:
            self.parts[kind] = kind()
        record: T = self.parts[kind]
        return record

    def arrive(self, page: str) -> None:
        # In a released link, a notion could be chosen for Trade-offs alone.
        if self.view.point in (*BEST_FAIR_NOTIONS, NO_FAIRNESS):
            self.view.choose_notion(self.view.point if page == "Trade-offs" else self.view.notion, self.view.k)
        if page != self.page:
            self.page, self.playing = page, False
            self.refusals.clear()

    def change(self, draft: Draft, **choices: Any) -> None:
        """One step of undo. `choices` are the fields of the view that change with it.

        Once a measure is the impact and its unit, the impacts follow it, until they are edited themselves.
        """
        was, now = (_measure_named(each, self.view.unit) for each in (self.draft, draft))
        if was and now and "unit" not in choices and self.draft.is_the_impact(was) and not draft.is_the_impact(now):
            old, new = self.draft.instance.s, draft.instance.s
            if old.ints.shape == new.ints.shape and (old.scale != new.scale or (old.ints != new.ints).any()):
                choices["unit"] = ""
            else:
                draft = draft.with_impacts_of(now)
        self._advance(_Moment(draft, choices))

    def open(
        self,
        instance: Instance,
        description: str = "",
        rule: str | None = None,
        choices: Choices | None = None,
        formulas: Mapping[CellAddress, str] | None = None,
        epsilon: Number | None = None,
        caveats: tuple[str, ...] = (),
    ) -> None:
        """`formulas` are the cells that were written with ε, and `epsilon` is the value that it had in them."""
        draft = Draft(instance, epsilon=epsilon or DEFAULT_EPSILON).with_cells(formulas or {})
        (view := View()).adopt(choices or Choices())
        self.open_draft(replace(draft, description=description, caveats=caveats), **_choices_of(view))
        self.view.rule = rule or self.view.rule

    def open_draft(self, draft: Draft, **choices: Any) -> None:
        self._advance(_Moment(draft, _choices_of(View()) | choices, replaced=True))
        self.link_error, self.link_warnings = None, []

    def open_example(self, example: Example, rule: str | None = None) -> None:
        """The chosen rule stays, unless it does not apply or the example is about another."""
        chosen = RULES.get(self.view.rule)
        if rule is None and chosen and (example.is_about_its_rule or chosen.obstacle(example.instance)):
            rule = example.rule
        self.open(example.instance, example.caption, rule, Choices(nouns=example.nouns))

    def make_impact(self, table: str) -> str:
        """Seek the most of a measure in place of the impact, and say so. Its name serves as the unit."""
        old, draft = self.draft, self.draft.with_measure_as_impact(table, self.view.unit or _FORMER_IMPACT)
        name, added = old.measures[table], list(draft.measures.values())[len(old.measures) :]
        self.change(draft, unit="" if name.startswith(_FORMER_IMPACT) else name)
        kept = (f" The old one is kept as {quoted(each)}." for each in added)
        return f"{quoted(name)} is now the impact.{''.join(kept)}"

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def assign(self, owners: Pairs | None) -> None:
        """Set the allocation made by hand; None goes back to the chosen start."""
        self.past_owners = [*self.past_owners[-_MOST_UNDO_STEPS:], self.view.owners]
        self.view.owners = owners

    def undo_assignment(self) -> None:
        if self.past_owners:
            self.view.owners = self.past_owners.pop()

    def recommend(self, notion: str, k: int | None = None) -> None:
        """Choose a notion, and show its best allocation in place of a rule's."""
        self.view.choose_notion(notion, k)
        self.choose_rule(BEST_FAIR)

    def choose_rule(self, rule: str) -> None:
        self.view.rule = rule
        self.rewind()

    def rewind(self) -> None:
        self.view.step, self.playing = 0, False

    def _advance(self, moment: _Moment) -> None:
        self.past.append(self._go_to(moment))
        self.future.clear()
        # The newest step always stays, however large.
        while len(self.past) > 1 and (len(self.past) > _MOST_UNDO_STEPS or _cells(self.past) > _MOST_UNDO_CELLS):
            del self.past[0]

    def _travel(self, source: list[_Moment], target: list[_Moment]) -> None:
        if source:
            target.append(self._go_to(source.pop()))

    def _go_to(self, moment: _Moment) -> _Moment:
        """Returns the way back."""
        back = _Moment(self.draft, {name: getattr(self.view, name) for name in moment.choices}, moment.replaced)
        old, new = self.draft.instance, moment.draft.instance
        if moment.replaced:
            self.replacements += 1
        else:
            self.view.rename(_renamed(old.agents, new.agents), _renamed(old.goods, new.goods))
        for name, value in moment.choices.items():
            if name == "owners" and value != self.view.owners:
                self.assign(value)
            setattr(self.view, name, value)
        self.draft = moment.draft
        self.refusals.clear()
        self.rewind()
        return back


def _choices_of(view: View) -> dict[str, Any]:
    return {name: getattr(view, name) for name in _OF_ONE_INSTANCE}


def _cells(moments: list[_Moment]) -> int:
    return sum(moment.draft.instance.n * moment.draft.instance.m for moment in moments)


def _renamed(old: Names, new: Names) -> dict[str, str]:
    """A name that goes while a new one takes its place is a renaming, also when it is undone."""
    gone, come = set(old) - set(new), set(new) - set(old)
    return {before: after for before, after in zip(old, new, strict=False) if before in gone and after in come}


def _measure_named(draft: Draft, name: str) -> str | None:
    return next((table for table, own in draft.measures.items() if own == name), None)
