"""CP-SAT variables for a launch sequence and the operators' movement. Each is made when first needed."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.exact.paced.balance import BalanceModel, dot
from evaluation.sequences import even_sequence


class FlowModel:
    """Adds to a balance's model. Making it adds the stations' limits on available time."""

    def __init__(self, balance: BalanceModel) -> None:
        self.balance = balance
        self.model, self.line, self.grid = balance.model, balance.line, balance.grid
        line = self.line
        self._longest_change = (
            0 if line.changeover_time is None else self.grid.count(line.changeover_time.max())
        )
        self.time_top = balance.load_top + self._longest_change
        self.time_error = balance.load_error + self.grid.error
        self._first: int | None = None
        self.followers = range(0 if line.cyclic else 1, line.units)
        """The positions that follow one of today's units."""
        for station in np.flatnonzero(np.isfinite(line.available_time)).tolist():
            most = self.grid.most_within(line.available_time[station], line.units * self.time_error)
            self.model.add(self.busy(station) <= most)

    @cached_property
    def launch(self) -> list[list[Any]]:
        """`[position][model]`"""
        launch = [[self.model.new_bool_var("") for _ in self.line.demand] for _ in range(self.line.units)]
        for choice in launch:
            self.model.add_exactly_one(choice)
        for flags, demand in zip(zip(*launch, strict=True), self.line.demand.tolist(), strict=True):
            self.model.add(sum(flags) == demand)
        return launch

    @property
    def neighboured(self) -> range:
        """The positions that follow any unit, today's or the last of `previous`."""
        return range(self.line.units) if len(self.line.day.previous) else self.followers

    def before(self, position: int) -> list[Any]:
        """`[model]`: the flags of the unit before one of `neighboured`."""
        previous = self.line.day.previous
        if position or not len(previous):
            return self.launch[position - 1]
        return [int(model == previous[-1]) for model in range(self.line.models)]

    @cached_property
    def entries(self) -> list[Any]:
        """`[station]`: where the operator meets today's first unit."""
        line, entries = self.line, []
        interval, previous = self.grid.count(line.launch_interval), line.day.previous.tolist()
        for station, window in enumerate(self.grid.count(line.window)[: self.balance.stations]):
            start: Any = 0
            for position, model in enumerate(previous):
                time = self.balance.load[model][station]
                if line.changeover_time is not None and position:
                    change = self.grid.count(line.changeover_time[station, previous[position - 1], model])
                    time = time + self.where_used(change, self._longest_change, station)
                end = self.model.new_int_var(0, window, "")
                self.model.add_min_equality(end, [start + time, window])
                start = self.at_least_zero(end - interval, max(0, window - interval))
            entries.append(start)
        return entries

    @cached_property
    def pairs(self) -> dict[int, list[Any]]:
        """`[position][from * models + to]`"""
        models, pairs = self.line.models, {}
        for position in self.neighboured:
            pairs[position] = flags = [self.model.new_bool_var("") for _ in range(models**2)]
            for model in range(models):
                self.model.add(sum(flags[model * models :][:models]) == self.before(position)[model])
                self.model.add(sum(flags[model::models]) == self.launch[position][model])
        return pairs

    @cached_property
    def changes(self) -> list[dict[int, Any]]:
        """`[station][position]`: the changeover time, where there is one."""
        tables = self.line.changeover_time
        if tables is None:
            return [{} for _ in self.balance.used]
        return [
            {
                position: self.where_used(
                    dot(flags, self.grid.count(table.ravel())), self._longest_change, station
                )
                for position, flags in self.pairs.items()
            }
            for station, table in enumerate(tables[: self.balance.stations])
        ]

    def busy(self, station: int) -> Any:
        """The station's unit times, summed."""
        return self.balance.mixed[station] + sum(self.changes[station].values())

    @cached_property
    def unit_time(self) -> list[list[Any]]:
        """`[station][position]`"""
        return [
            [
                load + self.changes[station].get(position, 0)
                for position, load in enumerate(self._loads(station))
            ]
            for station in range(self.balance.stations)
        ]

    @cached_property
    def overruns(self) -> tuple[Any, Any]:
        """Over all stations: the overload, and where the operators stand after the last unit."""
        interval = self.grid.count(self.line.launch_interval)
        unfinished, final = [], []
        windows = self.grid.count(self.line.window)
        for times, window, start in zip(self.unit_time, windows, self.entries, strict=False):
            for time in times:
                end = self.model.new_int_var(0, window, "")
                self.model.add_min_equality(end, [start + time, window])
                unfinished.append(start + time - end)
                start = self.at_least_zero(end - interval, max(0, window - interval))
            final.append(start)
        return sum(unfinished), sum(final)

    def at_least_zero(self, amount: Any, top: int) -> Any:
        """A variable equal to `max(amount, 0)`, which must not pass `top`."""
        clipped = self.model.new_int_var(0, top, "")
        self.model.add_max_equality(clipped, [amount, 0])
        return clipped

    def where_used(self, amount: Any, top: int, station: int) -> Any:
        """`amount`, which is from 0 to `top`; but 0 past the end of an open line."""
        if not self.line.is_open:
            return amount
        masked, used = self.model.new_int_var(0, top, ""), self.balance.used[station]
        self.model.add(masked == amount).only_enforce_if(used)
        self.model.add(masked == 0).only_enforce_if(~used)
        return masked

    def fix_rotation(self) -> None:
        """Start with the rarest model. Only if no objective or constraint depends on positions."""
        if self.line.cyclic and "launch" in vars(self):
            self._first = int(np.where(self.line.demand, self.line.demand, np.inf).argmin())
            self.model.add(self.launch[0][self._first] == 1)

    def suggest(self, sequence: Ints) -> None:
        """Have the solver try this sequence first, if anything depends on the sequence."""
        if "launch" in vars(self):
            turned = np.roll(sequence, -int(np.argmax(sequence == self._first)))
            for choice, model in zip(self.launch, turned.tolist(), strict=True):
                self.model.add_hint(choice[model], True)

    def read(self, value: Callable[[Any], int]) -> Ints:
        """`(units,)`: a solution's sequence; an even one if nothing depended on it."""
        if "launch" in vars(self):
            return np.array([[value(flag) for flag in choice] for choice in self.launch]).argmax(axis=1)
        return even_sequence(self.line.demand)

    def _loads(self, station: int) -> list[Any]:
        """`[position]`: the load of the model launched there."""
        if self.line.station_times is not None:
            return [
                dot(choice, self.grid.count(self.line.station_times[:, station])) for choice in self.launch
            ]
        loads = [self.model.new_int_var(0, self.balance.load_top, "") for _ in self.launch]
        for load, choice in zip(loads, self.launch, strict=True):
            for of_model, chosen in zip(self.balance.load, choice, strict=True):
                self.model.add(load == of_model[station]).only_enforce_if(chosen)
        self.model.add(sum(loads) == self.balance.mixed[station])
        return loads
