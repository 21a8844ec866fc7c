"""The orders that a new sequence moves: the fewest to lift out of the reference and put back elsewhere.

Those that stay are a longest run, not necessarily adjacent, in the reference's order. So dropping or adding
an order moves no other, and bringing one forward moves that one alone.
"""

from bisect import bisect_left

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.paced.day import DayTables


def moved_counts(day: DayTables, orders: Ints) -> Floats:
    """`(plans,)`, for the `(plans, units)` order numbers at each position."""
    kept = [max(_chain_lengths(places[places >= 0])) for places in day.place[orders]]
    return len(day.reference) - np.array(kept, float)


def moved_flags(day: DayTables, orders: Ints) -> Flags:
    """`(units,)`: the positions of one smallest set of moved orders. New orders are not among them."""
    places = day.place[orders]
    moved = places >= 0
    positions, lengths = np.flatnonzero(moved), _chain_lengths(places[moved])
    wanted = max(lengths, default=0)
    for position, length in zip(positions[::-1], lengths[::-1], strict=True):
        if length == wanted:
            moved[position], wanted = False, wanted - 1
    return moved


def _chain_lengths(places: Ints) -> list[int]:
    """For each entry, the length of the longest rising subsequence that ends with it."""
    least_ends: list[int] = []
    lengths = []
    for place in places.tolist():
        length = bisect_left(least_ends, place)
        least_ends[length : length + 1] = [place]
        lengths.append(length + 1)
    return lengths
