"""A paced line as one CP-SAT model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.arrays import excess
from evaluation.errors import InputError
from evaluation.exact.budget import Budget, check_size
from evaluation.exact.epsilon import EpsilonSearch
from evaluation.exact.front import Front
from evaluation.exact.integers import Grid
from evaluation.exact.paced.balance import BalanceModel
from evaluation.exact.paced.flow import FlowModel
from evaluation.exact.paced.goals import FOLLOW_OPERATORS, GOALS
from evaluation.exact.result import Proof
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.operation import PacedPlans
from evaluation.precedence import topological_order

MAX_TERMS = 500_000


class PacedModel:
    def __init__(self, line: PacedLine, front: Front) -> None:
        self._line, self._front = line, front
        objectives = line.instance.objectives
        if unknown := [name for name in objectives if name not in GOALS]:
            raise InputError(f"{unknown[0]} has no CP-SAT model; try --method enumerate", "objectives")
        stations = self._stations_needed()
        check_size(_terms(line, stations), MAX_TERMS, "terms in its CP-SAT model")
        self._model = cp_model.CpModel()
        self._balance = BalanceModel(self._model, line, stations, _time_grid(line))
        self._flow = FlowModel(self._balance)
        self._goals = [GOALS[name](self._flow) for name in objectives]
        if (FOLLOW_OPERATORS | {"rate_variation"}).isdisjoint(objectives):
            self._flow.fix_rotation()

    def solve(self, budget: Budget) -> Proof:
        return EpsilonSearch(self._model, self._goals, self._read_plan, self._front, budget).run()

    def _read_plan(self, value: Callable[[Any], int]) -> Plan:
        order, station = self._balance.read(value)
        return self._line.write_plans(PacedPlans(self._flow.read(value)[None], order[None], station[None]))[0]

    def _stations_needed(self) -> int:
        """When only the number of stations counts, no more than any feasible plan has."""
        if self._line.instance.objectives == ["stations"]:
            self._front.offer([_first_fit(self._line)])
        return int(self._front.values.min(initial=self._line.stations))


def _first_fit(line: PacedLine) -> Plan:
    """Each task goes to the first station with room. It ignores setups and rules, so may break them."""
    loads = np.zeros((line.stations, line.models))
    station = np.zeros(line.tasks, dtype=int)
    for task in topological_order(line.predecessors):
        earliest = station[line.predecessors[task]].max(initial=0)
        with_task = loads[earliest:] + line.times[:, task]
        past = excess(with_task, line.load_limit).any(axis=1)
        past |= excess(with_task @ line.demand / line.units, line.mixed_limit) > 0
        station[task] = earliest + past.argmin()
        loads[station[task]] += line.times[:, task]
    balance: list[list[str]] = [[] for _ in range(station.max() + 1)]
    for task in topological_order(line.predecessors):
        balance[station[task]].append(line.task_names[task])
    return {"sequence": np.repeat(line.model_names, line.demand).tolist(), "balance": balance}


def _time_grid(line: PacedLine) -> Grid:
    """Only the times that the objectives use have a say in the step."""
    objectives = line.instance.objectives
    pace = None if FOLLOW_OPERATORS.isdisjoint(objectives) else [line.launch_interval, *line.window]
    cycles = line.model_cycle if "imbalance_cost" in objectives else None
    changes = line.changeover_time
    if changes is not None and line.is_open:
        changes = changes[0]
    return Grid(line.times, line.station_times, line.task_setup, line.return_setup, changes, pace, cycles)


def _terms(line: PacedLine, stations: int) -> int:
    """Roughly how many variables and constraints the model will have."""
    objectives = set(line.instance.objectives)
    timed = objectives & (FOLLOW_OPERATORS | {"stoppage_risk"})
    terms = (line.balances + line.models // 10) * line.tasks * stations
    terms += line.balances * (len(line.apart) + len(line.together)) * stations
    if line.has_setups:
        terms += 3 * line.models * line.tasks * (line.tasks + stations)
    if timed:
        terms += line.units * stations * (line.models + 4)
    if line.changeover is not None and objectives & {"changeover", "sequence_cost"}:
        terms += line.units * line.models**2
    if line.changeover_time is not None and (timed or np.isfinite(line.available_time).any()):
        terms += line.units * line.models**2 * (1 + stations // 10)
    if "rate_variation" in objectives:
        terms += line.units * (line.units + line.models)
    return terms
