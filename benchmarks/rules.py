"""Time and memory of the quick rules and checks: python -m benchmarks.rules [--fairpyx PYTHON]

The tables are random. Times include building the `Instance`, and leave out `max-nash`, which is a search. fairpyx pins
NumPy below 2, so PYTHON is that of another environment, with `pip install fairpyx==0.1`.
"""

import argparse
import json
import multiprocessing
import subprocess
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time

from benchmarks.memory import peak_megabytes
from socialfair_core import NOTIONS, RULES, Instance, Limit, Outcome, check_all, generate, solve
from socialfair_core.model.sizes import MAX_AGENTS, MAX_GOODS

Lists = list[list[int]]

QUICK_RULES = [rule.id for rule in RULES.values() if not rule.slow]
FAMILIES = ("uniform", "skewed", "correlated")
GROWTH_GOODS = (500, 1000, 2000, 5000)
_FAMILY_FOR_CONDITION = {"ordered-ef1": "ordered", "identical-efx": "identical"}


def matrices(rule: str, family: str, n: int, m: int) -> tuple[Lists, Lists]:
    instance = generate(_FAMILY_FOR_CONDITION.get(rule, family), n, m)
    return instance.v.ints.tolist(), instance.s.ints.tolist()


def build_and_solve(rule: str, valuations: Lists, impacts: Lists) -> Outcome:
    return solve(Instance(valuations, impacts), rule)


def cpu_seconds(work: Callable[[], object]) -> float:
    """All the work here runs on one core, and processor time does not count waiting for it."""
    start = process_time()
    work()
    return process_time() - start


def seconds_of(work: Callable[[], object], repeats: int) -> float:
    """The median after one run to warm up."""
    return median([cpu_seconds(work) for _ in range(repeats + 1)][1:])


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def fairpyx_seconds(python: str, family: str, repeats: int) -> float:
    task = json.dumps({"valuations": matrices("round-robin", family, 50, 1000)[0], "repeats": repeats})
    runner = Path(__file__).with_name("fairpyx_round_robin.py")
    # -I keeps this folder's modules from hiding fairpyx's own.
    run = subprocess.run([python, "-I", runner], input=task, stdout=subprocess.PIPE, text=True, check=True)
    return median(json.loads(run.stdout))


def speed(options: argparse.Namespace) -> None:
    rows = []
    baseline = {
        family: fairpyx_seconds(options.fairpyx, family, options.repeats) for family in FAMILIES if options.fairpyx
    }
    if baseline:
        rows.append(["fairpyx `round_robin`", *(f"{1000 * time:.0f}" for time in baseline.values()), "1"])
    for rule in (rule for rule in QUICK_RULES if rule not in _FAMILY_FOR_CONDITION):
        times = {
            family: seconds_of(partial(build_and_solve, rule, *matrices(rule, family, 50, 1000)), options.repeats)
            for family in FAMILIES
        }
        ratio = max((times[family] / time for family, time in baseline.items()), default=None)
        cells = [f"{1000 * time:.1f}" for time in times.values()]
        rows.append([f"`{rule}`", *cells, "" if ratio is None else f"{ratio:.3f}"])
    print_table("Milliseconds at 50 × 1000", ["Rule", *FAMILIES, "Against fairpyx, at worst"], rows)


def growth(options: argparse.Namespace) -> None:
    def cell(rule: str, m: int) -> str:
        work = partial(build_and_solve, rule, *matrices(rule, "uniform", 50, m))
        seconds = seconds_of(work, min(options.repeats, 3))
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return f"{1000 * seconds:.0f} ms, {peak / 1e6:.1f} MB"

    rows = ([f"`{rule}`", *(cell(rule, m) for m in GROWTH_GOODS)] for rule in QUICK_RULES)
    print_table("Time and allocated memory with 50 agents", ["Rule", *(f"{m:,} goods" for m in GROWTH_GOODS)], rows)


