"""The sequence with the least rate variation, which is an assignment problem (Kubiak and Sethi, 1991).

The k-th unit of a model with share r would ideally stand at position c = (k - 1/2) / r + 1/2. Up to a
constant, rate variation is the sum over units of r (position - c)^2. A dense solver would need units^2 costs,
so this one finds shortest augmenting paths, looking only as far from each ideal position as can matter.
"""

from functools import lru_cache
from heapq import heappop, heappush

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, inline, kernel
from operators.population import Genes

_FREE = -1


@lru_cache(maxsize=4)
def least_rate_sequence(demand: tuple[int, ...]) -> Genes:
    """`(units,)`, read-only."""
    counts = np.array(demand)
    models = np.repeat(np.arange(len(counts)), counts)
    rank = np.arange(len(models)) - (np.cumsum(counts) - counts)[models]
    # With positions from 0, units times the cost is d p^2 - slope p: whole numbers, exact as doubles.
    weight, slope = counts[models], len(models) * (2 * rank + 1) - counts[models]
    # Frequent models have the least leeway, so they go first and rare ones fill the gaps.
    turn = np.lexsort((slope, -weight))
    weight, slope = weight[turn], slope[turn]
    twins = np.cumsum((np.diff(weight, prepend=0) != 0) | (np.diff(slope, prepend=0) != 0)) - 1
    sequence = models[turn[_assign(argument(weight, float), argument(slope, float), twins)]].astype(np.int16)
    sequence.setflags(write=False)
    return sequence


@kernel
def _assign(weight: Floats, slope: Floats, twins: Ints) -> Ints:
    """The unit at each position, for the least sum of `weight * position**2 - slope * position`.

    Units with the same costs share their number in `twins`. A search need only go on from one of them.
    """
    units = len(weight)
    holder, place, source = np.full(units, _FREE), np.full(units, _FREE), np.full(units, _FREE)
    price, distance = np.zeros(units), np.full(units, np.inf)
    visitor, reached = np.full(units, _FREE), np.empty(units, np.int64)
    for newcomer in range(units):
        # Dijkstra's search over positions. `shortest` is the best way to a free one so far.
        unit, offset, shortest, exit_at, count = newcomer, 0.0, np.inf, _FREE, 0
        waiting = [(np.inf, _FREE)]
        while unit != _FREE:
            visitor[twins[unit]] = newcomer
            for direction in (-1, 1):
                position = int(slope[unit] / (2 * weight[unit])) + (direction > 0)
                while 0 <= position < units:
                    length = offset + _cost(weight, slope, unit, position)
                    if length >= shortest:  # Prices are never negative, and costs rise from here on.
                        break
                    length += price[position]
                    if holder[position] == _FREE:
                        shortest, exit_at, source[position] = length, position, unit
                    elif length < min(distance[position], shortest):
                        if distance[position] == np.inf:
                            reached[count] = position
                            count += 1
                        distance[position], source[position] = length, unit
                        if visitor[twins[holder[position]]] != newcomer:
                            heappush(waiting, (length, position))
                    position += direction
            unit = _FREE
            while unit == _FREE and waiting[0][0] < shortest:
                length, position = heappop(waiting)
                if visitor[twins[holder[position]]] != newcomer:
                    unit = holder[position]
                    offset = length - _cost(weight, slope, unit, position) - price[position]
        for position in reached[:count]:
            price[position] += max(0.0, shortest - distance[position])
            distance[position] = np.inf
        while exit_at != _FREE:
            unit = holder[exit_at] = source[exit_at]
            place[unit], exit_at = exit_at, place[unit]
    return holder


@inline
def _cost(weight: Floats, slope: Floats, unit: int, position: int) -> float:
    return (weight[unit] * position - slope[unit]) * position
