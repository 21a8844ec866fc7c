"""The cost of one model following another. A move changes it only where it cuts, or within what it reverses."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats
from evaluation.jit import inline
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_reversal, pairs_rise, pairs_sum, with_gap
from evaluation.paced.terms.term import objective
from evaluation.paced.terms.view import CLOCK, Walk


class Costs(NamedTuple):
    """The data of the changeovers' term."""

    cyclic: bool
    by_pair: Floats
    """`(models + 1, models + 1)`, over all stations."""


def _set_up(line: PacedTables, stations: int) -> Costs:
    assert line.changeover is not None
    return Costs(line.cyclic, with_gap(line.changeover[:stations].sum(axis=0), line.day.previous))


@inline
def _load(costs: Costs, walk: Walk) -> float:
    return pairs_sum(walk, costs.by_pair)


@inline
def _rise(costs: Costs, walk: Walk, move: Move, most: float) -> float:
    walk.tally[CLOCK] += (move.end - move.first) * is_reversal(move)
    return pairs_rise(walk, costs.by_pair, costs.cyclic, move)


@objective(
    "cost or time of switching between models",
    unit="cost",
    depends=Depends.BALANCE | Depends.SEQUENCE,
    needs=Need("a changeover table", lambda line: line.changeover is not None),
    against_today="with its sequence",
    walk=[BySequence(_set_up, _load, _rise, ticks=2, gains_from_length=True)],
)
def changeover(run: Operation) -> Floats:
    """Each pair of neighbours' cost at every station in use; zero without a table."""
    tables = run.line.changeover
    if tables is None:
        return np.zeros(run.count)
    if run.line.is_open:
        return tables[0].take(run.pairs).sum(axis=0) * run.station_count
    return tables.sum(axis=0).take(run.pairs).sum(axis=0)
