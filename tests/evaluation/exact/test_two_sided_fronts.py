import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.exact.two_sided import search
from evaluation.readers import read_instance
from tests.every_plan import assert_same_front, slow_front
from tests.tiny_instances import tiny_two_sided


def test_branch_and_bound_gives_the_front_of_all_sequences():
    for seed in range(80):
        instance = tiny_two_sided(seed)
        result = solve_exact(instance)
        assert result.status == "optimal"
        assert_same_front(result.values, slow_front(instance))


def test_the_search_may_pause_after_any_sequence(monkeypatch):
    monkeypatch.setattr(search, "_FOUND", 1)
    monkeypatch.setattr(search, "_WORK", 1)
    statuses = set()
    for seed in range(40):
        instance = tiny_two_sided(seed)
        expected = slow_front(instance)
        assert_same_front(solve_exact(instance).values, expected)
        stopped = solve_exact(instance, stop=lambda: True)
        statuses.add(stopped.status)
        assert (stopped.bounds <= expected.min(axis=0) + 1e-9).all()
        if stopped.status == "optimal":
            assert_same_front(stopped.values, expected)
    assert "feasible" in statuses


def test_one_unit_is_its_own_optimum():
    instance = tiny_two_sided(0)
    customer = instance.to_json()["customers"][0] | {
        "demand": np.eye(len(instance.models), dtype=int)[0].tolist()
    }
    result = solve_exact(instance.changed(customers=[customer]))
    assert (result.status, len(result.plans[0]["sequence"])) == ("optimal", 1)


def test_too_many_sequences_are_refused():
    with pytest.raises(InputError, match=r"too large to solve exactly: over 10\^.* sequences"):
        solve_exact(read_instance("two-sided-30x6").instance)
