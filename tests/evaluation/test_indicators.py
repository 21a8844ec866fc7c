from math import inf, isnan, sqrt

import numpy as np
import pytest
from pymoo.indicators.igd_plus import IGDPlus

from evaluation import indicators
from evaluation.indicators import INDICATORS, Reference, Scale, hypervolume, pareto_front

REFERENCE = Reference([[2, 6], [4, 2], [6, 1]])


def measured(front, reference=REFERENCE):
    front = pareto_front(np.array(front, float).reshape(-1, reference.front.shape[1]))
    return {name: indicator.measure(front, reference) for name, indicator in INDICATORS.items()}


def on_a_sphere(seed, points, objectives):
    values = np.random.default_rng(seed).random((points, objectives))
    return values / np.linalg.norm(values, axis=1)[:, None]


def test_every_indicator_matches_a_case_worked_by_hand():
    # Scaled, the reference is (0, 1), (.5, .2), (1, 0) and the front (.25, .6), (.5, .4), (1, 0).
    origin = [5, 5, sqrt(37)]
    mid = sum(origin) / 3
    assert measured([[3, 4], [4, 3], [6, 1], [5, 5], [3, 4]]) == pytest.approx(
        {
            "hypervolume": (0.25 * 0.5 + 0.5 * 0.7 + 0.1 * 1.1) / (0.5 * 0.1 + 0.5 * 0.9 + 0.1 * 1.1),
            "igd_plus": (0.25 + 0.2 + 0) / 3,
            "epsilon": 0.25,
            "gap": (50 + 0) / 2,
            "error_ratio": 2 / 3,
            "nps": 3,
            "mid": mid,
            "normalised_mid": (0.65 + sqrt(0.41) + 1) / 3,
            "sns": sqrt(sum((mid - each) ** 2 for each in origin) / 2),
            "dm": sqrt(18),
            "spacing": sqrt(4 / 3),
            "diversification": sqrt(sqrt(18) + sqrt(8) + sqrt(18)),
            "best_total": 7,
        }
    )


def test_an_empty_front_is_the_worst_and_has_no_shape():
    values = measured([])
    assert {name: value for name, value in values.items() if not isnan(value)} == {
        "hypervolume": 0,
        "igd_plus": inf,
        "epsilon": inf,
        "gap": inf,
        "nps": 0,
        "best_total": inf,
    }


def test_one_point_has_no_spread():
    values = measured([[4, 2]])
    assert [values[name] for name in ("sns", "dm", "spacing", "diversification", "error_ratio")] == [0] * 5
    assert values["hypervolume"] == pytest.approx(0.6 * 0.9 / 0.61)


def test_a_flat_objective_has_range_one():
    values = measured([[7.5, 3]], Reference([[7, 3]]))
    assert (values["hypervolume"], values["igd_plus"]) == pytest.approx((0.6 / 1.1, 0.5))


def test_one_objective():
    values = measured([[10.5], [12]], Reference([[10]]))
    assert [values[name] for name in ("nps", "gap", "igd_plus", "epsilon")] == pytest.approx([1, 5, 0.5, 0.5])


def test_missing_a_best_value_of_zero_earns_no_advantage():
    reference = Reference([[0, 20], [5, 10]])
    assert reference.gaps(np.array([[1.0, 11]])).tolist() == [inf, 10]
    assert reference.gap(np.array([[1.0, 11]])) == reference.gap(np.array([[0.0, 11]])) == 10
    assert [Reference([[0]]).gap(np.array([[value]])) for value in (0.0, 1.0)] == [0, inf]


def test_rounding_error_neither_adds_nor_saves_a_point():
    front = pareto_front([[0.3, 5], [0.1 + 0.2, 5], [0.3 - 1e-14, 9], [1, 1]])
    assert front == pytest.approx(np.array([[0.3, 5], [1, 1]]))
    assert Reference(front).error_ratio(front + 1e-13) == 0


@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_agrees_with_pymoo_and_with_the_definitions(objectives):
    best, front = on_a_sphere(0, 30, objectives) * 50 + 7, on_a_sphere(1, 9, objectives) * 53 + 7
    reference, before = Reference(best), front.copy()
    ours, theirs = reference.scale(front), reference.scale(best)
    assert reference.igd_plus(front) == pytest.approx(IGDPlus(theirs)(ours))
    assert reference.epsilon(front) == pytest.approx((ours[:, None] - theirs).max(axis=2).min(axis=0).max())
    assert hypervolume(ours) == pytest.approx(by_inclusion_and_exclusion(ours))
    assert (front == before).all()


def by_inclusion_and_exclusion(points):
    chosen = (np.arange(1, 2 ** len(points))[:, None] >> np.arange(len(points))) & 1
    boxes = np.clip(1.1 - np.where(chosen[:, :, None], points, -inf).max(axis=1), 0, None).prod(axis=1)
    return (boxes * (-1.0) ** (chosen.sum(axis=1) + 1)).sum()


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_hypervolume_agrees_with_pygmo(objectives):
    pygmo = pytest.importorskip("pygmo")
    points = on_a_sphere(2, 60, objectives)
    assert hypervolume(points) == pytest.approx(pygmo.hypervolume(points).compute([1.1] * objectives))


def test_the_estimate_for_many_objectives_is_close(monkeypatch):
    points = on_a_sphere(3, 40, 7)
    exact = hypervolume(points)
    monkeypatch.setitem(indicators.EXACT_HYPERVOLUME_SIZES, 7, 1)
    assert hypervolume(points) == pytest.approx(exact, rel=2e-3)
    assert hypervolume(points) != exact


def test_large_fronts_are_measured_in_blocks(monkeypatch):
    front = on_a_sphere(4, 50, 3)
    whole = measured(front, Reference(front[:20]))
    monkeypatch.setattr(indicators, "_BLOCK_CELLS", 500)
    assert measured(front, Reference(front[:20])) == pytest.approx(whole)


def test_a_scale_needs_a_point():
    with pytest.raises(ValueError, match="at least one point"):
        Scale.over(np.empty((0, 2)))
