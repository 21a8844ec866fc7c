"""The objectives of a paint booth."""

from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.objectives import Depends, Objectives

OBJECTIVES = Objectives()


class Operation(NamedTuple):
    """A batch of `count` plans on `line`. `order` is `(plans, jobs)`."""

    line: Any
    order: Ints
    count: int


@OBJECTIVES.declare(
    "time past the jobs' due times", unit="time", depends=Depends.SEQUENCE | Depends.POSITIONS
)
def lateness(run: Operation) -> Floats:
    """How late each job ends, summed."""
    ends = run.line.time[run.order].cumsum(axis=1)
    return np.maximum(ends - run.line.due[run.order], 0.0).sum(axis=1)
