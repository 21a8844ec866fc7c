"""Take rates, from a sheet or a flag, and the orders that are drawn up from them."""

import re
from collections import Counter
from functools import partial
from typing import Any, NamedTuple

from evaluation.errors import InputError
from evaluation.paced.take_rates import draw_orders
from evaluation.paced.variant_tables import copy_tables, has_own_times, times_of
from evaluation.readers.cells import Cell, Source, Table
from evaluation.readers.draft import Draft, place_of
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.entries import Entries, rows_under, words_of
from evaluation.readers.orders.variants import Spellings, family_of
from evaluation.readers.sheets.table_kinds import name_of
from evaluation.readers.values.demand import demand_entries, model_names, set_demands
from evaluation.readers.values.names import at_flag
from evaluation.readers.values.numbers import Numbers
from evaluation.readers.values.vocabulary import heading, means_none

_TAKE_RATE = r"(?:take|fit|install\w*) ?rates?|penetration|(?:einbau|verbau)(?:rate|quote)n?"
_FLAGGED = r"([^=]+)=\s*([\d.]+\s*%?)\s*(?:[,;]|$)"
_HEADERS = {
    "option": r"options?(?: name| code)?|feature|ausstattung|merkmal|opci[oó]n",
    "rate": rf"(?:{_TAKE_RATE}|rate|share|percent(?:age)?|anteil|mix)(?: (?:in )?%)?|%",
    "group": r"(?:option )?(?:group|gruppe|category|family)",
    "model": r"modell?|product",
    "rule": r"most|window|ratio|prio\w*",
    "aside": r"description|notes?|comments?|remarks?",
    "other": ".+",
}


class Rate(NamedTuple):
    """An entry of `take_rates`, with the place of its figure."""

    entry: dict[str, Any]
    place: tuple[str, str | None]


def rates_in_table(table: Table, decimal: str | None) -> list[Rate] | None:
    """Under Option and Take rate; or on a sheet called so, under each model. None for any other table."""
    is_called = re.search(_TAKE_RATE, words_of(name_of(table)))
    headers: Entries = {}

    def fits(row: Entries) -> bool:
        headers.update(row)
        is_said = is_called or ("rate" in row and re.match(_TAKE_RATE, words_of(row["rate"].text)))
        return "option" in row and bool(is_said or ("rate" in row and "other" not in row))

    if (rows := rows_under(table, _HEADERS, fits)) is None:
        return None
    rows = [row for row in rows if not heading(row["option"].text).is_just("total")]
    for cell in (row["rate"] for row in rows if "rate" in row and "rule" not in row):
        if means_none(cell.text):
            raise cell.error("needs the option's take rate; write 0 if no unit has it")
    cells = [
        (row, role, cell)
        for row in rows
        for role, cell in row.items()
        if (role == "rate" if "rate" in row else role.startswith("other")) and not means_none(cell.text)
    ]
    shares = _shares(
        [cell for *_, cell in cells], any("%" in headers[role].text for _, role, _ in cells), decimal
    )
    rates = []
    for (row, role, cell), share in zip(cells, shares, strict=True):
        if not row["option"].name():
            raise row["option"].error("is blank, but a take rate needs its option")
        entry: dict[str, Any] = {
            field: row[field].name()
            for field in ("option", "group", "model")
            if field in row and row[field].text
        }
        entry |= {"rate": share} | ({} if role == "rate" else {"model": headers[role].name()})
        rates.append(Rate(entry, (cell.place, cell.source.file)))
    return rates


def rates_in_flags(texts: list[str]) -> list[Rate]:
    """Each is `OPTION=30%` or `GROUP:OPTION=0.3`; several may be joined by commas."""
    found = []
    for text in texts:
        if not re.fullmatch(f"(?:{_FLAGGED})+", text):
            raise InputError(f"write OPTION=RATE, as sunroof=30%,towbar=12%; got {text!r}", "--take-rates")
        found += re.findall(_FLAGGED, text)
    try:
        shares = _shares([Cell(Source(), 1, 1, share) for _, share in found], False, "point")
    except InputError as error:
        raise InputError(error.cause, "--take-rates") from None
    names = [name.strip().rpartition(":") for name, _ in found]
    return [
        Rate({"option": option, "rate": share} | ({"group": group} if group else {}), ("--take-rates", None))
        for (group, _, option), share in zip(names, shares, strict=True)
    ]


