"""Limits, measures and optional goods in sentences."""

from collections.abc import Sequence

import numpy as np

from socialfair_core import Instance, Limit, measure_totals
from socialfair_core.model.allocation import Bundles, left_over, owners_of
from socialfair_core.model.constraints import listed_goods, names_of_goods
from socialfair_core.model.limits import Usage
from socialfair_core.model.usual_limits import is_budget, one_each_limits
from socialfair_ui.words.phrases import agent_name, amount, amounts, count, shortened

ONE_EACH = "No agent gets two copies of one good"


def has_own_bounds(limit: Limit) -> bool:
    return isinstance(limit.least, tuple) or isinstance(limit.most, tuple)


def describe_usage(instance: Instance, group: Sequence[Limit], bundles: Bundles) -> str:
    """How much of it an allocation uses. Of several sums, the range, or else the one nearest to its own bound."""
    limit, owners = group[0], np.array(owners_of(bundles, instance.m))
    sums = [used for each in group for used in each.usage(instance, owners)]
    tightest = min(sums, key=lambda used: used.slack)
    if len(sums) == 1:
        return _against_bounds(tightest, "spent" if is_budget(limit) else "used")
    if has_own_bounds(limit) or tightest.slack < 0:
        return f"{agent_name(instance, tightest.agents[0])}: {_against_bounds(tightest)}"
    fewest, most = amounts(min(used.amount for used in sums), max(used.amount for used in sums))
    return f"{most} each" if fewest == most else f"{fewest} to {most} each"


def grouped_limits(instance: Instance) -> list[tuple[Limit, ...]]:
    """The limits that say “one copy each” together come first as one, and every other stands alone."""
    one_each = set(one_each_limits(instance) if instance.limits else ())
    if len(one_each) < 2 or not one_each <= set(instance.limits):
        return [(limit,) for limit in instance.limits]
    first = tuple(limit for limit in instance.limits if limit in one_each)
    return [first, *((limit,) for limit in instance.limits if limit not in one_each)]


def describe_group(instance: Instance, group: Sequence[Limit]) -> str:
    return group[0].describe(instance) if len(group) == 1 else ONE_EACH


def left_over_groups(instance: Instance, bundles: Bundles) -> dict[str, list[int]]:
    """The goods that nobody holds, by what to call them."""
    left, optional = set(left_over(bundles, instance.m)), set(instance.optional)
    label = "Not funded" if any(map(is_budget, instance.limits)) else "Left out"
    groups = {"Left over": sorted(left - optional), label: sorted(left & optional)}
    return {label: goods for label, goods in groups.items() if goods}


def describe_totals(instance: Instance, bundles: Bundles) -> str:
    return " · ".join(f"{shortened(name)} {amount(total)}" for name, total in measure_totals(instance, bundles).items())


def describe_optional(instance: Instance) -> str:
    """A sentence without its full stop, and none without such goods."""
    optional, required = instance.optional, instance.terms.required
    if not optional:
        return ""
    if not required:
        which = "All goods are optional"
    elif len(required) < len(optional):
        which = f"All goods but {listed_goods(instance, required)} are optional"
    else:
        verb = "is" if len(names_of_goods(instance, optional)) == 1 else "are"
        which = f"{listed_goods(instance, optional)} {verb} optional"
    burdens = int((instance.v.ints[:, list(optional)] < 0).any(axis=0).sum())
    return f"{which}, and may be left out" + f" (even {count(burdens, 'burden')})" * bool(burdens)


def _against_bounds(used: Usage, verb: str = "used") -> str:
    reached, least, most = amounts(used.amount, used.least or 0, used.most or 0)
    if used.most is None or (used.least is not None and used.amount < used.least):
        return f"{reached}, with {least} needed"
    return f"{reached} of {most} {verb}"
