"""Choosing and running an exact method."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, Protocol

from evaluation.errors import InputError, unknown
from evaluation.exact.budget import Budget
from evaluation.exact.front import Front
from evaluation.exact.result import ExactResult, Proof, conclude
from evaluation.kinds import line_for
from evaluation.line import Instance

METHODS = ("auto", "cp-sat", "enumerate")


class Method(Protocol):
    """Made from a line and the front to fill. Making it refuses an instance that is too large."""

    def solve(self, budget: Budget) -> Proof: ...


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
    if method == "cp-sat" and instance.kind != "paced":
        raise InputError(f"CP-SAT models paced lines only, and this one is {instance.kind}", "method")
    budget = Budget(seconds, workers, seed, stop)
    front = Front(line_for(instance))
    chosen = _method_for(front, method, factor_steps)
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


def _method_for(front: Front, method: str, factor_steps: int) -> Method:
    line: Any = front.line
    if line.instance.kind == "two-sided":
        from evaluation.exact.two_sided.search import TwoSidedSearch

        return TwoSidedSearch(line, front)
    if line.instance.kind == "express":
        from evaluation.exact.express.search import ExpressSearch

        return ExpressSearch(line, front, factor_steps)

    from evaluation.exact.paced.enumeration import PacedEnumeration

    if method == "enumerate":
        return PacedEnumeration(line, front)
    if find_spec("ortools") is None:
        raise InputError(
            "solving a paced line exactly needs OR-Tools, which is not installed: install this package's "
            "extra `exact`, or run `pip install ortools`; a very small line can do with --method enumerate"
        )
    from evaluation.exact.paced.model import PacedModel
    from evaluation.exact.paced.portfolio import PacedPortfolio

    return PacedPortfolio(line, front) if method == "auto" else PacedModel(line, front)
