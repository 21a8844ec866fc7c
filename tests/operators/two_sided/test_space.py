import json

import numpy as np
import pytest

from evaluation.kinds import parse_instance
from evaluation.two_sided import generate
from evaluation.two_sided.objectives import OBJECTIVES
from islands.algorithms.parameters import ALGORITHMS
from operators.space import space_for
from tests import walking
from tests.lone_island import BRIEF, make_island, nobody, reported_front


def random_space(seed):
    rng = np.random.default_rng(seed)
    products = int(rng.integers(1, 80 if seed % 4 == 0 else 12))
    customers, stations = int(rng.integers(1, products + 1)), int(rng.integers(1, 19))
    instance = generate(products, stations, int(rng.integers(1, 5)), customers, seed).changed(
        completion=str(rng.choice(["clock", "accumulated"])),
        objectives=rng.permutation(list(OBJECTIVES))[: rng.integers(1, 6)].tolist(),
        experience=rng.choice([0, 0.05, 0.3]).item(),
        speed=rng.choice([0.6, 1, 1.3]).item(),
    )
    return space_for(instance)


@pytest.mark.parametrize("seed", range(60))
def test_incremental_values_equal_the_numpy_definitions(seed):
    space = random_space(seed)
    walked, reached = space.walk(*walking.short_walks(space, np.random.default_rng(seed)))
    np.testing.assert_allclose(reached, space.score(walked.ends).values, rtol=1e-9, atol=1e-6)
    walking.assert_a_feasible_front(space, walked.found)


@pytest.mark.parametrize("seed", range(10))
def test_every_operator_meets_the_demand_and_round_trips(seed):
    space, rng = random_space(seed), np.random.default_rng(seed)
    built = space.construct(nobody(space), 0, rng).genes
    walking.assert_round_trips(space, np.concatenate([walking.varied_genes(space, rng), built]))


@pytest.mark.parametrize("seed", range(4))
def test_a_walk_does_not_depend_on_the_walks_before_it(seed):
    walking.assert_walks_leave_no_trace(random_space(seed), random_space(seed))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_beats_random_sequences(algorithm):
    space = space_for(generate(seed=3).changed(objectives=["weighted_cost"]))
    random = space.score(walking.random_genes(space, np.random.default_rng(0), 500))
    assert reported_front(make_island(space, algorithm, **BRIEF), 2).values.min() < random.values.min()


@pytest.mark.parametrize("name", [f"small-{number}" for number in range(1, 6)] + ["large-1", "large-4"])
def test_an_island_reaches_the_best_known_cost(reference, name):
    best = json.loads((reference / "cases/fronts.json").read_text())[f"two-sided-{name}"]["front"][0][0]
    space = space_for(
        parse_instance(json.loads((reference / f"instances/two-sided-{name}.json").read_text()))
    )
    found = reported_front(make_island(space, "ma"), 4).values.min()
    assert found == pytest.approx(best, rel=1e-9 if "small" in name else 1e-3)
