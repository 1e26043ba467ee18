"""Do each guide's job in Chromium and save its pictures: python -m docs.tools.pictures [GUIDE ...]"""

import io
import sys
from pathlib import Path

from openpyxl import Workbook
from PIL import Image
from playwright.sync_api import Browser, Locator, Page

from socialfair_ui.examples import EXAMPLES, OPENING_EXAMPLE
from tests.browser.driver import NETWORK_NAME, Server, Visitor, chromium

DOCS = Path(__file__).resolve().parents[1]
WORKBOOK = DOCS / "guides" / "city.xlsx"
PHONE = {"width": 360, "height": 560}
TALL = {"width": 1280, "height": 860}
PAPER = {"width": 760, "height": 900}
# A palette keeps text sharp in far fewer bytes. A coarser one loses the pale backgrounds of fields and bars.
COLOURS = 256


def save(view: Page | Locator, name: str) -> None:
    picture = Image.open(io.BytesIO(view.screenshot(animations="disabled"))).convert("RGB")
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        DOCS / "pictures" / f"{name}.png", optimize=True
    )


def write_workbook() -> None:
    """Part of the example of a city's plan, as a planner might keep it."""
    city, districts, programmes = EXAMPLES["city"].instance, range(4), range(4, 14)
    names = [city.goods[good] for good in programmes]
    book = Workbook()
    book.remove(book.active)
    for title, table in (("Values", city.valuations), ("Impacts", city.impacts)):
        sheet = book.create_sheet(title)
        if title == "Values":
            sheet.append(["Capital plan of the city"])
        sheet.append(["District / Programme", *names])
        for agent in districts:
            sheet.append([city.agents[agent], *(table[agent][good] for good in programmes)])
    sheet = book.create_sheet("Costs")
    sheet.append(["Programme", "Cost"])
    for good in programmes:
        sheet.append([city.goods[good], city.measures["Cost"][good]])
    book.save(WORKBOOK)


def readme(browser: Browser, url: str) -> None:
    save(Visitor(browser, url).open().settle().page, "overview")


def planner(browser: Browser, url: str) -> None:
    write_workbook()
    visitor = Visitor(browser, url, viewport=TALL).open().click("Upload or paste").upload(WORKBOOK)
    visitor.sees("Keep as read")
    save(visitor.idle().page, "planner-import")
    visitor.click("Keep as read").click("Use these")
    visitor.click("Add a limit").fill("At most", "4000").click("Add this limit")
    save(visitor.settle().page, "planner-plan")
    visitor.click("Why not these?").sees("Do it anyway: pin it")
    visitor.click("Close calls").settle().sees("Youth centre")
    visitor.go("Trade-offs").settle().click("What would more buy?").sees("buys 37 in impact")
    visitor.go("Overview").settle()
    paper = Visitor(browser, url, viewport=PAPER)
    visitor.click("Download").fill("Your own paragraph for the brief", "The nursery and the park wait until next year.")
    paper.page.set_content(visitor.download("Brief").decode())
    paper.page.emulate_media(media="print")
    paper.page.add_style_tag(content=".front { padding: 24px }")
    save(paper.page.locator(".front"), "planner-brief")


def teacher(browser: Browser, url: str) -> None:
    url = url.replace("127.0.0.1", NETWORK_NAME)
    host = Visitor(browser, url, reduced_motion="reduce").open("Invite people")
    host.click("Invite people").sees("Scan to take part")
    link, example = host.page.locator(".handout summary b").inner_text(), OPENING_EXAMPLE.instance
    phones = [Visitor(browser, url, viewport=PHONE) for _ in example.agents]
    for phone, seat, values in zip(phones, example.agents, example.valuations, strict=True):
        phone.page.goto(link)
        phone.page.get_by_label("Your name").fill(f"Team {seat}")
        phone.page.get_by_label("Your seat").select_option(label=seat)
        for good, points in zip(example.goods, values, strict=True):
            phone.page.get_by_label(good).fill(str(points))
        send(phone)
    host.sees(f"{len(phones)} answers")
    save(host.idle().page, "teacher-room")
    host.click("Close and fill my table")

    host.click("New round").click("Beat the solver").settle().click("Begin the round").click("Close")
    host.settle().click("Reveal the best").settle()

    host.click("New round").click("Ask the class").settle().click("Begin the round").go("Steps")
    host.click("Examples").click("An envy cycle of three").click("Forward").click("Forward")
    host.click("Ask the class").sees("0 answers so far")
    for place, phone in enumerate(phones):
        phone.page.goto(link)
        phone.page.get_by_role("radio").nth(min(place, 2)).check()
        send(phone)
    host.sees(f"{len(phones)} answers so far")
    save(host.click("Reveal").page, "teacher-steps")
    host.click("Earlier tables").go("Invite people").choose("Round", "Collect values")
    host.settle().click("Reveal each agent's page").sees("Revealed")
    phones[0].page.get_by_role("link", name="Your result in round 1").click()
    phones[0].sees("For Northwind")

    host.go("Overview").click("Examples").click("Eight projects, four districts").go("Invite people")
    host.click("New round").click("Beat the solver").settle().click("Begin the round")
    host.click("Manage").download("Save my private link")


def send(phone: Visitor) -> None:
    phone.page.get_by_role("button", name="Send").click()
    phone.sees("Your answer is saved")


def researcher(browser: Browser, url: str) -> None:
    visitor = Visitor(browser, url, viewport=TALL).open("Lab").click("Counterexample search")
    visitor.choose("Claim", "Fairness always keeps").click("Search for a counterexample").sees("The claim is false")
    save(visitor.settle().page, "researcher-lab")
    visitor.click("Open in Check").sees("1 (25%)")


GUIDES = {guide.__name__: guide for guide in (readme, planner, teacher, researcher)}

if __name__ == "__main__":
    with Server() as server, chromium() as browser:
        for name in sys.argv[1:] or GUIDES:
            GUIDES[name](browser, server.url)
