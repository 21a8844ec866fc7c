"""The launch sequence of a draft, and its operators' movement, as the report's charts take them."""

from typing import Any

import numpy as np

from cli.views.paced_stations import shows_movement
from cli.workbench.draft import Draft
from cli.workbench.requests import Stretch
from evaluation.errors import InputError
from evaluation.paced.moves import moved_flags
from evaluation.paced.spacing import window_counts

OPERATORS_AT_ONCE = 8


def sequence_of(draft: Draft) -> dict[str, Any]:
    """The model and order at each position, and how the day's rules fare there."""
    line, run = draft.line, draft.run
    launches: dict[str, Any] = {"sequence": run.plans.sequence[0].tolist(), "orders": None, "moved": []}
    if line.instance.orders:
        orders = run.orders[0]
        launches["orders"] = orders.tolist()
        launches["moved"] = moved_flags(line.day, orders).nonzero()[0].tolist()
        launches["late"] = np.maximum(np.arange(1, line.units + 1) - line.day.due[orders], 0).tolist()
    launches["changes"] = draft.value("colour_changes") if line.day.has_colours else 0
    return launches | {"rules": [_crowding(draft, rule) for rule in range(len(line.instance.spacing))]}


def _crowding(draft: Draft, rule: int) -> dict[str, Any]:
    line = draft.line
    over = np.maximum(window_counts(line, rule, draft.run.plans.sequence)[0] - line.day.most[rule], 0)
    inside = np.unique(np.flatnonzero(over)[:, None] - np.arange(min(line.day.window[rule], len(over))))
    inside = np.unique(inside % line.units) if line.cyclic else inside[(inside >= 0) & (inside < line.units)]
    return {"excess": int(over.sum()), "crowded": inside.tolist()}


def movement_of(draft: Draft, stretch: Stretch) -> dict[str, Any]:
    """Each unit's utility work, and one page of the operators, each with the units of the stretch."""
    line, run = draft.line, draft.run
    if not line.stations or not shows_movement(line):
        raise InputError("the operators' movement is not defined on this line")
    crews = run.crew[0].astype(int).tolist()
    everyone = [
        (place, turn) for place in np.flatnonzero(run.used[0]).tolist() for turn in range(crews[place])
    ]
    names = [line.place_names[at] + f", no. {turn + 1}" * (crews[at] > 1) for at, turn in everyone]
    starts = range(0, len(everyone), OPERATORS_AT_ONCE)
    first = starts[min(stretch.page, len(starts) - 1)]
    shown = slice(first, first + OPERATORS_AT_ONCE)
    return {
        "utility": run.unfinished[:, 0].sum(axis=1).tolist(),
        "pages": [f"{names[at]} to {names[min(at + OPERATORS_AT_ONCE, len(names)) - 1]}" for at in starts],
        "operators": [
            {"name": name} | _operator(draft, *operator, stretch)
            for name, operator in zip(names[shown], everyone[shown], strict=True)
        ],
    }


def _operator(draft: Draft, place: int, turn: int, stretch: Stretch) -> dict[str, Any]:
    """With one unit past the stretch, to which the operator walks back."""
    line, run = draft.line, draft.run
    crew, units = int(run.crew[0, place]), np.arange(stretch.first, min(stretch.end + 1, line.units))
    ahead = (turn - len(line.day.previous) - units) % crew
    own = np.flatnonzero((np.arange(line.units) + len(line.day.previous)) % crew == turn)
    sides = slice(place - place % line.sides, place - place % line.sides + line.sides)
    carried = max(0.0, run.end[own[-1], 0, sides].max() - crew * line.launch_interval) if len(own) else 0.0
    start = np.append(run.start[:-1, 0, place], [carried] * crew)[units + ahead]
    tables = {"time": run.unit_time, "utility": run.unfinished, "idle": run.idle}
    columns = {name: table[units, 0, place] * (ahead == 0) for name, table in tables.items()}
    columns |= {"start": start, "end": np.where(ahead, start, run.end[units, 0, place]), "passed": ahead > 0}
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return {
        "window": float(crew * run.window[place]),
        "carried": float(carried),
        "uncounted": bool(place % line.sides and run.used[0, place - 1]),
        "units": [dict(zip(columns, row, strict=True)) for row in rows],
    }
