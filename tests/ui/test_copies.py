"""The copies of a good are one good to the people who see and edit them."""

import re
from types import SimpleNamespace

import pytest

from socialfair_core import InputError, Instance, Limit, Scenario, Source, compare_scenarios, read_allocation
from socialfair_core.model.usual_limits import one_each_limits
from socialfair_ui.editor.edits import apply_edit
from socialfair_ui.editor.grid_data import GridData
from socialfair_ui.frame.surroundings import sidebar_state
from socialfair_ui.parts.restrictions import restrictions_in_words
from socialfair_ui.rooms.activities import PRIVATE, ValueSurvey
from socialfair_ui.scenarios.words import describe_change, once_for_all_copies
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.session import working_on
from socialfair_ui.state.view import View
from socialfair_ui.state.workspace import Workspace
from tests.ui.pages import drawn, own_main_module, solver_processes, started  # noqa: F401
from tests.ui.test_brief import Document

SEATS = Instance(
    [[5, 5, 5, 2, 1, 1], [4, 4, 4, 6, 3, 3]],
    agents=["Ann", "Bo"],
    goods=["Botany (1)", "Botany (2)", "Botany (3)", "Art", "Law (1)", "Law (2)"],
    measures={"Hours": [2, 2, 2, 3, 4, 4]},
)
SEATS = SEATS.with_limits([*one_each_limits(SEATS), Limit(most=3, goods=[0, 1, 2, 3])], optional=[0, 1, 2])


def edited(*edits):
    work = Workspace(Draft(SEATS))
    for edit in edits:
        apply_edit(work, edit)
    return work


def columns(work):
    shown = GridData(work.draft, None, (), (), ()).with_goods(range(9))
    assert shown["m"] == len(shown["goods"])
    return {column["name"]: " ".join(column["valuations"]["texts"]) for column in shown["goods"]}


def restrict(agent, column, to):
    return {"do": "restrict", "rows": [agent, agent], "columns": [column, column], "to": to}


def rename(column, text):
    return {"do": "rename", "kind": "good", "index": column, "text": text}


def paste(text, row=0, column=0):
    return {"do": "paste", "table": "valuations", "row": row, "column": column, "text": text}


BOTANY, ART, LAW = {"Botany × 3": "5 4"}, {"Art": "2 6"}, {"Law × 2": "1 3"}


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (
            {"do": "fill", "table": "valuations", "rows": [1, 1], "columns": [1, 2], "text": "9"},
            BOTANY | {"Art": "2 9", "Law × 2": "1 9"},
        ),
        ({"do": "eligible", "rows": [0, 0], "columns": [2, 2], "eligible": False}, BOTANY | ART | LAW),
        ({"do": "remove", "kind": "good", "lines": [0, 0]}, ART | LAW),
        ({"do": "add", "kind": "good", "at": 1}, BOTANY | {"Good 7": "0 0"} | ART | LAW),
        ({"do": "split", "index": 2}, BOTANY | ART | {"Law": "1 3", "Law 2": "1 3"}),
        (rename(0, "Plants"), {"Plants × 3": "5 4"} | ART | LAW),
        (rename(0, "Botany x 5"), {"Botany × 5": "5 4"} | ART | LAW),
        (rename(1, "Art 2×4"), BOTANY | {"Art 2×4": "2 6"} | LAW),
        (rename(0, "Botany × 1"), {"Botany": "5 4"} | ART | LAW),
        (rename(1, "Art × 1,200"), BOTANY | {"Art × 1,200": "2 6"} | LAW),
        (paste("7\t8\t9", column=1), BOTANY | {"Art": "7 6", "Law × 2": "8 3", "Good 7": "9 0"}),
        (
            paste("Law × 2\tBotany\tMusic × 2\n7\t8\t9", row=-1),
            {"Botany × 3": "8 4"} | ART | {"Law × 2": "7 3", "Music × 2": "9 0"},
        ),
        (paste("Law (1)\tLaw (2)\n7\t8", row=-1), BOTANY | ART | {"Law (1)": "7 3", "Law (2)": "8 3"}),
    ],
)
def test_an_edit_of_a_column_reaches_every_copy(edit, expected):
    work = edited(edit)
    assert list(columns(work).items()) == list(expected.items())
    work.undo()
    assert work.draft.instance == SEATS


