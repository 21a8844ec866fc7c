"""Scenarios of one line side by side: their figures, and who and what moves. The result is plain data."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from cli.formatting import label
from cli.results.plan_choice import chosen_row
from cli.results.runs import plans_at, values_at
from cli.views import view_for
from cli.views.paced_stations import pace_name, pace_of
from evaluation.kinds import line_for
from evaluation.line import Instance, Line, Plan
from evaluation.paced import PacedLine
from evaluation.paced.launch_list import with_orders

if TYPE_CHECKING:
    from islands import Run

_SHARED_PART = 0.8
"""Instances are of one line if they have this share of their tasks in common, with the same predecessors."""
_NOT_FIGURES = ("format", "kind", "name", "takt", "launch_interval")


class Scenario(NamedTuple):
    """One plan, on the line as that scenario has it."""

    name: str
    instance: Instance
    plan: Plan
    stored: Mapping[str, float] = {}
    """Values from its run, for objectives that only a user's program can score."""


class _Post(NamedTuple):
    station: str
    side: str = ""


def scenario_of(name: str, run: "Run", which: str | None = None) -> Scenario:
    """A run's suggested plan, or the one that `which` names, as `--plan` would."""
    row = chosen_row(which, run.values, run.objectives)
    return Scenario(name, run.instance, plans_at(run, [row])[0], values_at(run, row))


def is_one_line(instances: Sequence[Instance]) -> bool:
    """Whether these are variations of the first, as opposed to different lines."""

    def parts(instance: Instance) -> set[tuple[str, ...]]:
        tasks = {(task.name, *sorted(task.after)) for task in getattr(instance, "tasks", ())}
        return tasks or {(model.name,) for model in getattr(instance, "models", ())}

    first, own = instances[0], parts(instances[0])
    return all(
        each.kind == first.kind
        and (
            each.name == first.name or len(own & parts(each)) > _SHARED_PART * min(len(own), len(parts(each)))
        )
        for each in instances[1:]
    )


def side_by_side(scenarios: Sequence[Scenario]) -> dict[str, Any]:
    """In JSON form. Every list of `values` or `at` has an entry for each scenario, None where it has none.

    - `scenarios`: their names. Moves are counted from the first.
    - `figures`: `{"group", "label", "values"}`, in the groups `line`, `objectives`, `plan` and `moves`.
    - `tasks`, `workers`, `orders`: `{"name", "description", "at"}` for those not at one place throughout.
    - `violations`: the rules that each breaks.
    """
    lines = [line_for(each.instance) for each in scenarios]
    assessments = [line.assess(each.plan) for line, each in zip(lines, scenarios, strict=True)]
    asked = list(dict.fromkeys(name for each in scenarios for name in each.instance.objectives))
    described, scored, measured = [], [], []
    places: dict[str, list[dict[str, _Post]]] = {"tasks": [], "workers": [], "orders": []}
    for scenario, line, assessment in zip(scenarios, lines, assessments, strict=True):
        plan, is_whole = scenario.plan, bool(assessment.objectives)
        if is_whole:
            plan = plan | line.write_plans(line.read_plans([plan]))[0]
        values = {**scenario.stored, **assessment.objectives}
        described.append(_line_figures(line, plan if is_whole else None))
        scored.append({label(name): values.get(name) for name in asked})
        measured.append(_plan_figures(line, plan) if is_whole else {})
        measured[-1]["Rules broken"] = len(assessment.violations)
        for what, found in zip(places, _places(line, plan, is_whole), strict=True):
            places[what].append(found)
    always = ("Takt", "Launch interval", "Workers present")
    figures = [row for row in _rows("line", described) if row["label"] in always or _varies(row["values"])]
    figures += _rows("objectives", scored)
    figures += [row for row in _rows("plan", measured) if row["label"] not in scored[0]]
    figures += [_count_moves(what, own) for what, own in places.items() if own[0]]
    descriptions = {
        task.name: getattr(task, "description", "")
        for each in scenarios
        for task in getattr(each.instance, "tasks", ())
    }
    return {
        "scenarios": [each.name for each in scenarios],
        "figures": figures,
        **{what: list(_moves(own, descriptions if what == "tasks" else {})) for what, own in places.items()},
        "violations": [each.violations for each in assessments],
    }


