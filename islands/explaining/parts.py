"""A line cut down to what one trial needs: its rules alone, or only those of its balance or its sequence."""

from evaluation.objectives import Depends
from evaluation.paced import PacedLine
from islands.explaining.patches import Json

_ONLY_SCORED = {
    *("objectives", "own_objectives", "ranked", "current"),
    *("changeover", "capacity", "required_rate", "spacing"),
}
"""Fields that no rule reads."""
_LAUNCH_RULES = {"batch_limit", "never_after", "reference", "frozen", "max_moved"}
_OF_THE_DAY = {"format", "kind", "name", "cyclic", "models", "previous", "orders", "calendar", "time_unit"}


def aimed(data: Json, objective: str | None = None) -> Json:
    """The line's rules alone, with this objective or else one that leads a search to a feasible plan."""
    starts = data.get("start", [])[: any(data.get("pinned", {}).values())]
    kept = {field: value for field, value in data.items() if field not in _ONLY_SCORED}
    return kept | {"objectives": [objective or _guide(data)], "start": starts}


def _guide(data: Json) -> str:
    if "tasks" not in data:
        return "colour_changes" if any("colour" in model for model in data["models"]) else "rate_variation"
    if "takt" not in data:
        return "peak_load" if "max_load" in data else "cycle_time"
    if "stations" not in data:
        return "stations"
    is_for_each = data.get("takt_rule") == "every-model" or data.get("layout") == "two-sided"
    return "peak_load" if is_for_each else "cycle_time"


def has_halves(line: PacedLine) -> bool:
    """Whether it has tasks and rules on the sequence, and no rule reads both the balance and the sequence."""
    is_joined = line.changeover_time is not None and any(rule.name == "available_time" for rule in line.rules)
    return (
        bool(line.tasks) and not is_joined and any(Depends.BALANCE not in rule.depends for rule in line.rules)
    )


def balance_half(data: Json) -> Json:
    """The line without its rules on the sequence."""
    half = {field: value for field, value in data.items() if field not in _LAUNCH_RULES}
    half["orders"] = [{"name": order["name"], "model": order["model"]} for order in data.get("orders", ())]
    return half | {"pinned": data.get("pinned", {}) | {"positions": []}}


def sequence_half(data: Json, line: PacedLine) -> Json:
    """The line without its tasks and stations."""
    half = {field: value for field, value in data.items() if field in _OF_THE_DAY | _LAUNCH_RULES}
    half["start"] = [
        {part: plan[part] for part in {"sequence", "orders"} & {*plan}} for plan in data["start"]
    ]
    half["pinned"] = {"positions": line.instance.pinned.positions}
    return half | {"launch_interval": line.launch_interval or None}
