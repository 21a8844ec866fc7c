"""Crossover and mutation of express plans. Both give parts that still need repair."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Ints
from operators.express.layout import LEVEL, MODE, ORDER, STATION, TOP_LEVEL, Layout
from operators.population import Genes

_WHOLE = 0.5
"""How often a line passes on whole: good lines are worth pairing as they are."""
_SWAP, _MOVE, _MODE, _FACTOR = range(4)


def crossover(first: Genes, second: Genes, rng: Generator) -> Genes:
    """One-point crossover of each line's order. A task brings its station, mode and factor along."""
    count, _, lines, tasks = first.shape
    cuts = rng.integers(0, tasks + 1, size=(count, lines, 1))
    cuts = np.where(rng.random((count, lines, 1)) < _WHOLE, tasks * (2 * cuts > tasks), cuts)
    head, tail = _positions(first[:, ORDER]), _positions(second[:, ORDER])
    child = np.where((head < cuts)[:, None], first, second)
    child[:, ORDER] = np.argsort(np.where(head < cuts, head, tasks + tail), axis=2)
    return child


def mutate(layout: Layout, precedes: Flags, parts: Genes, rng: Generator) -> Genes:
    """Change one line of each plan. `precedes[a, b]` says that a is a direct predecessor of b."""
    kinds = [_SWAP, _MOVE] + [_MODE] * bool(len(layout.multimodal)) + [_FACTOR] * bool(len(layout.flexible))
    parts, kind = parts.copy(), rng.choice(kinds, len(parts))
    which = rng.integers(layout.line.lines, size=len(parts))

    rows = np.flatnonzero(kind <= _MOVE)
    order, station = parts[rows, ORDER, which[rows]], parts[rows, STATION, which[rows]]
    _relocate(precedes, order, station, kind[rows] == _SWAP, rng)
    parts[rows, ORDER, which[rows]], parts[rows, STATION, which[rows]] = order, station

    if len(rows := np.flatnonzero(kind == _MODE)):
        task = rng.choice(layout.multimodal, len(rows))
        modes, at = layout.line.mode_count[task], (rows, MODE, which[rows], task)
        parts[at] = (parts[at] + rng.integers(1, modes)) % modes
    if len(rows := np.flatnonzero(kind == _FACTOR)):
        # The ends of a range are often best, so they get a share of their own.
        level = np.clip(rng.uniform(-0.2, 1.2, len(rows)), 0, 1) * TOP_LEVEL
        parts[rows, LEVEL, which[rows], rng.choice(layout.flexible, len(rows))] = level
    return parts


def _relocate(precedes: Flags, order: Genes, station: Genes, swap: Flags, rng: Generator) -> None:
    """Move a task as far as precedence allows, to the station of a new neighbour.

    With `swap` the stations keep their sizes, so a task crosses back over each border that it passed.
    """
    count, tasks = order.shape
    rows, task, position = np.arange(count), rng.integers(tasks, size=count), _positions(order)
    after = np.where(precedes[:, task].T, position, -1).max(axis=1)
    before = np.where(precedes[task], position, tasks).min(axis=1)
    gap = rng.integers(after + 1, before + 1)
    by_position = np.take_along_axis(station, order, axis=1)
    station[rows, task] = by_position[rows, np.clip(gap - rng.integers(2, size=count), 0, tasks - 1)]
    keys = 2 * position + 1
    keys[rows, task] = 2 * gap
    order[:] = np.argsort(keys, axis=1)
    station[rows[swap, None], order[swap]] = by_position[swap]


def _positions(order: Genes) -> Ints:
    position = np.empty(order.shape, np.int64)
    np.put_along_axis(position, order, np.arange(order.shape[-1]), axis=-1)
    return position
