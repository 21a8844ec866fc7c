"""A paced line as one CP-SAT model."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.exact.budget import Budget, check_size
from evaluation.exact.epsilon import EpsilonSearch, run_solver
from evaluation.exact.front import Front
from evaluation.exact.integers import Grid, Quantity
from evaluation.exact.paced.balance import NoModelError
from evaluation.exact.paced.day import day_terms
from evaluation.exact.paced.flow import FlowModel
from evaluation.exact.paced.gaps import gapless_from, most_stations
from evaluation.exact.paced.goals import CONSTRAINTS, FOLLOW_OPERATORS, GOALS
from evaluation.exact.paced.resources import peak
from evaluation.exact.paced.staffing import paced_times
from evaluation.exact.paced.starts import start_plans
from evaluation.exact.result import Proof
from evaluation.line import Plan
from evaluation.objectives import Depends
from evaluation.paced import PacedLine
from evaluation.paced.terms.term import TERMS, Term

MAX_TERMS = 500_000
_COUNTS = {"stations", "operators", "moved_tasks"}


class PacedModel:
    """Refuses on creation a line that is too large, and raises `NoModelError` naming a term.

    An open line has room for a station per task, and a good balance needs few of them. Nothing but a good
    plan shows that when tasks should stay where they are, so such a line is first solved with few stations.
    """

    def __init__(self, line: PacedLine, front: Front) -> None:
        self._line, self._front, self._gapless = line, front, gapless_from(line)
        front.offer(start_plans(line))
        self._most = self._stations_needed()
        check_size(_model_terms(line, self._most), MAX_TERMS, "terms in its CP-SAT model")
        self._few = self._most
        if "moved_tasks" in line.instance.objectives and set(line.instance.objectives) <= _COUNTS:
            filled = line.deciding_times.sum() / line.sides / (line.instance.takt or np.inf)
            self._few = min(self._most, max(self._gapless, int(1.1 * filled)) + 2)
        self._build(self._few)

    def solve(self, budget: Budget) -> Proof:
        """Fill the front by the epsilon-constraint method."""
        if self._few == self._most:
            return self._search(budget).run()
        first = self._search(Budget(0.7 * budget.seconds, budget.workers, budget.seed, budget.stop)).run()
        if (needed := self._stations_needed()) <= self._few and first.doubt is None:
            return first
        if not budget.left:
            return Proof(first.method, np.zeros(len(self._goals)), budget.ending)
        self._build(needed)
        if first.doubt is None:
            self._flow.model.add(self._flow.reached[self._few] == 1)
        search = self._search(budget)
        search.skip_the_known()
        return search.run()

    def _search(self, budget: Budget) -> EpsilonSearch:
        return EpsilonSearch(self._flow.model, self._goals, self._read_plan, self._front, budget)

    def _build(self, stations: int) -> None:
        line = self._line
        self._flow = flow = FlowModel(cp_model.CpModel(), line, stations, _time_grid(line))
        self._goals = []
        for name in line.instance.objectives:
            with _naming(name):
                self._goals.append(self._goal(name))
        _add_rules(flow)
        if self._front.plans:
            start = line.read_plans(self._front.plans[:1])
            if start.station.max(initial=-1) < stations:
                flow.suggest(start)

    def _stations_needed(self) -> int:
        """A plan with more is beaten by one on the front: each further station has an operator and a task."""
        line, front = self._line, self._front
        most = most_stations(line)
        if line.is_open and front.plans and set(front.objectives) <= _COUNTS:
            new = 0 if line.current is None else np.count_nonzero(line.current < 0)
            before = {"stations": 0, "operators": self._gapless, "moved_tasks": self._gapless + new}
            most = min(most, (front.values + [before[name] for name in front.objectives]).max(axis=1).min())
        return int(most)

    def _goal(self, name: str) -> Quantity:
        if name in self._line.instance.own_objectives:
            raise NoModelError
        if name in GOALS:
            return GOALS[name](self._flow)
        if name.startswith("peak:"):
            return peak(name.removeprefix("peak:"), self._flow)
        flags = _add(self._flow, TERMS[name])
        return Quantity(sum(flags), len(flags))

    def _read_plan(self, value: Callable[[Any], int]) -> Plan:
        return self._line.write_plans(self._flow.read(value))[0]


def any_plan(line: PacedLine, budget: Budget, most_terms: int) -> Plan | bool | None:
    """As `evaluation.exact.paced.feasibility.any_plan`, for a line that has a rule and no objective."""
    stations = most_stations(line)
    check_size(_model_terms(line, stations), most_terms, "terms in its CP-SAT model")
    flow = FlowModel(cp_model.CpModel(), line, stations, _time_grid(line))
    _add_rules(flow)
    status, solver = run_solver(flow.model, budget, budget.seconds)
    if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
        return False if status == cp_model.INFEASIBLE else None
    found = flow.read(solver.value)
    # Rounded times let a few more plans through.
    return None if line.score(found, [])[1].any() else line.write_plans(found)[0]


def _add_rules(flow: FlowModel) -> None:
    for rule in flow.line.rules:
        with _naming(f"the rule {rule.name}"):
            _add(flow, rule)
    flow.close_gaps(gapless_from(flow.line))
    if Depends.POSITIONS not in flow.line.depends:
        flow.fix_rotation()


def _add(flow: FlowModel, term: Term) -> Any:
    if (exact := term.exact or CONSTRAINTS.get(term.name)) is None:
        raise NoModelError
    return exact(flow)


@contextmanager
def _naming(term: str) -> Iterator[None]:
    try:
        yield
    except NoModelError:
        raise NoModelError(f"{term} has no CP-SAT model on this line") from None


def _time_grid(line: PacedLine) -> Grid:
    """Only the times that are used have a say in the step. It divides loads among any crew."""
    instance = line.instance
    work = (paced_times(line) if line.workers.differ else line.times, *line.setup_tables)
    shares = [table / crew for crew in np.union1d(line.task_crews, [1]) for table in work]
    pace = None if FOLLOW_OPERATORS.isdisjoint(instance.objectives) else [line.launch_interval, *line.window]
    cycles = line.model_cycle if "imbalance_cost" in instance.objectives else None
    changes = None if line.changeover_time is None else line.changeover_time[: 1 if line.is_open else None]
    return Grid(*shares, line.station_times, changes, pace, cycles, instance.confidence and instance.takt)


def _model_terms(line: PacedLine, stations: int) -> int:
    """Roughly how many variables and constraints the model will have."""
    objectives = set(line.instance.objectives)
    timed = objectives & (FOLLOW_OPERATORS | {"stoppage_risk"})
    terms = (line.balances + line.models // 10) * line.tasks * stations
    terms += line.balances * (len(line.apart) + len(line.together)) * stations
    places, resources = stations * line.sides, line.resources
    terms += (
        (line.workers.count + len(resources.uses) + len(resources.needed)) * places * (1 + line.tasks // 10)
    )
    if line.workers.differ:
        terms += line.workers.count * (2 * line.tasks * places + line.models * (places + line.tasks // 10))
    if line.two_sided:
        terms += line.tasks * (line.tasks + stations) * (line.models + 2)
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
