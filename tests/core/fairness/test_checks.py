"""What the checks accept, what they refuse, and what they say when time runs out."""

from fractions import Fraction

import numpy as np
import pytest

from socialfair_core import NOTIONS, InputError, Instance, check, check_all, named_bundles, welfare

PAIR = Instance([[3, 1, 1], [2, 2, 0]], [[1, 2, 4], [8, 16, 32]], agents=["A", "B"], goods=["x", "y", "z"])
# The first agent's certificate needs 5 + 2 + 2 and 3 + 3 + 3, which no greedy packing finds.
HARD = Instance([[9, 9, 9, 5, 3, 3, 3, 2, 2], [0] * 9, [0] * 9]), [[0], range(1, 9), []]
TAKE_ALLOCATIONS = [welfare, named_bundles, lambda instance, bundles: check(instance, bundles, "ef")]


@pytest.mark.parametrize(
    "allocation",
    [[[2, 0], [1]], {"B": ["y"], "A": ["x", "z"]}, {0: {0, 2}, 1: ("y",)}, [np.array([0, 2]), range(1, 2)]],
)
def test_an_allocation_takes_names_and_indices(allocation):
    assert welfare(PAIR, allocation) == 21
    assert named_bundles(PAIR, allocation) == {"A": ["x", "z"], "B": ["y"]}
    assert check(PAIR, allocation, "ef").holds is True


@pytest.mark.parametrize("function", TAKE_ALLOCATIONS)
@pytest.mark.parametrize(
    ("allocation", "message"),
    [
        ([[0], [0]], "“x” is given twice"),
        ([[0]], "1 bundles, but there are 2"),
        ([[-1], []], "no good with index"),
        ([[3], []], "no good with index"),
        ([[True], []], "neither the name nor the index"),
        ([0, 1], "must be a list of goods"),
        ([np.array(0), []], "must be a list of goods"),
        ({"A": "x"}, "must be a list of goods"),
        ({"A": [], 0: []}, "an agent twice"),
        ({"C": []}, "no agent named “C”"),
        (None, "one bundle for each agent"),
    ],
)
def test_a_bad_allocation_is_refused(function, allocation, message):
    with pytest.raises(InputError, match=message):
        function(PAIR, allocation)


@pytest.mark.parametrize(
    ("notion", "options", "message"),
    [
        ("fair", {}, "no notion “fair”"),
        ("efk", {"k": -1}, "k must be"),
        ("efk", {"k": 1.5}, "k must be"),
        ("ef1", {"k": 2}, "k goes with"),
        ("sef1", {"alpha": 2}, "from 0 to 1"),
        ("sef1", {"alpha": "much"}, "from 0 to 1"),
        ("ef1", {"alpha": 0.5}, "alpha goes with"),
        *[("ef1", {"time_limit": limit}, "time limit") for limit in (-1, float("nan"), "3", True)],
    ],
)
def test_bad_parameters_are_refused(notion, options, message):
    with pytest.raises(InputError, match=message):
        check(PAIR, [[], []], notion, **options)


def test_check_all_leaves_out_efk_without_a_k_and_needs_a_list():
    assert list(check_all(PAIR, [[], []])) == [notion for notion in NOTIONS if notion != "efk"]
    verdicts = check_all(PAIR, [[], []], ["efk", "ef2", "sef1"], k=3, alpha="1/2")
    assert [(item.k, item.alpha) for item in verdicts.values()] == [(3, None), (2, None), (1, Fraction(1, 2))]
    with pytest.raises(InputError, match="list of ids"):
        check_all(PAIR, [[], []], "ef1")


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"should_stop": lambda: True}])
def test_a_check_without_time_is_undecided(options):
    verdict = check(*HARD, "epistemic-ef1", **options)
    assert verdict.holds is None
    assert (verdict.evidence[0].agent, verdict.evidence[0].certificate) == (0, None)


@pytest.mark.parametrize("limit", [None, 10**400, float("inf"), np.int64(600), Fraction(1201, 2)])
def test_with_time_the_same_check_is_decided(limit):
    assert check(*HARD, "epistemic-ef1", time_limit=limit).holds is True


def test_a_verdict_is_not_a_truth_value():
    with pytest.raises(TypeError, match="undecided"):
        bool(check(PAIR, [[], []], "ef"))
