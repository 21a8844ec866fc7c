"""CP-SAT, enumeration and the islands agree on small lines with layouts, crews and varying times."""

import numpy as np
import pytest

import islands
from evaluation.exact.paced.floor.model import lacks_goal
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for
from operators.space import space_for
from tests.floor_lines import random_floor


def question(seed, tasks, most):
    instance, rng = random_floor(seed, tasks), np.random.default_rng(seed)
    usual = (
        "stations",
        "operators",
        "takt",
        "cycle_time",
        "peak_load",
        "smoothness",
        "overrun_risk",
        "moved_tasks",
    )
    names = [name for name in instance.objectives if name in usual]
    return instance.changed(objectives=rng.permutation(names)[: rng.integers(1, most + 1)].tolist())


@pytest.mark.parametrize("seed", range(14))
def test_cp_sat_and_enumeration_agree_and_no_bound_is_too_high(seed):
    pytest.importorskip("ortools")
    instance = question(seed, 5, 2)
    listed = solve_exact(instance, method="enumerate")
    assert listed.status in ("optimal", "infeasible")
    for name, best in zip(instance.objectives, listed.best, strict=True):
        assert space_for(instance.changed(objectives=[name])).lower_bound <= best + 1e-9
    if not lacks_goal(line_for(instance)):
        modelled = solve_exact(instance, method="cp-sat")
        assert modelled.status == listed.status and modelled.values == pytest.approx(listed.values)
        assert all(line_for(instance).assess(plan).feasible for plan in modelled.plans + listed.plans)


@pytest.mark.filterwarnings("ignore:There is no compiled kernel")
@pytest.mark.parametrize("seed", range(7))
def test_the_islands_find_the_exact_front(seed):
    instance = question(seed, 6, 2)
    exact = solve_exact(instance, method="enumerate")
    algorithm = ("nsga2", "mopso", "ga", "ma", "moaco", "pso", "nsga2")[seed]
    run = islands.solve(instance, epochs=4, islands=algorithm, backend="inline")
    assert run.feasible == bool(exact.plans)
    if run.feasible:
        assert run.values[np.lexsort(run.values.T[::-1])] == pytest.approx(exact.values, abs=1e-8)
