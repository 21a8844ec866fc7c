"""The station model: from a batch of plans to each operator's load."""

from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.paced.crews import crews_for, shortest_takts
from evaluation.paced.sums import station_sums, weighted_sums
from evaluation.paced.tables import PacedTables


class PacedPlans(NamedTuple):
    """A batch of plans, as numbers."""

    sequence: Ints
    """`(plans, units)`: the model launched at each position."""
    order: Ints
    """`(plans, balances, tasks)`: the tasks in the order in which a unit meets them."""
    station: Ints
    """`(plans, balances, tasks)`: each task's station."""
    side: Ints
    """`(plans, balances, tasks)`: 1 on the exit leg of a U or on the right, and otherwise 0."""
    worker: Ints = np.empty((0, 0), np.int16)
    """`(plans, places)`, over all the places that the line has room for; -1 for nobody.

    On a line without workers it has no columns, and may be left out.
    """


class Loads:
    """What the balances put on each place. Each quantity is worked out when first asked for.

    A place is a station; on a two-sided line, each station's left side and then its right. On an open line
    that axis reaches as far as the longest plan, and `used` masks the rest.
    """

    def __init__(self, line: PacedTables, plans: PacedPlans) -> None:
        self.line = line
        self.plans = plans
        self.count = len(plans.sequence)
        self.stations = int(self.station_count.max()) if line.is_open else line.stations
        self.places = self.stations * line.sides

    def by_place(self, by_station: Floats) -> Floats:
        """`(places, ...)`, from a table of the line's stations."""
        return by_station[: self.stations].repeat(self.line.sides, axis=0)

    @cached_property
    def station_count(self) -> Ints:
        """`(plans,)`: the stations up to the last that has a task."""
        return self.plans.station.max(axis=(1, 2)).astype(np.intp) + 1

    @cached_property
    def place(self) -> Ints:
        """`(plans, balances, tasks)`"""
        return 2 * self.plans.station + self.plans.side if self.line.two_sided else self.plans.station

    @cached_property
    def staffed(self) -> Flags:
        """`(plans, places)`: those that hold a task."""
        staffed = np.zeros((self.count, self.places), bool)
        staffed[np.arange(self.count)[:, None, None], self.place] = True
        return staffed

    @cached_property
    def used(self) -> Flags:
        """`(plans, places)`: those that count in the objectives. A side without a task never does."""
        if self.line.two_sided:
            return self.staffed
        if self.line.is_open:
            return np.arange(self.stations) < self.station_count[:, None]
        return np.ones((self.count, self.stations), bool)

    @cached_property
    def work(self) -> Floats:
        """`(models, plans, places)`: the tasks' times alone."""
        if self.line.station_times is not None:
            return np.repeat(self.line.station_times[:, None], self.count, axis=1)
        line, workers = self.line, self.line.workers
        if (workers.factor == 1).all():
            return station_sums(line.times, self.place, self.places)
        at, place = (self.task_worker, np.arange(line.tasks)), self.place[:, 0]
        work = weighted_sums(line.times, place, self.places, workers.factor[at])
        return work + weighted_sums(1.0 * (line.times > 0), place, self.places, workers.own[at])

    @cached_property
    def task_worker(self) -> Ints:
        """`(plans, tasks)`: who stands where each task is."""
        return np.take_along_axis(self.plans.worker, self.place[:, 0], axis=1)

    @cached_property
    def task_times(self) -> Floats:
        """`(models, plans, tasks)`: what each task takes, at the pace of its worker."""
        line = self.line
        if line.workers.count:
            return line.workers.times_of(line.times, self.task_worker)
        return np.broadcast_to(line.times[:, None], (line.models, self.count, line.tasks))

    @cached_property
    def amounts(self) -> Floats:
        """`(measures, plans, places)`"""
        return station_sums(self.line.resources.uses, self.place, self.places)

    @cached_property
    def tool_users(self) -> Floats:
        """`(tools, plans, places)`: how many of the place's tasks need the tool."""
        return station_sums(1.0 * self.line.resources.needed, self.place, self.places)

    @cached_property
    def full_load(self) -> Floats:
        """`(models, plans, places)`: what one unit takes, with setups and waiting."""
        if self.line.two_sided:
            return self._schedule[0]
        return self.work + self._setups() if self.line.has_setups else self.work

    @cached_property
    def load(self) -> Floats:
        """`(models, plans, places)`: `full_load`, divided among parallel operators."""
        return self.full_load / self.crew if self.line.has_crews else self.full_load

    @cached_property
    def mixed_load(self) -> Floats:
        """`(plans, places)`"""
        return self._mixed(self.load)

    @cached_property
    def performed(self) -> Floats:
        """`(models, plans, stations)`: how many tasks the model performs there."""
        return station_sums((self.line.times > 0).astype(float), self.plans.station, self.stations)

    @cached_property
    def finish(self) -> Floats:
        """`(models, plans, tasks)`: on a two-sided line, when each task ends after the unit's arrival."""
        return self._schedule[1]

    @cached_property
    def crew(self) -> Floats:
        """`(plans, places)`: the operators who take units in turn; 1 at an empty place."""
        if not self.line.has_crews:
            return np.ones((self.count, self.places))
        return crews_for(self._longest, self.takt[:, None])

    @cached_property
    def operators(self) -> Floats:
        """`(plans,)`"""
        return (self.crew * self.staffed).sum(axis=1)

    @cached_property
    def spread(self) -> Floats:
        """`(models, plans, places)`: the standard deviation of `full_load`."""
        return np.sqrt(station_sums(self.line.variances, self.place, self.places))

    @cached_property
    def sure_load(self) -> Floats:
        """`(models, plans, places)`: the time that is enough with the instance's `confidence`."""
        return self.full_load + self.line.safety * self.spread

    @cached_property
    def need(self) -> Floats:
        """`(plans, places)`: the time that must fit the takt, times the place's operators."""
        if self.line.instance.confidence is not None:
            return self.sure_load.max(axis=0)
        return self._mixed(self.full_load) if self.line.by_mix else self.full_load.max(axis=0)

    @cached_property
    def takt(self) -> Floats:
        """`(plans,)`: the instance's, or without one the shortest that the plan keeps."""
        line = self.line
        if line.crews_follow_plan:
            return shortest_takts(self.need, self._longest, self.staffed.astype(float), line.operator_limit)
        return np.full(self.count, line.instance.takt) if line.instance.takt else self.need.max(axis=1)

    def _mixed(self, load: Floats) -> Floats:
        return np.einsum("m,mps->ps", self.line.demand.astype(float), load) / self.line.units

    @cached_property
    def _longest(self) -> Floats:
        longest = np.zeros((self.count, self.places))
        np.maximum.at(longest, (np.arange(self.count)[:, None], self.place[:, 0]), self.line.deciding_times)
        return longest

    def _by_station(self) -> tuple[Ints, Ints]:
        """`(plans, balances, tasks)` each: the tasks by station, a U's entry leg first; their stations."""
        order = self.plans.order
        station = np.take_along_axis(self.plans.station, order, axis=2)
        if not self.line.u_shaped:
            return order, station
        turn = station.argsort(axis=2, kind="stable")
        return np.take_along_axis(order, turn, axis=2), np.take_along_axis(station, turn, axis=2)

    def _setups(self) -> Floats:
        line = self.line
        shape = (line.models, self.count, line.tasks)
        order, station = (each.transpose(1, 0, 2) for each in self._by_station())
        order = np.broadcast_to(order, shape)
        cell = station + self.stations * np.arange(line.models * self.count).reshape(*shape[:2], 1)
        performed = line.times[np.arange(line.models)[:, None, None], order] > 0
        task, cell = order[performed], cell[performed]
        first = np.diff(cell, prepend=-1) != 0
        setup = np.zeros(len(task))
        if line.task_setup is not None:
            setup = np.where(first, 0.0, line.task_setup[np.roll(task, 1), task])
        if line.return_setup is not None:
            setup[first] = line.return_setup[task[np.roll(first, -1)], task[first]]
        cells = line.models * self.count * self.stations
        sums = np.bincount(cell, setup, cells).astype(float, copy=False)
        return sums.reshape(line.models, self.count, self.stations)

    @cached_property
    def _schedule(self) -> tuple[Floats, Floats]:
        """`full_load` and `finish` of a two-sided line. All stations take their k-th task at once."""
        line, (order, station) = self.line, (each[:, 0] for each in self._by_station())
        position = np.arange(line.tasks)
        turn = position - np.maximum.accumulate(position * (np.diff(station, prepend=-1) != 0), axis=1)
        counts = np.array([len(others) for others in line.predecessors])
        # Rows are filled up with the task itself, which has not ended when it is looked at.
        before = position[:, None].repeat(counts.max(), axis=1)
        before[np.arange(counts.max()) < counts[:, None]] = [*chain(*line.predecessors)]
        clock, finish = (np.zeros((self.count, size, line.models)) for size in (self.places, line.tasks))
        first, last = np.full((2, *clock.shape), -1, np.int16)
        setups = line.setup_tables
        for step in range(turn.max() + 1):
            plan, at = np.nonzero(turn == step)
            task = order[plan, at]
            place, times = (plan, self.place[plan, 0, task]), line.times.T[task]
            start = clock[place]
            if setups:
                start += setups[0][last[place], task[:, None]] * ((times > 0) & (last[place] >= 0))
                first[place] = np.where((times > 0) & (first[place] < 0), task[:, None], first[place])
                last[place] = np.where(times > 0, task[:, None], last[place])
            for other in before[task, : counts[task].max()].T:
                is_here = self.plans.station[plan, 0, other] == station[plan, at]
                start = np.maximum(start, finish[plan, other] * is_here[:, None])
            clock[place] = finish[plan, task] = start + self.task_times[:, plan, task].T
        if setups:
            clock += setups[1][last, first] * (last >= 0)
        return clock.transpose(2, 0, 1), finish.transpose(2, 0, 1)
