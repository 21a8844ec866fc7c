"""The same line with another number of stations."""

from itertools import chain

from evaluation.errors import InputError
from islands.explaining.patches import Json, Patch, merged, put, remove
from islands.explaining.wording import listed

_BY_STATION = ("changeover", "changeover_time")
_COPIED = ("length", "stoppage_cost", "available_time")


def to_close(data: Json, count: int) -> list[str]:
    """The stations to give up so that `count` remain: the last ones, but those that a rule names stay."""
    names = [station["name"] for station in data["stations"]]
    named = {name for task in data["tasks"] for name in task.get("stations", ())}
    named |= {worker.get("station") for worker in data.get("workers", ())}
    named |= {station["name"] for station in data["stations"] if station.get("tools")}
    named |= {names[at] for at in _pinned(data, names) if at < len(names)}
    given_up = sorted(names, key=lambda name: (name in named, -names.index(name)))[: len(names) - count]
    return [name for name in names if name in given_up]


def limited_to(data: Json, count: int) -> Patch:
    """Give an open line so many stations. InputError says that its rules name a later one."""
    names = [f"S{at + 1}" for at in range(count)]
    patch = put([{"name": name} for name in names], "stations") + _rules_within(data, names)
    for field in filter(data.get, _BY_STATION):
        patch += put(data[field] * count, field)
    if any(at >= count for at in _pinned(data, [])):
        raise InputError(f"a pin holds a task at a station after {names[-1]}")
    if pinned := data.get("pinned", {}).get("stations"):
        patch += put([name for name in pinned if name in names], "pinned", "stations")
    return patch


def without(data: Json, closed: list[str]) -> Patch:
    """Take stations out of a line. InputError says that its rules need one of them."""
    names = [station["name"] for station in data["stations"]]
    gone = [names.index(name) for name in closed]
    if held := [names[at] for at in gone if at in _pinned(data, names)]:
        raise InputError(f"a pin holds station {held[0]}, or a task there")
    patch = _rules_within(data, [name for name in names if name not in closed])
    lists: list[tuple[str | int, ...]] = [
        ("stations",),
        *((field,) for field in _BY_STATION if field in data),
    ]
    lists += [("capacity", model) for model in range(len(data.get("capacity", ())))]
    patch += merged(remove(*path, at) for path in lists for at in gone)
    if "current" in data:
        patch += put(_moved_up(data["current"], gone), "current")
    return (
        patch + put([_moved_up(plan, gone) for plan in data["start"]], "start") if "start" in data else patch
    )


def extended(data: Json, more: int) -> Patch:
    """Add stations at the end, like the last in their length, time and changeovers."""
    stations, patch = data["stations"], []
    count, taken = len(stations), {station["name"] for station in stations}
    names = (name for at in range(count, 2 * count + more) if (name := f"S{at + 1}") not in taken)
    like = {field: stations[-1][field] for field in _COPIED if field in stations[-1]}
    for at in range(count, count + more):
        patch += put({"name": next(names)} | like, "stations", at)
        for field in filter(data.get, _BY_STATION):
            patch += put(data[field][-1], field, at)
        for model, row in enumerate(data.get("capacity", ())):
            patch += put(row[-1], "capacity", model, at)
    return patch


def _rules_within(data: Json, names: list[str]) -> Patch:
    patch, kept = [], set(names)
    for at, task in enumerate(data["tasks"]):
        if task.get("stations") and kept.isdisjoint(task["stations"]):
            raise InputError(f"task {task['name']} is fixed to {listed(task['stations'], 'or')}")
        for field in ("stations", "barred"):
            if not kept.issuperset(task.get(field, ())):
                patch += put([name for name in task[field] if name in kept], "tasks", at, field)
    for at, worker in enumerate(data.get("workers", ())):
        if worker.get("station", names[0]) not in kept:
            patch += remove("workers", at, "station") + put(True, "workers", at, "absent")
    return patch


def _pinned(data: Json, names: list[str]) -> set[int]:
    """The stations that pins hold. On an open line, which has no `names`, only those with a task count."""
    pins = data.get("pinned", {})
    tasks, stations = set(pins.get("tasks", ())), set(pins.get("stations", ()))
    held = {at for at, name in enumerate(names) if name in stations}
    balance = data["start"][0]["balance"] if tasks or stations else []
    for listing in balance.values() if isinstance(balance, dict) else [balance]:
        for at, station in enumerate(listing):
            here = {*station} if isinstance(station, list) else {*chain(*filter(None, station.values()))}
            if here & tasks or (here and not names and f"S{at + 1}" in stations):
                held.add(at)
    return held


def _moved_up(plan: Json, gone: list[int]) -> Json:
    """The lists of closed stations go past the line's end, so that their tasks and workers count as moved."""

    def reordered(entries: list[object]) -> list[object]:
        return [entries[at] for at in sorted(range(len(entries)), key=gone.__contains__)]

    balance = plan["balance"]
    lists = {"workers": reordered(plan["workers"])} if plan.get("workers") else {}
    if isinstance(balance, dict):
        return plan | lists | {"balance": {model: reordered(each) for model, each in balance.items()}}
    return plan | lists | {"balance": reordered(balance)}
