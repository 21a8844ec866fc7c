"""Scoring plans on parallel lines."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.express import constraints
from evaluation.express.objectives import OBJECTIVES
from evaluation.express.operation import ExpressPlans, Operation
from evaluation.express.plans import ReadPlan, blank_batch, write_plan
from evaluation.express.tables import ExpressTables
from evaluation.line import Assessment, Plan
from evaluation.scoring import score_in_chunks

if TYPE_CHECKING:
    import pyarrow as pa

_CHUNK_CELLS = 30_000


class ExpressLine(ExpressTables):
    """Implements `evaluation.line.Line`, with `ExpressPlans` as the batch."""

    @property
    def applicable(self) -> tuple[str, ...]:
        """The objectives that `assess` scores."""
        return OBJECTIVES.applicable(self)

    def score(self, batch: ExpressPlans, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        """Values `(plans, objectives)` and violation `(plans,)`."""
        chunk = max(1, _CHUNK_CELLS // (self.lines * self.tasks * self.models))
        chosen = [OBJECTIVES.function(name) for name in objectives]
        return score_in_chunks(batch, chunk, partial(Operation, self), chosen, constraints.violation)

    def read_plans(self, plans: Sequence[Plan]) -> ExpressPlans:
        """Plans in JSON form as a batch; InputError if one lacks or repeats a task."""
        batch = blank_batch(self, len(plans))
        for row, plan in enumerate(plans):
            read = ReadPlan(self, plan)
            if read.gaps:
                raise InputError("; ".join(read.gaps[:3]))
            read.write_into(batch, row)
        return batch

    def write_plans(self, batch: ExpressPlans) -> list[Plan]:
        """A batch's plans in JSON form."""
        return [write_plan(self, *parts) for parts in zip(*batch, strict=True)]

    def assess(self, plan: Plan) -> Assessment:
        """The rules that a plan breaks, and its objectives if it is complete."""
        read = ReadPlan(self, plan)
        if read.gaps:
            return Assessment(read.gaps + read.disorder, {})
        run = self.operate(plan)
        objectives = {name: float(OBJECTIVES.function(name)(run)[0]) for name in self.applicable}
        return Assessment(read.disorder + constraints.explain(run), objectives)

    def operate(self, plan: Plan) -> Operation:
        """One complete plan in operation, as a batch of one."""
        return Operation(self, self.read_plans([plan]))

    def plan_schema(self) -> "pa.Schema":
        """One column, `lines`, with a field for each line."""
        import pyarrow as pa

        step = pa.struct([("task", pa.string()), ("mode", pa.int16()), ("factor", pa.float64())])
        stations = pa.list_(pa.list_(step))
        return pa.schema([("lines", pa.struct([(name, stations) for name in self.line_names]))])
