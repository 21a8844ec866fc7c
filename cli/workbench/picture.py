"""What the page draws of a draft. Every number is the evaluator's; `assets/api.d.ts` gives the shapes."""

from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

import numpy as np

from cli.formatting import label
from cli.report.plant import page_plant
from cli.views import CurrentPlan
from cli.views.paced import PacedView
from cli.views.paced_day import page_day
from cli.views.paced_stations import shows_movement
from cli.workbench.board import board_of
from cli.workbench.draft import Draft, message_of
from cli.workbench.sequence import sequence_of
from evaluation.kinds import meanings_for
from evaluation.line import Breach
from evaluation.paced import PacedLine
from evaluation.paced.fields import SIDES
from evaluation.paced.objectives import OBJECTIVES

_MOST_BREACHES = 200
_MOVES = ("moved_tasks", "moved_workers", "moved_orders")


@lru_cache(4)
def today_of(line: PacedLine) -> CurrentPlan | None:
    """Today's plan, scored on this line."""
    today = PacedView(line).current_plan()
    if today and line.instance.current and not line.instance.reference:
        return replace(today, name="today's plan", label="Today")
    return today


def line_picture(line: PacedLine) -> dict[str, Any]:
    """All that no edit of the plan changes."""
    instance, today, meanings = line.instance, today_of(line), meanings_for(line.instance)
    plant = page_plant(line)
    return {
        "sizes": PacedView(line).sizes,
        "models": line.model_names,
        "demand": None if instance.orders else line.demand.tolist(),
        "tasks": plant["tasks"],
        "measures": [{"name": each["name"], "limits": each["limits"]} for each in plant["measures"]],
        "installed": plant["installed"],
        "after": line.predecessors,
        "stations": line.station_names,
        "sides": SIDES[instance.layout],
        "layout": instance.layout,
        "isOpen": line.is_open,
        "perModel": line.per_model,
        "takt": instance.takt,
        "interval": instance.launch_interval,
        "operators": instance.max_operators,
        "workers": [worker.model_dump(exclude={"times"}) for worker in instance.workers],
        "sequenced": instance.is_sequenced and (line.models > 1 or bool(instance.orders)),
        "moving": bool(line.stations) and shows_movement(line),
        "day": page_day(line) if instance.is_day or not line.stations else None,
        "objectives": [
            {"name": name, "label": label(name), "meaning": meanings.get(name, "")}
            for name in line.applicable
        ],
        "asked": instance.objectives,
        "today": today and {"label": today.label, "name": today.name, "caveat": today.caveat},
        "hasToday": instance.current is not None,
    }


def plan_picture(draft: Draft, model: int | None) -> dict[str, Any]:
    """The figures, broken rules, stations and sequence, for one model or the mix."""
    line = draft.line
    return {
        "figures": _figures(draft),
        "breaches": _breaches(draft.breaches),
        "broken": len(draft.breaches),
        "pins": draft.pins.model_dump() | {"positions": [at - 1 for at in draft.pins.positions]},
        "board": board_of(draft, model) if line.stations else None,
        "launches": sequence_of(draft),
    }


def _figures(draft: Draft) -> list[dict[str, Any]]:
    line, today = draft.line, today_of(draft.line)
    asked, meanings = line.instance.objectives, meanings_for(line.instance)
    counts = [name for name in _MOVES if not OBJECTIVES.missing(name, line)]
    figures = [
        {
            "label": label(name),
            "meaning": meanings.get(name, ""),
            "kind": "objective" if name in asked else "count",
            "value": draft.value(name),
            "today": today.value(name) if today and today.compares(name) else None,
        }
        for name in dict.fromkeys([*asked, *counts])
    ]
    ratios = [] if draft.read.gaps or not line.stations else PacedView(line).ratios_of(draft.run)[:1]
    return figures + [
        {"label": each.label, "meaning": each.basis, "kind": "ratio", "value": each.value, "today": None}
        for each in ratios
    ]


def _breaches(breaches: list[Breach]) -> list[dict[str, Any]]:
    """Where several models break a rule at one place, the worst stands for them."""
    groups: dict[tuple[Any, ...], list[Breach]] = {}
    for each in breaches:
        key = (
            each.rule,
            each.stations,
            each.side,
            each.tasks,
            each.positions,
            each.model is None and each.message,
        )
        groups.setdefault(key, []).append(each)
    worst = [(group[np.argmax([each.amount for each in group])], len(group) - 1) for group in groups.values()]
    return [
        asdict(each)
        | {"message": message_of(each), "positions": [at - 1 for at in each.positions], "alike": alike}
        for each, alike in worst[:_MOST_BREACHES]
    ]
