"""The plans of one line that can be part of a best plan for all the lines."""

import math

import numpy as np

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.exact.express.sweep import TERMS, OneLine, sweep
from evaluation.exact.front import unbeaten
from evaluation.exact.layouts import Layouts, all_layouts, scattered
from evaluation.express.line import ExpressLine
from evaluation.jit import argument

_BATCH_CELLS = 2_000_000
_FOUND = 2_048


class LineSearch:
    """`measures`, `(kept, columns)`, and `numbers` describe the plans that no other met so far beats."""

    def __init__(self, line: ExpressLine, which: int, factor: Floats, most: Floats, columns: Ints) -> None:
        stations = int(line.station_count[which])
        order, station = _layouts(line, stations)
        self._choices = (*[len(factor)] * stations, *line.mode_count.tolist())
        self.count = len(order) * math.prod(self._choices)
        self._batch = 1 + _BATCH_CELLS // (line.tasks * line.models)
        self._waiting = np.empty(0, np.int64)
        self._batches = scattered(self.count, self._batch)
        self.done = 0
        self.measures: Floats = np.empty((0, len(columns)))
        self.numbers: Ints = np.empty(0, np.int64)
        limit = line.max_cycle_time[which]
        self._line = OneLine(
            order=argument(order, np.int16),
            station=argument(station, np.int16),
            stations=stations,
            mode_count=argument(line.mode_count, np.int64),
            factor=argument(factor, float),
            times=argument(line.times[which], float),
            learning=argument(line.learning, float),
            setup=argument(
                np.zeros((line.tasks,) * 2) if line.task_setup is None else line.task_setup, float
            ),
            needs=argument(line.needs, bool),
            station_cost=line.station_cost,
            resource_cost=argument(line.resource_cost[which], float),
            share=float(line.share[which]),
            longest_cycle=float(limit * (1 + TOLERANCE)),
            most=argument(most, float),
            columns=argument(columns, np.int64),
        )

    def compile(self) -> None:
        """Call the kernel once, so that compiling it is not charged to the budget."""
        sweep(self._line, self._waiting, self.measures, self.numbers)

    def advance(self) -> None:
        """Score some more plans. Call only while `done` is below `count`."""
        if not len(self._waiting):
            self._waiting = argument(next(self._batches), np.int64)
        found = np.empty(_FOUND, np.int64)
        known = argument(np.vstack([self.measures, np.empty((_FOUND, self.measures.shape[1]))]), float)
        done, count = sweep(self._line, self._waiting, known, found)
        self._waiting, self.done = self._waiting[done:], self.done + done
        if count:
            numbers = np.concatenate([self.numbers, found[:count]])
            rows = unbeaten(known[: len(numbers)])
            self.measures, self.numbers = known[rows], numbers[rows]

    def plans(self, rows: Ints) -> tuple[Ints, Ints, Ints, Floats]:
        """`order`, `station`, `mode` and `factor` of the kept plans at `rows`, each `(rows, tasks)`."""
        line = self._line
        places = np.cumprod([1, *self._choices])
        layout = self.numbers[rows] // places[-1]
        digits = self.numbers[rows, None] // places[:-1] % self._choices
        order = line.order[layout]
        station = np.take_along_axis(line.station[layout], order.argsort(axis=1), axis=1)
        speed = np.take_along_axis(digits, station, axis=1)
        return order, station, digits[:, line.stations :], line.factor[speed, np.arange(order.shape[1])]


def limits_of(line: ExpressLine) -> Floats:
    """The most that each measure may be, on one line or summed over all."""
    return np.concatenate([np.full(len(TERMS), np.inf), line.available])


def _layouts(line: ExpressLine, stations: int) -> Layouts:
    ordered = line.task_setup is not None or line.instance.learning_rate != 1
    order, station = all_layouts(line.predecessors, stations, ordered=ordered)
    crowded = (station[:, line.max_tasks :] == station[:, : line.tasks - line.max_tasks]).any(axis=1)
    return Layouts(order[~crowded], station[~crowded])
