from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest

from evaluation.kinds import parse_instance
from evaluation.paced.operation import Operation
from operators.paced.refit.curves import make_curves
from operators.paced.refit.refitter import Refitter
from operators.space import Walks, space_for
from tests.paced_lines import random_paced

SUMS_OVER_STATIONS = ["utility_work", "imbalance_cost", "idle_time"]


def test_the_onward_cost_is_that_of_the_best_split():
    own = np.array([[3.0, 1, 0, 2, 5], [0, 0, 1, 3, 6], [4, 3, 2, 2, 2]])
    best = np.full(13, np.inf)
    for amounts in np.ndindex(5, 5, 5):
        best[sum(amounts)] = min(best[sum(amounts)], own[np.arange(3), amounts].sum())
    np.testing.assert_allclose(make_curves(own, 1.0).onward[0], best)


def one_model_line(seed):
    rng = np.random.default_rng(seed)
    tasks = [
        {
            "name": f"t{n}",
            "times": [int(rng.integers(2, 9))],
            "after": [f"t{k}" for k in range(n) if rng.random() < 0.25],
        }
        for n in range(5)
    ]
    setups = {
        name: rng.integers(0, 3, (5, 5)).tolist() for name in ["task_setup", "return_setup"][: seed % 3]
    }
    return parse_instance(
        {
            "kind": "paced",
            "name": "one",
            "objectives": SUMS_OVER_STATIONS,
            "launch_interval": 8,
            "models": [{"name": "A", "demand": 3}],
            "stations": [{"name": f"s{n}", "length": int(rng.integers(8, 12))} for n in range(3)],
            "tasks": tasks,
        }
        | setups
    )


def every_balance(space):
    after = space.line.predecessors
    orders = [
        order
        for order in permutations(range(5))
        if all(set(after[task]) <= set(order[:place]) for place, task in enumerate(order))
    ]
    pairs = [(order, cuts) for order in orders for cuts in combinations_with_replacement(range(3), 5)]
    order, along = (np.array(part)[:, None] for part in zip(*pairs, strict=True))
    return space.layout.along(np.zeros((len(pairs), 3), int), order, along, 0 * along)


@pytest.mark.parametrize("seed", range(12))
def test_a_wide_beam_finds_the_best_balance_of_a_small_line(seed):
    space, rng = space_for(one_model_line(seed)), np.random.default_rng(seed)
    weights = np.array([1.0, 0.5, 0.0])
    plans = every_balance(space)
    energy = space.score(plans).values @ weights
    prices = space.columns.prices(weights[None])[0]
    plan, refitter = plans[[energy.argmax()]], Refitter(space.layout, space.columns)
    for _ in range(4):
        plan = refitter.improve(plan, prices, 10**6, rng)[0]
    assert space.score(plan).values[0] @ weights == pytest.approx(energy.min())


@pytest.mark.parametrize("seed", range(60))
def test_improved_plans_are_complete_and_in_precedence_order(seed):
    space, rng = space_for(random_paced(seed)), np.random.default_rng(seed)
    starts = space.decode(rng.random((3, len(space.key_levels))))
    starts.setflags(write=False)
    weights = rng.random((3, len(space.objectives))) + 0.01
    walks = Walks(weights, np.full(3, 4000), np.full(3, 0.1), np.full(3, 0.01))
    walked = space.improve(starts, walks, np.empty((0, len(space.objectives))), rng)
    genes = np.concatenate([walked.ends, walked.found[-2:]])
    np.testing.assert_array_equal(space.from_plans(space.to_plans(genes)), genes)


def test_the_level_plan_evens_each_model_and_avoids_setups():
    times = [[5, 1], [5, 1], [3, 7], [3, 1], [2, 4], [2, 0]]
    tasks = [{"name": f"t{n}", "times": own} for n, own in enumerate(times)]
    backward_only = np.triu(np.ones((6, 6), int), 1).tolist()
    line = one_model_line(0).to_json() | {"tasks": tasks, "task_setup": backward_only}
    line |= {"models": [{"name": name, "demand": 1} for name in "AB"], "assignment": "per-model"}
    space = space_for(parse_instance(line | {"stations": line["stations"][:2]}))
    run = Operation(space.line, space.layout.split(Refitter(space.layout, space.columns).level_plan))
    assert run.load[:, 0].tolist() == [[10, 10], [7, 7]]
