"""Limits and burdens, beside a plain CP-SAT model: python -m benchmarks.limits [--data FOLDER] [--only PART ...]

A city is `skewed` or `correlated`, with optional goods, a budget, a minimum and a cap. Burdens are the families `mixed`
and `burdens`. Each side has one core, and times are geometric means.

FOLDER holds gap/ with the files gap1 and gap2 of J. E. Beasley's OR-Library, and courses/ with the bids of 26 students
at Ariel University (ariel_5783_input.json, repository ariel-research/fairpyx).
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, geometric_mean

import numpy as np

from benchmarks.best_fair import HARD_FAMILIES, SECONDS, Rows, timed, verified_best
from benchmarks.cpsat_baseline import best_by_cpsat
from benchmarks.memory import peak_megabytes
from benchmarks.rules import print_table
from socialfair_core import Instance, Limit, best_fair, best_impact, generate, load

# From J. E. Beasley's OR-Library.
PUBLISHED_OPTIMA = {"gap1.txt": [336, 327, 339, 341, 326], "gap2.txt": [434, 436, 420, 419, 428]}


def city(family: str, n: int, m: int, seed: int) -> Instance:
    """The budget pays for 60% of all. Everyone gets a programme, and at most one of the n dearest."""
    drawn, costs = generate(family, n, m, seed), np.random.default_rng([seed, m]).integers(2, 16, m) * 100
    limits = [
        Limit(most=int(costs.sum()) * 3 // 5, of="Cost", shared=True),
        Limit(least=1),
        Limit(most=1, goods=np.argsort(-costs, kind="stable")[:n]),
    ]
    return Instance(drawn.v.ints, drawn.s.ints, measures={"Cost": costs}, limits=limits, optional=True)


def gap_problems(path: Path) -> Iterator[Instance]:
    numbers = map(int, path.read_text("utf-8").split())
    for _ in range(next(numbers)):
        n, m = next(numbers), next(numbers)
        profits, sizes = ([[next(numbers) for _ in range(m)] for _ in range(n)] for _ in range(2))
        budgets = Limit(most=[next(numbers) for _ in range(n)], of="Size")
        yield Instance(profits, measures={"Size": sizes}, limits=[budgets])


def race(instances: Sequence[Instance]) -> str:
    """Both sides prove the best EF1, and must agree."""
    ours, ratios = [], []
    for instance in instances:
        (expected, finished), theirs = timed(partial(best_by_cpsat, instance, "ef1", 6 * SECONDS))
        best, seconds = timed(partial(verified_best, instance, 6 * SECONDS))
        if not best.proven or (finished and best.welfare != expected):
            sys.exit(f"The search has {best.welfare} ({best.status}), and the plain model {expected}.")
        ours.append(seconds)
        ratios.append(seconds / theirs)
    return (
        f"proven in {geometric_mean(ours):.2f} s ({max(ours):.2f} s at most), "
        f"which is {geometric_mean(ratios):.2f} ({max(ratios):.2f}) of the plain model's time"
    )


def contest(instances: Sequence[Instance]) -> str:
    """Both sides have the same time."""
    leads, ranges, plain_proofs = [], [], 0
    for instance in instances:
        (theirs, finished), best = best_by_cpsat(instance, "ef1", SECONDS), verified_best(instance, SECONDS)
        found, plain_proofs = float(best.welfare or 0), plain_proofs + finished
        if theirs is not None:
            leads.append(found / theirs - 1)
        ranges.append(float(best.bound or 0) / found - 1)
    lead = f"{fmean(leads):+.1%} ({min(leads):+.1%} at least) on the {len(leads)}" if leads else "none"
    return (
        f"{ranges.count(0)} of {len(ranges)} proven (the plain model: {plain_proofs}); range {fmean(ranges):.1%} "
        f"({max(ranges):.1%} at most); lead {lead} where the plain model has a plan"
    )


def courses(options: argparse.Namespace) -> Rows:
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        for path in options.data.glob("courses/*.json") if options.data else ():
            yield "Course bids", fresh.submit(measure_courses, path).result()


def measure_courses(path: Path) -> str:
    best, seconds = timed(lambda: best_impact(load(path), SECONDS))
    seats = sum(map(len, best.bundles or ()))
    return f"{best.welfare} with {seats} seats, {best.status}, in {seconds:.1f} s and {peak_megabytes():.0f} MB"


def gap(options: argparse.Namespace) -> Rows:
    for name, optima in PUBLISHED_OPTIMA.items() if options.data else ():
        path = options.data / "gap" / name
        found = [best_impact(instance) for instance in gap_problems(path)]
        matched = sum(best.proven and best.welfare == optimum for best, optimum in zip(found, optima, strict=True))
        yield name, f"{matched} of {len(optima)} published optima proven; EF1 {race(list(gap_problems(path)))}"


def cities(options: argparse.Namespace) -> Rows:
    for measure, n, m in ((race, 6, 18), (contest, 8, 30), (contest, 12, 60)):
        yield f"A city, {n} × {m}", measure([city(f, n, m, seed) for f, seed in product(HARD_FAMILIES, options.seeds)])


def burdens(options: argparse.Namespace) -> Rows:
    for measure, n, m in ((race, 4, 12), (race, 6, 18), (contest, 8, 30), (contest, 12, 60)):
        drawn = [generate(family, n, m, seed) for family, seed in product(("mixed", "burdens"), options.seeds)]
        yield f"Mixed items and burdens, {n} × {m}", measure(drawn)


# The courses come first: a new process inherits the peak memory that this one has had so far.
PARTS = {part.__name__: part for part in (courses, gap, cities, burdens)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="folder with gap/ and courses/")
    parser.add_argument("--seeds", type=int, nargs="+", default=[100, 101, 102], help="of each family and size")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    options = parser.parse_args()
    # Neither side pays for its imports.
    best_fair(city("skewed", 8, 30, 0), "ef1", 1)
    rows = (row for name, part in PARTS.items() if name in options.only for row in part(options))
    print_table("Limits and burdens", ["Work", "Measured"], rows)


if __name__ == "__main__":
    main()
