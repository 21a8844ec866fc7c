"""Express plans between their JSON form and arrays."""

from typing import Any

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.express.instance import ExpressPlan, Step
from evaluation.express.operation import ExpressPlans
from evaluation.express.tables import ExpressTables
from evaluation.line import Plan
from evaluation.precedence import listing_faults, order_faults
from evaluation.records import check_shape, look_up, parse


class ReadPlan:
    """One plan with its names looked up. `gaps` keep it from being scored; `disorder` does not."""

    def __init__(self, line: ExpressTables, plan: Plan) -> None:
        self._line = line
        given = parse(ExpressPlan, plan).lines
        for name in given:
            look_up(line.line_index, name, "line", "lines")
        self._steps = [self._read_line(name, given.get(name)) for name in line.line_names]
        self.gaps: list[str] = []
        self.disorder: list[str] = []
        for name, steps in zip(line.line_names, self._steps, strict=True):
            listed = [task for task, _, _ in steps]
            self.gaps += [f"line {name}: {fault}" for fault in listing_faults(listed, line.task_names)]
            self.disorder += [
                f"line {name}: {fault}" for fault in order_faults(listed, line.task_names, line.predecessors)
            ]

    def write_into(self, batch: ExpressPlans, row: int) -> None:
        """Make this plan `row` of the batch. It must have no gaps."""
        for which, steps in enumerate(self._steps):
            for position, (task, station, step) in enumerate(steps):
                batch.order[row, which, position] = task
                batch.station[row, which, task] = station
                batch.mode[row, which, task] = step.mode
                batch.factor[row, which, task] = step.factor

    def _read_line(self, name: str, stations: list[list[Step]] | None) -> list[tuple[int, int, Step]]:
        """Each step with its task and station."""
        line = self._line
        if stations is None:
            raise InputError("is required", f"lines.{name}")
        check_shape(stations, f"lines.{name}", (line.station_count[line.line_index[name]], "station"))
        found = []
        for station, steps in enumerate(stations):
            for position, step in enumerate(steps):
                place = f"lines.{name}[{station}][{position}]"
                task = look_up(line.task_index, step.task, "task", f"{place}.task")
                if step.mode >= (count := line.mode_count[task]):
                    known = "only mode 0" if count == 1 else f"modes 0 to {count - 1}"
                    raise InputError(f"task {step.task} has {known}, not {step.mode}", f"{place}.mode")
                found.append((task, station, step))
        return found


def blank_batch(line: ExpressTables, count: int) -> ExpressPlans:
    """Room for `count` plans, not yet filled."""
    order, station, mode = np.empty((3, count, line.lines, line.tasks), np.int16)
    return ExpressPlans(order, station, mode, np.empty(order.shape))


def write_plan(line: ExpressTables, order: Ints, station: Ints, mode: Ints, factor: Floats) -> Plan:
    """One row of a batch in JSON form."""
    lines = {}
    for which, name in enumerate(line.line_names):
        stations: list[list[dict[str, Any]]] = [[] for _ in range(line.station_count[which])]
        at, modes, factors = (part[which].tolist() for part in (station, mode, factor))
        for task in order[which].tolist():
            stations[at[task]].append(
                {"task": line.task_names[task], "mode": modes[task], "factor": factors[task]}
            )
        lines[name] = stations
    return {"lines": lines}
