"""Plans of U-lines and two-sided lines between their JSON form and arrays."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.line import Plan
from evaluation.paced.floor.fields import SIDES, SidedStation
from evaluation.paced.floor.operation import FloorPlans
from evaluation.paced.instance import PacedPlan
from evaluation.paced.operation import PacedPlans
from evaluation.paced.plans import ReadPlan, write_plan
from evaluation.paced.tables import PacedTables
from evaluation.precedence import topological_order
from evaluation.sequences import even_sequence


class ReadFloorPlan(ReadPlan):
    """A station given as one list has its legs worked out on a U, and its tasks' own sides on two sides."""

    def __init__(self, line: PacedTables, plan: Plan) -> None:
        self.station, self.side = np.zeros((2, line.tasks), np.int64)
        self._faults: list[str] = []
        super().__init__(line, plan)
        self.gaps += self._faults

    def write_into(self, batch: Any, row: int) -> None:
        super().write_into(batch, row)
        batch.station[row, 0], batch.side[row, 0] = self.station, self.side

    def _read_sequence(self, given: PacedPlan) -> Ints:
        if given.sequence is None and not self._line.instance.is_sequenced:
            return np.array(even_sequence(self._line.demand), np.int64)
        return super()._read_sequence(given)

    def _read_balance(self, given: PacedPlan) -> list[list[list[int]]]:
        """The tasks by stop, in the order in which a unit meets them."""
        line, (listing,) = self._line, super()._read_balance(given)
        assert isinstance(given.balance, list)
        layout = line.instance.layout
        for station, tasks in enumerate(listing):
            self.station[tasks] = station
        if layout == "straight":
            return [listing]
        self.side[:] = legs_for(line, self.station) if layout == "u" else line.task_sides
        for entry, tasks in zip(given.balance, listing, strict=True):
            if isinstance(entry, SidedStation):
                self.side[tasks] = np.arange(len(tasks)) >= len(entry.lists(layout, "balance")[0])
        halves = [
            [[task for task in tasks if self.side[task] == side] for tasks in listing] for side in (0, 1)
        ]
        if layout == "u":
            return [halves[0] + halves[1][::-1]]
        if sideless := [line.task_names[task] for tasks in listing for task in tasks if self.side[task] > 1]:
            self._faults.append(
                f"it does not say on which side these tasks are done: {', '.join(sideless[:12])}"
            )
            return [listing]
        return [[self._merged(*sides) for sides in zip(*halves, strict=True)]]

    def _merged(self, left: list[int], right: list[int]) -> list[int]:
        """Both sides' tasks in an order in which they can start."""
        line, here = self._line, {*left, *right}
        if len(here) < len(left) + len(right):
            return left + right
        waits_for = {
            task: [other for other in line.predecessors[task] if other in here] for task in left + right
        }
        for earlier, later in (*pairwise(left), *pairwise(right)):
            waits_for[later].append(earlier)
        try:
            return list(TopologicalSorter(waits_for).static_order())
        except CycleError as error:
            circle = " -> ".join(line.task_names[task] for task in error.args[1])
            station = line.station_names[self.station[error.args[1][0]]]
            self._faults.append(f"at station {station}, tasks wait for each other in a circle: {circle}")
            return [task for task in topological_order(line.predecessors) if task in here]


def legs_for(line: PacedTables, station: Ints) -> Ints:
    """`(tasks,)`: 1 for the tasks that precedence puts on the exit leg, given their stations on a U."""
    leg = np.zeros(line.tasks, np.int64)
    for task in topological_order(line.predecessors):
        leg[task] = any(leg[other] or station[other] > station[task] for other in line.predecessors[task])
    return leg


def blank_floor_batch(line: PacedTables, count: int) -> FloorPlans:
    """Room for `count` plans."""
    return FloorPlans(np.empty((count, line.units), np.int16), *np.empty((3, count, 1, line.tasks), np.int16))


def write_floor_plans(line: PacedTables, batch: FloorPlans | PacedPlans) -> list[Plan]:
    """The plans in JSON form."""
    plans = [write_plan(line, *parts) for parts in zip(*batch[:3], strict=True)]
    if names := SIDES[line.instance.layout]:
        assert isinstance(batch, FloorPlans)
        for plan, sides in zip(plans, batch.side[:, 0].tolist(), strict=True):
            side_of = dict(zip(line.task_names, sides, strict=True))
            plan["balance"] = [
                {name: [task for task in tasks if side_of[task] == side] for side, name in enumerate(names)}
                for tasks in plan["balance"]
            ]
    return plans
