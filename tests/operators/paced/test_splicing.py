import numpy as np
import pytest

from evaluation.paced.generator import generate
from operators.paced.splicing import splice
from operators.space import space_for


@pytest.mark.parametrize("seed", range(6))
def test_a_splice_is_in_precedence_order_and_beats_the_balances_it_is_made_from(seed):
    instance = generate(12, 16, 4, 3, seed).changed(objectives=["utility_work", "workload_deviation"])
    space, rng = space_for(instance), np.random.default_rng(seed)
    line, layout = space.line, space.layout
    plans = space.decode(rng.random((5, len(space.key_levels))))
    plans[:, : line.units] = plans[0, : line.units]
    parts, weights = layout.split(plans), rng.random((1, 2))
    prices = space.columns.prices(weights)

    station = splice(space.columns, parts.station[:, 0], parts.station[:, 0], parts.sequence[:1], prices, rng)

    assert space.splices
    for task, earlier in enumerate(line.predecessors):
        assert (station[0, list(earlier)] <= station[0, task]).all()
    spliced = space.score(layout.assign(station[:, None], parts.sequence[:1]))
    assert (spliced.values @ weights.T).item() < (space.score(plans).values @ weights.T).min()


@pytest.mark.parametrize(
    "instance",
    [
        generate(12, 70, 4, 3),
        generate(120, 16, 4, 3),
        generate(12, 16, 4, 3).changed(objectives=["peak_load"]),
        generate(12, 16, 4, 3).changed(objectives=["changeover"]),
    ],
    ids=["many tasks", "many units", "no sum over stations", "no balance"],
)
def test_lines_that_are_not_spliced(instance):
    assert not space_for(instance).splices
