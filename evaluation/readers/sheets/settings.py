"""Figures of the whole line, each a label with its value beside it: `Takt time | 60`."""

import re
from dataclasses import replace
from typing import Any

from evaluation.limits import MAX_STATIONS
from evaluation.readers.cells import Cell, Row, filled
from evaluation.readers.draft import Draft
from evaluation.readers.values.durations import Durations, is_duration
from evaluation.readers.values.numbers import read_numbers
from evaluation.readers.values.vocabulary import SECONDS_IN, heading

_WORDED = {"objectives": "objectives", "assignment": "assignment", "takt rule": "takt_rule"}
_TIMES = ("takt", "launch_interval", "max_load")


def setting_named(label: str) -> str | None:
    """The field of the instance that a label names."""
    plain = " ".join(re.findall(r"[a-z]+", label.lower()))
    words = heading(label)
    if plain in _WORDED or plain == "demand step":
        return _WORDED.get(plain, "demand_step")
    if words.unknown or words.says("total", "mean", "current"):
        return None
    if words.role == "load":
        return "max_load" if words.says("extreme") or "cap" in plain else None
    if words.says("extreme"):
        return None
    if words.role == "time":
        return "takt" if "cycle" in plain else None
    if words.role == "length":
        return "station_length" if words.says("station") else None
    fields = {"takt": "takt", "launch": "launch_interval", "speed": "speed", "station": "stations"}
    plural = words.role != "station" or words.says("number") or plain.endswith(("s", "en"))
    return fields.get(words.role or "") if plural else None


def read_settings(rows: list[Row], durations: Durations, decimal: str | None, draft: Draft) -> list[Row]:
    """Take the settings that `rows` hold, and return the rows that hold none."""
    others = []
    for row in rows:
        pairs = _pairs(filled(row))
        for field, label, cell in pairs:
            value = _value(field, label, cell, durations, decimal)
            if draft.data.setdefault(field, value) != value:
                raise cell.error(f"{label!r} differs from what {draft.places[field][0]} says")
            draft.places[field] = (cell.place, cell.source.file)
            draft.notes.append(f"From {cell.place}: {field} {cell.text}.")
        if not pairs:
            others.append(row)
    return others


def _pairs(cells: Row) -> list[tuple[str, str, Cell]]:
    pairs = []
    for at, cell in enumerate(cells):
        label, *rest = re.split(r"\s*[:=]\s*", cell.text, maxsplit=1)
        beside = [replace(cell, text=rest[0])] if any(rest) else cells[at + 1 : at + 3]
        if not beside or len(label) > 60 or not (field := setting_named(label)):
            continue
        if len(beside) > 1 and beside[1].text.lower() in SECONDS_IN:
            label += f" ({beside[1].text.lower()})"
        if (
            field in _WORDED.values()
            or is_duration(beside[0])
            or beside[0].fault
            or beside[0].text[0].isdigit()
        ):
            pairs.append((field, label, beside[0]))
    return pairs


def _value(field: str, label: str, cell: Cell, durations: Durations, decimal: str | None) -> Any:
    if field == "objectives":
        return [each.strip() for each in re.findall(r"peak:[^,;]+|[^\s,;]+", cell.name())]
    if field in _WORDED.values():
        return cell.name().lower()
    if field in _TIMES:
        return durations.read_beside(cell, heading(label).unit)
    (number,) = read_numbers([cell], decimal)
    if field in ("stations", "demand_step") and not (number.is_integer() and number >= 1):
        raise cell.error(f"needs a whole number above 0, got {cell.text}")
    if field != "stations":
        return int(number) if field == "demand_step" else number
    if number > MAX_STATIONS:
        raise cell.error(f"{number:,.0f} stations is past the limit of {MAX_STATIONS:,}")
    return [{"name": f"S{at + 1}"} for at in range(int(number))]
