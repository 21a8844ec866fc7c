"""One plan in the terminal."""

from collections.abc import Sequence

from cli.formatting import change
from cli.terminal.console import tell
from cli.terminal.tables import Cell, print_table
from cli.views import CurrentPlan, View
from evaluation.kinds import meanings_for
from evaluation.line import Instance, Plan


def print_violations(heading: str, violations: Sequence[str], limit: int | None = None) -> None:
    """Broken rules under a heading; past `limit`, only how many more there are."""
    tell(heading, "bold red")
    for violation in violations[:limit]:
        tell(f"  - {violation}")
    if limit is not None and len(violations) > limit:
        tell(f"  and {len(violations) - limit:,} more, which mmal show --all lists")


def print_objectives(
    instance: Instance, values: dict[str, float], names: Sequence[str], title: str = ""
) -> None:
    """A table of the objectives in `names`, with their values and meanings."""
    meanings = meanings_for(instance)
    rows: list[list[Cell]] = [[name, values[name], meanings[name]] for name in names]
    print_table(["Objective", "Value", ""], rows, title)


def print_gain(
    today: CurrentPlan,
    values: dict[str, float],
    objectives: Sequence[str],
    whose: str,
    limit: int | None = None,
) -> None:
    """A plan's objectives, beside those of `today`. A rebalanced line also shows its cycle time."""
    if today.objectives:
        rows: list[list[Cell]] = []
        extra = ["cycle_time"] if today.label == "Today" and "cycle_time" in values else []
        for name in dict.fromkeys([*objectives, *extra]):
            before = today.value(name)
            difference = change(values[name], today.objectives[name]) if today.compares(name) else ""
            rows.append([name, "" if before is None else before, values[name], difference])
        if today.caveat or any(row[1] != "" for row in rows):
            print_table(["Objective", today.label, whose, "Change"], rows, f"Against {today.name}")
        if today.caveat:
            tell(today.caveat)
    if today.violations:
        tell()
        print_violations(today.verdict, today.violations, limit)


def print_ratios(view: View, plan: Plan) -> None:
    """Line efficiency and its like, one a line."""
    for ratio in view.ratios(plan):
        if ratio.value is not None:
            tell(f"{ratio.label} {ratio.value:.1%} ({ratio.basis})")
