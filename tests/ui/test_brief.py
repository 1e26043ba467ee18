"""The brief says what the screen says, and the sentences on certainty promise no more than is known."""

from dataclasses import replace
from datetime import date
from fractions import Fraction
from html.parser import HTMLParser
from itertools import pairwise

import pytest

from socialfair_core import Instance, Limit, Robustness, best_fair, generate, solve
from socialfair_core.model.constraints import Ban
from socialfair_core.model.sizes import MAX_GOODS
from socialfair_ui.brief.document import html_brief
from socialfair_ui.brief.findings import Findings
from socialfair_ui.brief.layout import FrontPageFit, layout_of
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.share import brief as gathering
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.view import View
from socialfair_ui.state.workspace import Workspace
from socialfair_ui.sure import words as certainty
from tests.samples import EXTREMES
from tests.terms_oracle import TermsOracle
from tests.ui.coroutines import awaited
from tests.ui.pages import drawn, own_main_module, solver_processes, started  # noqa: F401

DAY = date(2031, 3, 9)
SMALL = Instance(
    [[5, 4, 1, 2, 3], [4, 4, 3, 1, 2]],
    [[90, 80, 70, 60, 5], [10, 25, 30, 40, 1]],
    ["North", "South"],
    ["Pier", "Park", "Pool", "Tram", "Shed"],
    entitlements=[3000, 2000],
    capacities=[3, 1],
    ineligible=[("Tram", "South")],
)


def gathered(work, bundles=None, method=""):
    return awaited(gathering.brief(work, bundles, method, DAY)).options["findings"]


class Document(HTMLParser):
    def __init__(self, instance, bundles=None, method="", **chosen):
        super().__init__()
        self.findings = findings = gathered(Workspace(Draft(instance), View(**chosen)), bundles, method)
        self.tags, self.articles, self.tables = set(), [""], []
        self.feed(html_brief(findings))
        _, self.front, self.appendix = (" ".join(text.split()) for text in self.articles)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.articles += [""] * (tag == "article")
        self.tables += [dict(attributes)["class"]] if tag == "table" else []
        self.articles[-1] += " " * (tag in ("td", "th", "p", "li"))

    def handle_data(self, data):
        self.articles[-1] += data


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(gathering, "_DRAWS_BY", 0)


@pytest.mark.parametrize("name", EXTREMES)
def test_the_brief_stands_alone_and_keeps_names_whole_and_as_text(name, monkeypatch):
    monkeypatch.setattr(gathering, "_TRADEOFFS_BY", 0.3)
    monkeypatch.setattr(gathering, "_VERDICTS_BY", 0.3)
    instance = EXTREMES[name]
    brief = Document(instance, solve(instance, "max-impact").bundles, "<u>rule</u>", unit="<u>t</u>")
    assert not brief.tags & {"script", "img", "link", "u"} and brief.tables.count("allocation") == 1
    assert all(name in brief.front + brief.appendix for name in instance.agents + instance.goods)


def test_long_terms_put_page_one_in_smaller_type_and_keep_its_table():
    instance, bundles = Instance([[1] * 7] * 7), tuple((good,) for good in range(7))
    plain = Findings(instance, bundles, "", DAY, best=replace(best_fair(instance, "ef1", None), bundles=bundles))
    limited = replace(plain, instance=instance.with_terms(ineligible=[(0, 1)]), constraints=(Ban(1, 2),))
    assert (layout_of(plain), layout_of(limited)) == (FrontPageFit.USUAL, FrontPageFit.SMALL_TYPE)


def test_page_one_has_the_terms_and_the_cost_under_pins_and_bans():
    limits, truth = {"pins": {2: 0}, "bans": [(0, 0)]}, TermsOracle(SMALL)
    fair, most = truth.best("ef1", **limits), truth.welfare(truth.allowed(**limits)[0])
    brief = Document(SMALL, unit="t", pins=(("Pool", "North"),), bans=(("Pier", "North"),))
    assert most < SMALL.optimum and brief.tables.count("allocation") == 1
    for text in [
        "9 March 2031",
        f"Adopt this allocation. It has an impact of {fair} t",
        f"proven the best such plan, with {fair} of {most} t",
        f"Without the pins and bans, {SMALL.optimum} t",
        "“North” must get “Pool”; “North” must not get “Pier”",
        "“Tram” for South",
        "3,000 3 of 3",
        "Left over Shed",
        "Signature",
    ]:
        assert text in brief.front
    assert "breaks" not in brief.front


def test_the_brief_has_three_verdicts_and_the_authors_paragraph_as_text():
    brief = Document(SMALL, notion="ef2", note="We <b>urge</b> this.")
    assert "We <b>urge</b> this." in brief.front
    assert brief.appendix.count("The test:") == 3 and "worst case Fair up to two goods" in brief.appendix


