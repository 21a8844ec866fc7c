"""A paced line from pandas, polars or Arrow tables, read as the sheets of a workbook would be."""

import math
import sys
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from evaluation.errors import InputError
from evaluation.readers import Reading, ReadOptions
from evaluation.readers.cells import Cell, Source, Table, check_cells, clean, table_of
from evaluation.readers.instances import read_instance_from_tables
from evaluation.records import parse

Column = tuple[object, Iterable[Any]]


def from_table(
    tasks: Any, others: Mapping[str, Any] | None = None, *, name: str = "line", **options: Any
) -> Reading:
    """Read a task or order list from a pandas or polars frame, an Arrow table, or a dictionary of columns.

    `others` holds further tables under the names that their sheets would have, such as `Demand`, `Precedence`
    or `Changeover`. `options` are the fields of `ReadOptions`; `demand` may also be a dictionary by model.
    Returns the instance, and notes on how it was read. An InputError counts the header as row 1.
    """
    tables = dict(others or {})
    if "Tasks" in tables:
        raise InputError("Tasks is the first argument's name; give this table another", "others")
    if isinstance(demand := options.get("demand"), Mapping):
        tables["Demand"] = {"Model": list(demand), "Demand": list(demand.values())}
        del options["demand"]
    given = parse(ReadOptions, {"sheet": "Tasks", "header_row": 1} | options)
    sheets = [_table(frame, title) for title, frame in ({"Tasks": tasks} | tables).items()]
    return read_instance_from_tables(sheets, name, given)


def _table(frame: Any, title: str) -> Table:
    source = Source(sheet=title)
    cells: list[Cell] = []
    for column, (header, values) in enumerate(_columns(frame, title), 1):
        cells += [_cell(Cell(source, row, column), value) for row, value in enumerate([header, *values], 1)]
        check_cells(len(cells), source)
    return table_of(source, cells)


def _columns(frame: Any, title: str) -> list[Column]:
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(frame, pandas.DataFrame):
        # Not through Arrow, which refuses a column of both 3 and "1,2". Bare row numbers are not data.
        index = frame.index
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        labels = [(each.name, each) for each in levels if each.name is not None or each.dtype.kind != "i"]
        return [
            (
                header,
                [
                    None if absent else value
                    for value, absent in zip(values.array, values.isna(), strict=True)
                ],
            )
            for header, values in [*labels, *frame.items()]
        ]
    if isinstance(frame, Mapping):
        if len({len(values) for values in frame.values()}) > 1:
            raise InputError("has columns of different lengths", f"table {title!r}")
        return list(frame.items())
    if not hasattr(frame, "__arrow_c_stream__"):
        cause = f"should be a pandas, polars or Arrow table, or a dict, not {type(frame).__name__}"
        raise InputError(cause, f"table {title!r}")
    table = pa.table(frame)
    return [
        (header, values.to_numpy() if values.type == pa.float32() else values.to_pylist())
        for header, values in zip(table.column_names, table.columns, strict=True)
    ]


def _cell(cell: Cell, value: Any) -> Cell:
    """Fill `cell` as a workbook would hold the value."""
    if isinstance(value, timedelta | date):
        cell.value, cell.text, cell.number_format = value, str(value), "s"
    elif isinstance(value, list | tuple | set | np.ndarray):
        cell.text = ", ".join(_cell(Cell(cell.source, 0, 0), each).text for each in value)
    elif isinstance(value, int | float | Decimal | np.number) and not isinstance(value, bool):
        # By way of its text, a float32's 0.1 stays 0.1.
        if not math.isnan(number := float(str(value))):
            cell.value, cell.text = (
                number,
                str(value) if isinstance(value, int | np.integer) else f"{number:.15g}",
            )
    elif value is not None:
        cell.text = clean(str(value))
    return cell
