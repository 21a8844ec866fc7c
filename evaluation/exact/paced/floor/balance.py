"""CP-SAT variables for a balance with a layout, parallel operators or a confidence."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.arrays import Ints
from evaluation.exact.integers import Grid
from evaluation.exact.paced.balance import BalanceModel, dot
from evaluation.paced.crews import crews_for, deciding_times
from evaluation.paced.floor.line import FloorLine
from evaluation.paced.line import PacedLine
from evaluation.precedence import ancestors_of, topological_order

_SQUARES = 10**12
"""The takt's square is counted in about this many parts."""


def task_crews(line: PacedLine) -> Ints:
    """`(tasks,)`: the operators that each task needs."""
    takt = line.instance.takt if line.instance.parallel else None
    return crews_for(deciding_times(line), takt or np.inf).astype(int)


class FloorBalanceModel(BalanceModel):
    """Loads are for one operator. On a two-sided line, a station's is at least that of its slower side."""

    def __init__(self, model: cp_model.CpModel, line: FloorLine, stations: int, grid: Grid) -> None:
        self._layout, self._predecessors = line.instance.layout, line.predecessors
        self._needs = task_crews(line).tolist()
        self.side = [model.new_bool_var("") for _ in range(line.tasks)]
        self._turn: list[Any] = np.argsort(topological_order(line.predecessors)).tolist()
        if self._layout == "u":
            line = copy(line)
            line.predecessors = [[] for _ in range(line.tasks)]
        super().__init__(model, line, stations, grid)
        if self._layout == "u":
            self._add_legs()
        if line.instance.confidence and line.instance.takt:
            self._add_confidence(line.instance.takt)
        if line.instance.max_operators:
            model.add(self.operators <= line.instance.max_operators)

    @cached_property
    def staffed(self) -> list[Any]:
        """Per station: whether it holds a task."""
        return [self._any(flags) for flags in zip(*self.at[0], strict=True)]

    @cached_property
    def operators(self) -> Any:
        """Their number."""
        if self._layout == "two-sided":
            return sum(staffed for _, staffed in self._sides)
        return sum(self.staffed) + sum(
            (crew - 1) * flag for flags in self._crews for crew, flag in flags.items()
        )

    def read_sides(self, value: Callable[[Any], int]) -> tuple[Ints, Ints, Ints]:
        """A solution's `order`, `station` and `side`, each `(tasks,)`."""
        station, side, turn = (
            np.array([value(each) for each in row]) for row in (self.station[0], self.side, self._turn)
        )
        side *= self._layout != "straight"
        stop = np.where(side, 2 * self.stations - station, station) if self._layout == "u" else station
        return np.lexsort((turn, stop)), station, side

    def _any(self, flags: Any) -> Any:
        result = self.model.new_bool_var("")
        self.model.add_max_equality(result, flags)
        return result

    @cached_property
    def _crews(self) -> list[dict[int, Any]]:
        """Per station: a flag for each number of operators that it can have."""
        crews = []
        for at in zip(*self.at[0], strict=True):
            flags = {crew: self.model.new_bool_var("") for crew in sorted({1, *self._needs})}
            self.model.add_exactly_one(flags.values())
            needed = [need * flag for need, flag in zip(self._needs, at, strict=True) if need > 1]
            self.model.add_max_equality(dot(list(flags.values()), list(flags)), [1, *needed])
            crews.append(flags)
        return crews

    @cached_property
    def _sides(self) -> list[tuple[list[Any], Any]]:
        """For each station's left, then its right: every task's flag, and whether it holds any."""
        places = [[self.model.new_bool_var("") for _ in self.side] for _ in range(2 * self.stations)]
        for task, side in enumerate(self.side):
            self.model.add(side == sum(place[task] for place in places[1::2]))
            self.model.add(side != 1 - int(self.line.task_sides[task]))
            for flag, left, right in zip(self.at[0][task], places[::2], places[1::2], strict=True):
                self.model.add(flag == left[task] + right[task])
        return [(flags, self._any(flags)) for flags in places]

    def _loads(self) -> tuple[int, list[list[Any]]]:
        line, model = self.line, self.model
        top = max(map(sum, self.grid.count(line.times)))
        top = min(top, self.grid.most_within(line.load_limit, self.load_error))
        loads = [[model.new_int_var(0, top, "") for _ in range(self.stations)] for _ in range(line.models)]
        if self._layout == "two-sided":
            self._add_schedules(loads, top)
            return top, loads
        for station, flags in enumerate(zip(*self.at[0], strict=True)):
            for crew, chosen in self._crews[station].items():
                for own, times in zip(loads, self.grid.count(line.times / crew), strict=True):
                    model.add(own[station] == dot(flags, times)).only_enforce_if(chosen)
        if len(self._crews[0]) > 1 and np.isfinite(limit := min(line.mixed_limit, line.load_limit)):
            # This follows from the rest, but CP-SAT would not see it.
            work = line.demand @ line.times.sum(axis=1) / line.units
            model.add(self.operators >= int(np.ceil(work / limit * (1 - 1e-6))))
        return top, loads

    def _add_schedules(self, loads: list[list[Any]], top: int) -> None:
        line, model, station = self.line, self.model, self.station[0]
        times = self.grid.count(line.times)
        ends = [[model.new_int_var(min(time, top), top, "") for time in own] for own in times]
        self._turn = [model.new_int_var(0, line.tasks - 1, "") for _ in range(line.tasks)]

        def follow(first: int, second: int, *conditions: Any) -> None:
            for end, own in zip(ends, times, strict=True):
                model.add(end[second] >= end[first] + own[second]).only_enforce_if(conditions)

        def equal(one: Any, other: Any) -> Any:
            flag = model.new_bool_var("")
            model.add(one != other).only_enforce_if(~flag)
            return flag

        for task, earlier in enumerate(line.predecessors):
            for before in earlier:
                model.add(self._turn[before] < self._turn[task])
                follow(before, task, equal(station[before], station[task]))
            for end, own in zip(ends, loads, strict=True):
                for flag, load in zip(self.at[0][task], own, strict=True):
                    model.add(load >= end[task]).only_enforce_if(flag)
        related = ancestors_of(line.predecessors)
        for one, other in combinations(range(line.tasks), 2):
            if not (
                related[one, other]
                or related[other, one]
                or line.task_sides[one] + line.task_sides[other] == 1
            ):
                shared = equal(*(2 * station[task] + self.side[task] for task in (one, other)))
                first = model.new_bool_var("")
                for a, b, flag in ((one, other, first), (other, one, ~first)):
                    model.add(self._turn[a] < self._turn[b]).only_enforce_if(shared, flag)
                    follow(a, b, shared, flag)
        for place, (flags, staffed) in enumerate(self._sides):
            for own, load in zip(times, loads, strict=True):
                model.add(dot(flags, own) <= load[place // 2])
                model.add(dot(flags, own) <= top * staffed)

    def _add_legs(self) -> None:
        station = self.station[0]
        for task, earlier in enumerate(self._predecessors):
            for before in earlier:
                self.model.add_implication(self.side[before], self.side[task])
                self.model.add(station[before] <= station[task]).only_enforce_if(~self.side[task])
                self.model.add(station[before] >= station[task]).only_enforce_if(self.side[before])

    def _add_confidence(self, takt: float) -> None:
        """The square of the time in hand covers the variance. Rounding only ever lets more plans through."""
        line, model = self.line, self.model
        most = self.grid.most_within(takt, self.load_error)
        parts = max(1, _SQUARES // max(1, most**2))
        squares = line.variances * (line.safety / float(self.grid.step)) ** 2 * parts * (1 - 1e-8)
        for station, flags in enumerate(zip(*self.at[0], strict=True)):
            for loads, own in zip(self.load, squares, strict=True):
                spare, square = model.new_int_var(0, most + 1, ""), model.new_int_var(0, (most + 1) ** 2, "")
                model.add(spare == most + bool(self.grid.error) - loads[station])
                model.add_multiplication_equality(square, [spare, spare])
                for crew, chosen in self._crews[station].items():
                    needed = dot(flags, [int(min(each / crew**2, 2**61 / line.tasks / 2)) for each in own])
                    model.add(parts * square >= needed).only_enforce_if(chosen)
