"""Running an exact method. Each kind of line chooses its own, in `evaluation.exact.<kind>.method`."""

from collections.abc import Callable
from importlib import import_module

from evaluation.errors import InputError, unknown
from evaluation.exact.budget import Budget
from evaluation.exact.front import Front
from evaluation.exact.method import Choices, Method
from evaluation.exact.result import ExactResult, conclude
from evaluation.kinds import KINDS, line_for
from evaluation.line import Instance

METHODS = ("auto", "cp-sat", "enumerate")


def solve_exact(
    instance: Instance,
    seconds: float = 60.0,
    *,
    method: str = "auto",
    workers: int = 1,
    seed: int = 0,
    factor_steps: int = 2,
    stop: Callable[[], bool] | None = None,
    on_start: Callable[[Front], None] | None = None,
) -> ExactResult:
    """The instance's Pareto front (its optimum, for one objective), or the best found in `seconds`.

    `workers` and `seed` are CP-SAT's. `factor_steps` divides an express task's `time_range`.
    The search ends early once `stop` returns true. `on_start` is given the front to be filled, when the
    model is built and the clock starts.
    """
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS), "method")
    budget = Budget(seconds, workers, seed, stop)
    front = Front(line_for(instance))
    chosen: Method = import_module(f"evaluation.exact.{KINDS[instance.kind]}.method").method_for(
        front, Choices(method, factor_steps)
    )
    budget.restart()
    if on_start is not None:
        on_start(front)
    return conclude(front, chosen.solve(budget), budget.spent)


def minimise_with_cp_sat(
    instance: Instance, objective: str, seconds: float, *, workers: int = 1, seed: int = 0
) -> ExactResult:
    """One objective of a paced line. The result's `best[0]` is its value, infinite if no plan was found."""
    return solve_exact(
        instance.changed(objectives=[objective]), seconds, method="cp-sat", workers=workers, seed=seed
    )
