"""Every balance of a small paced line, of any layout."""

from collections.abc import Iterator

import numpy as np

from evaluation.arrays import Flags, Ints, excess
from evaluation.exact.budget import check_size, too_large
from evaluation.exact.layouts import MAX_LAYOUTS, MAX_TASKS
from evaluation.exact.paced.gaps import gapless_from, most_stations
from evaluation.paced import PacedLine
from evaluation.precedence import topological_order

_CELLS = 10_000_000
"""Lines with few tasks may have more balances than `MAX_LAYOUTS`, up to so many tasks over them all."""


def all_balances(line: PacedLine) -> tuple[Ints, Ints, Ints]:
    """`order`, `station` and `side`, each `(balances, tasks)`. Refuses when there are too many.

    Some that plainly break a rule are left out, and so are orders and legs that change no load.
    """
    check_size(line.tasks, MAX_TASKS, "tasks to enumerate")
    partial = _Partial(line)
    for _ in range(line.tasks):
        partial.grow()
    stop = np.where(partial.side * line.u_shaped, 2 * line.stations - partial.station, partial.station)
    turn = np.bitwise_count(partial.waits) if partial.ordered else np.zeros_like(stop)
    columns = partial.tasks.argsort()
    return partial.tasks[np.lexsort((turn, stop))], partial.station[:, columns], partial.side[:, columns]


class _Partial:
    """Every way to place the first few of `tasks`, which are in precedence order, as `(rows, placed)`."""

    def __init__(self, line: PacedLine) -> None:
        self._line, self._gapless = line, line.stations if line.per_model else gapless_from(line)
        self._most = line.stations if line.per_model else most_stations(line)
        self.tasks = np.array(topological_order(line.predecessors), np.int16)
        self.ordered = line.has_setups or line.two_sided
        self.station, self.side = np.empty((1, 0), np.int16), np.empty((1, 0), bool)
        self.waits = np.empty((1, 0), np.int64)
        """If `ordered`, a bit for each column that precedence and the places' lists put earlier."""

    def grow(self) -> None:
        """Place the next task in every way."""
        line, depth = self._line, self.station.shape[1]
        before = self.tasks.argsort()[line.predecessors[self.tasks[depth]]]
        limit, count, none = max(MAX_LAYOUTS, _CELLS // line.tasks), 0, np.empty(0, np.int16)
        # The rules may leave the task no station at all.
        grown: list[tuple[Ints, Ints, Flags, Ints]] = [
            (none, none, none > 0, np.empty((0, (depth + 1) * self.ordered), np.int64))
        ]
        for station, side, rows in self._places(depth, before):
            here = (self.station[rows] == station) & (self.side[rows] == side)
            for kept, waits in self._turns(rows, here, before) if self.ordered else [(rows, self.waits[:0])]:
                if (count := count + len(kept)) > limit:
                    raise too_large(f"over {limit:,}", limit, "ways to place the tasks")
                grown.append((kept, np.full(len(kept), station, np.int16), np.full(len(kept), side), waits))
        rows, stations, sides, self.waits = map(np.concatenate, zip(*grown, strict=True))
        self.station = np.column_stack([self.station[rows], stations])
        self.side = np.column_stack([self.side[rows], sides])

    def _places(self, depth: int, before: Ints) -> Iterator[tuple[int, bool, Ints]]:
        """Each station and side, with the rows in which the next task may go there."""
        line, task = self._line, self.tasks[depth]
        stations, exits = self.station[:, before], self.side[:, before] & line.u_shaped
        soonest = np.where(exits, line.stations, stations).max(axis=1, initial=0)
        latest_exit = np.where(exits, stations, line.stations).min(axis=1, initial=line.stations)
        # The tasks still to come must be able to fill the empty stations that a row leaves.
        past = np.sort(np.maximum(self.station, self._gapless - 1))
        taken = np.count_nonzero(np.diff(past, prepend=self._gapless - 1), axis=1)
        reach, last = self._gapless + taken + line.tasks - depth - 1, past.max(axis=1, initial=-1)
        most = self._most
        for station in np.flatnonzero(line.allowed[task, :most]).tolist():
            fills = (station >= self._gapless) & (self.station != station).all(axis=1)
            entry = soonest <= station
            leaving = (latest_exit >= station) & (~entry | line.has_setups)
            for side in (False, True)[: 1 + (line.u_shaped or line.two_sided)]:
                may = leaving if side and line.u_shaped else entry & (line.task_sides[task] != 1 - side)
                rows = np.flatnonzero(may & (np.maximum(last, station) < reach + fills))
                yield station, side, rows[self._fits(rows, station, side)]

    def _fits(self, rows: Ints, station: int, side: bool) -> Flags:
        """Whether the place's tasks alone keep its limits, with as many operators as it may yet get."""
        line, depth = self._line, self.station.shape[1]
        if line.per_model or line.crews_follow_plan or min(line.load_limit, line.mixed_limit) == np.inf:
            return np.ones(len(rows), bool)
        here = (self.station[rows] == station) & ((self.side[rows] == side) | line.u_shaped)
        times, crews = line.least_times.T[self.tasks], line.task_crews[self.tasks]
        load = here @ times[:depth] + times[depth]
        if line.has_crews:
            load /= (here * crews[:depth]).max(axis=1, initial=crews[depth:].max(), keepdims=True)
        mixed = load @ line.demand / line.units
        return (excess(load.max(axis=1), line.load_limit) == 0) & (excess(mixed, line.mixed_limit) == 0)

    def _turns(self, rows: Ints, here: Flags, before: Ints) -> Iterator[tuple[Ints, Ints]]:
        """The rows and their `waits` with the next task before each of its place's list, and last."""
        depth = here.shape[1]
        for following in range(depth + 1):
            some = np.flatnonzero(here[:, following]) if following < depth else np.arange(len(rows))
            through = self.waits[rows[some]] | 1 << np.arange(depth)
            later = through >> following & 1 == 1
            earlier = here[some] & ~later | np.isin(np.arange(depth), before)
            own = np.bitwise_or.reduce(through * earlier, axis=1, keepdims=True)
            no_circle = own[:, 0] >> following & 1 == 0
            waits = np.hstack([self.waits[rows[some]] | later * (own | 1 << depth), own])
            yield rows[some[no_circle]], waits[no_circle]
