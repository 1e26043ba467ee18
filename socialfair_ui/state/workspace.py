"""One visitor's tables, their history and the choices that go with them."""

from dataclasses import dataclass, field
from typing import Any

from socialfair_core import Instance
from socialfair_core.tables import Names
from socialfair_ui.examples import Example
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.view import Pairs, View

_MOST_UNDO_STEPS = 100
_MOST_UNDO_CELLS = 5_000_000


@dataclass
class Workspace:
    """`version` rises when the table editors must start afresh: on a new page, or a change that they did not make.

    `inputs` keeps what was entered in forms that are no part of a link, and `scratch` what the parts must remember.
    """

    draft: Draft
    view: View = field(default_factory=View)
    inputs: dict[str, Any] = field(default_factory=dict)
    scratch: dict[str, Any] = field(default_factory=dict)
    page: str = ""
    version: int = 0
    past: list[Draft] = field(default_factory=list)
    future: list[Draft] = field(default_factory=list)
    past_owners: list[Pairs | None] = field(default_factory=list)
    playing: bool = False
    link_error: str | None = None
    link_warnings: list[str] = field(default_factory=list)

    def arrive(self, page: str) -> None:
        if page != self.page:
            self.page, self.playing = page, False
            self.version += 1

    def edit(self, draft: Draft) -> None:
        """Take over a change that the table editors already show."""
        self.past.append(self.draft)
        self.future.clear()
        # The newest step always stays, however large.
        while len(self.past) > 1 and (len(self.past) > _MOST_UNDO_STEPS or _cells(self.past) > _MOST_UNDO_CELLS):
            del self.past[0]
        self._show(draft)

    def change(self, draft: Draft) -> None:
        self.edit(draft)
        self.version += 1

    def open(self, instance: Instance, description: str = "", rule: str | None = None) -> None:
        self.change(Draft(instance, description=description))
        if self.view.owners is not None:
            self.assign(None)
        self.view.rule = rule or self.view.rule
        self.link_error, self.link_warnings = None, []

    def open_example(self, example: Example, rule: str | None = None) -> None:
        self.open(example.instance, example.caption, rule or example.rule)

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

    def rewind(self) -> None:
        self.view.step, self.playing = 0, False

    def _travel(self, source: list[Draft], target: list[Draft]) -> None:
        if source:
            target.append(self.draft)
            self._show(source.pop())
            self.version += 1

    def _show(self, draft: Draft) -> None:
        old, new = self.draft.instance, draft.instance
        self.view.rename(_renamed(old.agents, new.agents), _renamed(old.goods, new.goods))
        self.draft = draft
        self.rewind()


def _cells(drafts: list[Draft]) -> int:
    return sum(draft.instance.n * draft.instance.m for draft in drafts)


def _renamed(old: Names, new: Names) -> dict[str, str]:
    """A single name that differs is a renaming, also when it is undone."""
    changed = {before: after for before, after in zip(old, new, strict=False) if before != after}
    return changed if len(old) == len(new) and len(changed) == 1 else {}
