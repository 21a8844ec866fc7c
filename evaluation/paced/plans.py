"""Paced plans between their JSON form and arrays."""

from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.paced.instance import PacedPlan
from evaluation.paced.operation import PacedPlans
from evaluation.paced.tables import PacedTables
from evaluation.precedence import listing_faults, order_faults
from evaluation.records import look_up, parse


class ReadPlan:
    """One plan with its names looked up. `gaps` keep it from being scored; `disorder` does not."""

    def __init__(self, line: PacedTables, plan: Plan) -> None:
        self._line = line
        given = parse(PacedPlan, plan)
        self.orders = self._read_orders(given)
        """`(units,)`: the order at each position, if the plan names them."""
        self._sequence = self._read_sequence(given)
        self._listings = self._read_balance(given)
        built = np.bincount(self._sequence, minlength=line.models)
        self.gaps = [
            f"the sequence launches model {name} {count} times, but its demand is {demand}"
            for name, count, demand in zip(line.model_names, built, line.demand, strict=True)
            if count != demand
        ]
        if self.orders is not None:
            listed_times = np.bincount(self.orders, minlength=line.units).tolist()
            self.gaps = [
                f"order {name} is {f'listed {count} times' if count else 'missing'}"
                for name, count in zip(line.day.order_names, listed_times, strict=True)
                if count != 1
            ]
        self.disorder: list[str] = []
        for balance, listing in enumerate(self._listings):
            whose = f"model {line.model_names[balance]}: " if line.per_model else ""
            listed = [task for tasks in listing for task in tasks]
            self.gaps += [whose + fault for fault in listing_faults(listed, line.task_names)]
            self.disorder += [
                whose + fault for fault in order_faults(listed, line.task_names, line.predecessors)
            ]

    def write_into(self, batch: PacedPlans, row: int) -> None:
        batch.sequence[row] = self._sequence
        for balance, listing in enumerate(self._listings):
            batch.order[row, balance] = [task for tasks in listing for task in tasks]
            for station, tasks in enumerate(listing):
                batch.station[row, balance, tasks] = station

    def _read_orders(self, given: PacedPlan) -> Ints | None:
        day = self._line.day
        if given.orders is None:
            return None
        if not day.order_names:
            raise InputError("this line has no list of orders", "orders")
        found = [
            look_up(day.order_index, name, "order", f"orders[{at}]") for at, name in enumerate(given.orders)
        ]
        return np.array(found, np.int64)

    def _read_sequence(self, given: PacedPlan) -> Ints:
        line = self._line
        if self.orders is not None:
            models = line.day.order_model[self.orders]
            if given.sequence not in (None, [line.model_names[model] for model in models]):
                raise InputError("does not list the models of the orders; give one of the two", "sequence")
            return models
        if given.sequence is None and line.models > 1:
            raise InputError("is required", "sequence")
        names = line.model_names * line.units if given.sequence is None else given.sequence
        found = [look_up(line.model_index, name, "model", f"sequence[{at}]") for at, name in enumerate(names)]
        return np.array(found, np.int64)

    def _read_balance(self, given: PacedPlan) -> list[list[list[int]]]:
        line = self._line
        if not line.tasks:
            if given.balance:
                has = "station_times" if line.stations else "no tasks"
                raise InputError(f"this line has {has}, so a plan is a sequence only", "balance")
            return []
        if given.balance is None:
            raise InputError("is required", "balance")
        listings = line.listings(given.balance, "balance")
        for listing in listings:
            if any(listing[line.stations :]) if line.is_open else len(listing) != line.stations:
                raise InputError(
                    f"lists {len(listing)} stations, but the line has {line.stations}", "balance"
                )
        return listings


def blank_batch(line: PacedTables, count: int) -> PacedPlans:
    """Room for `count` plans, not yet filled in."""
    shape = (count, line.balances, line.tasks)
    return PacedPlans(
        np.empty((count, line.units), np.int16), np.empty(shape, np.int16), np.empty(shape, np.int16)
    )


def write_plan(line: PacedTables, sequence: Ints, order: Ints, station: Ints) -> Plan:
    """One plan in JSON form, from its rows of a `PacedPlans`."""
    plan: dict[str, Any] = {"sequence": [line.model_names[model] for model in sequence.tolist()]}
    if not line.tasks:
        return plan
    count = int(station.max()) + 1 if line.is_open else line.stations
    listings: list[list[list[str]]] = [[[] for _ in range(count)] for _ in range(line.balances)]
    for listing, listed, station_of in zip(listings, order.tolist(), station.tolist(), strict=True):
        for task in listed:
            listing[station_of[task]].append(line.task_names[task])
    plan["balance"] = dict(zip(line.model_names, listings, strict=True)) if line.per_model else listings[0]
    return plan
