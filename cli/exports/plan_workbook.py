"""One plan as a workbook for the floor: a summary, the launch order, and a sheet for each station.

Whatever can be edited stands in one place only, so that an edit cannot contradict another sheet.
"""

from typing import Any

from cli.files.workbooks import Row, Sheet, workbook_bytes
from evaluation.kinds import line_for
from evaluation.line import Instance, Plan

_MOVE = "To move a task, write its new station under Move to, or cut and insert its row on another sheet."
_TURN = "A station's tasks are done from top to bottom."
_LAUNCH = "To change the launch order, change the names on its sheet."
_CHECK = (
    "Check an edited plan with: mmal evaluate INSTANCE THIS_FILE. Times and totals here are not read back."
)


def plan_workbook(instance: Instance, plan: Plan, number: int | None = None) -> bytes:
    line = line_for(instance)
    assessment = line.assess(plan)
    write, advice = {
        "paced": (_paced, [_MOVE, _TURN, _LAUNCH]),
        "express": (_express, [_MOVE, _TURN, "Mode (from 0) and Factor can be changed too."]),
        "two-sided": (_two_sided, [_LAUNCH]),
    }[instance.kind]
    values = assessment.objectives
    rows: list[Row] = [[name, values[name], "objective"] for name in instance.objectives if name in values]
    rows += [[name, value] for name, value in values.items() if name not in instance.objectives]
    rows += [[], *([f"Broken rule: {fault}"] for fault in assessment.violations)]
    rows += [[text] for text in [*(advice if getattr(instance, "tasks", 1) else advice[-1:]), _CHECK]]
    labels: list[Row] = [["Instance", instance.name], *([["Plan", str(number)]] if number else [])]
    return workbook_bytes(
        [Sheet("Summary", ["Measure", "As exported", "Role"], rows, labels), *write(line, plan)]
    )


def _rounded(values: Any) -> list[float]:
    return [float(f"{value:.10g}") for value in values]


def _station_sheet(
    name: str, headers: Row, rows: list[Row], totals: list[Row], line: str | None = None
) -> Sheet:
    labels: list[Row] = [*([["Line", line]] if line else []), ["Station", name]]
    title = f"{line[:20]} {name}" if line else f"Station {name}"
    return Sheet(title, headers, rows, labels, totals, text_columns=(0, 2) if "Move to" in headers else ())


def _paced(line: Any, plan: Plan) -> list[Sheet]:
    detail = line.detail(plan)
    sequence = plan.get("sequence") or line.model_names * line.units
    launches = [[at + 1, name, *_rounded([at * line.launch_interval])] for at, name in enumerate(sequence)]
    sheets = [Sheet("Launch order", ["Position", "Model", "Launch time"], launches, text_columns=(1,))]
    if line.tasks:
        return sheets + _paced_stations(line, plan["balance"], detail)
    for station, name in enumerate(line.station_names):
        times = (part[:, station] for part in (detail.unit_time, detail.start, detail.unfinished))
        rows: list[Row] = [
            [*launch[:2], *_rounded(row)] for launch, *row in zip(launches, *times, strict=True)
        ]
        sheets.append(_station_sheet(name, ["Position", "Model", "Time", "Start", "Utility work"], rows, []))
    return sheets


def _paced_stations(line: Any, balance: Any, detail: Any) -> list[Sheet]:
    tasks = {task.name: task for task in line.instance.tasks}
    models = line.model_names
    label = "Load, with setups" if line.has_setups else "Load"
    count = max(map(len, balance.values())) if isinstance(balance, dict) else len(balance)
    sheets = []
    for station, name in enumerate(line.station_names[:count]):
        loads = _rounded(detail.load[:, station])
        rows: list[Row]
        totals: list[Row]
        if isinstance(balance, dict):
            headers = ["Model", "Time"]
            rows = [
                [task, tasks[task].description, None, model, tasks[task].times[at]]
                for at, model in enumerate(models)
                for listed in balance[model][station : station + 1]
                for task in listed
            ]
            totals = [[None, label, None, model, load] for model, load in zip(models, loads, strict=True)]
        else:
            headers = [f"Time {model}" for model in models] if len(models) > 1 else ["Time"]
            rows = [[task, tasks[task].description, None, *tasks[task].times] for task in balance[station]]
            totals = [[None, label, None, *loads]]
        sheets.append(_station_sheet(name, ["Task", "Description", "Move to", *headers], rows, totals))
    return sheets


def _express(line: Any, plan: Plan) -> list[Sheet]:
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
                times = _rounded(time * factor for time in mode.times[which])
                rows.append([task.name, task.description, None, number, factor, *needs, *times])
            loads = _rounded(station_time[:, which, station])
            totals: list[Row] = [[None, "With learning and setups", *[None] * 5, *loads]]
            sheets.append(_station_sheet(str(station + 1), headers, rows, totals, name))
    return sheets


def _two_sided(line: Any, plan: Plan) -> list[Sheet]:
    run = line.operate(plan)
    units = [[at + 1, unit["model"], unit["customer"]] for at, unit in enumerate(plan["sequence"])]
    launches = [[*unit, *_rounded([at * line.launch_interval])] for at, unit in enumerate(units)]
    headers = ["Position", "Model", "Customer"]
    sheets = [Sheet("Launch order", [*headers, "Launch time"], launches, text_columns=(1, 2))]
    headers += ["Start", "Left time", "Right time", "Left utility work", "Right utility work"]
    for station, name in enumerate(line.station_names):
        start, time, unfinished = (
            part[:, 0, ..., station] for part in (run.start, run.unit_time, run.unfinished)
        )
        rows: list[Row] = [
            [*unit, *_rounded([start[at], *time[at], *unfinished[at]])] for at, unit in enumerate(units)
        ]
        sheets.append(_station_sheet(name, headers, rows, []))
    return sheets
