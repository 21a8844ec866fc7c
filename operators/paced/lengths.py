"""Making an open line's plans longer or shorter. A walk keeps the station count that it starts with."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from operators.paced.layout import Layout
from operators.paced.tuning import TUNING
from operators.population import Genes


def counts_moves(layout: Layout) -> bool:
    """Whether an objective compares a plan's stations with today's."""
    return bool({"moved_tasks", "moved_workers"} & {*layout.line.instance.objectives})


def resized(layout: Layout, starts: Genes, fewest: float, rng: Generator) -> Genes:
    """Some plans lose a station, though none goes below `fewest`, and some gain one."""
    line, objectives = layout.line, layout.line.instance.objectives
    count, luck = layout.counts(starts), rng.random(len(starts))
    feasible = line.score(layout.split(starts), [])[1] == 0
    alone = objectives == ["stations"]
    settled = feasible & (line.instance.ranked and objectives[0] == "stations" and not alone)
    squeezed = feasible & ~settled & (count > fewest) & (alone | (luck < TUNING.squeeze_share))
    widened = ~(feasible & alone | settled) & (count < line.stations) & (luck > 1 - TUNING.widen_share)
    if counts_moves(layout):  # A change anywhere else would renumber the stations after it.
        return fitted(layout, starts, count - squeezed + widened)

    genes = starts.copy()
    station, depth = layout.split(genes).station, _depth(layout, starts)
    joined = rng.integers(np.maximum(count - 1, 1))[:, None, None]
    split = np.take_along_axis(depth, rng.integers(line.tasks, size=(len(starts), 1, 1)), axis=2)
    station -= squeezed[:, None, None] & (station > joined)
    station += widened[:, None, None] & (depth >= split)
    return layout.restaff(genes, starts)


def fitted(layout: Layout, plans: Genes, counts: Ints) -> Genes:
    """The plans on so many stations: the last takes the tasks that lie past it, or else the furthest task."""
    genes, depth, last = plans.copy(), _depth(layout, plans), counts[:, None, None] - 1
    station = layout.split(genes).station
    is_furthest = depth == depth.max(axis=(1, 2), keepdims=True)
    station[:] = np.where(is_furthest, last, np.minimum(station, last))
    return layout.restaff(genes)


def closed_up(layout: Layout, plans: Genes) -> Genes:
    """The plans without their empty stations, on an open line where nothing tells the stations apart."""
    line = layout.line
    posted = not line.workers.may_stand[line.workers.present].all()
    if posted or not (line.is_open and len(plans) and line.allowed.all() and line.current is None):
        return plans
    genes, rows = plans.copy(), np.arange(len(plans))[:, None, None]
    station = layout.split(genes).station
    used = np.zeros((len(plans), station.max() + 1), np.int16)
    used[rows, station] = 1
    station[:] = used.cumsum(axis=1)[rows, station] - 1
    return layout.restaff(genes, plans)


def _depth(layout: Layout, plans: Genes) -> Floats:
    """How far along the line each task is: its station, and a part of one for its turn there."""
    _, order, station, side, _ = layout.split(plans)
    return np.abs(layout.order_keys(order) - side * layout.line.u_shaped) + station
