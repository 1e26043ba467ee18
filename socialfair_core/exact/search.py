"""The search for one demand: the best verified allocation so far, and a true bound.

Work is measured in steps and in the solver's deterministic time. The clock only cuts the sequence short, so a search
that reaches its proof has passed through the same allocations on any machine.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress

from socialfair_core.allocation import Bundles
from socialfair_core.deadline import Deadline
from socialfair_core.exact.demand import Demand
from socialfair_core.exact.goal import Candidate, Goal
from socialfair_core.exact.sizing import LARGEST_MODEL
from socialfair_core.exact.tabu import Tabu, step_seconds
from socialfair_core.exact.waiting import load_solver
from socialfair_core.numbers import Number

# Welfare is never negative, so this is below every allocation and the bound of a demand that none meets.
NOTHING = -1
_FIRST_EFFORT = 4.0
_BURST_SECONDS = 0.02
_MODEL_SECONDS_PER_TERM = 4e-5


class Search:
    """`score` and `ceiling` are in scaled integers. `on_found` hears of each allocation that this search finds."""

    def __init__(
        self,
        goal: Goal,
        demand: Demand,
        seed: int = 0,
        on_found: Callable[[Candidate], None] = lambda candidate: None,
    ) -> None:
        self.instance, self.demand, self.goal = goal.instance, demand, goal
        self.bundles: Bundles | None = None
        self.score = self._value = NOTHING
        self.ceiling = goal.highest_score
        self._seed, self._on_found = seed, on_found
        self._rounds = 0
        self.may_prove = True

    @property
    def settled(self) -> bool:
        return self.score >= self.ceiling

    @property
    def status(self) -> str:
        if self.bundles is None:
            return "infeasible" if self.settled else "unknown"
        return "optimal" if self.settled else "feasible"

    def result(self) -> tuple[str, Bundles | None, Number | None, Number | None]:
        """The status, bundles, welfare and bound, where the score is social impact."""
        welfare, bound = (
            None if score == NOTHING else self.instance.s.exact(score) for score in (self.score, self.ceiling)
        )
        return self.status, self.bundles, welfare, bound

    def offer(self, candidate: Candidate, deadline: Deadline | None = None) -> bool:
        """Keep the candidate if it is better and the exact checker passes it; without a deadline, by cheap tests."""
        return (
            self._is_better(candidate)
            and candidate.score <= self.ceiling
            and bool(self.demand.holds(candidate, deadline or Deadline(0)))
            and self.keep(candidate)
        )

    def keep(self, candidate: Candidate) -> bool:
        """Keep the candidate, which is known to meet the demand, if it is better."""
        if better := self._is_better(candidate):
            self.bundles, self.score, self._value = candidate.bundles, candidate.score, candidate.value
        return better

    def lower_ceiling(self, ceiling: int | None) -> None:
        if ceiling is not None:
            self.ceiling = min(self.ceiling, max(ceiling, NOTHING))

    def run(self, starts: Iterable[Bundles], deadline: Deadline) -> None:
        """Try the starts, then work in rounds of growing effort until the question is settled or time is up."""
        for bundles in starts:
            self.offer(Candidate(self.goal, bundles))
            if self.settled:
                return
        effort = _FIRST_EFFORT
        while not self.settled and not deadline.expired():
            self.advance(effort, deadline)
            effort *= 3

    def advance(self, effort: float, deadline: Deadline) -> None:
        """Do one round of local search and proof, worth roughly `effort` seconds."""
        self._rounds += 1
        # The solver soon settles a small instance, and all it needs from the local search is a good start.
        walk = min(effort, 2e-8 * (self.instance.n * self.instance.m) ** 3 * self._rounds**2)
        self._walk(walk, deadline)
        proof = max(effort - walk, effort / 4)
        if (
            self.may_prove
            and not self.settled
            and self.demand.model_size(self.instance) <= min(LARGEST_MODEL, proof / _MODEL_SECONDS_PER_TERM)
        ):
            with suppress(TimeoutError):
                self._prove(proof, deadline)

    def polish(self, deadline: Deadline) -> None:
        """Look briefly for an allocation of the same impact that the agents value more."""
        if self.bundles is None or self.instance.m == 0 or deadline.expired():
            return
        tabu = Tabu(self.goal, self.demand, self.bundles, self._seed, keep_impact=True)
        steps = min(5 * self.instance.m, int(2 * _BURST_SECONDS / step_seconds(self.instance)))
        any(self._found(bundles) for bundles in tabu.run(steps, self.bundles))

    def _is_better(self, candidate: Candidate) -> bool:
        return (candidate.score, candidate.value) > (self.score, self._value)

    def _walk(self, seconds: float, deadline: Deadline) -> None:
        if self.settled or deadline.expired():
            return
        start = self.bundles or self.goal.optimum
        tabu = Tabu(self.goal, self.demand, start, self._seed + self._rounds)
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

        from socialfair_core.exact.model import add_allocation, add_fairness
        from socialfair_core.exact.proof import Proof

        model = CpModel()
        x = add_allocation(model, self.goal.allowed, deadline)
        add_fairness(model, x, self.instance, self.demand, deadline)
        proof = Proof(model, x, self.goal.scores)
        while not self.settled:
            before = self.score
            finished, ceiling = proof.beat(
                before, deadline, effort=effort, seed=self._seed, on_solution=lambda found: self._found(found, deadline)
            )
            self.lower_ceiling(ceiling)
            if not finished or self.score == before:
                return

    def _found(self, bundles: Bundles, deadline: Deadline | None = None) -> bool:
        candidate = Candidate(self.goal, bundles)
        if kept := self.offer(candidate, deadline):
            self._on_found(candidate)
        return kept
