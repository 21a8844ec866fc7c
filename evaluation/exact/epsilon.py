"""Optima and whole fronts of an integer model, by the epsilon-constraint method on CP-SAT.

Each plan found adds the constraint "at least one objective is a step below this plan's". The front is
complete when that leaves no solution. The proof needs no single solve to finish, so each gets a slice
of the time, and a search that is cut short still has plans spread over the front.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.exact.budget import Budget
from evaluation.exact.front import Front, unbeaten
from evaluation.exact.integers import Quantity
from evaluation.exact.result import Proof
from evaluation.line import Plan

ROUNDED = "the instance's numbers have no common step that CP-SAT's integers can hold, so they were rounded"
_SLICES = 16
_POLL_SECONDS = 0.1

PlanReader = Callable[[Callable[[Any], int]], Plan]
"""Builds a plan, given a function that reads an expression's value in a solution."""


def run_solver(
    model: cp_model.CpModel, budget: Budget, seconds: float, callback: Any = None
) -> tuple[Any, cp_model.CpSolver]:
    """Solve for up to `seconds` of the budget. Returns the status, and the solver to read values from."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = min(seconds, budget.left)
    solver.parameters.num_workers = budget.workers
    solver.parameters.random_seed = budget.seed % 2**31
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    # Signals reach Python only on the main thread, so it has to stay out of the solver.
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model, callback)
        try:
            while not wait([solving], _POLL_SECONDS).done:
                if budget.stop():
                    solver.stop_search()
        finally:
            solver.stop_search()
    if solving.result() == cp_model.MODEL_INVALID:
        raise InputError(f"CP-SAT cannot hold this instance's numbers: {model.validate():.200}")
    return solving.result(), solver


class _Solutions(cp_model.CpSolverSolutionCallback):
    def __init__(self, goals: Sequence[Quantity], read_plan: PlanReader) -> None:
        super().__init__()
        self._goals, self._read_plan = goals, read_plan
        self.plans: list[Plan] = []
        self.counts: list[list[int]] = []

    def on_solution_callback(self) -> None:
        self.plans.append(self._read_plan(self.value))
        self.counts.append([self.value(goal.expression) for goal in self._goals])


class EpsilonSearch:
    """`model` must admit every feasible plan. It may admit more, and may overstate a solution's goals."""

    def __init__(
        self,
        model: cp_model.CpModel,
        goals: Sequence[Quantity],
        read_plan: PlanReader,
        front: Front,
        budget: Budget,
    ) -> None:
        for name, goal in zip(front.objectives, goals, strict=True):
            if goal.top > 2**53:
                raise InputError(f"{name} needs more digits than CP-SAT has; write the times with fewer")
        self._model, self._goals, self._read_plan = model, goals, read_plan
        self._front, self._budget = front, budget
        self._floors = np.zeros(len(goals), dtype=np.int64)
        self._met = np.empty((0, len(goals)), dtype=np.int64)
        self._excluded: set[tuple[int, ...]] = set()
        self._faithful = not any(goal.error for goal in goals)

    def skip_the_known(self) -> None:
        """Look only for plans that none on the front equals or beats. The goals must have no error."""
        known = [list(map(Quantity.count_of, self._goals, values)) for values in self._front.values]
        self._met = np.array(known, np.int64).reshape(-1, len(self._goals))
        self._exclude_what_is_beaten()

    def run(self) -> Proof:
        """Find each objective's least value and then the plans between, offering each to the front."""
        finished = self._find_extremes() or self._fill_in()
        if finished:
            self._floors = self._met.min(axis=0) if len(self._met) else self._floors
        bounds = np.array(
            [
                goal.value_of(int(floor)) - goal.error
                for goal, floor in zip(self._goals, self._floors, strict=True)
            ]
        )
        proven = self._faithful or not len(self._met)
        doubt = self._budget.ending if not finished else None if proven else ROUNDED
        return Proof("cp-sat", np.maximum(bounds, 0.0), doubt)

    def _find_extremes(self) -> bool:
        """Minimise each goal alone, for its bound. True if that already ends the search."""
        share = 1.0 if len(self._goals) == 1 else 0.5 / len(self._goals)
        for position, goal in enumerate(self._goals):
            if not self._budget.left:
                break
            self._model.minimize(goal.expression)
            status, bound = self._solve(self._budget.seconds * share)
            if status == cp_model.INFEASIBLE:
                return True
            self._floors[position] = max(0, round(bound * (1 - 1e-14)))
            self._model.add(goal.expression >= int(self._floors[position]))
        return bool((self._met <= self._floors).all(axis=1).any())

    def _fill_in(self) -> bool:
        self._model.clear_hints()
        rng = np.random.default_rng(self._budget.seed)
        seconds = self._budget.seconds / _SLICES
        while self._budget.left:
            self._exclude_what_is_beaten()
            spans = np.maximum(1, self._met.max(axis=0, initial=0) - self._floors)
            self._model.minimize(self._blend(rng.dirichlet(np.full(len(spans), 2.0)) / spans))
            status, _ = self._solve(seconds)
            if status == cp_model.INFEASIBLE:
                return True
            if status == cp_model.UNKNOWN:
                seconds *= 2
        return False

    def _blend(self, weights: Floats) -> Any:
        """A sum with small whole weights. It only steers the search, so their rounding harms no proof."""
        whole = [
            max(1, min(round(4 * weight / weights.min()), 2**56 // max(1, goal.top)))
            for weight, goal in zip(weights, self._goals, strict=True)
        ]
        return sum(weight * goal.expression for weight, goal in zip(whole, self._goals, strict=True))

    def _exclude_what_is_beaten(self) -> None:
        for counts in set(map(tuple, self._met.tolist())) - self._excluded:
            self._excluded.add(counts)
            below = [self._model.new_bool_var("") for _ in self._goals]
            for goal, count, flag in zip(self._goals, counts, below, strict=True):
                self._model.add(goal.expression <= count - 1).only_enforce_if(flag)
            self._model.add_bool_or(below)

    def _solve(self, seconds: float) -> tuple[Any, float]:
        solutions = _Solutions(self._goals, self._read_plan)
        status, solver = run_solver(self._model, self._budget, seconds, solutions)
        if solutions.plans:
            self._record(solutions.plans, np.array(solutions.counts, dtype=np.int64))
        return status, solver.best_objective_bound

    def _record(self, plans: list[Plan], counts: Ints) -> None:
        values, feasible = self._front.offer(plans)
        for position, goal in enumerate(self._goals):
            if not goal.error:
                scored = np.array([goal.count_of(value) for value in values[:, position]])
                if (scored > counts[:, position] * (1 + 1e-12)).any():
                    raise RuntimeError(f"the integer model understates {self._front.objectives[position]}")
                counts[:, position] = np.minimum(counts[:, position], scored)
        pooled = np.vstack([self._met, counts])
        rows = unbeaten(pooled.astype(float))
        # A plan that breaks a limit by less than the rounding rules out others that it has no right to.
        self._faithful &= bool(feasible[rows[rows >= len(self._met)] - len(self._met)].all())
        self._met = pooled[rows]
