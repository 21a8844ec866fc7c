"""The JSON fields of layouts, parallel operators and varying times, and which of them go together."""

from typing import TYPE_CHECKING

from evaluation.errors import InputError
from evaluation.records import Name, Record, check_shape

if TYPE_CHECKING:
    from evaluation.paced.instance import PacedInstance

SIDES = {"straight": (), "u": ("entry", "exit"), "two-sided": ("left", "right")}
"""What each layout calls a station's two lists of tasks."""

_BY_LOADS = (
    *("stations", "operators", "takt", "cycle_time", "peak_load", "smoothness", "workload_deviation"),
    *("imbalance_cost", "capacity_variation", "overrun_risk", "moved_tasks"),
)
_BY_SEQUENCE = ("overload", "utility_work", "idle_time", "changeover", "sequence_cost", "rate_variation")


class SidedStation(Record):
    """A station of a U-line, with `entry` and `exit`, or of a two-sided line, with `left` and `right`."""

    entry: list[Name] | None = None
    exit: list[Name] | None = None
    left: list[Name] | None = None
    right: list[Name] | None = None

    def lists(self, layout: str, place: str) -> list[list[str]]:
        """The two lists of a line of this layout. Refuses those of any other."""
        for other, sides in SIDES.items():
            if other != layout and any(getattr(self, side) is not None for side in sides):
                cause = f"has {' and '.join(sides)} tasks, but the line's layout is {layout}"
                raise InputError(f"{cause}; give --layout {other}", place)
        return [getattr(self, side) or [] for side in SIDES[layout]]


def features(instance: "PacedInstance") -> list[str]:
    """The names of the features in use. Deviations that nothing asks about are no feature."""
    used = {
        f"the {instance.layout} layout": instance.layout != "straight",
        "parallel operators": instance.parallel,
        "a confidence": instance.confidence is not None,
        "a number of operators": instance.max_operators is not None,
        "the objective operators": "operators" in instance.objectives,
        "the objective overrun_risk": "overrun_risk" in instance.objectives,
    }
    return [name for name, is_used in used.items() if is_used]


def ruling_out(instance: "PacedInstance", objective: str) -> str | None:
    """The feature under which a built-in objective has no meaning, if there is one."""
    if instance.layout != "straight" and objective not in _BY_LOADS:
        return f"the {instance.layout} layout, whose objectives depend on loads alone"
    if instance.layout == "two-sided" and objective in ("overrun_risk", "capacity_variation"):
        return "the two-sided layout"
    if instance.finds_takt and (objective not in _BY_LOADS or objective == "imbalance_cost"):
        return "a number of operators in place of a takt"
    if instance.parallel and objective not in _BY_LOADS + _BY_SEQUENCE:
        return "parallel operators"
    return None


def check_fields(instance: "PacedInstance") -> None:
    """Refuse a feature that lacks its data, or that cannot be combined with another."""
    for position, task in enumerate(instance.tasks):
        check_shape(task.deviations, f"tasks[{position}].deviations", (len(instance.models), "model"))
    if not (used := features(instance)):
        return
    if not instance.tasks:
        raise InputError(f"a line with {used[0]} needs tasks", "tasks")
    others = {
        "assignment": ("per-model balances", instance.assignment == "per-model"),
        "task_setup": ("setups between tasks", instance.task_setup is not None),
        "return_setup": ("setups between tasks", instance.return_setup is not None),
        "stations": ("available_time", any(each.available_time is not None for each in instance.stations)),
        "orders": ("a list of orders", bool(instance.orders)),
        "spacing": ("spacing rules", bool(instance.spacing)),
        "previous": ("previous units", bool(instance.previous)),
        "batch_limit": ("a batch_limit", instance.batch_limit is not None),
        "models": ("options and colours", instance.is_day),
    }
    for place, (name, is_used) in others.items():
        if is_used:
            raise InputError(f"{used[0]} cannot be combined with {name}", place)
    _check_pairs(instance)


def _check_pairs(instance: "PacedInstance") -> None:
    two_sided, paced = instance.layout == "two-sided", instance.takt is not None or instance.finds_takt
    clashes = {
        "the two-sided layout": two_sided,
        "changeover_time": instance.changeover_time is not None and instance.layout == "straight",
        "max_load, unless there is a takt": instance.finds_takt and instance.max_load is not None,
    }
    if instance.parallel:
        if not paced:
            raise InputError("needs a takt (--takt), or a number of operators (--operators)", "parallel")
        for name in filter(clashes.get, clashes):
            raise InputError(f"parallel operators cannot be combined with {name}", "parallel")
    if instance.confidence is not None:
        if two_sided:
            raise InputError("a confidence cannot be combined with the two-sided layout", "confidence")
        if not paced:
            raise InputError("needs a takt (--takt), or a number of operators (--operators)", "confidence")
        if all(task.deviations is None for task in instance.tasks):
            cause = "needs the deviations of the task times: a column of them, or a study's repeated readings"
            raise InputError(cause, "confidence")
