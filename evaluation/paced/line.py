"""Scoring plans on a paced line."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.line import Assessment, Plan
from evaluation.objectives import Depends
from evaluation.paced import constraints
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.operation import Operation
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

    def __new__(cls, instance: Any = None) -> "PacedLine":
        """An instance that `has_floor` gets the subclass that knows its features."""
        if cls is PacedLine and instance is not None and instance.has_floor:
            from evaluation.paced.floor.line import FloorLine

            return super().__new__(FloorLine)
        return super().__new__(cls)

    @property
    def applicable(self) -> tuple[str, ...]:
        return OBJECTIVES.applicable(self)

    @property
    def depends(self) -> Depends:
        """The parts of a plan that the instance's objectives or constraints can tell apart."""
        parts = [OBJECTIVES.about(name).depends for name in self.instance.objectives]
        return reduce(or_, parts + [each.depends for each in constraints.CONSTRAINTS if each.applies(self)])

    def operate(self, batch: Any) -> Operation:
        """The quantities that the objectives share, for a batch."""
        return Operation(self, batch)

    def score(self, batch: Any, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        size = max(self.units, self.models) * max(self.stations, 1) + self.models * self.tasks
        chunk = max(_CHUNK_CELLS // size, min(_LEAST_CHUNK, _MOST_CELLS // size), 1)
        chosen = [OBJECTIVES.function(name) for name in objectives]
        return score_in_chunks(batch, chunk, self.operate, chosen, self._violation)

    def read_plans(self, plans: Sequence[Plan]) -> Any:
        batch = self._blank(len(plans))
        for row, plan in enumerate(plans):
            read = self._read(plan)
            if read.gaps:
                raise InputError("; ".join(read.gaps[:3]))
            read.write_into(batch, row)
        return batch

    def write_plans(self, batch: Any) -> list[Plan]:
        return [write_plan(self, *parts) for parts in zip(*batch, strict=True)]

    def assess(self, plan: Plan) -> Assessment:
        read = self._read(plan)
        if read.gaps:
            return Assessment(read.gaps + read.disorder, {})
        batch = self._blank(1)
        read.write_into(batch, 0)
        run = self.operate(batch)
        if read.orders is not None:
            run.orders = read.orders[None]
        objectives = {name: float(OBJECTIVES.function(name)(run)[0]) for name in self.applicable}
        return Assessment(read.disorder + self._explain(run), objectives)

    def orders_in(self, plan: Plan) -> Ints:
        """`(units,)`: the order at each position of a complete plan: as it names them, or else by due."""
        named = self._read(plan).orders
        return self.day.orders_of(self.read_plans([plan]).sequence)[0] if named is None else named

    def detail(self, plan: Plan) -> PacedDetail:
        run = self.operate(self.read_plans([plan]))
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

    def _read(self, plan: Plan) -> ReadPlan:
        return ReadPlan(self, plan)

    def _blank(self, count: int) -> Any:
        return blank_batch(self, count)

    def _violation(self, run: Any) -> Floats:
        return constraints.violation(run)

    def _explain(self, run: Any) -> list[str]:
        return constraints.explain(run)
