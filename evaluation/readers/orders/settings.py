"""The settings of a day, each a label with its value beside it: `Batch limit | 15`."""

import re
from dataclasses import replace

from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.draft import Draft
from evaluation.readers.orders.dates import shown
from evaluation.readers.orders.entries import is_ticked, whole_in, words_of
from evaluation.readers.sheets.table_kinds import name_of
from evaluation.readers.values.vocabulary import SECONDS_IN

_DATED = r".*(?:\d[-/.]\w+[-/.]\d|\d:\d\d|\d ?[ap]m|[a-z]{3,} \d\d?\w*,? \d{4}|\d [a-z]{3,} \d{4}).*"
_SETTINGS = {
    "batch_limit": (r"(?:max(?:imum)? )?(?:(?:paint|colou?r) )?batch(?: limit| size| length)?", ".*"),
    "ranked": ("ranked", ".*"),
    "first_launch": ("first launch(?: time| date| at)?", ".+"),
    "start": ("start(?: time| date| at)?", _DATED),
    "time_zone": ("time ?zone|zeitzone", ".+"),
    "time_unit": ("time unit|unit of time|zeiteinheit", f"(?:{'|'.join(map(re.escape, SECONDS_IN))})\\.?"),
    "days": ("work(?:ing)? ?days|arbeitstage", r"\D+"),
    "holidays": ("holidays?|feiertage", _DATED),
}
"""The label, and what the value must look like: Start may head a column, and Working days may count them."""
_OF_ORDERS = ("batch_limit", "ranked")


def without_settings(table: Table, found: dict[str, Cell], has_calendar: bool) -> Table:
    """The table less the rows that hold a setting, whose values go into `found` by field."""
    if re.fullmatch(_SETTINGS["holidays"][0], words_of(name_of(table))):
        dated = [[cell for cell in row if _fits("holidays", cell)] for row in table.rows]
        spans = [" to ".join(map(shown, row)) for row in dated if row]
        for row in [row for row in dated if row][:1]:
            found["holidays"] = _as_text(row[0], ";".join(spans))
        return replace(table, rows=[])
    fields = list(_SETTINGS) if has_calendar else [*_OF_ORDERS, "first_launch"]
    kept = [row for row in table.rows if not _take(row, fields, found)]
    return table if len(kept) == len(table.rows) else replace(table, rows=kept)


def apply_settings(found: dict[str, Cell], draft: Draft) -> None:
    """Write the settings into the draft, but for those of the calendar."""
    for field in filter(found.get, _OF_ORDERS):
        cell = found[field]
        draft.data[field] = is_ticked(cell) if field == "ranked" else whole_in(cell)
        draft.places[field] = (cell.place, cell.source.file)
        draft.notes.append(f"From {cell.place}: {field} {cell.text}.")


def _take(row: Row, fields: list[str], found: dict[str, Cell]) -> bool:
    cells = filled(row)
    if not cells or len(cells[0].text) > 200:
        return False
    label, *value = re.split(r"\s*[:=]\s*(?=\S)", cells[0].text, maxsplit=1)
    beside = [replace(cells[0], text=value[0])] if value else cells[1:]
    words = words_of(label)
    field = next((each for each in fields if re.fullmatch(_SETTINGS[each][0], words)), None)
    if field is None or (len(cells) > 3 and field != "holidays") or not _fits(field, *beside):
        return False
    is_moment = field in ("start", "first_launch")
    if is_moment or field == "holidays":
        # A date and its time may stand in two cells, or in two rows.
        texts = [shown(cell) for cell in beside if cell is beside[0] or _fits("start", cell)]
        if is_moment and field in found and (":" in found[field].text) != (":" in texts[0]):
            texts = sorted([found.pop(field).text, *texts], key=lambda text: ":" in text)
        beside = [_as_text(beside[0], (" " if is_moment else ";").join(texts))]
    for cell in beside[:1]:
        if (first := found.setdefault(field, cell)).text != cell.text:
            raise cell.error(f"{label!r} differs from what {first.place} says")
    return True


def _fits(field: str, *beside: Cell) -> bool:
    return bool(re.fullmatch(_SETTINGS[field][1], shown(beside[0])[:2000] if beside else "", re.I | re.S))


def _as_text(cell: Cell, text: str) -> Cell:
    return replace(cell, text=text, value=None)
