import json

import pytest

from socialfair_core import Instance, Limit, write_instance


@pytest.fixture
def city(tmp_path):
    def with_budget(most):
        limits = [Limit(most=most, of="Cost", shared=True), Limit(least=1)]
        names = ["North", "South"], ["Tram", "Park", "Pier"]
        tables = [[4, 3, 2], [3, 3, 2]], [[9, 6, 4], [2, 5, 1]]
        instance = Instance(*tables, *names, measures={"Cost": [5, 3, 2]}, limits=limits, optional=True)
        (path := tmp_path / "city.json").write_bytes(write_instance(instance, "json"))
        return str(path)

    return with_budget


def test_best_shows_the_use_of_each_limit_and_what_is_not_funded(socialfair, city):
    out = socialfair("best", city(8), "--notion", "ef1").out
    assert "8 of 8 spent" in out and "Not funded: “Pier”" in out and "100% of the optimum 14" in out
    result = json.loads(socialfair("best", city(8), "--notion", "ef1", "--json").out)
    assert (result["optimum"], result["totals"], len(result["limits"])) == (14, {"Cost": 8}, 2)


def test_limits_in_conflict_stop_a_search_but_not_a_check(socialfair, city):
    refused = socialfair("best", city(4), "--notion", "ef1")
    assert refused.status == 2 and "This would work: The total of “Cost” is at most 5" in refused.err
    assert (
        "Broken: The total of “Cost” is at most 4, but it is 8."
        in socialfair("check", city(4), "--allocation", "{1},{2}").out
    )
    result = json.loads(socialfair("check", city(4), "--allocation", "{1},{2}", "--json").out)
    assert (result["broken_limits"], result["optimum"], result["feasible"]) == ([0], None, False)


def test_a_pin_or_a_ban_takes_the_one_name_of_copies(socialfair, tmp_path):
    seats = Instance([[1, 1, 5], [1, 1, 1]], agents=["Ann", "Bo"], goods=["Law (1)", "Law (2)", "Art"])
    (path := tmp_path / "seats.json").write_bytes(write_instance(seats, "json"))
    out = socialfair("best", str(path), "--notion", "ef1", "--ban", "Law", "Ann", "--pin", "Law", "Bo").out
    assert "“Bo” must get “Law”; “Ann” must not get “Law”\n" in out and "Law × 2" in out
