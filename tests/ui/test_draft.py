"""The editor's messages against a model made of plain lists, over random sequences of edits."""

import copy
from fractions import Fraction

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from socialfair_core import Choices, InputError, Instance
from socialfair_ui.editor.edits import apply_edit
from socialfair_ui.editor.grid_data import GridData
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.state.address import parameters_of, workspace_from
from socialfair_ui.state.draft import KINDS, TABLES, Draft
from socialfair_ui.state.workspace import Workspace

READ_AS = {"0": 0, "7": 7, " 2,5": Fraction(5, 2), "1/3": Fraction(1, 3), "0.1": Fraction(1, 10), "9" * 30: 10**30 - 1}
WITH_EPSILON = {"1-ε": lambda epsilon: 1 - epsilon, "2eps": lambda epsilon: 2 * epsilon}
BAD = ["abc", "--1", "1/0", "1e999999999"]
# Each column beside the agents: its place in the editor, and what each text means there.
TERMS = {
    "entitlements": ("valuations", -2, {"3": 3, "0.5": Fraction(1, 2), "0": "bad"}),
    "capacities": ("valuations", -1, {"": None, "0": 0, "4": 4, "2.5": "bad"}),
    "awareness": ("impacts", -1, {"": None, "0%": 0, "50%": Fraction(1, 2), "2": "bad"}),
}
ANY_INDEX = st.integers(0, 20)


def edit(work, do, **details):
    return apply_edit(work, {"id": 1, "do": do, **details})


def fill(work, table, row, column, text):
    edit(work, "fill", table=table, rows=[row, row], columns=[column, column], text=text)


def shown(work):
    return GridData(work.draft, None, work.view.pins, work.view.bans, work.view.awareness).with_goods(range(0))


