"""The non-dominated plans that walks meet, kept inside a kernel."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import LANES, TOLERANCE, Floats, Ints, padded
from evaluation.compiling.simd import larger, largest, load, smaller, smallest, spread
from evaluation.jit import helper, inline
from operators.population import Genes

_ROWS = 2048
_BYTES = 32_000_000
_KNOWN = -1


class Pool(NamedTuple):
    """The non-dominated plans that walks have met, beside the values known before."""

    values: Floats
    """`(objectives, entries)`; infinite past the last entry."""
    row: Ints
    """Each entry's row of `genes`; none for a plan that was known before."""
    genes: Genes
    free: Ints
    """A stack of the unused rows."""
    tally: Ints
    """See the three names below."""


_ENTRIES, _FREE_ROWS, _LAST_COVER = range(3)


def make_pool(known: Floats, width: int) -> Pool:
    """A pool that turns away whatever `known` `(plans, objectives)` covers."""
    rows = int(np.clip(_BYTES // (2 * width), 64, _ROWS))
    values = np.full((known.shape[1], padded(len(known) + rows)), np.inf)
    values[:, : len(known)] = known.T
    return Pool(
        values,
        np.full(values.shape[1], _KNOWN, np.int64),
        np.empty((rows, width), np.int16),
        np.arange(rows, dtype=np.int64)[::-1].copy(),
        np.array([len(known), rows, 0], np.int64),
    )


def pooled_genes(pool: Pool) -> Genes:
    """The plans that walks have added."""
    return pool.genes[pool.row[pool.row != _KNOWN]]


def pooled_values(pool: Pool) -> Floats:
    """The values of `pooled_genes`."""
    return pool.values.T[pool.row != _KNOWN]


@inline
def offer(pool: Pool, values: Floats) -> int:
    """Offer a feasible plan's values `(objectives,)`.

    Returns the row of `pool.genes` that the caller must fill, or -1 if the plan is not wanted.
    """
    # A walk's next plan is usually covered by the same entries as its last.
    if _covers(pool, pool.tally[_LAST_COVER], values):
        return -1
    return _offer_to_all(pool, values)


@inline
def _covers(pool: Pool, first: int, values: Floats) -> bool:
    worst = spread(-np.inf)
    for objective in range(len(values)):
        reach = values[objective] + TOLERANCE * abs(values[objective])
        worst = larger(worst, load(pool.values, objective, first) - spread(reach))
    return smallest(worst) <= 0.0


@helper
def _offer_to_all(pool: Pool, values: Floats) -> int:
    # Outward from the last cover: entries that are near in the list tend to be near in value.
    last = pool.tally[_LAST_COVER]
    for distance in range(LANES, max(last + 1, pool.tally[_ENTRIES] - last), LANES):
        for first in (last + distance, last - distance):
            if 0 <= first < pool.tally[_ENTRIES] and _covers(pool, first, values):
                pool.tally[_LAST_COVER] = first
                return -1
    _drop_covered(pool, values)
    if pool.tally[_FREE_ROWS] == 0:
        return -1
    entry = pool.tally[_ENTRIES]
    pool.tally[_ENTRIES] += 1
    pool.tally[_FREE_ROWS] -= 1
    pool.tally[_LAST_COVER] = entry - entry % LANES
    pool.row[entry] = pool.free[pool.tally[_FREE_ROWS]]
    for objective in range(len(values)):
        pool.values[objective, entry] = values[objective]
    return pool.row[entry]


@inline
def _drop_covered(pool: Pool, values: Floats) -> None:
    for first in range((pool.tally[_ENTRIES] - 1) // LANES * LANES, -1, -LANES):
        least = spread(np.inf)
        for objective in range(len(values)):
            reach = values[objective] - TOLERANCE * abs(values[objective])
            least = smaller(least, load(pool.values, objective, first) - spread(reach))
        if largest(least) < 0.0:
            continue
        for entry in range(min(first + LANES, pool.tally[_ENTRIES]) - 1, first - 1, -1):
            covered = True
            for objective in range(len(values)):
                reach = values[objective] - TOLERANCE * abs(values[objective])
                covered = covered and pool.values[objective, entry] >= reach
            if covered:
                _drop(pool, entry)


@inline
def _drop(pool: Pool, entry: int) -> None:
    if pool.row[entry] != _KNOWN:
        pool.free[pool.tally[_FREE_ROWS]] = pool.row[entry]
        pool.tally[_FREE_ROWS] += 1
    pool.tally[_ENTRIES] -= 1
    last = pool.tally[_ENTRIES]
    pool.row[entry] = pool.row[last]
    pool.row[last] = _KNOWN
    for objective in range(len(pool.values)):
        pool.values[objective, entry] = pool.values[objective, last]
        pool.values[objective, last] = np.inf
