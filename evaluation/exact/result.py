"""What an exact search found, and how much of it is proven."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from evaluation.arrays import Floats, excess
from evaluation.exact.front import Front
from evaluation.line import Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Proof:
    """A method's claim about the front it filled.

    No feasible plan is below `bounds` `(objectives,)` in any objective. Without a `doubt`, every feasible
    plan is equalled or beaten by one on the front.
    """

    method: str
    bounds: Floats
    doubt: str | None = None


@dataclass(frozen=True)
class ExactResult:
    """`optimal`: the plans are the whole Pareto front. `infeasible`: no plan exists. Both are proven.

    Of ranked objectives, only the front's best plan is given.

    `feasible` (plans) and `unknown` (none) come with a `doubt` that says why there is no proof.
    """

    status: Status
    method: str
    objectives: list[str]
    plans: list[Plan]
    values: Floats
    bounds: Floats
    doubt: str | None
    seconds: float

    @property
    def best(self) -> Floats:
        """Each objective's least value among the plans; infinite when there are none."""
        return self.values.min(axis=0, initial=np.inf)

    @property
    def gaps(self) -> Floats:
        """(best - bound) / best for each objective; NaN when there are no plans."""
        if not self.plans:
            return np.full(len(self.objectives), np.nan)
        return excess(self.best, self.bounds) / np.where(self.best > 0, self.best, 1.0)

    def report(self) -> dict[str, Any]:
        """All but the plans, in JSON form. A figure that does not exist is None."""
        figures = {
            name: {
                objective: float(value) if np.isfinite(value) else None
                for objective, value in zip(self.objectives, values, strict=True)
            }
            for name, values in (("best", self.best), ("bound", self.bounds), ("gap", self.gaps))
        }
        verdict = {"status": self.status, "method": self.method, "doubt": self.doubt}
        return verdict | {"plans": len(self.plans), "seconds": self.seconds} | figures


def conclude(front: Front, proof: Proof, seconds: float) -> ExactResult:
    """The result of a search. A plan that meets every bound is optimal, even if the method was cut short."""
    rows = np.arange(len(front.plans))
    for column in front.values.T if front.line.instance.ranked and front.plans else ():
        rows = rows[excess(column[rows], column[rows].min()) == 0]
    plans, values = [front.plans[row] for row in rows], front.values[rows]
    best = values.min(axis=0, initial=np.inf)
    at_every_bound = (excess(front.values, proof.bounds) == 0).all(axis=1).any()
    if proof.doubt is None or at_every_bound:
        status: Status = "optimal" if front.plans else "infeasible"
        bounds, doubt = best, None
    else:
        status = "feasible" if front.plans else "unknown"
        bounds, doubt = np.minimum(proof.bounds, best), proof.doubt
    return ExactResult(status, proof.method, front.objectives, plans, values, bounds, doubt, seconds)
