"""MOPSO's adaptive grid: equal cells over the range that the repository covers just now."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from operators.selection import roulette


def grid_cells(values: Floats, divisions: int) -> Ints:
    """`(plans,)`: the cell of each plan, with the occupied cells numbered from 0."""
    span = np.ptp(values, axis=0)
    scaled = (values - values.min(axis=0)) / np.where(span > 0, span, 1.0)
    corners = np.minimum(scaled * divisions, divisions - 1).astype(np.uint8)
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(corner.tobytes(), len(numbers)) for corner in corners])


def draw_leaders(cells: Ints, count: int, pressure: float, rng: Generator) -> Ints:
    """Draw a cell by roulette, with fitness 1 / occupants^pressure, then any plan in it; `count` times."""
    occupants = np.bincount(cells)[cells].astype(float)
    return roulette(occupants[None] ** -(pressure + 1), np.zeros(count, int), rng)


def uncrowded(cells: Ints, size: int, rng: Generator) -> Ints:
    """The `size` rows left after dropping, again and again, a random plan from the fullest cell."""
    shuffled = rng.permutation(len(cells))
    by_cell = shuffled[np.argsort(cells[shuffled], kind="stable")]
    depth = np.empty(len(cells), int)
    depth[by_cell] = np.arange(len(cells)) - np.searchsorted(cells[by_cell], cells[by_cell])
    return np.sort(shuffled[np.argsort(depth[shuffled], kind="stable")[:size]])
