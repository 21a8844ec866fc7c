"""The flags that describe an instance, for every command that reads one."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cli.terminal.console import say
from evaluation.errors import InputError

if TYPE_CHECKING:
    from evaluation.line import Instance, Plan
    from evaluation.readers import ReadOptions
    from evaluation.readers.draft import Places

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A list of tasks or orders (workbook or CSV), instance JSON, a benchmark, or an example's name.",
        show_default=False,
    ),
]
KindOption = Annotated[
    str,
    typer.Option(
        "--kind",
        metavar="KIND",
        help="paced, express or two-sided. The two-sided kind sequences a balanced line for customers;"
        " tasks on two sides are a paced line with --layout two-sided.",
    ),
]
InstanceFlags = dict[str, Any]
"""The instance flags that the user gave, by their names in `ReadOptions`."""

_FLAGS: dict[str, dict[str, tuple[Any, str, str]]] = {
    "The line": {
        "--objectives": (str, "A,B", "What to minimise (see mmal objectives). Default: chosen and stated."),
        "--ranked/--no-ranked": (bool, "", "One plan: any gain in an objective outweighs all after it."),
        "--stations": (int, "N", "Balance the line on N stations."),
        "--takt": (float, "T", "Find the fewest stations for this takt, in the unit of the task times."),
        "--takt-rule": (str, "RULE", "What must fit the takt: the mixed load (mixed), or every-model."),
        "--launch-interval": (float, "T", "Time between launches. Default: the takt."),
        "--station-length": (float, "L", "Every station's length: the time a unit stays, at speed 1."),
        "--assignment": (str, "KIND", "One balance for all models (shared), or per-model."),
        "--demand": (str, "A=50,B=37", "Each model's demand in a period, or a file of them."),
        "--demand-step": (int, "N", "Round demands up to multiples of N, for a shorter sequence."),
        "--start-from": (Path, "PLAN", "Today's plan, or its column: seeds the search, adds moved_tasks."),
    },
    "Layout, operators and varying times": {
        "--layout": (str, "KIND", "straight, u or two-sided: how a paced line's tasks are balanced."),
        "--parallel/--no-parallel": (bool, "", "Double up operators where a task is longer than the takt."),
        "--operators": (int, "N", "Find the shortest takt for N people; with --takt, allow no more."),
        "--confidence": (float, "P", "Each station keeps the takt with this chance, such as 0.95."),
    },
    "Rules": {
        "--max-load": (float, "T", "No model may take longer than this at any station."),
        "--fix": (list[str], "TASK=STATIONS", "Allow a task only at these stations. Repeatable."),
        "--bar": (list[str], "TASK=STATIONS", "Keep a task from these stations. Repeatable."),
        "--together": (list[str], "TASKS", "Tasks that must share a station. Repeatable."),
        "--apart": (list[str], "TASKS", "Tasks that must each have another station. Repeatable."),
        "--absent": (list[str], "WORKERS", "Workers who are away: rebalance with few moves. Repeatable."),
        "--limit": (list[str], "MEASURE=AMOUNT", "The most of a task column at any station. Repeatable."),
    },
    "A day of orders": {
        "--orders": (Path, "FILE", "A list of orders for the models of this line, in place of its demand."),
        "--spacing": (list[str], "OPTION=1/3", "At most 1 of any 3 units in a row; add :low. Repeatable."),
        "--batch-limit": (int, "N", "The most units in a row of one colour."),
        "--never-after": (
            list[str],
            "FIRST=SECOND",
            "The second colour never follows the first. Repeatable.",
        ),
        "--due": (list[str], "ORDERS=WHEN", "Their last position, date or time that is on time. Repeatable."),
        "--earliest": (list[str], "ORDERS=WHEN", "Their first; an option stands for its orders. Repeatable."),
        "--take-rates": (
            list[str],
            "OPTION=30%",
            "Draw up orders with these shares, or a file's. Repeatable.",
        ),
        "--order-count": (int, "N", "How many orders to draw up. Default: from the demand, 100 to 1,000."),
        "--previous": (Path, "RUN|FILE", "The units already launched: yesterday's run or launch list."),
        "--replan": (
            Path,
            "RUN|FILE",
            "An earlier plan of these orders to stay close to; adds moved_orders.",
        ),
        "--freeze": (int, "N", "Keep the first N positions of that plan, or else of the list."),
        "--at": (str, "TIME", "Keep the positions that are launched by this time."),
        "--drop": (list[str], "ORDERS", "Leave out these orders. Repeatable."),
        "--add": (list[Path], "FILE", "A list of further orders. Repeatable."),
        "--max-moved": (int, "N", "Move no more than N orders."),
    },
    "The calendar": {
        "--start": (str, "TIME", "The first launch, as 06:00 or 2027-03-01T06:00. Gives launch times."),
        "--shift": (list[str], "HOURS,BREAKS", "As Early=06:00-14:00,09:00-09:15. Repeatable."),
        "--days": (str, "DAYS", "The working days, as Mon-Fri. Default: all."),
        "--holidays": (str, "DATES", "Dates on which no shift starts."),
        "--time-zone": (str, "ZONE", "As Europe/Berlin. Without one, the clocks never change."),
        "--time-unit": (str, "UNIT", "Of the line's times: seconds (default), minutes, hours, cmin or TMU."),
    },
    "Spreadsheets (name a column by its header or letter)": {
        "--sheet": (str, "NAME", "The sheet with the task list, or one for each model."),
        "--header-row": (int, "N", "The row of its headers; 0 for none."),
        "--id-column": (str, "COLUMN", "Task ids; `row` numbers the tasks from 1."),
        "--description-column": (str, "COLUMN", "Task descriptions."),
        "--times": (str, "COLUMNS", "Task times, one column per model."),
        "--times-are": (
            str,
            "KIND",
            "What the columns are: models, stations, readings, parts, tasks, workers.",
        ),
        "--predecessors": (str, "COLUMNS", "The tasks that come before each task."),
        "--successors": (str, "COLUMNS", "The tasks that come after each task."),
        "--current-column": (str, "COLUMN", "Each task's station today."),
        "--fixed-column": (str, "COLUMN", "The only stations allowed."),
        "--barred-column": (str, "COLUMN", "The stations not allowed."),
        "--side-column": (str, "COLUMN", "Each task's side for --layout two-sided: L, R or E (either)."),
        "--deviations": (str, "COLUMNS", "The times' standard deviations: one column, or one per model."),
        "--when-column": (str, "COLUMN", "Each task's condition, such as: hybrid and not towbar."),
        "--option-columns": (str, "COLUMNS", "Options, with a tick for each task that they need."),
        "--needs-column": (str, "COLUMN", "The skills that each task needs."),
        "--tools-column": (str, "COLUMN", "The tools that each task needs."),
        "--measures": (str, "COLUMNS", "Amounts that add up at a station, such as shelf space."),
        "--pace": (str, "KIND", "A worker's pace of 1.1 is slower (time) or faster (speed)."),
        "--order-column": (str, "COLUMN", "Order numbers, in a list of orders."),
        "--model-column": (str, "COLUMN", "Each order's model."),
        "--colour-column": (str, "COLUMN", "What the orders are batched by."),
        "--due-column": (str, "COLUMN", "Each order's last position, date or time that is on time."),
        "--earliest-column": (str, "COLUMN", "Each order's first position, date or time."),
        "--date-order": (str, "ORDER", "dmy or mdy, where 01/02/2027 leaves it open."),
        "--ignore": (str, "COLUMNS", "Columns, models, sheets or rows (as row9) to leave out."),
        "--precedence": (str, "FILE", "A file or sheet of arcs: a task, then one that follows it."),
        "--arc-order": (str, "ORDER", "How its pairs run: earlier-first or later-first."),
        "--also": (list[Path], "FILE", "A file of demands, stations, setups or rules. Repeatable."),
        "--decimal": (str, "MARK", "The decimal mark, point or comma, where 1,234 leaves it open."),
        "--encoding": (str, "NAME", "The code page of a text file, such as cp1250."),
    },
}
_FIELDS = {"--due": "due_at", "--earliest": "earliest_at"}
_COMMA_LISTS = (
    "objectives",
    "times",
    "predecessors",
    "successors",
    "deviations",
    "ignore",
    "option_columns",
    "measures",
)


def instance_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command every instance flag, in place of its parameter `flags: InstanceFlags`."""
    added = [
        inspect.Parameter(
            _FIELDS.get(flag) or flag[2:].partition("/")[0].removesuffix("-column").replace("-", "_"),
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None,
                typer.Option(
                    flag, metavar=value or None, help=text, rich_help_panel=panel, show_default=False
                ),
            ],
        )
        for panel, flags in _FLAGS.items()
        for flag, (kind, value, text) in flags.items()
    ]

    @wraps(command)
    def run(*arguments: Any, **options: Any) -> Any:
        values = {parameter.name: options.pop(parameter.name, None) for parameter in added}
        given = {name: value for name, value in values.items() if value is not None and value != []}
        return command(*arguments, flags=given, **options)

    own = inspect.signature(command, eval_str=True).parameters
    parameters = [parameter for name, parameter in own.items() if name != "flags"] + added
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def read_options(flags: InstanceFlags) -> "ReadOptions":
    """The readers' options, from the flags as typed. Raises InputError."""
    from cli.inputs.earlier_runs import plans_of_runs
    from evaluation.readers.options import ReadOptions, flag_of
    from evaluation.records import parse

    lists = {
        name: [part.strip() for part in flags[name].split(",") if part.strip()]
        for name in _COMMA_LISTS
        if name in flags
    }
    runs = plans_of_runs(flags)
    try:
        return parse(ReadOptions, flags | lists | runs)
    except InputError as error:
        raise InputError(error.cause, flag_of(error.place or "")) from None


def load_instance(path: str | Path, flags: InstanceFlags, places: "Places | None" = None) -> "Instance":
    """Read an instance, and print what was understood. `places` takes where each field was written."""
    from evaluation.readers import read_instance

    notes: list[str] = []
    try:
        return read_instance(path, read_options(flags), notes, places).instance
    finally:
        _print_notes(notes)


def load_instance_and_plan(
    path: str | Path, plan_path: str | Path, flags: InstanceFlags, number: int | None = None
) -> tuple["Instance", "Plan"]:
    """As `load_instance`, with a plan: the one at `number`, from 1, where its file holds several."""
    from evaluation.readers import read_instance_and_plan

    (instance, notes), plan = read_instance_and_plan(path, plan_path, read_options(flags), number)
    _print_notes(notes)
    return instance, plan


def _print_notes(notes: list[str]) -> None:
    for note in notes:
        say(note)
