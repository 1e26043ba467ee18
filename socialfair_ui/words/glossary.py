"""Every term that the dashboard uses. Badges, help texts and the Learn page all read this."""

from socialfair_core import NOTIONS, Instance
from socialfair_ui.words.phrases import is_no_fairness, notion_label

MAIN_CHOICES = ("ef1", "efx", "ef")  # The notions that a planner is offered first, from lenient to strict.
TERMS = {
    "Agent": "Someone who can receive goods: a company, a department, an heir.",
    "Good": "Something that goes whole to one agent: a programme, a contract, a room.",
    "Bundle": "The goods that one agent gets. An allocation gives each agent a bundle.",
    "Value": "What a good is worth to an agent, in its own eyes. A bundle is worth the sum of its goods.",
    "Impact": "What society gains when a good goes to a particular agent, such as tonnes of CO₂ saved.",
    "Burden": "Something that an agent values below 0: a depot, a night shift. Another may welcome it. Where "
    "fairness overlooks “one good”, it may overlook one of the envious agent's own burdens instead.",
    "Harm": "An impact below 0. Shares of the optimum then count up from the most harm that could be done.",
    "Welfare": "The total impact of an allocation.",
    "Optimum": "The highest total impact of any allocation that places all the goods that it can, fair or not.",
    "Envy": "An agent envies another when it values the other's bundle above its own.",
    "Unexcused envy (sa-envy)": "Envy that remains for a socially aware agent, because it would do at least as much "
    "good with the envied bundle as its owner does.",
    "Awareness (alpha)": "How readily agents let impact excuse their envy. At 0 nothing is excused; at 1 (100%), "
    "nobody minds a bundle with which its owner does more good.",
    "Tolerated envy": "The largest envy allowed, as a share of what all the goods are worth to the envious agent. "
    "Burdens count by their size.",
    "Rule": "An algorithm that turns the two tables into an allocation.",
    "Guaranteed floor": "The impact that a rule is proven to reach at least, however bad the numbers are for it.",
    "Best fair allocation": "Among all allocations that meet a fairness notion, one with the highest impact.",
    "Price of fairness": "The optimum divided by the best fair impact. Trade-offs gives it as a cost: the share of the "
    "optimum that is lost.",
    "Entitlement": "An agent's claim, such as a district's population. Twice the claim calls for twice the value.",
    "Capacity": "The most goods that an agent can hold.",
    "Ineligible": "A good that an agent cannot use. The agent never gets it, and does not envy it.",
    "Pin, ban": "Your decision that an agent must, or must not, get a good. Envy of that good still counts.",
    "Ordered valuations": "All agents rank the goods in the same order, though their values may differ.",
    "Identical valuations": "All agents give each good the same value.",
    "n and m": "The number of agents and the number of goods.",
}

# For a reader who has met none of the terms above.
_PLAIN_MEANINGS = {
    "ef": "Nobody would rather have someone else's share.",
    "efx": "An agent may envy another, but only by the other's smallest good.",
    "ef1": "An agent may envy another, but only by one good.",
    "ef2": "An agent may envy another, but only by two goods.",
}
_PLAIN_MEANINGS_WITH_BURDENS = {
    "efx": "An agent may envy another, but only by the other's smallest good, and by its own lightest burden.",
    "ef1": "An agent may envy another, but only by one good that the other has, or one burden of its own.",
    "ef2": "An agent may envy another, but only by two things: goods that the other has, or burdens of its own.",
}
_SWAP = "society would lose if the envious agent took that bundle and handed over its own burdens."
_WITH_BURDENS = _PLAIN_MEANINGS_WITH_BURDENS | {
    "efk": "Any envy ends without k things: goods of the other's, or burdens of one's own.",
    "prop1": "Each agent would reach its proportional share with one good more, or one burden fewer.",
    "sef": f"Any envy is excused: {_SWAP}",
    "sef1": f"Any envy ends without one good of the other's or one burden of one's own, or else {_SWAP}",
}


def meaning_of(instance: Instance, notion_id: str | None, k: int | None = None) -> str:
    """A short definition. None is no fairness at all."""
    if notion_id is None or is_no_fairness(notion_id, k):
        return "Only the total impact counts, whoever is left out."
    plain = _PLAIN_MEANINGS | (_PLAIN_MEANINGS_WITH_BURDENS if instance.has_burdens else {})
    return plain.get(notion_id) or definition_of(notion_id, instance)


def definition_of(notion_id: str, instance: Instance | None = None) -> str:
    usual = NOTIONS[notion_id].definition
    return _WITH_BURDENS.get(notion_id, usual) if instance and instance.has_burdens else usual


def describe_test(notion_id: str, instance: Instance | None = None) -> str:
    """Beside a verdict, a bare definition would read as a claim about the allocation."""
    return f"The test: {definition_of(notion_id, instance)}"


def glossary() -> dict[str, str]:
    return TERMS | {notion_label(notion_id): definition_of(notion_id) for notion_id in NOTIONS}
