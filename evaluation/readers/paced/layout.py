"""The stations and pace of a paced line, as the flags change them."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from evaluation.errors import InputError
from evaluation.kinds import line_for
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.paced.floor import finds_takt

_STATION_TABLES = ("changeover", "changeover_time")
_OWN_FIELDS = ("tools", "limits", "buffer", "mtbf", "mttr")


def set_layout(draft: Draft, options: ReadOptions) -> None:
    """`--stations` alone fixes the count; `--takt` alone opens the line; both fix the count and cap loads."""
    data = draft.data
    count = len(data.get("stations", ()))
    if options.station_length:
        data["station_length"] = options.station_length
        for station in data.get("stations", ()):
            station.pop("length", None)
    if options.takt:
        data["takt"] = options.takt
        draft.places["takt"] = ("--takt", None)
        if data.get("launch_interval", options.takt) != options.takt and not options.launch_interval:
            draft.notes.append(f"The takt replaces the launch interval of {data.pop('launch_interval'):g}.")
        if count and not options.stations and "tasks" in data:
            _change_stations(draft, None, options)
    elif options.operators and count and not options.stations and "tasks" in data:
        _change_stations(draft, None, options)
    elif options.stations and not count and "takt" in data:
        stays = _needs_takt(data, options)
        limits = "still limits" if stays else "does not limit"
        draft.notes.append(f"With --stations, the file's takt of {data['takt']:g} {limits} the loads.")
        if not stays:
            data.setdefault("launch_interval", data.pop("takt"))
    if options.stations and options.stations != count:
        _change_stations(draft, options.stations, options)
    if options.launch_interval:
        data["launch_interval"] = options.launch_interval
    if options.takt_rule:
        if "takt" not in data and not finds_takt(data):
            raise InputError("needs a takt; give --takt", "--takt-rule")
        data["takt_rule"] = options.takt_rule
    if not data.get("stations") and "takt" not in data and not finds_takt(data):
        raise InputError(
            "gives neither stations nor a takt; add --stations N for the shortest cycle time on N stations,"
            " or --takt T for the fewest stations"
        )
    if draft.form == "sheet" and "station_times" in data and "takt" in data and not options.takt_rule:
        data.setdefault("launch_interval", data.pop("takt"))
    for field in _STATION_TABLES:
        if len(data.get(field, ())) == 1:
            data[field] = data[field] * max(1, len(data.get("stations", ())))


def assume_launch_interval(draft: Draft) -> None:
    """With no pace given, take the least that any balance could keep up with."""
    data = draft.data
    if (
        "launch_interval" in data
        or "takt" in data
        or finds_takt(data)
        or data.get("layout", "straight") != "straight"
    ):
        return
    if any("when" in task or "time" in task for task in data.get("tasks", ())):
        line: Any = line_for(
            replace(draft, data=data | {"launch_interval": 1, "objectives": ["cycle_time"]}).validated()
        )
        times, demand = line.times, line.demand
    else:
        times = np.array(data.get("station_times") or np.transpose([task["times"] for task in data["tasks"]]))
        demand = np.array([model["demand"] for model in data["models"]])
    mixed = demand @ times / demand.sum()
    least = max(mixed.sum() / len(data["stations"]), mixed.max())
    if least <= 0:
        raise InputError("every task time is 0")
    digits = 2 - math.floor(math.log10(least))
    data["launch_interval"] = round(math.ceil(round(least * 10**digits, 6)) / 10**digits, digits)
    draft.notes.append(
        f"Launch interval: none given, so utility work and idle time assume {data['launch_interval']:g},"
        " the least that a perfect balance allows (--launch-interval)."
    )


def _needs_takt(data: dict[str, Any], options: ReadOptions) -> bool:
    """Whether the question has no meaning without it. With no limit on the loads, no task would ever move."""
    asked = {*(options.objectives or data.get("objectives", ()))}
    rebalances = "moved_tasks" in asked and asked.isdisjoint({"cycle_time", "peak_load"})
    return bool(rebalances or data.get("parallel") or data.get("confidence") or "overrun_risk" in asked)


def _change_stations(draft: Draft, count: int | None, options: ReadOptions) -> None:
    """Give the line `count` stations, or open it. What differed between stations is levelled, with a note."""
    data = draft.data
    flag = "--stations" if count else "--takt" if options.takt else "--operators"
    old = data.pop("stations", [])
    keep = "" if count else f"; add --stations {len(old)} to keep the stations and limit their loads"
    if "station_times" in data:
        raise InputError(f"this line is only sequenced: station_times fixes its {len(old)} stations", flag)
    if "capacity" in data:
        if "capacity_variation" in (options.objectives or data["objectives"]):
            raise InputError(f"capacity_variation has data for {len(old)} stations only{keep}", flag)
        del data["capacity"], data["required_rate"]
    if count is None and any("available_time" in station for station in old):
        raise InputError(f"available_time belongs to given stations{keep}", flag)
    common = _common_fields(draft, old)
    for field in _STATION_TABLES:
        if tables := data.get(field):
            differ = any(table != tables[0] for table in tables)
            data[field] = [np.mean(tables, axis=0).tolist() if differ else tables[0]]
            if differ:
                draft.notes.append(f"The stations' {field} tables differ; with {flag} each gets their mean.")
    names = [station["name"] for station in old]
    if count is None:
        if "length" in common:
            data["station_length"] = common["length"]
        if common.get("stoppage_cost", 1) != 1:
            draft.notes.append(f"With {flag} every station has a stoppage_cost of 1.")
        _open_plant(draft, old, keep)
        _rename_stations(data, {name: f"S{number}" for number, name in enumerate(names, 1)})
        return
    fresh = (f"S{number + 1}" for number in range(len(old), 2 * count + len(old)))
    names += [name for name in fresh if name not in names]
    own = [{key: each[key] for key in _OWN_FIELDS if key in each} for each in old] + [{}] * count
    data["stations"] = [
        {"name": name, **common, **each} for name, each in zip(names[:count], own, strict=False)
    ]
    _drop_stations(draft, set(names[:count]))


def _common_fields(draft: Draft, stations: list[dict[str, Any]]) -> dict[str, float]:
    data = draft.data
    pace = data.get("launch_interval") or data.get("takt") or math.inf
    defaults = {
        "length": data.get("station_length", pace * data.get("speed", 1)),
        "available_time": math.inf,
        "stoppage_cost": 1,
    }
    common = {}
    for field, default in defaults.items():
        if any(field in station for station in stations):
            values = [station.get(field, default) for station in stations]
            common[field] = max(values) if field == "stoppage_cost" else min(values)
            if len(set(values)) > 1:
                draft.notes.append(f"The stations differ in {field}; all get the worst, {common[field]:g}.")
    return common


def _open_plant(draft: Draft, stations: list[dict[str, Any]], advice: str) -> None:
    """An open line's stations are all alike: each has the tightest limits, and nothing installed."""
    for measure in draft.data.get("measures", ()):
        limits = [each.get("limits", {}).get(measure["name"], measure.get("limit")) for each in stations]
        if given := [limit for limit in limits if limit is not None]:
            measure["limit"] = min(given)
        if len(set(limits)) > 1:
            draft.notes.append(
                f"The stations differ in {measure['name']}; all get the tightest limit, {min(given):g}."
            )
    if lost := [key for key in _OWN_FIELDS if key != "limits" and any(key in each for each in stations)]:
        draft.notes.append(f"Left out, since they belong to given stations: {listed(lost)}{advice}.")


def _rename_stations(data: dict[str, Any], renamed: dict[str, str]) -> None:
    for worker in (each for each in data.get("workers", ()) if "station" in each):
        worker["station"] = renamed.get(worker["station"], worker["station"])
    for task in data["tasks"]:
        for field in {"stations", "barred"} & set(task):
            task[field] = [renamed.get(name, name) for name in task[field]]


def _drop_stations(draft: Draft, kept: set[str]) -> None:
    for position, task in enumerate(draft.data["tasks"]):
        if task.get("stations") and not kept & set(task["stations"]):
            raise InputError(
                f"task {task['name']} is fixed to {' or '.join(task['stations'])},"
                f" but the line has {len(kept)} stations",
                *draft.places.get(f"tasks[{position}].stations", ("--stations", None)),
            )
        for field in {"stations", "barred"} & set(task):
            task[field] = [name for name in task[field] if name in kept]
