"""Today's plan, scored so that new plans can be set against it."""

from dataclasses import dataclass, field
from typing import Any

from evaluation.errors import InputError
from evaluation.line import Line, Plan
from evaluation.paced import PacedInstance, PacedLine

_SET_BY_SEQUENCE = ("changeover", "rate_variation", "sequence_cost")
_SWAYED_BY_SEQUENCE = ("overload", "utility_work", "idle_time", "stoppage_risk")


@dataclass(frozen=True)
class CurrentPlan:
    """`line` has today's number of stations. `objectives` is empty when the plan cannot be scored."""

    line: PacedLine
    plan: Plan
    violations: list[str]
    objectives: dict[str, float] = field(default_factory=dict)
    caveat: str = ""
    assumes_sequence: bool = False

    def value(self, objective: str) -> float | None:
        """None where it would rest on nothing but an assumed sequence."""
        return (
            None
            if self.assumes_sequence and objective in _SET_BY_SEQUENCE
            else self.objectives.get(objective)
        )

    def compares(self, objective: str) -> bool:
        return self.value(objective) is not None and objective != "moved_tasks"

    @property
    def verdict(self) -> str:
        """The heading over `violations`."""
        if self.objectives:
            return "Today's plan breaks rules that new plans must keep:"
        return "Today's plan cannot be scored on this line, so no gain is shown:"


def current_plan_of(line: Line) -> CurrentPlan | None:
    if not isinstance(line, PacedLine) or line.instance.current is None:
        return None
    plan = line.instance.current.model_dump(exclude_none=True)
    given, levelled = plan.get("sequence", []), _levelled_sequence(line)
    fits = sorted(given) == sorted(levelled)
    plan["sequence"] = given if fits else levelled
    assumed = not fits and line.models > 1
    caveat = _sequence_caveat(line.instance.objectives, bool(given)) if assumed else ""
    if line.per_model and isinstance(plan.get("balance"), list):
        plan["balance"] = dict.fromkeys(line.model_names, plan["balance"])
    count = _station_count(plan)
    faults = []
    try:
        if line.tasks and not line.is_open and count != line.stations:
            if count > line.stations:
                faults.append(f"it has {count} stations, but the line has {line.stations}")
            line = PacedLine(_with_stations(line.instance, count))
        assessment = line.assess(plan)
    except InputError as error:
        return CurrentPlan(line, plan, faults or [str(error)])
    return CurrentPlan(line, plan, faults + assessment.violations, assessment.objectives, caveat, assumed)


def _sequence_caveat(objectives: list[str], given: bool) -> str:
    swayed = [name for name in objectives if name in _SWAYED_BY_SEQUENCE]
    left_out = [name for name in objectives if name in _SET_BY_SEQUENCE]
    parts = [f"an evenly mixed one is assumed for {', '.join(swayed)}"] if swayed else []
    parts += [f"{', '.join(left_out)} cannot be compared"] if left_out else []
    fault = "does not meet this demand" if given else "is not given"
    return f"Today's launch sequence {fault}, so {', and '.join(parts)}." if parts else ""


def _levelled_sequence(line: PacedLine) -> list[str]:
    """Each model's units spread evenly over the cycle."""
    demands = enumerate(line.demand.tolist())
    places = sorted(((unit + 0.5) / demand, model) for model, demand in demands for unit in range(demand))
    return [line.model_names[model] for _, model in places]


def _station_count(plan: Plan) -> int:
    balance = plan.get("balance", [])
    return max(map(len, balance.values())) if isinstance(balance, dict) else len(balance)


def _with_stations(instance: PacedInstance, count: int) -> PacedInstance:
    """The line cut short, or lengthened with more stations like the others if those are all alike."""
    data = instance.to_json()

    def resized(entries: list[Any]) -> list[Any]:
        if count > len(entries) and any(entry != entries[0] for entry in entries):
            raise InputError("the further stations are not described")
        return (entries + entries[:1] * count)[:count]

    names = instance.station_names + [f"S{number + 1}" for number in range(len(instance.stations), count)]
    stations = resized([station | {"name": None} for station in data["stations"]])
    tables = data.keys() & {"changeover", "changeover_time"}
    changes = {name: resized(data[name]) for name in tables}
    if "capacity" in data:
        changes["capacity"] = [resized(row) for row in data["capacity"]]
    named = [station | {"name": name} for station, name in zip(stations, names, strict=False)]
    return instance.changed(stations=named, **changes)
