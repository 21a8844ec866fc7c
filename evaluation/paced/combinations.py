"""The few combinations of features that have no meaning, and so are refused."""

from evaluation.errors import InputError
from evaluation.paced.fields import PacedFields

_FOLLOW_OPERATORS = ("overload", "utility_work", "idle_time", "sequence_cost")
_NEEDS_PACE = "needs a takt (--takt), or a number of operators (--operators)"


def ruling_out(instance: PacedFields, objective: str) -> str | None:
    """The feature under which a built-in objective has no meaning, if there is one."""
    if instance.layout == "u" and objective in _FOLLOW_OPERATORS:
        return "the u layout, where the operators' movement is not defined"
    if instance.layout == "two-sided" and objective == "overrun_risk":
        return "the two-sided layout, where varying times are not defined"
    return None


def check_combinations(instance: PacedFields) -> None:
    """Refuse a feature that lacks its data, or that cannot be combined with another."""
    used = instance.features + [
        field for field in ("workers", "measures", "tools") if getattr(instance, field)
    ]
    for position, task in enumerate(() if instance.workers else instance.tasks):
        if task.needs:
            raise InputError("needs a list of workers with their skills", f"tasks[{position}].needs")
    if not used:
        return
    if instance.workers and instance.parallel:
        raise InputError("cannot be combined with parallel operators, as a station has one worker", "workers")
    if not instance.tasks:
        raise InputError(f"a line with {used[0]} needs tasks", "tasks")
    if instance.assignment == "per-model":
        raise InputError(f"{used[0]} cannot be combined with per-model balances", "assignment")
    for field, name in (("parallel", "parallel operators"), ("confidence", "a confidence")):
        if getattr(instance, field) and instance.layout == "two-sided":
            raise InputError(f"{name} cannot be combined with the two-sided layout", field)
        if getattr(instance, field) and not (instance.takt or instance.finds_takt):
            raise InputError(_NEEDS_PACE, field)
    if instance.confidence and all(
        task.deviations is None and task.deviation is None for task in instance.tasks
    ):
        cause = "needs the deviations of the task times: a column of them, or a study's repeated readings"
        raise InputError(cause, "confidence")
    for position, name in enumerate(instance.objectives):
        if name not in instance.own_objectives and (feature := ruling_out(instance, name)):
            raise InputError(f"{name} cannot be combined with {feature}", f"objectives[{position}]")
