"""Measure the searches beside textbook programs: python -m benchmarks.best_fair [--only PART ...] [--wpi FOLDER]

Figures are over the families `skewed` and `correlated` and seeds 0 to 2. The time of small proofs adds `uniform`, and
is a geometric mean that includes building the models. The textbook program runs on `scipy.optimize.milp`.

FOLDER holds project_preference.csv, student_preference.csv and project_capacity.csv of the 2017-2018 Worcester
Polytechnic Institute data (Wiratchotisatian, Atef Yekta and Trapp, repository INFORMSJoC/2021.0058).
"""

import argparse
import csv
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any, TypeVar

import numpy as np

from benchmarks.cpsat_baseline import best_by_cpsat
from benchmarks.memory import peak_megabytes
from benchmarks.milp_baseline import best_ef1_by_milp, linear_bound
from benchmarks.rules import print_table
from socialfair_core import (
    BestFair,
    Instance,
    best_fair,
    check,
    explore_tradeoffs,
    feasibility,
    generate,
    load,
    welfare,
)

T = TypeVar("T")
Rows = Iterator[tuple[str, str]]

HARD_FAMILIES = ("skewed", "correlated")
SECONDS = 10


def instances(
    sizes: Sequence[tuple[int, int]], seeds: Sequence[int], families: Sequence[str] = HARD_FAMILIES
) -> list[Instance]:
    return [generate(family, n, m, seed) for (n, m), family, seed in product(sizes, families, seeds)]


def with_terms(instance: Instance) -> Instance:
    """Entitlements of 1 to 3, capacities in proportion with about a third to spare, and one cell in ten ineligible."""
    n, m = instance.n, instance.m
    claims, closed = np.arange(n) % 3 + 1, np.random.default_rng(0).random((m, n)) < 0.1
    return instance.with_terms(claims, claims * round(4 * m / (3 * claims.sum()) + 0.25), np.argwhere(closed).tolist())


def small(options: argparse.Namespace) -> Rows:
    times = []
    for instance in instances(((4, 12), (5, 15), (6, 18)), options.seeds, ("uniform", *HARD_FAMILIES)):
        (bundles, proven), baseline_seconds = timed(partial(best_ef1_by_milp, instance, 60))
        best, seconds = timed(partial(verified_best, instance, 60))
        if not proven or best.status != "optimal" or welfare(instance, bundles) != best.welfare:
            sys.exit(f"{instance.title}: the two proofs disagree.")
        times.append((seconds, baseline_seconds))
    ours, theirs = map(geometric_mean, zip(*times, strict=True))
    yield "Time to an EF1 proof, 4 × 12 to 6 × 18", f"{ours:.3f} s, {theirs / ours:.1f} times as fast as the baseline"


def committee(options: argparse.Namespace) -> Rows:
    for terms in (False, True):
        for sizes in (((8, 30),), ((10, 40), (12, 60))):
            drawn = [with_terms(each) if terms else each for each in instances(sizes, options.seeds)]
            found = [verified_best(instance, SECONDS) for instance in drawn]
            ranges = [float((best.bound or 0) / (best.welfare or 1)) - 1 for best in found]
            text = f"{ranges.count(0)} of {len(found)} proven; "
            text += f"range {fmean(ranges):.2%} on average, {max(ranges):.2%} at most"
            if not terms:
                linear = [
                    linear_bound(each) / float(best.welfare or 1) - 1 for each, best in zip(drawn, found, strict=True)
                ]
                wider = sum(ours > theirs + 1e-9 for ours, theirs in zip(ranges, linear, strict=True))
                text += f". The linear bound leaves {fmean(linear):.2%}, and is tighter on {wider}"
            yield f"EF1 at {' and '.join(f'{n} × {m}' for n, m in sizes)}{' with terms' * terms}", text


def curves(options: argparse.Namespace) -> Rows:
    def widest(points: Sequence[Any], instance: Instance) -> float:
        return max(float(((point.bound or 0) - (point.welfare or 0)) / instance.optimum) for point in points) * 100

    for terms in (False, True):
        drawn = [with_terms(each) if terms else each for each in instances(((12, 60),), options.seeds)]
        found = [explore_tradeoffs(instance, SECONDS) for instance in drawn]
        for curve in ("ladder", "awareness"):
            widths = [widest(getattr(each, curve), instance) for each, instance in zip(found, drawn, strict=True)]
            text = f"{fmean(widths):.1f} points of the optimum on average, {max(widths):.1f} at most"
            yield f"Widest range of the {curve} at 12 × 60{' with terms' * terms}", text


def proofs(options: argparse.Namespace) -> Rows:
    """The plain model is asked for the proven welfare or more, and must find no more."""
    outcomes, plain = [], instances(((6, 20), (7, 24)), [0])
    for instance, notion in product([*plain, *map(with_terms, plain)], ("ef1", "efx", "ef", "sef1")):
        alpha = Fraction(1, 4) if notion == "sef1" else Fraction(0)
        if (best := best_fair(instance, notion, SECONDS, alpha=alpha or None)).status in ("optimal", "infeasible"):
            found, finished = best_by_cpsat(instance, notion, 2 * SECONDS, alpha, int(best.welfare or 0))
            if (finished or found is not None) and found != best.welfare:
                sys.exit(f"{instance.title}, {notion}: CP-SAT has {found}, against a proof of {best.welfare}.")
            outcomes.append(finished)
    yield "Proofs at 6 × 20 and 7 × 24", f"plain CP-SAT confirms {sum(outcomes)} of {len(outcomes)} and refutes none"


def wpi(options: argparse.Namespace) -> Rows:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for weighted in (False, True) if options.wpi else ():
            title = "WPI within its capacities, 30 s, entitlements " + ("equal to them" if weighted else "equal")
            yield title, fresh.submit(measure_wpi, options.wpi, weighted).result()


def measure_wpi(folder: Path, weighted: bool) -> str:
    plain = load(folder / "project_preference.csv", impacts=folder / "student_preference.csv", transpose=True)
    seats = [
        int(row[1]) for row in list(csv.reader((folder / "project_capacity.csv").read_text("utf-8").splitlines()))[1:]
    ]
    instance = plain.with_terms(seats if weighted else None, seats)
    best = verified_best(instance, 30)
    share, seated = float((best.welfare or 0) / instance.optimum), sum(map(len, best.bundles or ()))
    return f"{share:.2%} of {float(instance.optimum)}; {seated} of {instance.m} seated; {peak_megabytes():.0f} MB"


def verified_best(instance: Instance, time_limit: float) -> BestFair:
    best = best_fair(instance, "ef1", time_limit)
    if not check(instance, best.bundles, "ef1").holds or not feasibility(instance, best.bundles).complete:
        sys.exit("The search returned an allocation that is not complete and EF1.")
    return best


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


# WPI comes first: a new process inherits the peak memory that this one has had so far.
PARTS = {part.__name__: part for part in (wpi, small, committee, curves, proofs)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wpi", type=Path, help="folder with the two preference files and project_capacity.csv")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2], help="of each family and size")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    options = parser.parse_args()
    if options.wpi and not options.wpi.is_dir():
        parser.error("--wpi must be a folder.")
    # Neither side pays for its imports.
    best_ef1_by_milp(generate("skewed", 3, 6), SECONDS)
    best_fair(generate("skewed", 8, 30), "ef1", 1)
    rows = (row for name, part in PARTS.items() if name in options.only for row in part(options))
    print_table("The searches", ["Work", "Measured"], rows)


if __name__ == "__main__":
    main()
