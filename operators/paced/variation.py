"""Crossover and mutation of paced plans."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Ints
from evaluation.jit import argument, helper, inline, kernel
from evaluation.paced.operation import PacedPlans
from operators.orders import Lists
from operators.paced.layout import Layout
from operators.population import Genes
from operators.randomness import Stream, below, stream_from
from operators.sequences import cross_sequences, swap_in_sequences

_WHOLE = 0.5
"""How often a part passes on whole: good sequences and good balances are worth pairing as they are."""
_ANYWHERE = -1


def crossover(layout: Layout, first: Genes, second: Genes, rng: Generator) -> Genes:
    """One-point crossover of the sequence and of each balance's order."""
    head, tail = layout.split(first), layout.split(second)
    sequence = cross_sequences(head.sequence, tail.sequence, rng)
    if not layout.line.tasks:
        return sequence
    whole = rng.random((len(first), 1)) < _WHOLE
    sequence = np.where(whole, head.sequence, sequence)
    shape = head.order.shape
    cuts = rng.integers(0, shape[2] + 1, size=(*shape[:2], 1))
    cuts = np.where(whole[..., None], shape[2] * (layout.line.per_model & (2 * cuts > shape[2])), cuts)
    head_keys = layout.order_keys(head.order)
    from_head = head_keys * shape[2] < cuts
    order = np.argsort(np.where(from_head, head_keys, 1 + layout.order_keys(tail.order)), axis=2)
    wanted = np.take_along_axis(np.where(from_head, head.station, tail.station), order, axis=2)
    return layout.along(sequence, order, np.maximum.accumulate(wanted, axis=2))


def mutate(layout: Layout, genes: Genes, rng: Generator) -> Genes:
    """Swap two units of the sequence, or else change one balance."""
    line = layout.line
    sequence, order, station = layout.split(genes)
    if not line.tasks:
        return _swapped(layout, sequence, rng)
    launch = rng.random(len(genes)) < (0.0 if layout.has_one_sequence else 0.4)
    sequence = np.where(launch[:, None], _swapped(layout, sequence, rng), sequence)
    order, station = argument(order, np.int16), argument(station, np.int16)
    rows = np.flatnonzero(~launch)
    _rebalance(order, station, rows, layout.successors, line.stations, line.is_open, stream_from(rng))
    return layout.join(PacedPlans(sequence, order, station))


def _swapped(layout: Layout, sequences: Ints, rng: Generator) -> Genes:
    swapped = argument(sequences, np.int16)
    if layout.frozen < layout.line.units:
        swapped[:, layout.frozen :] = swap_in_sequences(sequences[:, layout.frozen :], rng)
    return swapped


@kernel
def _rebalance(
    orders: Ints, stations: Ints, rows: Ints, successors: Lists, count: int, is_open: bool, stream: Stream
) -> None:
    """Move a task within its precedence window; half the time, send a task of its new station back."""
    for row in rows:
        balance = below(stream, orders.shape[1])
        order, station = orders[row, balance], stations[row, balance]
        last = min(count - 1, station[order[-1]] + 1) if is_open else count - 1
        place = below(stream, len(order))
        home = station[order[place]]
        place = _reinsert(order, station, place, _ANYWHERE, last, successors, stream)
        other = place + below(stream, 7) - 3
        if below(stream, 2) and other != place and 0 <= other < len(order):
            _reinsert(order, station, other, home, last, successors, stream)


@helper
def _reinsert(
    order: Genes, station: Genes, place: int, wanted: int, last: int, successors: Lists, stream: Stream
) -> int:
    """Move the task at `place` to a spot that precedence allows, as near station `wanted` as can be."""
    task, tasks = order[place], len(order)
    low = high = place
    while low > 0 and not _precedes(successors, order[low - 1], task):
        low -= 1
    while high < tasks - 1 and not _precedes(successors, task, order[high + 1]):
        high += 1
    soonest = station[order[low - 1]] if low > 0 else 0
    latest = station[order[high + 1]] if high < tasks - 1 else last
    target = (
        soonest + below(stream, latest - soonest + 1) if wanted < 0 else min(max(wanted, soonest), latest)
    )
    for position in range(place, high):
        order[position] = order[position + 1]
    while low < high and station[order[low]] < target:
        low += 1
    end = low
    while end < high and station[order[end]] == target:
        end += 1
    place = low + below(stream, end - low + 1)
    for position in range(high, place, -1):
        order[position] = order[position - 1]
    order[place] = task
    station[task] = target
    return place


@inline
def _precedes(successors: Lists, task: int, later: int) -> bool:
    found = False
    for arc in range(successors.start[task], successors.start[task + 1]):
        found = found or successors.items[arc] == later
    return found
