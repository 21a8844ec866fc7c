"""Scoring plans on a paced line with a layout, parallel operators or varying times."""

from typing import TYPE_CHECKING, Any

from evaluation.arrays import Floats
from evaluation.line import Plan
from evaluation.paced.floor import constraints
from evaluation.paced.floor.fields import SIDES, ruling_out
from evaluation.paced.floor.operation import FloorOperation, FloorPlans, ParallelOperation, TwoSidedOperation
from evaluation.paced.floor.plans import ReadFloorPlan, blank_floor_batch, write_floor_plans
from evaluation.paced.line import PacedLine

if TYPE_CHECKING:
    import pyarrow as pa


class FloorLine(PacedLine):
    """What `PacedLine(instance)` gives where `instance.has_floor`. The batch is `FloorPlans`."""

    @property
    def applicable(self) -> tuple[str, ...]:
        """Without the objectives that a feature rules out."""
        asked = self.instance.objectives
        return tuple(
            name for name in super().applicable if name in asked or not ruling_out(self.instance, name)
        )

    def operate(self, batch: Any) -> FloorOperation:
        """The quantities that the objectives share."""
        if self.instance.layout == "two-sided":
            return TwoSidedOperation(self, batch)
        return ParallelOperation(self, batch) if self.instance.parallel else FloorOperation(self, batch)

    def write_plans(self, batch: Any) -> list[Plan]:
        """A batch's plans in JSON form."""
        return write_floor_plans(self, batch)

    def plan_schema(self) -> "pa.Schema":
        """A station of a U or of a two-sided line is a struct of its two lists."""
        import pyarrow as pa

        if not (sides := SIDES[self.instance.layout]):
            return super().plan_schema()
        names = pa.list_(pa.string())
        return pa.schema(
            [("sequence", names), ("balance", pa.list_(pa.struct([(side, names) for side in sides])))]
        )

    def _read(self, plan: Plan) -> ReadFloorPlan:
        return ReadFloorPlan(self, plan)

    def _blank(self, count: int) -> FloorPlans:
        return blank_floor_batch(self, count)

    def _violation(self, run: Any) -> Floats:
        return constraints.violation(run)

    def _explain(self, run: Any) -> list[str]:
        return constraints.explain(run)
