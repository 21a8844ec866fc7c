"""No island's plan beats the exact front, on tiny random instances of every kind."""

from functools import partial

import pytest

from evaluation.exact.front import covers
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for
from operators.space import space_for
from tests.lone_island import make_island, reported_front
from tests.tiny_instances import tiny_express, tiny_paced, tiny_two_sided

ALGORITHMS = ("nsga2", "mopso", "ga", "ma", "moaco", "pso")
MAKERS = {
    "paced": tiny_paced,
    "two-sided": tiny_two_sided,
    "express": tiny_express,
    "flexible express": partial(tiny_express, flexible=True),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_no_island_beats_the_exact_front(kind):
    if kind == "paced":
        pytest.importorskip("ortools")
    compared = 0
    for seed in range(1000, 1008):
        instance = MAKERS[kind](seed)
        exact = solve_exact(instance, 600, method="cp-sat" if kind == "paced" else "auto")
        assert exact.doubt is None or kind == "flexible express"
        space, line = space_for(instance), line_for(instance)
        for algorithm in ALGORITHMS:
            found = reported_front(make_island(space, algorithm, seed=seed, polish={"moves": 500}), epochs=1)
            plans = line.read_plans(space.to_plans(found.genes))
            values, violation = line.score(plans, instance.objectives)
            values = values[violation == 0]
            compared += len(values)
            assert covers(exact.bounds[None], values).all(), (seed, algorithm)
            if exact.doubt is None:
                assert covers(exact.values, values).any(axis=0).all(), (seed, algorithm)
    assert compared >= 8 * len(ALGORITHMS) // 2
