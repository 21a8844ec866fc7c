"""Crossover and mutation of paced plans."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Ints
from evaluation.jit import argument, helper, inline, kernel
from operators.orders import Lists
from operators.paced.layout import Layout
from operators.paced.tuning import TUNING
from operators.population import Genes
from operators.randomness import Stream, below, stream_from
from operators.sequences import cross_sequences, swap_in_sequences

_ANYWHERE = -1


def crossover(layout: Layout, first: Genes, second: Genes, rng: Generator) -> Genes:
    """One-point crossover of the sequence and of each balance's order."""
    head, tail = layout.split(first), layout.split(second)
    sequence = layout.with_held(cross_sequences(head.sequence, tail.sequence, rng))
    if not layout.line.tasks:
        return sequence
    whole = rng.random((len(first), 1)) < TUNING.whole_share
    sequence = np.where(whole, head.sequence, sequence)
    shape = head.order.shape
    cuts = rng.integers(0, shape[2] + 1, size=(*shape[:2], 1))
    cuts = np.where(whole[..., None], shape[2] * (layout.line.per_model & (2 * cuts > shape[2])), cuts)
    head_keys = layout.order_keys(head.order)
    from_head = head_keys * shape[2] < cuts
    order = np.argsort(np.where(from_head, head_keys, 1 + layout.order_keys(tail.order)), axis=2)
    stop = np.where(from_head, layout.stops(head.station, head.side), layout.stops(tail.station, tail.side))
    stops = np.maximum.accumulate(np.take_along_axis(stop, order, axis=2), axis=2)
    reached = np.where(from_head, head.station, -1).max(axis=(1, 2))[:, None]
    worker = np.where(
        np.arange(head.worker.shape[1]) // layout.line.sides <= reached, head.worker, tail.worker
    )
    return layout.along(sequence, order, stops, np.where(from_head, head.side, tail.side), None, worker)


def mutate(layout: Layout, genes: Genes, rng: Generator) -> Genes:
    """Swap two units of the sequence, or else change one balance. An open line may gain a station."""
    line = layout.line
    sequence, order, station, side, worker = layout.split(genes)
    if not line.tasks:
        return _swapped(layout, sequence, rng)
    launch = rng.random(len(genes)) < (0.0 if layout.has_one_sequence else TUNING.swap_share)
    sequence = np.where(launch[:, None], _swapped(layout, sequence, rng), sequence)
    stations, rows = (
        np.minimum(layout.counts(genes) + 1, line.stations)[:, None, None],
        np.flatnonzero(~launch),
    )
    order, stop = argument(order, np.int16), argument(layout.stops(station, side, stations), np.int16)
    last = argument(stations.ravel() * (1 + line.u_shaped) - 1, np.int64)
    _rebalance(order, stop, rows, layout.successors, last, stream_from(rng))
    if line.two_sided:
        flipped, side = rows[rng.random(len(rows)) < TUNING.flip_share], side.copy()
        side[flipped, 0, rng.integers(line.tasks, size=len(flipped))] ^= 1
    if line.workers.count:
        worker = _restaffed(layout, worker, rows[rng.random(len(rows)) < TUNING.flip_share], stations, rng)
    return layout.at_stops(sequence, order, stop, side, stations, worker)


def _restaffed(layout: Layout, worker: Ints, rows: Ints, stations: Ints, rng: Generator) -> Ints:
    """In each of `rows`, some worker takes some place, and whoever stood there takes theirs."""
    line, worker = layout.line, worker.copy()
    place = rng.integers(stations[rows, 0, 0] * line.sides)
    comer = rng.integers(line.workers.count, size=(len(rows), 1))
    worker[rows] = np.where(worker[rows] == comer, worker[rows, place, None], worker[rows])
    worker[rows, place] = comer[:, 0]
    return worker


def _swapped(layout: Layout, sequences: Ints, rng: Generator) -> Genes:
    swapped = argument(sequences, np.int16)
    if len(layout.free):
        swapped[:, layout.free] = swap_in_sequences(sequences[:, layout.free], rng)
    return swapped


@kernel
def _rebalance(orders: Ints, stops: Ints, rows: Ints, successors: Lists, lasts: Ints, stream: Stream) -> None:
    """Move a task within its precedence window; half the time, send a task of its new stop back."""
    for row in rows:
        balance = below(stream, orders.shape[1])
        order, stop, last = orders[row, balance], stops[row, balance], lasts[row]
        place = below(stream, len(order))
        home = stop[order[place]]
        place = _reinsert(order, stop, place, _ANYWHERE, last, successors, stream)
        other = place + below(stream, 7) - 3
        if below(stream, 2) and other != place and 0 <= other < len(order):
            _reinsert(order, stop, other, home, last, successors, stream)


@helper
def _reinsert(
    order: Genes, stop: Genes, place: int, wanted: int, last: int, successors: Lists, stream: Stream
) -> int:
    """Move the task at `place` to a spot that precedence allows, as near stop `wanted` as can be."""
    task, tasks = order[place], len(order)
    low = high = place
    while low > 0 and not _precedes(successors, order[low - 1], task):
        low -= 1
    while high < tasks - 1 and not _precedes(successors, task, order[high + 1]):
        high += 1
    soonest = stop[order[low - 1]] if low > 0 else 0
    latest = stop[order[high + 1]] if high < tasks - 1 else last
    target = (
        soonest + below(stream, latest - soonest + 1) if wanted < 0 else min(max(wanted, soonest), latest)
    )
    for position in range(place, high):
        order[position] = order[position + 1]
    while low < high and stop[order[low]] < target:
        low += 1
    end = low
    while end < high and stop[order[end]] == target:
        end += 1
    place = low + below(stream, end - low + 1)
    for position in range(high, place, -1):
        order[position] = order[position - 1]
    order[place] = task
    stop[task] = target
    return place


@inline
def _precedes(successors: Lists, task: int, later: int) -> bool:
    found = False
    for arc in range(successors.start[task], successors.start[task + 1]):
        found = found or successors.items[arc] == later
    return found
