"""What happens on a paced line under a batch of plans: loads, unit times and operators' movement."""

from collections.abc import Iterator
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.paced.sums import station_sums
from evaluation.paced.tables import PacedTables

_LONG, _VERY_LONG = 100, 3000
"""In units."""


class PacedPlans(NamedTuple):
    """A batch of plans, as numbers."""

    sequence: Ints
    """`(plans, units)`: the model launched at each position."""
    order: Ints
    """`(plans, balances, tasks)`: the tasks as listed, station by station."""
    station: Ints
    """`(plans, balances, tasks)`: each task's station."""


class Operation:
    """Quantities that the objectives share, each worked out when first asked for.

    On an open line the station axis reaches as far as the longest plan, and `used` masks the rest.
    """

    def __init__(self, line: PacedTables, plans: PacedPlans) -> None:
        self.line = line
        self.plans = plans
        self.count = len(plans.sequence)
        self.stations = int(self.station_count.max()) if line.is_open else line.stations
        self.window = line.window[: self.stations]

    @cached_property
    def station_count(self) -> Ints:
        """`(plans,)`: the stations up to the last that has a task."""
        return self.plans.station.max(axis=(1, 2)).astype(np.intp) + 1

    @cached_property
    def used(self) -> Flags:
        """`(plans, stations)`"""
        if self.line.is_open:
            return np.arange(self.stations) < self.station_count[:, None]
        return np.ones((self.count, self.stations), bool)

    @cached_property
    def load(self) -> Floats:
        """`(models, plans, stations)`, with setups."""
        line = self.line
        if line.station_times is not None:
            return np.repeat(line.station_times[:, None], self.count, axis=1)
        load = station_sums(line.times, self.plans.station, self.stations)
        return load + self._setups() if line.has_setups else load

    @cached_property
    def performed(self) -> Floats:
        """`(models, plans, stations)`: how many tasks the model performs there."""
        return station_sums((self.line.times > 0).astype(float), self.plans.station, self.stations)

    @cached_property
    def mixed_load(self) -> Floats:
        """`(plans, stations)`"""
        return np.einsum("m,mps->ps", self.line.demand.astype(float), self.load) / self.line.units

    @cached_property
    def launched(self) -> Ints:
        """`(units, plans)`: the sequences, position first."""
        return np.ascontiguousarray(self.plans.sequence.T, dtype=np.intp)

    @cached_property
    def pairs(self) -> Ints:
        """`(pairs, plans)`: each neighbour pair as `from * models + to`. They end at the last unit."""
        line = self.line
        before = self.launched[np.arange(-1, line.units - 1)]
        if len(line.day.previous):
            before[0] = line.day.previous[-1]
        pairs = before * line.models + self.launched
        return pairs if line.cyclic or len(line.day.previous) else pairs[1:]

    @cached_property
    def orders(self) -> Ints:
        """`(plans, units)`: the order at each position, as its number in the instance's `orders`."""
        return self.line.day.orders_of(self.plans.sequence)

    @cached_property
    def entry(self) -> Floats:
        """`(plans, stations)`: where the operator meets today's first unit, after those in `previous`."""
        line, start = self.line, np.zeros((self.count, self.stations))
        previous = line.day.previous.tolist()
        for position, model in enumerate(previous):
            time = self.load[model]
            if line.changeover_time is not None and position:
                time = time + line.changeover_time[: self.stations, previous[position - 1], model] * self.used
            start = np.maximum(np.minimum(start + time, self.window) - line.launch_interval, 0.0)
        return start

    @cached_property
    def unit_time(self) -> Floats:
        """`(units, plans, stations)`"""
        return np.array(list(self._unit_times(self.load)))

    @cached_property
    def busy(self) -> Floats:
        """`(plans, stations)`: the unit times added up."""
        return reduce(np.add, self._unit_times(self.load))

    @cached_property
    def total_idle(self) -> Floats:
        """`(plans, stations)`: `idle` added up, without holding a table for every unit."""
        idle, start = np.zeros((self.count, self.stations)), self.entry
        for time in self._unit_times(self.load):
            lag = np.minimum(start + time, self.window) - self.line.launch_interval
            start = np.maximum(lag, 0.0)
            idle = idle + (start - lag)
        return idle * self.used

    @cached_property
    def utility(self) -> tuple[Floats, Floats]:
        """`(plans, stations)` each: all unfinished work, and where the operator is left in the end."""
        overload = np.zeros((self.count, self.stations))
        line = self.line
        # Loading a kernel takes longer than scoring one day's plan without it.
        if line.units >= (_LONG if self.count > 1 else _VERY_LONG) and line.changeover_time is None:
            from evaluation.paced.long_sequences import add_overload

            sequences, start = np.array(self.plans.sequence, np.int16, order="C"), self.entry.copy()
            drifts = np.ascontiguousarray(self.load - line.launch_interval)
            add_overload(sequences, drifts, self.window - line.launch_interval, start, overload)
            return overload, start
        for unfinished, start in self._ride():  # noqa: B007
            overload += unfinished
        return overload, start

    @cached_property
    def start(self) -> Floats:
        """`(units + 1, plans, stations)`: how far into the station the operator meets each unit."""
        return np.array([self.entry, *(start for _, start in self._ride())])

    @cached_property
    def unfinished(self) -> Floats:
        """`(units, plans, stations)`: work left over when the unit leaves the station."""
        return np.array([unfinished for unfinished, _ in self._ride()])

    @cached_property
    def end(self) -> Floats:
        """`(units, plans, stations)`: where the operator leaves each unit."""
        return np.minimum(self.start[:-1] + self.unit_time, self.window)

    @cached_property
    def idle(self) -> Floats:
        """`(units, plans, stations)`: the wait after each unit."""
        return np.maximum(self.line.launch_interval - self.end, 0.0) * self.used

    def _unit_times(self, load: Floats) -> Iterator[Floats]:
        """Unit by unit, `(plans, stations)`: its model's `load`, and the changeover time before it."""
        by_row, changeover_time = (
            load.reshape(len(load) * self.count, self.stations),
            self.line.changeover_time,
        )
        if changeover_time is not None:
            by_pair = changeover_time[: self.stations].reshape(self.stations, -1).T.copy()
        for position, rows in enumerate(self.launched * self.count + np.arange(self.count)):
            time = by_row.take(rows, axis=0)
            if changeover_time is not None and (position or len(self.pairs) == self.line.units):
                time += by_pair.take(self.pairs[position - self.line.units], axis=0) * self.used
            yield time

    def _ride(self) -> Iterator[tuple[Floats, Floats]]:
        """Unit by unit: its unfinished work, and where the operator meets the next."""
        start, entrance = self.entry, np.zeros((self.count, self.stations))
        furthest = entrance + (self.window - self.line.launch_interval)
        for drift in self._unit_times(self.load - self.line.launch_interval):
            drift += start
            start = np.minimum(drift, furthest)
            drift -= start
            yield drift, np.maximum(start, entrance, out=start)

    def _setups(self) -> Floats:
        line = self.line
        shape = (line.models, self.count, line.tasks)
        order = np.broadcast_to(self.plans.order.transpose(1, 0, 2), shape)
        station = np.take_along_axis(self.plans.station, self.plans.order, axis=2).transpose(1, 0, 2)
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
