"""What a walk on a two-sided line reads and keeps. Arrays are `padded` along the stations."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints, pad, padded
from evaluation.jit import argument
from evaluation.two_sided.tables import COSTS, TwoSidedTables

UTILITY, IDLE, ERROR, DUE, TERMS = range(5)
"""The terms are the `COSTS`."""
KEPT, TRIAL = range(2)
WINDOW, UTILITY_COST, IDLE_COST, INTERVAL = range(4)
LEFT_TIME, RIGHT_TIME, LEFT_WAIT, RIGHT_WAIT, MODEL_ROWS = range(5)
SPAN = 2
"""After `UTILITY` and `IDLE`: what a unit adds to its customer's accumulated completion time."""


class State(NamedTuple):
    """All that a walk reads and keeps up to date."""

    objectives: Floats
    """`(objectives, TERMS)`"""
    stations: Floats
    """Rows `WINDOW` to `INTERVAL`; 0 in the padding, which therefore costs nothing."""
    work: Floats
    """`MODEL_ROWS` rows for each model."""
    pace: Floats
    model: Ints
    customer: Ints
    """By label, like `model`."""
    due: Floats
    """By the clock, less the time that a unit takes through the line."""
    earliness_cost: Floats
    tardiness_cost: Floats
    accumulated: bool
    time_unit: float
    """Of `completion`, which by the clock is the position of the last unit."""
    error_cost: float

    sequence: Ints
    """`(2, units)`: labels, kept and under trial. The rows are equal between moves."""
    start: Floats
    """`(units + 1, stations)`"""
    trial_start: Floats
    unit: Floats
    """`(2, units, 3)`: each unit's `UTILITY`, `IDLE` and `SPAN`."""
    redone: Ints
    """The positions that the trial worked out again."""
    completion: Floats
    """`(2, customers)`. The rows are equal between moves."""
    terms: Floats
    """`(2, TERMS)`"""
    values: Floats


def objective_terms(line: TwoSidedTables) -> Floats | None:
    """`(objectives, TERMS)`; None when an objective has only its numpy definition."""
    rows = dict(zip(COSTS, np.eye(TERMS), strict=True)) | {"weighted_cost": line.weights}
    names = line.instance.objectives
    return np.array([rows[name] for name in names]) if set(names) <= set(rows) else None


def make_state(line: TwoSidedTables, objectives: Floats, customer: Ints, model: Ints) -> State:
    """Room for the walks on one line."""
    interval = np.full(line.stations, line.launch_interval)
    starts = (line.units + 1, padded(line.stations))
    return State(
        objectives=objectives,
        stations=pad(np.array([line.window, line.utility_cost, line.idle_cost, interval])),
        work=pad(np.concatenate([line.times, line.waits], axis=1).reshape(-1, line.stations)),
        pace=argument(line.pace, float),
        model=argument(model, np.int64),
        customer=argument(customer, np.int64),
        due=line.due - (0.0 if line.accumulated else line.window.sum()),
        earliness_cost=argument(line.earliness_cost, float),
        tardiness_cost=argument(line.tardiness_cost, float),
        accumulated=line.accumulated,
        time_unit=1.0 if line.accumulated else line.launch_interval,
        error_cost=line.error_cost,
        sequence=np.zeros((2, line.units), np.int16),
        start=np.zeros(starts),
        trial_start=np.zeros(starts),
        unit=np.zeros((2, line.units, 3)),
        redone=np.zeros(line.units, np.int64),
        completion=np.zeros((2, line.customers)),
        terms=np.zeros((2, TERMS)),
        values=np.zeros(len(objectives)),
    )
