"""A day's launch list as rows, for the terminal and for exports."""

from collections.abc import Sequence

from evaluation.line import Instance, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.fields import PacedFields
from evaluation.paced.launch_list import launch_list
from evaluation.readers.orders.variants import variant_name

Entry = str | int | None


def launch_table(line: PacedLine, plan: Plan, every_column: bool = True) -> dict[str, Sequence[Entry]]:
    """The columns by header. The first six always stand in an export, so that its layout can be relied on."""
    launches = launch_list(line, plan)
    columns: dict[str, Sequence[Entry]] = {
        "Position": [each.position for each in launches],
        "Order": [each.order for each in launches],
        "Model": [each.model for each in launches],
        "Colour": [each.colour for each in launches],
        "Options": [", ".join(each.options) or None for each in launches],
        "Due": [each.due for each in launches],
    }
    if not every_column:
        columns = {header: entries for header, entries in columns.items() if any(entries)}
        if not has_families(line.instance):
            del columns["Model"]
    if any(each.due for each in launches):
        columns["Late by"] = [each.late_by or None for each in launches]
    if line.instance.reference:
        columns["Change"] = [each.change or None for each in launches]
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
