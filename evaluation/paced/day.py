"""A day of orders as arrays: options, colours, due positions, and what is already launched or planned."""

import numpy as np

from evaluation.arrays import Flags, Ints
from evaluation.paced.fields import PacedFields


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
        self.batch_limit = min(instance.batch_limit or units, units)
        self.previous = _numbers([model_index[name] for name in instance.previous])

        self.order_names = [order.name for order in instance.orders]
        self.order_index = {name: number for number, name in enumerate(self.order_names)}
        self.order_model: Ints = np.repeat(np.arange(len(models)), demand)
        """`(orders,)`, like `due` and `place`. Without `orders`, each unit stands for one."""
        due = np.full(units, np.inf)
        if instance.orders:
            self.order_model = _numbers([model_index[order.model] for order in instance.orders])
            due = np.array([order.due or np.inf for order in instance.orders], float)
        self.due: Ints = np.minimum(due, units).astype(np.int64)

        self.reference = _numbers([self.order_index[name] for name in instance.reference])
        self.place: Ints = np.full(units, -1)
        """An order's position in `reference`, or -1 for a new order."""
        self.place[self.reference] = np.arange(len(self.reference))
        self.frozen: Ints = self.order_model[self.reference[: instance.frozen]]
        """The model at each frozen position."""
        self.max_moved = units if instance.max_moved is None else min(instance.max_moved, units)

        place = np.where(self.place < 0, units, self.place)
        self.queue: Ints = np.lexsort((place, due, np.minimum(place, instance.frozen), self.order_model))
        """`(units,)`: the k-th unit of model m is order `queue[first[m] + k]`.

        Frozen orders come first, and the rest by due position, by place, and as listed.
        """
        self.first: Ints = np.cumsum(demand) - demand
        self.is_plain = bool(
            demand.all()
            and not (len(self.previous) or len(self.frozen) or instance.pinned.positions)
            and self.batch_limit == self.max_moved == units
        )
        """Whether every sequence is allowed, starts on an empty line, and holds every model."""

    def orders_of(self, sequences: Ints) -> Ints:
        """`(plans, units)`: the order at each position of `sequences`, which hold model numbers."""
        orders = np.empty(sequences.shape, np.int64)
        np.put_along_axis(orders, np.argsort(sequences, axis=1, kind="stable"), self.queue, axis=1)
        return orders


def _numbers(values: list[int]) -> Ints:
    return np.array(values, np.int64)
