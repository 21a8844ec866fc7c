"""`mmal compare` on scenarios: which sources are such, and their tables."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cli.formatting import counted
from cli.inputs.earlier_runs import split_run
from cli.results.plan_choice import chosen_row
from cli.results.runs import unfinished_notice
from cli.studies.scenarios import Scenario, is_one_line, scenario_of, side_by_side
from cli.studies.tables import Cell, Number, Table, print_tables, write_tables
from cli.terminal.console import say
from evaluation.errors import InputError, in_file
from islands.storage.folder import INFO
from islands.storage.results import load_run
from islands.studies.analysis.sources import expand
from islands.studies.outcomes import instance_key

MOST_SCENARIOS = 50
_PRINTED_ROWS = 200
_PRINTED_VIOLATIONS = 3


def read_scenarios(sources: Sequence[str], insist: bool) -> list[Scenario] | None:
    """Each source's plan, if they are runs of one line and no two of them searched the same instance.

    With `insist`, or where a source names its plan as `DIR:PLAN`, any run folders are scenarios.
    """
    places = []
    for text in sources:
        name, _, rest = text.partition("=")
        name, rest = (name, rest) if name and rest and not split_run(text)[0].exists() else ("", text)
        folder, which = split_run(rest)
        inner = [path for _, path in expand(str(folder))]
        places += [(name if len(inner) == 1 else "", path, which) for path in inner]
    insist = insist or any(which for *_, which in places)
    strangers = [path for _, path, _ in places if not (path / INFO).is_file()]
    if insist and strangers:
        raise InputError("is not a run folder, so it is no scenario", file=strangers[0])
    if strangers or not 2 <= len(places) <= MOST_SCENARIOS:
        if insist:
            raise InputError(f"needs 2 to {MOST_SCENARIOS} runs, and got {len(places):,}", "--scenarios")
        return None
    runs = [load_run(path) for _, path, _ in places]
    solved = Counter(instance_key(run.instance) for run in runs if run.info.method in ("islands", "exact"))
    if not insist and (max(solved.values(), default=0) > 1 or not is_one_line([r.instance for r in runs])):
        return None
    stems = Counter(path.resolve().name for path in {path.resolve() for _, path, _ in places})
    scenarios = []
    for (name, path, which), run in zip(places, runs, strict=True):
        stem = path.resolve().name
        name = name or (stem if stems[stem] == 1 else str(path)) + (f":{which}" if which else "")
        with in_file(path):
            scenarios.append(scenario_of(name, run, which))
        if notice := unfinished_notice(run):
            say(f"{name}: {notice}", "yellow")
        if which is None and len(run.values) > 1:
            row = chosen_row(None, run.values, run.objectives)
            say(f"{name}: the suggested plan, {row + 1} of {len(run.values):,}; {path}:N takes plan N.")
    return scenarios


def report_scenarios(scenarios: Sequence[Scenario], out: Path | None, format: str) -> None:
    """Print the figures and the moves. The files in `out` hold every row."""
    data = side_by_side(scenarios)
    names = data["scenarios"]
    rows = [[row["label"], *map(_cell, row["values"])] for row in data["figures"]]
    figures = Table("scenarios", "Scenarios", ["Figure", *names], rows, f"Moves are counted from {names[0]}.")
    moves = [_moves_table(what, data[what], names) for what in ("tasks", "workers", "orders")]
    if out:
        write_tables([figures, *moves], out / "tables")
    shown = [_cut(table) for table in moves if table.rows]
    print_tables([figures] if format == "csv" else [figures, *shown], format)
    if scenarios[0].instance.kind != "paced":
        say("The tasks that move are listed for paced lines only.")
    elif not shown:
        say("Nothing moves between these scenarios.")
    for name, violations in zip(names, data["violations"], strict=True):
        if violations:
            broken = "; ".join(violations[:_PRINTED_VIOLATIONS])
            more = "; ..." * (len(violations) > _PRINTED_VIOLATIONS)
            say(f"{name} breaks {counted(len(violations), 'rule')}: {broken}{more}", "yellow")
    if out:
        say(f"The tables are in {out}")


def _cell(value: Any) -> Cell:
    return "" if value is None else Number(value, digits=6) if isinstance(value, float) else value


def _moves_table(what: str, moves: list[dict[str, Any]], names: list[str]) -> Table:
    described = any(move["description"] for move in moves)
    rows = [
        [move["name"], *(place or "-" for place in move["at"]), *[move["description"]] * described]
        for move in moves
    ]
    header = [what.capitalize().removesuffix("s"), *names, *["Description"] * described]
    note = "A dash: not in that scenario's plan." if any(None in move["at"] for move in moves) else ""
    return Table(f"moved-{what}", f"{what.capitalize()} that move", header, rows, note)


def _cut(table: Table) -> Table:
    if len(table.rows) <= _PRINTED_ROWS:
        return table
    note = f"The first {_PRINTED_ROWS} of {len(table.rows):,}; --out DIR writes them all. {table.note}"
    return Table(table.name, table.title, table.header, table.rows[:_PRINTED_ROWS], note.strip())
