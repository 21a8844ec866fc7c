"""Changing a numeric field of an instance by its path, such as `speed` or `stations[S2].length`."""

import re
from collections.abc import Iterator
from typing import Any

from evaluation.errors import InputError, unknown
from evaluation.line import Instance
from evaluation.records import parse

_STEP = re.compile(r"\.?([^.\[\]]+)|\[([^\]]+)\]")
_ALIASES = {"conveyor_speed": "speed", "length": "stations.length", "demand": "models.demand"}
_FIXED = ("format",)

Slot = tuple[Any, Any]
"""A dict and a key in it, or a list and a position."""


def with_field(instance: Instance, path: str, value: float, relative: bool = False) -> Instance:
    """A validated copy with the field set to `value`, or multiplied by it.

    A list without a `[name]` or `[position]` stands for all its entries.
    """
    data = instance.model_dump(mode="json")
    slots = _slots(data, path)
    if not relative and len(slots) > 1 and isinstance(slots[0][0], list):
        raise InputError(
            f"{path} is a table of {len(slots):,} numbers; multiply them with --relative", "--field"
        )
    if relative and not (slots := [(holder, key) for holder, key in slots if holder[key] is not None]):
        raise InputError(f"{path} is not set in this instance, so there is nothing to multiply", "--field")
    for holder, key in slots:
        holder[key] = float(f"{holder[key] * value:.15g}") if relative else value
    try:
        return parse(type(instance), data)
    except InputError as error:
        raise InputError(str(error), f"{path} {'times' if relative else '='} {value:g}") from None


def _paths(node: Any, path: str) -> Iterator[str]:
    if isinstance(node, dict):
        for key, inner in node.items():
            yield from _paths(inner, f"{path}.{key}".lstrip("."))
    elif isinstance(node, list):
        for inner in node if node and isinstance(node[0], dict) else node[:1]:
            yield from _paths(inner, path)
    elif _is_number(node):
        yield path


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


def _slots(data: dict[str, Any], path: str) -> list[Slot]:
    spelt = re.sub(r"[ -](?![^\[]*\])", "_", path.strip())
    spelt = (
        "stations.length"
        if spelt == "station_length" and data.get("stations")
        else _ALIASES.get(spelt, spelt)
    )
    steps = list(_STEP.finditer(spelt))
    slots: list[Slot] = [([data], 0)] if "".join(step[0] for step in steps) == spelt else []
    for name, entry in (step.groups() for step in steps):
        if name:
            holders = [holder[key] for holder, key in _all_entries(slots)]
            slots = [(holder, name) for holder in holders if isinstance(holder, dict) and name in holder]
        else:
            slots = [(holder[key], _position(holder[key], entry, path)) for holder, key in slots]
    slots = list(_all_entries(slots))
    if (
        not slots
        or spelt in _FIXED
        or not all(holder[key] is None or _is_number(holder[key]) for holder, key in slots)
    ):
        known = dict.fromkeys(each for each in _paths(data, "") if each not in _FIXED)
        raise InputError(unknown("numeric field", path, known), "--field")
    return slots


def _all_entries(slots: list[Slot]) -> Iterator[Slot]:
    for holder, key in slots:
        if isinstance(inner := holder[key], list):
            yield from _all_entries([(inner, at) for at in range(len(inner))])
        else:
            yield holder, key


def _position(entries: Any, entry: str, path: str) -> int:
    """A name wins over a position, which counts from 0."""
    if not isinstance(entries, list):
        raise InputError(f"{path}: what stands before [{entry}] is not a list", "--field")
    names = [each["name"] for each in entries if isinstance(each, dict) and "name" in each]
    if entry in names:
        return names.index(entry)
    if entry.isascii() and entry.isdigit() and int(entry) < len(entries):
        return int(entry)
    raise InputError(f"{path}: {unknown('entry', entry, names or map(str, range(len(entries))))}", "--field")
