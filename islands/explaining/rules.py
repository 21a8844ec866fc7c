"""The user's rules of a paced line, one by one, each with its words and the patch that drops it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from evaluation.limits import MAX_NUMBER, MAX_STATIONS
from evaluation.paced.fields import PacedFields
from evaluation.paced.tables import PacedTables
from evaluation.readers.draft import Places, place_of
from islands.explaining.answers import Limit, UserRule
from islands.explaining.patches import Patch, merged, put, remove
from islands.explaining.wording import counted, listed, number, time, unit_of

_Path = tuple[str | int, ...]


def rules_of(line: PacedTables, cells: Places) -> list[UserRule]:
    """Every hard rule. Precedence is one of them, which `links_of` splits."""
    parts = (_precedence, _placing, _people, _equipment, _pins, _launches, _loads)
    rules = [rule for part in parts for rule in part(line.instance)] + [*_earliest(line)]
    return [_with_cell(rule, cells) for rule in rules]


def is_on_sequence(rule: UserRule) -> bool:
    """Whether it reads only the launch order."""
    return rule.field.startswith(
        ("frozen", "max_moved", "batch_limit", "never_after", "orders", "pinned.pos")
    )


def links_of(instance: PacedFields, cells: Places) -> list[UserRule]:
    """Each link of precedence as a rule of its own."""
    links = (
        _rule(
            "after", ("tasks", at, "after", turn), f"task {task.name} comes after {other}", (task.name, other)
        )
        for at, task in enumerate(instance.tasks)
        for turn, other in enumerate(task.after)
    )
    return [_with_cell(link, cells) for link in links]


def spacing_rules(instance: PacedFields, cells: Places) -> list[UserRule]:
    """They cost something, but never leave a line without a plan, as breaking them is an objective."""
    rules = (
        _rule(
            "spacing",
            ("spacing", at),
            f"at most {rule.most} in {rule.window} units have {rule.option}",
            patch=put(rule.window, "spacing", at, "most"),
        )
        for at, rule in enumerate(instance.spacing)
    )
    return [_with_cell(rule, cells) for rule in rules]


def _with_cell(rule: UserRule, cells: Places) -> UserRule:
    place, file = place_of(cells, rule.field) or (None, None)
    return replace(rule, cell=f"{Path(file).name}: {place}" if file else place)


def _rule(
    kind: str, path: _Path, text: str, tasks: Any = (), stations: Any = (), patch: Patch | None = None
) -> UserRule:
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)[1:]
    return UserRule(kind, field, text, patch or remove(*path), tuple(tasks), tuple(stations))


def _limited(
    kind: str,
    path: _Path,
    value: float,
    text: Callable[[float], str],
    objective: str | None = None,
    **more: Any,
) -> UserRule:
    """A rule that is an upper limit. An `int` value counts whole things."""
    whole = isinstance(value, int)
    limit = Limit(value, whole, lambda new: put(round(new) if whole else new, *path), text, objective)
    return replace(_rule(kind, path, text(value), **more), limit=limit)


def _precedence(instance: PacedFields) -> Iterator[UserRule]:
    if patch := merged(put([], "tasks", at, "after") for at, task in enumerate(instance.tasks) if task.after):
        yield UserRule("precedence", "tasks[*].after", "the precedence of the tasks", patch)


def _loads(instance: PacedFields) -> Iterator[UserRule]:
    unit = unit_of(instance)
    for at, station in enumerate(instance.stations):
        if station.available_time is not None:
            yield _limited(
                "available_time",
                ("stations", at, "available_time"),
                float(station.available_time),
                partial(
                    lambda name, most: f"an available time of {time(most, unit)} at {name}", station.name
                ),
                stations=[station.name],
            )
    if instance.max_load:
        yield _limited(
            "max_load",
            ("max_load",),
            float(instance.max_load),
            lambda most: f"a limit of {time(most, unit)} on any model's load",
            "peak_load",
        )
    if instance.confidence:
        yield _rule("confidence", ("confidence",), f"a confidence of {instance.confidence:g}")
    if instance.max_operators:
        # Without a takt the number is what makes the line, so it is raised past all need.
        ample = min(max(len(instance.tasks), instance.max_operators), MAX_STATIONS)
        yield _limited(
            "max_operators",
            ("max_operators",),
            instance.max_operators,
            lambda most: counted(most, "operator"),
            "operators",
            patch=put(ample, "max_operators") if instance.finds_takt else None,
        )
    if instance.takt:
        yield _limited(
            "takt",
            ("takt",),
            float(instance.takt),
            lambda most: f"a takt of {time(most, unit)}",
            patch=_without_takt(instance),
        )


def _without_takt(instance: PacedFields) -> Patch:
    """An open line needs a takt, so it gets one that no load reaches."""
    patch = put(instance.launch_interval or instance.takt, "launch_interval")
    patch += put(MAX_NUMBER, "takt") if instance.is_open else remove("takt")
    return patch + merged(remove(field) for field in ("confidence", "parallel") if getattr(instance, field))


def _placing(instance: PacedFields) -> Iterator[UserRule]:
    for field, must in (("together", "must"), ("apart", "must not")):
        for at, names in enumerate(getattr(instance, field)):
            yield _rule(field, (field, at), f"tasks {listed(names)} {must} share a station", names)
    for at, task in enumerate(instance.tasks):
        own = [task.name]
        if task.stations:
            text = f"task {task.name} is fixed to {listed(task.stations, 'or')}"
            yield _rule("fixed", ("tasks", at, "stations"), text, own, task.stations)
        if task.barred:
            text = f"task {task.name} is barred from {listed(task.barred)}"
            yield _rule("barred", ("tasks", at, "barred"), text, own, task.barred)
        if task.side != "either" and instance.layout == "two-sided":
            yield _rule("side", ("tasks", at, "side"), f"task {task.name} is done on the {task.side}", own)


def _people(instance: PacedFields) -> Iterator[UserRule]:
    for at, task in enumerate(instance.tasks if instance.workers else ()):
        for turn, skill in enumerate(task.needs):
            text = f"task {task.name} needs the skill {skill}"
            yield _rule("skill", ("tasks", at, "needs", turn), text, [task.name])
    for at, worker in enumerate(instance.workers):
        if worker.absent:
            yield _rule("absent", ("workers", at, "absent"), f"worker {worker.name} is absent")
        if worker.station:
            text = f"worker {worker.name} stands only at {worker.station}"
            yield _rule("post", ("workers", at, "station"), text, stations=[worker.station])
        for name in (name for name, own in worker.times.items() if own is None):
            text = f"worker {worker.name} cannot do task {name}"
            yield _rule("unable", ("workers", at, "times", name), text, [name])


def _equipment(instance: PacedFields) -> Iterator[UserRule]:
    for at, tool in enumerate(instance.tools):
        if tool.available is not None:
            yield _limited(
                "tool",
                ("tools", at, "available"),
                tool.available,
                partial(lambda name, most: f"the tool {name} at up to {counted(most, 'station')}", tool.name),
                tasks=[task.name for task in instance.tasks if tool.name in task.tools],
            )
    for at, measure in enumerate(instance.measures):
        if measure.limit is not None:
            yield _limited(
                "measure",
                ("measures", at, "limit"),
                float(measure.limit),
                partial(lambda name, most: f"a limit of {number(most)} on {name} at a station", measure.name),
                f"peak:{measure.name}",
            )
    common = {measure.name: measure.limit for measure in instance.measures if measure.limit is not None}
    for at, station in enumerate(instance.stations):
        for name, limit in station.limits.items():
            path = ("stations", at, "limits", name)
            yield _limited(
                "station_limit",
                path,
                float(limit),
                partial(
                    lambda what, most: f"a limit of {number(most)} on {what}", f"{name} at {station.name}"
                ),
                stations=[station.name],
                # Merely removing it would bring in the measure's limit, even where that is tighter.
                patch=put(MAX_NUMBER, *path) if common.get(name, limit) < limit else None,
            )


def _pins(instance: PacedFields) -> Iterator[UserRule]:
    pins = instance.pinned
    for at, name in enumerate(pins.tasks):
        yield _rule("pin", ("pinned", "tasks", at), f"task {name} is pinned", [name])
    for at, name in enumerate(pins.stations):
        yield _rule("pin", ("pinned", "stations", at), f"station {name} is pinned", stations=[name])
    for at, position in enumerate(pins.positions):
        yield _rule("pin", ("pinned", "positions", at), f"position {position} is pinned")


def _launches(instance: PacedFields) -> Iterator[UserRule]:
    if instance.frozen:
        yield _rule("frozen", ("frozen",), f"the first {counted(instance.frozen, 'position')} stay frozen")
    if instance.max_moved is not None:
        yield _limited(
            "max_moved",
            ("max_moved",),
            instance.max_moved,
            lambda most: f"at most {counted(most, 'moved order')}",
            "moved_orders",
        )
    if instance.batch_limit:
        yield _limited(
            "batch_limit", ("batch_limit",), instance.batch_limit, "a batch limit of {:.0f}".format
        )
    for at, (first, second) in enumerate(instance.never_after):
        yield _rule("never_after", ("never_after", at), f"{second} never follows {first}")


def _earliest(line: PacedTables) -> Iterator[UserRule]:
    """A limit is loosened upward, so it holds the position with a minus sign."""

    def rule(at: int, position: int) -> UserRule:
        path, name = ("orders", at, "earliest"), line.day.order_names[at]
        limit = Limit(
            -position,
            True,
            lambda new: put(round(-new), *path),
            lambda new: f"order {name} starts at position {-new:,.0f} or later",
        )
        return replace(_rule("earliest", path, limit.text(-position)), limit=limit)

    return (rule(at, position) for at, position in enumerate(line.day.earliest.tolist()) if position > 1)
