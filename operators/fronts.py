"""Keeping the best plans: feasible, distinct and non-dominated, or else the least violating one.

If the objectives are `ranked`, there is one best plan: the first objective in which two differ decides.
"""

import moocore
import numpy as np

from evaluation.arrays import TOLERANCE, Floats, Ints, spans
from operators.population import Population


def best_rows(population: Population, ranked: bool = False) -> Ints:
    """The rows worth keeping, in ascending order. Of equal plans, the earlier row is kept."""
    return _best_rows(population.values, population.violation, ranked)


def merge(front: Population, offered: Population, limit: int, ranked: bool = False) -> tuple[Ints, Ints]:
    """The rows of `front` that stay and the rows of `offered` that enter, at most `limit` in all."""
    values = np.concatenate([front.values, offered.values])
    rows = _best_rows(values, np.concatenate([front.violation, offered.violation]), ranked)
    rows = rows[thin(values[rows], limit)]
    return rows[rows < len(front)], rows[rows >= len(front)] - len(front)


def by_standing(plans: Population) -> Population:
    """The plans with one objective in place of several ranked ones: how many distinct values are better."""
    standing = np.unique(_levels(plans.values), axis=0, return_inverse=True)[1]
    return Population(plans.genes, standing.reshape(-1, 1).astype(float), plans.violation)


def thin(values: Floats, size: int) -> Ints:
    """At most `size` rows of a front, in ascending order: the extremes, and those that add most volume.

    Rows go a few at a time, so that two close neighbours are seldom both lost.
    """
    rows = np.arange(len(values))
    if len(rows) <= size:
        return rows
    scaled = (values - values.min(axis=0)) / spans(values)
    extreme = np.isin(rows, np.argmin(scaled + TOLERANCE * scaled.sum(axis=1, keepdims=True), axis=0))
    while len(rows) > size:
        worth = np.where(extreme[rows], np.inf, _worth(scaled[rows]))
        leaving = min(len(rows) - size, max(1, len(rows) // 8))
        rows = np.delete(rows, np.argsort(worth, kind="stable")[:leaving])
    return rows


def _worth(scaled: Floats) -> Floats:
    if 2 <= scaled.shape[1] <= 3:
        return moocore.hv_contributions(scaled, ref=np.full(scaled.shape[1], 1.1))
    # Exact volumes cost too much here. Use how far the nearest earlier plan is from covering each plan.
    coarse = scaled.astype(np.float32)
    worth = np.empty(len(scaled))
    for first in range(0, len(scaled), 256):
        chunk = coarse[first : first + 256]
        gap = np.where(np.tri(len(chunk), first + len(chunk), first - 1, dtype=bool), 0, np.inf).astype("f4")
        for column in range(scaled.shape[1]):
            np.maximum(gap, coarse[: gap.shape[1], column] - chunk[:, column, None], out=gap)
        worth[first : first + 256] = gap.min(axis=1)
    return worth


def _best_rows(values: Floats, violation: Floats, ranked: bool) -> Ints:
    rows = np.flatnonzero(violation == 0)
    if len(rows) == 0:
        return np.argsort(violation, kind="stable")[:1]
    levels = _levels(values[rows])
    if ranked or levels.shape[1] == 1:
        return rows[np.lexsort(levels.T[::-1])[:1]]
    # moocore does not promise which of two equal points it keeps, so ties are settled here.
    kept = np.flatnonzero(moocore.is_nondominated(levels, keep_weakly=True))
    kept = kept[np.lexsort(levels[kept].T)]
    first = np.append(True, (np.diff(levels[kept], axis=0) != 0).any(axis=1))
    return rows[np.sort(kept[first])]


def _levels(values: Floats) -> Floats:
    """Replace each column's values by their ranks, giving values within the tolerance the same rank."""
    levels = np.empty(values.shape)
    for column, unsorted in enumerate(values.T):
        order = np.argsort(unsorted)
        ascending = unsorted[order]
        rises = np.diff(ascending) > TOLERANCE * np.abs(ascending[1:])
        levels[order, column] = np.append(0, np.cumsum(rises))
    return levels
