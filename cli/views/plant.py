"""Who stands at each place, and what its tasks add up to. Each `run` is a batch of one plan."""

from typing import Any

import numpy as np

from cli.formatting import same
from evaluation.arrays import excess
from evaluation.line import Line, Plan
from evaluation.paced import PacedLine
from evaluation.paced.conditions import names_in
from evaluation.paced.fields import SIDES, PacedFields
from evaluation.paced.operation import Operation
from evaluation.paced.workers import NOBODY


def has_conditions(instance: PacedFields) -> bool:
    """Whether some task depends on what a unit carries."""
    return any(task.when for task in instance.tasks)


def has_plant_data(instance: PacedFields) -> bool:
    """Whether the line has workers, measures, tools or conditions."""
    return bool(instance.workers or instance.measures or instance.tools or has_conditions(instance))


def plant_run(line: Line, plan: Plan) -> Operation | None:
    """A complete plan in operation, if its line is paced and has such data."""
    if isinstance(line, PacedLine) and has_plant_data(line.instance):
        return line.operate(line.read_plans([plan]))
    return None


def place_facts(run: Operation) -> list[dict[str, Any]]:
    """For each place, in JSON form: its worker, its average and worst load, its measures and its tools."""
    line, instance = run.line, run.line.instance
    loads, worst, facts = run.load[:, 0], run.load[:, 0].argmax(axis=0), []
    for place, name in enumerate(line.place_names[: run.places]):
        station, side = divmod(place, line.sides)
        worker = run.plans.worker[0, place] if instance.workers else NOBODY
        facts.append(
            {
                "name": name,
                "station": line.station_names[station],
                "side": SIDES["two-sided"][side] if line.two_sided else None,
                "operators": int(run.crew[0, place]),
                "worker": None if worker == NOBODY else line.workers.names[worker],
                "time_factor": float(line.workers.pace[worker]),
                "load": float(run.mixed_load[0, place]),
                "worst": {"model": line.model_names[worst[place]], "load": float(loads[worst[place], place])},
                "measures": _measures(run, place, station),
                "tools": _tools(run, place, station),
            }
        )
    return facts


def _measures(run: Operation, place: int, station: int) -> list[dict[str, Any]]:
    amounts, limits = run.amounts[:, 0, place], run.line.resources.stated_limits[:, station]
    is_over = excess(amounts, run.line.resources.limits[:, station]) > 0
    return [
        {
            "name": measure.name,
            "amount": float(amounts[at]),
            "limit": float(limits[at]) if np.isfinite(limits[at]) else None,
            "per": measure.per,
            "is_over": bool(is_over[at]),
        }
        for at, measure in enumerate(run.line.instance.measures)
    ]


def _tools(run: Operation, place: int, station: int) -> list[dict[str, Any]]:
    tools, installed = run.line.instance.tools, run.line.resources.installed
    return [
        {"name": tools[at].name, "is_new": not installed[at, station], "cost": tools[at].cost}
        for at in np.flatnonzero(run.tool_users[:, 0, place])
    ]


def tools_text(tools: list[dict[str, Any]]) -> str:
    """Such as `hoist (new), nutrunner`."""
    return ", ".join(tool["name"] + " (new)" * tool["is_new"] for tool in tools)


def worst_text(run: Operation, place: int) -> str:
    """A place's worst variant. With conditions, only what they ask about there is said of it."""
    line, loads = run.line, run.load[:, 0, place]
    model = line.instance.models[loads.argmax()]
    if same(loads.max(), loads.min()):
        return "all alike"
    tasks = [line.instance.tasks[task] for task in np.flatnonzero((run.place[0] == place).any(axis=0))]
    asked = {
        name.casefold() for task in tasks if (task.when or "").strip() for name in names_in(task.when or "")
    }
    if not (asked and model.options):
        return model.name
    carried = [name for name in (model.colour or "", *model.options) if name.casefold() in asked]
    family = model.family or model.name
    matters = family.casefold() in asked or any(task.times for task in tasks)
    text = f"{family if matters else 'any unit'} with {', '.join(carried) or 'no option that counts here'}"
    return text if all(option in model.name for option in model.options) else f"{model.name}: {text}"
