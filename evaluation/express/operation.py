"""A batch of plans at work on parallel lines."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.express.tables import ExpressTables


class ExpressPlans(NamedTuple):
    """Each `(plans, lines, tasks)`. `order` lists the tasks station by station; the rest are by task."""

    order: Ints
    station: Ints
    mode: Ints
    factor: Floats


class Work(NamedTuple):
    """One entry for each task that a model performs, sorted by `cell` and then as performed."""

    cell: Ints
    """A flat index into `(models, plans, lines, stations)`."""
    task: Ints
    time: Floats
    """With the factor and learning."""
    setup: Floats
    """On to the next task, round the station's cycle."""


class Operation:
    """A batch of `count` plans on `line`. Each quantity is worked out when first asked for."""

    def __init__(self, line: ExpressTables, plans: ExpressPlans) -> None:
        self.line = line
        self.plans = plans
        self.count = len(plans.order)
        self._shape = (self.count, line.lines, line.stations)
        self._lines = np.arange(self.count * line.lines).reshape(-1, line.lines, 1)
        self._slot = self._lines * line.stations + plans.station

    @cached_property
    def work(self) -> Work:
        """Every task that a model performs, with its time after learning, and its setup."""
        line, plans = self.line, self.plans
        listed = (self._lines * line.tasks + plans.order).ravel()
        times = line.times[np.arange(line.lines)[:, None], np.arange(line.tasks), plans.mode]
        times = (times * plans.factor[..., None]).reshape(-1, line.models)[listed].T
        model, step = np.nonzero(times)
        cell = model * np.prod(self._shape) + self._slot.ravel()[listed][step]
        task = plans.order.ravel()[step]

        first = np.flatnonzero(np.diff(cell, prepend=-1))
        performed = np.diff(first, append=len(cell))
        time = times[model, step] * line.learning[np.arange(len(cell)) - np.repeat(first, performed)]
        if line.task_setup is None:
            return Work(cell, task, time, np.zeros(len(cell)))
        following = np.roll(task, -1)
        following[first + performed - 1] = task[first]
        return Work(cell, task, time, line.task_setup[task, following])

    @cached_property
    def station_time(self) -> Floats:
        """`(models, plans, lines, stations)`"""
        return self._by_cell(self.work.time + self.work.setup)

    @cached_property
    def cycle_time(self) -> Floats:
        """`(plans, lines)`"""
        return self.station_time.max(axis=0).max(axis=2)

    @cached_property
    def haste(self) -> Floats:
        """`(plans, lines, stations)`: the sum of 1 / time over models and performed tasks."""
        return self._by_cell(1 / self.work.time).sum(axis=0)

    @cached_property
    def steps(self) -> Ints:
        """`(plans, lines, stations)`"""
        return np.bincount(self._slot.ravel(), minlength=int(np.prod(self._shape))).reshape(self._shape)

    @cached_property
    def uses(self) -> Flags:
        """`(plans, lines, stations, resources)`"""
        line = self.line
        needs = line.needs[np.arange(line.tasks), self.plans.mode]
        step, resource = np.divmod(np.flatnonzero(needs), line.resources)
        uses = np.zeros((np.prod(self._shape), line.resources), bool)
        uses[self._slot.ravel()[step], resource] = True
        return uses.reshape(*self._shape, line.resources)

    @cached_property
    def station_cost(self) -> Floats:
        """`(plans, lines, stations)`"""
        line = self.line
        return line.station_cost * line.exists + (self.uses * line.resource_cost[:, None]).sum(axis=3)

    def _by_cell(self, amounts: Floats) -> Floats:
        shape = (self.line.models, *self._shape)
        return np.bincount(self.work.cell, amounts, int(np.prod(shape))).reshape(shape).astype(float)
