"""A variant has its product's times and changeovers: copying them within an instance's JSON form."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from evaluation import limits
from evaluation.records import check_limit, check_shape

LONGEST_NAME = 200
_BY_MODEL = ("station_times", "capacity")
_OF_TASK = ("times", "deviations")
_BY_PAIR = ("changeover", "changeover_time")


def variant_name(family: str | None, colour: str | None, options: Iterable[str]) -> str:
    """Such as `Van red +Sunroof`."""
    words = [family, colour, *(f"+{option}" for option in options)]
    return " ".join(filter(None, words))[:LONGEST_NAME].strip() or "plain"


def has_own_times(data: dict[str, Any]) -> bool:
    """Whether any table goes by model, so that no product can be added."""
    by_task = any(task.get(field) for task in data.get("tasks", ()) for field in _OF_TASK)
    plans = filter(None, (data.get("current"), *(data.get("start") or ())))
    by_plan = any(isinstance(plan, dict) and isinstance(plan.get("balance"), dict) for plan in plans)
    return by_task or by_plan or any(data.get(field) for field in _BY_MODEL + _BY_PAIR)


def times_of(data: dict[str, Any], row: int) -> list[Any]:
    """A model's entries in the tables that go by model."""
    rows = [data[field][row] for field in _BY_MODEL if field in data]
    return rows + [
        task[field][row] for task in data.get("tasks", ()) for field in _OF_TASK if task.get(field)
    ]


def check_tables(data: dict[str, Any]) -> None:
    """Refuse tables that `copy_tables` could not copy from."""
    models = (len(data["models"]), "model")
    for position, task in enumerate(data.get("tasks", ())):
        for field in filter(task.get, _OF_TASK):
            check_shape(task[field], f"tasks[{position}].{field}", models)
    for field in filter(data.get, _BY_MODEL):
        check_shape(data[field], field, models)
    for field in filter(data.get, _BY_PAIR):
        check_shape(data[field], field, (len(data[field]), "station"), models, models)


def copy_tables(data: dict[str, Any], were: list[str], rows: list[int]) -> None:
    """The tables still go by the models that `were`. Give each of `data["models"]` the one at its row."""
    names = [model["name"] for model in data["models"]]
    if rows == list(range(len(were))) and names == were:
        return
    check_limit(len(rows) * len(data.get("tasks", ())), limits.MAX_TABLE_CELLS, "task times", "orders")
    for task in data.get("tasks", ()):
        for field in filter(task.get, _OF_TASK):
            task[field] = [task[field][row] for row in rows]
    for field in data.keys() & set(_BY_MODEL):
        data[field] = [data[field][row] for row in rows]
    for field in filter(data.get, _BY_PAIR):
        cells = max(len(data[field]), len(data.get("stations", ()))) * len(rows) ** 2
        check_limit(cells, limits.MAX_TABLE_CELLS, "changeovers between kinds of order", field)
        data[field] = np.array(data[field], float)[:, rows][:, :, rows].tolist()
    for plan in (data.get("current"), *(data.get("start") or ())):
        if isinstance(plan, dict) and isinstance(balance := plan.get("balance"), dict):
            plan["balance"] = {
                name: balance[were[row]]
                for name, row in zip(names, rows, strict=True)
                if were[row] in balance
            }
