"""A paced line as one CP-SAT model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.errors import InputError
from evaluation.exact.budget import Budget, check_size
from evaluation.exact.epsilon import EpsilonSearch
from evaluation.exact.front import Front
from evaluation.exact.integers import Grid
from evaluation.exact.paced.balance import BalanceModel
from evaluation.exact.paced.day import add_day_limits, day_terms
from evaluation.exact.paced.flow import FlowModel
from evaluation.exact.paced.goals import FOLLOW_OPERATORS, GOALS
from evaluation.exact.paced.starts import plain_plan
from evaluation.exact.result import Proof
from evaluation.line import Plan
from evaluation.objectives import Depends
from evaluation.paced import PacedLine
from evaluation.paced.operation import PacedPlans

MAX_TERMS = 500_000


class PacedModel:
    """Refuses on creation a line that is too large, or an objective that has no goal."""

    def __init__(self, line: PacedLine, front: Front) -> None:
        self._line, self._front = line, front
        objectives = line.instance.objectives
        if unknown := [
            name for name in objectives if name not in GOALS or name in line.instance.own_objectives
        ]:
            raise InputError(f"{unknown[0]} has no CP-SAT model; try --method enumerate", "objectives")
        start = plain_plan(line)
        fits = front.offer(line.write_plans(start))[1].all()
        # When only the number of stations counts, no more are needed than a feasible plan has.
        stations = int(start.station.max()) + 1 if fits and objectives == ["stations"] else line.stations
        check_size(model_terms(line, stations), MAX_TERMS, "terms in its CP-SAT model")
        self._model = cp_model.CpModel()
        self._balance = BalanceModel(self._model, line, stations, _time_grid(line))
        self._flow = FlowModel(self._balance)
        add_day_limits(self._flow)
        self._goals = [GOALS[name](self._flow) for name in objectives]
        if Depends.POSITIONS not in line.depends:
            self._flow.fix_rotation()
        if fits:
            self._balance.suggest(start.station[0])
            self._flow.suggest(start.sequence[0])

    def solve(self, budget: Budget) -> Proof:
        """Fill the front by the epsilon-constraint method."""
        return EpsilonSearch(self._model, self._goals, self._read_plan, self._front, budget).run()

    def _read_plan(self, value: Callable[[Any], int]) -> Plan:
        order, station = self._balance.read(value)
        return self._line.write_plans(PacedPlans(self._flow.read(value)[None], order[None], station[None]))[0]


def _time_grid(line: PacedLine) -> Grid:
    """Only the times that the objectives use have a say in the step."""
    objectives = line.instance.objectives
    pace = None if FOLLOW_OPERATORS.isdisjoint(objectives) else [line.launch_interval, *line.window]
    cycles = line.model_cycle if "imbalance_cost" in objectives else None
    changes = line.changeover_time
    if changes is not None and line.is_open:
        changes = changes[0]
    return Grid(line.times, line.station_times, line.task_setup, line.return_setup, changes, pace, cycles)


def model_terms(line: PacedLine, stations: int) -> int:
    """Roughly how many variables and constraints the model will have."""
    objectives = set(line.instance.objectives)
    timed = objectives & (FOLLOW_OPERATORS | {"stoppage_risk"})
    terms = (line.balances + line.models // 10) * line.tasks * stations
    terms += line.balances * (len(line.apart) + len(line.together)) * stations
    if line.has_setups:
        terms += 3 * line.models * line.tasks * (line.tasks + stations)
    if timed:
        terms += (line.units * (line.models + 4) + 4 * len(line.day.previous)) * stations
    if line.changeover is not None and objectives & {"changeover", "sequence_cost"}:
        terms += line.units * line.models**2
    if line.changeover_time is not None and (timed or np.isfinite(line.available_time).any()):
        terms += line.units * line.models**2 * (1 + stations // 10)
    if "rate_variation" in objectives:
        terms += line.units * (line.units + line.models)
    return terms + day_terms(line)
