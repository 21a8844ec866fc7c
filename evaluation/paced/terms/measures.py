"""Anything that adds up at a place, such as shelf space: as a limit, and as an objective."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from evaluation.arrays import LANES, Floats, excess, pad, with_margin
from evaluation.jit import inline
from evaluation.line import Breach
from evaluation.objectives import Depends, Each
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms import lanes
from evaluation.paced.terms.forms import ByLine, ByPlace, Reads
from evaluation.paced.terms.term import at_place, objective, rule
from evaluation.paced.terms.view import Walk


class Limits(NamedTuple):
    """The data of the rule on measures."""

    most: Floats
    """`(places, measures)`"""
    weights: Floats
    """`(1, measures)`"""


def _weights(line: PacedTables) -> Floats:
    """`(measures,)`: the task that uses most counts as one broken rule."""
    most = line.resources.uses.max(axis=1, initial=0.0)
    return line.rule_violation / np.where(most > 0, most, 1.0)


def _limits(line: PacedTables, stations: int) -> Limits:
    most = with_margin(line.resources.limits.T[:stations].repeat(line.sides, axis=0))
    return Limits(pad(most), pad(_weights(line)[None]))


@inline
def _past_limits(limits: Limits, walk: Walk, place: int) -> float:
    past = zero = lanes.spread(0.0)
    for first in range(0, limits.most.shape[1], LANES):
        over = lanes.load(walk.amounts, place, first) - lanes.load(limits.most, place, first)
        past += lanes.load(limits.weights, 0, first) * lanes.larger(over, zero)
    return lanes.total(past)


def _past(run: Operation) -> Floats:
    """`(measures, plans, places)`"""
    return excess(run.amounts, run.by_place(run.line.resources.limits.T).T[:, None])


def _too_full(run: Operation) -> Iterator[Breach]:
    line, past = run.line, _past(run)[:, 0]
    for place, measure in np.argwhere(past.T).tolist():
        name, limit = (
            line.resources.measure_names[measure],
            line.resources.limits[measure, place // line.sides],
        )
        users = np.flatnonzero((run.place[0, 0] == place) & (line.resources.uses[measure] > 0))
        message = (
            f"station {line.place_names[place]} has {run.amounts[measure, 0, place]:.10g} of {name},"
            f" more than its limit of {limit:.10g}"
        )
        tasks = tuple(line.task_names[task] for task in users)
        yield Breach("measures", message, float(past[measure, place]), tasks=tasks, **at_place(line, place))


@rule(
    binds=lambda line: np.isfinite(line.resources.limits).any(),
    breaches=_too_full,
    walk=[ByPlace(_limits, _past_limits, reads=Reads.AMOUNTS)],
)
def measure_limits(run: Operation) -> Floats:
    """Amounts past their limits."""
    return (_weights(run.line)[:, None] * _past(run).sum(axis=2)).sum(axis=0)


class Peak(NamedTuple):
    """The data of one measure's objective."""

    measure: int
    even: float
    """The amount at each place, if it were shared evenly."""


def _peak(name: str, line: PacedTables, stations: int) -> Peak:
    measure = line.resources.measure_names.index(name)
    return Peak(measure, float(line.resources.uses[measure].sum() / (stations * line.sides)))


@inline
def _highest(peak: Peak, walk: Walk) -> tuple[float, float]:
    highest = squares = 0.0
    for place in range(len(walk.amounts)):
        amount = walk.amounts[place, peak.measure]
        highest = max(highest, amount)
        squares += max(0.0, amount - peak.even) ** 2
    return highest, np.sqrt(squares)


def _least_peak(name: str, line: PacedTables) -> float:
    measure, even = _peak(name, line, line.stations)
    uses = line.resources.uses[measure]
    return float(max(uses.max(), np.ceil(even - 1e-6) if (uses % 1 == 0).all() else even))


@objective(
    "the most NAME at any station",
    unit="amount",
    depends=Depends.BALANCE,
    each=Each("measure", lambda instance: [measure.name for measure in instance.measures]),
    aids=lambda name: {
        "walk": [ByLine(partial(_peak, name), _highest, lambda line, places: places, reads=Reads.AMOUNTS)],
        "bound": partial(_least_peak, name),
    },
)
def peak(name: str, run: Operation) -> Floats:
    """The largest amount of one measure, over places."""
    return run.amounts[run.line.resources.measure_names.index(name)].max(axis=1)