class Editing(RuleBasedStateMachine):
    """In the model every agent and good has a number for life, and all else is keyed by these."""

    def __init__(self):
        super().__init__()
        self.work = Workspace(Draft(Instance([[0, 0], [0, 0]], [[0, 0], [0, 0]], ["a", "b"], ["x", "y"])))
        self.model = {"agent": [0, 1], "good": [2, 3], "name": dict(enumerate("abxy")), "epsilon": Fraction(1, 1000)}
        self.model |= {"text": {}, "closed": set(), "bans": set()}
        self.past, self.last_number = [], 3
        self.set_term("entitlements", 0, "3")
        self.set_term("entitlements", 1, "0.5")
        self.past.clear()

    def step(self, do, **details):
        self.past.append(copy.deepcopy(self.model))
        edit(self.work, do, **details)

    def pick(self, kind, index):
        return index % len(self.model[kind]), self.model[kind][index % len(self.model[kind])]

    def set_term(self, term, index, text):
        (row, agent), (table, column, _) = self.pick("agent", index), TERMS[term]
        self.step("fill", table=table, rows=[row, row], columns=[column, column], text=text)
        self.model["text"][term, agent] = text

    @rule(term=st.sampled_from(list(TERMS)), index=ANY_INDEX, choice=ANY_INDEX)
    def type_a_term(self, term, index, choice):
        texts = list(TERMS[term][2])
        self.set_term(term, index, texts[choice % len(texts)])

    @precondition(lambda self: self.model["good"])
    @rule(
        table=st.sampled_from(TABLES),
        i=ANY_INDEX,
        g=ANY_INDEX,
        text=st.sampled_from([*READ_AS, *WITH_EPSILON, *BAD, "x", "ban"]),
    )
    def type(self, table, i, g, text):
        (row, agent), (column, good) = self.pick("agent", i), self.pick("good", g)
        area = {"rows": [row, row], "columns": [column, column]}
        self.step("restrict", to="ban", **area) if text == "ban" else self.step("fill", table=table, text=text, **area)
        if text in ("x", "ban"):
            self.model["closed" if text == "x" else "bans"].add((good, agent))
        else:
            self.model["text"][table, agent, good] = text

    @rule(text=st.sampled_from(["1/7", "0.01"]))
    def set_epsilon(self, text):
        self.step("epsilon", text=text)
        self.model["epsilon"] = Fraction(text)

    @rule(kind=st.sampled_from(KINDS), index=ANY_INDEX)
    def add(self, kind, index):
        self.step("add", kind=kind, at=(at := index % (len(self.model[kind]) + 1)))
        self.last_number += 1
        self.model[kind].insert(at, self.last_number)
        self.model["name"][self.last_number] = self.work.draft.names(kind)[at]
        if kind == "agent":
            self.set_term("entitlements", at, "3")
            del self.past[-1], self.work.past[-1]

    @rule(kind=st.sampled_from(KINDS), index=ANY_INDEX)
    def remove(self, kind, index):
        if len(self.model[kind]) > (kind == "agent"):
            at, _ = self.pick(kind, index)
            self.step("remove", kind=kind, lines=[at, at])
            del self.model[kind][at]

    @rule(kind=st.sampled_from(KINDS), index=ANY_INDEX)
    def rename(self, kind, index):
        if self.model[kind]:
            at, line = self.pick(kind, index)
            self.last_number += 1
            self.step("rename", kind=kind, index=at, text=f"name {self.last_number}")
            self.model["name"][line] = f"name {self.last_number}"

    @precondition(lambda self: self.model["good"])
    @rule()
    def swap_and_swap_back(self):
        before = self.work.draft.instance
        self.step("transpose")
        assert self.work.draft.instance.valuations == tuple(zip(*before.valuations, strict=True))
        assert sorted(pair[::-1] for pair in self.work.draft.instance.ineligible) == list(before.ineligible)
        edit(self.work, "transpose")
        self.past.append(None)

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        while (model := self.past.pop()) is None:
            self.work.undo()
        self.work.undo()
        self.model = model

    @invariant()
    def shows_and_means_what_was_typed(self):
        model, work, data = self.model, self.work, shown(self.work)
        agents, goods, name = model["agent"], model["good"], model["name"]
        texts = {t: [[model["text"].get((t, i, g), "0") for g in goods] for i in agents] for t in TABLES}
        terms = {term: [model["text"].get((term, i), "") for i in agents] for term in TERMS}
        assert {
            t: [[good[t]["texts"][i] for good in data["goods"]] for i in range(len(agents))] for t in TABLES
        } == texts
        assert data["beside"] == terms
        meant = {term: [TERMS[term][2][text] for text in terms[term]] for term in TERMS}
        bad = sum(text in BAD for rows in texts.values() for row in rows for text in row)
        assert len(work.draft.problems) == bad + sum(column.count("bad") for column in meant.values())
        closed, bans = (
            {(name[g], name[i]) for g, i in model[pairs] if g in goods and i in agents} for pairs in ("closed", "bans")
        )
        assert set(work.view.bans) == bans
        if not work.draft.problems:
            numbers = READ_AS | {text: formula(model["epsilon"]) for text, formula in WITH_EPSILON.items()}
            assert work.draft.instance == Instance(
                *([[numbers[text] for text in row] for row in texts[table]] for table in TABLES),
                *([name[line] for line in lines] for lines in (agents, goods)),
                entitlements=meant["entitlements"],
                capacities=meant["capacities"],
                ineligible=list(closed),
            )
            own = {name[i]: alpha for i, alpha in zip(agents, meant["awareness"], strict=True) if alpha is not None}
            assert dict(work.view.awareness) == own

    @invariant()
    def survives_a_reload(self):
        reloaded = workspace_from(parameters_of(self.work)[0])
        assert not reloaded.link_warnings and sorted(reloaded.draft.problems) == sorted(self.work.draft.problems)
        assert (reloaded.draft.formulas, reloaded.view.bans) == (self.work.draft.formulas, self.work.view.bans)
        assert shown(reloaded)["beside"] == shown(self.work)["beside"]
        assert reloaded.draft.instance == self.work.draft.instance


TestEditing = Editing.TestCase
# Shrinking a failure would take minutes, and the steps are readable as they are.
TestEditing.settings = settings(max_examples=30, stateful_step_count=25, phases=[Phase.generate])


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
        Draft(Instance([[1]])).with_removed("agent", range(1))
    assert Draft(Instance([[1]], agents=["Agent 2"])).with_added("agent").instance.agents == ("Agent 2", "Agent 3")


