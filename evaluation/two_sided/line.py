"""Scoring plans on a two-sided line."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.line import Assessment, Plan
from evaluation.records import look_up, parse
from evaluation.scoring import score_in_chunks
from evaluation.two_sided.instance import TwoSidedPlan
from evaluation.two_sided.objectives import OBJECTIVES
from evaluation.two_sided.operation import Operation, TwoSidedPlans
from evaluation.two_sided.tables import TwoSidedTables

if TYPE_CHECKING:
    import pyarrow as pa

_CHUNK_CELLS = 100_000


class TwoSidedLine(TwoSidedTables):
    """Implements `evaluation.line.Line`, with `TwoSidedPlans` as the batch."""

    @property
    def applicable(self) -> tuple[str, ...]:
        """The objectives that `assess` scores; `weighted_cost` only if there are weights."""
        return OBJECTIVES.applicable(self)

    def score(self, batch: TwoSidedPlans, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        """Values `(plans, objectives)`, and a violation of zero: every complete sequence is feasible."""
        chunk = max(4, _CHUNK_CELLS // (self.units * self.stations))
        chosen = [OBJECTIVES.function(name) for name in objectives]
        return score_in_chunks(batch, chunk, partial(Operation, self), chosen, lambda _: 0.0)

    def read_plans(self, plans: Sequence[Plan]) -> TwoSidedPlans:
        """Plans in JSON form as a batch; InputError if one does not meet the orders."""
        units = np.empty((len(plans), self.units, 2), np.int16)
        for row, plan in enumerate(plans):
            listed = self._read_units(plan)
            if gaps := self._gaps(listed):
                raise InputError("; ".join(gaps[:3]))
            units[row] = listed
        return TwoSidedPlans(units[..., 0], units[..., 1])

    def write_plans(self, batch: TwoSidedPlans) -> list[Plan]:
        """A batch's plans in JSON form."""
        return [
            {
                "sequence": [
                    {"model": self.model_names[model], "customer": self.customer_names[customer]}
                    for model, customer in zip(models, customers, strict=True)
                ]
            }
            for models, customers in zip(batch.model.tolist(), batch.customer.tolist(), strict=True)
        ]

    def assess(self, plan: Plan) -> Assessment:
        """The orders that a plan does not meet, or else its objectives."""
        if gaps := self._gaps(self._read_units(plan)):
            return Assessment(gaps, {})
        run = self.operate(plan)
        return Assessment([], {name: float(OBJECTIVES.function(name)(run)[0]) for name in self.applicable})

    def operate(self, plan: Plan) -> Operation:
        """One complete plan in operation, as a batch of one."""
        return Operation(self, self.read_plans([plan]))

    def plan_schema(self) -> "pa.Schema":
        """One column, `sequence`, of each unit's model and customer."""
        import pyarrow as pa

        unit = pa.struct([("model", pa.string()), ("customer", pa.string())])
        return pa.schema([("sequence", pa.list_(unit))])

    def _read_units(self, plan: Plan) -> Ints:
        """`(listed, 2)`: model and customer."""
        units = [
            (
                look_up(self.model_index, unit.model, "model", f"sequence[{at}].model"),
                look_up(self.customer_index, unit.customer, "customer", f"sequence[{at}].customer"),
            )
            for at, unit in enumerate(parse(TwoSidedPlan, plan).sequence)
        ]
        return np.array(units, np.int64).reshape(-1, 2)

    def _gaps(self, units: Ints) -> list[str]:
        built = np.zeros_like(self.demand)
        np.add.at(built, (units[:, 1], units[:, 0]), 1)
        return [
            f"customer {self.customer_names[customer]} gets {built[customer, model]} of model"
            f" {self.model_names[model]}, but ordered {self.demand[customer, model]}"
            for customer, model in np.argwhere(built != self.demand)
        ]
