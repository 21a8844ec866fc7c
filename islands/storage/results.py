"""Reading a run folder, and writing one from plans that came from elsewhere."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np
import pyarrow as pa

from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.kinds import line_for
from evaluation.line import Instance, Line, Plan
from evaluation.records import parse
from islands.run import Run, RunInfo
from islands.runtime.logs import Snapshot
from islands.storage.folder import FRONT, HISTORY, MIGRATIONS, RunFolder, instance_digest
from islands.storage.tables import MIGRATION_SCHEMA, ORDERS, front_schema, front_table, history_table
from islands.versions import versions


def load_run(folder: str | PathLike[str]) -> Run:
    """A finished, interrupted or live run, as last saved. One whose process died shows as interrupted."""
    files = RunFolder(folder)
    was_live = files.is_live()
    info, instance = files.read_info_and_instance()
    if info.status == "running" and not was_live:
        info = info.model_copy(update={"status": "interrupted"})
    line, faults = line_for(instance), []
    front = files.read_table(FRONT, front_schema(line), front_schema(line, with_orders=True))

    def log(name: str, schema: pa.Schema) -> pa.Table:
        try:
            return files.read_table(name, schema)
        except InputError as error:
            faults.append(f"{error}. The plans do not depend on it.")
            return schema.empty_table()

    history = log(HISTORY, history_table([], len(instance.objectives)).schema)
    run = Run(instance, info, front, history, log(MIGRATIONS, MIGRATION_SCHEMA), files.path, tuple(faults))
    if not np.isfinite(run.values).all():
        raise InputError("is damaged (an objective has no value)", file=files.path / FRONT)
    return run


def check_free(folder: str | PathLike[str], overwrite: bool = False) -> None:
    """Raise now the InputError that writing a run to `folder` would raise later."""
    RunFolder(folder).check_free(overwrite)


def write_result(
    folder: str | PathLike[str] | None,
    instance: Instance,
    plans: Sequence[Plan],
    *,
    method: str,
    overwrite: bool = False,
    **info: Any,
) -> Run:
    """Score complete `plans` (maybe none) and save them as a run; with no folder, only return it.

    `info` holds further fields of RunInfo, such as `search_seconds`, `lower_bound` and `details`.
    """
    line, count = line_for(instance), len(plans)
    known = {"method": method, "instance_digest": instance_digest(instance.to_json()), "versions": versions()}
    record = parse(RunInfo, {"status": "finished"} | info | known)
    values: Floats = np.empty((0, len(instance.objectives)))
    violation: Floats = np.empty(0)
    spelt: list[Plan] = []
    if count:
        batch = line.read_plans(plans)
        values, violation = line.score(batch, instance.objectives)
        spelt = line.write_plans(batch)
    table = pa.Table.from_pylist(spelt, line.plan_schema())
    if orders := _own_orders(line, plans, spelt):
        table = table.append_column(ORDERS, pa.array(orders, ORDERS.type))
        for row, plan in enumerate(plans):
            assessment = line.assess(plan)
            values[row] = [assessment.objectives[name] for name in instance.objectives]
            violation[row] = 0 if assessment.feasible else violation[row] or len(assessment.violations)
    front = front_table(line, values, table, violation, [None] * count, [method] * count, [None] * count)
    last = Snapshot(0, record.search_seconds, record.evaluations, values[violation == 0], np.empty(0, int))
    history = history_table([last], len(instance.objectives))
    files = None if folder is None else RunFolder(folder)
    run = Run(instance, record, front, history, MIGRATION_SCHEMA.empty_table(), files.path if files else None)
    if files is not None:
        with files.create(overwrite):
            files.write(run)
    return run


def _own_orders(line: Line, plans: Sequence[Plan], spelt: Sequence[Plan]) -> list[list[str]] | None:
    """Each plan's orders by position, if any plan names others than its models alone would be dealt."""
    if not any(plan.get("orders") for plan in plans):
        return None
    from evaluation.paced import PacedLine
    from evaluation.paced.launch_list import with_orders

    assert isinstance(line, PacedLine)
    given, dealt = ([with_orders(line, plan)["orders"] for plan in each] for each in (plans, spelt))
    return given if given != dealt else None
