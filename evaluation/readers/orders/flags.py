"""Putting a day together: its orders, its rules, the units before it, and what the flags change."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from evaluation.errors import InputError
from evaluation.readers.draft import Draft, listed
from evaluation.readers.files.tables import read_tables
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.book import DayBook, orders_in
from evaluation.readers.orders.order_list import OrderList, read_order_list
from evaluation.readers.orders.plans import units_of
from evaluation.readers.orders.replanning import Reference, drop_orders, read_reference, set_reference
from evaluation.readers.orders.rules import Rule, apply_settings, rules_in_flags, spacing_entries
from evaluation.readers.orders.variants import Unit, Variants, order_entries
from evaluation.readers.values.names import at_flag, loose

_SETTLING_UNITS = 100
"""The earlier units kept for operators to work through: enough that where they began hardly matters."""


def apply_day(draft: Draft, options: ReadOptions) -> Reference | None:
    """Give the draft its orders, models, rules and previous units. Returns the plan that is replanned."""
    data, book = draft.data, _book(draft, options)
    flagged = rules_in_flags(options.spacing or [])
    overruled = {loose(rule.option) for rule in flagged}
    rules = [rule for rule in book.rules if loose(rule.option) not in overruled] + flagged
    renewed = {loose(rule.option) for rule in rules}
    kept = [rule for rule in data.get("spacing", ()) if loose(rule["option"]) not in renewed]
    ruled = [rule["option"] for rule in kept] + [rule.option for rule in rules]
    reference = read_reference(draft, options)

    variants = Variants(data)
    lists = []
    if book.orders is not None:
        lists.append(read_order_list(book.orders, options, ruled))
        known = {order["name"]: order["model"] for order in data.get("orders", ())}
        data["orders"] = order_entries(lists[0].units, variants, known)
        draft.notes += lists[0].notes
    listed_order = [order["name"] for order in data.get("orders", ())]
    if reference is not None and not reference.orders:
        reference.orders = [unit.name or "" for unit in lists[0].in_launch_order()] if lists else listed_order
    if "orders" not in data:
        options.refuse(("add", "drop", "replan", "freeze", "max_moved"), "needs a list of orders (--orders)")
    drop_orders(draft, options)
    for path in options.add or ():
        lists.append(_further_list(path, options, ruled, draft))
        _add_orders(lists[-1], variants, draft)

    _set_rules(draft, kept, rules, lists)
    apply_settings(book.settings, draft)
    if options.batch_limit:
        data["batch_limit"] = options.batch_limit
        draft.places["batch_limit"] = ("--batch-limit", None)
    _set_previous(draft, book, options, ruled, variants)
    if book.orders is not None and draft.form == "sheet":
        data["cyclic"] = False
    if lists or options.drop:
        _forget_sequences(data)
    if reference is not None:
        set_reference(draft, reference, options, variants)
    variants.write()
    return reference


def _book(draft: Draft, options: ReadOptions) -> DayBook:
    book: DayBook = draft.day or DayBook()
    if options.orders is not None:
        given = orders_in(options.orders, options, draft.notes)
        book = replace(
            given,
            previous=given.previous or book.previous,
            rules=given.rules or book.rules,
            settings=book.settings | given.settings,
        )
    if book.orders is None and not (options.add or options.previous or options.replan):
        options.refuse(("order", "model", "colour", "due"), "applies to a list of orders, and none was found")
    if draft.form != "sheet":
        for path in options.also or ():
            rest = len(book.others)
            book.add(read_tables(path, options.encoding, draft.notes), options)
            if len(book.others) > rest and not book.others[rest].source.sheet:
                raise InputError("is not a table of spacing rules", file=path)
    return book


def _further_list(path: Path, options: ReadOptions, ruled: list[str], draft: Draft) -> OrderList:
    grid = orders_in(path, options.model_copy(update={"sheet": None, "header_row": None}), draft.notes).orders
    assert grid is not None
    return _covering(read_order_list(grid, options, ruled, by_flags=False), ruled)


def _covering(found: OrderList, ruled: list[str]) -> OrderList:
    """A list that ticks some options must not be silent on one that has a rule."""
    absent = [name for name in ruled if loose(name) not in map(loose, found.ticked)]
    if found.ticked and absent and not found.is_open:
        raise found.columns.grid.table.error(f"has no column for {absent[0]}, which a spacing rule names")
    return found


def _add_orders(found: OrderList, variants: Variants, draft: Draft) -> None:
    orders, table = draft.data["orders"], found.columns.grid.table
    if "order" not in found.columns.roles:
        raise table.error("needs a column of order numbers, to tell its orders from the others")
    taken = {order["name"] for order in orders}
    for unit in found.units:
        if unit.name in taken:
            raise unit.error(f"order {unit.name} is in the list already; to replace it, --drop it too")
    orders += order_entries(found.units, variants, {})
    draft.notes.append(f"Added from {table.title}: {listed([unit.name or '' for unit in found.units])}.")


def _set_rules(draft: Draft, kept: list[dict[str, Any]], rules: list[Rule], lists: list[OrderList]) -> None:
    data = draft.data
    options = [option for model in data.get("models", ()) for option in model.get("options", ())]
    options += [rule["option"] for rule in data.get("spacing", ())]
    for found in lists:
        options += [*found.ticked, *(option for unit in found.units for option in unit.options or ())]
    if lists:
        _covering(lists[0], [rule["option"] for rule in kept])
    spellings = list({loose(option): option for option in reversed(options)}.values())[::-1]
    is_open = any(found.is_open for found in lists)
    if spacing := kept + spacing_entries(rules, spellings, is_open, draft.notes):
        data["spacing"] = spacing
    if rules:
        worded = [
            f"{rule['option']} {rule['most']} in {rule['window']}"
            + " (low)" * (rule.get("priority") == "low")
            for rule in spacing
        ]
        draft.notes.append(f"Spacing rules: {listed(worded)}.")
    elif lists and options and not spacing:
        draft.notes.append(f"No option has a spacing rule; give one as --spacing {options[0]}=1/3.")


def _set_previous(
    draft: Draft, book: DayBook, options: ReadOptions, ruled: list[str], variants: Variants
) -> None:
    data, source = draft.data, options.previous
    if isinstance(source, Path) and not source.exists() and not source.suffix:
        units = [Unit(model=name.strip(), error=at_flag("--previous")) for name in str(source).split(",")]
        if not variants.knows(units):
            raise InputError(f"{source} is neither a run, a file, nor a list of models", "--previous")
    elif source is not None:
        units = units_of(source, lambda path: _further_list(path, options, ruled, draft), "--previous")
    elif book.previous is not None:
        units = _covering(
            read_order_list(book.previous, options, ruled, by_flags=False), ruled
        ).in_launch_order()
    else:
        return
    reach = max((rule["window"] - 1 for rule in data.get("spacing", ())), default=1)
    last = units[-max(1, reach, _SETTLING_UNITS * ("tasks" in data or "station_times" in data)) :]
    data["previous"], data["cyclic"] = [variants.model_for(unit) for unit in last], False
    which = f"the last {len(last):,} of {len(units):,}" if len(last) < len(units) else f"{len(last):,}"
    draft.notes.append(
        f"Already launched: {which} unit{'s' * (len(units) > 1)}, ending with {data['previous'][-1]}."
    )


def _forget_sequences(data: dict[str, Any]) -> None:
    """Those of the orders as they were."""
    for field in ("reference", "frozen", "max_moved"):
        data.pop(field, None)
    if balance := data.pop("current", {}).get("balance"):
        data["current"] = {"balance": balance}
