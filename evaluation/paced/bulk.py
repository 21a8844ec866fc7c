"""Many paced plans at once, spelt out and checked without a Python object for each unit or task."""

from typing import TYPE_CHECKING

import numpy as np

from evaluation.arrays import Ints
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import PacedPlans

if TYPE_CHECKING:
    import pyarrow as pa


def plan_table(line: PacedLine, batch: PacedPlans) -> "pa.Table":
    """What `line.write_plans` gives, as a table with the columns of `line.plan_schema`."""
    import pyarrow as pa

    launched = pa.array(line.model_names, pa.string()).take(batch.sequence.ravel())
    columns = [_lists(launched, np.full(len(batch.sequence), line.units))]
    if line.tasks:
        stations = np.full(len(batch.station), line.stations)
        if line.is_open:
            stations = batch.station.max(axis=(1, 2)).astype(np.int64) + 1
        balances = [
            _listings(line, batch.order[:, at], batch.station[:, at], stations) for at in range(line.balances)
        ]
        columns.append(
            pa.StructArray.from_arrays(balances, line.model_names) if line.per_model else balances[0]
        )
    return pa.table(columns, schema=line.plan_schema())


def are_complete(line: PacedLine, batch: PacedPlans) -> bool:
    """Whether every plan launches the demand, and lists each task once, station after station."""
    launches = np.repeat(np.arange(line.models), line.demand)
    if not (np.sort(batch.sequence, kind="stable") == launches).all():
        return False
    if not (np.sort(batch.order, kind="stable") == np.arange(line.tasks)).all():
        return False
    along = np.take_along_axis(batch.station, batch.order, axis=2)
    return bool(((along >= 0) & (along < line.stations)).all() and (np.diff(along) >= 0).all())


def _listings(line: PacedLine, order: Ints, station: Ints, stations: Ints) -> "pa.Array":
    """Each plan's tasks by station. `order` and `station` are `(plans, tasks)`, `stations` is `(plans,)`."""
    import pyarrow as pa

    first = np.cumsum(stations) - stations
    slot = (np.take_along_axis(station, order, axis=1) + first[:, None]).ravel()
    names = pa.array(line.task_names, pa.string()).take(order.ravel()[np.argsort(slot, kind="stable")])
    return _lists(_lists(names, np.bincount(slot, minlength=stations.sum())), stations)


def _lists(values: "pa.Array", lengths: Ints) -> "pa.Array":
    import pyarrow as pa

    return pa.ListArray.from_arrays(np.append(0, np.cumsum(lengths)).astype(np.int32), values)
