"""A paced line's times as whole numbers, so that packing and its proofs need no tolerance."""

from math import ceil, floor, log2, log10
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument
from evaluation.paced.line import PacedLine
from evaluation.paced.setups import with_setups
from operators.packing.tasks import MAX_TOTAL

SCALES = (1, 10, 60, 100, 600, 1000, 3600, 6000, 10**4, 10**5, 10**6)
"""Times are whole after one of these if they are decimals, or were converted between units of time."""


class Grid(NamedTuple):
    """Times that fit no scale are rounded down, on a very fine one."""

    scale: float
    times: Ints
    """`(models, tasks)`"""
    setups: tuple[Ints, ...]
    """The task setups and the return setups; empty when the line has neither."""
    is_exact: bool = True

    @property
    def least_times(self) -> Ints:
        return with_setups(self.times, self.setups, most=False)

    @property
    def most_times(self) -> Ints:
        return with_setups(self.times, self.setups, most=True)


def grid_for(line: PacedLine) -> Grid:
    tables = [line.least_times, *line.setup_tables]
    total = float(line.demand @ with_setups(line.least_times, tables[1:], most=True).sum(axis=1))
    return whole_numbers(tables, max(total, *(table.max() for table in tables)))


def whole_numbers(tables: list[Floats], total: float) -> Grid:
    """The first table as `times`, and the others as `setups`. No sum of their entries passes `total`."""
    # In a very large or very small unit, they are whole once the decimal point is moved.
    shift = 10.0 ** -floor(log10(max(table.max() for table in tables) or 1))
    for scale in (*SCALES, *(scale * shift for scale in SCALES)):
        if total * scale <= MAX_TOTAL and all(_is_whole(table * scale) for table in tables):
            times, *setups = (argument(np.rint(table * scale), np.int64) for table in tables)
            return Grid(scale, times, tuple(setups))
    fine = 2.0 ** min(200, -ceil(log2(total) - log2(MAX_TOTAL)))
    times, *setups = (argument(np.floor(table * fine), np.int64) for table in tables)
    return Grid(fine, times, tuple(setups), is_exact=False)


def _is_whole(table: Floats) -> bool:
    return np.allclose(np.rint(table), table, rtol=1e-13, atol=0)
