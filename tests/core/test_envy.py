"""Envy graphs, their cycles and rotations."""

from itertools import permutations

import pytest
from hypothesis import given

from socialfair_core import InputError, Instance, envy_cycles, envy_graph, generate, rotate_cycle, sa_envy_graph
from tests import oracle
from tests.oracle import worth
from tests.strategies import allocated_instances

RING = Instance([[1, 2, 0], [0, 1, 2], [2, 0, 1]], agents=["A", "B", "C"]), [[0], [1], [2]]


@given(allocated_instances(max_agents=5, max_goods=8))
def test_graphs_follow_the_definitions(case):
    instance, bundles = case
    v, s = instance.valuations, instance.impacts
    expected = {
        (i, j): {
            "amount": worth(v[i], bundles[j]) - worth(v[i], bundles[i]),
            "beyond_one_good": not oracle.content_up_to(v[i], bundles[i], bundles[j], 1),
            "excused": worth(s[i], bundles[j]) < worth(s[j], bundles[j]),
        }
        for i, j in permutations(range(instance.n), 2)
        if worth(v[i], bundles[i]) < worth(v[i], bundles[j])
    }
    plain, aware = envy_graph(instance, bundles), sa_envy_graph(instance, bundles)
    assert dict(plain.edges) == expected
    assert dict(aware.edges) == {pair: facts for pair, facts in expected.items() if not facts["excused"]}
    assert list(plain.nodes(data="name")) == list(aware.nodes(data="name")) == list(enumerate(instance.agents))


@pytest.mark.parametrize("seed", range(12))
def test_all_cycles_are_listed_and_rotating_one_helps_just_its_agents(seed):
    instance, bundles = generate("uniform", 5, 10, seed), tuple((i, i + 5) for i in range(5))
    v = instance.valuations
    expected = [
        cycle
        for length in range(2, 6)
        for cycle in permutations(range(5), length)
        if cycle[0] == min(cycle)
        and all(
            worth(v[i], bundles[i]) < worth(v[i], bundles[j]) for i, j in zip(cycle, cycle[1:] + cycle[:1], strict=True)
        )
    ]
    assert envy_cycles(instance, bundles, limit=100) == expected
    for cycle in expected:
        rotated = rotate_cycle(instance, bundles, cycle)
        assert sorted(rotated) == sorted(bundles)
        for i in range(5):
            assert worth(v[i], rotated[i]) > worth(v[i], bundles[i]) if i in cycle else rotated[i] == bundles[i]


def test_among_countless_cycles_the_swaps_are_offered():
    everyone_envies = Instance([[int(agent != good) for good in range(30)] for agent in range(30)])
    assert envy_cycles(everyone_envies, [[good] for good in range(30)], limit=3) == [(0, 1), (0, 2), (0, 3)]


def test_a_cycle_may_be_named_from_any_agent():
    assert envy_cycles(*RING) == [(0, 1, 2)]
    assert rotate_cycle(*RING, ["B", "C", "A"]) == ((1,), (2,), (0,))


@pytest.mark.parametrize(
    ("cycle", "message"),
    [
        ([0, 1], "“B” does not envy “A”"),
        ([0], "two or more"),
        ([0, 1, 2, 0], "different"),
        ("ABC", "lists"),
        (3, "lists"),
    ],
)
def test_only_an_envy_cycle_is_rotated(cycle, message):
    with pytest.raises(InputError, match=message):
        rotate_cycle(*RING, cycle)


def test_a_bad_limit_is_refused():
    with pytest.raises(InputError, match="limit"):
        envy_cycles(*RING, limit=-1)