def test_choices_follow_a_renaming_and_its_undo():
    work = Workspace(Draft(Instance([[1], [2]], agents=["a", "b"], goods=["x"])))
    work.view.pins, work.view.order = (("x", "a"),), ["b", "a"]
    work.change(work.draft.with_renamed("agent", {(0,): ["c"]}))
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


def test_another_instance_leaves_no_choice_behind_and_undo_brings_them_back():
    work = Workspace(Draft(Instance([[1], [2]], agents=["a", "b"], goods=["x"])))
    mine = Choices({"x": "a"}, (("x", "b"),), {"a": Fraction(1, 2)}, "t")
    work.view.adopt(mine)
    work.view.terms_aside = True
    work.open(other := Instance([[5], [2]], agents=["a", "c"], goods=["x"]))
    assert work.view.choices(other) == Choices() and not work.view.terms_aside
    work.undo()
    assert work.view.choices(work.draft.instance) == mine and work.view.terms_aside
    work.open(other, choices=Choices(bans=(("x", "c"),)))
    assert (work.view.pins, work.view.bans) == ((), (("x", "c"),))


def test_an_example_keeps_the_chosen_rule_unless_it_is_about_another_or_rules_it_out():
    work = Workspace(Draft(Instance([[1]])))
    for chosen, example, expected in [
        ("round-robin", "ordered", "round-robin"),
        ("envy-cycle", "sa-cycle", "sef1"),
        ("best-fair", "districts", "best-fair"),
        ("identical-efx", "envy-cycle", "envy-cycle"),
    ]:
        work.choose_rule(chosen)
        work.open_example(EXAMPLES[example])
        assert work.view.rule == expected


def test_entitlements_follow_capacities_even_of_zero_or_none():
    work = Workspace(Draft(Instance([[1]] * 3, agents=["a", "b", "c"])))
    with pytest.raises(InputError, match="No agent has a capacity"):
        edit(work, "entitle")
    work.open(work.draft.instance.with_terms(capacities=[4, 0, None]))
    assert "capacity 0 got 1" in edit(work, "entitle")
    assert work.draft.problems == [
        "The entitlement of “c”: the number is missing; give every agent an entitlement, or none."
    ]
    fill(work, "valuations", 2, -2, "9")
    assert (work.draft.instance.entitlements, work.draft.problems) == ((4, 1, 9), [])


def test_no_entitlement_is_assumed_for_a_newcomer_and_clearing_them_all_ends_them():
    work = Workspace(Draft(Instance([[1], [1]], entitlements=[410_000, 9_000])))
    edit(work, "add", kind="agent", at=2)
    assert "The entitlement of “Agent 3”: the number is missing" in work.draft.problems[0]
    edit(work, "fill", table="valuations", rows=[0, 2], columns=[-2, -2], text="")
    assert not work.draft.problems and not work.draft.instance.terms.stated


def test_cells_follow_epsilon_also_where_impacts_were_assumed():
    work = Workspace(Draft(Instance([[1]])))
    work.open(Instance([["0.9", 1]]), formulas={("valuations", 0, 0): "1-ε"}, epsilon=Fraction(1, 10))
    fill(work, "impacts", 0, 1, "2eps")
    edit(work, "epsilon", text="1/4")
    assert work.draft.instance == Instance([["3/4", 1]], [["3/4", "1/2"]])
    edit(work, "epsilon", text="2")
    assert work.draft.instance == Instance([[-1, 1]], [[-1, 4]])
    with pytest.raises(InputError, match="above 0"):
        edit(work, "epsilon", text="0")


def test_a_pin_moves_and_replaces_a_ban_and_all_marks_reach_the_cells():
    work = Workspace(Draft(Instance([[4, 2], [0, 1]], ineligible=[(1, 0)])))
    for row, to in [(0, "pin"), (1, "ban"), (1, "pin"), (0, "ban")]:
        edit(work, "restrict", rows=[row, row], columns=[0, 0], to=to)
    goods = GridData(work.draft, ((), (0, 1)), work.view.pins, work.view.bans, ()).goods(0, 2)
    assert [good["marks"] for good in goods] == ["85", "21"]
    # Values are shaded within each row, and impacts across the table.
    assert [(good["valuations"]["shades"], good["impacts"]["shades"]) for good in goods] == [("90", "90"), ("49", "42")]
