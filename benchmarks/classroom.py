"""Classes of several sizes, on one server each: response times, processor time, memory, errors and privacy.

In a round, a visitor makes three edits, four steps and a visit to Trade-offs, pausing 1 to 3 s between actions and 4 to
8 s on Trade-offs. All arrive within 10 s and begin with the edits. They are WebSocket clients over loopback, because so
many browsers would take the cores, so drawing is not included.
"""

import argparse
import asyncio
import math
import random
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from benchmarks.client import Client
from socialfair_core import Instance, generate
from socialfair_core.formats import encode_link
from tests.browser.driver import Server

_ROUND = ["Edit"] * 3 + ["Steps"] + ["Step"] * 4 + ["Trade-offs", "Overview"]
_ANSWER = "Recommendation after an edit"
_THINKING_SECONDS = (1, 3)
_READING_SECONDS = (4, 8)  # on Trade-offs
_ARRIVAL_SECONDS = 10


@dataclass
class Record:
    """A recommendation that had not come by the visitor's next action takes infinitely long."""

    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    faults: list[str] = field(default_factory=list)
    turned_away: int = 0
    unproven: int = 0
    rounds: int = 0
    runs: int = 0
    peak_bytes: int = 0
    server_seconds: float = 0
    solver_seconds: float = 0

    def percentile(self, which: int, action: str) -> float:
        samples = sorted(self.seconds[action])
        return 1000 * samples[math.ceil(which / 100 * len(samples)) - 1]


class Student:
    """Has an instance of its own, so that no answer can be shared."""

    def __init__(self, port: int, number: int, record: Record) -> None:
        drawn = generate("skewed", 5, 18, seed=number)
        instance = Instance(drawn.valuations, drawn.impacts, [f"Student{number}-{agent}" for agent in range(5)])
        self._client = Client(port, f"i={encode_link(instance)}", watch_for=rb"Student(\d+)-")
        self._number, self._record, self._edits = number, record, 0
        self._others_impact = instance.optimum - int(instance.s.ints[:, 0].max())
        self._edited_at: float | None = None

    async def attend(self, rounds: int) -> None:
        chance, previous = random.Random(self._number), ""
        await asyncio.sleep(chance.uniform(0, _ARRIVAL_SECONDS))
        if not await self._client.knock():
            self._record.turned_away += 1
            return
        async with self._client as client:
            await client.run()
            for action in _ROUND * rounds:
                pause = chance.uniform(*(_READING_SECONDS if previous == "Trade-offs" else _THINKING_SECONDS))
                due = time.monotonic() + pause  # A redraw that is still under way then counts as waiting.
                await self._rest(until=due)
                self._record.unproven += previous == "Edit" and client.data("status")["state"] != "idle"
                await self._act(previous := action, due)
                self._record.seconds[action].append(time.monotonic() - due)
        self._record.rounds += rounds
        self._record.runs += client.runs
        self._record.faults += client.errors
        self._expect(client.seen == {b"%d" % self._number}, f"saw the names of {sorted(client.seen)}")

    async def _act(self, action: str, due: float) -> None:
        client = self._client
        if action == "Edit":
            self._edits, self._edited_at = self._edits + 1, due
            cell = {"table": "impacts", "rows": [0, 0], "columns": [0, 0], "text": str(self._impact)}
            await client.send("grid", edits=[{"id": self._edits, "do": "fill", **cell}])
            self._expect(client.data("grid")["done"] == self._edits, "had an edit ignored")
        elif action == "Step":
            before = client.data("stage")["number"]
            await client.send("player", choices=[[time.time(), "forward"]])
            self._expect(client.data("stage")["number"] == before + 1, "did not get a step further")
        else:
            await client.go(action)

    async def _rest(self, until: float) -> None:
        while True:
            optimum = f"{self._others_impact + self._impact:,} (100%)"
            if self._edited_at is not None and optimum in self._client.data("answer"):
                self._record.seconds[_ANSWER].append(time.monotonic() - self._edited_at)
                self._edited_at = None
            if not await self._client.wait_for_news(until):
                break
        if self._edited_at is not None:
            self._record.seconds[_ANSWER].append(math.inf)
            self._edited_at = None

    @property
    def _impact(self) -> int:
        return 200 + self._number + 40 * self._edits

    def _expect(self, condition: bool, fault: str) -> None:
        if not condition:
            self._record.faults.append(f"Student {self._number} {fault}.")


