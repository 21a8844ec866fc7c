"""Giving a balance its workers. In genes, nobody stands twice, where they may not, or at an empty place."""

from functools import cached_property

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.paced.tables import PacedTables
from evaluation.paced.workers import NOBODY

_UNABLE, _WISHED, _BARRED = 1e3, 1e7, 1e11
"""Costs in an assignment, each of which outweighs all before it. A load costs at most 1."""


class Staffing:
    """It keeps the workers that are wished for where it can, and fills other places with the best left."""

    def __init__(self, line: PacedTables) -> None:
        self._line, self._workers = line, line.workers

    def staffed(self, place: Ints, wished: Ints | None) -> Ints:
        """`(plans, places)` like `wished`, for tasks at the places `(plans, tasks)`."""
        rows, places = np.arange(len(place))[:, None], np.arange(self._workers.places)
        held = self.held(place)
        wished = np.full(held.shape, NOBODY) if wished is None else wished
        wished = np.where(held & self._workers.may_stand[wished, places], wished, NOBODY)
        last = np.empty((len(place), self._workers.count + 1), np.int64)
        last[rows, wished] = places
        worker = np.where(last[rows, wished] == places, wished, NOBODY)
        for row in np.flatnonzero((held & (worker == NOBODY)).any(axis=1)):
            worker[row] = self._assigned(place[row], wished[row])
        return worker

    def held(self, place: Ints) -> Flags:
        """`(plans, places)`: those that hold a task."""
        held = np.zeros((len(place), self._workers.places), bool)
        np.put_along_axis(held, place, True, axis=1)
        return held

    def _assigned(self, place: Ints, wished: Ints) -> Ints:
        from scipy.optimize import linear_sum_assignment

        order, people = place.argsort(kind="stable"), np.flatnonzero(self._workers.present)
        places, first = np.unique(place[order], return_index=True)
        able, load = (np.add.reduceat(table[order], first) for table in self._by_task)
        barred = ~self._workers.may_stand[people[None], places[:, None]]
        cost = (load / (load.max() or 1.0)) ** 2 - _UNABLE * able + _BARRED * barred
        chosen = linear_sum_assignment(cost - _WISHED * (wished[places, None] == people))
        worker = np.full(len(wished), NOBODY)
        worker[places[chosen[0]]] = np.where(barred[chosen], NOBODY, people[chosen[1]])
        return worker

    @cached_property
    def _by_task(self) -> tuple[Floats, Floats]:
        """`(tasks, present workers)` each: 1 where the worker can do it, and the mixed time."""
        present = self._workers.present
        return 1.0 * self._workers.able[present].T, self._line.mixed_by_worker[present].T
