"""Sentences that sum up an instance, an allocation or the price of fairness."""

from typing import Any

from socialfair_core import Instance
from socialfair_core.allocation import share_of
from socialfair_core.numbers import Number
from socialfair_ui.words.phrases import amounts, count, percent

IMPACTS_ASSUMED = "No impacts were given, so each good's impact is taken to equal its value."

_BEING = {
    "ef1": "Being fair up to one good",
    "ef2": "Being fair up to two goods",
    "efx": "Being fair up to any good",
    "ef": "Being envy-free",
    "prop": "Being proportional",
}


def describe_size(instance: Instance) -> str:
    return f"{count(instance.n, 'agent')}, {count(instance.m, 'good')}"


def describe_valuations(instance: Instance) -> str:
    """Say when valuations are identical or ordered, since more rules then apply."""
    if instance.n < 2 or instance.m < 1:
        return ""
    if instance.is_identical:
        return "Valuations are identical: all agents value each good the same."
    return "Valuations are ordered: all agents rank the goods alike." if instance.is_ordered else ""


def describe_welfare(instance: Instance, welfare: Number) -> str:
    reached, optimum = amounts(welfare, instance.optimum)
    return f"{reached} of {optimum} ({percent(share_of(welfare, instance.optimum))})"


def describe_best(answer: Any) -> str:
    """The status of a search for the best fair allocation, or of one point of a trade-off."""
    if answer.status == "infeasible":
        return "no such allocation exists"
    if answer.status == "unknown":
        return f"none found yet; at most {amounts(answer.bound)[0]}"
    welfare, bound = amounts(answer.welfare, answer.bound)
    return f"{welfare}, proven best" if answer.status == "optimal" else f"{welfare} best found; at most {bound}"


def describe_cost(answer: Any, optimum: Number) -> str:
    """The share of the optimum that is lost, as a range while it is unproven."""
    if answer.status == "infeasible":
        return "impossible"
    least = percent(1 - share_of(answer.bound, optimum))
    if answer.welfare is None:
        return "not known" if answer.bound >= optimum else f"at least {least}"
    most = percent(1 - share_of(answer.welfare, optimum))
    if answer.status == "optimal":
        return most
    if answer.bound >= optimum:
        return f"at most {most}"
    return f"about {most}" if least == most else f"between {least} and {most}"


def headline(answer: Any, optimum: Number) -> str:
    being = _BEING.get(answer.notion, "This kind of fairness")
    if answer.status == "infeasible":
        return f"{being} is impossible here."
    if answer.welfare is None:
        return f"{being} may or may not be possible here: no such allocation has been found yet."
    if answer.welfare == optimum:
        return f"{being} costs no impact here."
    return f"{being} costs {describe_cost(answer, optimum)} of the achievable impact here."
