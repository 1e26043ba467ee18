"""What a search for a counterexample found, and what it covered."""

from dataclasses import dataclass

from socialfair_core.lab.claims import Claim
from socialfair_core.model.allocation import Bundles
from socialfair_core.model.errors import listed
from socialfair_core.model.instance import Instance
from socialfair_core.model.numbers import Number, format_number
from socialfair_core.rules.own import OwnFunction

MAX_SEARCH_AGENTS = 12
MAX_SEARCH_GOODS = 40
MAX_SEARCH_VALUE = 1_000
TITLE = "Counterexample"

Numbers = tuple[Number, ...]


@dataclass(frozen=True)
class Counterexample:
    """The refuting `instance` or None, the `bundles` that show it if any do, and a `summary` of what was covered.

    - `minimal`: no agent, good or unit of value or impact can go.
    - `smallest`: `exhaust` found it, and none comes before it.
    - `complete`: `exhaust` decided every instance, and found none.

    Of the `attempts` allowed, `drawn` instances were dealt with. The claim was put to the test on `tried` of them,
    whose (agents, goods) are in `sizes`, and stayed open on the `undecided`. Only `exhaust` sets `numbers`, to its
    values and impacts; its `attempts` are all the instances that there are.
    """

    claim: Claim | OwnFunction
    max_agents: int
    max_goods: int
    max_value: Number
    attempts: int
    seed: int
    drawn: int = 0
    tried: int = 0
    sizes: frozenset[tuple[int, int]] = frozenset()
    instance: Instance | None = None
    bundles: Bundles | None = None
    minimal: bool = False
    min_value: Number = 0
    undecided: int = 0
    numbers: tuple[Numbers, Numbers] | None = None

    @property
    def smallest(self) -> bool:
        """No counterexample over these numbers has fewer agents, or as many and fewer goods, or else lower numbers."""
        return self.numbers is not None and self.minimal

    @property
    def complete(self) -> bool:
        """Every instance in the range was decided, and none refutes the claim."""
        finished = self.numbers is not None and self.drawn == self.attempts
        return finished and self.instance is None and not self.undecided

    @property
    def summary(self) -> str:
        """The result, and exactly how far it goes."""
        text = self._sampled() if self.numbers is None else self._exhausted(*self.numbers)
        if self.instance is not None:
            size = _size(self.instance.n, self.instance.m)
            text = f"The claim is false: here is a counterexample with {size}. {text}"
        return text + f" Time ran out on {_counted(self.undecided, 'instance')}." * bool(self.undecided)

    def _sampled(self) -> str:
        tried = _counted(self.tried, "instance")
        if self.instance is not None:
            shrunk = " Removing any agent, good or unit of value spoils it." * self.minimal
            return f"It took {tried}.{shrunk} A smaller counterexample may still exist."
        if not self.sizes:
            return "The claim could not be tested on any instance that was drawn, so this says nothing about it."
        agents, goods = (max(sizes) for sizes in zip(*self.sizes, strict=True))
        return (
            f"No counterexample among {tried} with up to {_size(agents, goods)}, and values from {self.min_value} to "
            f"{self.max_value:,}. That does not prove the claim."
        )

    def _exhausted(self, values: Numbers, impacts: Numbers) -> str:
        over = f"whose values and impacts are {_either(values)}"
        if values != impacts:
            over = f"whose values are {_either(values)} and whose impacts are {_either(impacts)}"
        if self.instance is not None:
            if not self.smallest:
                return "A smaller counterexample may still exist."
            return f"Of those {over}, it is the smallest: by agents first, then goods, then numbers."
        whole = f"{_counted(self.attempts, 'instance')} with up to {_size(self.max_agents, self.max_goods)} {over}"
        if self.drawn < self.attempts:
            covered = self._finished_sizes(len(values) * len(impacts))
            return f"No counterexample among the smallest {self.drawn:,} of the {whole}.{covered}"
        silent = self.drawn - self.tried - self.undecided
        return (
            f"No counterexample among the {whole}."
            + f" The claim does not apply to {silent:,} of them." * bool(silent)
            + " That says nothing of other sizes or numbers."
        )

    def _finished_sizes(self, choices_for_a_cell: int) -> str:
        left, finished = self.drawn, {}
        for n in range(1, self.max_agents + 1):
            for m in range(1, self.max_goods + 1):
                if (left := left - choices_for_a_cell ** (n * m)) >= 0:
                    finished[n] = m
        spans = [f"{_counted(n, 'agent')} and up to {_counted(m, 'good')}" for n, m in finished.items()]
        return f" They include all with {', or '.join(spans)}." * bool(spans)


Hunt = Counterexample
"""Another name for `Counterexample`."""


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _size(agents: int, goods: int) -> str:
    return f"{_counted(agents, 'agent')} and {_counted(goods, 'good')}"


def _either(numbers: Numbers) -> str:
    return listed([format_number(number) for number in sorted(numbers)], "or", most=len(numbers))
