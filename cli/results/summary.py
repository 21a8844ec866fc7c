"""What a finished run found, in a few lines."""

from typing import TYPE_CHECKING

from cli.formatting import counted
from cli.results.plan_choice import compromise_row, extreme_rows, extremes_that_differ
from cli.results.plan_text import print_gain, print_objectives, print_ratios, print_violations
from cli.results.runs import NO_FEASIBLE_PLAN, bound_verdict, command_text, plans_at
from cli.terminal.console import say, tell
from cli.terminal.tables import Cell, print_table
from cli.views import view_for
from evaluation.kinds import line_for

if TYPE_CHECKING:
    from islands import Run

_MOST_COLUMNS = 5
_MOST_VIOLATIONS = 12


def print_summary(run: "Run") -> None:
    """The extremes and a compromise; or, when no plan is feasible, what the closest one breaks."""
    if not len(run.values):
        tell("The run ended before any plan was found.")
        return
    line, objectives = line_for(run.instance), run.objectives
    view, row = view_for(line), compromise_row(run.values, objectives)
    (plan,) = plans_at(run, [row])
    assessment = line.assess(plan)
    if not run.feasible:
        heading = f"{NO_FEASIBLE_PLAN} The closest one breaks these:"
        print_violations(heading, assessment.violations, _MOST_VIOLATIONS)
        print_objectives(run.instance, assessment.objectives, objectives)
        return
    if len(run.values) == 1:
        print_objectives(run.instance, assessment.objectives, objectives, "The best plan found")
    else:
        title = f"{counted(len(run.values), 'plan')}, each a different trade-off"
        print_table(*(_by_plan if len(objectives) <= _MOST_COLUMNS else _by_objective)(run, row), title)
    if verdict := bound_verdict(run) or _stations_verdict(run):
        tell(verdict)
    if today := view.current_plan():
        print_gain(today, assessment.objectives, objectives, f"Plan {row + 1}", _MOST_VIOLATIONS)
    tell()
    if len(run.values) > 1:
        tell(f"Suggested: plan {row + 1}", "bold")
    print_ratios(view, plan)


def print_next_steps(run: "Run") -> None:
    """On stderr, the commands that show, report and export a saved run."""
    if (folder := run.folder) is None or not len(run.values):
        return
    say(f"\nSaved in {folder}. Next:")
    say(f"  {command_text('show', folder)}")
    say(f"  {command_text('report', folder, '--open')}")
    if run.feasible:
        say(f"  {command_text('export', folder, '--out', folder / 'plan.xlsx')}")


def _stations_verdict(run: "Run") -> str | None:
    """Whether fewer stations or operators might do, which a run with several objectives does not record."""
    counts = [name for name in ("stations", "operators") if name in run.objectives]
    if not counts or run.info.settings is None:
        return None
    from operators.space import space_for

    verdicts = []
    for name in counts:
        bound = space_for(run.instance.changed(objectives=[name])).lower_bound
        fewest = counted(round(bound), name.removesuffix("s"))
        if run.values[:, run.objectives.index(name)].min() <= bound:
            verdicts.append(f"No plan can have fewer than {fewest}.")
        else:
            verdicts.append(f"The lower bound is {fewest}; --objectives {name} searches hardest for fewer.")
    return " ".join(verdicts)


def _by_plan(run: "Run", compromise: int) -> tuple[list[str], list[list[Cell]]]:
    extremes = extremes_that_differ(run.values, run.objectives)
    picks = {f"Least {name}": row for name, row in extremes.items()} | {"Compromise": compromise}
    cells = [[pick, str(row + 1), *run.values[row].tolist()] for pick, row in picks.items()]
    return ["", "Plan", *run.objectives], cells


def _by_objective(run: "Run", compromise: int) -> tuple[list[str], list[list[Cell]]]:
    columns = zip(run.objectives, run.values.T, extreme_rows(run.values), strict=True)
    cells = [
        [name, values[row], str(row + 1), values[compromise], values.max()] for name, values, row in columns
    ]
    return ["Objective", "Least", "In plan", f"Compromise (plan {compromise + 1})", "Most"], cells
