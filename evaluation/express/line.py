"""Scoring plans on parallel lines."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.express import constraints
from evaluation.express.objectives import OBJECTIVES
from evaluation.express.operation import ExpressPlans, Operation
from evaluation.express.plans import ReadPlan, blank_batch, write_plan
from evaluation.express.tables import ExpressTables
from evaluation.line import Assessment, Plan

if TYPE_CHECKING:
    import pyarrow as pa

_CHUNK_CELLS = 30_000


class ExpressLine(ExpressTables):
    """Implements `evaluation.line.Line`, with `ExpressPlans` as the batch."""

    @property
    def applicable(self) -> tuple[str, ...]:
        return tuple(OBJECTIVES)

    def score(self, batch: ExpressPlans, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        count = len(batch.order)
        values, violation = np.empty((count, len(objectives))), np.empty(count)
        chunk = max(1, _CHUNK_CELLS // (self.lines * self.tasks * self.models))
        for first in range(0, count, chunk):
            rows = slice(first, first + chunk)
            run = Operation(self, ExpressPlans(batch.order[rows], batch.station[rows], batch.mode[rows], batch.factor[rows]))
            for column, name in enumerate(objectives):
                values[rows, column] = OBJECTIVES[name](run)
            violation[rows] = constraints.violation(run)
        return values, violation

    def read_plans(self, plans: Sequence[Plan]) -> ExpressPlans:
        batch = blank_batch(self, len(plans))
        for row, plan in enumerate(plans):
            read = ReadPlan(self, plan)
            if read.gaps:
                raise InputError("; ".join(read.gaps[:3]))
            read.write_into(batch, row)
        return batch

    def write_plans(self, batch: ExpressPlans) -> list[Plan]:
        return [write_plan(self, *parts) for parts in zip(*batch, strict=True)]

    def assess(self, plan: Plan) -> Assessment:
        read = ReadPlan(self, plan)
        if read.gaps:
            return Assessment(read.gaps + read.disorder, {})
        run = self.operate(plan)
        objectives = {name: float(OBJECTIVES[name](run)[0]) for name in self.applicable}
        return Assessment(read.disorder + constraints.explain(run), objectives)

    def operate(self, plan: Plan) -> Operation:
        """One complete plan in operation, as a batch of one."""
        return Operation(self, self.read_plans([plan]))

    def plan_schema(self) -> "pa.Schema":
        import pyarrow as pa

        step = pa.struct([("task", pa.string()), ("mode", pa.int16()), ("factor", pa.float64())])
        stations = pa.list_(pa.list_(step))
        return pa.schema([("lines", pa.struct([(name, stations) for name in self.line_names]))])
