"""The three Arrow tables of a run."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from evaluation.arrays import Floats, Ints
from evaluation.line import Line
from islands.run import PROVENANCE
from islands.runtime.logs import MigrationLog, Snapshot
from islands.storage.plans import PlanColumns
from operators.population import Population
from operators.space import Space

ORDERS = pa.field("orders", pa.list_(pa.string()))
MIGRATION_SCHEMA = pa.schema(
    {
        "first_epoch": pa.int64(),
        "last_epoch": pa.int64(),
        "source_island": pa.int32(),
        "target_island": pa.int32(),
        "source_algorithm": pa.string(),
        "target_algorithm": pa.string(),
        "plans": pa.int64(),
    }
)


def front_schema(line: Line, with_orders: bool = False) -> pa.Schema:
    """The columns of `front.arrow` for a line. A search's orders follow from its models, and have none."""
    objectives = [(name, pa.float64()) for name in line.instance.objectives]
    provenance = zip(PROVENANCE, (pa.float64(), pa.int32(), pa.string(), pa.int64()), strict=True)
    return pa.schema([*objectives, *line.plan_schema(), *[ORDERS] * with_orders, *provenance])


def front_table(line: Line, values: Floats, plans: pa.Table, *provenance: Ints | Floats | list) -> pa.Table:
    """Sorted by the objectives. `provenance` is one column for each of `PROVENANCE`."""
    schema = front_schema(line, ORDERS.name in plans.column_names)
    table = pa.table([*values.T, *plans.columns, *provenance], schema=schema)
    return table.take(np.lexsort(values.T[::-1]))


class FrontTable:
    """Builds a run's front table at each checkpoint."""

    def __init__(self, space: Space, algorithms: Sequence[str]) -> None:
        self._schema, self._algorithms = front_schema(space.line), algorithms
        self._plans = PlanColumns(space)

    def build(self, front: Population, origin: Ints, found_in: Ints) -> pa.Table:
        """As `front_table`, but sorted before the plans are spelt out, which saves copying their names."""
        order = np.lexsort(front.values.T[::-1])
        front, origin = front[order], origin[order]
        provenance = [front.violation, origin, [self._algorithms[at] for at in origin], found_in[order]]
        columns = [*front.values.T, *self._plans.of(front.genes).columns, *provenance]
        return pa.table(columns, schema=self._schema)


def history_table(rows: Sequence[Snapshot], objectives: int) -> pa.Table:
    """Snapshots as the table of `history.arrow`."""
    sizes = [len(row.values) for row in rows]
    flat = np.concatenate([np.empty(0), *(row.values.ravel() for row in rows)])
    points = pa.ListArray.from_arrays(np.arange(0, len(flat) + 1, objectives, dtype=np.int32), flat)
    best = [row.values.min(axis=0) if len(row.values) else None for row in rows]
    return pa.table(
        {
            "epoch": pa.array([row.epoch for row in rows], pa.int64()),
            "seconds": pa.array([row.seconds for row in rows], pa.float64()),
            "evaluations": pa.array([row.evaluations for row in rows], pa.int64()),
            "plans": pa.array(sizes, pa.int64()),
            "best": pa.array(best, pa.list_(pa.float64())),
            "contributed": pa.array([row.contributed for row in rows], pa.list_(pa.int64())),
            "values": pa.ListArray.from_arrays(np.cumsum([0, *sizes], dtype=np.int32), points),
        }
    )


def history_rows(table: pa.Table, objectives: int) -> list[Snapshot]:
    """The inverse of `history_table`."""
    counts = table.select(["epoch", "seconds", "evaluations"]).to_pylist()
    return [
        Snapshot(
            **row,
            values=values.values.flatten().to_numpy().reshape(-1, objectives),
            contributed=contributed.values.to_numpy(),
        )
        for row, values, contributed in zip(counts, table["values"], table["contributed"], strict=True)
    ]


def migration_table(log: MigrationLog, epochs: int) -> pa.Table:
    """A log as the table of `migrations.arrow`."""
    windows, source, target = np.nonzero(log.counts)
    length, labels = log.window(epochs), np.array(log.labels)
    islands = [ends if log.by_island else pa.nulls(len(ends)) for ends in (source, target)]
    span = [windows * length + 1, np.minimum((windows + 1) * length, epochs)]
    columns = [*span, *islands, labels[source], labels[target], log.counts[windows, source, target]]
    return pa.table(columns, schema=MIGRATION_SCHEMA)
