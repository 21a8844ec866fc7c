"""Array types used throughout."""

from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

TOLERANCE = 1e-9
"""Values this close, relative to their size, are equal. There is no floor, so any unit of time works."""
TINY = 1e-300
"""Stands for 0 in a divisor."""

LANES = 8
"""How many floats a kernel handles at once."""


def excess(amount: Floats, limit: Floats | float) -> Floats:
    """How far `amount` passes `limit`; rounding error and an infinite limit give 0."""
    return np.where(amount > limit * (1 + TOLERANCE * np.sign(limit)), amount - limit, 0.0)


def with_margin(limit: Any) -> Any:
    """A limit as kernels test it: passed by less than `excess` forgives, whatever their own rounding."""
    return limit * (1 + 0.5 * TOLERANCE)


def without_noise(difference: Floats, size: Floats | float) -> Floats:
    """0 where a difference between amounts of about this `size` is only rounding error."""
    return np.where(np.abs(difference) > TOLERANCE * size, difference, 0.0)


def spans(values: Floats) -> Floats:
    """`(columns,)`: the range of each column, to divide by. One that is flat has a range of its tolerance."""
    return np.maximum(np.ptp(values, axis=0), TOLERANCE * np.abs(values).max(axis=0) + TINY)


def padded(count: int) -> int:
    """`count` rounded up to whole vectors."""
    return -(-count // LANES) * LANES


def aligned(shape: tuple[int, ...]) -> Floats:
    """Zeros that start at a multiple of 64 bytes, so that no load of lanes straddles two cache lines."""
    block = np.zeros(prod(shape) + LANES)
    return block[-block.ctypes.data // 8 % LANES :][: prod(shape)].reshape(shape)


def pad(table: Floats, fill: float = 0.0) -> Floats:
    """A float64 copy whose last axis is filled up to whole lanes."""
    result = aligned((*table.shape[:-1], padded(table.shape[-1])))
    result.fill(fill)
    result[..., : table.shape[-1]] = table
    return result
