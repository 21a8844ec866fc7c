"""A run's plans as files for other programs. `rows` are rows of the front; users number them from 1."""

import io
import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from cli.files.spreadsheet_text import csv_text
from cli.results.runs import plans_at, values_at
from cli.views.launch_list import day_line, launch_table
from cli.views.plant import place_facts, plant_run
from evaluation.kinds import line_for
from evaluation.paced import PacedLine
from evaluation.paced.launch_list import with_orders
from evaluation.readers.spelling import spelt

if TYPE_CHECKING:
    import pyarrow as pa

    from islands import Run


def as_json(run: "Run", rows: Sequence[int]) -> str:
    """One plan a line. A plan that breaks rules says which."""
    line, day = line_for(run.instance), day_line(run.instance)
    entries, beside = [], _beside_a_plan(line) if isinstance(line, PacedLine) else {}
    for row, plan in zip(rows, plans_at(run, rows), strict=True):
        entry: dict[str, Any] = {
            "objectives": values_at(run, row),
            "plan": with_orders(day, plan) if day else plan,
        }
        if operation := plant_run(line, plan):
            entry["stations"] = place_facts(operation)
        if not run.feasible:
            entry["violations"] = line.assess(plan).violations
        entries.append(json.dumps(entry | beside, ensure_ascii=False))
    return "[\n" + ",\n".join(entries) + "\n]\n"


def _beside_a_plan(line: PacedLine) -> dict[str, Any]:
    """What all plans of the line share: the launch times by position, and the user's own columns by name."""
    named = {
        "launch_times": line.day.clock and line.day.clock.texts,
        "task_columns": {task.name: task.columns for task in line.instance.tasks if task.columns},
        "order_columns": {order.name: order.columns for order in line.instance.orders if order.columns},
    }
    return {key: value for key, value in named.items() if value}


def as_csv(run: "Run", rows: Sequence[int]) -> str:
    """One plan a row, its nested parts as JSON; or for a day of orders, the launch list of a single plan."""
    if day := day_line(run.instance):
        columns = launch_table(day, plans_at(run, rows)[0])
        return csv_text([list(columns), *zip(*columns.values(), strict=True)])
    table = _numbered(run, rows)
    records = ([_flat(value) for value in record.values()] for record in table.to_pylist())
    return csv_text([table.column_names, *records])


def as_parquet(run: "Run", rows: Sequence[int]) -> bytes:
    """One plan a row, its parts as nested types."""
    import pyarrow.parquet

    file = io.BytesIO()
    pyarrow.parquet.write_table(_numbered(run, rows), file)
    return file.getvalue()


def as_xlsx(run: "Run", rows: Sequence[int]) -> bytes:
    """The workbook of a single plan."""
    from cli.exports.plan_workbook import plan_workbook

    (row,) = rows
    return plan_workbook(run.instance, plans_at(run, rows)[0], row + 1, values_at(run, row))


def as_two_sided(run: "Run", rows: Sequence[int]) -> str:
    """A single plan of a two-sided balance, as an instance of the two-sided kind."""
    from cli.files.instances import instance_text
    from evaluation.paced.conversion import two_sided_instance

    return instance_text(two_sided_instance(run.instance, *plans_at(run, rows)))


def _numbered(run: "Run", rows: Sequence[int]) -> "pa.Table":
    import pyarrow as pa

    taken = run.front.take(pa.array(rows, pa.int64()))
    if (day := day_line(run.instance)) and day.instance.orders:
        orders = [with_orders(day, plan)["orders"] for plan in plans_at(run, rows)]
        taken = taken.add_column(len(run.objectives) + 1, "orders", pa.array(orders, pa.list_(pa.string())))
    return taken.add_column(0, "plan", pa.array([row + 1 for row in rows], pa.int64()))


def _flat(value: object) -> object:
    if not isinstance(value, list | dict):
        return value
    text = json.dumps(value, ensure_ascii=False)
    # Other programs know JSON's own escapes.
    return text if spelt(text) == text else json.dumps(value)


WRITERS: dict[str, Callable[["Run", Sequence[int]], str | bytes]] = {
    "json": as_json,
    "csv": as_csv,
    "parquet": as_parquet,
    "xlsx": as_xlsx,
    "two-sided": as_two_sided,
}
