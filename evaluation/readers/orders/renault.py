"""A day of Renault's, from the ROADEF 2005 challenge: a folder of four files."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from evaluation.errors import InputError, in_file
from evaluation.readers.cells import Cell, Row, filled
from evaluation.readers.draft import Draft, listed
from evaluation.readers.files.delimited import parse_delimited
from evaluation.readers.files.text import read_text
from evaluation.readers.orders.entries import is_ticked, ratio_in, whole_in
from evaluation.readers.orders.variants import Unit, Variants, order_entries

_FILES = ("vehicles", "ratios", "paint_batch_limit", "optimization_objectives")
_OBJECTIVES = {"high": "spacing_high", "low": "spacing_low", "paint": "colour_changes"}
_DATE, _RANK, _IDENT, _COLOUR, _OPTIONS = range(5)


def is_renault(folder: Path) -> bool:
    """Whether the folder has any of the four files."""
    return folder.is_dir() and bool(_files(folder))


def read_renault(folder: Path, encoding: str | None, draft: Draft) -> None:
    """The vehicles of the last date are the orders, and those before it are already launched."""
    files = _files(folder)
    if absent := [f"{name}.txt" for name in _FILES if name not in files]:
        raise InputError(f"looks like a Renault day, but has no {listed(absent)}")
    vehicles, ratios, limit, objectives = (_rows(files[name], encoding, draft) for name in _FILES)
    for rows, width in ((vehicles, _OPTIONS), (ratios, 3), (limit, 1), (objectives, 2)):
        if len(rows[0]) < width or (len(rows) < 2 and rows is not ratios):
            raise rows[0][0].error(f"should be a header with {width} or more fields, and rows under it")
    options = [cell.text for cell in filled(vehicles[0][_OPTIONS:])]
    data = draft.data
    data |= {
        "objectives": [
            _objective(row[1]) for row in sorted(objectives[1:], key=lambda row: whole_in(row[0]))
        ],
        "ranked": True,
        "cyclic": False,
        "spacing": [_rule(row, options) for row in ratios[1:]],
        "batch_limit": whole_in(limit[1][0]),
    }
    draft.places["batch_limit"] = (limit[1][0].place, limit[1][0].source.file)
    today = max(_date(row[_DATE]) for row in vehicles[1:])
    earlier = [_unit(row, options) for row in vehicles[1:] if _date(row[_DATE]) < today]
    orders = [_unit(row, options) for row in vehicles[1:] if _date(row[_DATE]) == today]
    variants = Variants(data)
    data["orders"] = order_entries(_named_apart(orders, draft), variants, {})
    data["previous"] = [variants.model_for(unit) for unit in earlier]
    variants.write()
    draft.form = "benchmark"
    draft.notes.append(
        f"A Renault day: {len(orders):,} orders after {len(earlier):,} vehicles of the day before,"
        f" {len(ratios) - 1} spacing rules, batches of at most {data['batch_limit']:,}."
    )


def _files(folder: Path) -> dict[str, Path]:
    found = (path for path in folder.iterdir() if path.suffix.lower() in ("", ".txt", ".csv"))
    return {path.stem.lower(): path for path in sorted(found) if path.stem.lower() in _FILES}


def _rows(path: Path, encoding: str | None, draft: Draft) -> list[Row]:
    with in_file(path):
        text = read_text(path, encoding, draft.notes).replace("\x1a", "")
        if not (rows := parse_delimited(text, str(path)).rows):
            raise InputError("is empty")
        return rows


def _objective(cell: Cell) -> str:
    if (name := _OBJECTIVES.get(cell.text.lower().partition("_")[0])) is None:
        raise cell.error(f"{cell.text[:80]!r} names neither ratio constraints nor paint_color_batches")
    return name


def _rule(row: Row, options: list[str]) -> dict[str, Any]:
    ratio, priority, option = row[:3]
    if option.text not in options:
        raise option.error(f"the vehicles have no column {option.text!r}")
    most, window = ratio_in(ratio.name(), ratio.error)
    level = "high" if is_ticked(priority) else "low"
    return {"option": option.text, "most": most, "window": window, "priority": level}


def _date(cell: Cell) -> list[int]:
    """Year, week and day."""
    return [whole_in(replace(cell, text=part), least=0) for part in cell.text.split() or [""]]


def _unit(row: Row, options: list[str]) -> Unit:
    cells = row[_IDENT : _OPTIONS + len(options)]
    if blank := next((cell for cell in cells if not cell.text), None):
        raise blank.error("is blank; a vehicle has an ident, a colour, and 0 or 1 for each option")
    carried = tuple(name for name, cell in zip(options, row[_OPTIONS:], strict=False) if is_ticked(cell))
    return Unit(row[_IDENT].text, None, row[_COLOUR].text, carried, None, row[_IDENT].error)


def _named_apart(orders: list[Unit], draft: Draft) -> list[Unit]:
    """One of the challenge's days gives two vehicles the same ident."""
    seen: Counter[str | None] = Counter()
    named = []
    for unit in orders:
        seen[unit.name] += 1
        named.append(unit if seen[unit.name] == 1 else replace(unit, name=f"{unit.name} ({seen[unit.name]})"))
        if seen[unit.name] > 1:
            draft.notes.append(f"The ident {unit.name} is repeated; the later order is {named[-1].name}.")
    return named
