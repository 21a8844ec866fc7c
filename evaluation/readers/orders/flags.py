"""Putting a day together: its orders, its rules, the units before it, and what the flags change."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from evaluation.errors import InputError
from evaluation.paced.variant_tables import has_own_times
from evaluation.readers.draft import Draft, listed
from evaluation.readers.files.tables import read_tables
from evaluation.readers.options import ReadOptions
from evaluation.readers.orders.book import DayBook, orders_in
from evaluation.readers.orders.calendar import set_calendar
from evaluation.readers.orders.colours import changes_in_flags, set_bans
from evaluation.readers.orders.columns import role_of
from evaluation.readers.orders.order_list import OrderList, Wanted, read_order_list
from evaluation.readers.orders.plans import units_of
from evaluation.readers.orders.rates import set_take_rates
from evaluation.readers.orders.replanning import Reference, drop_orders, read_reference, set_reference
from evaluation.readers.orders.rules import Rule, rules_in_flags, spacing_entries
from evaluation.readers.orders.settings import apply_settings
from evaluation.readers.orders.variants import Unit, Variants, family_of, order_entries
from evaluation.readers.orders.whens import place_orders, set_flagged_whens
from evaluation.readers.sheets.grid import Grid
from evaluation.readers.values.demand import model_names
from evaluation.readers.values.names import at_flag, loose

_SETTLING_UNITS = 100
"""The earlier units kept for operators to work through: enough that where they began hardly matters."""


def apply_day(draft: Draft, options: ReadOptions, step: int | None) -> Reference | None:
    """Give the draft its calendar, orders, models, rules and previous units. Returns the plan replanned."""
    data, book = draft.data, _book(draft, options)
    set_calendar(draft, book.shifts, book.settings, options)
    conditions = "\n".join(task.get("when") or "" for task in data.get("tasks", ())).casefold()
    if book.products:
        _describe_products(book.products, options, Wanted((), conditions), draft)
    is_drawn = _draw_if_asked(draft, book, options, step)
    flagged = rules_in_flags(options.spacing or [])
    overruled = {loose(rule.option) for rule in flagged}
    rules = [rule for rule in book.rules if loose(rule.option) not in overruled] + flagged
    renewed = {loose(rule.option) for rule in rules}
    kept = [rule for rule in data.get("spacing", ()) if loose(rule["option"]) not in renewed]
    variants = Variants(data)
    names = {*draft.names("orders"), *map(family_of, data.get("models", ()))}
    names |= variants.colours.known.keys() | variants.options.known.keys()
    spaced = [rule["option"] for rule in kept] + [rule.option for rule in rules]
    wanted = Wanted(spaced, conditions, names, _ticked_for_tasks(draft))
    reference = read_reference(draft, options, Wanted(known=names))

    lists = []
    if book.orders is not None:
        lists.append(read_order_list(book.orders, options, wanted))
        known = {order["name"]: order["model"] for order in data.get("orders", ())}
        data["orders"] = order_entries(lists[0].units, variants, known)
        draft.notes += lists[0].notes
    listed_order = [order["name"] for order in data.get("orders", ())]
    if reference is not None and not reference.orders:
        reference.orders = [unit.name or "" for unit in lists[0].in_launch_order()] if lists else listed_order
    if "orders" not in data:
        options.refuse(
            ("add", "drop", "replan", "freeze", "max_moved", "at", "due_at", "earliest_at"),
            "needs a list of orders (--orders)",
        )
    drop_orders(draft, options)
    for path in options.add or ():
        lists.append(_further_list(path, options, wanted, draft))
        _add_orders(lists[-1], variants, draft)

    _set_rules(draft, kept, rules, lists, variants)
    apply_settings(book.settings, draft)
    if options.batch_limit:
        data["batch_limit"] = options.batch_limit
        draft.places["batch_limit"] = ("--batch-limit", None)
    _set_previous(draft, book, options, wanted, variants)
    set_bans(draft, book.changes + changes_in_flags(options.never_after or []), variants.colours)
    if (book.orders is not None or is_drawn) and draft.form == "sheet":
        data["cyclic"] = False
    if lists or options.drop or is_drawn:
        _forget_sequences(data)
    if reference is not None:
        set_reference(draft, reference, options, variants)
    variants.write()
    place_orders(draft, {name: cells for found in lists for name, cells in found.cells.items()})
    set_flagged_whens(draft, options)
    return reference


def _draw_if_asked(draft: Draft, book: DayBook, options: ReadOptions, step: int | None) -> bool:
    """Real orders win over the file's take rates, and a flag's take rates over the file's orders."""
    data = draft.data
    has_rates = book.rates or (options.demand and data.get("take_rates"))
    is_drawn = options.take_rates is not None or options.order_count or (has_rates and not book.orders)
    is_stand_in = draft.form == "sheet" and draft.names("models") == ["A"] and not has_own_times(data)
    if is_stand_in and (is_drawn or book.orders):
        data["models"] = []
    if is_drawn:
        options.refuse(("orders", "replan"), "gives real orders, so there is no use for take rates")
        draft.notes += [f"Not used: the orders in {book.orders.table.title}."] if book.orders else []
        book.orders = None
        set_take_rates(draft, book.rates, options, step)
    elif book.orders:
        draft.notes += ["The take rates are not used, as there are orders."] * bool(book.rates)
        data |= {"take_rates": [], "order_count": None}
    return bool(is_drawn)