@pytest.mark.parametrize("edit", [rename(1, "Timber 2 × 4"), paste("Art\tTimber 2 × 4\n7\t8", row=-1)])
def test_a_name_that_makes_copies_says_so(edit):
    assert "Read as 4 copies of “Timber 2”. If that is a size" in apply_edit(edited(), edit)


def test_further_copies_come_under_the_limits_and_bans_of_their_good():
    work = edited(restrict(0, 0, "ban"), restrict(1, 0, "pin"), rename(0, "Plants × 4"), rename(1, "Art × 2"))
    now = work.draft.instance
    assert [limit.goods for limit in now.limits] == [(0, 1, 2, 3), (6, 7), (0, 1, 2, 3, 4, 5), (4, 5)]
    assert (now.optional, now.measures["Hours"]) == ((0, 1, 2, 3), (2, 2, 2, 2, 3, 3, 4, 4))
    assert work.view.restrictions(now) == {"pins": {0: 1}, "bans": [(good, 0) for good in range(4)]}
    with pytest.raises(InputError, match="goods"):
        apply_edit(work, rename(0, "Plants × 999,999,999"))


def test_a_pin_takes_one_copy_and_any_copy_keeps_it():
    with working_on(edited(restrict(0, 0, "pin"), restrict(1, 0, "pin"), restrict(1, 2, "ban"))):
        said = ("“Ann” must get “Botany”", "“Bo” must get “Botany”", "“Bo” must not get “Law”")
        assert restrictions_in_words(SEATS) == said
        assert restrictions_in_words(SEATS, ((2,), (0,))) == ()
        assert restrictions_in_words(SEATS, ((1,), (5,))) == said[1:]


def test_a_bad_cell_is_named_once():
    work = edited({"do": "fill", "table": "valuations", "rows": [0, 0], "columns": [0, 0], "text": "many"})
    assert [problem.split(":")[0] for problem in work.draft.problems] == ["Valuations, agent “Ann”, good “Botany”"]


def test_no_page_numbers_them():
    app = started(SEATS)
    for edit in (restrict(0, 0, "pin"), restrict(1, 0, "ban")):
        apply_edit(app.session_state["workspace"], edit)
    pages = [("sure", {"question": "why-not"})]
    pages += [("check", {}), ("tradeoffs", {}), ("steps", {"rule": "round-robin", "step": 2})]
    for page, settings in pages:
        html = re.sub(r'value="[^"]*"', "", drawn(app, page, settings))
        assert "Botany" in html and not re.findall(r".{0,60}(?:Botany|Law) \(\d", html), page


def test_the_brief_has_one_row_for_them():
    brief = Document(SEATS)
    assert "Botany × 3" in brief.appendix and not re.search(r"(Botany|Law) \(\d", brief.front + brief.appendix)


def test_scenarios_say_a_change_once():
    now = edited({"do": "fill", "table": "valuations", "rows": [0, 0], "columns": [0, 0], "text": "9"}).draft.instance
    pair = Scenario("Before", SEATS, None), Scenario("After", now, None)
    changes = once_for_all_copies(*pair, compare_scenarios(*pair).inputs)
    assert list(map(describe_change, changes)) == [("Value of “Botany” to Ann", "5", "9")]


@pytest.mark.parametrize("text", ["Ann: Botany, Law\nBo: Botany", "agent,good\nAnn,Botany\nAnn,Law\nBo,Botany"])
def test_an_allocation_names_them_by_the_one_name(text):
    assert read_allocation(Source("plan.csv", text.encode()), SEATS) == ((0, 4), (1,))


def test_a_survey_asks_once_for_all_copies():
    survey = ValueSurvey(ValueSurvey.setup_for(SEATS, View()) | {"seating": PRIVATE, "minus": False})
    assert [field.label for field in survey.fields] == ["Botany", "Art", "Law"]
    answer = SimpleNamespace(seat="Bo", numbers=survey.read(["50", "30", "20"]))
    assert survey.filled(Draft(SEATS), [answer]).instance.valuations[1] == (50, 50, 50, 30, 20, 20)


def test_the_sidebar_counts_a_good_and_a_ban_on_it_once():
    with working_on(edited(restrict(0, 0, "ban"))):
        summary, _ = sidebar_state()
    assert "3 goods in 6 copies" in summary and "1 ban in force" in summary
