"""Every rule, check and search on tables with structure: python -m benchmarks.structured [--sizes 10x500 ...]

Random tables hide the inputs on which an algorithm stalls. Times are processor time.

The structures are: sorted with noise, two camps, one dissenter, a long tail, a few bids, and all alike. Each is also
tried with terms.
"""

import argparse
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.rules import cpu_seconds, print_table
from socialfair_core import (
    BEST_FAIR_NOTIONS,
    NOTIONS,
    RULES,
    Instance,
    best_fair,
    check,
    envy_cycles,
    explore_tradeoffs,
    impact_optimum,
    repair,
    solve,
)
from socialfair_core.model.matrix import Integers

Draw = Callable[[np.random.Generator, int, int], Integers]
SEARCH_SECONDS = 0.5


def _sorted(n: int, m: int) -> Integers:
    return np.tile(np.arange(m, 0, -1) * 10, (n, 1))


def _reversed_for(agents: int, n: int, m: int) -> Integers:
    return np.where(np.arange(n)[:, None] < agents, _sorted(n, m)[:, ::-1], _sorted(n, m))


STRUCTURES: dict[str, Draw] = {
    "sorted with noise": lambda rng, n, m: _sorted(n, m) + rng.integers(0, 40, (n, m)),
    "two camps": lambda rng, n, m: _reversed_for(n // 2, n, m),
    "one dissenter": lambda rng, n, m: _reversed_for(1, n, m),
    "long tail": lambda rng, n, m: (10**6 / np.arange(1, m + 1) * rng.lognormal(0, 0.3, (n, m))).astype(np.int64),
    "few bids": lambda rng, n, m: rng.integers(1, 4, (n, m)) * (rng.random((n, m)) < 5 / m),
    "all alike": lambda rng, n, m: np.ones((n, m), dtype=np.int64),
}


def structured(structure: str, n: int, m: int) -> Iterator[Instance]:
    """With impacts of the same structure, and with agents who differ in strength and compete for the same goods."""
    rng = np.random.default_rng(0)
    values = STRUCTURES[structure](rng, n, m)
    yield Instance(values, STRUCTURES[structure](rng, n, m))
    yield Instance(values, np.outer(np.arange(1, n + 1), rng.integers(1, 1000, m)) + rng.integers(0, 10, (n, m)))


def with_terms(instance: Instance) -> Instance:
    rng, n, m = np.random.default_rng(0), instance.n, instance.m
    closed = np.argwhere(rng.random((m, n)) < 0.05).tolist()
    return instance.with_terms(rng.integers(1, 5, n), rng.integers(1, 2 * m // n + 2, n), closed)


def workloads(instance: Instance) -> Iterator[tuple[str, str, Callable[[], object]]]:
    """The kind of work, its name, and the work."""
    fair, unfair = (solve(instance, rule).bundles for rule in ("round-robin", "max-impact"))
    for rule in (rule for rule in RULES.values() if rule.obstacle(instance) is None):
        limit = {"time_limit": SEARCH_SECONDS} if rule.slow else {}
        yield "search" if rule.slow else "rule", rule.id, partial(solve, instance, rule.id, **limit)
    for notion in (notion.id for notion in NOTIONS.values() if notion.obstacle(instance) is None):
        for bundles in (fair, unfair):
            yield "check", notion, partial(check, instance, bundles, notion, time_limit=0)
        if notion in BEST_FAIR_NOTIONS:
            yield "search", f"best {notion}", partial(best_fair, instance, notion, SEARCH_SECONDS)
        else:
            yield "search", f"check {notion}", partial(check, instance, fair, notion, time_limit=SEARCH_SECONDS)
        if notion in ("ef1", "mms", "pareto"):
            yield "search", f"repair {notion}", partial(repair, instance, unfair, notion, SEARCH_SECONDS)
    yield "check", "cycles", partial(envy_cycles, instance, unfair[1:] + unfair[:1])
    yield "search", "trade-offs", partial(explore_tradeoffs, instance, SEARCH_SECONDS)
    for objective in () if instance.has_terms else ("egalitarian", "nash"):
        yield "search", objective, partial(impact_optimum, instance, objective, SEARCH_SECONDS)


def slowest(structure: str, n: int, m: int) -> list[str]:
    instances = list(structured(structure, n, m))
    worst = dict.fromkeys(("rule", "check", "search"), (0.0, ""))
    for instance in (*instances, with_terms(instances[-1])):
        for kind, name, work in workloads(instance):
            worst[kind] = max(worst[kind], (cpu_seconds(work), name + " with terms" * instance.has_terms))
    return [f"{n} × {m}", structure, *(f"{seconds:.2f} s ({name})" for seconds, name in worst.values())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", default=["10x500", "4x5000", "200x5000"], metavar="NxM")
    parser.add_argument("--structures", nargs="+", default=STRUCTURES, choices=STRUCTURES)
    options = parser.parse_args()
    rows = (slowest(name, *map(int, size.split("x"))) for size in options.sizes for name in options.structures)
    header = ["Size", "Values", "Slowest rule", "Slowest check", f"Slowest search of {SEARCH_SECONDS} s"]
    print_table("Tables with structure", header, rows)


if __name__ == "__main__":
    main()
