"""Hypothesis strategies for instances with ties, zeros, fractions and huge values."""

from fractions import Fraction

from hypothesis import strategies as st

from socialfair_core import Instance

NUMBER_KINDS = [
    st.integers(0, 1),
    st.integers(0, 3),
    st.integers(0, 100),
    st.builds(Fraction, st.integers(0, 6), st.integers(1, 7)),
    st.builds(lambda big, small: big * 10**8 + small, st.integers(0, 3), st.integers(0, 3)),
    st.builds(lambda big, small: big * 2**61 + small, st.integers(0, 3), st.integers(0, 2)),
    st.builds(lambda big, small: big * 10**29 + small, st.integers(0, 3), st.integers(0, 2)),
]


@st.composite
def matrices(draw, n, m):
    number = draw(st.sampled_from(NUMBER_KINDS))
    return [[draw(number) for _ in range(m)] for _ in range(n)]


@st.composite
def instances(draw, max_agents=4, max_goods=6):
    n, m = draw(st.integers(1, max_agents)), draw(st.integers(0, max_goods))
    valuations = draw(matrices(n, m))
    shape = draw(st.sampled_from(["free", "free", "free", "ordered", "identical"]))
    if shape == "identical":
        valuations = [valuations[0]] * n
    if shape == "ordered":
        columns = draw(st.permutations(range(m)))
        valuations = [[sorted(row)[column] for column in columns] for row in valuations]
    return Instance(valuations, draw(matrices(n, m)))


@st.composite
def allocated_instances(draw, max_agents=4, max_goods=6):
    """An instance and an allocation of it, which is sometimes partial."""
    instance = draw(instances(max_agents, max_goods))
    lowest = draw(st.sampled_from([0, 0, -1]))
    owners = [draw(st.integers(lowest, instance.n - 1)) for _ in range(instance.m)]
    return instance, tuple(tuple(g for g, owner in enumerate(owners) if owner == i) for i in range(instance.n))
