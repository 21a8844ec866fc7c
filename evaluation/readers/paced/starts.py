"""What is left of a file's `start` and `pinned` once flags have changed its line or its day."""

from typing import Any

from evaluation.readers.draft import Draft

_LAUNCHES = ("sequence", "orders")


class Starts:
    """Takes the two fields out of a draft, and remembers the line and the units that they were made for."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._plans: list[dict[str, Any]] = draft.data.pop("start", [])
        self._pins: dict[str, list[Any]] = draft.data.pop("pinned", {})
        self._stations = draft.names("stations")
        self._layout = draft.data.get("layout", "straight")
        self._models = draft.names("models")
        self._units = _units(draft.data)

    def put_back(self, replaced_sequence: bool, replaced_balance: bool) -> None:
        """Restore what still holds, and note what does not. A replan's earlier plan replaces its parts."""
        if not self._plans:
            return
        data, notes = self._draft.data, self._draft.notes
        faults = [self._fault(plan, replaced_balance) for plan in self._plans]
        plans, pins = [plan for plan, fault in zip(self._plans, faults, strict=True) if not fault], self._pins
        if fault := next(filter(None, faults), None):
            which = f"{len(faults) - len(plans)} of the file's {len(faults)} start plans" if plans else ""
            with_pins = " and the pins" if pins and faults[0] else ""
            notes.append(f"Left out: {which or 'the start plans'}{with_pins}, since {fault}.")
            pins = {} if faults[0] else pins
        launches = any(part in plan for plan in plans for part in _LAUNCHES)
        if launches and (replaced_sequence or _units(data) != self._units):
            with_pins = " and the pinned positions" if pins.pop("positions", None) else ""
            since = "the day is planned again" if replaced_sequence else "the units have changed"
            notes.append(f"Left out: the start plans' sequences{with_pins}, since {since}.")
            plans = [{"balance": plan["balance"]} for plan in plans if plan.get("balance")]
        if "stations" in pins:
            pins["stations"] = self._renamed(pins["stations"])
        data |= {"start": plans, "pinned": pins if plans else {}}

    def _fault(self, plan: dict[str, Any], replaced_balance: bool) -> str | None:
        """Why the plan's balance is of no use now."""
        data, balance = self._draft.data, plan.get("balance") or []
        if replaced_balance:
            return "the earlier plan takes their place"
        if data.get("layout", "straight") != self._layout:
            return "the layout has changed"
        is_per_model = data.get("assignment") == "per-model"
        if isinstance(balance, dict) and not (is_per_model and self._draft.names("models") == self._models):
            return "they have a balance for each of the file's models"
        count = len(data.get("stations", ()))
        listings = balance.values() if isinstance(balance, dict) else [balance]
        beyond = [station for listing in listings for station in listing[count:]]
        if count not in (0, len(self._stations)) and any(map(_holds_tasks, beyond)):
            return f"they use more than {count} station{'s' * (count > 1)}"
        return None

    def _renamed(self, stations: list[str]) -> list[str]:
        """Stations that are no longer listed go by number."""
        if now := self._draft.names("stations"):
            return [name for name in stations if name in now]
        numbered = {name: f"S{number}" for number, name in enumerate(self._stations, 1)}
        return [numbered.get(name, name) for name in stations]


def _units(data: dict[str, Any]) -> tuple[dict[str, int], dict[str, str]]:
    demands = {model["name"]: model["demand"] for model in data.get("models", ()) if model.get("demand")}
    return demands, {order["name"]: order["model"] for order in data.get("orders", ())}


def _holds_tasks(station: Any) -> bool:
    return any(station.values()) if isinstance(station, dict) else bool(station)
