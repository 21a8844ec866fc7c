"""A day of orders as arrays: options, colours, due positions, and what is already launched or planned."""

from functools import cache
from heapq import heappop, heappush
from typing import Any

import numpy as np

from evaluation import limits
from evaluation.arrays import Flags, Ints
from evaluation.errors import InputError
from evaluation.jit import kernel
from evaluation.paced.clock import Clock
from evaluation.paced.fields import PacedFields

_FEW_UNITS = 5_000
"""Up to so many in a batch, loading a kernel takes longer than doing without."""


class DayTables:
    """Every paced line has one. A limit or due position that the instance omits is the number of units."""

    def __init__(self, instance: PacedFields, model_index: dict[str, int]) -> None:
        models, rules = instance.models, instance.spacing
        demand = _numbers([model.demand for model in models])
        units = int(demand.sum())

        self.carries: Flags = np.array(
            [
                [rule.option in options for rule in rules]
                for options in (set(each.options) for each in models)
            ],
            bool,
        )
        """`(models, rules)`"""
        self.window = _numbers([rule.window for rule in rules])
        self.most = _numbers([min(rule.most, rule.window) for rule in rules])
        self.high: Flags = np.array([rule.priority == "high" for rule in rules], bool)

        self.colour_names = list(dict.fromkeys(model.colour or "" for model in models))
        """Models without a colour share the empty name."""
        colour_index = {name: number for number, name in enumerate(self.colour_names)}
        self.colour = _numbers([colour_index[model.colour or ""] for model in models])
        self.has_colours = any(self.colour_names)
        self.banned: Flags = np.zeros((len(self.colour_names) if instance.never_after else 0,) * 2, bool)
        """`(first, second)` by colour; empty without `never_after`."""
        folded = {name.casefold(): number for name, number in colour_index.items()} | colour_index
        self.absent_colours: list[str] = []
        """Those in `never_after` that no model has."""
        for pair in instance.never_after:
            first, second = found = [folded.get(name, folded.get(name.casefold(), -1)) for name in pair]
            self.absent_colours += [name for name, number in zip(pair, found, strict=True) if number < 0]
            self.banned[first, second] |= min(found) >= 0
        self.batch_limit = min(instance.batch_limit or units, units)
        self.previous = _numbers([model_index[name] for name in instance.previous])

        self._orders = instance.orders
        self.order_names = [order.name for order in instance.orders]
        self.order_index = {name: number for number, name in enumerate(self.order_names)}
        self.order_model: Ints = np.repeat(np.arange(len(models)), demand)
        """`(orders,)`, like `due`, `earliest` and `place`. Without `orders`, each unit stands for one."""
        self.clock = _clock(instance, units)
        """The launch times; None without a calendar, or without a pace."""
        due = np.full(units, np.inf)
        self.earliest: Ints = np.ones(units, np.int64)
        if instance.orders:
            self.order_model = _numbers([model_index[order.model] for order in instance.orders])
            due = np.array(_positions(instance, "due", self.clock, np.inf), float)
            self.earliest = _numbers(_positions(instance, "earliest", self.clock, 1))
        self.due: Ints = np.minimum(due, units).astype(np.int64)
        """0 for an order that is due before the first launch."""

        self.reference = _numbers([self.order_index[name] for name in instance.reference])
        self.place: Ints = np.full(units, -1)
        """An order's position in `reference`, or -1 for a new order."""
        self.place[self.reference] = np.arange(len(self.reference))
        self.frozen: Ints = self.order_model[self.reference[: instance.frozen]]
        """The model at each frozen position."""
        self.max_moved = units if instance.max_moved is None else min(instance.max_moved, units)

        place = np.where(self.place < 0, units, self.place)
        frozen_first = np.minimum(place, instance.frozen)
        self.queue: Ints = np.lexsort((self.earliest, place, due, frozen_first, self.order_model))
        """`(units,)`: model m's orders from `first[m]` on. A place here is a *turn*.

        Frozen orders come first, and the rest by due position, by place, by earliest position and as listed.
        Each unit takes its model's first order that may be launched there, which gives the least lateness.
        """
        self.first: Ints = np.cumsum(demand) - demand
        self.by_earliest: Ints = np.lexsort((self.earliest[self.queue], self.order_model[self.queue]))
        """`(units,)`: each model's turns, by their earliest positions."""
        self.keeps_turns = bool((self.by_earliest == np.arange(units)).all())
        """Whether no order has to let a later one pass, so that a model's k-th unit has its k-th turn."""
        self.has_bars = bool(self.banned.any() or self.earliest.max(initial=1) > 1)
        """Whether an earliest position or `never_after` rules out any sequence."""
        self.is_plain = bool(
            demand.all()
            and not (len(self.previous) or len(self.frozen) or instance.pinned.positions or self.has_bars)
            and self.batch_limit == self.max_moved == units
        )
        """Whether every sequence is allowed, starts on an empty line, and holds every model."""

    def earliest_text(self, order: int) -> str:
        """An order's earliest position for a message, with the date or time that it stands for."""
        given, position = self._orders[order].earliest, f"position {self.earliest[order]:,}"
        if not isinstance(given, str):
            return position
        return (
            f"{given} ({position if self.earliest[order] <= len(self.earliest) else 'after the last launch'})"
        )

    def orders_of(self, sequences: Ints) -> Ints:
        """`(plans, units)`: the order at each position of `sequences`, which hold model numbers."""
        positions, queue = np.argsort(sequences, axis=1, kind="stable"), self.queue
        if not self.keeps_turns:
            models = self.order_model[queue]
            ends = np.searchsorted(models, models, "right")
            take = take_turns if sequences.size <= _FEW_UNITS else _compiled_turns()
            queue = queue[
                take(np.array(positions + 1, order="C"), self.earliest[queue], self.by_earliest, ends)
            ]
        orders = np.empty(sequences.shape, np.int64)
        np.put_along_axis(orders, positions, queue, axis=1)
        return orders


