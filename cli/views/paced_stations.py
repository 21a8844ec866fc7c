"""The stations of one plan of a paced line, as tables. Each `run` is a batch of that one plan."""

from typing import Any

import numpy as np

from cli.formatting import figure
from cli.views import Bar, Listing
from cli.views.plant import has_conditions
from evaluation.arrays import Floats
from evaluation.paced import PacedLine
from evaluation.paced.fields import SIDES
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.varying_times import chances_in_time


def pace_name(line: PacedTables) -> str:
    """What loads are set against."""
    has_takt = line.instance.takt or line.instance.finds_takt or not line.launch_interval
    return "takt" if has_takt else "launch interval"


def pace_of(run: Operation) -> float:
    """Its value. A takt that the line does not give is the shortest that the plan keeps."""
    return float(run.takt[0]) if pace_name(run.line) == "takt" else run.line.launch_interval


def shows_movement(line: PacedLine) -> bool:
    """Whether the operators' movement is defined, and the plan has a launch order that was chosen."""
    return "utility_work" in line.applicable and line.instance.is_sequenced


def tasks_at(run: Operation) -> list[list[list[int]]]:
    """Task numbers by balance and station, in the order in which a unit meets them."""
    balances = []
    for order, station in zip(run.plans.order[0].tolist(), run.plans.station[0].tolist(), strict=True):
        listing: list[list[int]] = [[] for _ in range(run.stations)]
        for task in order:
            listing[station[task]].append(task)
        balances.append(listing)
    return balances


def waiting(run: Operation) -> Floats:
    """`(models, places)`: the part of a load in which an operator waits for the other side."""
    line = run.line
    if not line.two_sided:
        return np.zeros((line.models, run.places))
    idle = run.load[:, 0] - run.work[:, 0]
    if line.has_setups:
        (forward, back), order = line.setup_tables, run.plans.order[0, 0]
        for model, times in enumerate(line.times):
            tasks = order[times[order] > 0]
            tasks = tasks[run.place[0, 0, tasks].argsort(kind="stable")]
            place = run.place[0, 0, tasks]
            first = np.diff(place, prepend=-1) != 0
            setups = forward[np.roll(tasks, 1), tasks]
            setups[first] = back[tasks[np.roll(first, -1)], tasks[first]]
            idle[model] -= np.bincount(place, setups, run.places)
    return idle


def station_listings(run: Operation, model: int | None) -> list[Listing]:
    """The stations or their sides, and each model's own balance."""
    line, balances = run.line, tasks_at(run)
    columns = _figures(run, model)
    if line.tasks and (model is not None or line.balances == 1):
        listing = balances[model if model and line.per_model else 0]
        if model is not None and has_conditions(line.instance):
            listing = [[task for task in tasks if line.times[model, task]] for tasks in listing]
        columns |= _task_columns(run, listing)
    mixed = "Peak" in columns
    whose = "Stations" if model is None else f"Model {line.model_names[model]}"
    load = f"{'mixed ' * mixed}load{' of one operator' * line.instance.parallel}"
    title = f"{whose} ({load} against the {pace_name(line)} of {figure(pace_of(run))})"
    rank_by = "Utility" if mixed and any(columns.get("Utility", ())) else "Load"
    listings = [_listing(title, columns, rank_by)]
    if model is None and line.balances > 1:
        for name, loads, listing in zip(line.model_names, run.load[:, 0], balances, strict=True):
            own = {"Station": columns["Station"], "Load": loads.tolist()} | _task_columns(run, listing)
            listings.append(_listing(f"Model {name}", own, "Load"))
    return listings


def _listing(title: str, columns: dict[str, Any], rank_by: str) -> Listing:
    return Listing(title, list(columns), list(zip(*columns.values(), strict=True)), rank_by)


def _figures(run: Operation, model: int | None) -> dict[str, Any]:
    line, pace = run.line, pace_of(run)
    assert isinstance(line, PacedLine)
    shares = line.demand / line.units if model is None else 1.0 * (np.arange(line.models) == model)
    chosen = slice(None) if model is None else [model]
    loads = run.mixed_load[0] if model is None else run.load[model, 0]
    columns: dict[str, Any] = {"Station": line.place_names[: run.places]}
    if line.workers.count:
        columns["Worker"] = [[*line.workers.names, ""][at] for at in run.plans.worker[0, : run.places]]
    if line.instance.parallel:
        columns["Operators"] = (run.crew * run.staffed)[0].tolist()
    columns |= {"Load": loads.tolist(), "": [Bar(load, pace, max(loads.max(), pace)) for load in loads]}
    if model is None and line.models > 1:
        columns["Peak"] = run.load[:, 0].max(axis=0).tolist()
    if line.two_sided:
        columns["Waiting"] = (shares @ waiting(run)).round(9).tolist()
    if confidence := line.instance.confidence:
        sure = (run.sure_load / run.crew)[chosen, 0].max(axis=0)
        columns[f"At {100 * confidence:g}%"] = sure.round(2).tolist()
    if "overrun_risk" in line.applicable:
        columns["Overrun"] = [f"{risk:.2%}" for risk in shares @ (1 - chances_in_time(run)[:, 0])]
    if model is None and shows_movement(line):
        columns["Utility"] = np.add(*run.utility)[0].round(9).tolist()
        columns["Idle"] = run.total_idle[0].round(9).tolist()
    return columns


def _task_columns(run: Operation, listing: list[list[int]]) -> dict[str, list[str]]:
    line, side_of = run.line, run.plans.side[0, 0]

    def named(tasks: list[int], side: int) -> str:
        return ", ".join(line.task_names[task] for task in tasks if side_of[task] == side)

    if line.u_shaped:
        return {leg.title(): [named(tasks, at) for tasks in listing] for at, leg in enumerate(SIDES["u"])}
    return {"Tasks": [named(tasks, side) for tasks in listing for side in range(line.sides)]}
