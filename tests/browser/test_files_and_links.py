import re

from playwright.sync_api import expect

from socialfair_core import Instance, generate, load, solve
from socialfair_core.formats import Source, encode_link, read_allocation, read_instance, write_instance
from socialfair_ui.examples import EXAMPLES
from tests.browser.driver import PAGES, Server
from tests.samples import AWKWARD, AWKWARD_NAMES

GREEN = EXAMPLES["programmes"].instance


def test_uploaded_files_show_their_roles_which_can_be_changed_before_they_replace_anything(visitor, tmp_path):
    values, impacts, terms = (tmp_path / f"{name}.csv" for name in ("values", "impacts", "seats"))
    values.write_bytes("Gut;Müller;NA\nx;2,5;1\ny;3;4\nz;0;7\nSumme;5,5;12\n".encode("utf-16"))
    impacts.write_text("good,NA,Müller\nz,1,2\ny,3,4\nx,5,6\n", encoding="utf-8")
    terms.write_text("Name,Svars\nNA,2\nMüller,1\n", encoding="utf-8")
    visitor.open().click("Upload or paste").upload(values, impacts, terms).sees("Use these 3 agents, 2 goods")
    visitor.sees("“Summe” is the sum of the others and was left out", ".st-key-import-result")
    visitor.page.get_by_label("The agents are").select_option(label="in the columns")
    visitor.sees("Use these 2 agents, 3 goods")
    visitor.page.get_by_label("Role of seats.csv").select_option(label="Terms")
    visitor.sees("“Svars” was read as each agent's capacity")
    visitor.page.get_by_label("Role of column B").last.select_option(label="Entitlement")
    visitor.sees("Entitlement", ".st-key-import-result")
    assert visitor.instance == GREEN
    visitor.click("Use these").sees("Source: values.csv")
    numbers = [[2.5, 3, 0], [1, 4, 7]], [[6, 4, 2], [5, 3, 1]]
    assert visitor.instance == Instance(*numbers, ["Müller", "NA"], list("xyz"), entitlements=[1, 2])


def test_a_refused_paste_stays_in_its_box(visitor):
    label = "Values, one row for each agent"
    visitor.open().click("Upload or paste").click("Paste tables").fill(label, "Who\tx\ty\nA\t1\t2\nB\t3/0\t4")
    visitor.sees("divides by zero", ".st-key-importer")
    expect(visitor.page.locator(".sheet td.bad")).to_contain_text("3/0")
    visitor.click("Read “3/0” as not eligible").sees("Use these")
    visitor.go("Steps").go("Overview")
    expect(visitor.page.get_by_label(label)).to_have_value(re.compile("3/0"))
    visitor.fill(label, "Who\tx\ty\nA\t1\t2\nB\t3\t4").click("Use these").sees("taken to equal its value")
    visitor.type_cell("valuations", 0, 0, "50")
    visitor.sees("54 (100%)", ".st-key-live-result")
    expect(visitor.cell("impacts", 1, 1)).to_have_text("50")


def test_a_reload_and_a_classmate_get_the_same_view(visit):
    teacher = visit().open("Steps", EXAMPLES["envy-cycle"].instance).choose("Rule", "Envy-cycle").click("Next cycle")
    teacher.sees("A cycle:")
    student = visit()
    student.page.goto(teacher.idle().page.evaluate("location.href"))
    student.sees("A cycle:")
    expect(teacher.click("Save and share").page.get_by_role("link", name="LaTeX")).to_be_in_viewport(ratio=1)
    teacher.page.reload()
    teacher.sees("A cycle:")


def test_going_back_keeps_the_edits(visitor):
    visitor.open("Allocation").go("Overview").type_cell("impacts", 3, 0, "155")
    visitor.sees("388 (100%)")
    visitor.idle().page.go_back()
    visitor.sees("Is it fair?")
    visitor.sees("388 (100%)")
    assert visitor.idle().instance.optimum == 388


def test_a_damaged_link_shows_an_error_and_not_the_example(visitor):
    visitor.open("Allocation", i=encode_link(AWKWARD)[:-12]).sees("The link is damaged")
    expect(visitor.page.get_by_text("Northwind")).to_have_count(0)
    visitor.click("Open the example instead").sees("Northwind")


def test_past_the_link_budget_the_file_is_offered(visitor, tmp_path):
    large, path = generate("uniform", 30, 300), tmp_path / "large.json"
    path.write_bytes(write_instance(large, "json"))
    visitor.open().click("Upload or paste").upload(path).click("Use these").sees("Too large for a link")
    assert read_instance(Source("saved", visitor.click("Save and share").download("JSON"))).instance == large
    visitor.page.reload()
    visitor.sees("too large to travel")


def test_downloads_read_back_and_the_brief_works_offline(visit, tmp_path):
    visitor = visit().open("Allocation", AWKWARD, rule="sef1").settle().click("Download")
    for label in ("JSON", "CSV", "Excel workbook"):
        (tmp_path / "result").write_bytes(visitor.download(label))
        assert load(tmp_path / "result") == AWKWARD
        assert read_allocation(Source.from_path(tmp_path / "result"), AWKWARD) == solve(AWKWARD, "sef1").bundles
    assert b"$a$" not in visitor.download("LaTeX")
    visitor.page.get_by_text("keep names such as $a_1$ as mathematics").click()
    assert b"$a$" in visitor.idle().download("LaTeX")
    reader = visit(offline=True)
    reader.page.set_content(visitor.download("Brief").decode())
    for text in [*AWKWARD_NAMES, "<i>t</i>", "Is it fair?", "What fairness costs", "Values"]:
        reader.sees(text)
    expect(reader.page.locator("svg")).to_have_count(2)
    expect(reader.page.locator("img, script, link")).to_have_count(0)


def test_names_stay_text_on_every_page(visitor):
    visitor.open("Overview", AWKWARD, step=3)
    for title in ("Overview", "Trade-offs", "Allocation", "Steps", "Check"):
        visitor.go(title).settle()
        for name in [*AWKWARD_NAMES, *AWKWARD.goods, AWKWARD.title]:
            visitor.sees(name)
        expect(visitor.main.locator("img, .katex")).to_have_count(0)
    visitor.go("Allocation").click("Heatmap")
    expect(visitor.page.locator(".xtick text")).to_have_text(AWKWARD_NAMES)


HEADINGS = {"Overview": "Who should get what?", "How sure?": "How sure is this?"}


def test_a_deep_link_to_each_page_works_and_the_first_finds_a_fresh_server(visit):
    with Server() as fresh:
        visitor = visit(fresh.url)
        for title in reversed(PAGES):
            visitor.open(title, EXAMPLES["ordered"].instance, rule="ef2")
            expect(visitor.main.get_by_role("heading", level=1)).to_have_text(HEADINGS.get(title, title))
            visitor.sees("Everyone ranks alike")
            visitor.sees("Start here")
            assert visitor.parameters["rule"] == "ef2"
        assert "Traceback" not in fresh.log()
