"""Sentences that sum up an instance."""

from collections.abc import Sequence

from socialfair_core import Instance
from socialfair_core.model.bundle_values import BundleValues
from socialfair_ui.words.phrases import count, one_good

IMPACTS_ASSUMED = "No impacts were given, so each good's impact is taken to equal its value."


def describe_impact(instance: Instance) -> str:
    return IMPACTS_ASSUMED if instance.impacts_assumed else "Impact is what society gains."


def describe_size(instance: Instance) -> str:
    goods = count(len(instance.copies), "item" if instance.has_burdens else "good")
    return f"{count(instance.n, 'agent')}, {goods}" + f" in {instance.m:,} copies" * (len(instance.copies) < instance.m)


def describe_problems(problems: Sequence[str], most: int = 200) -> list[str]:
    rest = [f"The tables outline the other {len(problems) - most:,}."] * (len(problems) > most)
    cells = "this cell is" if len(problems) == 1 else "these cells are"
    return [f"Results wait until {cells} corrected.", *problems[:most], *rest]


def describe_envy(bundle_values: BundleValues) -> str:
    envious = int((bundle_values.envy > 0).any(axis=1).sum())
    if not envious:
        return "Nobody envies anybody."
    beyond = int(bundle_values.beyond_one_good.any(axis=1).sum())
    who = f"{envious:,} of {count(bundle_values.instance.n, 'agent')} {'envies' if envious == 1 else 'envy'} someone"
    return f"{who}, {f'{beyond:,}' if beyond else 'none'} by more than {one_good(bundle_values.instance)}."


def describe_terms(instance: Instance) -> str:
    """How they change what counts as envy. Limits and optional goods do not."""
    terms = instance.terms
    sentences = ["Shares count in proportion to the entitlements."] * terms.weighted
    excuses = ["has no room for"] * terms.capped + ["is not eligible for"] * terms.restricted
    return " ".join(sentences + [f"Nobody envies what it {' or '.join(excuses)}."] * bool(excuses))


def describe_valuations(instance: Instance) -> str:
    """Say when valuations are identical or ordered, since more rules then apply."""
    if instance.n < 2 or instance.m < 1 or instance.negatives:
        return ""
    if instance.is_identical:
        return "All agents value each good the same."
    return "All agents rank the goods alike." if instance.is_ordered else ""
