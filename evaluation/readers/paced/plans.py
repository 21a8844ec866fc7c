"""The plan of a paced line, from tables."""

from typing import Any

from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.paced.fields import SIDES
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.columns import role_of
from evaluation.readers.orders.order_list import read_order_list
from evaluation.readers.sheets.grid import Grid
from evaluation.readers.sheets.plan_posts import workers_at
from evaluation.readers.sheets.plan_rows import Placed, check_launch_rows
from evaluation.readers.sheets.plan_tables import PlanTables, listing_of, name_in, split_by
from evaluation.readers.sheets.stations import station_of, stations_named
from evaluation.readers.spelling import unspelt
from evaluation.readers.values.demand import model_names
from evaluation.readers.values.names import Names, station_names
from evaluation.readers.values.sides import side_named
from evaluation.sequences import even_sequence


def plan_from(tables: PlanTables, instance: Any, as_current: bool) -> Plan:
    """Today's plan may use more stations than the line will have, and needs no sequence."""
    models = model_names([model.name for model in instance.models])
    plan: Plan = {}
    if instance.orders and tables.launch_list:
        plan["orders"] = _orders(tables.launch_list, instance)
        model_of = {order.name: order.model for order in instance.orders}
        plan["sequence"] = [model_of[name] for name in plan["orders"]]
    elif units := tables.units:
        plan["sequence"] = [name_in(unit["model"], models) for unit in units]
    elif not as_current and len(instance.models) > 1 and instance.is_sequenced:
        even = even_sequence([each.demand for each in instance.models])
        plan["sequence"] = [instance.models[at].name for at in even]
        tables.notes.append("The plan has no launch order, so the models are spread evenly.")
    if instance.tasks:
        stations, count = _stations(tables, instance, as_current)
        plan["balance"] = _balance(tables, instance, models, stations, count)
        if instance.workers and (tables.posts or not as_current):
            plan["workers"] = _workers(tables, instance, stations, count)
    return plan


def _orders(grid: Grid, instance: Any) -> list[str]:
    """Only the order numbers count: the instance says what each order is."""
    known = [order.name for order in instance.orders]
    roles = {role_of(each.header): each for each in reversed(grid.columns)}
    cells = roles["order"].cells
    if "quantity" not in roles and sorted(unspelt(cell.text) for cell in cells) == sorted(known):
        # Nothing is left to interpret, so a name such as 10.0 or Total cannot be mistaken.
        check_launch_rows(grid.rows, roles.get("position"), [roles["order"]])
        return [unspelt(cell.text) for cell in cells]
    names = Names(known, "order")
    described = [
        each.letter for each in grid.columns if role_of(each.header) not in ("order", "position", "quantity")
    ]
    units = read_order_list(
        grid, ReadOptions(ignore=[f"${letter}" for letter in described]), []
    ).in_launch_order()
    return [names.names[names.position(unit.name or "", unit.error)] for unit in units]


def _stations(tables: PlanTables, instance: Any, as_current: bool) -> tuple[Names, int]:
    """What the plan calls its stations, and how many it has."""
    if not tables.placed:
        raise InputError("holds a launch order, but no tasks with their stations; an xlsx export has both")
    own = [station.name for station in instance.stations]
    labels = [each.station for each in tables.placed]
    if own == [f"S{at + 1}" for at in range(len(own))]:
        named = stations_named([*tables.sheets.values()] or labels)
        stations = station_names(named or ([] if as_current else own))
    else:
        stations = station_names(own)
    return stations, max(len(own), *(station_of(cell, stations) + 1 for cell in labels))


def _workers(tables: PlanTables, instance: Any, stations: Names, count: int) -> list[Any]:
    if not tables.posts:
        raise InputError("does not say who stands where; add a column Worker beside Station")
    workers, is_sided = (
        Names([each.name for each in instance.workers], "worker"),
        instance.layout == "two-sided",
    )
    at = workers_at(tables.posts, workers, stations, is_sided)
    if is_sided:
        return [{side: at.get((each, side)) for side in SIDES["two-sided"]} for each in range(count)]
    return [at.get((each, "")) for each in range(count)]


def _balance(tables: PlanTables, instance: Any, models: Names, stations: Names, count: int) -> Any:
    own_sides = {task.name: task.side for task in instance.tasks}

    def side_of(task: int, row: Placed) -> str | None:
        cell = row.others.get("side")
        return side_named(cell.text) if cell else instance.tasks[task].side

    def listing(placed: list[Placed]) -> list[Any]:
        steps = listing_of(
            placed, instance, stations, count, side_of if instance.layout == "two-sided" else None
        )
        return [_station(each, instance.layout, own_sides, bool(tables.sheets)) for each in steps]

    if not tables.is_per_model():
        return listing(tables.placed)
    return {name: listing(placed) for name, placed in split_by(tables.placed, "model", models).items()}


def _station(steps: list[tuple[str, Placed]], layout: str, own_sides: dict[str, str], exported: bool) -> Any:
    """Its tasks by side, if the layout has sides and every row or its task gives one; else in one list."""
    sides, cells = SIDES[layout], [row.others.get("side") for _, row in steps]
    listed: dict[str, list[str]] = {side: [] for side in sides}
    for (name, _), cell in zip(steps, cells, strict=True):
        if cell is None:
            side = own_sides[name] if any(cells) else None
        else:
            side = cell.text.lower() if cell.text.lower() in SIDES["u"] else side_named(cell.text)
        if side in listed:
            listed[side].append(name)
        elif cell and (exported or (sides and side is None)):
            other = next((other for other, own in SIDES.items() if side in own), None)
            raise cell.error(
                f"this is a plan for --layout {other}"
                if other
                else f"a side is {' or '.join(sides) or 'left out'} here, got {cell.text[:40]!r}"
            )
    return listed if sides and sum(map(len, listed.values())) == len(steps) else [name for name, _ in steps]
