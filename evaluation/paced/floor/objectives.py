"""The objectives that come with parallel operators and varying times. Each gives `(plans,)`."""

import numpy as np

from evaluation.arrays import Floats, excess
from evaluation.objectives import Depends, Need, Objectives
from evaluation.paced.floor.operation import FloorOperation
from evaluation.paced.operation import Operation

FLOOR_OBJECTIVES = Objectives()


@FLOOR_OBJECTIVES.declare(
    "people at work on the line",
    unit="operators",
    depends=Depends.BALANCE,
    needs=Need("tasks", lambda line: line.instance.has_floor or line.has_deviations),
)
def operators(run: Operation) -> Floats:
    """The operators of the stations, or sides, that hold a task."""
    return _on_floor(run).operators


@FLOOR_OBJECTIVES.declare(
    "the shortest takt that the operators can keep",
    unit="time",
    depends=Depends.BALANCE,
    needs=Need(
        "a number of operators in place of a takt (--operators)", lambda line: line.instance.finds_takt
    ),
)
def takt(run: Operation) -> Floats:
    """The least takt at which the plan keeps the takt rule and the confidence."""
    return _on_floor(run).takt


@FLOOR_OBJECTIVES.declare(
    "the chance that a unit overruns the takt somewhere",
    unit="probability",
    depends=Depends.BALANCE,
    needs=Need(
        "a takt, and the deviations of the task times",
        lambda line: line.has_deviations and bool(line.instance.takt or line.instance.finds_takt),
    ),
)
def overrun_risk(run: Operation) -> Floats:
    """By demand, each model's chance of passing its time at one station or more."""
    in_time = chances_in_time(_on_floor(run)).prod(axis=2)
    return np.einsum("m,mp->p", run.line.demand / run.line.units, 1 - in_time)


def chances_in_time(run: FloorOperation) -> Floats:
    """`(models, plans, stations)`: the chance that the model is finished within its operator's time."""
    from scipy.special import ndtr

    takt, varies = run.takt[:, None], run.spread > 0
    margin = (run.crew * takt - run.full_load) / np.where(varies, run.spread, 1.0)
    return np.where(varies, ndtr(margin), excess(run.load, takt) == 0)


def _on_floor(run: Operation) -> FloorOperation:
    return run if isinstance(run, FloorOperation) else FloorOperation(run.line, run.plans)
