"""Conditions, picking sequences and starting allocations."""

import re
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from socialfair_core import RULES, InputError, Instance, NotApplicable, solve
from tests import oracle
from tests.core.rules.referee import Referee
from tests.core.rules.samples import fitted
from tests.strategies import allocated_instances, instances

TRIO = Instance([[3, 2, 1], [3, 2, 1], [1, 3, 2]], agents=["A", "B", "C"], goods=["x", "y", "z"])


@given(instances(max_goods=9), st.data())
def test_a_picking_sequence_is_followed_and_guaranteed_only_when_balanced(instance, data):
    agents = range(instance.n)
    rounds = st.lists(st.permutations(agents), min_size=1, max_size=3).map(lambda lists: [a for r in lists for a in r])
    sequence = data.draw(rounds | st.lists(st.sampled_from(agents), min_size=1, max_size=9))
    turns = (sequence * instance.m)[: instance.m]
    outcome = solve(instance, "round-robin", sequence=sequence)
    assert [step.agent for step in outcome.steps] == turns
    assert Referee(instance).follow(outcome.steps) == outcome.bundles
    counts = [[turns[:end].count(agent) for agent in agents] for end in range(instance.m + 1)]
    assert outcome.guaranteed == all(max(picks) - min(picks) <= 1 for picks in counts)
    assert not outcome.guaranteed or oracle.holds(instance.valuations, None, outcome.bundles, "ef1")


@pytest.mark.parametrize("order", [["C", "B", "A"], [2, "B", 0], np.array([2, 1, 0]), range(2, -1, -1)])
def test_an_order_takes_names_and_indices(order):
    assert solve(TRIO, "round-robin", order=order).bundles == ((2,), (0,), (1,))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": ["A", "B"]}, "“C” appears 0 times"),
        ({"order": ["A", "A", "B", "C"]}, "“A” appears 2 times"),
        ({"order": "ABC"}, "a list of agents"),
        ({"order": np.array(1)}, "a list of agents"),
        ({"sequence": {"A": 2}}, "a list of agents"),
        ({"sequence": []}, "empty"),
        ({"sequence": ["D"]}, "no agent named “D”"),
        ({"sequence": [-1]}, "index"),
        ({"order": [0, 1, 2], "sequence": [0]}, "not both"),
        ({"colour": 1}, "no option “colour”"),
    ],
)
def test_bad_turns_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(TRIO, "round-robin", **options)


@given(allocated_instances(max_goods=10))
def test_each_agent_keeps_its_part_of_any_start(case):
    instance, start = fitted(case[0], RULES["ordered-ef1"]), case[1]
    outcome = solve(instance, "ordered-ef1", start=start)
    assert Referee(instance, start).follow(outcome.steps) == outcome.bundles
    assert oracle.holds(instance.valuations, None, outcome.bundles, "ef1")
    for row, kept, before in zip(instance.impacts, outcome.bundles, start, strict=True):
        assert instance.n * oracle.worth(row, kept) >= oracle.worth(row, before)
    assert outcome.floor * instance.n == oracle.welfare(instance.impacts, start)


@given(instances(max_goods=5))
def test_ordered_ef1_applies_exactly_when_a_common_order_exists(instance):
    v = instance.valuations
    if any(all([row[good] for good in order] == sorted(row) for row in v) for order in permutations(range(instance.m))):
        assert solve(instance, "ordered-ef1").guaranteed
        return
    with pytest.raises(NotApplicable) as refusal:
        solve(instance, "ordered-ef1")
    first, a, b, second, c, d = (int(number) - 1 for number in re.findall(r"(\d+)”", str(refusal.value)))
    assert (a, b) == (d, c) and v[first][a] > v[first][b] and v[second][b] > v[second][a]


def test_identical_efx_names_a_disagreement():
    with pytest.raises(NotApplicable, match="“x” is worth 3 to “A” and 1 to “C”"):
        solve(TRIO, "identical-efx")
