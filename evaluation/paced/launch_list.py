"""One plan of a day as the floor reads it: what is launched at each position, and how each rule fares."""

from typing import NamedTuple

import numpy as np

from evaluation.line import Plan
from evaluation.paced.line import PacedLine
from evaluation.paced.moves import moved_flags
from evaluation.paced.spacing import full_windows, most_allowed, window_counts


class Launch(NamedTuple):
    """One position, from 1. `was_at` is that in the reference; `change` is frozen, new, moved or empty.

    `due` and `earliest` are positions, also where the order gives a date or time.
    """

    position: int
    order: str | None
    model: str
    colour: str | None
    options: list[str]
    due: int | None
    late_by: int
    change: str
    was_at: int | None
    earliest: int | None = None
    time: str | None = None
    shift: str | None = None


class RuleResult(NamedTuple):
    """`units` of today's have the option, and `allowed` could have it with the rule kept."""

    option: str
    most: int
    window: int
    priority: str
    units: int
    allowed: int
    crowded_windows: int
    excess: int


def with_orders(line: PacedLine, plan: Plan) -> Plan:
    """The plan with `orders`, their names by position, if the line has a list of them."""
    if not line.instance.orders:
        return plan
    return plan | {"orders": [line.day.order_names[order] for order in line.orders_in(plan).tolist()]}


def launch_list(line: PacedLine, plan: Plan) -> list[Launch]:
    """The launches of a complete plan."""
    instance, day, orders = line.instance, line.day, line.orders_in(plan)
    moved, launches = moved_flags(day, orders), []
    for position, number in enumerate(orders.tolist(), 1):
        model, place = instance.models[day.order_model[number]], int(day.place[number])
        order = instance.orders[number] if instance.orders else None
        name, due = order and order.name, order and order.due
        due = int(day.due[number]) if isinstance(due, str) else due
        earliest = int(day.earliest[number]) if order and order.earliest else None
        when = (day.clock.texts[position - 1], day.clock.shifts[position - 1] or None) if day.clock else ()
        change = ""
        if instance.reference:
            is_frozen = position <= instance.frozen and place == position - 1
            change = "frozen" if is_frozen else "new" if place < 0 else "moved" * bool(moved[position - 1])
        late_by = max(0, position - int(day.due[number]))
        # Without order numbers, only the model's own name tells which unit is meant.
        described = ((name and model.family) or model.name, model.colour, model.options)
        launches.append(
            Launch(position, name, *described, due, late_by, change, place + 1 or None, earliest, *when)
        )
    return launches


def rule_results(line: PacedLine, plan: Plan) -> list[RuleResult]:
    """Each spacing rule under a complete plan."""
    sequences, results = line.read_plans([plan]).sequence, []
    for number, rule in enumerate(line.instance.spacing):
        over = np.maximum(window_counts(line, number, sequences)[0] - line.day.most[number], 0)
        supply = (int(line.demand @ line.day.carries[:, number]), most_allowed(line, number))
        faults = (int(np.count_nonzero(over[full_windows(line, number)])), int(over.sum()))
        results.append(RuleResult(rule.option, rule.most, rule.window, rule.priority, *supply, *faults))
    return results