async def run_class(server: Server, visitors: int, rounds: int) -> Record:
    record, process = Record(), psutil.Process(server.process.pid)
    students = [Student(server.port, number, record) for number in range(visitors)]
    while any([await asyncio.to_thread(solver.cpu_percent, 0.3) for solver in process.children()]):
        pass  # The solver is still loading.
    before, solver_before = _processor_seconds([process]), _processor_seconds(process.children())
    everyone = asyncio.gather(*(student.attend(rounds) for student in students))
    while not everyone.done():
        with suppress(psutil.NoSuchProcess):
            resident = sum(one.memory_info().rss for one in [process, *process.children(recursive=True)])
            record.peak_bytes = max(record.peak_bytes, resident)
        await asyncio.wait([everyone], timeout=1)
    everyone.result()
    record.server_seconds = _processor_seconds([process]) - before
    record.solver_seconds = _processor_seconds(process.children()) - solver_before
    record.faults += ["The server logged a traceback."] * ("Traceback" in server.log())
    return record


def _processor_seconds(processes: Iterable[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def print_table(records: dict[str, Record]) -> None:
    def row(name: str, cells: Iterable[str]) -> None:
        print(f"| {name} | {' | '.join(cells)} |")

    row("Median and 95th percentile, ms", records)
    print("|---" * (len(records) + 1) + "|")
    for action in dict.fromkeys(["Edit", _ANSWER, "Step", *_ROUND]):
        name = action if action in ("Edit", "Step", _ANSWER) else f"Switch to {action}"
        row(name, (f"{one.percentile(50, action):.0f}, {one.percentile(95, action):.0f}" for one in records.values()))
    late = (statistics.fmean(map(math.isinf, one.seconds[_ANSWER])) for one in records.values())
    row("Recommendations not there by the next action", (f"{share:.0%}" for share in late))
    every = records.values()
    row("Searches still open by then", (f"{one.unproven / len(one.seconds['Edit']):.0%}" for one in every))
    row("Newcomers asked to wait", (str(one.turned_away) for one in every))
    row("Runs of a page in a round", (f"{one.runs / one.rounds:.1f}" for one in every))
    row("Server's processor time for a round, ms", (f"{1000 * one.server_seconds / one.rounds:.0f}" for one in every))
    row("Solver's processor time for a round, ms", (f"{1000 * one.solver_seconds / one.rounds:.0f}" for one in every))
    row("Peak memory with the solver processes, MB", (f"{one.peak_bytes / 1e6:.0f}" for one in records.values()))


async def side_by_side(other: Path, visitors: int, rounds: int) -> dict[str, Record]:
    """Both classes meet at the same time, so both see the same machine."""
    with Server() as server, Server(cwd=other) as other_server:
        records = await asyncio.gather(*(run_class(each, visitors, rounds) for each in (server, other_server)))
    return dict(zip(("This version", "The other"), records, strict=True))


def one_after_another(sizes: Iterable[int], rounds: int, on_one_core: bool) -> dict[str, Record]:
    records = {}
    for visitors in sorted(sizes):
        with Server() as server:
            process = psutil.Process(server.process.pid)
            for each in [process, *process.children()] * on_one_core:
                for thread in each.threads():
                    psutil.Process(thread.id).cpu_affinity([0])
            records[f"{visitors} visitors"] = asyncio.run(run_class(server, visitors, rounds))
    return records


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, nargs="+", default=[30, 100])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--one-core", action="store_true", help="confine the server and its solvers to one (Linux)")
    parser.add_argument("--against", type=Path, help="another checkout, to compare the processor time")
    options = parser.parse_args()
    if options.against:
        records = asyncio.run(side_by_side(options.against, min(options.visitors), options.rounds))
    else:
        records = one_after_another(options.visitors, options.rounds, options.one_core)
    print_table(records)
    first, last = (list(records.values())[end] for end in (0, -1))
    if options.against:
        print(f"\nThe server takes {first.server_seconds / last.server_seconds:.2f} times the other's processor time.")
    elif first is not last:
        ratio = last.percentile(95, "Edit") / first.percentile(95, "Edit")
        print(f"\nAn edit's 95th percentile in the largest class is {ratio:.1f} times that in the smallest.")
    faults = [fault for record in records.values() for fault in record.faults]
    print(f"Faults: {len(faults)}.", *faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
