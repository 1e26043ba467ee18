"""All that a visitor has chosen. Pages, links and downloads read it; agents and goods go by name, to survive edits."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from socialfair_core import NOTIONS, RULES, Choices, InputError, Instance
from socialfair_core.fairness.criterion import Anything
from socialfair_core.model.allocation import UNASSIGNED, Bundles, bundles_from_owners
from socialfair_core.model.bundle_values import Alpha
from socialfair_core.model.constraints import Ban, Pin, pins_and_bans
from socialfair_core.model.errors import quoted
from socialfair_core.model.nouns import Nouns
from socialfair_core.model.numbers import Number
from socialfair_core.model.sizes import MAX_GOODS
from socialfair_core.optimize.question import Question
from socialfair_ui.words.phrases import is_no_fairness

BEST_FAIR = "best-fair"
PAPERS_RULE = "ef1"
USUAL_NOTION, USUAL_K = "ef1", 3
NO_FAIRNESS = "optimum"  # Its key in menus and among the trade-offs.
STARTS = {
    "utilitarian": "highest total impact",
    "egalitarian": "best for the weakest (egalitarian)",
    "nash": "highest product of impacts (Nash)",
    "mine": "my allocation on the Check page",
}
SOLVER_SECONDS = (10, 30, 120, 300)
LONGEST_NOTE = 600  # letters, so that it fits on page one and in a link

Pairs = tuple[tuple[str, str], ...]  # (good, agent)


@dataclass
class View:
    rule: str = BEST_FAIR
    notion: str = USUAL_NOTION
    order: list[str] = field(default_factory=list)
    sequence: str = ""
    start: str = "utilitarian"
    step: int = 0
    k: int = USUAL_K
    alpha_percent: int = 100
    seconds: int = 30
    pins: Pairs = ()
    bans: Pairs = ()
    curve: str = "ladder"
    limit: int = 0  # The one whose bound moves, on Trade-offs.
    point: str = ""  # It counts only on the curve that it lies on.
    owners: Pairs | None = None  # The allocation made by hand, once there is one.
    lesson: str = "envy"
    awareness: tuple[tuple[str, Fraction], ...] = ()  # The agents with an alpha of their own.
    terms_aside: bool = False
    unit: str = ""  # of impact
    agents_are: str = ""
    goods_are: str = ""
    note: str = ""  # The author's own paragraph in the brief.
    question: str = "close-calls"  # The tab on How sure.
    uncertainty_percent: int = 10  # of impact
    why_not: Pairs = ()  # The good and the agent that How sure is asked about.
    to_anyone: bool = False  # Whether it asks why nobody gets that good.
    envy_as: str = ""  # On Allocation: "graphs" or "heatmap", or else whichever suits the number of agents.
    tool: str = "graphs"  # The tab on Check.
    only_unexcused: bool = False  # Of the envy on Check.
    controls: dict[str, int] = field(default_factory=dict)  # The lessons' sliders and switches that were moved.

    @property
    def alpha(self) -> Fraction:
        return Fraction(self.alpha_percent, 100)

    @property
    def nouns(self) -> Nouns:
        return Nouns(self.agents_are, self.goods_are)

    @property
    def uncertainty(self) -> Fraction:
        """A link may ask for none, but draws need some."""
        return Fraction(max(self.uncertainty_percent, 1), 100)

    def alpha_for(self, instance: Instance) -> Alpha:
        """One alpha for all agents, or one for each where they differ. Negative numbers allow only 1."""
        if instance.negatives:
            return Fraction(1)
        own = dict(self.awareness)
        alphas = tuple(own.get(agent, self.alpha) for agent in instance.agents)
        return alphas if len(set(alphas)) > 1 else alphas[0]

    def parameters(self, notion: str, instance: Instance | None = None) -> dict[str, Any]:
        """The chosen k or alpha, where the notion takes one. The agents' own alphas count only with their instance."""
        alpha = self.alpha if instance is None else self.alpha_for(instance)
        return {"k": self.k} if notion == "efk" else {"alpha": alpha} if notion == "sef1" else {}

    def notion_for(self, instance: Instance) -> str:
        """The chosen notion, or the usual one where the instance's terms leave it undefined."""
        return USUAL_NOTION if NOTIONS[self.notion].obstacle(instance) else self.notion

    def fairness_for(self, instance: Instance) -> str:
        """The entry of a menu that is chosen: the notion, or NO_FAIRNESS."""
        return NO_FAIRNESS if is_no_fairness(self.notion, self.k) else self.notion_for(instance)

    def choose_notion(self, notion: str, k: int | None = None, alpha: Number | None = None) -> None:
        """`notion` may be NO_FAIRNESS. `alpha` is taken to the nearest percent."""
        if notion == NO_FAIRNESS:
            notion, k = "efk", MAX_GOODS
        if k is not None:
            self.k = min(k, MAX_GOODS)
        elif self.k == MAX_GOODS:
            self.k = USUAL_K
        if alpha is not None:
            self.alpha_percent = round(100 * alpha)
        self.notion, self.point = notion, ""

    def restricted(self, instance: Instance, cells: Iterable[tuple[int, int]], to: str) -> dict[str, Pairs]:
        """The pins and bans once these pairs of a good and an agent are set `to` "pin", "ban" or "free".

        A ban holds for all the copies of a good. A pin takes one, and leaves those of other agents while it can.
        """
        lines = dict.fromkeys((instance.originals[good], instance.agents[agent]) for good, agent in cells)
        copies = {name: [instance.goods[good] for good in instance.copies[name]] for name, _ in lines}
        pairs = dict.fromkeys((good, agent) for name, agent in lines for good in copies[name])
        pins = dict(pin for pin in self.pins if pin not in pairs)
        bans = [ban for ban in self.bans if ban not in pairs] + list(pairs) * (to == "ban")
        for name, agent in lines if to == "pin" else ():
            pins[min(copies[name], key=pins.__contains__)] = agent
        return {"pins": tuple(pins.items()), "bans": tuple(bans)}

    def restrict(self, instance: Instance, good: int, agent: int, to: str) -> None:
        self.pins, self.bans = self.restricted(instance, [(good, agent)], to).values()

    def restrictions(self, instance: Instance) -> dict[str, Any]:
        """The pins and bans that name a good and an agent of this instance. The others wait for an undo."""
        return {"pins": dict(sorted(indices(instance, self.pins))), "bans": sorted(indices(instance, self.bans))}

    def constraints(self, instance: Instance) -> tuple[Pin | Ban, ...]:
        return pins_and_bans(instance, **self.restrictions(instance))

    def question_for(self, instance: Instance, notion: str | None = None) -> Question:
        """What the recommendation answers, or the same for another notion."""
        notion = notion or self.notion_for(instance)
        question = Question.of(instance, notion, **self.parameters(notion, instance), **self.restrictions(instance))
        return replace(question, criterion=Anything()) if is_no_fairness(notion, self.k) else question

    def choices(self, instance: Instance) -> Choices:
        """What is saved with this instance."""
        agents, goods = set(instance.agents), set(instance.goods)
        pins, bans = (
            [pair for pair in pairs if pair[0] in goods and pair[1] in agents] for pairs in (self.pins, self.bans)
        )
        alphas = {name: own for name, own in self.awareness if name in agents}
        return Choices(dict(pins), tuple(bans), alphas, self.unit, self.nouns)

    def adopt(self, choices: Choices) -> None:
        """Take the choices of a file in place of the present ones."""
        self.pins, self.bans, self.unit = tuple(choices.pins.items()), choices.bans, choices.unit
        self.agents_are, self.goods_are = choices.nouns
        self.awareness = tuple((agent, Fraction(alpha)) for agent, alpha in choices.alpha.items())

    def rename(self, agents: Mapping[str, str], goods: Mapping[str, str]) -> None:
        def renamed(pairs: Pairs) -> Pairs:
            return tuple((goods.get(good, good), agents.get(agent, agent)) for good, agent in pairs)

        self.order = [agents.get(agent, agent) for agent in self.order]
        self.pins, self.bans, self.why_not = renamed(self.pins), renamed(self.bans), renamed(self.why_not)
        self.owners = self.owners and renamed(self.owners)
        self.awareness = tuple((agents.get(agent, agent), alpha) for agent, alpha in self.awareness)

    def picking(self, instance: Instance, rule: str) -> dict[str, tuple[int, ...]]:
        """The options on turns that the rule takes. Agents whom the order leaves out follow as in the table."""
        if "order" not in RULES[rule].options:
            return {}
        if self.sequence.strip() and "sequence" in RULES[rule].options:
            words = self.sequence.split("," if "," in self.sequence else None)
            return {"sequence": tuple(_picker(instance, word.strip()) for word in words if word.strip())}
        first = [instance.agents.index(agent) for agent in self.order if agent in instance.agents]
        return {"order": tuple(dict.fromkeys([*first, *range(instance.n)]))}


def indices(instance: Instance, pairs: Pairs) -> list[tuple[int, int]]:
    """The pairs whose good and agent are both in this instance."""
    if not pairs:
        return []
    goods, agents = ({name: index for index, name in enumerate(names)} for names in (instance.goods, instance.agents))
    return [(goods[good], agents[agent]) for good, agent in pairs if good in goods and agent in agents]


def pairs_of(instance: Instance, bundles: Bundles) -> Pairs:
    return tuple(
        (instance.goods[good], instance.agents[agent]) for agent, goods in enumerate(bundles) for good in goods
    )


def bundles_of(instance: Instance, owners: Pairs) -> Bundles:
    held = dict(indices(instance, owners))
    return bundles_from_owners((held.get(good, UNASSIGNED) for good in range(instance.m)), instance.n)


def _picker(instance: Instance, word: str) -> int:
    if word in instance.agents:
        return instance.agents.index(word)
    if word.isdecimal() and len(word) < 9 and 1 <= int(word) <= instance.n:
        return int(word) - 1
    raise InputError(f"Picking sequence: {quoted(word)} is neither an agent nor a number from 1 to {instance.n}.")
