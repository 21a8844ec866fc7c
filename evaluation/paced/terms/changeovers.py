"""The cost of one model following another."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import ByPair
from evaluation.paced.terms.term import objective


def _over_stations(line: PacedTables, stations: int) -> Floats:
    assert line.changeover is not None
    return line.changeover[:stations].sum(axis=0)


@objective(
    "cost or time of switching between models",
    unit="cost",
    depends=Depends.BALANCE | Depends.SEQUENCE,
    needs=Need("a changeover table", lambda line: line.changeover is not None),
    against_today="with its sequence",
    walk=[ByPair(_over_stations)],
)
def changeover(run: Operation) -> Floats:
    """Each pair of neighbours' cost at every station in use; zero without a table."""
    tables = run.line.changeover
    if tables is None:
        return np.zeros(run.count)
    if run.line.is_open:
        return tables[0].take(run.pairs).sum(axis=0) * run.station_count
    return tables.sum(axis=0).take(run.pairs).sum(axis=0)