def _ticked_for_tasks(draft: Draft) -> list[str]:
    roles = draft.task_list and draft.task_list.roles
    columns = [*roles["option_columns"], *(each for each in roles.free if each.is_ticks)] if roles else []
    return [column.header for column in columns]


def _describe_products(grid: Grid, options: ReadOptions, wanted: Wanted, draft: Draft) -> None:
    """Where a condition or rule may ask, give each model the options and colour in its row."""
    if has_own_times(draft.data) and not (wanted.conditions.strip() or options.spacing or draft.day.rules):
        return
    counts = [
        each.letter
        for each in grid.columns
        if role_of(each.header) == "quantity" or each in grid.having("demand", "share")
    ]
    models = model_names(draft.names("models"))
    for unit in read_order_list(grid, options.model_copy(update={"ignore": counts}), wanted, False).units:
        if (row := models.find(unit.model or "")) is not None:
            draft.data["models"][row] |= {"options": list(unit.options or ()), "colour": unit.colour}


def _book(draft: Draft, options: ReadOptions) -> DayBook:
    book: DayBook = draft.day or DayBook()
    if options.orders is not None:
        given = orders_in(options.orders, options, draft.notes)
        book = replace(
            given,
            previous=given.previous or book.previous,
            rules=given.rules or book.rules,
            settings=book.settings | given.settings,
            changes=book.changes + given.changes,
            shifts=given.shifts or book.shifts,
        )
    if book.orders is None and not (options.add or options.previous or options.replan):
        options.refuse(
            ("order", "model", "colour", "due", "earliest"), "applies to a list of orders, and none was found"
        )
    if draft.form != "sheet":
        for path in options.also or ():
            rest = len(book.others)
            book.add(read_tables(path, options.encoding, draft.notes), options)
            if len(book.others) > rest and not book.others[rest].source.sheet:
                raise InputError("is not a table of rules, shifts or take rates", file=path)
    return book


def _further_list(path: Path, options: ReadOptions, wanted: Wanted, draft: Draft) -> OrderList:
    grid = orders_in(path, options.model_copy(update={"sheet": None, "header_row": None}), draft.notes).orders
    assert grid is not None
    return _covering(read_order_list(grid, options, wanted, by_flags=False), wanted.ruled)


def _covering(found: OrderList, ruled: Sequence[str]) -> OrderList:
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


def _set_rules(
    draft: Draft, kept: list[dict[str, Any]], rules: list[Rule], lists: list[OrderList], variants: Variants
) -> None:
    data = draft.data
    ticked = [variants.options(name) for found in lists for name in found.ticked]
    options = list(dict.fromkeys([*ticked, *variants.options.known]))
    if lists:
        _covering(lists[0], [rule["option"] for rule in kept])
    is_open = any(found.is_open for found in lists)
    if spacing := kept + spacing_entries(rules, options, is_open):
        data["spacing"] = spacing
    for at, error in enumerate((rule.error("") for rule in rules), len(kept)):
        draft.places[f"spacing[{at}]"] = (error.place or "", str(error.file) if error.file else None)
    if rules:
        worded = [
            f"{rule['option']} {rule['most']} in {rule['window']}"
            + " (low)" * (rule.get("priority") == "low")
            for rule in spacing
        ]
        draft.notes.append(f"Spacing rules: {listed(worded)}.")
    elif lists and options and not spacing and not any(task.get("when") for task in data.get("tasks", ())):
        flag = "--spacing" + "= "[not options[0].startswith("-")] + shlex.quote(f"{options[0]}=1/3")
        draft.notes.append(f"No option has a spacing rule; give one as {flag}.")


def _set_previous(
    draft: Draft, book: DayBook, options: ReadOptions, wanted: Wanted, variants: Variants
) -> None:
    data, source = draft.data, options.previous
    if isinstance(source, Path) and not source.exists() and not source.suffix:
        units = [Unit(model=name.strip(), error=at_flag("--previous")) for name in str(source).split(",")]
        if not variants.knows(units):
            raise InputError(f"{source} is neither a run, a file, nor a list of models", "--previous")
    elif source is not None:
        units = units_of(source, lambda path: _further_list(path, options, wanted, draft), "--previous")
    elif book.previous is not None:
        units = _covering(
            read_order_list(book.previous, options, wanted, by_flags=False), wanted.ruled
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
    if (current := data.pop("current", {})).get("balance"):
        data["current"] = {part: current[part] for part in current.keys() & {"balance", "workers"}}
