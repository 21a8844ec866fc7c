"""Ranked objectives: one plan, in which no gain in an objective is bought with a loss in one before it."""

import numpy as np
import pytest
from numpy.random import SeedSequence

import islands
from evaluation import express, two_sided
from evaluation.exact.solve import solve_exact
from evaluation.kinds import parse_instance
from evaluation.readers import read_instance
from islands.algorithms.parameters import ALGORITHMS, AlgorithmParams
from islands.island import Island
from operators.fronts import best_rows, by_standing
from operators.population import Population
from operators.space import space_for
from tests.days import random_day

BRIEF = AlgorithmParams.model_validate({name: {"polish": {"moves": 30_000}} for name in ALGORITHMS})
DAY = ["spacing_high", "colour_changes", "spacing_low"]


def test_the_first_objective_that_differs_decides():
    values = np.array([[1, 9, 9], [0, 9, 9], [2, 0, 0], [1 + 1e-12, 8, 99], [1, 8, 99]])
    plans = Population(np.zeros((5, 1), np.int16), values, np.array([0, 1.0, 0, 0, 0]))
    assert best_rows(plans, ranked=True).tolist() == [3]
    assert by_standing(plans).values.ravel().tolist() == [2, 0, 3, 1, 1]


@pytest.mark.parametrize("turn", [1, -1])
@pytest.mark.parametrize(
    "line",
    [
        lambda: read_instance("line-6x8").instance,
        lambda: express.generate(tasks=4, models=2),
        lambda: two_sided.generate(products=4, stations=2, models=2),
        lambda: random_day(4, 8, objectives=[*DAY, "lateness"]),
    ],
)
def test_a_run_ends_with_the_first_plan_of_the_exact_front(line, turn):
    instance = line()
    instance = instance.changed(objectives=instance.objectives[::turn])
    first = min(solve_exact(instance, method="enumerate").values.round(6).tolist())
    ranked = instance.changed(ranked=True)
    run = islands.solve(ranked, epochs=4, backend="inline", settings=islands.Settings(algorithms=BRIEF))
    (found,) = run.values.round(6).tolist()
    # An express task's time can lie between the few that enumeration tries.
    assert found == first or (instance.kind == "express" and found < first)
    np.testing.assert_allclose(solve_exact(ranked, method="enumerate").values, [first], atol=1e-6)


def test_a_run_stops_when_every_rank_is_at_its_bound():
    models = [{"name": name, "demand": 4, "colour": "red", "options": [name]} for name in "ab"]
    instance = parse_instance(
        {"kind": "paced", "name": "day", "objectives": DAY[:2], "ranked": True, "models": models}
        | {"spacing": [{"option": "a", "most": 1, "window": 2}]}
    )
    run = islands.solve(instance, epochs=50, backend="inline")
    assert (run.info.stopped_by, run.info.epochs, run.values.tolist()) == ("bound", 1, [[0, 0]])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_an_island_goes_on_from_its_saved_state_as_if_unbroken(algorithm):
    instance = random_day(3, 70, objectives=DAY, ranked=True)
    unbroken, resumed = (Island(space_for(instance), algorithm, BRIEF, SeedSequence(1)) for _ in range(2))
    nobody = unbroken.algorithm.members
    for _ in range(2):
        assert len(unbroken.step(nobody).found) <= 1
    resumed.restore(unbroken.state())
    for island in (unbroken, resumed) * 2:
        island.step(nobody)
    np.testing.assert_equal(resumed.state(), unbroken.state())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_ranks_its_members_by_the_objectives_in_turn(algorithm):
    space = space_for(random_day(3, 70, objectives=DAY, ranked=True, batch_limit=None, max_moved=None))
    island = Island(space, algorithm, BRIEF, SeedSequence(1))
    island.step(island.algorithm.members)
    plans = island.search.random(40)
    ordered = plans.values[island.algorithm.order(plans)].tolist()
    assert ordered == sorted(ordered)


@pytest.mark.parametrize(("chosen", "count"), [(None, 2), ("nsga2,mopso,ga,ma", 4)])
def test_a_ranked_run_has_two_islands_unless_told_otherwise(chosen, count):
    instance = read_instance("line-6x8").instance.changed(ranked=True)
    run = islands.solve(instance, epochs=1, islands=chosen, backend="inline")
    assert len(run.info.settings.islands) == count
