"""Convex costs per station, and the least that the stations still to come can cost."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats
from evaluation.jit import inline


class Curves(NamedTuple):
    """Piecewise linear in an amount (work, or tasks), with a knot at every `1 / density`."""

    own: Floats
    """`(stations, knots)`"""
    onward: Floats
    """`(stations + 1, knots)`: the least cost of sharing an amount among a station and all later ones."""
    density: float


def make_curves(own: Floats, step: float) -> Curves:
    """Convex costs share an amount best by taking their cheapest slopes first."""
    stations, knots = own.shape
    slopes = np.maximum.accumulate(np.diff(own, axis=1), axis=1)
    onward = np.zeros((stations + 1, (knots - 1) * stations + 1))
    onward[stations, 1:] = np.abs(slopes).max() * 2 + 1
    for station in range(stations):
        cheapest = np.sort(slopes[station:], axis=None)
        onward[station, 0] = own[station:, 0].sum()
        onward[station, 1:] = cheapest[-1]
        onward[station, 1 : len(cheapest) + 1] = cheapest
    return Curves(np.ascontiguousarray(own), onward.cumsum(axis=1), 1 / step)


@inline
def read(table: Floats, station: int, knot: float) -> tuple[float, float]:
    """The value and the slope. The last piece goes on for ever."""
    piece = min(int(knot), table.shape[1] - 2)
    slope = table[station, piece + 1] - table[station, piece]
    return table[station, piece] + slope * (knot - piece), slope


@inline
def closing_cost(curves: Curves, station: int, amount: float) -> float:
    return read(curves.own, station, amount * curves.density)[0]


@inline
def least_cost(curves: Curves, station: int, amount: float, left: float) -> float:
    """A bound on this and all later stations, when it holds `amount` and `left` is yet to be placed."""
    here, slope = read(curves.own, station, amount * curves.density)
    later, later_slope = read(curves.onward, station + 1, left * curves.density)
    shared = read(curves.onward, station, (amount + left) * curves.density)[0]
    return shared if slope < later_slope else here + later
