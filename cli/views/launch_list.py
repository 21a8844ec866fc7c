"""A day's launch list as rows, for the terminal and for exports."""

from collections.abc import Sequence
from functools import cache

from evaluation.line import Instance, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.fields import PacedFields
from evaluation.paced.launch_list import launch_list
from evaluation.paced.variant_tables import variant_name
from evaluation.readers.orders.columns import OWN, is_mistakable
from evaluation.readers.orders.entries import list_of_names

Entry = str | int | None


def launch_table(line: PacedLine, plan: Plan, every_column: bool = True) -> dict[str, Sequence[Entry]]:
    """The columns by header. The first six always stand in an export, so that its layout can be relied on."""
    launches, instance = launch_list(line, plan), line.instance
    named = {order.name: order for order in instance.orders}
    orders = [named.get(each.order or "") for each in launches]
    known = {option for model in instance.models for option in model.options} | {
        each.option for each in instance.spacing
    }
    listed = cache(lambda options: list_of_names(options, known))
    columns: dict[str, Sequence[Entry]] = {
        "Position": [each.position for each in launches],
        "Order": [each.order for each in launches],
        "Model": [each.model for each in launches],
        "Colour": [each.colour for each in launches],
        "Options": [listed(tuple(each.options)) or None for each in launches],
        "Due": [order.due if order else None for order in orders],
    }
    further: dict[str, Sequence[Entry]] = {
        "Earliest": [order.earliest if order else None for order in orders],
        "Launch time": [each.time for each in launches],
        "Shift": [each.shift for each in launches],
    }
    columns |= {header: entries for header, entries in further.items() if any(entries)}
    if not every_column:
        columns = {header: entries for header, entries in columns.items() if any(entries)}
        if not has_families(instance):
            del columns["Model"]
    if any(order.due for order in instance.orders):
        columns["Late by"] = [each.late_by or None for each in launches]
    if instance.reference:
        columns["Change"] = [each.change or None for each in launches]
    for header in dict.fromkeys(
        header for order in instance.orders * every_column for header in order.columns
    ):
        entries = [order.columns.get(header) if order else None for order in orders]
        columns[header + OWN * is_mistakable(header, entries, known)] = entries
    return columns


def day_line(instance: Instance) -> PacedLine | None:
    """The line of an instance that is a day of orders, and so is exported as a launch list."""
    if isinstance(instance, PacedInstance) and (instance.is_day or not instance.has_times):
        return PacedLine(instance)
    return None


def has_families(instance: PacedFields) -> bool:
    """Whether the models' names say more than their colours and options, as those from a bare list do not."""
    return any(
        (model.family or model.name) != variant_name(None, model.colour, model.options)
        for model in instance.models
    )
