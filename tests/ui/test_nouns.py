"""People's own nouns reach every planner's page and the brief, and their own text stays as it is."""

import re
from html import unescape

import pytest

from socialfair_core import Choices, InputError, Instance, Source, read_instance, write_instance
from socialfair_core.formats import FORMS
from socialfair_core.model.nouns import Nouns, forms_of, read_noun
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.importer import panel
from socialfair_ui.importer.state import Import
from socialfair_ui.markup.blocks import paragraph
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.session import working_on
from socialfair_ui.state.workspace import Workspace
from socialfair_ui.words.phrases import shortened
from socialfair_ui.words.wording import Wording
from tests.ui.pages import drawn, own_main_module, press, solver_processes, started  # noqa: F401
from tests.ui.test_brief import SMALL, Document, few_draws  # noqa: F401

OWN = {"agents_are": "districts", "goods_are": "programmes"}
NOUNS = Nouns(*OWN.values())
PAPERS = re.compile(r".{0,30}\b(?:agents?|goods|items?|(?<!more )(?<!much )(?<!most )(?<!as )good)\b.{0,20}", re.I)
SCREENS = [
    ("instance", {}, "settings", "downloads", "examples", "generator", "share"),
    ("instance", {"import-way": "text", "pasted-valuations": "Who,x,Weight\nA,1,0\nB,2,5"}),
    ("instance", {"pasted-valuations": "Who,x,y,Svars\nA,1,5,2\nB,4,3,1"}),
    *(("tradeoffs", {"curve": tab}) for tab in ("ladder", "awareness", "what-if")),
    ("sure", {"question": "why-not"}),
    ("sure", {"question": "close-calls"}),
    ("allocation", {}),
    ("allocation", {"envy_as": "heatmap"}),
    ("compare", {}),
    ("check", {"tool": "repair"}, "allocation-entry"),
    ("room", {}),
]


def words_in(html):
    """With tooltips and what a screen reader says."""
    return unescape(re.sub("<[^>]*>", " ", html) + " ".join(re.findall('(?:title|aria-label)="([^"]*)', html)))


def labels_in(app):
    """Of every kind of widget, and the text of charts."""
    for proto in filter(None, (getattr(element, "proto", None) for element in app)):
        for name in ("label", "placeholder", "help", "options", "alt", "spec"):
            yield str(getattr(proto, name, ""))


def test_no_planners_screen_says_agent_or_good_and_the_teaching_pages_do():
    app = started(SMALL)
    press(app, "Upload or paste")
    press(app, "Add a limit")
    for page, settings, *panels in SCREENS:
        text = " ".join([words_in(drawn(app, page, OWN | settings, *panels)), *labels_in(app)])
        assert PAPERS.findall(text) == [], page
    assert "up to one programme" in drawn(app, "allocation", {}) and "programme" not in drawn(app, "learn", {})


def test_the_brief_has_the_nouns_and_leaves_the_authors_words():
    brief = Document(SMALL, note="A good plan for each agent.", **OWN)
    assert "A district may envy another, but only by one programme." in brief.front
    before, note, after = (brief.front + brief.appendix).partition("A good plan for each agent.")
    assert note and PAPERS.findall(before + after) == []


def test_with_burdens_the_usual_noun_is_item():
    html = drawn(started(EXAMPLES["burdens"].instance), "allocation", {})
    assert "Fair up to one item" in html and "up to one good" not in html


@pytest.mark.parametrize(
    "name", ["Agent 1", "Public goods", "good", "An agent's item", "Goodwill & agents", "R&D goods <x>", "Goods (2)"]
)
def test_a_name_stays_whole_however_it_is_cut(name):
    wording = Wording.of(Instance([[1]], goods=[f"{name} of the city"], agents=[name]), NOUNS)
    for text in (name, f"{name} of the city"):
        for width in range(3, 30):
            html = paragraph(f"To {shortened(text, width)}: all agents.")
            assert wording.html(html) == str(html).replace("all agents.", "all districts.")


@pytest.mark.parametrize(
    "pair",
    [
        "city/cities",
        "bus/buses",
        "class/classes",
        "house/houses",
        "course/courses",
        "branch/branches",
        "day/days",
        "person/people",
    ],
)
def test_either_form_gives_both(pair):
    forms = tuple(pair.split("/"))
    assert forms_of(forms[0]) == forms_of(forms[1]) == forms


def test_a_noun_that_holds_the_papers_word_is_put_in_once():
    wording = Wording.of(SMALL, Nouns("travel agents", "public goods"))
    assert wording(wording("2 agents, 1 good")) == "2 travel agents, 1 public good"


def test_a_noun_is_only_letters():
    with pytest.raises(InputError, match="will not do as a noun"):
        read_noun("*wards*")


@pytest.mark.parametrize("form", FORMS)
def test_files_keep_the_nouns(form):
    file = write_instance(SMALL, form, choices=Choices(nouns=("Teams", "ox/oxen")))
    reading = read_instance(Source(f"saved.{FORMS[form].extension}", file))
    assert (reading.instance, reading.choices.nouns, reading.guesses) == (SMALL, ("Teams", "ox/oxen"), ())


@pytest.mark.parametrize(
    ("corner", "nouns"),
    [("District", ("district", "")), ("Wards \\ Projects", ("wards", "projects")), ("Name", ("", "")), ("", ("", ""))],
)
def test_the_corner_gives_the_nouns(corner, nouns):
    assert Import(0, [(Source("pasted", f"{corner},x,y\nA,1,2\nB,3,1"), "")]).nouns(Nouns()) == nouns


@pytest.mark.parametrize(("corner", "nouns"), [("Name", NOUNS), ("District", NOUNS), ("Student", ("student", ""))])
def test_nouns_that_were_entered_stay_unless_the_sheet_has_others(corner, nouns):
    assert Import(0, [(Source("pasted", f"{corner},x,y\nA,1,2\nB,3,1"), "")]).nouns(NOUNS) == nouns


def test_an_examples_nouns_do_not_pass_to_an_upload():
    work = Workspace(Draft(SMALL))
    work.open_example(EXAMPLES["city"])
    with working_on(work):
        assert work.view.nouns == ("districts", "programmes") and not any(panel._own_nouns())
        work.view.agents_are = "wards"
        assert panel._own_nouns() == ("wards", "programmes")


def test_the_import_panel_takes_the_sheets_nouns_and_leaves_its_cells():
    app = press(started(SMALL), "Upload or paste")
    sheet = "Ward / Project,Public goods fund,y\nAgent of change,1,5\nB,4,3"
    html = drawn(app, "instance", {"import-way": "text", "pasted-valuations": sheet})
    assert "The wards are" in html and 'title="Public goods fund"' in html and "Ward of change" not in html
    assert "Use these 2 wards, 2 projects" in [button.label for button in app.button]
