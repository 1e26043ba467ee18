"""Edits keep limits, measures and optional goods right."""

import random

import pytest

from socialfair_core import InputError, Instance, Limit
from socialfair_core.model.usual_limits import one_each_limits
from socialfair_ui.editor.edits import apply_edit
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.workspace import Workspace

TOWN = Instance(
    [[4, 3, 2, 1], [3, 3, 2, 2], [1, 2, 3, 4]],
    [[9, 6, 4, 1], [2, 5, 1, 3], [3, 3, 3, 3]],
    ["North", "South", "East"],
    ["Tram", "Park", "Pier", "Pool"],
    measures={"Cost": [5, 3, 2, 4], "Jobs": [[1, 0, 4, 2], [2, 2, 0, 1], [0, 1, 1, 1]]},
    limits=[
        Limit(most=10, of="Cost", shared=True),
        Limit(most=1, goods=["Tram", "Pier"]),
        Limit(most={"North": 4, "East": 2}, of="Jobs"),
        Limit(least=1, agents=["South"]),
    ],
    optional=["Park", "Pool"],
)


def edited(*edits):
    work = Workspace(Draft(TOWN))
    return work, [apply_edit(work, edit) for edit in edits][-1]


def by_name(instance):
    """Each term of each bounded sum, with its bounds."""
    goods, agents, terms = instance.goods, instance.agents, set()
    for limit in instance.limits:
        for agent in limit.agents or range(instance.n):
            bounds = tuple(each[agent] if isinstance(each, tuple) else each for each in (limit.least, limit.most))
            for good in (limit.goods or range(instance.m)) if bounds != (None, None) else ():
                table = limit.of and instance.measure_tables[limit.of].rows()
                terms.add((agents[agent], goods[good], bounds, limit.of, table and table[agent % len(table)][good]))
    return terms


@pytest.mark.parametrize("seed", range(40))
def test_adding_and_removing_lines_changes_nothing_for_those_that_stay(seed):
    rng, work = random.Random(seed), Workspace(Draft(TOWN))
    for _ in range(4):
        kind = rng.choice(["agent", "good"])
        at = rng.randrange(size := len(work.draft.names(kind)))
        removal = {"do": "remove", "kind": kind, "lines": [at, at]}
        apply_edit(work, removal if size > 1 and rng.random() < 0.6 else {"do": "add", "kind": kind, "at": at})
    now = work.draft.instance

    def among_old(instance):
        agents, goods = {*TOWN.agents} & {*now.agents}, {*TOWN.goods} & {*now.goods}
        return {term for term in by_name(instance) if term[0] in agents and term[1] in goods}

    assert among_old(now) == among_old(TOWN)
    assert {now.goods[good] for good in now.optional} & {*TOWN.goods} == {"Park", "Pool"} & {*now.goods}


def test_other_edits_keep_them_too():
    work, _ = edited(
        {"do": "fill", "table": "valuations", "rows": [0, 0], "columns": [-1, -1], "text": "3"},
        {"do": "eligible", "rows": [1, 1], "columns": [0, 0], "eligible": False},
        {"do": "rename", "kind": "good", "index": 0, "text": "Metro"},
        {"do": "rename-measure", "table": "measure-0", "text": "Euros"},
        {"do": "add", "kind": "good", "at": 4},
    )
    now = work.draft.instance
    assert now.limits[1].describe(now) == "Each agent gets at most 1 of “Metro” and “Pier”"
    assert (now.limits[0].of, now.measures["Euros"], now.optional) == ("Euros", (5, 3, 2, 4, 0), (1, 3, 4))


