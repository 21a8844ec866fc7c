"""A day's launch list as rows, for the terminal and for exports."""

from collections.abc import Sequence

from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.launch_list import launch_list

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
    if any(each.due for each in launches):
        columns["Late by"] = [each.late_by or None for each in launches]
    if line.instance.reference:
        columns["Change"] = [each.change or None for each in launches]
    return columns
