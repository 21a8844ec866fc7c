"""Walks as a kernel reads them, for kinds whose moves all share one temperature."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.jit import argument
from operators.space import Space, Walks

ROUND = 128
"""Moves between changes of temperature."""
_PLANS = 12
_MUTATIONS = 8


class Schedule(NamedTuple):
    """By walk."""

    prices: Floats
    """`(walks, terms)`"""
    moves: Ints
    step: Floats
    """The temperature at heat 1."""
    heat: Floats
    cooling: Floats
    """What each round multiplies the heat by."""


def make_schedule(walks: Walks, objectives: Floats, steps: Floats, ranked: bool) -> Schedule:
    """`objectives` `(objectives, terms)` sums each objective from a kernel's terms."""
    step = walk_steps(walks.weights, steps, ranked)
    return Schedule(
        argument((walks.weights[..., None] * objectives).sum(axis=1), float),
        argument(walks.moves, np.int64),
        # Where no move changes the objectives, a walk is a search for feasibility at any scale.
        np.where(step > 0, step, 1.0),
        argument(walks.heat_from, float),
        argument((walks.heat_to / walks.heat_from) ** (ROUND / np.maximum(walks.moves, ROUND)), float),
    )


def walk_steps(weights: Floats, steps: Floats, ranked: bool) -> Floats:
    """`(walks,)`: the temperature at heat 1. Of ranked objectives the last sets it, so the others hold."""
    return weights[:, -1] * steps[-1] if ranked else (weights * steps).sum(axis=1)


def typical_steps(space: Space) -> Floats:
    """`(objectives,)`: the mean change from one mutation of a random plan."""
    rng = np.random.default_rng(0)
    before = space.score(space.decode(rng.random((_PLANS, len(space.key_levels)))))
    before = before[np.arange(_PLANS * _MUTATIONS) % _PLANS]
    change = np.abs(space.score(space.mutate(before.genes, rng)).values - before.values)
    return np.where(change > TOLERANCE * np.abs(before.values), change, 0.0).mean(axis=0)
