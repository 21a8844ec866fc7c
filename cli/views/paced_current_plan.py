"""What a paced line's plans are set against. Today's plan may have other stations, or no launch sequence."""

from dataclasses import replace
from typing import Any

from cli.views import CurrentPlan
from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.objectives import Depends
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.fields import PacedFields
from evaluation.paced.objectives import OBJECTIVES
from evaluation.sequences import even_sequence

_OF_A_DAY = {
    *("format", "kind", "name", "cyclic", "models", "spacing", "batch_limit", "never_after"),
    *("previous", "orders", "calendar", "time_unit"),
}
_MAY_DIFFER = {"name", "limits", "tools", "buffer", "mtbf", "mttr"}
"""Between stations that count as alike. A further station has none of these."""
_NO_WORKERS = "Today's plan names no workers, so it is scored at the standard times."


def current_plan_of(line: PacedLine) -> CurrentPlan | None:
    """The earlier plan, today's, or else the list of orders as it was given."""
    today, orders = _today(line), line.instance.orders
    if today and not today.assumes_sequence:
        return replace(today, name="the earlier plan", label="Earlier") if line.instance.reference else today
    if not orders or line.instance.take_rates or (today and not today.objectives):
        return today
    given = {"sequence": [each.model for each in orders], "orders": [each.name for each in orders]}
    scored = today.line if today else PacedLine(_without_times(line.instance)) if line.tasks else line
    plan = (today.plan if today else {}) | given
    assessment = scored.assess(plan)
    listed = CurrentPlan(scored, plan, assessment.violations, assessment.objectives)
    return replace(
        listed,
        name="today's balance with " * bool(today and line.tasks) + "the list as given",
        label="As given",
    )


def _without_times(instance: PacedFields) -> PacedInstance:
    """A list of orders gives no balance, so only what depends on the sequence alone can be scored."""
    data = {field: value for field, value in instance.to_json().items() if field in _OF_A_DAY}
    pace = {"launch_interval": instance.launch_interval or instance.takt}
    return PacedInstance.model_validate(data | pace | {"objectives": ["rate_variation"]})


def _today(line: PacedLine) -> CurrentPlan | None:
    """An evenly mixed sequence stands in for one that is missing."""
    if line.instance.current is None:
        return None
    plan = line.instance.current.model_dump(exclude_none=True)
    given, levelled = (
        plan.get("sequence", []),
        [line.model_names[model] for model in even_sequence(line.demand)],
    )
    fits = sorted(given) == sorted(levelled)
    plan["sequence"] = given if fits else levelled
    assumed = not fits and line.models > 1
    caveat = _sequence_caveat(line.instance.objectives, bool(given)) if assumed else ""
    if line.per_model and isinstance(plan.get("balance"), list):
        plan["balance"] = dict.fromkeys(line.model_names, plan["balance"])
    count = _station_count(plan)
    faults = []
    try:
        if line.workers.count and not plan.get("workers"):
            line, caveat = PacedLine(_without_workers(line.instance)), f"{_NO_WORKERS} {caveat}".strip()
        elif line.workers.count:
            plan["workers"] = [*plan["workers"], *[None] * count][:count]
        if line.tasks and not line.is_open and count != line.stations:
            if count > line.stations:
                faults.append(f"it has {count} stations, but the line has {line.stations}")
            line = PacedLine(_with_stations(line.instance, count))
        assessment = line.assess(plan)
    except InputError as error:
        return CurrentPlan(line, plan, faults or [str(error)])
    return CurrentPlan(line, plan, faults + assessment.violations, assessment.objectives, caveat, assumed)


def _sequence_caveat(objectives: list[str], given: bool) -> str:
    left_out = [name for name in objectives if OBJECTIVES.about(name).against_today == "with its sequence"]
    by_sequence = Depends.SEQUENCE | Depends.POSITIONS
    swayed = [
        name for name in objectives if OBJECTIVES.about(name).depends & by_sequence and name not in left_out
    ]
    parts = [f"an evenly mixed one is assumed for {', '.join(swayed)}"] if swayed else []
    parts += [f"{', '.join(left_out)} cannot be compared"] if left_out else []
    fault = "does not meet this demand" if given else "is not given"
    return f"Today's launch sequence {fault}, so {', and '.join(parts)}." if parts else ""


def _station_count(plan: Plan) -> int:
    balance = plan.get("balance", [])
    return max(map(len, balance.values())) if isinstance(balance, dict) else len(balance)


def _without_workers(instance: PacedFields) -> PacedFields:
    tasks = [task | {"needs": []} for task in instance.to_json()["tasks"]]
    return instance.changed(workers=[], tasks=tasks, start=[], pinned={})


def _with_stations(instance: PacedFields, count: int) -> PacedFields:
    """The line cut short, or lengthened with more stations like the others if those are all alike."""
    data = instance.to_json()

    def resized(entries: list[Any]) -> list[Any]:
        if count > len(entries) and any(entry != entries[0] for entry in entries):
            raise InputError("the further stations are not described")
        return (entries + entries[:1] * count)[:count]

    names = instance.station_names + [f"S{number + 1}" for number in range(len(instance.stations), count)]
    stations = resized([{key: each[key] for key in each.keys() - _MAY_DIFFER} for each in data["stations"]])
    tables = data.keys() & {"changeover", "changeover_time"}
    changes = {name: resized(data[name]) for name in tables}
    if "capacity" in data:
        changes["capacity"] = [resized(row) for row in data["capacity"]]
    further = [station | {"name": name} for station, name in zip(stations, names, strict=False)]
    named = (data["stations"] + further[len(instance.stations) :])[:count]
    # Someone whose post is past today's last station has no post today.
    changes["workers"] = [
        worker | ({} if worker.get("station") in (None, *names[:count]) else {"station": None})
        for worker in data.get("workers", ())
    ]
    return instance.changed(stations=named, start=[], pinned={}, **changes)