@pytest.mark.parametrize(
    ("edit", "said", "left"),
    [
        ({"do": "remove", "kind": "agent", "lines": [1, 1]}, "“South”, and 1 limit", 3),
        ({"do": "remove-measure", "table": "measure-1"}, "“Jobs”, and 1 limit", 3),
        ({"do": "add", "kind": "agent", "at": 0}, "no bound yet in 1 limit", 4),
        ({"do": "transpose"}, "The limits, optional goods and row “Cost” could not be kept", 0),
    ],
)
def test_what_cannot_be_kept_is_said_and_can_be_undone(edit, said, left):
    work, remark = edited(edit)
    assert said in remark and len(work.draft.instance.limits) == left
    work.undo()
    assert work.draft.instance == TOWN


def test_a_bad_cell_of_a_measure_is_named_and_follows_its_table():
    bad = {"do": "fill", "table": "measure-1", "rows": [1, 1], "columns": [2, 2], "text": "many"}
    work, _ = edited(bad, {"do": "remove-measure", "table": "measure-0"})
    assert work.draft.problems[0].startswith("Jobs, agent “South”, good “Pier”")
    assert work.draft.text(("measure-0", 1, 2)) == "many"
    with pytest.raises(InputError, match="both named “Jobs”"):
        edited({"do": "rename-measure", "table": "measure-0", "text": "Jobs"})


@pytest.mark.parametrize("text", ["7\t8\t9\t6", "7\n8\n9\n6", "Pool\t6\nPier\t9\nPark\t8\nTram\t7"])
def test_costs_are_pasted_as_a_row_or_a_column(text):
    work, _ = edited({"do": "paste", "table": "measure-0", "row": 0, "column": 0, "text": text})
    assert work.draft.instance.measures["Cost"] == (7, 8, 9, 6) and work.draft.instance.agents == TOWN.agents


def test_a_measure_becomes_the_impact_and_the_old_impact_can_come_back():
    work, said = edited({"do": "as-impact", "table": "measure-1"})
    assert work.draft.instance.impacts == TOWN.measures["Jobs"] and "kept as “Former impact”" in said
    apply_edit(work, {"do": "as-impact", "table": "measure-2"})
    assert work.draft.instance.impacts == TOWN.impacts and len(work.draft.measures) == 3


def test_only_numbered_goods_with_equal_numbers_are_copies():
    goods = ["Botany (1)", "Botany (2)", "Plant (2020)", "Plant (2021)", "Art (1)"]
    instance = Instance([[2, 2, 1, 3, 1], [1, 1, 1, 1, 1]], goods=goods)
    assert instance.originals == ("Botany", "Botany", *goods[2:])
    assert [limit.describe(instance) for limit in one_each_limits(instance)] == [
        "Each agent gets at most 1 of “Botany”"
    ]


def test_under_a_budget_a_good_is_optional_only_while_it_is_no_burden():
    added = {"do": "add", "kind": "good", "at": 4}
    fill = {"do": "fill", "table": "valuations", "rows": [0, 0], "columns": [4, 4]}
    work, said = edited(added, fill | {"text": "-2"})
    assert work.draft.instance.optional == (1, 3) and "No longer optional" in said
    assert "Now optional" in apply_edit(work, fill | {"text": "2"}) and work.draft.instance.optional == (1, 3, 4)


def test_the_impact_follows_its_measure_until_it_is_edited_itself():
    def fill(table, text):
        apply_edit(work, {"do": "fill", "table": table, "rows": [0, 0], "columns": [0, 0], "text": text})

    work = Workspace(Draft(Instance([[1, 2], [2, 1]], [[5, 5], [6, 6]], measures={"Jobs": [3, 4]})))
    apply_edit(work, {"do": "as-impact", "table": "measure-0"})
    fill("measure-0", "30")
    apply_edit(work, {"do": "add", "kind": "agent", "at": 2})
    assert (work.instance.impacts, work.view.unit) == (((30, 4),) * 3, "Jobs")
    fill("impacts", "7")
    assert (work.instance.impacts[0], work.instance.measures["Jobs"], work.view.unit) == ((7, 4), (30, 4), "")
    work.undo()
    assert (work.instance.impacts[0], work.view.unit) == ((30, 4), "Jobs")
