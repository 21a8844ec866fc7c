"""Many paced plans at once, spelt out and checked without a Python object for each unit or task."""

from typing import TYPE_CHECKING

import numpy as np

from evaluation.arrays import Ints
from evaluation.paced.fields import SIDES
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import PacedPlans
from evaluation.paced.workers import NOBODY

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
            _listings(line, batch.order[:, at], batch.station[:, at], batch.side[:, at], stations)
            for at in range(line.balances)
        ]
        columns.append(
            pa.StructArray.from_arrays(balances, line.model_names) if line.per_model else balances[0]
        )
    if line.workers.count:
        columns.append(_posts(line, batch.worker, stations))
    return pa.table(columns, schema=line.plan_schema())


def are_complete(line: PacedLine, batch: PacedPlans) -> bool:
    """Whether every plan launches the demand, and lists each task once, station after station."""
    launches = np.repeat(np.arange(line.models), line.demand)
    if not (np.sort(batch.sequence, kind="stable") == launches).all():
        return False
    if not (np.sort(batch.order, kind="stable") == np.arange(line.tasks)).all():
        return False
    if not ((batch.worker >= NOBODY) & (batch.worker < line.workers.count)).all():
        return False
    sides, last = 1 + (line.instance.layout != "straight"), 2 * line.stations - 1
    if not (
        (batch.station >= 0) & (batch.station < line.stations) & (batch.side >= 0) & (batch.side < sides)
    ).all():
        return False
    stop = np.where(batch.side * line.u_shaped, last - batch.station, batch.station)
    return bool((np.diff(np.take_along_axis(stop, batch.order, axis=2)) >= 0).all())


def _listings(line: PacedLine, order: Ints, station: Ints, side: Ints, stations: Ints) -> "pa.Array":
    """Each plan's tasks by station. `stations` is `(plans,)`, and the others are `(plans, tasks)`."""
    import pyarrow as pa

    first = np.cumsum(stations) - stations
    slot = (np.take_along_axis(station, order, axis=1) + first[:, None]).ravel()
    side, sides = np.take_along_axis(side, order, axis=1).ravel(), SIDES[line.instance.layout]
    lists = []
    for own in (side == number for number in range(len(sides) or 1)):
        names = pa.array(line.task_names, pa.string()).take(
            order.ravel()[own][slot[own].argsort(kind="stable")]
        )
        lists.append(_lists(names, np.bincount(slot[own], minlength=stations.sum())))
    return _lists(pa.StructArray.from_arrays(lists, sides) if sides else lists[0], stations)


def _posts(line: PacedLine, worker: Ints, stations: Ints) -> "pa.Array":
    """Each plan's workers. `worker` is `(plans, places)`."""
    import pyarrow as pa

    names = pa.array([None, *line.workers.names], pa.string())
    listed = worker.reshape(len(worker), line.stations, line.sides)[
        np.arange(line.stations) < stations[:, None]
    ]
    sides = [names.take(side - NOBODY) for side in listed.T]
    return _lists(
        pa.StructArray.from_arrays(sides, SIDES["two-sided"]) if line.two_sided else sides[0], stations
    )


def _lists(values: "pa.Array", lengths: Ints) -> "pa.Array":
    import pyarrow as pa

    return pa.ListArray.from_arrays(np.append(0, np.cumsum(lengths)).astype(np.int32), values)
