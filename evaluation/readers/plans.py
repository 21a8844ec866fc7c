"""Plan files: JSON, Parquet, or an exported table that someone may have edited."""

import os
import re
from pathlib import Path
from typing import Any

from evaluation.errors import InputError, in_file
from evaluation.line import Instance, Plan
from evaluation.paced.fields import Order, PacedFields, PacedPlan
from evaluation.readers.cells import Table
from evaluation.readers.files.delimited import parse_delimited
from evaluation.readers.files.tables import read_content
from evaluation.readers.files.text import File, parse_json, read_bytes
from evaluation.readers.kinds import reader_of
from evaluation.readers.sheets.plan_tables import PlanTables
from evaluation.records import parse

_PARTS = ("sequence", "orders", "balance", "workers", "lines")


def read_plan(
    path: File, instance: Instance, number: int | None = None, notes: list[str] | None = None
) -> Plan:
    """One plan in its JSON form. `number`, from 1, picks it from an export of several."""
    return PlanFile(path, number, [] if notes is None else notes).plan_for(instance)


class PlanFile:
    """A plan as far as it can be read without its instance."""

    def __init__(self, path: File, number: int | None, notes: list[str]) -> None:
        self._path, self._notes = path, notes
        self._plan: Plan = {}
        self._tables: PlanTables | None = None
        with in_file(path):
            if os.path.isfile(os.path.join(path, "run.json")):
                raise InputError(
                    "is a run folder; write one of its plans to a file with mmal export --plan N"
                )
            if Path(path).suffix.lower() == ".parquet":
                self._plan = _pick(_plans_in_parquet(read_bytes(path)), number)
                return
            content = read_content(path, None, notes)
            if isinstance(content, str) and (
                Path(path).suffix.lower() == ".json" or re.match(r"\s*[\[{]", content)
            ):
                self._plan = _pick(_plans_in_json(parse_json(content)), number)
                return
            tables = [parse_delimited(content, str(path))] if isinstance(content, str) else content
            if tables and (rows := _plans_by_row(tables[0])):
                self._plan = _pick(rows, number)
                return
            self._tables = PlanTables(tables, notes)

    @property
    def as_given(self) -> Plan | None:
        """The plan, if the file holds it in JSON form."""
        return None if self._tables else self._plan

    def is_per_model(self) -> bool:
        return self._tables.is_per_model() if self._tables else isinstance(self._plan.get("balance"), dict)

    def station_count(self) -> int | None:
        if self._tables:
            with in_file(self._path):
                return self._tables.station_count() or None
        balance = self._plan.get("balance")
        listings = balance.values() if isinstance(balance, dict) else [balance]
        return max((len(each) for each in listings if isinstance(each, list)), default=0) or None

    def stations_for(self, instance: Instance) -> Plan:
        """The balance and the workers, whatever the launch order names."""
        if self._tables:
            self._tables.forget_launches()
        plan = self.plan_for(instance, as_current=True)
        return {part: plan[part] for part in ("balance", "workers") if part in plan}

    def plan_for(self, instance: Instance, as_current: bool = False) -> Plan:
        """Today's plan may use more stations than the line will have, and needs no sequence."""
        with in_file(self._path):
            if as_current and isinstance(instance, PacedFields) and instance.tasks and instance.orders:
                self._drop_another_day(instance)
            if not self._tables:
                return self._plan
            return reader_of(instance.kind).plan_from(self._tables, instance, as_current)

    def _drop_another_day(self, instance: PacedFields) -> None:
        """A balance and its workers outlast the orders that they were planned with."""
        try:
            plan = reader_of("paced").plan_from(self._tables, instance, True) if self._tables else self._plan
            if _launches_today(parse(PacedPlan, plan), instance.orders):
                return
        except InputError as error:
            if not error.cause.startswith(("unknown order", "unknown model")):
                raise
        self._notes.append(f"{self._path} launches other orders, so only its stations count as today's plan.")
        self._plan = {part: self._plan[part] for part in self._plan if part not in ("orders", "sequence")}
        if self._tables:
            self._tables.forget_launches()


def _launches_today(plan: PacedPlan, orders: list[Order]) -> bool:
    """Whether it launches these orders, or says nothing of launches."""
    model_of = {order.name: order.model for order in orders}
    if plan.orders is None:
        return plan.sequence is None or sorted(plan.sequence) == sorted(model_of.values())
    return sorted(plan.orders) == sorted(model_of) and plan.sequence in (
        None,
        [*map(model_of.get, plan.orders)],
    )


def _plans_by_row(table: Table) -> dict[int, Any]:
    """The plans of a CSV export, by number: each part is a column of JSON."""
    if len(table.rows) < 2:
        return {}
    headers = [cell.text.lower() for cell in table.rows[0]]
    parts = [at for at, name in enumerate(headers) if name in _PARTS]
    if not parts or not table.rows[1][parts[0]].text.startswith(("[", "{")):
        return {}
    plans: dict[int, Any] = {}
    for position, row in enumerate(table.rows[1:], 1):
        label = row[headers.index("plan")].text if "plan" in headers else ""
        plan = plans[int(label) if re.fullmatch(r"[0-9]{1,9}", label) else position] = {}
        for at in parts:
            try:
                plan[headers[at]] = parse_json(row[at].name())
            except InputError as error:
                raise row[at].error(error.cause) from None
    return plans


def _plans_in_parquet(data: bytes) -> dict[int, Any]:
    """Only the plan that is picked is unpacked."""
    import pyarrow as pa
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
        names = file.schema_arrow.names
        if not (parts := [name for name in names if name in _PARTS]):
            raise InputError(f"holds no plan; expected an export, with some of {', '.join(_PARTS)}")
        table = file.read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"is not a readable Parquet file ({str(error)[:80]})") from None
    numbers = table["plan"].to_pylist() if "plan" in names else range(1, len(table) + 1)
    return {number: table.select(parts).slice(row, 1) for row, number in enumerate(numbers)}


def _plans_in_json(data: Any) -> dict[int, Any]:
    several = isinstance(data, list) and all(isinstance(each, dict) for each in data)
    return dict(enumerate(data if several else [data], 1))


def _pick(data: dict[int, Any], number: int | None) -> Plan:
    if number is None and len(data) != 1:
        raise InputError(f"holds {len(data)} plans; choose one with --plan N, here or in mmal export")
    if number is not None and number not in data:
        raise InputError(f"has no plan {number}; it holds {len(data)}")
    plan = data[number] if number else next(iter(data.values()))
    plan = plan.to_pylist()[0] if hasattr(plan, "to_pylist") else plan
    plan = plan.get("plan", plan) if isinstance(plan, dict) else plan
    if not isinstance(plan, dict):
        raise InputError('a plan is a JSON object, such as {"sequence": [...], "balance": [[...], ...]}')
    return plan