def _rows(group: str, columns: list[dict[str, Any]]) -> list[dict[str, Any]]:
    labels = dict.fromkeys(name for column in columns for name in column)
    return [
        {"group": group, "label": name, "values": [each.get(name) for each in columns]} for name in labels
    ]


def _varies(values: Sequence[object]) -> bool:
    return any(value != values[0] for value in values)


def _line_figures(line: Line, plan: Plan | None) -> dict[str, Any]:
    instance, figures = line.instance, dict[str, Any]()
    if isinstance(line, PacedLine) and line.stations and plan:
        figures[pace_name(line).capitalize()] = pace_of(line.operate(line.read_plans([plan])))
    if workers := getattr(instance, "workers", None):
        figures["Workers present"] = sum(not worker.absent for worker in workers)
    if isinstance(line, PacedLine):
        figures["Units"] = int(line.units)
        figures["Tasks"] = int(line.tasks)
        if not line.instance.orders:
            figures |= {f"Demand for {model.name}": model.demand for model in line.instance.models}
    for name, value in instance:
        if name not in _NOT_FIGURES and isinstance(value, str | int | float):
            figures[label(name)] = ("no", "yes")[value] if isinstance(value, bool) else value
    return figures


def _plan_figures(line: Line, plan: Plan) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    if isinstance(line, PacedLine) and line.stations:
        run = line.operate(line.read_plans([plan]))
        figures["Stations"] = int(run.stations)
        figures["Operators"] = int((run.crew * run.staffed).sum())
        figures["Largest load"] = float(run.mixed_load.max())
    for ratio in view_for(line).ratios(plan):
        figures[f"{ratio.label} (%)"] = None if ratio.value is None else 100 * ratio.value
    return figures


def _places(line: Line, plan: Plan, is_whole: bool) -> tuple[dict[str, _Post], ...]:
    """Of the tasks, the workers and the orders, by name. Only a paced line has any."""
    if not isinstance(line, PacedLine):
        return {}, {}, {}

    def by_post(entries: list[Any]) -> Iterator[tuple[Any, _Post]]:
        for station, entry in zip(line.station_names, entries, strict=False):
            for side, held in entry.items() if isinstance(entry, dict) else [("", entry)]:
                # Both legs of a U station are one operator's.
                yield held, _Post(station, side if line.two_sided else "")

    balance = plan.get("balance") or []
    listings = balance if isinstance(balance, dict) else {"": balance}
    tasks = {
        f"{task} ({model})" if model else task: post
        for model, listing in listings.items()
        for held, post in by_post(listing)
        for task in held or ()
    }
    workers = {worker: post for worker, post in by_post(plan.get("workers") or []) if worker}
    orders = with_orders(line, plan).get("orders", ()) if is_whole else ()
    return tasks, workers, {order: _Post(str(position)) for position, order in enumerate(orders, 1)}


def _count_moves(what: str, places: list[dict[str, _Post]]) -> dict[str, Any]:
    """As the objectives count them: a change of side is none, and neither is joining or leaving."""
    first, *others = places
    counts = [
        sum(name in own and own[name].station != post.station for name, post in first.items())
        for own in others
    ]
    where = "position" if what == "orders" else "station"
    return {"group": "moves", "label": f"{what.capitalize()} at another {where}", "values": [None, *counts]}


def _moves(places: list[dict[str, _Post]], descriptions: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    for name in dict.fromkeys(name for own in places for name in own):
        at = [" ".join(own[name]).strip() if name in own else None for own in places]
        if _varies(at):
            yield {"name": name, "description": descriptions.get(name, ""), "at": at}
