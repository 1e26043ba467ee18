"""The tables against a model made of plain lists, over random sequences of edits."""

import copy
from fractions import Fraction

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from socialfair_core import InputError, Instance
from socialfair_ui.state.address import parameters_of, workspace_from
from socialfair_ui.state.draft import TABLES, Draft
from socialfair_ui.state.workspace import Workspace

READ_AS = {"0": 0, "7": 7, " 2,5": Fraction(5, 2), "1/3": Fraction(1, 3), "0.1": Fraction(1, 10), "9" * 30: 10**30 - 1}
BAD = ["", "abc", "-1", "1/0", "1e999999999"]
ANY_INDEX = st.integers(0, 20)


class Editing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.work = Workspace(Draft(Instance([[7, 0], [0, 7]], [[0, 7], [7, 7]], ["a", "b"], ["x", "y"])))
        self.model = {"agent": ["a", "b"], "good": ["x", "y"], "valuations": [["7", "0"], ["0", "7"]]}
        self.model["impacts"] = [["0", "7"], ["7", "7"]]
        self.past, self.names_used = [], 0

    def change(self, draft):
        self.past.append(copy.deepcopy(self.model))
        self.work.change(draft)

    def new_name(self):
        self.names_used += 1
        return f"name {self.names_used}"

    @precondition(lambda self: self.model["good"])
    @rule(table=st.sampled_from(TABLES), agent=ANY_INDEX, good=ANY_INDEX, text=st.sampled_from([*READ_AS, *BAD]))
    def type(self, table, agent, good, text):
        agent, good = agent % len(self.model["agent"]), good % len(self.model["good"])
        self.change(self.work.draft.with_cells({(table, agent, good): text}))
        self.model[table][agent][good] = text

    @rule(kind=st.sampled_from(["agent", "good"]))
    def add(self, kind):
        self.change(self.work.draft.with_added(kind, name := self.new_name()))
        self.model[kind].append(name)
        for table in TABLES:
            rows = self.model[table] + [[]] * (kind == "agent")
            self.model[table] = [row + ["0"] * (len(self.model["good"]) - len(row)) for row in rows]

    @rule(kind=st.sampled_from(["agent", "good"]), index=ANY_INDEX)
    def remove(self, kind, index):
        if len(self.model[kind]) > (kind == "agent"):
            index %= len(self.model[kind])
            self.change(self.work.draft.with_removed(kind, index))
            del self.model[kind][index]
            for table in TABLES:
                for items in [self.model[table]] if kind == "agent" else self.model[table]:
                    del items[index]

    @rule(index=ANY_INDEX)
    def rename(self, index):
        index %= len(self.model["agent"])
        self.change(self.work.draft.with_renamed("agent", index, name := self.new_name()))
        self.model["agent"][index] = name

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.work.undo()
        self.model = self.past.pop()

    @invariant()
    def shows_what_was_typed(self):
        draft = self.work.draft
        cells = {(t, i, g): text for t in TABLES for i, row in enumerate(self.model[t]) for g, text in enumerate(row)}
        assert {cell: draft.text(cell) for cell in cells} == cells
        assert len(draft.problems) == sum(text in BAD for text in cells.values())
        if not draft.problems:
            numbers = ([[READ_AS[text] for text in row] for row in self.model[table]] for table in TABLES)
            assert draft.instance == Instance(*numbers, self.model["agent"], self.model["good"])

    @invariant()
    def survives_a_reload(self):
        reloaded = workspace_from(parameters_of(self.work)[0]).draft
        assert (reloaded.instance, reloaded.problems) == (self.work.draft.instance, self.work.draft.problems)


TestEditing = Editing.TestCase
TestEditing.settings = settings(max_examples=40, stateful_step_count=25)


def test_assumed_impacts_follow_the_values_until_one_is_edited():
    draft = Draft(Instance([[1, 2]])).with_cells({("valuations", 0, 0): "1/2"}).with_added("good")
    assert draft.instance.impacts_assumed and draft.instance.impacts == ((Fraction(1, 2), 2, 0),)
    draft = draft.with_cells({("impacts", 0, 1): "9"}).with_cells({("valuations", 0, 0): "4"})
    assert not draft.instance.impacts_assumed and draft.instance.impacts == ((Fraction(1, 2), 9, 0),)


def test_fractions_past_the_common_denominator_stay_as_bad_cells():
    texts = {("valuations", 0, good): f"1/{10**29 + 2 * good + 1}" for good in range(9)}
    draft = Draft(Instance([[1] * 10])).with_cells(texts | {("valuations", 0, 9): "5"})
    assert len(draft.problems) == 9 and "common denominator" in draft.problems[0]
    assert draft.instance.valuations[0][9] == 5


def test_the_last_agent_stays_and_a_default_name_is_free():
    with pytest.raises(InputError, match="at least one agent"):
        Draft(Instance([[1]])).with_removed("agent", 0)
    assert Draft(Instance([[1]], agents=["Agent 2"])).with_added("agent").instance.agents == ("Agent 2", "Agent 3")


def test_choices_follow_a_renaming_and_its_undo():
    work = Workspace(Draft(Instance([[1], [2]], agents=["a", "b"], goods=["x"])))
    work.view.pins, work.view.order = (("x", "a"),), ["b", "a"]
    work.change(work.draft.with_renamed("agent", 0, "c"))
    assert (work.view.pins, work.view.order) == ((("x", "c"),), ["b", "c"])
    work.undo()
    assert (work.view.pins, work.view.order) == ((("x", "a"),), ["b", "a"])


def test_undoing_a_replacement_brings_back_the_allocation_made_by_hand():
    mine, owners = Instance([[1], [2]], agents=["a", "b"], goods=["x"]), (("x", "b"),)
    work = Workspace(Draft(mine))
    work.assign(owners)
    work.open(Instance([[1, 2]]))
    assert work.was_just_replaced and work.view.owners is None
    work.undo()
    assert (work.draft.instance, work.view.owners, work.was_just_replaced) == (mine, owners, False)
    work.redo()
    assert work.was_just_replaced and work.view.owners is None
