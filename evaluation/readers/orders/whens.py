"""When an order is due, and its earliest launch: a position, a date or a time, from a column or a flag."""

import re

from evaluation.errors import InputError
from evaluation.limits import MAX_UNITS
from evaluation.readers.cells import Cell
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.dates import Dates
from evaluation.readers.orders.entries import Entries, whole_in
from evaluation.readers.orders.variants import family_of
from evaluation.readers.sheets.grid import Column
from evaluation.readers.values.durations import rough_amount
from evaluation.readers.values.names import Names, at_flag
from evaluation.readers.values.numbers import is_number
from evaluation.readers.values.vocabulary import means_none


def whens_in(column: Column, options: ReadOptions) -> list[int | str | None]:
    """Positions, dates and times. Programs write a date as its midnight, so a column of those holds dates."""
    dates, found = Dates((cell.text for cell in column.cells), options.date_order), []
    for cell in column.cells:
        try:
            found.append(
                None if means_none(cell.text) and not cell.fault else _when(cell, dates, options.decimal)
            )
        except InputError as error:
            raise offer(error, Choice("leave the column out", {"ignore": [cell.letter]})) from None
    timed = [(cell, each) for cell, each in zip(column.cells, found, strict=True) if len(str(each)) > 10]
    if all(str(each)[10:] == " 00:00" and (cell.value or ":00:00" in cell.text) for cell, each in timed):
        return [each[:10] if isinstance(each, str) else each for each in found]
    return found


def _when(cell: Cell, dates: Dates, decimal: str | None = None) -> int | str:
    """A position, or else a date or time."""
    counts = cell.fault or isinstance(cell.value, float) or (cell.value is None and is_number(cell.text))
    if not counts or re.fullmatch(r"20\d\d[01]\d[0-3]\d|\d\d?\.\d\d?\.\d+", cell.text):
        return dates.cell(cell)
    if rough_amount(cell) > MAX_UNITS or whole_in(cell, decimal=decimal) > MAX_UNITS:
        raise cell.error(f"{cell.text[:60]!r} is no position; if it is a date, format the cell as one")
    return whole_in(cell, decimal=decimal)


def place_orders(draft: Draft, cells: dict[str, Entries]) -> None:
    """Note each order's cells for messages, and refuse a date or time where there is no calendar."""
    data = draft.data
    for at, order in enumerate(data.get("orders", ())):
        for role, cell in cells.get(order["name"], {}).items():
            if role in ("order", "due", "earliest"):
                draft.places[f"orders[{at}]" + f".{role}" * (role != "order")] = (
                    cell.place,
                    cell.source.file,
                )
                if isinstance(order.get(role), str) and "calendar" not in data:
                    cause = (
                        f"{cell.text[:60]!r} is a date or time, so give the first launch too: --start, with"
                    )
                    error = cell.error(f"{cause} --launch-interval if the line has no takt")
                    raise offer(error, Choice("leave the column out", {"ignore": [cell.letter]}))


def set_flagged_whens(draft: Draft, options: ReadOptions) -> None:
    """`--due` and `--earliest` name orders, or what orders carry. The latter spares the frozen ones."""
    data = draft.data
    orders, frozen = data.get("orders", []), set(data.get("reference", [])[: data.get("frozen", 0)])
    texts = [(field, text) for field in ("due", "earliest") for text in getattr(options, f"{field}_at") or ()]
    if not texts:
        return
    carried = {
        each["name"]: {family_of(each), each.get("colour"), *each.get("options", ())}
        for each in data["models"]
    }
    groups: dict[str, list[int]] = {}
    for at, order in enumerate(orders):
        for name in {order["name"].rpartition("/")[0], *carried[order["model"]]} - {None, ""}:
            groups.setdefault(name, []).extend([at] * (order["name"] not in frozen))
    groups |= {order["name"]: [at] for at, order in enumerate(orders)}
    names, dates = (
        Names([*groups], "order, model, colour or option"),
        Dates((text for _, text in texts), options.date_order),
    )
    for field, text in texts:
        error, (who, _, when) = at_flag(f"--{field}"), text.rpartition("=")
        if not who.strip():
            raise error(f"write ORDERS=WHEN, as 1207=14:00, Sunroof=14:00 or 1207,1311=40; got {text!r}")
        value = (
            int(when)
            if re.fullmatch(r"\s*[0-9]{1,6}\s*", when)
            else dates.text(when, error)
            if when.strip()
            else None
        )
        chosen = {at for found in names.positions(who.strip(), error) for at in groups[names.names[found]]}
        named = [orders[at]["name"] for at in sorted(chosen)]
        for at in chosen:
            orders[at][field], draft.places[f"orders[{at}].{field}"] = value, (f"--{field}", None)
        draft.notes.append(f"{field.capitalize()} {value or 'cleared'}: {listed(named)}.")
