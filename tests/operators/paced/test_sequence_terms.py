"""Every term on the sequence is held to its numpy definition here, on days of orders."""

from itertools import permutations

import numpy as np
import pytest

from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.term import RULES, TERMS
from operators.pool import make_pool
from operators.space import Walks, space_for
from tests.days import random_day

SEEDS = range(90)
ON_THE_SEQUENCE = [
    term.name for term in (*TERMS.values(), *RULES) if any(isinstance(form, BySequence) for form in term.walk)
]


def day_of(seed):
    """A third are long enough for moves that are far from both ends, and half have only two objectives."""
    rng, instance = np.random.default_rng(seed), random_day(seed, 70 if seed % 3 == 0 else None)
    if seed % 2:
        names = [name for name in ON_THE_SEQUENCE if name in instance.objectives]
        chosen = {str(rng.choice(names)), str(rng.choice(instance.objectives))}
        instance = instance.changed(objectives=sorted(chosen))
    return instance


def assert_walks_agree(space, rng, count=4, moves=3000):
    starts = space.decode(rng.random((count, len(space.key_levels))))
    heat = np.geomspace(3, 0.01, count)
    walks = Walks(rng.random((count, len(space.objectives))) + 0.01, np.full(count, moves), heat, heat / 3)
    walker, pool = space.improver.walker, make_pool(np.empty((0, len(space.objectives))), space.width)
    stops, reached = walker.run(starts, walks, pool, rng)
    ends = space.score(stops)
    np.testing.assert_allclose(reached[:, :-1], ends.values, rtol=1e-9, atol=1e-8)
    np.testing.assert_allclose(reached[:, -1], ends.violation, atol=1e-5)
    assert not space.score(walker.pooled(pool)).violation.any()
    return starts, stops


@pytest.mark.parametrize("seed", SEEDS)
def test_incremental_values_equal_the_numpy_definitions(seed):
    space = space_for(day_of(seed))
    starts, stops = assert_walks_agree(space, np.random.default_rng(seed))
    assert (stops[:, : len(space.line.day.frozen)] == space.line.day.frozen).all()
    assert (space.score(stops).violation <= space.score(starts).violation).all()


def test_those_days_use_every_term_but_those_with_tests_of_their_own():
    used = {name for seed in SEEDS for name in space_for(day_of(seed)).columns.forms}
    assert set(ON_THE_SEQUENCE) - used == {"pinned_positions", "earliest", "never_after"}


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("objective", ["spacing_high", "crowded_windows"])
def test_long_windows_and_many_rules(objective, cyclic):
    rng = np.random.default_rng(0)
    windows = [16, 17, 18, 33, 50, *rng.integers(2, 9, 65).tolist()]
    spacing = [
        {"option": "abc"[number % 3], "most": window // 3, "window": window}
        for number, window in enumerate(windows)
    ]
    plain = {"previous": [], "reference": [], "frozen": 0, "max_moved": None, "batch_limit": None}
    instance = random_day(1, 240, spacing=spacing, cyclic=cyclic, objectives=[objective], **plain)
    starts, stops = assert_walks_agree(space_for(instance), rng, moves=40_000)
    assert (starts != stops).any(axis=1).all()


def every_sequence(space):
    labels = space.layout.labels.tolist()
    genes = space.decode(np.full((1, len(space.key_levels)), 0.5))
    sequences = np.array(sorted(set(permutations(labels))), np.int16)
    genes = genes.repeat(len(sequences), axis=0)
    genes[:, : len(labels)] = sequences
    return genes


@pytest.mark.parametrize("seed", range(100))
def test_bounds_hold_and_starts_reach_them(seed):
    space = space_for(random_day(seed, 3 + seed % 5, max_moved=None))
    line, plans = space.line, space.score(every_sequence(space))
    for term in (TERMS[name] for name in space.objectives if name in ON_THE_SEQUENCE):
        least = plans.values[plans.violation == 0, space.objectives.index(term.name)].min()
        if term.bound:
            assert term.bound(line) <= least, term.name
        if term.name == "colour_changes" or (term.name == "lateness" and line.instance.batch_limit is None):
            (start,) = np.flatnonzero((plans.genes[:, : line.units] == term.start(line)).all(axis=1))
            assert plans.violation[start] == 0
            assert plans.values[start, space.objectives.index(term.name)] == term.bound(line) == least


@pytest.mark.parametrize("seed", range(30))
def test_breeding_keeps_the_frozen_positions(seed):
    rng = np.random.default_rng(seed)
    reference = [f"o{number}" for number in rng.permutation(8)]
    space = space_for(random_day(seed, 8, cyclic=False, reference=reference, frozen=1 + seed % 8))
    first, second = (space.decode(rng.random((20, len(space.key_levels)))) for _ in range(2))
    built = space.construct(space.score(first), 0, rng).genes
    bred = np.concatenate([first, built, space.mutate(first, rng), space.crossover(first, second, rng)])
    assert space.are_plans(bred)
    assert (bred[:, : len(space.line.day.frozen)] == space.line.day.frozen).all()
    np.testing.assert_array_equal(space.decode(space.encode(bred)), bred)
