"""A batch of sequences run through a two-sided line."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.two_sided.tables import TwoSidedTables


class TwoSidedPlans(NamedTuple):
    """Each `(plans, units)`, in launch order."""

    model: Ints
    customer: Ints


class Operation:
    """Times are `(units, plans, sides, stations)` unless stated."""

    def __init__(self, line: TwoSidedTables, plans: TwoSidedPlans) -> None:
        self.line = line
        self.plans = plans
        self.count = len(plans.model)
        model = plans.model.T
        self.unit_time: Floats = line.times[model] * line.pace[:, None, None, None] + line.waits[model]

    @cached_property
    def start(self) -> Floats:
        """`(units + 1, plans, stations)`: where the two operators meet each unit, and where they end up."""
        line = self.line
        slower = np.maximum(self.unit_time[:, :, 0], self.unit_time[:, :, 1])
        start = np.zeros((line.units + 1, self.count, line.stations))
        for unit in range(line.units):
            end = np.minimum(start[unit] + slower[unit], line.window)
            start[unit + 1] = np.maximum(0.0, end - line.launch_interval)
        return start

    @cached_property
    def end(self) -> Floats:
        """`(units, plans, sides, stations)`: where each operator leaves each unit."""
        return np.minimum(self.start[:-1, :, None] + self.unit_time, self.line.window)

    @cached_property
    def unfinished(self) -> Floats:
        """`(units, plans, sides, stations)`: work left when the unit leaves the station."""
        return np.maximum(0.0, self.start[:-1, :, None] + self.unit_time - self.line.window)

    @cached_property
    def idle(self) -> Floats:
        """`(units, plans, sides, stations)`: the wait after each unit."""
        return np.maximum(0.0, self.line.launch_interval - self.end)

    @cached_property
    def completion(self) -> Floats:
        """`(plans, customers)`"""
        line = self.line
        completion = np.zeros((self.count, line.customers))
        owner = (np.arange(self.count)[:, None], self.plans.customer)
        if line.accumulated:
            slower = np.maximum(self.unit_time[:, :, 0], self.unit_time[:, :, 1])
            np.add.at(completion, owner, (slower + self.idle[:, :, 0] + self.idle[:, :, 1]).sum(axis=2).T)
        else:
            np.maximum.at(completion, owner, np.arange(line.units) * line.launch_interval + line.window.sum())
        return completion
