"""Every search under limits, optional goods and burdens, against a literal enumeration."""

import pickle
from fractions import Fraction
from functools import partial
from itertools import chain, combinations

import numpy as np
import pytest

from socialfair_core import (
    NOTIONS,
    Conflict,
    InputError,
    Instance,
    Limit,
    best_fair,
    best_impact,
    check,
    check_all,
    explore_tradeoffs,
    feasibility,
    generate,
    limit_curve,
    nearest_fair,
    repair,
    robustness,
    why_not,
    write_kit,
    write_model,
)
from socialfair_core.model.allocation import moved_goods
from socialfair_core.model.deadline import NEVER
from socialfair_core.optimize.methods.row_penalties import RowPenalties
from socialfair_core.optimize.portfolio import Portfolio
from socialfair_core.optimize.question import Question
from socialfair_core.optimize.warm_starts import draft
from tests.core.search.samples import (
    instances_with_limits,
    questions_under_terms,
    random_bundles,
    restrictions,
    stop_after,
)
from tests.core.search.test_methods import assert_methods_reach
from tests.limits_oracle import LimitsOracle
from tests.signed import signed_instances


def harmful(count, seed):
    """Harm without burdens, which all methods take."""
    for instance, rng in signed_instances(count, seed, terms=True):
        plain = Instance([list(map(abs, row)) for row in instance.valuations], instance.valuations[::-1])
        yield plain.with_terms(instance.entitlements, instance.capacities, instance.ineligible), rng


