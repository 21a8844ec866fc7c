"""The units of an earlier plan, in launch order."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from evaluation.errors import InputError, in_file
from evaluation.line import Plan
from evaluation.readers.files.tables import read_content
from evaluation.readers.orders.order_list import OrderList
from evaluation.readers.orders.variants import Unit
from evaluation.readers.plans import PlanFile
from evaluation.readers.values.names import at_flag


def plan_in_json(path: Path) -> Plan | None:
    """The plan in a JSON file or export; None for a table."""
    with in_file(path):
        content = read_content(path, None, [])
    is_json = isinstance(content, str) and re.match(r"\s*[\[{]", content)
    return PlanFile(path, None, []).as_given if is_json else None


def names_in(plan: Plan, part: str, place: str) -> list[str]:
    """A plan's `sequence` or `orders`."""
    names = plan.get(part)
    if not (names and isinstance(names, list) and all(type(name) in (str, int) for name in names)):
        raise InputError(f"the plan has no list of names under {part!r}", place)
    return list(map(str, names))


def units_of(source: Path | list[dict[str, Any]], read: Callable[[Path], OrderList], flag: str) -> list[Unit]:
    """From a launch list, which `read` reads; from a plan in JSON; or from models in their JSON form."""
    error = at_flag(flag)
    if isinstance(source, list):
        return [
            Unit(
                None,
                each.get("family") or each["name"],
                each.get("colour"),
                tuple(each.get("options", ())),
                None,
                error,
            )
            for each in source
        ]
    if (plan := plan_in_json(source)) is None:
        return read(source).in_launch_order()
    return [Unit(model=name, error=error, is_variant=True) for name in names_in(plan, "sequence", flag)]
