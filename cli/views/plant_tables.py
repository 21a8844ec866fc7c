"""People, measures, tools and conditions as tables. Each `run` is a batch of one plan."""

from typing import Any

import numpy as np

from cli.formatting import figure
from cli.views import Listing
from cli.views.changes import changes_from
from cli.views.handover import own_columns
from cli.views.paced_stations import pace_of, tasks_at
from cli.views.plant import has_conditions, place_facts, tools_text, worst_text
from evaluation.arrays import excess
from evaluation.paced.operation import Operation


def plant_listings(run: Operation) -> list[Listing]:
    """Each place's worst variant, and what it has and adds up to; each only where the line has the data."""
    instance, facts = run.line.instance, place_facts(run)
    listings = [_variants(run, facts)] if has_conditions(instance) else []
    return listings + (
        [_resources(run, facts)] if instance.workers or instance.measures or instance.tools else []
    )


def change_listings(run: Operation, model: int | None) -> list[Listing]:
    """The tasks and the workers that are not where they are today."""
    line, changes = run.line, changes_from(run.line.instance.current, run)
    whose = {None, *(line.model_names if model is None else [line.model_names[model]])}
    rows = {
        what: [
            [each.subject, each.before or "no post", each.after or "no post", each.description]
            for each in changes
            if each.what == what.lower() and each.model in whose and (each.before or what == "Worker")
        ]
        for what in ("Task", "Worker")
    }
    titles = {"Task": "Tasks that move", "Worker": "Workers who move, join or leave"}
    return [
        Listing(titles[what], [what, "Today", "In this plan", ""], own) for what, own in rows.items() if own
    ]


def task_listings(run: Operation) -> list[Listing]:
    """A row for each task, if tasks have conditions or the user's own columns."""
    line, headers = run.line, own_columns(run.line)
    if line.per_model or not ((is_conditional := has_conditions(line.instance)) or headers):
        return []
    times, names = run.task_times[:, 0], line.place_names
    shares, means = (line.demand @ each / line.units for each in (line.times > 0, times))
    rows, is_described = [], any(task.description for task in line.instance.tasks)
    for at in sorted((at for tasks in tasks_at(run)[0] for at in tasks), key=run.place[0, 0].__getitem__):
        task = line.instance.tasks[at]
        row = [names[run.place[0, 0, at]], task.name, *[task.description] * is_described, float(means[at])]
        row += [float(times[:, at].max()), f"{shares[at]:6.1%}", task.when or ""] * is_conditional
        rows.append(row + [task.columns.get(header, "") for header in headers])
    headings = ["Station", "Task", *["Description"] * is_described, "Average" if line.models > 1 else "Time"]
    headings += [*["Longest", "Units", "When"] * is_conditional, *headers]
    return [Listing("Tasks" + " (at their workers' pace)" * line.workers.differ, headings, rows)]


def _resources(run: Operation, facts: list[dict[str, Any]]) -> Listing:
    instance = run.line.instance
    parts = {"workers": instance.workers, "measures": instance.measures, "tools": instance.tools}
    *others, last = (name for name, part in parts.items() if part)
    title = " and ".join(filter(None, (", ".join(others), last))).capitalize()
    headings = ["Station", *["Worker", "Time factor"] * bool(instance.workers), "Load"]
    headings += [each.name + " per unit" * (each.per == "unit") for each in instance.measures]
    rows = []
    for place in facts:
        worker = [place["worker"], place["time_factor"]] if place["worker"] else ["nobody", ""]
        tools = [tools_text(place["tools"])] * bool(instance.tools)
        amounts = map(_against_limit, place["measures"])
        rows.append([place["name"], *worker * bool(instance.workers), place["load"], *amounts, *tools])
    return Listing(title, headings + ["Tools"] * bool(instance.tools), rows)


def _against_limit(measure: dict[str, Any]) -> str:
    limit = "" if measure["limit"] is None else f" of {figure(measure['limit'])}"
    return figure(measure["amount"]) + limit + ", over" * measure["is_over"]


def _variants(run: Operation, facts: list[dict[str, Any]]) -> Listing:
    line, pace = run.line, pace_of(run)
    over = line.demand @ (excess(run.load[:, 0], np.array(pace)) > 0)
    rows = [
        [
            *(place["name"], place["load"], place["worst"]["load"], int(over[at])),
            worst_text(run, at),
        ]
        for at, place in enumerate(facts)
    ]
    drawn = " among those drawn up from the take rates" * bool(line.instance.take_rates)
    title = f"Worst variants{drawn} (Over: how many of {line.units:,} units take more than {figure(pace)})"
    return Listing(title, ["Station", "Average", "Worst", "Over", "Worst variant"], rows, "Worst")
