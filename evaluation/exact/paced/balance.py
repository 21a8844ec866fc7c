"""CP-SAT variables for a balance: each task's station, the loads, and the rules."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.arrays import Ints
from evaluation.exact.integers import Grid
from evaluation.exact.paced.setups import SetupModel
from evaluation.paced import PacedLine
from evaluation.precedence import topological_order

dot = cp_model.LinearExpr.weighted_sum


class BalanceModel:
    """Indices are `at[balance][task][station]` and `load[model][station]`. Loads count steps of `grid`."""

    def __init__(self, model: cp_model.CpModel, line: PacedLine, stations: int, grid: Grid) -> None:
        self.model, self.line, self.stations, self.grid = model, line, stations, grid
        self.at = [[self._choice(task) for task in range(line.tasks)] for _ in range(line.balances)]
        self.station = [[self._number(choice) for choice in balance] for balance in self.at]
        self._setups = SetupModel(model, line, grid, self.at, self.station) if line.has_setups else None
        self.load_error = grid.error * max(1, line.tasks) * (2 if line.has_setups else 1)
        self.load_top, self.load = self._loads()
        self.mixed = [dot(loads, line.demand.tolist()) for loads in zip(*self.load, strict=True)]
        """Per station: the mixed load times the number of units."""
        self.used = self._used()
        """Per station: a literal, true up to an open line's last task."""
        self._add_rules()
        self._add_limits()

    def of_model(self, model: int) -> list[list[Any]]:
        """`[task][station]`: the flags of the balance that this model uses."""
        return self.at[model if self.line.per_model else 0]

    def read(self, value: Callable[[Any], int]) -> tuple[Ints, Ints]:
        """A solution's `order` and `station`, each `(balances, tasks)`."""
        shape = (self.line.balances, self.line.tasks)
        station = np.array([[value(each) for each in row] for row in self.station], int).reshape(shape)
        rank = self._setups.read_ranks(value) if self._setups else np.broadcast_to(self._rank, shape)
        return np.lexsort((rank, station)), station

    def suggest(self, station: Ints) -> None:
        """Have the solver try these stations, `(balances, tasks)`, first."""
        for numbers, row in zip(self.station, station.tolist(), strict=True):
            for number, value in zip(numbers, row, strict=True):
                self.model.add_hint(number, value)

    @cached_property
    def _rank(self) -> Ints:
        return np.argsort(topological_order(self.line.predecessors))

    def _choice(self, task: int) -> list[Any]:
        flags = [
            self.model.new_bool_var("") if allowed else self.model.new_constant(0)
            for allowed in self.line.allowed[task, : self.stations]
        ]
        self.model.add_exactly_one(flags)
        return flags

    def _number(self, choice: list[Any]) -> Any:
        number = self.model.new_int_var(0, self.stations - 1, "")
        self.model.add(number == dot(choice, range(self.stations)))
        return number

    def _loads(self) -> tuple[int, list[list[Any]]]:
        line = self.line
        if line.station_times is not None:
            given = self.grid.count(line.station_times)
            return max(max(row, default=0) for row in given), [
                list(map(self.model.new_constant, row)) for row in given
            ]
        times = self.grid.count(line.times)
        top = max(map(sum, times)) + (self._setups.longest * line.tasks if self._setups else 0)
        top = min(top, self.grid.most_within(line.load_limit, self.load_error))
        loads = [[self.model.new_int_var(0, top, "") for _ in range(self.stations)] for _ in times]
        for model, own in enumerate(times):
            for station, flags in enumerate(zip(*self.of_model(model), strict=True)):
                setups = self._setups.total[model][station] if self._setups else 0
                self.model.add(loads[model][station] == dot(flags, own) + setups)
        return top, loads

    def _used(self) -> list[Any]:
        if not self.line.is_open:
            return [self.model.new_constant(1)] * self.stations
        used = [self.model.new_constant(1)] + [self.model.new_bool_var("") for _ in range(self.stations - 1)]
        for station in range(1, self.stations):
            here = [choice[station] for balance in self.at for choice in balance]
            self.model.add_max_equality(used[station], here + used[station + 1 : station + 2])
        return used

    def _add_rules(self) -> None:
        for at, station in zip(self.at, self.station, strict=True):
            for task, predecessors in enumerate(self.line.predecessors):
                for before in predecessors:
                    self.model.add(station[before] <= station[task])
            for one, other in self.line.together:
                for first, second in zip(at[one], at[other], strict=True):
                    self.model.add(first == second)
            for one, other in self.line.apart:
                for first, second in zip(at[one], at[other], strict=True):
                    self.model.add(first + second <= 1)

    def _add_limits(self) -> None:
        line = self.line
        mixed_top = min(
            self.load_top * line.units, self.grid.most_within(line.mixed_limit, self.load_error, line.units)
        )
        load_top = min(self.load_top, self.grid.most_within(line.load_limit, self.load_error))
        for station, used in enumerate(self.used):
            self.model.add(self.mixed[station] <= mixed_top * used)
            for loads in self.load:
                self.model.add(loads[station] <= load_top * used)
