"""A plan for the floor, as plain data: a page for each place, and the changes for the line leader."""

from collections import Counter
from typing import Any

import numpy as np

from cli.views.changes import Change, changes_from
from cli.views.paced_stations import pace_name, pace_of, waiting
from cli.views.plant import has_conditions, place_facts
from evaluation.arrays import TOLERANCE, Floats
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.fields import SIDES, PacedPlan, Task
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.records import parse

KINDS = ("value-added", "non-value-added", "walking", "unclassified", "setups", "waiting")
"""The parts of a load, from the bottom of a Yamazumi chart to its top."""
_MOST_COLUMNS = 40


def handover(line: PacedLine, plan: Plan, against: Plan | None = None) -> dict[str, Any]:
    """Of a complete plan with tasks, in JSON form. What is new counts from `against`, or else from today.

    Times are at the workers' pace. A page's `load`, `split` and `worst` are those of one of its operators.
    """
    run, columns = line.operate(line.read_plans([plan])), time_columns(line)
    today = line.instance.current if against is None else parse(PacedPlan, against)
    changes, pages = changes_from(today, run), place_facts(run)
    moves = [change for change in changes if change.what in ("task", "side")]
    arrivals = {(change.name, change.after) for change in changes if change.what == "worker"}
    loads = averages(line, columns, run.full_load[:, 0]).T.tolist()
    peaks = maxima(columns, run.full_load[:, 0]).T.tolist()
    for place, (page, tasks, more) in enumerate(
        zip(pages, _tasks(run, columns, moves), _between_tasks(run), strict=True)
    ):
        for task in tasks:
            more.update(task["split"])
        page["split"] = {kind: more[kind] / page["operators"] for kind in KINDS if more[kind] > 0}
        page |= {"tasks": tasks, "loads": loads[place], "peaks": peaks[place], "leaving": []}
        page["worker_is_new"] = (page["worker"], page["name"]) in arrivals
    by_name = {name: page for page in reversed(pages) for name in (page["station"], page["name"])}
    for move in (move for move in moves if move.before in by_name):
        by_name[move.before]["leaving"].append(
            {"name": move.subject, "description": move.description, "to": move.after}
        )
    return {
        "pace": pace_of(run),
        "pace_name": pace_name(line),
        "has_today": today is not None,
        "time_columns": list(columns),
        "is_grouped": any(np.ptp(line.times[models], axis=0).any() for models in columns.values()),
        "own_columns": own_columns(line),
        "kinds": [kind for kind in KINDS if any(kind in page["split"] for page in pages)],
        "pages": pages,
        "changes": [
            {"what": each.what, "name": each.subject, "description": each.description}
            | {"from": each.before, "to": each.after, "text": each.text}
            for each in changes
        ],
    }


def own_columns(line: PacedTables) -> list[str]:
    """The headers of the user's own columns of tasks."""
    return list(dict.fromkeys(header for task in line.instance.tasks for header in task.columns))


def time_columns(line: PacedTables) -> dict[str, list[int]]:
    """The models that each column of times stands for. The only column may have no name.

    Variants of a product with the same times share a column. With conditions, or too many columns, each
    product has one; and if even those are too many, or no task's own time differs, there is only one.
    """
    everyone = {"": list(range(line.models))}
    if line.models == 1:
        return everyone
    families: dict[str, list[int]] = {}
    alike: dict[tuple[str, bytes], list[int]] = {}
    for at, model in enumerate(line.instance.models):
        family, times = model.family or model.name, line.times[at].tobytes() + line.variances[at].tobytes()
        families.setdefault(family, []).append(at)
        alike.setdefault((family, times), []).append(at)
    if line.per_model:
        return {name: [at] for at, name in enumerate(line.model_names)}
    if len(alike) <= _MOST_COLUMNS and not has_conditions(line.instance):
        counts = Counter(family for family, _ in alike)
        names = [
            family if counts[family] == 1 else line.model_names[own[0]] for (family, _), own in alike.items()
        ]
        if len(set(names)) < len(names):
            names = [line.model_names[own[0]] for own in alike.values()]
        return dict(zip(names, alike.values(), strict=True))
    differ = ((line.times > 0) & (line.times < line.times.max(axis=0))).any()
    return families if differ and len(families) <= _MOST_COLUMNS else everyone


def averages(line: PacedTables, columns: dict[str, list[int]], by_model: Floats) -> Floats:
    """`(columns, ...)`, from `(models, ...)`: by the demand of each column's models."""
    weights = (line.demand[own] if line.demand[own].any() else None for own in columns.values())
    return np.array(
        [np.average(by_model[own], 0, each) for own, each in zip(columns.values(), weights, strict=True)]
    )


def maxima(columns: dict[str, list[int]], by_model: Floats) -> Floats:
    """`(columns, ...)`, from `(models, ...)`: the most of each column's models."""
    return np.array([by_model[own].max(axis=0) for own in columns.values()])


def _between_tasks(run: Operation) -> list[Counter[str]]:
    """For each place, the average setups and waiting."""
    line, waits = run.line, waiting(run)
    parts = line.demand @ np.array([run.full_load[:, 0] - run.work[:, 0] - waits, waits]) / line.units
    parts[parts <= TOLERANCE * run.full_load.max()] = 0
    return [Counter(setups=setups, waiting=wait) for setups, wait in parts.T.tolist()]


def _tasks(run: Operation, columns: dict[str, list[int]], moves: list[Change]) -> list[list[dict[str, Any]]]:
    """For each place, its tasks in working order; by model, where each has its own balance."""
    line, times = run.line, run.task_times[:, 0]
    longest, uses = maxima(columns, times).T.tolist(), line.resources.uses.T.tolist()
    was_at = {(move.name, move.model): move.before for move in moves}
    listed: list[list[dict[str, Any]]] = [[] for _ in range(run.places)]
    for balance, order in enumerate(run.plans.order[0].tolist()):
        model, own = (line.model_names[balance], [balance]) if line.per_model else (None, slice(None))
        shares = (line.demand[own] @ (line.times[own] > 0) / line.units).tolist()
        means = (line.demand[own] @ times[own] / line.units).tolist()
        for at in order:
            task = line.instance.tasks[at]
            listed[run.place[0, balance, at]].append(
                {
                    "name": task.name,
                    "description": task.description,
                    "leg": SIDES["u"][run.plans.side[0, 0, at]] if line.u_shaped else None,
                    "model": model,
                    "when": task.when,
                    "share": shares[at],
                    "time": means[at],
                    "times": [
                        time if model in (None, name) or not name else None
                        for name, time in zip(columns, longest[at], strict=True)
                    ],
                    "split": _split(task, means[at]),
                    "needs": task.needs,
                    "tools": task.tools,
                    "uses": {
                        name: use
                        for name, use in zip(line.resources.measure_names, uses[at], strict=True)
                        if use
                    },
                    "columns": task.columns,
                    "is_new": (task.name, model) in was_at,
                    "was_at": was_at.get((task.name, model)),
                }
            )
    return listed


def _split(task: Task, time: float) -> dict[str, float]:
    total = sum(task.split.values())
    return {kind: time * part / total for kind, part in task.split.items() if part} or {"unclassified": time}
