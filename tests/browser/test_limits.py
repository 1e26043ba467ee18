import re

from playwright.sync_api import expect

from socialfair_core import Instance, Limit
from tests.browser.test_accessibility import OURS, serious

TOWN = Instance([[4, 3, 2], [3, 3, 2]], [[9, 6, 4], [2, 5, 1]], ["North", "South"], ["Tram", "Park", "Pier"])


def test_a_planner_states_a_budget_and_its_costs_and_finds_a_bound_that_works(visitor):
    visitor.open("Overview", TOWN, rule="best-fair").click("Add a limit").fill("At most", "4").click("Add this limit")
    for good, cost in enumerate("532"):
        visitor.type_cell("measure-0", 0, good, cost)
    visitor.sees("3 of 4 spent", ".st-key-limits")
    visitor.sees("All goods are optional")

    visitor.click("Add a limit").click("At least so many each").fill("At least", "1").click("Add this limit")
    visitor.sees("No allocation keeps all your limits")
    visitor.click("Make it at most 5").sees("5 of 5 spent")
    visitor.click(re.compile("^Edit: The total")).fill("At most", "8").click("Keep the change").sees("8 of 8 spent")
    visitor.fill("Name of the measure", "Euros").sees("The total of “Euros” is at most 8")
    visitor.click("A row for each agent").type_cell("measure-0", 1, 1, "4")
    assert visitor.idle().instance.measures == {"Euros": ((5, 3, 2), (5, 4, 2))}

    assert serious(visitor.click("Add a limit").settle().page, OURS) == []

    visitor.click("Remove Euros").sees("and 1 limit")
    expect(visitor.page.locator("[data-table=measure-0]")).to_have_count(0)
    visitor.click("Undo").page.reload()
    expect(visitor.cell("measure-0", 2, 2)).to_have_text("4")
    assert visitor.instance.limits == (Limit(most=8, of="Euros", shared=True), Limit(least=1))

    visitor.cell("valuations", 0, 1).dblclick()
    visitor.page.locator("[data-table=valuations] .grid-field").fill("Tram × 2")
    visitor.page.keyboard.press("Enter")
    visitor.idle().type_cell("valuations", 0, 0, "7")
    assert visitor.idle().instance.valuations[0] == (7, 7, 3, 2)
