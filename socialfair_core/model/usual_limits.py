"""What follows from two limits that people often mean: one copy each, and a budget."""

from socialfair_core.model.instance import Instance
from socialfair_core.model.limits import Limit


def one_each_limits(instance: Instance) -> list[Limit]:
    """No agent gets two copies of one good."""
    return [Limit(most=1, goods=goods) for goods in instance.copies.values() if len(goods) > 1]


def is_budget(limit: Limit) -> bool:
    return limit.shared and limit.of is not None and limit.most is not None


def budgeted_goods(instance: Instance, *limits: Limit) -> set[int]:
    """The goods that start out optional, as placing the most would favour the cheapest. A burden has to be placed."""
    is_burden = instance.v.ints.min(axis=0) < 0
    covered = (limit.goods or range(instance.m) for limit in limits if is_budget(limit))
    return {good for goods in covered for good in goods if not is_burden[good]}