def _shares(cells: list[Cell], is_headed_percent: bool, decimal: str | None) -> list[float]:
    """Bare figures are percentages if any is over 1."""
    texts = [cell.text.removesuffix("%").strip() for cell in cells]
    numbers = Numbers([text for text, cell in zip(texts, cells, strict=True) if cell.value is None], decimal)
    figures = [
        numbers.read(cell, text if cell.value is None else None)
        for cell, text in zip(cells, texts, strict=True)
    ]
    bare = {
        cell: each
        for cell, each in zip(cells, figures, strict=True)
        if "%" not in cell.text + cell.number_format
    }
    are_percent = max(bare.values(), default=0) > 1
    for cell in [cell for cell in bare if bare[cell] and is_headed_percent and not are_percent][:1]:
        raise cell.error(f"{cell.text} may be a share or a percentage; write it with its % sign")
    shares = []
    for cell, figure in zip(cells, figures, strict=True):
        shares.append(round(figure / (100 if "%" in cell.text or (cell in bare and are_percent) else 1), 12))
        if not 0 <= shares[-1] <= 1:
            raise cell.error(f"a take rate lies between 0 and 100%, got {cell.text}")
    return shares


def set_take_rates(draft: Draft, rates: list[Rate], options: ReadOptions, step: int | None) -> None:
    """Draw up the orders. A flag's rate replaces the file's for the same option."""
    data, flagged = draft.data, rates_in_flags(options.take_rates or [])
    rates = rates or [Rate(entry, ("take_rates", None)) for entry in data.get("take_rates", ())]
    groups = {rate.entry["option"].casefold(): rate.entry.get("group") for rate in rates}
    rates = [
        each
        for each in rates
        if each.entry["option"].casefold() not in {own.entry["option"].casefold() for own in flagged}
    ]
    rates += [
        Rate({"group": groups.get(entry["option"].casefold())} | entry, place) for entry, place in flagged
    ]
    if not rates:
        raise InputError("needs take rates (--take-rates)", "--order-count")
    if data.pop("orders", None):
        _back_to_products(data)
    if not data.get("models") and not has_own_times(data):
        named = [name for name, _ in demand_entries(options.demand) if name] if options.demand else []
        named = named or [each.entry["model"] for each in rates if each.entry.get("model")]
        data["models"] = [{"name": name, "demand": 1} for name in dict.fromkeys(named)]
    if data["models"] and (draft.form == "sheet" or options.demand):
        set_demands(draft, options.demand, options.demand_step or step)
    models, spelt = model_names(draft.names("models")), Spellings(())
    for at, (entry, place) in enumerate(rates):
        draft.places[f"take_rates[{at}]"] = place
        entry["group"] = entry.get("group") and spelt(entry["group"])
        if entry.get("model"):
            error = partial(InputError, place=place[0], file=place[1])
            entry["model"] = models.names[models.position(entry["model"], error)]
    data |= {
        "take_rates": [each.entry for each in rates],
        "order_count": options.order_count or data.get("order_count"),
    }
    try:
        draw_orders(data)
    except InputError as error:
        raise InputError(error.cause, *place_of(draft.places, error.place or "") or (error.place,)) from None


def _back_to_products(data: dict[str, Any]) -> None:
    """One model for each family of variants, with their demand."""
    models, firsts, demands = data["models"], dict[str, int](), Counter[str]()
    for row, model in enumerate(models):
        family = family_of(model) if model.get("family") or has_own_times(data) else ""
        demands[family] += model["demand"]
        if times_of(data, firsts.setdefault(family, row)) != times_of(data, row):
            raise at_flag("--take-rates")(
                f"the variants of {family} differ in their times, so no others can be drawn up"
            )
    data["models"] = [{"name": family, "demand": demands[family]} for family in firsts if family]
    copy_tables(data, [each["name"] for each in models], [row for family, row in firsts.items() if family])
    data.pop("previous", None)
