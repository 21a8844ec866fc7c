"""Demands, from a table of their own or a row of the task list."""

import re
from collections.abc import Sequence
from dataclasses import replace

from evaluation.errors import InputError
from evaluation.readers.cells import Cell, Table, filled
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import listed
from evaluation.readers.sheets.grid import Grid, grid_under
from evaluation.readers.values.demand import model_names
from evaluation.readers.values.numbers import Numbers
from evaluation.readers.values.vocabulary import heading, means_none

Entry = tuple[Cell, Cell]
"""A model's name and its demand."""


def demand_cells(table: Table) -> list[Entry]:
    """Models down a column, or along a row, with their demands beside them."""
    for rows in (table.rows, [list(column) for column in zip(*table.rows, strict=True)]):
        for at, row in enumerate(rows[:20]):
            words = [heading(cell.text) for cell in filled(row)]
            if len(words) > 1 and any(
                each.role in ("demand", "share") and len(each.unknown) < 2 for each in words
            ):
                grid = grid_under(Table(table.source, rows), at)
                if any(_is_amount(cell) for each in grid.having("demand", "share") for cell in each.cells):
                    return _under_headers(grid)
    bare = [cell for row in table.rows for cell in filled(row)]
    if min(len(table.rows), len(table.rows[0])) == 1 and all(map(_is_amount, bare)):
        return [(replace(cell, text=""), cell) for cell in bare]
    rows = [cells for row in table.rows if len(cells := filled(row)) > 1]
    if len(rows) == 2 and not any(map(_is_amount, rows[0])) and sum(map(_is_amount, rows[1])) > 1:
        over = {cell.column: cell for cell in rows[0]}
        return _models_only(
            [(over[cell.column], cell) for cell in rows[1] if _is_amount(cell) and cell.column in over]
        )
    rows = rows[1:] if rows and not _is_amount(rows[0][1]) else rows
    for row in rows:
        if sum(map(_is_amount, row[1:])) > 1:
            raise row[2].error("several columns could hold the demand; head the right one Demand")
    if not rows:
        raise table.error("expected each model's name, with its demand beside it")
    return _models_only([(row[0], row[1]) for row in rows])


def _under_headers(grid: Grid) -> list[Entry]:
    amounts = [each for each in grid.having("demand") or grid.having("share") if each.entries]
    if len(amounts) > 1 and not all(each.heading.says("share") or "%" in each.header for each in amounts[1:]):
        raise amounts[1].top.error("several columns hold demands; keep one")
    others = [each for each in grid.columns if each.entries and each not in amounts]
    if not others or not amounts:
        raise grid.table.error("expected each model's name, with its demand beside it")
    names = min(others, key=lambda each: (each.heading.role != "model", each.is_numeric))
    pairs = [
        pair
        for pair in zip(names.cells, amounts[0].cells, strict=True)
        if not all(means_none(cell.text) for cell in pair)
    ]
    if len(pairs) > 1 and not pairs[-1][0].text:
        pairs.pop()
    return _models_only(pairs)


def _models_only(entries: list[Entry]) -> list[Entry]:
    return [
        (name, amount)
        for name, amount in entries
        if not (heading(name.text).says("total") and not heading(name.text).unknown)
        and (amount.text or len(name.text) < 30)
    ]


def _is_amount(cell: Cell) -> bool:
    return bool(cell.fault or re.fullmatch(r"-?\d[\d.,' ]*%?", cell.text))


def match_demands(entries: list[Entry], models: list[str], decimal: str | None) -> list[float]:
    """Each model's demand, by name, or by order where the entries have no names."""
    if len(entries) == len(models) and not any(name.text for name, _ in entries):
        return read_demands([amount for _, amount in entries], decimal)
    names = model_names(models)
    cells: dict[int, Cell] = {}
    for name, amount in entries:
        model = names.find(name.name())
        if model is None:
            error = name.error(f"there are no times for model {name.text!r}, only for {listed(models)}")
            strangers = [each.text for each, _ in entries if names.find(each.text) is None]
            raise offer(error, _without(strangers))
        if cells.setdefault(model, amount) is not amount:
            raise name.error(f"model {models[model]} has a demand already, in cell {cells[model].address}")
    if absent := [name for model, name in enumerate(models) if model not in cells]:
        raise offer(entries[0][0].error(f"no demand is given for {listed(absent)}"), _without(absent))
    try:
        return read_demands([cells[model] for model in range(len(models))], decimal)
    except InputError as error:
        unwanted = [models[model] for model, cell in cells.items() if cell.text == "0"]
        raise offer(error, *[_without(unwanted)] * bool(unwanted)) from None


def _without(models: list[str]) -> Choice:
    return Choice(f"leave out {listed(models)}", {"ignore": models})


def read_demands(cells: Sequence[Cell], decimal: str | None) -> list[float]:
    """Counts or shares. Counts are whole, so that `1,200` and `1.200` are both twelve hundred."""
    texts = [re.sub(r"\s*(%|pcs|units)$", "", cell.text) for cell in cells]
    if all(re.fullmatch(r"\d+|[1-9]\d{0,2}([.,]\d{3})+", text) for text in texts) and not decimal:
        shares = sum(float(text.replace(",", ".")) for text in texts if len(text) < 7)
        if abs(shares - 100) > 0.01:
            texts = [re.sub("[.,]", "", text) for text in texts]
    numbers = Numbers(texts, decimal)
    demands = [numbers.read(cell, text) for cell, text in zip(cells, texts, strict=True)]
    for cell, demand in zip(cells, demands, strict=True):
        if demand <= 0:
            raise cell.error(f"a demand must be above 0, got {cell.text}")
        if ("%" in cell.text + cell.number_format) != ("%" in cells[0].text + cells[0].number_format):
            raise cell.error("some demands are percentages and some are not")
    return demands
