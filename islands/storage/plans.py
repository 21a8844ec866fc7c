"""From genes to the plan columns of a front, and whether genes from a file are plans at all."""

from typing import Protocol, runtime_checkable

import numpy as np
import pyarrow as pa

from evaluation.errors import InputError
from operators.population import Genes
from operators.space import Space

_CHUNK_ENTRIES = 1_000_000
"""Keeps a chunk's names within the 2 GB that one Arrow array of strings holds."""


@runtime_checkable
class BulkSpace(Protocol):
    """A space whose plans can be too long to handle as Python lists. Other spaces need neither method."""

    def plan_table(self, genes: Genes) -> pa.Table:
        """`Space.to_plans` as a table."""

    def are_plans(self, genes: Genes) -> bool:
        """Whether kernels can safely be given these rows, whatever numbers they hold."""


class PlanColumns:
    """Spells out a run's front again and again. Where that is slow, it redoes only the plans that are new."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._plans = space.line.plan_schema().empty_table()
        self._rows: dict[bytes, int] = {}

    def of(self, genes: Genes) -> pa.Table:
        """A row for each plan, with the columns of the line's `plan_schema`."""
        space = self._space
        if isinstance(space, BulkSpace) and len(genes):
            rows_each = max(1, _CHUNK_ENTRIES // space.width)
            chunks = (genes[first : first + rows_each] for first in range(0, len(genes), rows_each))
            return pa.concat_tables(map(space.plan_table, chunks))
        keys = [row.tobytes() for row in genes]
        rows = np.array([self._rows.get(key, -1) for key in keys], np.int64)
        new = np.flatnonzero(rows < 0)
        rows[new] = len(self._plans) + np.arange(len(new))
        plans = space.to_plans(genes[new]) if len(new) else []
        spelt = pa.concat_tables([self._plans, pa.Table.from_pylist(plans, self._plans.schema)])
        self._plans, self._rows = spelt.take(rows), {key: row for row, key in enumerate(keys)}
        return self._plans


def are_plans(space: Space, genes: Genes) -> bool:
    """Genes are sound if the plans they spell out are complete, and give the same genes back."""
    if isinstance(space, BulkSpace):
        return space.are_plans(genes)
    try:
        return np.array_equal(space.from_plans(space.to_plans(genes)), genes)
    except InputError:
        return False
