"""What happens under a batch of plans where stations have two sides, several operators or varying times."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.paced.floor.crews import crews_for, deciding_times, shortest_takts
from evaluation.paced.operation import Operation
from evaluation.paced.sums import station_sums


class FloorPlans(NamedTuple):
    """`PacedPlans` with a side for each task. There is one balance."""

    sequence: Ints
    order: Ints
    """`(plans, 1, tasks)`: the tasks in the order in which a unit meets them."""
    station: Ints
    side: Ints
    """`(plans, 1, tasks)`: 1 on the exit leg of a U or on the right, and otherwise 0."""


class FloorOperation(Operation):
    """`load` is for one operator, and `full_load` for all who share the work."""

    plans: Any

    @cached_property
    def full_load(self) -> Floats:
        """`(models, plans, stations)`"""
        return Operation(self.line, self.plans).load

    @cached_property
    def load(self) -> Floats:
        """`(models, plans, stations)`"""
        return self.full_load / self.crew

    @cached_property
    def crew(self) -> Floats:
        """`(plans, stations)`: the operators who take units in turn; 1 at an empty station."""
        return np.ones(self.staffed.shape)

    @cached_property
    def staffed(self) -> Flags:
        """`(plans, stations)`: those that hold a task."""
        return station_sums(np.ones((self.line.balances, self.line.tasks)), *self._places).sum(axis=0) > 0

    @cached_property
    def operators(self) -> Floats:
        """`(plans,)`"""
        return (self.crew * self.staffed).sum(axis=1)

    @cached_property
    def spread(self) -> Floats:
        """`(models, plans, stations)`: the standard deviation of `full_load`."""
        return np.sqrt(station_sums(self.line.variances, *self._places))

    @cached_property
    def sure_load(self) -> Floats:
        """`(models, plans, stations)`: the time that is enough with the instance's `confidence`."""
        return self.full_load + self.line.safety * self.spread

    @cached_property
    def need(self) -> Floats:
        """`(plans, stations)`: the time that must fit the takt, times the station's operators."""
        line = self.line
        if line.instance.confidence is not None:
            return self.sure_load.max(axis=0)
        if line.by_mix:
            return np.einsum("m,mps->ps", line.demand.astype(float), self.full_load) / line.units
        return self.full_load.max(axis=0)

    @cached_property
    def takt(self) -> Floats:
        """`(plans,)`: the instance's, or without one the shortest that the plan keeps."""
        takt = self.line.instance.takt
        return np.full(self.count, takt) if takt else self._shortest_takt()

    def _shortest_takt(self) -> Floats:
        return self.need.max(axis=1)

    @property
    def _places(self) -> tuple[Ints, int]:
        """Each task's number on the station axis, and the length of that axis."""
        return self.plans.station, self.stations


class ParallelOperation(FloorOperation):
    """Operator k of n takes units k, k + n and so on, with n times the launch interval and the window."""

    @cached_property
    def crew(self) -> Floats:
        """`(plans, stations)`"""
        return crews_for(self._longest, self.takt[:, None])

    @cached_property
    def start(self) -> Floats:
        """`(units + 1, plans, stations)`. The last row adds up where the operators are left in the end."""
        return np.array([*(start for start, _ in self._turns()), self.utility[1]])

    @cached_property
    def unit_time(self) -> Floats:
        """`(units, plans, stations)`"""
        return np.array(list(self._unit_times(self.full_load)))

    @cached_property
    def end(self) -> Floats:
        """`(units, plans, stations)`"""
        return np.array([end for _, end in self._turns()])

    @cached_property
    def unfinished(self) -> Floats:
        """`(units, plans, stations)`"""
        return self.start[:-1] + self.unit_time - self.end

    @cached_property
    def idle(self) -> Floats:
        """`(units, plans, stations)`"""
        return np.maximum(self.crew * self.line.launch_interval - self.end, 0.0) * self.used

    @cached_property
    def total_idle(self) -> Floats:
        """`(plans, stations)`"""
        return self.idle.sum(axis=0)

    @cached_property
    def utility(self) -> tuple[Floats, Floats]:
        """`(plans, stations)` each: all unfinished work, and where the operators are left in the end."""
        overload, carried = np.zeros((2, self.count, self.stations))
        turns = zip(self._turns(), self._unit_times(self.full_load), strict=True)
        for position, ((start, end), time) in enumerate(turns):
            overload += start + time - end
            is_last = position + self.crew >= self.line.units
            carried += is_last * np.maximum(end - self.crew * self.line.launch_interval, 0.0)
        return overload, carried

    def _turns(self) -> Iterator[tuple[Floats, Floats]]:
        """Unit by unit: where its operator meets it, and leaves it."""
        crew = self.crew.astype(np.intp).ravel()
        window, interval = self.crew * self.window, self.crew * self.line.launch_interval
        stands, cells = np.zeros((crew.max(), len(crew))), np.arange(len(crew))
        for position, time in enumerate(self._unit_times(self.full_load)):
            turn = position % crew
            start = stands[turn, cells].reshape(time.shape)
            end = np.minimum(start + time, window)
            stands[turn, cells] = np.maximum(end - interval, 0.0).ravel()
            yield start, end

    @cached_property
    def _longest(self) -> Floats:
        longest = np.zeros((self.count, self.stations))
        np.maximum.at(
            longest, (np.arange(self.count)[:, None], self.plans.station[:, 0]), deciding_times(self.line)
        )
        return longest

    def _shortest_takt(self) -> Floats:
        operators = self.line.instance.max_operators
        assert operators is not None
        return shortest_takts(self.need, self._longest, self.staffed.astype(float), operators)


class TwoSidedOperation(FloorOperation):
    """The station axis of loads has each station's left side, then its right. A load includes waiting."""

    @cached_property
    def used(self) -> Flags:
        """`(plans, sides)`: a side without a task has no operator, so it counts in no objective."""
        return self.staffed

    @cached_property
    def work(self) -> Floats:
        """`(models, plans, sides)`: the load without its waiting."""
        return station_sums(self.line.times, *self._places)

    @cached_property
    def full_load(self) -> Floats:
        """`(models, plans, sides)`: when the side's last task ends."""
        return self._schedule[0]

    @cached_property
    def finish(self) -> Floats:
        """`(models, plans, tasks)`: when each task ends, from the unit's arrival at its station."""
        return self._schedule[1]

    @cached_property
    def _schedule(self) -> tuple[Floats, Floats]:
        line, plans = self.line, np.arange(self.count)
        place, sides = self._places
        station = self.plans.station[:, 0]
        counts = np.array([len(others) for others in line.predecessors])
        # Rows are filled up with the task itself, which has not ended when it is looked at.
        before = np.arange(line.tasks)[:, None].repeat(counts.max(), axis=1)
        for task, others in enumerate(line.predecessors):
            before[task, : len(others)] = others
        clock, finish = (np.zeros((self.count, size, line.models)) for size in (sides, line.tasks))
        for task in self.plans.order[:, 0].T:
            side = place[plans, 0, task]
            start = clock[plans, side]
            for other in before[task, : counts[task].max()].T:
                is_here = station[plans, other] == side // 2
                start = np.maximum(start, finish[plans, other] * is_here[:, None])
            clock[plans, side] = finish[plans, task] = start + line.times.T[task]
        return clock.transpose(2, 0, 1), finish.transpose(2, 0, 1)

    @property
    def _places(self) -> tuple[Ints, int]:
        return 2 * self.plans.station + self.plans.side, 2 * self.stations
