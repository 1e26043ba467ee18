"""The search for one demand: the best verified allocation so far, and a true bound.

Work is measured in steps and in the solver's deterministic time. The clock only cuts the sequence short, so a search
that reaches its proof has passed through the same allocations on any machine.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from socialfair_core.allocation import Bundles
from socialfair_core.deadline import Deadline
from socialfair_core.exact.demand import Demand
from socialfair_core.exact.restrictions import Restrictions
from socialfair_core.exact.sizing import LARGEST_MODEL, model_size
from socialfair_core.exact.tabu import Tabu, step_seconds
from socialfair_core.exact.waiting import load_solver
from socialfair_core.instance import Instance
from socialfair_core.numbers import Number
from socialfair_core.standing import Standing

# Welfare is never negative, so this is below every allocation and the bound of a demand that none meets.
NOTHING = -1
_BURST_SECONDS = 0.02
_MODEL_SECONDS_PER_TERM = 4e-5


class Candidate(Standing):
    """A complete allocation, with its totals in scaled integers."""

    @cached_property
    def impact(self) -> int:
        return sum(int(self.instance.s.ints[agent, list(goods)].sum()) for agent, goods in enumerate(self.bundles))

    @cached_property
    def value(self) -> int:
        return sum(int(self.instance.v.ints[agent, list(goods)].sum()) for agent, goods in enumerate(self.bundles))


class Search:
    """`impact` and `ceiling` are in scaled integers. `on_found` hears of each allocation that this search finds."""

    def __init__(
        self,
        instance: Instance,
        demand: Demand,
        restrictions: Restrictions,
        seed: int = 0,
        on_found: Callable[[Candidate], None] = lambda candidate: None,
    ) -> None:
        self.instance, self.demand, self.restrictions = instance, demand, restrictions
        self.bundles: Bundles | None = None
        self.impact = self._value = NOTHING
        self.ceiling = Candidate(instance, restrictions.optimum).impact
        self._seed, self._on_found = seed, on_found
        self._rounds = 0
        self.near = None

    @property
    def settled(self) -> bool:
        return self.impact >= self.ceiling

    def result(self) -> tuple[str, Bundles | None, Number | None, Number | None]:
        """The status, bundles, welfare and bound."""
        exact = self.instance.s.exact
        if self.bundles is None:
            return ("infeasible", None, None, None) if self.settled else ("unknown", None, None, exact(self.ceiling))
        return "optimal" if self.settled else "feasible", self.bundles, exact(self.impact), exact(self.ceiling)

    def offer(self, candidate: Candidate, deadline: Deadline | None = None) -> bool:
        """Keep the candidate if it is better and the exact checker passes it; without a deadline, by cheap tests."""
        if candidate.impact < self.impact or (candidate.impact == self.impact and candidate.value <= self._value):
            return False
        if candidate.impact > self.ceiling or not self.demand.holds(candidate, deadline or Deadline(0)):
            return False
        self.bundles, self.impact, self._value = candidate.bundles, candidate.impact, candidate.value
        return True

    def advance(self, effort: float, deadline: Deadline) -> None:
        """Do one round of local search and proof, worth roughly `effort` seconds."""
        self._rounds += 1
        # The solver soon settles a small instance, and all it needs from the local search is a good start.
        walk = min(effort, 2e-8 * (self.instance.n * self.instance.m) ** 3 * self._rounds**2)
        self._walk(walk, deadline)
        proof = max(effort - walk, effort / 4)
        if not self.settled and model_size(self.instance, self.demand) <= min(
            LARGEST_MODEL, proof / _MODEL_SECONDS_PER_TERM
        ):
            with suppress(TimeoutError):
                self._prove(proof, deadline)

    def polish(self, deadline: Deadline) -> None:
        """Look briefly for an allocation of the same impact that the agents value more."""
        if self.bundles is None or self.instance.m == 0 or deadline.expired():
            return
        tabu = Tabu(self.instance, self.demand, self.restrictions.allowed, self.bundles, self._seed, keep_impact=True)
        steps = min(5 * self.instance.m, int(2 * _BURST_SECONDS / step_seconds(self.instance)))
        any(self._found(bundles) for bundles in tabu.run(steps, self.bundles))

    def _walk(self, seconds: float, deadline: Deadline) -> None:
        if self.settled or deadline.expired():
            return
        start = self.near or self.bundles or self.restrictions.optimum
        tabu = Tabu(self.instance, self.demand, self.restrictions.allowed, start, self._seed + self._rounds)
        steps, burst = (int(span / step_seconds(self.instance)) + 1 for span in (seconds, _BURST_SECONDS))
        for done in range(0, steps, burst):
            if self.settled or deadline.expired():
                return
            records = tabu.run(min(burst, steps - done), self.bundles)
            if records and not any(self._found(bundles) for bundles in records):
                tabu.landscape.tighten()

    def _prove(self, effort: float, deadline: Deadline) -> None:
        """Ask the solver for more impact than the best so far, until it shows that there is none."""
        load_solver(deadline)
        from ortools.sat.python.cp_model import CpModel

        from socialfair_core.exact.linear import add_at_least, maximize
        from socialfair_core.exact.model import add_allocation, add_fairness, impact_terms
        from socialfair_core.exact.solver import run_solver

        model = CpModel()
        x = add_allocation(model, self.restrictions.allowed)
        add_fairness(model, x, self.instance, self.demand, deadline)
        impact = impact_terms(self.instance, x)
        unit = maximize(model, impact)
        while not self.settled:
            before = self.impact
            add_at_least(model, impact, before + 1)
            run = run_solver(
                model,
                x,
                deadline,
                effort=effort,
                seed=self._seed,
                on_solution=lambda found: self._found(found, deadline),
            )
            if run.finished and run.bundles is None:
                self.ceiling = before
            elif run.bound is not None:
                self.ceiling = min(self.ceiling, max(before, run.bound * unit))
            if not run.finished or self.impact == before:
                return

    def _found(self, bundles: Bundles, deadline: Deadline | None = None) -> bool:
        candidate = Candidate(self.instance, bundles)
        if kept := self.offer(candidate, deadline):
            self._on_found(candidate)
        return kept
