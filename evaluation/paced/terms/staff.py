"""How many stations and operators a plan takes, and the takt that they can keep."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evaluation.arrays import TINY, TOLERANCE, Floats
from evaluation.jit import helper, inline
from evaluation.line import Breach
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import ByLine, Reads, Sum, has_own_crews
from evaluation.paced.terms.levels import highest_level
from evaluation.paced.terms.term import objective, rule
from evaluation.paced.terms.view import CLOCK, CREW, LONGEST, NEED, Walk


@objective(
    "stations in use",
    unit="stations",
    depends=Depends.BALANCE,
    needs=Need("a takt in place of a list of stations", lambda line: line.is_open),
    walk=[Sum(lambda line: {"stations": 1}, step=0.0)],
    exact=lambda flow: flow.reached,
)
def stations(run: Operation) -> Floats:
    """The stations up to the last that has a task."""
    return run.station_count.astype(float)


class Staff(NamedTuple):
    """The data of the terms that count operators."""

    most: float
    weight: float
    """What an operator too many adds to the violation."""
    takt: float
    """Infinite unless walks should fill some stations, so as to empty others."""
    even: float
    """The takt, if the work were shared evenly."""
    parallel: bool


def _staff(line: PacedTables, stations: int) -> Staff:
    instance = line.instance
    only_counts = {"stations", "operators"} >= {*instance.objectives} and instance.takt
    work = line.deciding_times.sum() if line.by_mix else line.times.sum(axis=1).max()
    even = float(work / min(stations * line.sides, line.operator_limit))
    takt = float(only_counts or np.inf)
    return Staff(line.operator_limit, line.rule_violation, takt, even, line.crews_follow_plan)


@inline
def _operators(staff: Staff, walk: Walk) -> tuple[float, float]:
    people = filled = 0.0
    for place in range(len(walk.load)):
        people += walk.levels[CREW, place]
        filled += walk.levels[CREW, place] * min(1.0, walk.levels[NEED, place] / staff.takt) ** 2
    return people, -2 * filled


def _counts_operators(line: PacedTables) -> bool:
    """Only where the count says more than that of the stations, or people are the subject."""
    instance = line.instance
    conditional = not line.per_model and any(task.when for task in instance.tasks)
    return bool(instance.has_floor or line.has_deviations or instance.workers or conditional)


@objective(
    "people at work on the line",
    unit="operators",
    depends=Depends.BALANCE,
    needs=Need("tasks", _counts_operators),
    walk=[
        ByLine(
            _staff,
            _operators,
            lambda line, places: 2 * places,
            reads=Reads.MEMBERS,
            step=0.3,
            suits=has_own_crews,
        )
    ],
    exact=lambda flow: [flag for flags in flow.staff for flag in flags],
)
def operators(run: Operation) -> Floats:
    """The operators of the stations, or sides, that hold a task."""
    return run.operators


@inline
def _extra(staff: Staff, walk: Walk) -> tuple[float, float]:
    """Where crews follow the plan's takt, that is long enough to leave one at each station if need be."""
    return staff.weight * max(0.0, _operators(staff, walk)[0] - staff.most), 0.0


def _too_many(run: Operation) -> Iterator[Breach]:
    if (extra := float(run.operators[0] - run.line.operator_limit)) > 0:
        message = f"it takes {run.operators[0]:.0f} operators, but there are {run.line.operator_limit:.0f}"
        yield Breach("max_operators", message, extra)


@rule(
    binds=lambda line: np.isfinite(line.operator_limit),
    breaches=_too_many,
    walk=[ByLine(_staff, _extra, reads=Reads.MEMBERS)],
    exact=lambda flow: flow.model.add(sum(map(sum, flow.staff)) <= int(flow.line.operator_limit)),
)
def max_operators(run: Operation) -> Floats:
    """Operators past the number that there is."""
    return run.line.rule_violation * np.maximum(run.operators - run.line.operator_limit, 0.0)


@helper
def _shortest_takt(staff: Staff, walk: Walk) -> tuple[float, float]:
    """As `shortest_takts`, from levels that are for single operators."""
    work = 0.0
    for place in range(len(walk.load)):
        work += walk.levels[NEED, place]
    takt = even = max(work / max(staff.most, _operators(staff, walk)[0]), TINY)
    while True:
        people, raised, one_fewer, squares = 0.0, takt, np.inf, 0.0
        for place in range(len(walk.load)):
            longest = walk.levels[LONGEST, place]
            crew = max(1.0, np.ceil(longest / (takt * (1 + TOLERANCE))))
            people += crew * walk.levels[CREW, place]
            raised = max(raised, walk.levels[NEED, place] / crew)
            squares += max(0.0, walk.levels[NEED, place] / crew - even) ** 2
            if crew > 1:
                one_fewer = min(one_fewer, longest / (crew - 1))
        walk.tally[CLOCK] += 4 * len(walk.load)
        if people > staff.most and one_fewer < np.inf:
            raised = max(raised, one_fewer)
        if raised <= takt:
            return takt, np.sqrt(squares)
        takt = raised


@inline
def _takt(staff: Staff, walk: Walk) -> tuple[float, float]:
    return _shortest_takt(staff, walk) if staff.parallel else highest_level(walk, NEED, staff.even)


@objective(
    "the shortest takt that the operators can keep",
    unit="time",
    depends=Depends.BALANCE,
    needs=Need(
        "a number of operators in place of a takt (--operators)", lambda line: line.instance.finds_takt
    ),
    walk=[ByLine(_staff, _takt, reads=Reads.MEMBERS)],
)
def takt(run: Operation) -> Floats:
    """The least takt at which the plan keeps the takt rule and the confidence."""
    return run.takt
