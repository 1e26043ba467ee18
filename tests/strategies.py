"""Hypothesis strategies for instances with ties, zeros, fractions and huge values."""

from fractions import Fraction

from hypothesis import strategies as st

from socialfair_core import Instance

# Each kind turns a drawn integer from 0 to its highest into a number. The huge ones differ by a few units.
NUMBER_KINDS = [
    (1, int),
    (3, int),
    (100, int),
    (48, lambda drawn: Fraction(drawn % 7, drawn // 7 + 1)),
    (15, lambda drawn: drawn // 4 * 10**8 + drawn % 4),
    (11, lambda drawn: drawn // 3 * 2**61 + drawn % 3),
    (11, lambda drawn: drawn // 3 * 10**29 + drawn % 3),
]


@st.composite
def matrices(draw, n, m):
    highest, number = draw(st.sampled_from(NUMBER_KINDS))
    # One draw of bytes is many times as fast as a draw for each cell, and shrinks as well.
    cells = [number(byte % (highest + 1)) for byte in draw(st.binary(min_size=n * m, max_size=n * m))]
    return [cells[agent * m : (agent + 1) * m] for agent in range(n)]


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
