"""A line with a layout, parallel operators or varying times as one CP-SAT model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.errors import InputError
from evaluation.exact.budget import check_size
from evaluation.exact.front import Front
from evaluation.exact.integers import Grid, Quantity
from evaluation.exact.paced.floor.balance import FloorBalanceModel, task_crews
from evaluation.exact.paced.floor.enumeration import needs_no_gaps
from evaluation.exact.paced.flow import FlowModel
from evaluation.exact.paced.goals import FOLLOW_OPERATORS, GOALS
from evaluation.exact.paced.model import MAX_TERMS, PacedModel, model_terms
from evaluation.exact.paced.starts import plain_plan
from evaluation.line import Plan
from evaluation.objectives import Depends
from evaluation.paced.floor.line import FloorLine
from evaluation.paced.floor.operation import FloorPlans
from evaluation.sequences import even_sequence


def lacks_goal(line: FloorLine) -> str | None:
    """The first objective that has no CP-SAT model on this line."""
    instance = line.instance
    known = {*GOALS, "operators", "takt"} - set(instance.own_objectives)
    if instance.finds_takt and (instance.parallel or instance.confidence):
        known = set()
    elif instance.parallel:
        known -= FOLLOW_OPERATORS
    elif instance.layout == "two-sided":
        known &= {
            "stations",
            "operators",
            "takt",
            "peak_load",
            "moved_tasks",
            *["cycle_time"] * (line.models == 1),
        }
    return next((name for name in instance.objectives if name not in known), None)


class FloorModel(PacedModel):
    """Refuses on creation a line that is too large, or an objective that has no goal."""

    def __init__(self, line: FloorLine, front: Front) -> None:
        self._line, self._front, instance = line, front, line.instance
        if name := lacks_goal(line):
            raise InputError(f"{name} has no CP-SAT model on this line; try --method enumerate", "objectives")
        sequence, order, station = plain_plan(line)
        start = FloorPlans(sequence, order, station, (line.task_sides == 1).astype(int)[None, None])
        stations, gapless = line.stations, needs_no_gaps(line)
        fits = front.offer(line.write_plans(start))[1].all()
        if gapless:
            stations = min(stations, instance.max_operators or stations)
            if fits and set(instance.objectives) <= {"stations", "operators"}:
                stations = min(stations, int(line.operate(start).operators[0]))
        pairs = line.tasks**2 * (line.models + 2) * (instance.layout == "two-sided")
        check_size(model_terms(line, stations) + pairs, MAX_TERMS, "terms in its CP-SAT model")

        self._model = cp_model.CpModel()
        self._floor = FloorBalanceModel(self._model, line, stations, _time_grid(line))
        for used, staffed in zip(self._floor.used, self._floor.staffed, strict=True) if gapless else ():
            self._model.add(used == staffed)
        self._flow = FlowModel(self._floor)
        self._goals = [self._goal(name) for name in instance.objectives]
        self._is_sequenced = line.depends != Depends.BALANCE
        if fits:
            self._floor.suggest(station[0])

    def _goal(self, name: str) -> Quantity:
        if name == "operators":
            return Quantity(
                self._floor.operators, 2 * self._floor.stations * int(task_crews(self._floor.line).max())
            )
        if name == "takt":
            name = "cycle_time" if self._line.by_mix else "peak_load"
        return GOALS[name](self._flow)

    def _read_plan(self, value: Callable[[Any], int]) -> Plan:
        sequence = self._flow.read(value) if self._is_sequenced else even_sequence(self._line.demand)
        parts = (part[None, None] for part in self._floor.read_sides(value))
        return self._line.write_plans(FloorPlans(sequence[None], *parts))[0]


def _time_grid(line: FloorLine) -> Grid:
    objectives = line.instance.objectives
    shared = [line.times / crew for crew in np.union1d([1], task_crews(line))]
    pace = None if FOLLOW_OPERATORS.isdisjoint(objectives) else [line.launch_interval, *line.window]
    cycles = line.model_cycle if "imbalance_cost" in objectives else None
    changes = None if line.changeover_time is None else line.changeover_time[: 1 if line.is_open else None]
    return Grid(*shared, changes, pace, cycles, line.instance.takt if line.instance.confidence else None)
