from fractions import Fraction

import numpy as np
import pytest

from socialfair_core import FAMILIES, InputError, check, generate, lower_bound_instance


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_fixes_the_instance_at_any_size(family):
    assert generate(family, 4, 9, seed=1) == generate(family, 4, 9, seed=1) != generate(family, 4, 9, seed=2)
    for n, m in [(1, 0), (1, 3), (5, 0), (5, 2)]:
        instance = generate(family, n, m)
        assert (instance.n, instance.m, instance.impacts_assumed) == (n, m, False)


@pytest.mark.parametrize(
    ("family", "highest_value", "highest_impact"),
    [("uniform", 100, 100), ("skewed", 100, 100), ("correlated", 100, 100), ("binary", 1, 1), ("few-levels", 100, 2)],
)
def test_numbers_fill_their_range(family, highest_value, highest_impact):
    instance = generate(family, 5, 3000)
    assert set(np.unique(instance.valuations)) == set(range(highest_value + 1))
    assert set(np.unique(instance.impacts)) == set(range(highest_impact + 1))


def test_skewed_impacts_are_scaled_from_1_to_a_fifth_and_rounded_down():
    plain, skewed = generate("uniform", 5, 40, seed=3), generate("skewed", 5, 40, seed=3)
    factors = [Fraction(fifths, 5) for fifths in (5, 4, 3, 2, 1)]
    assert skewed.valuations == plain.valuations
    assert skewed.impacts == tuple(
        tuple(int(impact * factor) for impact in row) for row, factor in zip(plain.impacts, factors, strict=True)
    )


def test_families_have_the_shape_they_are_named_for():
    assert np.ptp(generate("correlated", 30, 200).valuations, axis=0).max() == 20
    ordered = generate("ordered", 4, 30)
    assert ordered.is_ordered and not ordered.is_identical
    assert list(ordered.valuations[0]) not in (sorted(ordered.valuations[0]), sorted(ordered.valuations[0])[::-1])
    assert generate("identical", 4, 30).is_identical


@pytest.mark.parametrize(
    "arguments",
    [
        ("wild", 2, 2),
        ("uniform", 0, 2),
        ("uniform", 2, -1),
        ("uniform", 2.5, 2),
        ("uniform", 2, 2, -1),
        ("uniform", 2, 10**12),
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        generate(*arguments)


def most_goods_under_efk(instance, k):
    """The first agent's largest bundle; the others share the rest evenly, which is the best for them."""

    def is_fair(size):
        rest, others = range(size, instance.m), instance.n - 1
        return check(instance, [range(size), *(rest[i::others] for i in range(others))], "efk", k=k).holds

    return next(
        size for size in range(instance.m // instance.n, instance.m + 1) if size == instance.m or not is_fair(size + 1)
    )


@pytest.mark.parametrize("n", [1, 2, 3, 7, 12])
def test_the_lower_bound_instance_has_the_theorems_ratio_for_every_k(n):
    for k in range(1, n + 3):
        instance = lower_bound_instance(n, k)
        assert instance.is_identical and instance.optimum == instance.m
        assert instance.m == most_goods_under_efk(instance, k) * max(n - k + 1, 1)


def test_the_lower_bound_instance_stays_within_the_limit_on_goods():
    assert [lower_bound_instance(n, k).m for n, k in [(71, 1), (72, 1), (200, 2), (200, 199)]] == [
        4970,
        4968,
        4801,
        398,
    ]
    instance = lower_bound_instance(72)
    assert instance.optimum == 72 * most_goods_under_efk(instance, 1)


@pytest.mark.parametrize("arguments", [(0, 1), (201, 1), (3, 0), (3, 10**9), (3, 1, -1), (3, 1, 10**9), (True, 1)])
def test_a_lower_bound_instance_outside_the_limits_is_refused(arguments):
    with pytest.raises(InputError):
        lower_bound_instance(*arguments)
