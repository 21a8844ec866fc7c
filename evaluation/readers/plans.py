"""Plan files: JSON, or an exported table that someone may have edited."""

from typing import Any

from evaluation.errors import InputError, in_file
from evaluation.line import Instance, Plan
from evaluation.readers.text import File, decode, parse_json, read_bytes


def read_plan(
    path: File, instance: Instance, number: int | None = None, notes: list[str] | None = None
) -> Plan:
    """One plan in its JSON form. `number`, from 1, picks it from an export of several."""
    return PlanFile(path, number, [] if notes is None else notes).plan_for(instance)


class PlanFile:
    """A plan as far as it can be read without its instance."""

    def __init__(self, path: File, number: int | None, notes: list[str]) -> None:
        self._path, self._notes = path, notes
        with in_file(path):
            self._plan = _pick(parse_json(decode(read_bytes(path), None, notes)), number)

    def is_per_model(self) -> bool:
        return isinstance(self._plan.get("balance"), dict)

    def station_count(self) -> int | None:
        balance = self._plan.get("balance")
        listings = balance.values() if isinstance(balance, dict) else [balance]
        return max((len(each) for each in listings if isinstance(each, list)), default=0) or None

    def plan_for(self, instance: Instance, as_today: bool = False) -> Plan:
        return self._plan


def _pick(data: Any, number: int | None) -> Plan:
    plans = data if isinstance(data, list) and all(isinstance(each, dict) for each in data) else [data]
    if number is None and len(plans) != 1:
        raise InputError(f"holds {len(plans)} plans; export one, with mmal export --plan N")
    if not 1 <= (number or 1) <= len(plans):
        raise InputError(f"has no plan {number}; it holds {len(plans)}")
    plan = plans[(number or 1) - 1]
    plan = plan.get("plan", plan) if isinstance(plan, dict) else plan
    if not isinstance(plan, dict):
        raise InputError('a plan is a JSON object, such as {"sequence": [...], "balance": [[...], ...]}')
    return plan
