"""Comparing and choosing plans. Feasible plans beat infeasible ones, which compare by violation."""

import moocore
import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Floats, Ints
from operators.population import Population


def repeats(genes: Ints) -> Flags:
    """`(plans,)`: which rows equal an earlier row."""
    first: dict[bytes, int] = {}
    return np.array([first.setdefault(plan.tobytes(), row) != row for row, plan in enumerate(genes)], bool)


def covers(values: Floats, violation: Floats, other_values: Floats, other_violation: Floats) -> Flags:
    """Whether each plan is no worse than the other. Arguments broadcast, with objectives on the last axis."""
    feasible = (violation == 0) & (other_violation == 0)
    return np.where(feasible, (values <= other_values).all(axis=-1), violation <= other_violation)


def dominates(values: Floats, violation: Floats, other_values: Floats, other_violation: Floats) -> Flags:
    """Whether each plan is no worse than the other, and better somewhere."""
    return covers(values, violation, other_values, other_violation) & ~covers(
        other_values, other_violation, values, violation
    )


def dense_ranks(numbers: Floats) -> Ints:
    """Ranks from 0 without gaps; equal numbers share one."""
    return np.unique(numbers, return_inverse=True)[1]


def pareto_ranks(plans: Population) -> Ints:
    """`(plans,)`: each plan's layer in non-dominated sorting, from 0."""
    feasible = plans.violation == 0
    ranks = np.zeros(len(plans), np.int64)
    if feasible.any():
        ranks[feasible] = moocore.pareto_rank(plans.values[feasible])
    if not feasible.all():
        ranks[~feasible] = ranks[feasible].max(initial=-1) + 1 + dense_ranks(plans.violation[~feasible])
    return ranks


def crowding(values: Floats, ranks: Ints) -> Floats:
    """`(plans,)`: crowding distance within each rank; infinite at the ends of an objective that varies."""
    distance = np.zeros(len(values))
    layer = np.sort(ranks)
    first, last = np.searchsorted(layer, layer), np.searchsorted(layer, layer, side="right") - 1
    place = np.arange(len(values))
    before, after = np.maximum(place - 1, first), np.minimum(place + 1, last)
    at_end = (place == first) | (place == last)
    for column in values.T:
        order = np.lexsort((column, ranks))
        ordered = column[order]
        span = ordered[last] - ordered[first]
        gap = (ordered[after] - ordered[before]) / np.where(span > 0, span, 1.0)
        distance[order] += np.where(at_end & (span > 0), np.inf, gap)
    return distance


def crowded_order(plans: Population) -> Ints:
    """Rows from best to worst: by rank, then by crowding distance."""
    ranks = pareto_ranks(plans)
    return np.lexsort((-crowding(plans.values, ranks), ranks))


def tournament(costs: Floats | Ints, rows: Ints, size: int, rng: Generator) -> Ints:
    """For each of `rows` of `costs` `(weightings, plans)`, the cheapest of `size` plans drawn at random."""
    entrants = rng.integers(costs.shape[1], size=(len(rows), size))
    return entrants[np.arange(len(rows)), costs[rows[:, None], entrants].argmin(axis=1)]


def roulette(fitness: Floats, rows: Ints, rng: Generator) -> Ints:
    """For each of `rows` of `fitness` `(weightings, plans)`, a plan drawn in proportion to its fitness."""
    wheels, plans = fitness.shape
    edges = np.cumsum(fitness, axis=1)
    laid_out = edges / edges[:, -1:] + np.arange(wheels)[:, None]
    drawn = np.searchsorted(laid_out.ravel(), rows + rng.random(len(rows)), side="right")
    return np.minimum(drawn - rows * plans, plans - 1)
