"""The choices that the import panel offers lead to the reading that they name."""

import html
import re

from socialfair_core import Instance, Source
from socialfair_ui.importer.sheets import coloured_sheets, instance_preview, proposal_controls
from socialfair_ui.importer.state import Import, token
from tests.planner import PLANNER, save_workbook


def importing(*texts):
    return Import(texts, [(Source(f"file{number}.csv", text), "") for number, text in enumerate(texts, start=1)])


def panel(pending):
    proposal = pending.proposal()
    return str(proposal_controls(proposal, pending.is_changed) + coloured_sheets(proposal, pending.shown))


def choose(pending, menu, option):
    """Pick an option of the first menu of that name, as the browser would."""
    options = re.search(rf'aria-label="{menu}">(.*?)</select>', html.unescape(panel(pending)))[1]
    pending.choose(re.search(rf'value="([^"]*)"[^>]*>{option}', options)[1])
    return pending.proposal().reading


def test_a_planners_workbook_is_read_whole(tmp_path):
    source = Source.from_path(save_workbook(tmp_path / "city.xlsx"))
    assert Import(0, [(source, "")]).proposal().reading.instance == PLANNER


def test_each_role_is_one_choice_away_and_the_proposal_one_back():
    pending = importing("Who,x,y,Svars\nA,1,5,2\nB,4,3,1")
    proposed = pending.proposal().reading.instance
    assert choose(pending, "Role of column D", "Capacity").instance.capacities == (2, 1)
    assert choose(pending, "Role of row 3", "Left out").instance == Instance({"A": {"x": 1, "y": 5}}, capacities=2)
    pending.choose("reset")
    assert pending.proposal().reading.instance == proposed
    assert choose(pending, "Role of column A", "Goods").instance.goods == ("A", "B")
    assert choose(pending, "The agents are", "in the rows").instance == proposed


def test_a_refused_sheet_is_still_shown_and_can_be_mended():
    pending = importing("Who,x,y\nA,labi,labi\nB,slikti,labi")
    assert "Give a score" in str(pending.proposal().error)
    choose(pending, "“labi” is", "3")
    assert choose(pending, "“slikti” is", "ineligible").instance == Instance(
        [[3, 3], [0, 3]], None, ["A", "B"], ["x", "y"], ineligible=[(0, 1)]
    )
    pending = importing("Who,x,Weight\nA,1,0\nB,2,5")
    assert pending.proposal().reading is None
    assert choose(pending, "Role of column C", "Values").instance.goods == ("x", "Weight")


def test_two_tables_trade_roles():
    pending = importing("Who,x,y\nA,1,5", "Who,x,y\nA,7,4")
    instance = choose(pending, "Role of file2.csv", "Values").instance
    assert (instance.valuations, instance.impacts) == (((7, 4),), ((1, 5),))


def test_a_long_sheet_shows_its_special_rows_and_any_other_on_request():
    pending = importing("Who,x,y\n" + "".join(f"A{k},{k % 7},3\n" for k in range(60)) + "Quantity,1,2")
    assert "Role of row 62" in panel(pending) and "Role of row 35" not in panel(pending)
    choose(pending, "The rows shown", "From row 33")
    assert choose(pending, "Role of row 35", "Left out").instance.n == 59


def test_a_sheets_text_stays_text():
    pending = importing('<b>,<i>,"<img src=x>"\n<u>,1,<s>\n<p>,2,3')
    choose(pending, "“<s>” is", "4")
    shown = panel(pending) + str(instance_preview(pending.proposal().reading.instance))
    assert "&lt;img src=x&gt;" in shown and not re.search("<(img|s>|u>)", shown)


def test_a_caption_above_the_values_is_the_title_unless_it_names_nothing():
    def title(top):
        return importing(f"{top}\n\nDistrict,Park,Pool\nNorth,1,5\nSouth,4,3").title()

    assert title("Capital programme 2027") == "Capital programme 2027"
    assert [title(top) for top in ("", "Valuations", "# exported", "long " * 50)] == [""] * 4


def test_questions_that_are_neither_answered_nor_confirmed_are_kept_for_the_brief():
    pending = importing("Who,x,y,Weight\nA,1,,2\nB,4,3,1", "Who,Grade\nA,1\nB,1")
    weight, grades, blank = sorted(pending.questions(), key=lambda guess: ("Weight" not in guess, "empty" in guess))
    pending.choose(f"answer:{token(blank.answers[0])}")
    pending.choose(f"answer:{token(blank.answers[0])}")  # A double click.
    assert pending.proposal().reading.instance.ineligible == ((1, 0),)
    assert set(pending.caveats()) == {weight, grades}
    pending.choose(f"confirm:{token(weight)}")
    pending.choose(f"confirm:{token(grades)}")
    assert pending.caveats() == ("file2.csv was left out.",)
