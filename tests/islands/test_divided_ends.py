"""On a large line, every second island keeps to one end of the front."""

import numpy as np
import pytest

import islands
from evaluation.paced.generator import generate
from islands.algorithms.polish import Polisher, PolishParams
from operators.space import space_for

PLANT = generate(200, 30, 5, 6, seed=1, style="plant")


@pytest.mark.parametrize(("number", "end"), [(1, "utility_work"), (3, "workload_deviation")])
def test_an_odd_island_explores_for_one_objective_that_is_not_solved_exactly(number, end):
    space, rng = space_for(PLANT), np.random.default_rng(0)
    front = space.score(space.decode(rng.random((4, len(space.key_levels)))))
    polisher, column = Polisher(space, rng, number), space.objectives.index(end)

    walked = polisher.run(front, front, PolishParams(moves=200_000, explore=1.0))

    assert np.flatnonzero(polisher.state()["polish.weights"]).tolist() == [column]
    assert space.score(walked.found).values[:, column].min() < front.values[:, column].min()


def test_a_resumed_run_on_a_large_line_ends_on_the_unbroken_front(tmp_path):
    settings = islands.Settings(islands="ga*2", algorithms={"ga": {"polish": {"moves": 50_000}}})
    options = {"settings": settings, "backend": "inline"}
    islands.solve(PLANT, epochs=2, out=tmp_path / "run", **options)
    resumed = islands.resume(tmp_path / "run", epochs=4, backend="inline")
    assert resumed.front.equals(islands.solve(PLANT, epochs=4, **options).front)
