"""What a user can say about an instance beside its file. Each field is a flag of the same name."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from evaluation.errors import InputError
from evaluation.limits import MAX_STATIONS, MAX_VARIANTS
from evaluation.records import Count, Positive, PositiveCount, Record

COLUMN_OPTIONS = (
    "id",
    "description",
    "times",
    "predecessors",
    "successors",
    "current",
    "fixed",
    "barred",
    "side",
    "deviations",
    *("when", "option_columns", "needs", "tools", "measures"),
    "ignore",
)
SHEET_OPTIONS = (
    "sheet",
    "header_row",
    "decimal",
    "precedence",
    "arc_order",
    "also",
    "times_are",
    "pace",
    *COLUMN_OPTIONS,
)
ANY_KIND_OPTIONS = ("objectives", "ranked", "encoding")
_ORDER_COLUMNS = ("order", "model", "colour", "due", "earliest")
DAY_OPTIONS = (
    *("orders", "spacing", "batch_limit", "previous", "replan", "freeze", "drop", "add", "max_moved"),
    *("never_after", "due_at", "earliest_at", "take_rates", "order_count", "at", "date_order"),
    *("start", "shift", "days", "holidays", "time_zone", "time_unit"),
    *_ORDER_COLUMNS,
)


class ReadOptions(Record):
    """Columns are named by header or letter. `fix` and `bar` hold `TASK=STATION,...`; groups `TASK,TASK`."""

    objectives: list[str] | None = None
    stations: Annotated[PositiveCount, Field(le=MAX_STATIONS)] | None = None
    takt: Positive | None = None
    takt_rule: Literal["mixed", "every-model"] | None = None
    launch_interval: Positive | None = None
    station_length: Positive | None = None
    assignment: Literal["shared", "per-model"] | None = None
    demand: str | None = None
    demand_step: PositiveCount | None = None
    start_from: Path | None = None

    max_load: Positive | None = None
    fix: list[str] | None = None
    bar: list[str] | None = None
    together: list[str] | None = None
    apart: list[str] | None = None

    encoding: str | None = None
    sheet: str | None = None
    header_row: Annotated[int, Field(ge=0)] | None = None
    decimal: Literal["point", "comma"] | None = None
    precedence: str | None = None
    arc_order: Literal["earlier-first", "later-first"] | None = None
    also: list[Path] | None = None
    id: str | None = None
    description: str | None = None
    times: list[str] | None = None
    times_are: Literal["models", "readings", "stations", "parts", "tasks", "workers"] | None = None
    predecessors: list[str] | None = None
    successors: list[str] | None = None
    current: str | None = None
    fixed: str | None = None
    barred: str | None = None
    ignore: list[str] | None = None

    ranked: bool | None = None
    orders: Path | None = None
    spacing: list[str] | None = None
    batch_limit: PositiveCount | None = None
    previous: Path | list[dict[str, Any]] | None = None
    """A launch list, or the models launched, in their JSON form."""
    replan: Path | dict[str, Any] | None = None
    """A launch list, or a plan with `orders`. An empty plan stands for the orders as they are listed."""
    freeze: Count | None = None
    drop: list[str] | None = None
    add: list[Path] | None = None
    max_moved: Count | None = None
    order: str | None = None
    model: str | None = None
    colour: str | None = None
    due: str | None = None
    earliest: str | None = None
    due_at: list[str] | None = None
    earliest_at: list[str] | None = None
    """Like `due_at`, each is `ORDERS=WHEN`. They are `--due` and `--earliest`; the two above name columns."""
    never_after: list[str] | None = None
    take_rates: list[str] | None = None
    order_count: Annotated[PositiveCount, Field(le=MAX_VARIANTS)] | None = None

    start: str | None = None
    shift: list[str] | None = None
    days: str | None = None
    holidays: str | None = None
    time_zone: str | None = None
    time_unit: str | None = None
    at: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None

    layout: Literal["straight", "u", "two-sided"] | None = None
    parallel: bool | None = None
    operators: Annotated[PositiveCount, Field(le=MAX_STATIONS)] | None = None
    confidence: Annotated[float, Field(ge=0.5, lt=1)] | None = None
    side: str | None = None
    deviations: list[str] | None = None

    absent: list[str] | None = None
    limit: list[str] | None = None
    """Each is `MEASURE=AMOUNT`."""
    pace: Literal["time", "speed"] | None = None
    when: str | None = None
    option_columns: list[str] | None = None
    needs: str | None = None
    tools: str | None = None
    measures: list[str] | None = None

    def given(self) -> list[str]:
        return [name for name, value in self if value is not None]

    def refuse(self, names: list[str] | tuple[str, ...], cause: str) -> None:
        """Raise InputError if any of these options is given."""
        for name in self.given():
            if name in names:
                raise InputError(cause, flag_of(name))

    def refuse_paced(self, kind: str) -> None:
        """Raise InputError if an option is given that a line of this other kind has no use for."""
        others = [name for name in self.given() if name not in ANY_KIND_OPTIONS]
        self.refuse(others, f"applies to paced lines only, and this one is of the {kind} kind")


def flag_of(option: str) -> str:
    """The command-line flag for a field of `ReadOptions`."""
    column = (
        "-column"
        if option
        in (
            "id",
            "description",
            "current",
            "fixed",
            "barred",
            "side",
            "when",
            "needs",
            "tools",
            *_ORDER_COLUMNS,
        )
        else ""
    )
    return f"--{option.removesuffix('_at').replace('_', '-')}{column}"
