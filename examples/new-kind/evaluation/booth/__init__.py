"""A paint booth that takes one job at a time. A plan is the order of the jobs."""

from typing import Literal

import numpy as np
import pyarrow as pa
from evaluation.booth.objectives import OBJECTIVES, Operation
from pydantic import model_validator

from evaluation.errors import InputError
from evaluation.line import Assessment, Instance
from evaluation.records import Amount, Name, Record, index_names, look_up


class Job(Record):
    name: Name
    time: Amount
    due: Amount


class BoothInstance(Instance):
    kind: Literal["booth"] = "booth"
    jobs: list[Job]

    @model_validator(mode="after")
    def _check(self):
        self.check_objectives(OBJECTIVES)
        return self


class BoothLine:
    """Implements `evaluation.line.Line`. A batch is the job numbers, `(plans, jobs)`."""

    def __init__(self, instance):
        self.instance = instance
        self.index = index_names((job.name for job in instance.jobs), "jobs")
        self.time, self.due = np.array([(job.time, job.due) for job in instance.jobs]).T
        self.applicable = OBJECTIVES.applicable(self)

    def score(self, batch, objectives):
        run = Operation(self, batch, len(batch))
        return np.column_stack([OBJECTIVES.function(name)(run) for name in objectives]), np.zeros(run.count)

    def read_plans(self, plans):
        orders = [[look_up(self.index, name, "job", "order") for name in plan["order"]] for plan in plans]
        if any(sorted(order) != list(self.index.values()) for order in orders):
            raise InputError("should name every job once", "order")
        return np.array(orders, np.int16)

    def write_plans(self, batch):
        return [{"order": [self.instance.jobs[job].name for job in order]} for order in batch]

    def assess(self, plan):
        values, _ = self.score(self.read_plans([plan]), self.applicable)
        return Assessment([], dict(zip(self.applicable, values[0].tolist(), strict=True)))

    def plan_schema(self):
        return pa.schema([("order", pa.list_(pa.string()))])


INSTANCE = BoothInstance
LINE = BoothLine