def possible(count, seed):
    """Half have burdens or harm, and of those some have no limits."""
    signed = partial(signed_instances, terms=True)
    samples = chain(
        instances_with_limits(count // 2, seed),
        instances_with_limits(count // 4, seed, signed),
        instances_with_limits(count // 8, seed, harmful),
        ((instance, (), rng) for instance, rng in signed(count // 8, seed)),
        ((instance, (), rng) for instance, rng in signed_instances(count // 8, seed)),
    )
    for instance, limits, rng in samples:
        if (oracle := LimitsOracle(instance, limits)).complete:
            yield instance, oracle, rng


def test_feasibility_and_the_optimum_follow_the_definitions():
    for instance, oracle, rng in possible(60, "feasibility"):
        assert instance.optimum == max(map(oracle.welfare, oracle.complete))
        for bundles in [*(random_bundles(instance, rng, partial=True) for _ in range(5)), rng.choice(oracle.feasible)]:
            found = feasibility(instance, bundles)
            assert (found.feasible, found.complete) == (bundles in oracle.feasible, bundles in oracle.complete)
            assert list(found.broken_limits) == [i for i, x in enumerate(oracle.limits) if not oracle.keeps(x, bundles)]


def test_the_best_fair_allocation_matches_enumeration_and_leaves_nothing_over_that_fits():
    for instance, oracle, rng in possible(160, "best"):
        (pins, bans), (notion, parameters) = (
            restrictions(instance, rng),
            rng.choice(questions_under_terms(instance, rng)),
        )
        if not (allowed := oracle.allowed(pins, bans)):
            with pytest.raises(Conflict):
                best_fair(instance, notion, None, pins=pins, bans=bans, **parameters)
            continue
        assert best_impact(instance, None, pins=pins, bans=bans).welfare == oracle.welfare(allowed[0])
        best = best_fair(instance, notion, None, pins=pins, bans=bans, **parameters)
        fair = [bundles for bundles in allowed if oracle.holds(bundles, notion, **parameters)]
        assert best.proven and best.welfare == next(map(oracle.welfare, fair), None)
        if fair:
            assert best.bundles in fair
            grown = [b for b in fair if all(map(set.issuperset, map(set, b), best.bundles))]
            more = [b for b in grown if len(moved_goods(best.bundles, b, instance.m)) == 1]
            assert all(oracle.welfare(bundles) < best.welfare for bundles in more)


def test_each_method_agrees_with_enumeration():
    for instance, oracle, rng in possible(70, "methods"):
        notion, parameters = rng.choice(questions_under_terms(instance, rng))
        question = Question.of(instance, notion, **parameters)
        assert_methods_reach(oracle.best(notion, **parameters), question.problem(), question.criterion)


def test_harm_that_is_left_over_needs_no_excuse():
    question = Question.of(Instance([[1, 1], [1, 1]], [[-1, 2], [-3, 1]], optional=True), "sef1")
    assert_methods_reach(2, question.problem(), question.criterion)


def test_row_penalties_foretell_each_exchange():
    for instance, _, rng in possible(60, "penalties"):
        problem = Question(instance).problem()
        if not problem.side_rows or problem.side_rows.weight.max(initial=0) > 1000:
            continue
        owners = np.append(problem.best_owners, np.arange(problem.holders))
        walked = RowPenalties(problem, problem.best_owners)
        for _ in range(10):
            pair = np.array([rng.randrange(instance.m), rng.randrange(len(owners))])
            before, foretold = walked.weights @ walked.shortfalls(), walked.changes(*pair[:, None], *owners[pair, None])
            walked.exchange(*pair, *owners[pair])
            owners[pair[pair < instance.m]] = owners[pair[::-1]][pair < instance.m]
            assert walked.shortfalls().tolist() == RowPenalties(problem, owners[: instance.m]).shortfalls().tolist()
            assert walked.weights @ walked.shortfalls() - before == pytest.approx(foretold[0])


def test_repair_why_not_and_the_tradeoffs_keep_the_limits():
    for instance, oracle, rng in possible(26, "questions"):
        start = random_bundles(instance, rng, partial=True)
        assert check(instance, start, "pareto").holds == oracle.holds(start, "pareto")
        for notion in ("pareto", "ef1")[len(oracle.complete) > 100 :]:
            fair = [bundles for bundles in oracle.allowed({}, []) if oracle.holds(bundles, notion)]
            fewest = min(((len(moved_goods(start, b, instance.m)), -oracle.welfare(b)) for b in fair), default=None)
            fixed = repair(instance, start, notion, None)
            assert (fixed.bundles and (fixed.moves, -fixed.welfare)) == fewest
        found = explore_tradeoffs(instance, None)
        assert found.optimum.welfare == instance.optimum
        assert all(point.welfare == oracle.best(point.key) for point in found.ladder)
        if not fair:
            assert nearest_fair(instance, "ef1", None).bundles in oracle.complete
            continue
        good, agent = rng.randrange(instance.m), rng.randrange(instance.n)
        answer = why_not(instance, fair[0], good, agent, "ef1", None)
        best = next((oracle.welfare(bundles) for bundles in fair if good in bundles[agent]), None)
        if answer.reason != "has-it":
            assert answer.cost == (None if best is None else oracle.welfare(fair[0]) - best)
        assert robustness(instance, fair[0], "ef1", draws=1, time_limit=None).proven == 1


def test_a_conflict_is_smallest_and_its_bound_is_the_nearest_that_works():
    eased = 0
    for instance, limits, _ in instances_with_limits(130, "conflicts"):
        if instance.terms.capped or instance.terms.restricted or LimitsOracle(instance, limits).complete:
            continue
        with pytest.raises(Conflict) as raised:
            best_fair(instance, "ef1", None)
        named = raised.value.constraints
        assert not LimitsOracle(instance, named).complete
        assert all(LimitsOracle(instance, fewer).complete for fewer in combinations(limits, len(named) - 1))
        for old, new in raised.value.eased.items():
            eased, side = eased + 1, "most" if old.most != new.most else "least"
            among = instance.limits if "This would work" in str(raised.value) else named
            step = Fraction(1 if side == "most" else -1, old.scale(instance))
            for limit, works in ((new, True), (new.moved_to(side, new.level(side) - step), False)):
                assert bool(LimitsOracle(instance, [limit if x == old else x for x in among]).complete) == works
    assert eased >= 5


@pytest.mark.parametrize("calls", [0, 3, 6, 12, 24, 48, 96, 10**5])
def test_why_not_never_blames_fairness_for_a_limit(calls):
    limits = [Limit(most=4, of="Cost", shared=True), Limit(least=1)]
    instance = Instance([[1, 1, 1]] * 2, measures={"Cost": [2, 2, 3]}, limits=limits, optional=True)
    answer = why_not(instance, [[0], [1]], 2, 0, "ef1", None, should_stop=stop_after(calls))
    assert answer.reason == "no-room" or (answer.reason == "open" and calls < 10**5)


def test_a_conflict_reads_as_sentences():
    limits = [Limit(most=3), Limit(least=1), Limit(most=4, of="Cost", shared=True, name="Budget")]
    instance = Instance([[1, 1, 1]] * 2, measures={"Cost": [2, 5, 9]}, limits=limits, optional=True)
    with pytest.raises(Conflict) as raised:
        best_fair(instance.with_limits([limits[0], limits[2], limits[1]], True), "ef1")
    assert str(raised.value) == (
        "No allocation can keep these together: Budget: the total of “Cost” is at most 4. Each agent gets at least "
        "1 good. This would work: Budget: the total of “Cost” is at most 7."
    )
    assert pickle.loads(pickle.dumps(raised.value)).eased == raised.value.eased


def test_a_long_conflict_names_the_pin_and_counts_the_rest():
    # Each agent can use only its own good, but for the last, who is pinned to the first one's.
    closed = [(good, agent) for agent in range(9) for good in range(10) if good != agent]
    instance = Instance([[1] * 10] * 10, capacities=1, ineligible=closed)
    with pytest.raises(Conflict) as raised:
        best_fair(instance, "ef1", pins={0: 9})
    _, pin, rest, placed = raised.value.lines
    assert pin == "“Agent 10” must get “Good 1”." and rest.endswith(" further terms and limits.")
    assert placed == "All goods must go to someone."


def test_a_long_conflict_does_not_call_pins_limits():
    instance = Instance([[1] * 10] * 2, limits=[Limit(most=9)])
    with pytest.raises(Conflict, match="4 further pins, bans, terms and limits"):
        best_fair(instance, "ef1", pins=dict.fromkeys(range(10), 0))


def test_the_curve_matches_enumeration_at_every_level():
    for instance, _, rng in possible(16, "curve"):
        if not instance.limits:
            continue
        limit = instance.limits[index := rng.randrange(len(instance.limits))]
        side = "least" if limit.most is None else "most"
        points = limit_curve(instance, index, "ef1", None)
        assert limit.level(side) in [point.level for point in points] == sorted(point.level for point in points)
        for point in points[::2]:
            limits = [*instance.limits[:index], limit.moved_to(side, point.level), *instance.limits[index + 1 :]]
            assert point.proven and point.welfare == LimitsOracle(instance, limits).best("ef1")


def test_the_traps():
    budget = {"measures": {"Cost": [10, 1, 1]}, "limits": [Limit(most=10, of="Cost", shared=True)]}
    assert [Instance([[100, 1, 1]], optional=free, **budget).optimum for free in (None, True)] == [2, 100]
    unequal = Instance([[1] * 4] * 2, limits=[Limit(most=[1, 3])], optional=True)
    assert (best_fair(unequal, "ef1").welfare, best_fair(unequal.with_terms([1, 3]), "ef1").welfare) == (3, 4)
    lopsided = Instance([[1] * 3] * 2, limits=[Limit(least=[0, 3])])
    assert best_fair(lopsided, "ef1").status == "infeasible" and nearest_fair(lopsided, "ef1").k == 3
    undefined = {"prop", "prop1", "epistemic-ef1", "mms", "efl", "wsa-ef1"}
    for instance in (lopsided, Instance([[1] * 3] * 2, optional=[0])):
        assert set(NOTIONS) - set(check_all(instance, [[], [0, 1, 2]], k=1)) == undefined


def test_copies_are_counted_and_not_named():
    courses = generate("skewed", 12, 6)
    v = [[value for value in row for _ in range(150)] for row in courses.valuations]
    one_each = [Limit(most=1, goods=range(first, first + 150)) for first in range(0, 900, 150)]
    best = best_impact(instance := Instance(v, capacities=3, limits=one_each), None, should_stop=stop_after(100_000))
    assert best_fair(instance, "ef1", None, should_stop=stop_after(100_000)).bound == best.welfare
    assert (best.status, best.welfare) == ("optimal", sum(sum(sorted(row)[3:]) for row in courses.valuations))


def test_a_large_instance_gets_a_plan_and_a_bound_that_know_the_budget():
    drawn, costs = generate("skewed", 25, 200), generate("uniform", 1, 200, 1).valuations[0]
    limits = [Limit(most=sum(costs) // 3, of="Cost", shared=True), Limit(least=2)]
    instance = Instance(drawn.valuations, drawn.impacts, measures={"Cost": costs}, limits=limits, optional=True)
    search = Portfolio(problem := Question(instance).problem(), NOTIONS["ef1"].criterion)
    assert feasibility(instance, draft(problem)).complete
    search.advance(0.4, NEVER)
    assert feasibility(instance, search.bundles).complete
    assert 0.8 * search.upper_bound < search.score < search.upper_bound < 0.75 * problem.highest_score


def test_no_model_or_check_waits_for_the_count_of_goods_that_fit(monkeypatch):
    def never_settled(instance, constraints, goods, deadline):
        assert deadline.remaining() < 1
        raise TimeoutError

    monkeypatch.setattr("socialfair_core.optimize.placement.most_placed", never_settled)
    instance = Instance([[1, 2, 3]] * 2, measures={"Cost": [2, 2, 3]}, limits=[Limit(most=4, of="Cost", shared=True)])
    for write in (partial(write_model, instance), partial(write_kit, instance, None)):
        with pytest.raises(InputError, match="Allow more time"):
            write("ef1", time_limit=0.5)
    assert check(instance, [[0], []], "pareto", time_limit=0.5).holds is None
