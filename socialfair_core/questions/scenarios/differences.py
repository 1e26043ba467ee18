"""Two scenarios side by side: what changed in the input, which goods move, and who gains."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from socialfair_core.model.allocation import UNASSIGNED, Bundles, bundles_from_owners, owners_of, welfare
from socialfair_core.model.deadline import Deadline
from socialfair_core.model.errors import InputError, NotApplicable
from socialfair_core.model.instance import Instance
from socialfair_core.model.limits import Limit, read_limits
from socialfair_core.model.matrix import ExactMatrix
from socialfair_core.model.numbers import Number
from socialfair_core.optimize.question import Question
from socialfair_core.questions.scenarios.alignment import Matching, align, align_measures, differing, shared_cells
from socialfair_core.questions.scenarios.scenario import Scenario

_CHECK_SECONDS = 0.5


@dataclass(frozen=True)
class InputChange:
    """`agent`, `good` and `measure` are names in the second scenario, if it concerns one. docs/api.md has the kinds."""

    kind: str
    before: Any
    after: Any
    agent: str | None = None
    good: str | None = None
    measure: str | None = None


@dataclass(frozen=True)
class ScenarioChanges:
    """`agents` and `goods` map the indices of the first scenario to those of the second, where both have them.

    `moved` has goods of the second scenario. `values` has (agent, before, after) for each shared agent's bundle, both
    by the second scenario's values, so that a change of opinion is no gain. `kept_welfare` is the impact that the first
    allocation would have in the second scenario, if it is complete and fair there and keeps the pins and bans.

    Each of the `inputs` has the names of the `agent`, `good` and `measure` that it concerns, and a `kind`, which says
    what its `before` and `after` are:

    - `value`, `impact`, `amount` (of a measure), `entitlement`, `capacity`, `awareness`: numbers, or None for none.
    - `agent`, `good`, `measure`: names, with None before an addition and after a removal.
    - `limit`: sentences, with None likewise.
    - `eligible`, `optional`, `pin`, `ban`, `terms-aside`: true or false.
    - `unit`: text.
    - `notion`: the id, k and alpha.
    """

    agents: Matching
    goods: Matching
    inputs: tuple[InputChange, ...]
    moved: tuple[int, ...] = ()
    values: tuple[tuple[int, Number, Number], ...] = ()
    kept_welfare: Number | None = None


def compare_scenarios(before: Scenario, after: Scenario) -> ScenarioChanges:
    """The `ScenarioChanges` from one scenario to another.

    Agents and goods are matched by name. A new name in an old one's place is a renaming if at least half its values
    stayed.

    >>> from socialfair_core import Instance
    >>> first = Scenario("Estimate", Instance([[1, 1], [1, 1]], [[3, 2], [1, 1]]), [[0], [1]])
    >>> second = Scenario("Survey", Instance([[1, 1], [1, 1]], [[3, 5], [1, 1]]), [[1], [0]])
    >>> changes = compare_scenarios(first, second)
    >>> changes.inputs
    (InputChange(kind='impact', before=2, after=5, agent='Agent 1', good='Good 2', measure=None),)
    >>> changes.moved, changes.kept_welfare
    ((0, 1), 4)
    """
    old, new = before.problem, after.problem
    agents, goods = align(old, new)
    compared = (
        *_settings(before, after, agents),
        *_names("agent", old.agents, new.agents, agents),
        *_names("good", old.goods, new.goods, goods),
        *_restrictions(before, after, agents, goods),
        *_limits(before.instance, after.instance, agents, goods),
        *_measures(before.instance, after.instance, agents, goods),
        *_cells(before, after, agents, goods),
    )
    inputs = tuple(change for change in compared if change.before != change.after)
    if before.bundles is None or after.bundles is None:
        return ScenarioChanges(agents, goods, inputs)
    was, now = owners_of(before.bundles, old.m), owners_of(after.bundles, new.m)
    successors = agents | {UNASSIGNED: UNASSIGNED}

    def worth(agent: int, good: int) -> Number:
        return new.v.at(agents[agent], goods[good]) if good in goods else old.v.at(agent, good)

    kept = [UNASSIGNED] * new.m
    for good, same in goods.items():
        kept[same] = agents.get(was[good], UNASSIGNED)
    return ScenarioChanges(
        agents,
        goods,
        inputs,
        tuple(sorted(same for good, same in goods.items() if successors.get(was[good]) != now[same])),
        tuple(
            (same, sum(worth(agent, good) for good in before.bundles[agent]), new.v.total(same, after.bundles[same]))
            for agent, same in agents.items()
        ),
        _welfare_if_fair(after, bundles_from_owners(kept, new.n)),
    )


def _settings(before: Scenario, after: Scenario, agents: Matching) -> Iterator[InputChange]:
    yield InputChange("notion", (before.notion, before.k, before.alpha), (after.notion, after.k, after.alpha))
    yield InputChange("terms-aside", before.terms_aside, after.terms_aside)
    yield InputChange("unit", before.choices.unit, after.choices.unit)
    readers: dict[str, Callable[[Scenario, int], Any]] = {
        "entitlement": lambda scenario, agent: scenario.instance.entitlements[agent],
        "capacity": lambda scenario, agent: scenario.instance.capacities[agent],
        "awareness": lambda scenario, agent: scenario.choices.alpha.get(scenario.instance.agents[agent]),
    }
    for kind, read in readers.items():
        for agent, same in agents.items():
            yield InputChange(kind, read(before, agent), read(after, same), after.instance.agents[same])


def _names(kind: str, old: Sequence[str], new: Sequence[str], matching: Matching) -> Iterator[InputChange]:
    for index, name in enumerate(old):
        yield InputChange(kind, name, new[matching[index]] if index in matching else None)
    for index in sorted(set(range(len(new))) - set(matching.values())):
        yield InputChange(kind, None, new[index])


def _restrictions(before: Scenario, after: Scenario, agents: Matching, goods: Matching) -> Iterator[InputChange]:
    old, new = before.instance, after.instance
    agent_names = {old.agents[agent]: new.agents[same] for agent, same in agents.items()}
    good_names = {old.goods[good]: new.goods[same] for good, same in goods.items()}
    for kind, earlier, later in (
        ("pin", before.choices.pins.items(), after.choices.pins.items()),
        ("ban", before.choices.bans, after.choices.bans),
    ):
        was, now = {(good_names.get(good, good), agent_names.get(agent, agent)) for good, agent in earlier}, set(later)
        for good, agent in sorted(was ^ now):
            yield InputChange(kind, (good, agent) in was, (good, agent) in now, agent, good)


def _limits(old: Instance, new: Instance, agents: Matching, goods: Matching) -> Iterator[InputChange]:
    """Limits are given as sentences. One that differs only in its bounds has changed; any other came or went."""

    def scope(limit: Limit) -> tuple[object, ...]:
        return limit.of, limit.shared, frozenset(limit.goods or ()), frozenset(limit.agents or ())

    renamed, added, gone = align_measures(old, new), list(new.limits), []
    was_good, was_agent = ({same: index for index, same in matching.items()} for matching in (goods, agents))
    of_goods, of_agents = list(map(was_good.get, range(new.m))), list(map(was_agent.get, range(new.n)))
    for limit in old.limits:
        moved = replace(limit, of=renamed.get(limit.of or "", limit.of)).rearranged("good", of_goods)
        moved = moved and moved.rearranged("agent", of_agents)
        if moved and moved.of in (None, *new.measure_tables) and (same := read_limits([moved], new)[0]) in added:
            added.remove(same)
        else:
            gone.append((limit, moved))
    for limit, moved in gone:
        if successor := next((each for each in added if moved and scope(each) == scope(moved)), None):
            added.remove(successor)
        yield InputChange("limit", limit.describe(old), successor and successor.describe(new))
    yield from (InputChange("limit", None, limit.describe(new)) for limit in added)
    was, now = set(old.optional), set(new.optional)
    yield from (InputChange("optional", good in was, same in now, good=new.goods[same]) for good, same in goods.items())


def _measures(old: Instance, new: Instance, agents: Matching, goods: Matching) -> Iterator[InputChange]:
    renamed = align_measures(old, new)
    yield from (InputChange("measure", name, renamed.get(name)) for name in old.measure_tables)
    yield from (InputChange("measure", None, name) for name in new.measure_tables if name not in renamed.values())
    for name, same in renamed.items():
        earlier, later = old.measure_tables[name], new.measure_tables[same]
        is_row = len(earlier.ints) == len(later.ints) == 1
        rows = earlier.for_agents(old.n), later.for_agents(new.n)
        for change in _numbers("amount", *rows, new, {0: 0} if is_row else agents, goods):
            yield replace(change, agent=None if is_row else change.agent, measure=same)


def _cells(before: Scenario, after: Scenario, agents: Matching, goods: Matching) -> Iterator[InputChange]:
    old, new = before.instance, after.instance
    rows, columns = list(agents.items()), list(goods.items())
    eligible = shared_cells(old.terms.eligible, new.terms.eligible, agents, goods)
    for row, column in np.argwhere(eligible[0] != eligible[1]).tolist():
        now = bool(eligible[1][row, column])
        yield InputChange("eligible", not now, now, new.agents[rows[row][1]], new.goods[columns[column][1]])
    matrices = {"value": (old.v, new.v)}
    if not (old.impacts_assumed and new.impacts_assumed):
        matrices["impact"] = old.s, new.s
    for kind, (earlier, later) in matrices.items():
        yield from _numbers(kind, earlier, later, new, agents, goods)


def _numbers(
    kind: str, earlier: ExactMatrix, later: ExactMatrix, new: Instance, agents: Matching, goods: Matching
) -> Iterator[InputChange]:
    rows, columns = list(agents.items()), list(goods.items())
    for row, column in np.argwhere(differing(earlier, later, agents, goods)).tolist():
        (agent, same_agent), (good, same_good) = rows[row], columns[column]
        numbers = earlier.at(agent, good), later.at(same_agent, same_good)
        yield InputChange(kind, *numbers, new.agents[same_agent], new.goods[same_good])


def _welfare_if_fair(scenario: Scenario, bundles: Bundles) -> Number | None:
    try:
        question = Question.of(scenario.problem, scenario.notion, **scenario.options)
    except (InputError, NotApplicable):
        return None
    return welfare(scenario.problem, bundles) if question.accepts(bundles, Deadline(_CHECK_SECONDS)) else None
