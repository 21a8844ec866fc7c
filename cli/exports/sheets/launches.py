"""The launch order of a paced line's plan, as a sheet."""

from typing import Any

from cli.exports.sheets.common import rounded
from cli.files.workbooks import Sheet
from cli.views.launch_list import day_line, launch_table
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.operation import Operation


def launch_sheet(line: PacedLine, plan: Plan, run: Operation) -> Sheet:
    """A day's launch list, or else the models by position."""
    is_day = day_line(line.instance) is not None
    columns: dict[str, Any] = launch_table(line, plan) if is_day else launched(run)
    if line.launch_interval and not line.day.clock:
        columns["Launch time"] = rounded(at * line.launch_interval for at in range(line.units))
    title, text = ("Launch list", (1, 2, 3, 4)) if is_day else ("Launch order", (1,))
    return Sheet(title, list(columns), list(zip(*columns.values(), strict=True)), text_columns=text)


def launched(run: Operation) -> dict[str, Any]:
    """The columns Position and Model."""
    models = [run.line.model_names[model] for model in run.plans.sequence[0].tolist()]
    return {"Position": range(1, len(models) + 1), "Model": models}
