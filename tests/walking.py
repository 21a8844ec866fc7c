"""Checks that hold for the space of any kind of line."""

import numpy as np

from operators.fronts import best_rows
from operators.pool import make_pool
from operators.space import Walks
from tests.lone_island import read_only


def random_genes(space, rng, count=6):
    return read_only(space.decode(rng.random((count, len(space.key_levels)))))


def short_walks(space, rng, count=6, moves=1500):
    """The arguments of `improve`: walks from hot to cold, with nothing known."""
    weights, heat = rng.random((count, len(space.objectives))) + 0.01, np.geomspace(3, 0.01, count)
    walks = Walks(weights, np.full(count, moves), heat, heat / 3)
    return random_genes(space, rng, count), walks, np.empty((0, len(space.objectives))), rng


def varied_genes(space, rng):
    """Plans from extreme and random keys, crossover and mutation."""
    corners = space.decode(np.array([[0.0], [1.0]]).repeat(len(space.key_levels), axis=1))
    first, second = random_genes(space, rng), random_genes(space, rng)
    return np.concatenate([corners, first, space.crossover(first, second, rng), space.mutate(first, rng)])


def assert_round_trips(space, genes):
    keys = space.encode(genes)
    assert ((keys >= 0) & (keys <= 1)).all()
    np.testing.assert_array_equal(space.decode(keys), genes)
    np.testing.assert_array_equal(space.from_plans(space.to_plans(genes)), genes)


def assert_a_feasible_front(space, genes):
    assert len(best_rows(space.score(genes))) == len(genes)
    for plan in space.to_plans(genes[:3]):
        assert space.line.assess(plan).violations == []


def assert_walks_leave_no_trace(used, fresh):
    used.improve(*short_walks(used, np.random.default_rng(1)))
    one, other = (space.improve(*short_walks(space, np.random.default_rng(2))) for space in (used, fresh))
    np.testing.assert_array_equal(one.ends, other.ends)
    np.testing.assert_array_equal(one.found, other.found)


def assert_walks_equal_numpy(space, starts, walks, known, rng):
    """On a paced line, where the walks end. Returns the plans that they pooled."""
    walker, pool = space.improver.walker, make_pool(known, space.width)
    stops, reached = walker.run(starts, walks, pool, rng)
    assert space.are_plans(stops)
    ends = space.score(stops)
    np.testing.assert_allclose(reached[:, :-1], ends.values, rtol=1e-9, atol=1e-8)
    np.testing.assert_allclose(reached[:, -1], ends.violation, atol=1e-5)
    np.testing.assert_array_equal(reached[:, -1] > 1e-9, ends.violation > 1e-9)
    return walker.pooled(pool)