def _clock(instance: PacedFields, units: int) -> Clock | None:
    calendar, interval = instance.calendar, instance.launch_interval or instance.takt
    if calendar and calendar.start and not interval:
        raise InputError("launch times need the time between launches (--launch-interval)", "calendar.start")
    if not (calendar and interval and instance.is_day and 0 < units <= limits.MAX_UNITS):
        return None
    return Clock(calendar, interval * (instance.seconds_per_unit or 1), units)


def _positions(instance: PacedFields, field: str, clock: Clock | None, default: float) -> list[Any]:
    """Each order's `due` or `earliest`, with dates and times as positions."""
    given = [getattr(order, field) or default for order in instance.orders]
    found: dict[Any, Any] = {}
    for text in dict.fromkeys(each for each in given if isinstance(each, str)):
        try:
            if clock is None:
                lack = (
                    "--launch-interval"
                    if instance.calendar
                    else "--start and --launch-interval, or a calendar"
                )
                raise InputError(f"{text} is a date or time, so launches need times too: give {lack}")
            found[text] = clock.last_by(text) if field == "due" else clock.first_from(text)
        except InputError as error:
            raise InputError(error.cause, f"orders[{given.index(text)}].{field}") from None
    return [found.get(each, each) for each in given]


def take_turns(positions: Ints, earliest: Ints, by_earliest: Ints, ends: Ints) -> Ints:
    """`(plans, units)`: the first turn that may stand at each of `positions`, or else the soonest.

    They are listed model by model. `earliest` is by turn, and `ends` says where each unit's model ends.
    """
    turns, ready = np.empty(positions.shape, np.int64), [by_earliest[0]][:0]
    for plan in range(len(positions)):
        coming = 0
        for unit, position in enumerate(positions[plan]):
            while coming < ends[unit] and (earliest[by_earliest[coming]] <= position or not ready):
                heappush(ready, by_earliest[coming])
                coming += 1
            turns[plan, unit] = heappop(ready)
    return turns


@cache
def _compiled_turns() -> Any:
    return kernel(take_turns)


def _numbers(values: list[int]) -> Ints:
    return np.array(values, np.int64)
