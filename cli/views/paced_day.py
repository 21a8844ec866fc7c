"""A day of orders on the page and in the terminal."""

from typing import Any

import numpy as np

from cli.formatting import counted
from cli.views import Listing
from cli.views.launch_list import has_families, launch_table
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.launch_list import rule_results
from evaluation.paced.moves import moved_flags


def day_sizes(line: PacedLine) -> list[str]:
    """Its orders, models, colours and rules, counted."""
    instance = line.instance
    families = {model.family or model.name for model in instance.models if model.demand}
    colours = {model.colour for model in instance.models if model.demand and model.colour}
    parts = [counted(line.units, "order" if instance.orders else "unit")]
    parts += [counted(len(families), "model")] if has_families(instance) else []
    parts += [counted(len(colours), "colour")] if colours else []
    return parts + ([counted(len(instance.spacing), "spacing rule")] if instance.spacing else [])


def day_listings(line: PacedLine, plan: Plan) -> list[Listing]:
    """The launch list, the rules, and the orders that are late or that move."""
    columns = launch_table(line, plan, every_column=False)
    headings = list(columns)
    rows = [["" if entry is None else entry for entry in row] for row in zip(*columns.values(), strict=True)]
    listings = [Listing("Launch list", headings, rows, is_launch_list=True)]
    if line.instance.spacing:
        rules: list[list[str | float]] = [
            [
                f"{rule.option} {rule.most} in {rule.window}",
                rule.priority,
                *(rule.units, rule.allowed, rule.crowded_windows, rule.excess),
                "cannot be met" * (rule.units > rule.allowed) or "matches nothing" * (not rule.units),
            ]
            for rule in rule_results(line, plan)
        ]
        titles = ["Rule", "Priority", "Units", "Room for", "Crowded", "Too many", ""]
        listings.append(Listing("Spacing rules", titles, rules, "Too many"))
    if "Late by" in columns and (
        late := [row for row, by in zip(rows, columns["Late by"], strict=True) if by]
    ):
        listings.append(Listing("Late orders", headings, late, "Late by"))
    if "Change" in columns and (changed := [row for row in rows if row[-1] in ("moved", "new")]):
        listings.append(Listing("Moved and new orders", headings, changed))
    return listings


def page_day(line: PacedLine) -> dict[str, Any]:
    """The `day` of `day.js`."""
    instance, day = line.instance, line.day
    return {
        "families": [model.family or model.name for model in instance.models],
        "hasFamilies": has_families(instance),
        "options": [model.options for model in instance.models],
        "colours": day.colour_names if day.has_colours else None,
        "colourOf": day.colour.tolist(),
        "batchLimit": instance.batch_limit,
        "rules": [rule.model_dump() for rule in instance.spacing],
        "orders": day.order_names,
        "due": [
            _position(order.due, at) for order, at in zip(instance.orders, day.due.tolist(), strict=False)
        ],
        "earliest": [
            order.earliest and at for order, at in zip(instance.orders, day.earliest.tolist(), strict=False)
        ],
        "times": day.clock.texts if day.clock else None,
        "neverAfter": np.argwhere(day.banned).tolist(),
        "place": day.place.tolist() if instance.reference else None,
        "frozen": instance.frozen,
    }


def _position(given: int | str | None, position: int) -> int | None:
    return position if isinstance(given, str) else given


def page_orders(line: PacedLine, plan: Plan) -> dict[str, Any]:
    """The order at each position, and the positions of those that move."""
    orders = line.orders_in(plan)
    return {"orders": orders.tolist(), "moved": moved_flags(line.day, orders).nonzero()[0].tolist()}
