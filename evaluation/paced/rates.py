"""How far the units built stray from an even rate, in a time that does not grow with the number of models."""

import numpy as np

from evaluation.arrays import Floats, Ints


def rate_variations(sequences: Ints, demand: Ints) -> Floats:
    """`(plans,)`: the sum over positions i and models of (units built by i - i * demand / units)^2.

    The square is multiplied out and scaled by units^2, so that each position's sum is an exact whole number.
    """
    units = sequences.shape[1]
    earlier = np.empty(sequences.shape, np.int64)  # Units of the same model before this one.
    ranks = np.arange(units) - np.repeat(np.cumsum(demand) - demand, demand)
    np.put_along_axis(earlier, np.argsort(sequences, axis=1, kind="stable"), ranks, axis=1)
    built_squared = np.cumsum(2 * earlier + 1, axis=1)
    built_by_demand = np.cumsum(demand[sequences], axis=1)
    position = np.arange(1, units + 1)
    scaled = (
        units**2 * built_squared - 2 * units * position * built_by_demand + position**2 * (demand @ demand)
    )
    return scaled.sum(axis=1, dtype=float) / units**2
