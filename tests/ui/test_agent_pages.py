"""Each agent's page, against a search through all allocations."""

import re
from html import unescape
from itertools import product

import pytest

from socialfair_core import BEST_FAIR_NOTIONS, NOTIONS, Instance, best_fair, generate, solve
from socialfair_core.optimize.question import Question
from socialfair_ui.brief.agent_pages import agent_pages, agent_sheets
from socialfair_ui.examples import EXAMPLES


def pages(instance, bundles, notion="ef1"):
    found = agent_pages(Question.of(instance, notion, k=2 if notion == "efk" else None), bundles)
    return [unescape(re.sub("<.*?>", " ", page)) for page in found.values()]


def is_ef1(values, owners):
    def worth(agent, holder):
        return [value for value, owner in zip(values[agent], owners, strict=True) if owner == holder]

    pairs = product(range(len(values)), repeat=2)
    return all(sum(worth(i, i)) >= sum(worth(i, j)) - max(worth(i, j), default=0) for i, j in pairs)


@pytest.mark.parametrize("seed", range(6))
def test_worth_envy_and_the_cost_of_a_wish(seed):
    instance = generate("uniform", 3, 5, seed)
    v, s, best = instance.valuations, instance.impacts, best_fair(instance, "ef1")
    fair = {o: sum(s[a][g] for g, a in enumerate(o)) for o in product(range(3), repeat=5) if is_ef1(v, o)}
    for agent, page in enumerate(pages(instance, best.bundles)):
        worth = [sum(v[agent][good] for good in bundle) for bundle in best.bundles]
        assert f"worth {worth[agent]} to you." in page and "Yes, your share meets" in page
        assert set(re.findall(r"envy Agent (\d)\.", page)) == {str(j + 1) for j in range(3) if worth[j] > worth[agent]}
        wish = max((good for good in range(5) if good not in best.bundles[agent]), key=v[agent].__getitem__)
        then = max(impact for owners, impact in fair.items() if owners[wish] == agent)
        assert f"“Good {wish + 1}”, worth {v[agent][wish]}" in page
        assert (f"{then} in place of {best.welfare}" if then < best.welfare else "no loss of impact") in page


def test_a_swap_has_its_price_and_keeps_the_terms():
    instance = Instance([[1, 5, 9], [5, 1, 0]], [[10, 1, 1], [2, 20, 1]], agents=["A", "B"], goods=["x", "y", "z"])
    first, second = pages(instance, ((0, 2), (1,)))
    assert "You and B would both gain by swapping your “x” for “y”. Society would lose 27 in impact." in first
    assert "swapping your “y” for “x”" in second
    assert "swapping" not in "".join(pages(instance.with_terms(ineligible=[("x", "B")]), ((0, 2), (1,))))
    assert "swapping bundles" in pages(Instance([[1, 5, 5], [5, 1, 1]]), ((0,), (1, 2)))[0]


@pytest.mark.parametrize("notion", BEST_FAIR_NOTIONS)
@pytest.mark.parametrize("impacts", [None, [[1, 1, 1, 1], [2, 3, 4, 5]]])
def test_no_page_tells_another_agents_values(notion, impacts):
    """Without impacts, an impact would give a value away. The other's values and their sums are all large."""
    instance = Instance([[1, 2, 3, 4], [7_000, 50_000, 300_000, 2_000_000]], impacts)
    for bundles in [((0,), (1, 2, 3)), ((3,), (0, 1, 2)), ((), (0, 1, 2, 3))]:
        assert not re.search(r"\d,\d{3}", pages(instance, bundles, notion)[0])


def test_every_example_and_a_rules_allocation_get_a_sheet_for_each_agent():
    for instance in (example.instance for example in EXAMPLES.values() if example.instance.m <= 10):
        notion = "ef1" if NOTIONS["prop1"].obstacle(instance) else "prop1"
        sheets = agent_sheets(Question.of(instance, notion), solve(instance, "max-impact").bundles)
        assert sheets.count('class="sheet"') == sheets.count("Is that fair?") == instance.n
    unfair = pages(Instance([[1, 1], [1, 1]], [[1, 1], [0, 0]]), ((0, 1), ()))[1]
    assert "You get nothing." in unfair and "No, your share fails" in unfair
