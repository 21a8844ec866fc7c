"""The plans that the command's files and `--plan` name."""

from dataclasses import dataclass, field
from pathlib import Path

from cli.inputs.earlier_runs import split_run
from cli.inputs.flags import InstanceFlags, load_instance, load_instance_and_plan
from cli.results.plan_choice import chosen_row
from cli.results.runs import command_text, open_run, plans_at
from cli.views.paced_current_plan import current_plan_of
from evaluation.errors import InputError, in_file
from evaluation.line import Instance, Line, Plan
from evaluation.paced import PacedLine
from evaluation.readers.options import flag_of
from evaluation.simulation.line import checked
from islands import Run
from islands.simulation.api import EVENLY_MIXED, evenly_mixed

TODAY = "Today"


@dataclass
class Choice:
    """The plans by name, in the order asked for."""

    plans: dict[str, tuple[Instance, Plan]] = field(default_factory=dict)
    runs: list[Run] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    base: str | None = None

    def add(self, name: str, line: Line, plan: Plan) -> None:
        self.plans[name] = (line.instance, plan)


def choose(files: list[str], which: list[str], plan_file: Path | None, flags: InstanceFlags) -> Choice:
    """Unless `which` says otherwise, a run gives its suggested plan, and a lone file today's too."""
    if plan_file and len(files) > 1:
        raise InputError("goes with one line only", "--plan-file")
    choice = Choice()
    for file in files:
        folder, own = split_run(file)
        prefix = f"{folder}: " * (len(files) > 1)
        wanted = [own] if own else which
        with in_file(folder):
            if folder.is_dir():
                line = _add_from_run(choice, folder, wanted, plan_file, flags, prefix)
            else:
                line = _add_from_instance(choice, file, wanted, plan_file, flags)
            is_asked = "today" in wanted or not (folder.is_dir() or plan_file)
            if is_asked or (len(files) == 1 and not wanted and line.instance.current):
                _add_today(choice, line, file, prefix, is_asked)
    if len(files) == 1 and TODAY in choice.plans:
        choice.base = TODAY
    return choice


def _add_from_run(
    choice: Choice, folder: Path, wanted: list[str], plan_file: Path | None, flags: InstanceFlags, prefix: str
) -> PacedLine:
    if unfit := ["--plan-file"] * bool(plan_file) + [flag_of(name) for name in flags if name != "time_unit"]:
        raise InputError("applies to a line's own file; a run has its line and plans already", unfit[0])
    choice.runs.append(run := open_run(folder))
    line, rows = PacedLine(checked(run.instance)), list[int]()
    for word in wanted or ["compromise"]:
        if word == "all":
            rows += [chosen_row(None, run.values, run.objectives), *range(len(run.values))]
        elif word != "today":
            rows.append(chosen_row(word, run.values, run.objectives))
    rows = list(dict.fromkeys(rows))
    for row, plan in zip(rows, plans_at(run, rows), strict=True):
        choice.add(f"{prefix}Plan {row + 1}", line, plan)
    return line


def _add_from_instance(
    choice: Choice, file: str, wanted: list[str], plan_file: Path | None, flags: InstanceFlags
) -> PacedLine:
    numbers = [word for word in wanted if word != "today"]
    if numbers and not (plan_file and len(numbers) == 1 and numbers[0].isdecimal() and int(numbers[0])):
        cause = "chooses among a run's plans, or takes one number for --plan-file; this file is no run"
        raise InputError(cause, "--plan")
    if plan_file is None:
        return PacedLine(checked(load_instance(file, flags)))
    instance, plan = load_instance_and_plan(file, plan_file, flags, int(numbers[0]) if numbers else None)
    line = PacedLine(checked(instance))
    with in_file(plan_file):
        line.read_plans([plan])
        _note_faults(choice, plan_file.name, line.assess(plan).violations)
    choice.add(plan_file.name, line, plan)
    return line


def _add_today(choice: Choice, line: PacedLine, file: str, prefix: str, is_asked: bool) -> None:
    today, name = current_plan_of(line), prefix + TODAY
    if line.tasks and line.instance.current is None:
        way = f"simulate the folder that `{command_text('solve', file)}` writes, or give --plan-file"
        raise InputError("has no plan of today" + f"; {way}" * (not Path(file).is_dir()))
    if today is None:
        choice.add(name, line, {"sequence": evenly_mixed(line.instance)})
    elif today.objectives:
        choice.add(name, today.line, today.plan)
        _note_faults(choice, "Today's plan", today.violations)
    elif is_asked:
        raise InputError(f"today's plan cannot be simulated: {'; '.join(today.violations[:3])}")
    else:
        choice.notes.append(f"Today's plan is left out: {'; '.join(today.violations[:3])}.")
    if name in choice.plans and line.models > 1 and (today is None or today.assumes_sequence):
        choice.notes.append(EVENLY_MIXED)


def _note_faults(choice: Choice, whose: str, violations: list[str]) -> None:
    if violations:
        more = f" (and {len(violations) - 1:,} more)" * (len(violations) > 1)
        choice.notes.append(f"{whose} is simulated although it breaks a rule: {violations[0]}{more}.")
