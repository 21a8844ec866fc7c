"""What makes each algorithm the one it is named after."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from evaluation.paced import generate
from islands.algorithms.grid import draw_leaders, grid_cells, uncrowded
from islands.algorithms.pareto_search import pareto_search
from islands.algorithms.replacement import admit
from islands.algorithms.weighting import spread
from operators.fronts import best_rows
from operators.selection import dominates
from operators.space import space_for
from tests.lone_island import make_island, nobody


@pytest.fixture(scope="module")
def space():
    return space_for(generate(seed=4))


def started(space, algorithm, **changes):
    island = make_island(space, algorithm, "paper", **({"generations": 1} | changes))
    island.step(nobody(space))
    return island.algorithm


@pytest.mark.parametrize("objectives", [1, 2, 3, 13])
def test_a_spread_is_positive_and_holds_each_objective_alone(objectives):
    weights = spread(objectives, 20)
    assert weights.shape == (20, objectives)
    assert weights.min() > 0
    assert_allclose(weights.sum(axis=1), 1)
    assert weights.max(axis=0).min() > 0.98
    assert len(np.unique(weights, axis=0)) == (20 if objectives > 1 else 1)


@pytest.mark.parametrize("algorithm", ["ga", "ma", "pso"])
def test_the_users_weights_steer_and_the_best_sum_is_never_lost(space, algorithm):
    ends = []
    for column, name in enumerate(space.objectives[:2]):
        running, best = started(space, algorithm, weights={name: 2.0}), []
        for _ in range(25):
            running.generation()
            best.append(running.members.values[running.members.values[:, column].argmin()])
        assert (np.diff(np.array(best)[:, column]) <= 0).all()
        ends.append(best[-1])
    assert ends[0][0] < ends[1][0]
    assert ends[1][1] < ends[0][1]


def test_the_users_weights_are_per_unit_of_each_objective(space):
    ga = started(space, "ga", weights=dict(zip(space.objectives, [3.0, 1.0], strict=False)))
    plans = ga.search.random(30)
    assert (np.diff(plans.values[ga.order(plans), :2] @ [3, 1]) >= -1e-9).all()


def test_nsga2_keeps_the_best_of_each_objective(space):
    nsga2 = started(space, "nsga2", population=12)
    for _ in range(20):
        before = nsga2.members.values.min(axis=0)
        children = nsga2.generation()
        assert_allclose(nsga2.members.values.min(axis=0), np.minimum(before, children.values.min(axis=0)))


def test_pareto_search_improves_each_start_in_its_direction(space):
    ma = started(space, "ma")
    starts = ma.search.random(10)
    ends = pareto_search(ma.search, starts, ma.weighting, ma.weighting.homes, 20, 10)
    assert not dominates(starts.values, starts.violation, ends.values, ends.violation).any()
    before, after = np.split(ma.weighting.costs(starts + ends), 2, axis=1)
    assert (after < before)[ma.weighting.homes, np.arange(10)].all()


def test_a_converged_ma_restarts_around_its_elite(space):
    ma = started(space, "ma", crossover=0.0, mutation=0.0, steps=0, patience=3, directions=1)
    ma.start(ma.members[np.zeros(10, int)])
    ma.stalled, elite = 0, ma.members.genes[0]
    distinct = []
    for _ in range(4):
        ma.generation()
        distinct.append(len(np.unique(ma.members.genes, axis=0)))
    assert distinct == [1, 1, 1, 10]
    assert (ma.members.genes == elite).all(axis=1).any()


def test_the_grid_favours_lonely_leaders_and_drops_from_crowds():
    rng = np.random.default_rng(0)
    cells = grid_cells(np.array([[0, 10, 7], [1, 9, 7], [2, 8, 7], [10, 0, 7.0]]), 2)
    assert cells.tolist() == [0, 0, 0, 1]
    assert_allclose(
        np.bincount(draw_leaders(cells, 12_000, 1, rng)) / 12_000, [1 / 12] * 3 + [3 / 4], atol=0.02
    )
    assert all(sorted(cells[uncrowded(cells, 2, rng)]) == [0, 1] for _ in range(20))


def test_mopso_keeps_its_limits_and_its_memory(space):
    mopso = started(space, "mopso", repository=5, velocity_limit=0.125)
    for _ in range(9):
        before = mopso.members
        mopso.generation()
        after = mopso.members
        assert not dominates(before.values, before.violation, after.values, after.violation).any()
        assert len(best_rows(mopso.repository)) == len(mopso.repository) <= 5
        assert np.abs(mopso.velocity).max() == 0.125
        assert 0 <= mopso.position.min() <= mopso.position.max() <= 1
    assert mopso.inertia == pytest.approx(0.5 * 0.97**10)
    assert (space.decode(mopso.repository_keys.astype(float)) == mopso.repository.genes).all()


@pytest.mark.parametrize("algorithm", ["mopso", "pso"])
def test_swarms_turn_migrants_into_keys(space, algorithm):
    swarm = started(space, algorithm)
    migrants = swarm.search.random(3)
    admit(swarm, migrants, 3, "worst")
    assert len(swarm.strangers(migrants)) == 0
    assert_allclose(space.score(space.decode(swarm.best_keys.astype(float))).values, swarm.members.values)


@pytest.mark.parametrize(("policy", "entering"), [("worst", 4), ("random", 4), ("better", 0)])
def test_of_hundreds_of_poor_migrants_few_enter_and_the_best_member_stays(space, policy, entering):
    ga = started(space, "ga", weights={space.objectives[0]: 1.0})
    plans = ga.search.random(375)
    plans = plans[plans.values[:, 0].argsort()]
    before, migrants = plans[:75], plans[100:]
    ga.start(before)
    admit(ga, migrants, 4, policy)
    assert len(migrants) - len(ga.strangers(migrants)) == entering
    assert ga.members.values[:, 0].min() == before.values[:, 0].min()


def test_ants_follow_a_trail_laid_on_one_plan(space):
    moaco = started(space, "moaco", evaporation=1.0, exploration=1e-9, depositors=1, directions=1)
    favourite = moaco.members[moaco.weighting.order(moaco.members)[:1]]
    ants = moaco.generation()
    assert (ants.genes == favourite.genes).all()
    assert_allclose(np.add.reduceat(moaco.pheromone, moaco.first_cell, axis=1), 1, rtol=1e-5)
