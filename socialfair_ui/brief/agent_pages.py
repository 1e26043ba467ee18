"""A page for each agent: what it got, whom it envies, and what its dearest wish would cost. It has no other's values.

Where impacts were not given they are the values, so then a page has no figure of impact either.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from markupsafe import Markup

from socialfair_core import InputError, Instance, Verdict
from socialfair_core.fairness.envy import EnvyFree
from socialfair_core.fairness.pair_evidence import PairEvidence
from socialfair_core.model.allocation import UNASSIGNED, Bundles, bundles_from_owners, owners_of, welfare
from socialfair_core.model.deadline import Deadline, ShouldStop
from socialfair_core.model.nouns import Nouns
from socialfair_core.optimize.question import Question
from socialfair_core.questions.why_not import explain
from socialfair_ui.jobs.task import Task
from socialfair_ui.markup.blocks import folded, heading, joined, muted, paragraph, table
from socialfair_ui.paths import asset_text
from socialfair_ui.sure.why_not import describe_why_not
from socialfair_ui.words.glossary import meaning_of
from socialfair_ui.words.phrases import (
    agent_name,
    amount,
    count,
    good_list,
    good_name,
    is_no_fairness,
    listing,
    notion_label,
)
from socialfair_ui.words.reasons import reason
from socialfair_ui.words.wording import Wording

_SECONDS = 10.0
_MOST_ENVIES_SHOWN, _MOST_GOODS_SHOWN, _MOST_SWAPS_TRIED = 3, 12, 20
_USUAL = Nouns()
_DOCUMENT = Markup(
    '<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
    '<meta name="viewport" content="width=device-width, initial-scale=1"><style>{style}</style></head>'
    '<body class="sf"><main>{sheets}</main></body></html>'
)


def agent_pages(
    question: Question, bundles: Bundles, unit: str = "", nouns: Nouns = _USUAL, should_stop: ShouldStop | None = None
) -> dict[str, str]:
    """The HTML for each agent, by name. Each takes a search, and they share the time."""
    plan, deadline = _Plan(question, bundles, unit), Deadline(_SECONDS, should_stop)
    agents, wording = question.instance.agents, Wording.of(question.instance, nouns, unit)
    return {
        name: wording.html(plan.page(agent, deadline.portion(1 / (len(agents) - agent))))
        for agent, name in enumerate(agents)
    }


def agent_sheets(
    question: Question, bundles: Bundles, unit: str = "", nouns: Nouns = _USUAL, should_stop: ShouldStop | None = None
) -> str:
    """One file, which prints each page on a sheet of its own."""
    title, sheet = question.instance.title or "Who gets what", Markup('<article class="sheet"><h1>{}</h1>{}</article>')
    pages = agent_pages(question, bundles, unit, nouns, should_stop).values()
    sheets = joined(
        sheet.format(title, Markup(page.replace('class="folded"', 'class="folded" open'))) for page in pages
    )
    style = Markup(asset_text("content.css") + asset_text("report.css"))
    return str(_DOCUMENT.format(title=title, style=style, sheets=sheets))


def pages_task(write: Callable[..., object], question: Question, bundles: Bundles, unit: str, nouns: Nouns) -> Task:
    """`write` is one of the two functions above."""
    variant = question.instance.title, question.instance.impacts_assumed  # The instance's fingerprint lacks these.
    return Task("Writing the pages", write, (question, bundles, unit, nouns), {}, _SECONDS, variant=variant)


@dataclass(frozen=True)
class _Plan:
    question: Question
    bundles: Bundles
    unit: str

    @property
    def instance(self) -> Instance:
        return self.question.instance

    @property
    def asks_fairness(self) -> bool:
        return not is_no_fairness(self.question.notion, self.question.k)

    @cached_property
    def owners(self) -> list[int]:
        return owners_of(self.bundles, self.instance.m)

    @cached_property
    def verdict(self) -> Verdict:
        return self.question.verdict(self.bundles, Deadline(None))

    @cached_property
    def evidence(self) -> dict[int, list[Any]]:
        """On each agent. A notion that compares no bundles comes after the plain envy."""
        found, by_agent = list(self.verdict.evidence), defaultdict(list)
        if not any(isinstance(item, PairEvidence) for item in found):
            plain = self.question.for_criterion(EnvyFree()).verdict(self.bundles, Deadline(None))
            found = [*(replace(pair, holds=True) for pair in plain.evidence), *found]
        for item in found:
            by_agent[item.agent].append(item)
        return by_agent

    def page(self, agent: int, deadline: Deadline) -> Markup:
        sections = {
            "Is that fair?": joined(self._fairness(agent)),
            "What you wanted most and did not get": paragraph(self._wish(agent, deadline)),
            "A swap that you would both like": paragraph(self._swap(agent)),
        }
        parts = [heading(f"For {self.instance.agents[agent]}"), self._share(agent)]
        return joined(parts + [Markup("<h3>{}</h3>{}").format(title, text) for title, text in sections.items() if text])

    def _share(self, agent: int) -> Markup:
        instance, goods = self.instance, self.bundles[agent]
        if not goods:
            return paragraph("You get nothing.", "strong")
        worth, whole = amount(instance.v.total(agent, goods)), amount(instance.v.total(agent, range(instance.m)))
        lead = f"You get {count(len(goods), 'item' if instance.has_burdens else 'good')}, worth {worth} to you."
        rows = [(instance.originals[good], amount(instance.v.at(agent, good))) for good in goods]
        listed = table(["You get", "Worth to you"], rows, numeric=[1], style="whole own")
        listed = listed if len(rows) <= _MOST_GOODS_SHOWN else folded("Show them", listed)
        return paragraph(lead, "strong") + listed + muted(f"Everything together is worth {whole} to you.")

    def _fairness(self, agent: int) -> Iterator[Markup]:
        question, items = self.question, self.evidence[agent]
        envies = [item for item in items if isinstance(item, PairEvidence)]
        if self.asks_fairness:
            holds = all(item.holds for item in items)
            label = notion_label(question.notion, question.k, question.alpha)
            yield paragraph(f"{'Yes, your share meets' if holds else 'No, your share fails'} this test: {label}.")
            yield muted(meaning_of(self.instance, question.notion, question.k))
        else:
            yield paragraph("No kind of fairness was asked for.")
        terms = f", given the {listing(self.instance.terms.in_force)}" * self.instance.has_terms
        lines = [paragraph(self._envy(pair)) for pair in envies] or [paragraph(f"You envy nobody{terms}.")]
        yield from lines[:_MOST_ENVIES_SHOWN]
        if rest := lines[_MOST_ENVIES_SHOWN:]:
            yield folded(f"You envy {len(rest):,} more", *rest)
        yield from (paragraph(reason(self.instance, self.verdict, item)) for item in items[len(envies) :])

    def _envy(self, pair: PairEvidence) -> str:
        you, other = (agent_name(self.instance, each) for each in (pair.agent, pair.other))
        start, verdict = f"You, {you}, envy {other}.", self.verdict  # The reason goes on by name.
        if not self.instance.impacts_assumed or verdict.notion not in ("sef", "sef1", "wsa-ef1"):
            return f"{start} {reason(self.instance, verdict, pair)}"
        text = f"{start} {reason(self.instance, replace(verdict, notion='ef1'), replace(pair, alpha=None))}"
        return text + " Impact excuses the envy." * (pair.holds and pair.value_after > pair.own_after)

    def _wish(self, agent: int, deadline: Deadline) -> str:
        instance = self.instance
        good = next((int(good) for good in instance.rankings[agent] if self.owners[good] != agent), None)
        if good is None or instance.v.at(agent, good) <= 0:
            return ""
        holder = self.owners[good]
        place = "is left over" if holder == UNASSIGNED else f"went to {agent_name(instance, holder)}"
        start = f"{good_name(instance, good)}, worth {amount(instance.v.at(agent, good))} to you, {place}."
        try:
            found = explain(
                self.question, self.bundles, good, agent, deadline.remaining(), should_stop=deadline.expired
            )
        except InputError:  # An allocation that breaks the terms cannot be compared with the best ones.
            return start
        if found.cost is not None and found.cost <= 0:
            return f"{start} Another fair plan gives it to you with no loss of impact, but only one could be chosen."
        if found.cost is not None and instance.impacts_assumed:
            way = "Any fair plan" if found.proven else "The best fair plan found"
            return f"{start} {way} that gives it to you has a lower total value to all."
        return f"{start} Why not to you? {describe_why_not(instance, self.bundles, found, self.unit)}"

    def _swap(self, agent: int) -> str:
        for other, mine, theirs in self._wanted_swaps(agent):
            moves = dict.fromkeys(mine, other) | dict.fromkeys(theirs, agent)
            after = bundles_from_owners((moves.get(*each) for each in enumerate(self.owners)), self.instance.n)
            if not self.question.breaches(after):
                is_whole = max(len(mine), len(theirs)) > 1 or not (mine and theirs)
                goods = f"your {good_list(self.instance, mine)} for {good_list(self.instance, theirs)}"
                swap = f"You and {agent_name(self.instance, other)} would both gain by swapping"
                return f"{swap} {'bundles' if is_whole else goods}. {self._consequence(after)}"
        return ""

    def _wanted_swaps(self, agent: int) -> Iterator[tuple[int, Sequence[int], Sequence[int]]]:
        """Whole bundles, and then one good for another, by what the agent gains."""
        v, own, owners = self.instance.v, self.bundles[agent], np.array(self.owners, dtype=np.intp)
        for other, theirs in enumerate(self.bundles):
            if v.total(agent, theirs) > v.total(agent, own) and v.total(other, own) > v.total(other, theirs):
                yield other, own, theirs
        mine, held = np.array(own, dtype=np.intp), np.flatnonzero((owners != agent) & (owners != UNASSIGNED))
        gains = v.ints[agent, held][:, None] - v.ints[agent, mine]
        pairs = np.argwhere((gains > 0) & (v.ints[np.ix_(owners[held], mine)] > v.ints[owners[held], held][:, None]))
        for taken, given in pairs[np.argsort(-gains[tuple(pairs.T)], kind="stable")][:_MOST_SWAPS_TRIED]:
            yield int(owners[held[taken]]), [int(mine[given])], [int(held[taken])]

    def _consequence(self, after: Bundles) -> str:
        loss = welfare(self.instance, self.bundles) - welfare(self.instance, after)
        if loss > 0:
            text = f"Society would lose {amount(loss, self.unit)} in impact."
        else:
            text = "Society would lose no impact."
        is_spoilt = self.verdict.holds and not self.question.verdict(after, Deadline(None)).holds
        return text + " The plan would no longer be fair." * bool(is_spoilt)
