"""What holds for every algorithm."""

import json
from functools import cache
from itertools import permutations
from unittest.mock import patch

import numpy as np
import pytest
from numpy.testing import assert_allclose

from evaluation import express, two_sided
from evaluation.kinds import KINDS, kind_package, parse_instance
from evaluation.paced import generate
from islands.algorithms.parameters import ALGORITHMS, REPLACEMENTS
from operators.space import space_for
from tests.lone_island import BRIEF, frozen, make_island, nobody, read_only, reported_front

pytestmark = pytest.mark.parametrize("algorithm", ALGORITHMS)
SETUPS = {"default": BRIEF, "paper": {"generations": 2}}


@cache
def generated(kind):
    return space_for(kind_package(kind).generate(seed=1))


def line(demands, times, stations, objectives, **station_fields):
    """A line with a launch every 10, whose tasks are in a chain."""
    tasks = [
        {"name": f"T{n}", "times": row, "after": [f"T{n - 1}"] if n else []} for n, row in enumerate(times)
    ]
    fields = {
        "models": [{"name": f"M{n}", "demand": demand} for n, demand in enumerate(demands)],
        "stations": [{"name": f"S{n}"} | station_fields for n in range(stations)],
        "tasks": tasks,
    }
    header = {"format": 1, "kind": "paced", "name": "edge", "launch_interval": 10, "objectives": objectives}
    return space_for(parse_instance(header | fields))


def assert_same_state(first, second):
    assert first.keys() == second.keys()
    for name, array in first.items():
        assert array.dtype.kind in "iufb", name
        assert (array.dtype, array.shape) == (second[name].dtype, second[name].shape), name
        assert array.tobytes() == second[name].tobytes(), name


@pytest.mark.parametrize("preset", SETUPS)
@pytest.mark.parametrize("kind", KINDS)
def test_an_island_restored_every_epoch_equals_an_unbroken_one(algorithm, kind, preset):
    space = generated(kind)
    changes = SETUPS[preset] | ({"patience": 1} if algorithm == "ma" else {})
    unbroken = make_island(space, algorithm, preset, **changes)
    state = make_island(space, algorithm, preset, **changes).state()
    for epoch in range(4):
        keys = np.random.default_rng(epoch).random((epoch * 10, len(space.key_levels)))
        migrants = frozen(space.score(space.decode(keys))) if epoch else nobody(space)
        before = unbroken.state()
        assert_same_state(before, state)
        restored = make_island(space, algorithm, preset, seed=99, **changes)
        restored.restore({name: read_only(array) for name, array in state.items()})
        expected, report = unbroken.step(migrants), restored.step(migrants)
        assert_same_state(before, state)  # A state being written out must not change under the writer.
        assert_same_state(expected.found.to_state("found"), report.found.to_state("found"))
        assert report[1:] == expected[1:]
        assert report.evaluations > 0
        state = restored.state()
    assert_same_state(unbroken.state(), state)


def test_seeds_differ(algorithm):
    fronts = [
        reported_front(make_island(generated("paced"), algorithm, seed=seed, **BRIEF), 1) for seed in (0, 1)
    ]
    assert not np.array_equal(fronts[0].genes, fronts[1].genes)


@pytest.mark.parametrize("preset", SETUPS)
@pytest.mark.parametrize("kind", KINDS)
def test_members_and_reports_carry_their_true_scores(algorithm, kind, preset):
    space = generated(kind)
    island = make_island(space, algorithm, preset, **SETUPS[preset])
    plans = reported_front(island, 2) + island.algorithm.members
    rescored = space.score(plans.genes)
    assert_allclose(plans.values, rescored.values, rtol=1e-9)
    assert_allclose(plans.violation, rescored.violation, rtol=1e-9)
    assert len(island.algorithm.members) == island.params.population


EDGES = {
    "flat objective": (([2], [[4], [5], [6]], 2, ["rate_variation", "cycle_time"]), [[0, 9]]),
    "all flat": (([3], [[4], [5]], 1, ["rate_variation", "peak_load"]), [[0, 9]]),
    "one model": (([1], [[7], [5], [3], [4]], 2, ["cycle_time"]), [[12]]),
    "one station": (([1, 1], [[6, 2], [6, 4]], 1, ["utility_work", "idle_time"]), [[2, 4]]),
    "one task": (([1, 2], [[13, 7]], 3, ["overload", "cycle_time"]), [[3, 9]]),
    "one-point front": (([1, 1], [[4, 6], [6, 4]], 2, ["cycle_time", "smoothness", "overload"]), [[5, 0, 0]]),
    "one plan in all": (([1], [[12]], 1, ["overload"]), [[2]]),
}


@pytest.mark.parametrize("preset", SETUPS)
@pytest.mark.parametrize("edge", EDGES)
def test_spaces_smaller_than_the_population(algorithm, preset, edge):
    shape, expected = EDGES[edge]
    space = line(*shape)
    island = make_island(space, algorithm, preset, **SETUPS[preset])
    front = reported_front(island, 2)
    assert_allclose(front.values, expected)
    assert len(island.step(frozen(front)).found) == 0


TINY = {
    "express, one task": lambda: express.generate(tasks=1, stations=1, models=1),
    "express, a task to a station": lambda: express.generate(tasks=2, stations=2, models=2),
    "two-sided, one unit": lambda: two_sided.generate(products=1, stations=1, models=1),
    "two-sided, one model": lambda: two_sided.generate(products=3, stations=1, models=1, customers=1),
    "two-sided, flat": lambda: two_sided.generate(4, 2, 2).changed(objectives=["error_cost"]),
}


