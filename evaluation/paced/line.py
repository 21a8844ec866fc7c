"""Scoring plans on a paced line."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property, reduce
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.line import Assessment, Breach, Plan
from evaluation.objectives import Depends
from evaluation.paced.combinations import ruling_out
from evaluation.paced.fields import SIDES
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.operation import Operation
from evaluation.paced.plans import ReadPlan, blank_batch, write_plan
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.term import RULES, Rule
from evaluation.scoring import score_in_chunks

if TYPE_CHECKING:
    import pyarrow as pa

_CHUNK_CELLS = 250_000
_LEAST_CHUNK, _MOST_CELLS = 32, 12_000_000
"""Each position costs a few numpy calls whatever the chunk, so chunks are as large as memory allows."""
_OF_EVERY_DAY = ("spacing_high", "spacing_low", "crowded_windows")
"""A verdict on a day of orders has these even without rules, so that any two days can be compared."""


class PacedDetail(NamedTuple):
    """One plan in operation. `load` is `(models, places)`; those per unit are `(units, places)`."""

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
        return tuple(name for name in OBJECTIVES.applicable(self) if not ruling_out(self.instance, name))

    @cached_property
    def rules(self) -> list[Rule]:
        """Those that a plan of this line can break."""
        return [rule for rule in RULES if rule.binds(self)]

    @property
    def depends(self) -> Depends:
        """The parts of a plan that the instance's objectives or constraints can tell apart."""
        parts = [OBJECTIVES.about(name).depends for name in self.instance.objectives]
        return reduce(or_, parts + [rule.depends for rule in self.rules])

    def aiming_at(self, objectives: Sequence[str]) -> "PacedLine":
        """The line with only some of its objectives. It shares its tables with this one."""
        line, own = copy(self), self.instance.own_objectives
        kept = {
            "objectives": list(objectives),
            "own_objectives": {name: own[name] for name in own.keys() & {*objectives}},
        }
        line.instance = self.instance.model_copy(update=kept)
        return line

    def operate(self, batch: Any) -> Operation:
        """The quantities that the objectives share, for a batch."""
        return Operation(self, batch)

    def score(self, batch: Any, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        stations = int(batch.station.max(initial=0)) + 1 if self.is_open else max(self.stations, 1)
        size = max(self.units, self.models) * stations * self.sides + self.models * self.tasks
        chunk = max(_CHUNK_CELLS // size, min(_LEAST_CHUNK, _MOST_CELLS // size), 1)
        chosen = [OBJECTIVES.function(name) for name in objectives]
        return score_in_chunks(batch, chunk, self.operate, chosen, self._violation)

    def read_plans(self, plans: Sequence[Plan]) -> Any:
        batch = blank_batch(self, len(plans))
        for row, plan in enumerate(plans):
            read = ReadPlan(self, plan)
            if read.gaps:
                raise InputError("; ".join(gap.message for gap in read.gaps[:3]))
            read.write_into(batch, row)
        return batch

    def write_plans(self, batch: Any) -> list[Plan]:
        return [write_plan(self, batch, row) for row in range(len(batch.sequence))]

    def assess(self, plan: Plan) -> Assessment:
        read = ReadPlan(self, plan)
        if read.gaps:
            return _assessment(read.gaps + read.disorder, {})
        batch = blank_batch(self, 1)
        read.write_into(batch, 0)
        run = self.operate(batch)
        if read.orders is not None:
            run.orders = read.orders[None]
        objectives = {
            name: float(OBJECTIVES.function(name)(run)[0])
            for name in dict.fromkeys(self.applicable + _OF_EVERY_DAY * bool(self.instance.orders))
            if read.has_sequence
            or name in self.instance.objectives
            or OBJECTIVES.about(name).depends == Depends.BALANCE
        }
        return _assessment(
            read.disorder + [each for rule in self.rules for each in rule.breaches(run)], objectives
        )

    def orders_in(self, plan: Plan) -> Ints:
        """`(units,)`: the order at each position of a complete plan: as it names them, or else by due."""
        named = ReadPlan(self, plan).orders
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

        names, sides = pa.list_(pa.string()), SIDES[self.instance.layout]
        listing = pa.list_(pa.struct([(side, names) for side in sides]) if sides else names)
        balance = pa.struct([(name, listing) for name in self.model_names]) if self.per_model else listing
        post = pa.struct([(side, pa.string()) for side in sides]) if self.two_sided else pa.string()
        fields = [("sequence", names), ("balance", balance), ("workers", pa.list_(post))]
        return pa.schema(fields[: 1 + bool(self.tasks) + bool(self.workers.count)])

    def _violation(self, run: Operation) -> Floats:
        """`(plans,)`: the rules' amounts, added up."""
        return sum((rule.amount(run) for rule in self.rules), np.zeros(run.count))


def _assessment(breaches: list[Breach], objectives: dict[str, float]) -> Assessment:
    return Assessment([each.message for each in breaches], objectives, tuple(breaches))
