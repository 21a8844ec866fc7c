"""The workbook of a plan for parallel lines."""

from cli.exports.sheets.common import MOVE, TURN, rounded, station_sheet
from cli.files.workbooks import Row, Sheet
from evaluation.express import ExpressLine
from evaluation.line import Plan


def advice(line: ExpressLine) -> list[str]:
    """What the summary sheet says about editing the others."""
    return [MOVE, TURN, "Mode (from 0) and Factor can be changed too."]


def sheets(line: ExpressLine, plan: Plan) -> list[Sheet]:
    """A sheet for each station of each line."""
    station_time = line.operate(plan).station_time[:, 0]
    tasks = {task.name: task for task in line.instance.tasks}
    headers = ["Task", "Description", "Move to", "Mode", "Factor", "Equipment", "Assistant"]
    headers += [f"Time {model}" for model in line.model_names]
    sheets = []
    for which, name in enumerate(line.line_names):
        for station, steps in enumerate(plan["lines"][name]):
            rows: list[Row] = []
            for step in steps:
                task, number, factor = tasks[step["task"]], step.get("mode", 0), step.get("factor", 1)
                mode = task.modes[number]
                needs = [mode.equipment, "yes" if mode.assistant else None]
                times = rounded(time * factor for time in mode.times[which])
                rows.append([task.name, task.description, None, number, factor, *needs, *times])
            loads = rounded(station_time[:, which, station])
            totals: list[Row] = [[None, "With learning and setups", *[None] * 5, *loads]]
            sheets.append(station_sheet(str(station + 1), headers, rows, totals, name))
    return sheets
