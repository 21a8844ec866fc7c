import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import islands
from evaluation.kinds import parse_instance
from evaluation.paced.generator import generate
from evaluation.paced.rates import rate_variations
from operators.paced.blocks import in_batches, least_changeover
from operators.paced.level import least_rate_sequence
from operators.space import space_for


def rate_by_definition(sequence, demand):
    built = np.eye(len(demand))[sequence].cumsum(axis=0)
    return np.square(built - np.arange(1, len(sequence) + 1)[:, None] * demand / len(sequence)).sum()


def every_sequence(demand):
    sequences = [[]]
    for _ in range(sum(demand)):
        sequences = [
            [*head, model]
            for head in sequences
            for model, most in enumerate(demand)
            if head.count(model) < most
        ]
    return np.array(sequences, np.int16)


def sequenced_line(demand, table, cyclic, objectives):
    return parse_instance(
        {
            "kind": "paced",
            "name": "blocks",
            "objectives": objectives,
            "launch_interval": 10,
            "cyclic": cyclic,
            "models": [{"name": f"m{at}", "demand": int(count)} for at, count in enumerate(demand)],
            "stations": [{"name": "S1"}],
            "station_times": [[9]] * len(demand),
            "changeover": [np.asarray(table).tolist()],
        }
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_level_sequence_is_as_good_as_a_dense_assignment(seed):
    rng = np.random.default_rng(seed)
    demand = rng.choice([1, 1, 2, 3, 7, 12, 40], rng.integers(1, 25))
    units, models = demand.sum(), np.repeat(np.arange(len(demand)), demand)
    share = demand[models, None] / units
    ideal = (np.concatenate([np.arange(count) for count in demand])[:, None] + 0.5) / share + 0.5
    positions = linear_sum_assignment(share * np.square(np.arange(1, units + 1) - ideal))[1]
    sequence = least_rate_sequence(tuple(demand.tolist()))
    assert np.bincount(sequence).tolist() == demand.tolist()
    least = rate_by_definition(models[np.argsort(positions)], demand)
    assert rate_by_definition(sequence, demand) == pytest.approx(least)
    shuffled = rng.permutation(sequence)
    assert rate_variations(shuffled[None], demand)[0] == pytest.approx(rate_by_definition(shuffled, demand))


@pytest.mark.parametrize("seed", range(48))
def test_both_bounds_are_the_least_of_every_sequence(seed):
    """Tables have cheap detours, and every third charges a model for following itself."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(1, 4, 1 + seed % 4) if seed % 8 < 7 else np.array([1, 2, 1, 1, 2])
    table = rng.choice([0.5, 1, 2, 30], (len(demand),) * 2) * (1 - np.eye(len(demand)) * (seed % 3 > 0))
    for objective in ("changeover", "rate_variation"):
        space = space_for(sequenced_line(demand, table, seed % 5 < 3, [objective]))
        assert space.lower_bound == pytest.approx(space.score(every_sequence(demand.tolist())).values.min())
    assert least_changeover(space.line).proven


def test_a_cheap_detour_splits_a_block():
    table = [[0, 1, 1], [1, 0, 50], [1, 50, 0]]
    space = space_for(sequenced_line([300, 200, 100], table, True, ["changeover"]))
    assert space.lower_bound == 4


def test_batches_repeat_the_turn_of_the_blocks():
    assert in_batches(np.array([2, 2, 2, 2, 0, 0, 1, 1]), 2).tolist() == [2, 2, 0, 1, 2, 2, 0, 1]


@pytest.mark.parametrize("objective", ["changeover", "rate_variation"])
def test_an_exact_end_stops_a_run_alone_and_is_on_the_front_among_others(objective):
    instance = generate(products=400, tasks=12, stations=3, models=12, seed=4)
    alone = islands.solve(instance.changed(objectives=[objective]), epochs=5, backend="inline", islands="ga")
    assert (alone.info.stopped_by, alone.info.epochs) == ("bound", 1)
    mixed = instance.changed(objectives=["utility_work", "changeover", "rate_variation"])
    run = islands.solve(mixed, epochs=1, backend="inline", islands="ga")
    assert run.values[:, run.objectives.index(objective)].min() == pytest.approx(alone.values[0, 0])
