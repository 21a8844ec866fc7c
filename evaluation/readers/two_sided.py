"""Reading that is particular to the two-sided kind."""

from typing import Any

from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.sheets.plan_tables import PlanTables, name_in
from evaluation.readers.values.demand import model_names
from evaluation.readers.values.names import Names


def apply_options(draft: Draft, options: ReadOptions) -> None:
    """Refuse the flags of paced lines."""
    options.refuse_paced(draft.data["kind"])


def plan_from(tables: PlanTables, instance: Any, as_current: bool) -> Plan:
    """The launch order, with each unit's customer."""
    if not tables.units or "customer" not in tables.units[0]:
        raise InputError("holds no launch order with the columns Model and Customer")
    known = {
        "model": model_names([model.name for model in instance.models]),
        "customer": Names([each.name for each in instance.customers], "customer"),
    }
    return {"sequence": [{key: name_in(unit[key], known[key]) for key in known} for unit in tables.units]}
