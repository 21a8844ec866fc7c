"""The stations of a draft, as the Yamazumi chart and the task lists take them."""

from typing import Any

import numpy as np

from cli.views.paced_stations import pace_name, pace_of, shows_movement
from cli.workbench import plans
from cli.workbench.draft import Draft
from evaluation.arrays import Floats, excess


def shares_of(draft: Draft, model: int | None) -> Floats:
    """`(models,)`: the weight of each in what is shown."""
    line = draft.line
    return line.demand / line.units if model is None else 1.0 * (np.arange(line.models) == model)


def board_of(draft: Draft, model: int | None) -> dict[str, Any]:
    """Times are one operator's. Without `model` they are means over the units."""
    line, run = draft.line, draft.run
    shares, pace = shares_of(draft, model), pace_of(run)
    loads, built = shares @ run.load[:, 0], run.load[:, 0] * (line.demand > 0)[:, None]
    moving = shows_movement(line) and not draft.read.gaps
    columns = {
        "name": line.place_names[: run.places],
        "crew": run.crew[0].astype(int).tolist(),
        "load": loads.tolist(),
        "over": (excess(loads, pace) > 0).tolist(),
        "peak": built.max(axis=0).tolist(),
        "heaviest": built.argmax(axis=0).tolist(),
        "window": run.window.tolist(),
        "utility": np.add(*run.utility)[0].tolist() if moving else [None] * run.places,
        "worker": plans.posts_of(line, draft.plan) or [None] * run.places,
        "blocks": _blocks(draft, model, loads),
        "amounts": run.amounts[:, 0].T.tolist() if line.instance.measures else [[]] * run.places,
    }
    limits = {
        "Takt": pace_name(line) == "takt" and pace,
        "Interval": (pace_name(line) != "takt" or (moving and line.launch_interval != pace))
        and line.launch_interval,
        "Max load": line.instance.max_load,
    }
    return {
        "pace": pace,
        "limits": [{"label": name, "value": value} for name, value in limits.items() if value],
        "places": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
    }


def _blocks(draft: Draft, model: int | None, loads: Floats) -> list[list[dict[str, Any]]]:
    """By place: its tasks in working order, and blocks without a task for setups and waiting."""
    line, run = draft.line, draft.run
    blocks: list[dict[Any, dict[str, Any]]] = [{} for _ in range(run.places)]
    shares, crews = shares_of(draft, model), run.crew[0].tolist()
    for balance, listing in enumerate(plans.lists_of(line, draft.plan)):
        if line.per_model and model not in (None, balance):
            continue
        own = [balance] if line.per_model else slice(None)
        times = (shares[own] @ run.task_times[own, 0]).tolist()
        today = [-1] * line.tasks if line.current is None else line.current[balance].tolist()
        for task, (station, side) in plans.where(listing).items():
            place = station * line.sides + side * line.two_sided
            block = blocks[place].setdefault(task, {"task": task, "side": side, "time": 0.0})
            block["time"] += times[task] / crews[place]
            if today[task] not in (-1, station):
                block["was"] = today[task]
    stacks = [list(each.values()) for each in blocks]
    if not line.tasks:
        return [[{"time": load}] for load in loads.tolist()]
    if line.two_sided and shares.max() == 1:
        stacks = [_with_waits(stack, run.finish[shares.argmax(), 0]) for stack in stacks]
    for stack, load in zip(stacks, loads.tolist(), strict=True):
        if rest := float(excess(np.array(load), sum(block["time"] for block in stack))):
            stack.append({"time": rest})
    return stacks


def _with_waits(stack: list[dict[str, Any]], finish: Floats) -> list[dict[str, Any]]:
    spaced, clock = [], 0.0
    for block in stack:
        if gap := float(excess(finish[block["task"]] - block["time"], clock)):
            spaced.append({"time": gap})
        spaced.append(block)
        clock = float(finish[block["task"]])
    return spaced
