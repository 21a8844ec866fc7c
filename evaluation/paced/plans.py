"""Paced plans between their JSON form and arrays."""

from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise
from typing import Any

import numpy as np

from evaluation.arrays import Ints
from evaluation.errors import InputError
from evaluation.line import Breach, Plan
from evaluation.paced.fields import SIDES, PacedPlan
from evaluation.paced.loads import PacedPlans
from evaluation.paced.tables import EITHER, PacedTables
from evaluation.paced.workers import NOBODY
from evaluation.precedence import disordered_pairs, listing_faults, order_fault, topological_order
from evaluation.records import look_up, parse
from evaluation.sequences import even_sequence


class ReadPlan:
    """One plan with its names looked up. `gaps` keep it from being scored; `disorder` does not."""

    def __init__(self, line: PacedTables, plan: Plan) -> None:
        self._line = line
        given = parse(PacedPlan, plan)
        self.has_sequence = line.models == 1 or not (given.sequence is None and given.orders is None)
        self.orders = self._read_orders(given)
        """`(units,)`: the order at each position, if the plan names them."""
        self._sequence = self._read_sequence(given)
        self.gaps = [Breach("demand", fault) for fault in self._launch_faults()]
        self.disorder: list[Breach] = []
        listings = self._read_balance(given)
        self._placed = line.placement(given.balance or [], "balance")
        self._worker = self._read_workers(given)
        self._listed = [self._in_order(listing) for listing in listings]
        for balance, listed in enumerate(self._listed):
            model = line.model_names[balance] if line.per_model else None
            whose, names = f"model {model}: " * line.per_model, line.task_names
            faulty = np.flatnonzero(np.bincount(np.array(listed, int), minlength=line.tasks) != 1)
            self.gaps += [
                Breach("tasks", whose + fault, tasks=(names[task],), model=model)
                for task, fault in zip(faulty, listing_faults(listed, names), strict=True)
            ]
            self.disorder += [
                Breach(
                    "precedence",
                    whose + order_fault(names[before], names[task]),
                    stations=self._stations(balance, before, task),
                    tasks=(names[before], names[task]),
                    model=model,
                )
                for before, task in disordered_pairs(listed, line.predecessors)
            ]

    def write_into(self, batch: PacedPlans, row: int) -> None:
        batch.sequence[row] = self._sequence
        if self._listed:
            batch.order[row], batch.station[row] = self._listed, self._placed.station
            batch.side[row], batch.worker[row] = self._placed.side, self._worker

    def _stations(self, balance: int, *tasks: int) -> tuple[str, ...]:
        return tuple(self._line.station_names[self._placed.station[balance, task]] for task in tasks)

    def _launch_faults(self) -> list[str]:
        line = self._line
        if self.orders is None:
            built = np.bincount(self._sequence, minlength=line.models)
            return [
                f"the sequence launches model {name} {count} times, but its demand is {demand}"
                for name, count, demand in zip(line.model_names, built, line.demand, strict=True)
                if count != demand
            ]
        listed = np.bincount(self.orders, minlength=line.units).tolist()
        return [
            f"order {name} is {f'listed {count} times' if count else 'missing'}"
            for name, count in zip(line.day.order_names, listed, strict=True)
            if count != 1
        ]

    def _in_order(self, listing: list[list[int]]) -> list[int]:
        """A balance's tasks in the order in which a unit meets them."""
        line, side = self._line, self._placed.side[0]
        if sideless := tuple(line.task_names[task] for task in chain(*listing) if side[task] == EITHER):
            cause = f"it does not say on which side these tasks are done: {', '.join(sideless[:12])}"
            self.gaps.append(Breach("side", cause, len(sideless), tasks=sideless))
        if sideless or line.instance.layout == "straight":
            return [*chain(*listing)]
        first, second = (
            [[task for task in tasks if side[task] == own] for tasks in listing] for own in (0, 1)
        )
        return (
            [*chain(*first, *second[::-1])] if line.u_shaped else [*chain(*map(self._merged, first, second))]
        )

    def _merged(self, left: list[int], right: list[int]) -> list[int]:
        """Both sides' tasks in an order in which they can start."""
        line, here = self._line, {*left, *right}
        if len(here) < len(left) + len(right):
            return left + right
        waits_for = {
            task: [other for other in line.predecessors[task] if other in here] for task in left + right
        }
        for earlier, later in (*pairwise(left), *pairwise(right)):
            waits_for[later].append(earlier)
        try:
            return list(TopologicalSorter(waits_for).static_order())
        except CycleError as error:
            circle = tuple(line.task_names[task] for task in error.args[1])
            at = self._stations(0, error.args[1][0])
            cause = f"at station {at[0]}, tasks wait for each other in a circle: {' -> '.join(circle)}"
            self.gaps.append(Breach("precedence", cause, stations=at, tasks=circle[1:]))
            return [task for task in topological_order(line.predecessors) if task in here]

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
        if (names := given.sequence) is None:
            if line.models > 1 and line.instance.is_sequenced:
                raise InputError("is required", "sequence")
            return even_sequence(line.demand)
        found = [look_up(line.model_index, name, "model", f"sequence[{at}]") for at, name in enumerate(names)]
        return np.array(found, np.int64)

    def _read_workers(self, given: PacedPlan) -> Ints:
        line = self._line
        worker, places = line.workers.read(given.workers, "workers"), line.workers.places
        if places and given.workers is None:
            raise InputError("is required: a name, or null, for each station", "workers")
        listed = len(given.workers or ())
        if places and ((worker[places:] != NOBODY).any() if line.is_open else listed != line.stations):
            raise InputError(f"lists {listed} stations, but the line has {line.stations}", "workers")
        return worker[:places]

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
    sequence, worker = (np.empty((count, size), np.int16) for size in (line.units, line.workers.places))
    order, station, side = np.empty((3, *shape), np.int16)
    return PacedPlans(sequence, order, station, side, worker)


def write_plan(line: PacedTables, batch: PacedPlans, row: int) -> Plan:
    """One plan in JSON form."""
    sequence, order, station, side = (part[row] for part in batch[:4])
    plan: dict[str, Any] = {"sequence": [line.model_names[model] for model in sequence.tolist()]}
    if not line.tasks:
        return plan
    count = int(station.max()) + 1 if line.is_open else line.stations
    listings: list[list[list[str]]] = [[[] for _ in range(count)] for _ in range(line.balances)]
    for listing, listed, station_of in zip(listings, order.tolist(), station.tolist(), strict=True):
        for task in listed:
            listing[station_of[task]].append(line.task_names[task])
    plan["balance"] = dict(zip(line.model_names, listings, strict=True)) if line.per_model else listings[0]
    if sides := SIDES[line.instance.layout]:
        side_of = dict(zip(line.task_names, side[0].tolist(), strict=True))
        plan["balance"] = [
            {name: [task for task in tasks if side_of[task] == own] for own, name in enumerate(sides)}
            for tasks in plan["balance"]
        ]
    if line.workers.count:
        plan["workers"] = line.workers.write(batch.worker[row], count)
    return plan