def test_a_rules_result_is_flagged_and_not_recommended():
    instance = EXAMPLES["programmes"].instance
    bundles = solve(instance, "max-impact").bundles
    owner = next(agent for agent, goods in enumerate(bundles) if 0 in goods)
    brief = Document(instance, bundles, "Highest impact", bans=((instance.goods[0], instance.agents[owner]),))
    assert "under review: Highest impact" in brief.front and "Adopt" not in brief.front
    assert f"breaks the terms: “{instance.agents[owner]}” must not get “{instance.goods[0]}”" in brief.front
    assert "any number of any goods" not in brief.front
    assert "checked and is not" in brief.front and brief.tables.count("allocation") == 1


def test_the_brief_and_the_page_have_the_same_close_calls_or_it_says_that_it_was_cut_short(monkeypatch):
    instance = Instance([[1, 1, 1], [1, 1, 1]], [[9, 1, 5], [1, 9, 5]])
    assert "cut short" in Document(instance).front
    monkeypatch.setattr(gathering, "_DRAWS_BY", 60)
    brief = Document(instance)
    finding = certainty.describe_firmness(brief.findings.draws)
    assert "cut short" not in brief.front and finding[:-1] in brief.front
    assert finding in drawn(started(instance), "sure", {})


def test_what_one_brief_has_found_is_not_lost_to_the_next(monkeypatch):
    work = Workspace(Draft(generate("correlated", 10, 40, seed=1)))
    monkeypatch.setattr(gathering, "_VERDICTS_BY", 0)
    monkeypatch.setattr(gathering, "_TRADEOFFS_BY", 0.3)
    bundles, found = solve(work.instance, "ef1").bundles, []
    while len(found) < 3:  # Each brief starts the search again.
        found += filter(None, [gathered(work, bundles).tradeoffs])
        monkeypatch.setattr(gathering, "_TRADEOFFS_BY", 0.3 if found else gathering._TRADEOFFS_BY * 2)
    for earlier, later in pairwise(found):
        for old, new in zip(earlier.ladder, later.ladder, strict=True):
            assert (old.welfare or 0) <= (new.welfare or 0) and new.bound <= old.bound


def test_a_brief_with_no_fairness_claims_none():
    brief = Document(SMALL, notion="efk", k=MAX_GOODS)
    assert "No fairness was asked for" in brief.front and f"an impact of {SMALL.optimum}," in brief.front


def test_broken_terms_and_clashing_pins_are_stated():
    brief = Document(SMALL, ((0,), (1, 2, 3)), "By hand", pins=(("Pier", "South"), ("Park", "South")))
    assert "It breaks the terms" in brief.front and "No allocation can keep all the terms" in brief.front


@pytest.mark.parametrize(
    ("own", "other", "sentence"),
    [(1069, 931, "off by 6%."), (10079, 9921, "off by 0.7%."), (10001, 9999, "only just"), (1, 1, "nothing to spare")],
)
def test_the_margin_is_rounded_down(own, other, sentence):
    assert sentence in certainty.describe_margin(Instance([[own, other], [0, 1]]), ((0,), (1,)), "ef")


def test_few_or_unproven_draws_promise_only_their_bound():
    losses = Fraction(1, 200), Fraction(1, 50), Fraction(301, 10_000)
    found = Robustness(Fraction(1, 10), 20, 5, 2, 10, 0, (20, 18, 17), (None, 1, 1), *losses)
    assert "2 of the 3 decisions hold and 1 is a close call" in certainty.describe_firmness(found)
    assert "best plans found. It is proven to lose at most 3.1%" in certainty.describe_loss(found)
    assert "5 of them were solved to a proof" in certainty.describe_draws(found)
    few = replace(found, draws=3, stays=(3, 3, 3))
    assert "too short to tell" in certainty.describe_firmness(few) and "average" not in certainty.describe_loss(few)


def test_page_one_has_the_limits_the_totals_and_what_is_not_funded():
    limits = [Limit(most=8, of="Cost", shared=True, name="<u>Budget</u>")]
    town = Instance(
        [[4, 3, 2], [3, 3, 2]], [[9, 6, 4], [2, 5, 1]], measures={"Cost": [5, 3, 2]}, limits=limits, optional=True
    )
    brief = Document(town)
    for text in (
        "Adopt this allocation",
        "<u>Budget</u>: the total",
        "8 of 8 spent",
        "In all 14 8",
        "Not funded Good 3",
    ):
        assert text in brief.front
    overspent = Document(town, ((0, 2), (1,)), "By hand").front
    assert "is at most 8, but it is 10" in overspent and "Adopt" not in overspent


def test_page_one_shows_the_closest_case_of_envy():
    instance = Instance([[5, 4, 1], [4, 4, 3]], [[9, 0, 0], [0, 9, 9]], ["North", "South"], ["Pier", "Park", "Pool"])
    front = Document(instance, ((1,), (0, 2)), "By hand").front
    assert "The closest case: North values its bundle at 4 and South's at 6. Without “Pier”" in front
