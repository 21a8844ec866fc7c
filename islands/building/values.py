"""A caller's names, numbers and plans, in the JSON form of an instance."""

from collections.abc import Iterable, Mapping
from datetime import date, time
from typing import Any

from evaluation.errors import InputError
from evaluation.line import Plan

Name = str | int
Names = Name | Iterable[Name]
ByModel = float | Mapping[Any, float]
"""One number for every model, or a dictionary by model."""
Stations = Iterable[Names | Mapping[str, Names]]
"""Each station's tasks in working order: a list, or a dictionary of them by leg or side."""
Balance = Stations | Mapping[Any, Stations]
"""Shared, or by model."""
Posts = Iterable[Name | Mapping[str, Name | None] | None]
"""Each station's worker, or None; on a two-sided line, a dictionary by side."""
Moment = str | date | time
"""Such as `14:00`, `2027-03-01` or `2027-03-01 14:00`."""
_MISSING = ("None", "nan", "NaT", "<NA>")


def given(**values: Any) -> dict[str, Any]:
    """The keywords that are not None."""
    return {name: value for name, value in values.items() if value is not None}


def text(name: Name | None) -> str | None:
    """A name that may be left out."""
    return None if name is None else str(name)


def names(one_or_more: Names) -> list[str]:
    """One name or several, as a list."""
    if isinstance(one_or_more, Iterable) and not isinstance(one_or_more, str):
        return [str(each) for each in one_or_more]
    return [str(one_or_more)]


def by_model(amount: ByModel | None) -> Any:
    """A number as it is, and anything with `items`, such as a pandas Series, as a dictionary."""
    return dict(amount.items()) if amount is not None and hasattr(amount, "items") else amount


def by_name(values: Mapping[Any, Any] | None) -> dict[str, Any] | None:
    """A dictionary or a pandas Series, with names as its keys."""
    if values is not None and not hasattr(values, "items"):
        raise InputError(f"expected a dictionary by name, got {values!r:.60}")
    return None if values is None else {str(name): value for name, value in values.items()}


def own_columns(columns: Mapping[Any, Any] | None) -> dict[str, str] | None:
    """A row of the user's own columns, as text, without its missing values."""
    cells = by_name(columns) or {}
    return {
        header: str(cell)
        for header, cell in cells.items()
        if str(cell) not in _MISSING or isinstance(cell, str)
    } or None


def several(one_or_more: Any) -> list[Any] | None:
    """One day or several, as a list."""
    if one_or_more is None:
        return None
    return [one_or_more] if isinstance(one_or_more, str | date) else list(one_or_more)


def described(options: Names | None, colour: Name | None) -> dict[str, Any]:
    """The fields that tell a product's variants apart."""
    return {"options": None if options is None else names(options), "colour": text(colour)}


def plan(
    balance: Balance | None,
    sequence: Iterable[Name] | None,
    orders: Iterable[Name] | None,
    workers: Posts | None,
) -> Plan:
    """A plan with the parts that are given."""
    listed: Plan = {part: names(each) for part, each in given(sequence=sequence, orders=orders).items()}
    if workers is not None:
        listed["workers"] = _posts(workers)
    if isinstance(balance, Mapping):
        return {"balance": {str(model): _stations(each) for model, each in balance.items()}} | listed
    return listed if balance is None else {"balance": _stations(balance)} | listed


def plain(value: Any) -> Any:
    """A copy in JSON form, with Python's numbers and lists in place of numpy's and pandas'."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    return [plain(each) for each in value] if isinstance(value, list | tuple | range) else value


def _posts(workers: Posts) -> list[Any]:
    if isinstance(workers, str | Mapping) or not isinstance(workers, Iterable):
        raise InputError(f"should be a list with each station's worker, got {workers!r:.60}", "workers")
    return [
        {side: text(name) for side, name in each.items()} if isinstance(each, Mapping) else text(each)
        for each in workers
    ]


def _stations(stations: Stations) -> list[Any]:
    if isinstance(stations, str) or not isinstance(stations, Iterable):
        raise InputError(
            f"should be a list of stations, each with its tasks, got {stations!r:.60}", "balance"
        )
    return [
        {side: names(tasks) for side, tasks in each.items()} if isinstance(each, Mapping) else names(each)
        for each in stations
    ]
