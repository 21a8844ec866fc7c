"""A simulation's result in the terminal."""

from cli.formatting import counted, figure
from cli.terminal.console import tell
from cli.terminal.tables import Cell, print_table
from islands.simulation.results import BufferResult, Difference, PlanResult, Simulation, StationResult
from islands.simulation.sample import Interval

_FLOWS = {
    "utility": "a utility worker finishes what is left",
    "stop": "the conveyor waits for late operators",
    "unpaced": "units move on when there is room",
}
_COUNTS = {
    "failures": "Failures",
    "line_stops": "Line stops",
    "utility_calls": "Utility calls",
    "utility_work": "Utility work",
}
_BY = {
    "utility_work": "No one station's gain raises the rate. The most utility work is at",
    "load": "No one station's gain raises the rate. The busiest is",
}


def print_simulation(result: Simulation) -> None:
    """The first plan in full, then the comparison and the buffers."""
    plan = result.plan
    pace = f", launch interval {figure(plan.launch_interval)}" if plan.launch_interval else ""
    tell(f"{result.line}: {plan.name}{pace}, {result.flow} flow ({_FLOWS[result.flow]})", "bold")
    for line in _figures(result, plan):
        tell(line)
    _print_stations(plan.stations)
    if len(result.plans) > 1:
        _print_comparison(result)
    if result.buffers:
        _print_buffers(result, result.buffers)
    tell()
    size = f"{plan.units:,} units in {plan.replications} replications, seed {result.seed}"
    tell(f"Ranges in brackets are 95% intervals, from {size}.", "dim")


def _within(value: float, interval: Interval, scale: float = 1.0) -> str:
    middle, low, high = (figure(each * scale, 4) for each in (value, *interval))
    return middle if low == high else f"{middle} ({low} to {high})"


def _signed(difference: Difference, scale: float = 1.0) -> str:
    if max(map(abs, difference.interval)) * scale < 1e-3:
        return "0"
    amounts = (each * scale for each in (difference.value, *difference.interval))
    value, low, high = ("+" * (each > 0) + figure(round(each, 3), 3) for each in amounts)
    return value if low == high else f"{value} ({low} to {high})"


def _chance(plan: PlanResult) -> str:
    if plan.target_chance is None or plan.target_chance_interval is None:
        return "not known"
    low, high = plan.target_chance_interval
    return f"{plan.target_chance:.1%} ({low:.1%} to {high:.1%})"


def _figures(result: Simulation, plan: PlanResult) -> list[str]:
    shift = f"{_within(plan.per_shift, plan.per_shift_interval)} in {figure(result.shift_hours, 4)} hours"
    if plan.shift_range and plan.shift_range[0] < plan.shift_range[1]:
        shift += "; nine shifts in ten make {:,} to {:,}".format(*plan.shift_range)
    lines = {"Units an hour": _within(plan.per_hour, plan.per_hour_interval), "Units a shift": shift}
    if result.target:
        lines[f"Chance of {result.target:,}"] = _chance(plan)
    if plan.line_stops:
        share = plan.stop_time / result.hour / result.shift_hours
        lines["Line stops"] = f"{figure(plan.line_stops, 3)} a shift, for {share:.1%} of the time"
    if result.flow == "utility":
        work = f"{_within(plan.utility_work, plan.utility_work_interval)} {result.time_unit} of work"
        lines["Utility worker"] = f"{figure(plan.utility_calls, 3)} calls a shift, for {work}"
    if plan.utility_work_per_pass and plan.overload is not None:
        later = f"{figure(plan.utility_work_per_pass, 4)} in each later one"
        lines["Overload"] = f"{figure(plan.overload, 4)} in the first pass of the sequence, and {later}"
    lines["Bottleneck"] = _bottleneck(plan)
    width = max(map(len, lines))
    return [f"{label:<{width}}  {text}" for label, text in lines.items()]


def _bottleneck(plan: PlanResult) -> str:
    rivals = ", ".join(plan.bottleneck_rivals[:4]) + ", ..." * (len(plan.bottleneck_rivals) > 4)
    name = plan.bottleneck + f" (no clear lead over {rivals})" * bool(rivals)
    if plan.bottleneck_by != "rate":
        return f"{_BY[plan.bottleneck_by]} {name}"
    gain = max(each.gain for each in plan.stations)
    return f"{name}: 1% less time there gives {figure(gain, 2)}% more units"


def _print_stations(stations: list[StationResult]) -> None:
    counts = {field: label for field, label in _COUNTS.items() if any(getattr(s, field) for s in stations)}
    rows: list[list[Cell]] = [
        [
            each.name,
            *(f"{share:7.1%}" for share in (each.working, each.blocked, each.starved, each.down)),
            f"{each.gain:.2f}%",
            *(f"{getattr(each, field):,.1f}".rjust(len(label)) for field, label in counts.items()),
        ]
        for each in stations
    ]
    headings = ["Station", "Working", "Blocked", "Starved", "   Down", "Gain", *counts.values()]
    title = "Shares of the time, and the rate's gain from 1% less time" + "; counts are for a shift" * bool(
        counts
    )
    print_table(headings, rows, title)


def verdict(difference: Difference, more: str, less: str) -> str:
    """In a word or two."""
    return "only noise" if difference.is_noise else more if difference.value > 0 else less


def _print_comparison(result: Simulation) -> None:
    shift = result.hour * result.shift_hours
    has_help = any(plan.utility_work for plan in result.plans)

    def against(difference: Difference | None, scale: float) -> str:
        if difference is None:
            return ""
        amount = _signed(difference, scale)
        return "same" if amount == "0" else f"{amount}: {verdict(difference, 'more', 'less')}"

    def rows(value: str, difference: str, scale: float) -> list[list[Cell]]:
        return [
            [
                plan.name,
                _within(getattr(plan, value), getattr(plan, f"{value}_interval")),
                against(getattr(plan, difference), scale),
            ]
            for plan in result.plans
        ]

    versus, output = f"Against {result.base}", rows("per_shift", "rate_difference", shift)
    for row, plan in zip(output, result.plans, strict=True):
        row += [*[_chance(plan)] * bool(result.target), plan.bottleneck]
    headings = ["Plan", "Units a shift", versus, *[f"Chance of {result.target}"] * bool(result.target)]
    print_table([*headings, "Bottleneck"], output, "The plans on the same random numbers")
    if has_help:
        print_table(
            ["Plan", "Utility work a shift", versus], rows("utility_work", "utility_work_difference", 1)
        )


def _print_buffers(result: Simulation, buffers: BufferResult) -> None:
    shift, names = result.hour * result.shift_hours, [each.name for each in result.plan.stations]
    rows: list[list[Cell]] = [
        [
            point.places,
            _within(point.rate, point.rate_interval, shift),
            ", ".join(f"{name} +{added}" for name, added in zip(names, point.added, strict=True) if added),
        ]
        for point in buffers.curve
    ]
    print_table(["Places", "Units a shift", "After which stations"], rows, "Further buffer places")
    tell()
    tell(f"The best of {counted(buffers.tried, 'choice')} tried, on fresh random numbers, in units a shift:")
    for other, difference in (("no further place", buffers.over_none), ("an even spread", buffers.over_even)):
        amount = _signed(difference, shift)
        outcome = "the same" if amount == "0" else f"{amount}: {verdict(difference, 'better', 'worse')}"
        tell(f"  against {other}: {outcome}")
