"""CP-SAT variables for a balance: each task's place, the operators and the loads. `Loads` is its twin."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.arrays import Ints
from evaluation.exact.integers import Grid
from evaluation.exact.paced.schedule import add_schedules
from evaluation.exact.paced.setups import SetupModel
from evaluation.exact.paced.staffing import StaffingModel, paced_times
from evaluation.paced import PacedLine
from evaluation.precedence import topological_order

dot = cp_model.LinearExpr.weighted_sum


class NoModelError(Exception):
    """A term has asked for a quantity that CP-SAT does not have on this line."""


class BalanceModel:
    """Making it adds precedence. All but `at`, `station` and `side` are made when first needed.

    Times count steps of `grid`. A place is a station or, on a two-sided line, one of its sides.
    """

    def __init__(self, model: cp_model.CpModel, line: PacedLine, stations: int, grid: Grid) -> None:
        self.model, self.line, self.stations, self.grid = model, line, stations, grid
        self.places = stations * line.sides
        self.at = [[self._choice(task) for task in range(line.tasks)] for _ in range(line.balances)]
        """`[balance][task][station]`: flags."""
        self.station = [
            [self.equal_to(dot(each, range(stations)), stations - 1) for each in at] for at in self.at
        ]
        """`[balance][task]`"""
        self.side = [model.new_bool_var("") for _ in range(line.tasks * (line.u_shaped or line.two_sided))]
        """`[task]`: flags, true on the exit leg or on the right. A straight line has none."""
        self._add_precedence()

        self.load_error = grid.error * (max(1, line.tasks) * (1 + line.has_setups) + 2 * line.has_crews)
        """The most that rounding changes a load by."""
        longest = paced_times(line).max(axis=1) if line.workers.differ else line.times
        times = grid.count(longest if line.station_times is None else line.station_times)
        setup = max((grid.count(table.max()) for table in line.setup_tables), default=0)
        self.full_top: int = max(sum(own) if line.tasks else max(own, default=0) for own in times)
        self.full_top += setup * line.tasks
        most = grid.most_within(line.load_limit, self.load_error) if line.tasks else self.full_top
        self.load_top = min(self.full_top, most)
        self.full_top = min(self.full_top, most * int(line.task_crews.max(initial=1)))

    def equal_to(self, amount: Any, top: int) -> Any:
        """A variable equal to `amount`, which is from 0 to `top`."""
        variable = self.model.new_int_var(0, top, "")
        self.model.add(variable == amount)
        return variable

    def largest(self, amounts: Sequence[Any], top: int) -> Any:
        """A variable equal to the largest of `amounts`, which is from 0 to `top`."""
        variable = self.model.new_int_var(0, top, "")
        self.model.add_max_equality(variable, amounts)
        return variable

    @cached_property
    def on(self) -> list[list[list[Any]]]:
        """`[balance][task][place]`: flags."""
        if not self.line.two_sided:
            return self.at
        on = [[self.model.new_bool_var("") for _ in range(self.places)] for _ in self.side]
        for places, stations, side in zip(on, self.at[0], self.side, strict=True):
            self.model.add(side == sum(places[1::2]))
            for station, left, right in zip(stations, places[::2], places[1::2], strict=True):
                self.model.add(station == left + right)
        return [on]

    @cached_property
    def staff(self) -> list[list[Any]]:
        """`[place][k]`: flags, true if it has more than k operators. The first says that it holds a task."""
        crews, staff = self.line.task_crews.astype(int), []
        if self.line.crews_follow_plan:
            raise NoModelError
        for place in range(self.places):
            flags: list[Any] = []
            for crew in np.union1d(crews, [1]).tolist():
                needing = [on[task][place] for on in self.on for task in np.flatnonzero(crews >= crew)]
                flags += [self.largest(needing or [1], 1)] * (crew - len(flags))
            staff.append(flags)
        return staff

    def crews(self, place: int) -> Iterator[tuple[int, list[Any]]]:
        """Each number of operators that a place can have, with the flags that are then true."""
        flags = self.staff[place] if self.line.has_crews else []
        for crew in np.union1d(self.line.task_crews, [1]).astype(int).tolist():
            yield crew, flags[max(1, crew - 1) : crew] + [~more for more in flags[crew : crew + 1]]

    def is_staffed(self, station: int) -> Any:
        """A flag, true if the station holds a task."""
        own = [flags[0] for flags in self.staff[station * self.line.sides :][: self.line.sides]]
        return self.largest(own, 1) if self.line.two_sided else own[0]

    @cached_property
    def reached(self) -> list[Any]:
        """`[station]`: flags, true up to an open line's last task."""
        if not self.line.is_open:
            return [self.model.new_constant(1)] * self.stations
        reached: list[Any] = []
        for station in reversed(range(1, self.stations)):
            reached.append(self.largest([self.is_staffed(station), *reached[-1:]], 1))
        return [self.model.new_constant(1), *reversed(reached)]

    @cached_property
    def used(self) -> list[Any]:
        """`[place]`: flags, true where it counts in the objectives."""
        return [flags[0] for flags in self.staff] if self.line.two_sided else self.reached

    @cached_property
    def turn(self) -> list[list[Any]]:
        """`[balance][task]`: numbers that put the tasks of a place in order."""
        line = self.line
        turns = [[self.model.new_int_var(0, line.tasks - 1, "") for _ in at] for at in self.at]
        for task, predecessors in enumerate(line.predecessors):
            for before, turn in ((before, turn) for before in predecessors for turn in turns):
                self.model.add(turn[before] < turn[task])
        return turns

    @cached_property
    def staffing(self) -> StaffingModel:
        """On a line with workers. Making it adds their rules."""
        return StaffingModel(self)

    @cached_property
    def task_times(self) -> list[list[Any]]:
        """`[model][task]`: at the pace of its worker."""
        return self.staffing.task_times if self.line.workers.differ else self.grid.count(self.line.times)

    def _standard_work(self) -> Iterator[list[Any]]:
        for model, times in enumerate(self.task_times):
            yield [dot(flags, times) for flags in zip(*self.on[model * self.line.per_model], strict=True)]

    @cached_property
    def full_load(self) -> list[list[Any]]:
        """`[model][place]`. On a two-sided line it may be overstated, as tasks may wait for nothing."""
        line = self.line
        if line.station_times is not None:
            return [list(map(self.model.new_constant, own)) for own in self.grid.count(line.station_times)]
        setups, loads = SetupModel(self) if line.has_setups else None, []
        for model, work in enumerate(self.staffing.work() if line.workers.differ else self._standard_work()):
            loads.append([own + (setups.total[model][at] if setups else 0) for at, own in enumerate(work)])
        if line.two_sided:
            return add_schedules(self, loads, setups)
        return [[self.equal_to(load, self.full_top) for load in own] for own in loads]

    @cached_property
    def load(self) -> list[list[Any]]:
        """`[model][place]`: `full_load`, divided among parallel operators."""
        if not self.line.has_crews:
            return self.full_load
        loads = [[self.model.new_int_var(0, self.load_top, "") for _ in own] for own in self.full_load]
        for place in range(self.places):
            for crew, chosen in self.crews(place):
                remainder = crew - 1 if self.grid.error else 0
                for own, full in zip(loads, self.full_load, strict=True):
                    left = full[place] - crew * own[place]
                    self.model.add_linear_constraint(left, 0, remainder).only_enforce_if(chosen)
        return loads

    def mixed(self, loads: list[list[Any]]) -> list[Any]:
        """`[place]`: the mix of `load` or `full_load`, times the number of units."""
        return [dot(own, self.line.demand.tolist()) for own in zip(*loads, strict=True)]

    def worker_loads(self, of_mix: bool) -> list[Any]:
        """Where times differ by worker: amounts that some place's mixed load, or model's load, covers."""
        work = self.staffing.own_work if self.line.workers.differ else []
        return self.mixed(work) if of_mix else [amount for own in work for amount in own]

    def limit_loads(self, limit: float, of_mix: bool = False) -> None:
        """Keep each model's load, or the mixed load, within `limit` for each operator."""
        units = self.line.units if of_mix else 1
        most = min(self.full_top * units, self.grid.most_within(limit, self.load_error, units))
        for loads in [self.mixed(self.full_load)] if of_mix else self.full_load:
            for load, staff in zip(loads, self.staff, strict=True):
                self.model.add(load <= most * sum(staff))
        # These follow from the rest, but CP-SAT is slow to see it.
        for load in self.worker_loads(of_mix):
            self.model.add(load <= most)
        work = np.sum(self.grid.count(self.line.least_times), axis=1)
        total = int(self.line.demand @ work if of_mix else work.max())
        self.model.add(most * sum(map(sum, self.staff)) >= total)

    def close_gaps(self, first: int) -> None:
        """Leave no station empty from `first` up to an open line's last task."""
        for one, other in pairwise(map(self.is_staffed, range(first, self.stations))):
            self.model.add_implication(other, one)

    def read_balance(self, value: Callable[[Any], int]) -> tuple[Ints, Ints, Ints]:
        """A solution's `order`, `station` and `side`, each `(balances, tasks)`."""
        line = self.line

        def read(rows: list[list[Any]]) -> Ints:
            return np.array([[*map(value, row)] for row in rows], int).reshape(line.balances, line.tasks)

        station = read(self.station)
        side = read([self.side]) if self.side else np.zeros_like(station)
        turn = read(self.turn) if "turn" in vars(self) else self._plain_turn
        stop = np.where(side * line.u_shaped, 2 * self.stations - station, station)
        return np.lexsort((np.broadcast_to(turn, stop.shape), stop)), station, side

    @cached_property
    def _plain_turn(self) -> Ints:
        return np.argsort(topological_order(self.line.predecessors))

    def _choice(self, task: int) -> list[Any]:
        flags = [
            self.model.new_bool_var("") if allowed else self.model.new_constant(0)
            for allowed in self.line.allowed[task, : self.stations]
        ]
        self.model.add_exactly_one(flags)
        return flags

    def _add_precedence(self) -> None:
        model, side = self.model, self.side
        for task, predecessors in enumerate(self.line.predecessors):
            for before, station in ((before, station) for before in predecessors for station in self.station):
                onward = model.add(station[before] <= station[task])
                if self.line.u_shaped:
                    onward.only_enforce_if(~side[task])
                    model.add(station[before] >= station[task]).only_enforce_if(side[before])
                    model.add_implication(side[before], side[task])
