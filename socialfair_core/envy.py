"""Envy and sa-envy graphs of an allocation, and rotating their cycles."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import Any

import networkx as nx
import numpy as np

from socialfair_core.allocation import Bundles, is_list
from socialfair_core.errors import InputError, quoted, whole_number
from socialfair_core.instance import Instance
from socialfair_core.names import index_of
from socialfair_core.rules.digraph import lowest_first
from socialfair_core.standing import Flags, Standing


def envy_graph(instance: Instance, allocation: Any) -> nx.DiGraph:
    """An edge i → j where i prefers j's bundle.

    Nodes are agent indices with a `name`. Edges have `amount`, `beyond_one_good` and `excused` (by impact).
    """
    standing = Standing(instance, allocation)
    return _graph(standing, standing.envy > 0)


def sa_envy_graph(instance: Instance, allocation: Any) -> nx.DiGraph:
    """The envy graph without the edges where the envied agent does strictly more good with the bundle."""
    standing = Standing(instance, allocation)
    return _graph(standing, (standing.envy > 0) & ~standing.excused(Fraction(1)))


def envy_cycles(instance: Instance, allocation: Any, limit: int = 20) -> list[tuple[int, ...]]:
    """Up to `limit` envy cycles, each starting at its lowest agent. Where there are more, swaps are kept first."""
    envies = Standing(instance, allocation).envy > 0
    swaps = map(tuple, np.argwhere(np.triu(envies & envies.T)).tolist())
    graph = nx.from_numpy_array(envies, create_using=nx.DiGraph)
    longer = (lowest_first(cycle) for cycle in nx.simple_cycles(graph) if len(cycle) > 2)
    cycles = islice(chain(swaps, longer), whole_number(limit, "The limit", 0))
    return sorted(cycles, key=lambda cycle: (len(cycle), cycle))


def rotate_cycle(instance: Instance, allocation: Any, cycle: Sequence[int | str]) -> Bundles:
    """Give each agent on an envy cycle the bundle of the next one."""
    standing = Standing(instance, allocation)
    agents = [index_of(agent, instance.agents, "agent") for agent in cycle] if is_list(cycle) else []
    if len(agents) < 2 or len(set(agents)) < len(agents):
        raise InputError("A cycle lists two or more different agents.")
    bundles = list(standing.bundles)
    for agent, envied in zip(agents, agents[1:] + agents[:1], strict=True):
        if standing.envy[agent, envied] <= 0:
            names = quoted(instance.agents[agent]), quoted(instance.agents[envied])
            raise InputError("This is no envy cycle: {} does not envy {}.".format(*names))
        bundles[agent] = standing.bundles[envied]
    return tuple(bundles)


def _graph(standing: Standing, edges: Flags) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from((agent, {"name": name}) for agent, name in enumerate(standing.instance.agents))
    beyond, excused = standing.envy > standing.best_good, standing.excused()
    for i, j in np.argwhere(edges).tolist():
        amount = standing.instance.v.exact(standing.envy[i, j])
        graph.add_edge(i, j, amount=amount, beyond_one_good=bool(beyond[i, j]), excused=bool(excused[i, j]))
    return graph