def run_at_the_limits(rule: str, digits: int) -> tuple[float, float]:
    """The seconds, and the peak megabytes of the process, which must be a fresh one."""
    valuations, impacts = matrices(rule, "uniform", MAX_AGENTS, MAX_GOODS)
    if digits > 3:
        # Values keep their order; impacts that tie differ in the last digits, which is hardest for the matchings.
        valuations = [[value * (10 ** (digits - 3) + 1) for value in row] for row in valuations]
        impacts = [
            [impact * 10 ** (digits - 3) + low for impact, low in zip(row, reversed(row), strict=True)]
            for row in impacts
        ]
    seconds = cpu_seconds(partial(build_and_solve, rule, valuations, impacts))
    return seconds, peak_megabytes()


def limits(options: argparse.Namespace) -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = {rule: list(pool.map(partial(run_at_the_limits, rule), (3, 30))) for rule in QUICK_RULES}
    rows = ([f"`{rule}`", *(f"{time:.2f} s, {peak:.0f} MB" for time, peak in runs[rule])] for rule in runs)
    title = f"Time and peak memory of the process at {MAX_AGENTS} × {MAX_GOODS}"
    print_table(title, ["Rule", "Numbers up to 100", "Numbers of 30 digits"], rows)


def burdens(options: argparse.Namespace) -> None:
    def seconds(rule: str, family: str) -> float:
        work = partial(build_and_solve, rule, *matrices(rule, family, MAX_AGENTS, MAX_GOODS))
        return seconds_of(work, min(options.repeats, 3))

    families, turns = ("uniform", "burdens", "mixed"), seconds("round-robin", "uniform")
    rules = (rule for rule in QUICK_RULES if not RULES[rule].obstacle(generate("mixed", 3, 30)))
    times = {rule: [seconds(rule, family) for family in families] for rule in rules}
    rows = ([f"`{rule}`", *(f"{time:.2f}" for time in own), f"{max(own) / turns:.1f}"] for rule, own in times.items())
    title = f"Seconds at {MAX_AGENTS} × {MAX_GOODS}, with building the instance"
    print_table(title, ["Rule", *families, "Against `round-robin` on uniform, at worst"], rows)


def under_limits(options: argparse.Namespace) -> None:
    plain, rows = generate("uniform", MAX_AGENTS, MAX_GOODS), []
    turns = seconds_of(partial(solve, plain, "round-robin"), options.repeats)
    for size in (MAX_GOODS // 2, MAX_AGENTS):
        groups = [range(first, first + size) for first in range(0, MAX_GOODS, size)]
        instance = plain.with_limits([Limit(most=-(-size // MAX_AGENTS), goods=group) for group in groups])
        times = [seconds_of(partial(solve, instance, rule), 1) for rule in ("round-robin", "group-round-robin")]
        rows.append([str(len(groups)), *(f"{time:.2f} s, {time / turns:.0f} ×" for time in times)])
    title = f"Caps on groups at {MAX_AGENTS} × {MAX_GOODS}, and against `round-robin` without them"
    print_table(title, ["Groups", "`round-robin`", "`group-round-robin`"], rows)


def checks(options: argparse.Namespace) -> None:
    notions = [notion.id for notion in NOTIONS.values() if not notion.slow and notion.parameter != "k"]

    def slowest(family: str, n: int, m: int) -> str:
        instance = generate(family, n, m)
        allocations = (solve(instance, rule).bundles for rule in QUICK_RULES if not RULES[rule].obstacle(instance))
        works = (partial(check_all, instance, bundles, notions, time_limit=0.01) for bundles in allocations)
        return f"{1000 * max(seconds_of(work, options.repeats) for work in works):.1f}"

    rows = (
        [f"{n} × {m}", *(slowest(family, n, m) for family in FAMILIES)] for n, m in ((5, 18), (20, 200), (50, 1000))
    )
    print_table(f"Milliseconds to check {len(notions)} notions", ["Size", *FAMILIES], rows)


# The limits come first: a new process inherits the peak memory that this one has had so far.
PARTS = {part.__name__: part for part in (limits, speed, growth, burdens, under_limits, checks)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rules", description=__doc__)
    parser.add_argument("--fairpyx", metavar="PYTHON", help="the interpreter of an environment that has fairpyx")
    parser.add_argument("--repeats", type=int, default=7, help="timed runs for each figure (default: 7)")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    options = parser.parse_args()
    for name, part in PARTS.items():
        if name in options.only:
            part(options)


if __name__ == "__main__":
    main()
