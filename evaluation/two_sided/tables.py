"""A two-sided instance as arrays."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.records import index_names

if TYPE_CHECKING:
    from evaluation.two_sided.instance import TwoSidedInstance

COSTS = ("utility_cost", "idle_cost", "error_cost", "due_date_cost")
SIDES = ("left", "right")


class TwoSidedTables:
    """The arrays that scoring reads, with the instance's defaults filled in."""

    def __init__(self, instance: "TwoSidedInstance") -> None:
        self.instance = instance
        stations, customers = instance.stations, instance.customers
        self.model_names = [model.name for model in instance.models]
        self.station_names = [station.name for station in stations]
        self.customer_names = [customer.name for customer in customers]
        self.model_index = index_names(self.model_names, "models")
        self.customer_index = index_names(self.customer_names, "customers")
        self.models, self.stations, self.customers = len(instance.models), len(stations), len(customers)

        self.demand: Ints = np.array([customer.demand for customer in customers])
        """`(customers, models)`"""
        self.units = int(self.demand.sum())
        self.due: Floats = np.array([customer.due for customer in customers], float)
        self.earliness_cost, self.tardiness_cost = np.array([each.costs for each in customers], float).T
        self.accumulated = instance.completion == "accumulated"

        self.launch_interval = float(instance.launch_interval)
        self.window: Floats = np.array([station.length for station in stations], float) / instance.speed
        self.utility_cost: Floats = np.array([station.utility_cost for station in stations], float)
        self.idle_cost: Floats = np.array([station.idle_cost for station in stations], float)
        sides = [[getattr(station, side) for station in stations] for side in SIDES]
        self.times: Floats = np.stack([self._by_model((each.times for each in side), 0) for side in sides], 1)
        self.waits: Floats = np.stack([self._by_model((each.waits for each in side), 0) for side in sides], 1)
        """`(models, sides, stations)`, like `times`."""
        self.pace: Floats = np.arange(1.0, self.units + 1) ** -instance.experience
        """`(units,)`: what experience multiplies the times by."""
        errors = self._by_model((station.errors for station in stations), 0)
        defect_cost = self._by_model((station.defect_cost for station in stations), 1)
        self.error_cost = float(self.demand.sum(axis=0) @ (errors * defect_cost).sum(axis=1))
        self.weights: Floats = np.array([getattr(instance.weights, name, 0.0) for name in COSTS], float)
        """In the order of `COSTS`; zeros where the instance has none."""

    def _by_model(self, rows: Iterable[list[float] | None], default: float) -> Floats:
        """`(models, stations)` from a row per station."""
        return np.array([row or [default] * self.models for row in rows], float).T
