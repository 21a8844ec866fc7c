"""Scoring plans on a paced line."""

from collections.abc import Sequence
from functools import partial, reduce
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.line import Assessment, Plan
from evaluation.objectives import Depends
from evaluation.paced import constraints
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.operation import Operation, PacedPlans
from evaluation.paced.plans import ReadPlan, blank_batch, write_plan
from evaluation.paced.tables import PacedTables
from evaluation.scoring import score_in_chunks

if TYPE_CHECKING:
    import pyarrow as pa

_CHUNK_CELLS = 250_000
_LEAST_CHUNK, _MOST_CELLS = 32, 12_000_000
"""Each position costs a few numpy calls whatever the chunk, so chunks are as large as memory allows."""


class PacedDetail(NamedTuple):
    """One plan in operation. `load` is `(models, stations)`; those per unit are `(units, stations)`."""

    load: Floats
    mixed_load: Floats
    unit_time: Floats
    start: Floats
    end: Floats
    unfinished: Floats
    idle: Floats
    final_start: Floats
    """`(stations,)`: where each operator stands after the last unit, which counts as utility work."""


class PacedLine(PacedTables):
    """Implements `evaluation.line.Line`, with `PacedPlans` as the batch."""

    @property
    def applicable(self) -> tuple[str, ...]:
        return OBJECTIVES.applicable(self)

    @property
    def depends(self) -> Depends:
        """The parts of a plan that the instance's objectives or constraints can tell apart."""
        parts = [OBJECTIVES.about(name).depends for name in self.instance.objectives]
        return reduce(or_, parts + [each.depends for each in constraints.CONSTRAINTS if each.applies(self)])

    def score(self, batch: PacedPlans, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        size = max(self.units, self.models) * max(self.stations, 1) + self.models * self.tasks
        chunk = max(_CHUNK_CELLS // size, min(_LEAST_CHUNK, _MOST_CELLS // size), 1)
        chosen = [OBJECTIVES.function(name) for name in objectives]
        return score_in_chunks(batch, chunk, partial(Operation, self), chosen, constraints.violation)

    def read_plans(self, plans: Sequence[Plan]) -> PacedPlans:
        batch = blank_batch(self, len(plans))
        for row, plan in enumerate(plans):
            read = ReadPlan(self, plan)
            if read.gaps:
                raise InputError("; ".join(read.gaps[:3]))
            read.write_into(batch, row)
        return batch

    def write_plans(self, batch: PacedPlans) -> list[Plan]:
        return [write_plan(self, *parts) for parts in zip(*batch, strict=True)]

    def assess(self, plan: Plan) -> Assessment:
        read = ReadPlan(self, plan)
        if read.gaps:
            return Assessment(read.gaps + read.disorder, {})
        batch = blank_batch(self, 1)
        read.write_into(batch, 0)
        run = Operation(self, batch)
        if read.orders is not None:
            run.orders = read.orders[None]
        objectives = {name: float(OBJECTIVES.function(name)(run)[0]) for name in self.applicable}
        return Assessment(read.disorder + constraints.explain(run), objectives)

    def orders_in(self, plan: Plan) -> Ints:
        """`(units,)`: the order at each position of a complete plan: as it names them, or else by due."""
        named = ReadPlan(self, plan).orders
        return self.day.orders_of(self.read_plans([plan]).sequence)[0] if named is None else named

    def detail(self, plan: Plan) -> PacedDetail:
        run = Operation(self, self.read_plans([plan]))
        per_unit = (run.unit_time, run.start[:-1], run.end, run.unfinished, run.idle)
        time, start, end, unfinished, idle = (table[:, 0] for table in per_unit)
        return PacedDetail(
            run.load[:, 0], run.mixed_load[0], time, start, end, unfinished, idle, run.start[-1, 0]
        )

    def plan_schema(self) -> "pa.Schema":
        import pyarrow as pa

        listing = pa.list_(pa.list_(pa.string()))
        balance = pa.struct([(name, listing) for name in self.model_names]) if self.per_model else listing
        return pa.schema(
            [("sequence", pa.list_(pa.string())), *([("balance", balance)] if self.tasks else [])]
        )