@pytest.mark.parametrize("preset", SETUPS)
@pytest.mark.parametrize("edge", TINY)
def test_tiny_lines_of_the_other_kinds_give_their_one_best_value(algorithm, preset, edge):
    instance = TINY[edge]()
    instance = instance.changed(objectives=instance.objectives[:1])
    if instance.kind == "express":
        tasks = [task | {"time_range": [1, 1]} for task in instance.to_json()["tasks"]]
        instance = instance.changed(tasks=tasks)
    space = space_for(instance)
    drawn = space.score(space.decode(np.random.default_rng(0).random((2000, len(space.key_levels)))))
    island = make_island(space, algorithm, preset, **SETUPS[preset])
    front = reported_front(island, 3)
    assert_allclose(front.values, [[drawn.values[drawn.violation == 0].min()]])
    assert len(island.step(frozen(front)).found) == 0


@pytest.mark.parametrize("preset", SETUPS)
def test_an_express_line_that_nothing_satisfies_reports_one_plan(algorithm, preset):
    instance = express.generate(tasks=4, stations=2, models=2)
    lines = [one | {"max_cycle_time": 0.5} for one in instance.to_json()["lines"]]
    island = make_island(space_for(instance.changed(lines=lines)), algorithm, preset, **SETUPS[preset])
    (violation,) = reported_front(island, 2).violation
    assert 0 < violation <= island.algorithm.members.violation.min()


@pytest.mark.parametrize("style", ["line", "integrated", "cost"])
def test_every_epoch_on_a_30_by_45_line_has_a_generation(algorithm, style):
    island = make_island(space_for(generate(style=style)), algorithm, polish={"moves": 1})
    with patch.object(island.algorithm, "generation", wraps=island.algorithm.generation) as generation:
        reported_front(island, 2)
    assert generation.call_count >= 2


@pytest.mark.parametrize("preset", SETUPS)
def test_with_nothing_feasible_the_least_violating_plan_is_reported(algorithm, preset):
    space = line([1], [[7], [5], [3], [4]], 2, ["peak_load", "idle_time"], available_time=9)
    names = [f"T{n}" for n in range(4)]
    every = [{"sequence": ["M0"], "balance": [names[:cut], names[cut:]]} for cut in range(5)]
    least = space.score(space.from_plans(every)).violation.min()
    front = reported_front(make_island(space, algorithm, preset, **SETUPS[preset]), 2)
    assert front.violation.tolist() == [least]
    assert least > 0


def test_a_constraint_outweighs_the_objective(algorithm):
    # Idle time alone would put 10 at the first station, which is available for only 6.
    data = line([1], [[6], [4], [5], [5]], 2, ["idle_time"]).line.instance.to_json()
    data["stations"][0]["available_time"] = 6
    island = make_island(space_for(parse_instance(data)), algorithm, "paper", generations=3)
    assert reported_front(island, 2).values.tolist() == [[4]]
    members = island.algorithm.members
    assert members[island.algorithm.order(members)[:1]].values.tolist() == [[4]]


def test_the_smallest_population(algorithm):
    space = generated("paced")
    island = make_island(space, algorithm, population=2, immigrants=50, **BRIEF)
    island.step(reported_front(make_island(space, "nsga2", seed=1, **BRIEF), 1))
    assert len(reported_front(island, 2))
    assert len(island.algorithm.members) == 2


@pytest.mark.parametrize("replacement", REPLACEMENTS)
def test_migrants_lift_an_island_and_are_not_reported_back(algorithm, replacement):
    space = space_for(generate(seed=1).changed(objectives=["utility_work"]))
    good = reported_front(make_island(space, "ga", polish={"moves": 100_000}), 2)
    island = make_island(space, algorithm, "paper", replacement=replacement, generations=1)
    assert reported_front(island, 1).values.min() > good.values.min()
    found = island.step(frozen(good + good)).found
    assert (found.values < good.values.min()).all()
    assert island.algorithm.members.values.min() <= good.values.min()


def test_the_plain_algorithm_beats_as_many_random_plans(algorithm):
    space = space_for(generate(seed=2).changed(objectives=["changeover"]))
    island = make_island(space, algorithm, "paper")
    best = reported_front(island, 4).values.min()
    keys = np.random.default_rng(0).random((island.search.evaluations, len(space.key_levels)))
    assert best < space.score(space.decode(keys)).values.min()


def test_the_front_of_every_sequence_is_found(algorithm):
    instance = generate(products=7, stations=4, models=4, seed=3, style="stoppage")
    space = space_for(instance)
    units = [model.name for model in instance.models for _ in range(model.demand)]
    every = space.score(space.from_plans([{"sequence": list(order)} for order in set(permutations(units))]))
    front = reported_front(make_island(space, algorithm, **BRIEF), 10)
    feasible = every.values[every.violation == 0]
    assert (front.values <= feasible[:, None] + 1e-6).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("name", ["line-small", "integrated-small", "cost-small", "stoppage-small"])
def test_exact_reference_fronts(algorithm, name, reference):
    exact = np.array(json.loads((reference / "cases/fronts.json").read_text())[name]["front"])
    space = space_for(parse_instance(json.loads((reference / f"instances/{name}.json").read_text())))
    island, front = make_island(space, algorithm), nobody(space)
    for _ in range(20):
        island.step(nobody(space))
        front = island.search.front
        if (front.values <= exact[:, None] + 1e-5).all(axis=2).any(axis=1).all():
            break
    assert_allclose(sorted(front.values.round(6).tolist()), sorted(exact.tolist()), atol=1e-5)
