"""Numbers and objectives as people read them."""

import math
from decimal import Decimal

MEANINGS = {
    "overload": "work that operators cannot finish inside their stations",
    "utility_work": "overload, plus what is left over after the last unit",
    "idle_time": "time that operators wait for the next unit",
    "changeover": "cost or time of switching between models",
    "stoppage_risk": "how far neighbouring units' times stray from the station's mean",
    "rate_variation": "how unevenly the models are spread over the sequence",
    "cycle_time": "the load of the busiest station",
    "peak_load": "the largest load of any model at any station",
    "smoothness": "how far the stations' loads fall short of the busiest",
    "workload_deviation": "how far each model's loads stray from the mean load",
    "capacity_variation": "mismatch between capacity and the required rate",
    "sequence_cost": "cost of utility work and changeovers",
    "imbalance_cost": "cost of loads past each model's cycle time",
    "stations": "stations in use",
    "moved_tasks": "tasks at another station than today",
    "operating_cost": "station costs, weighted by the pace of work",
    "resource_cost": "cost of stations, equipment and assistants",
    "utility_cost": "cost of work that operators cannot finish",
    "idle_cost": "cost of operators' waiting",
    "error_cost": "cost of defects, the same for every sequence",
    "due_date_cost": "cost of early and late orders",
    "weighted_cost": "the four costs, weighted",
}


def label(objective: str) -> str:
    return objective.replace("_", " ").capitalize()


def figure(value: float, digits: int = 6) -> str:
    """`digits` significant digits, but every digit before the point, and never an exponent."""
    if not math.isfinite(value):
        return str(value)
    if abs(value) < 1e-9:
        return "0"
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{Decimal(f'{value:.{digits}g}'):,f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)


def change(value: float, before: float) -> str:
    """As a percentage; from zero, as an amount."""
    if same(value, before):
        return "same"
    return f"+{figure(value)}" if same(before, 0) else f"{value / before - 1:+.1%}"
