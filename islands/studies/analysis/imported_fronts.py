"""Other tools' fronts, from CSV or xlsx: a row per point and a column per objective."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from evaluation.errors import InputError, in_file, unknown
from evaluation.indicators import pareto_front
from evaluation.readers.cells import Cell, Row, Table, filled
from evaluation.readers.files.tables import read_tables
from evaluation.readers.values.numbers import Numbers, is_number
from islands.studies.outcomes import Outcome

UNNAMED = "instance"
LARGEST_VALUE = 1e100

ROLES = {
    "instance": ("instance", "instance_name", "problem"),
    "algorithm": ("algorithm", "algo", "settings", "method", "solver", "tool"),
    "seed": ("seed", "run", "replication", "repetition", "set"),
    "seconds": ("seconds", "search_seconds", "runtime", "run_time", "cpu_time", "elapsed"),
    "evaluations": ("evaluations", "evals", "n_eval"),
    "feasible": ("feasible",),
    "violation": ("violation", "cv"),
}
COUNTERS = ("", "id", "index", "no", "number", "plan", "point", "solution", "unnamed_0")
SUMMARIES = (
    "total",
    "sum",
    "mean",
    "average",
    "median",
    "min",
    "minimum",
    "max",
    "maximum",
    "ideal",
    "nadir",
)
_NUMBERED = re.compile(r"(?:f|y|z|obj|objective)_?(\d+)")
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity)", re.IGNORECASE)
_SECONDS_PER = {"": 1, "s": 1, "sec": 1, "seconds": 1, "ms": 0.001, "min": 60, "minutes": 60, "h": 3600}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_UNIT = re.compile(r"\s*[(\[](.*?)[)\]]\s*$")


def read_fronts(
    path: Path,
    known: Mapping[str, Sequence[str]],
    notes: list[str],
    objectives: Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[Outcome]:
    """`known` holds the objectives of the instances met so far, by name. `objectives` names the columns."""
    with in_file(path):
        said: list[str] = []
        tables = [each for each in read_tables(path, encoding, said) if each.rows and not each.source.hidden]
        tables = [each for each in tables if any(map(_has_number, each.rows))] or tables
        if not tables:
            raise InputError("is empty; it needs a row per point and a column per objective")
        outcomes = []
        for table in tables:
            name = table.source.sheet if len(tables) > 1 else path.stem
            outcomes += Sheet(table, *split_header(table), decimal, said).outcomes(
                str(name), known, objectives
            )
        notes += [f"{path}: {note}" for note in dict.fromkeys(said)]
        return outcomes


def split_header(table: Table) -> tuple[Row | None, list[Row]]:
    """The header, if any, and the rows below it. Titles and comments above it are dropped."""
    rows = table.rows
    first = next((at for at, row in enumerate(rows) if _has_number(row) and not _is_comment(row)), len(rows))
    counting = [cell.text for cell in filled(rows[first])] if first < len(rows) else []
    if not first and len(counting) > 1 and counting == [str(number) for number in range(len(counting))]:
        if rows[0][0].text:
            raise rows[0][0].error("this row could be a point or column numbers; add a row of column names")
        return [
            Cell(cell.source, cell.row, cell.column, cell.text and f"f{cell.text}") for cell in rows[0]
        ], rows[1:]
    above = [row for row in rows[: first + 1] if not _has_number(row)][:first]
    width = max((len(filled(row)) for row in above), default=0)
    widest = [row for row in above if len(filled(row)) == width]
    named = [
        row for row in widest if any(word(cell.text) in words for cell in row for words in ROLES.values())
    ]
    if not widest or (width == 1 and len(counting) > 1 and (_is_comment(widest[-1]) or len(counting) > 2)):
        return None, [row for row in rows[first:] if not _is_comment(row)]
    header = named[0] if named else widest[-1]
    texts = [cell.text for cell in header]
    below = [row for row in rows if row[0].row > header[0].row and [cell.text for cell in row] != texts]
    return header, [row for row in below if not _is_comment(row)]


class Sheet:
    """A table of another tool's results: its columns' roles, and its rows without their summaries."""

    def __init__(
        self, table: Table, header: Row | None, rows: list[Row], decimal: str | None, notes: list[str]
    ) -> None:
        self.table, self.notes = table, notes
        self.header, self.rows = header, rows
        columns = range(len(table.rows[0]))
        self.names = [word(self.header[at].text) if self.header else f"f{at + 1}" for at in columns]
        self.roles: dict[str, int] = {}
        for role, words in ROLES.items():
            for at in sorted(
                (at for at in columns if self.names[at] in words), key=lambda at: words.index(self.names[at])
            ):
                self.roles.setdefault(role, at)
        for at, cell in enumerate(self.header or ()):
            if self.names[at] and self.names[at] in self.names[:at]:
                raise cell.error(f"{cell.text!r} heads two columns")
        if summaries := [row for row in self.rows if self._is_summary(row)]:
            notes.append(f"line {summaries[0][0].row} and any like it sum up other rows, and are left out.")
            self.rows = [row for row in self.rows if not self._is_summary(row)]
        self._check_widths()
        labels = {self.roles.get(role) for role in ("instance", "algorithm", "seed")}
        texts = (cell.text for row in self.rows for at, cell in enumerate(row) if at not in labels)
        self.numbers = Numbers(texts, decimal)

    def _is_summary(self, row: Row) -> bool:
        """A row of minima would pass for a point that beats all the others."""
        first, names = (
            filled(row)[:1],
            [row[self.roles[role]] for role in ("instance", "algorithm") if role in self.roles],
        )
        is_a_name = any(cell in names for cell in first) and all(row[at].text for at in self.roles.values())
        return any(word(cell.text) in SUMMARIES for cell in first) and not is_a_name

    def _check_widths(self) -> None:
        """A decimal comma in a comma-separated file shifts every later value."""
        widths = self.table.source.widths
        for row in self.rows if self.header else ():
            last = filled(row)[-1]
            if self.header and last.column > widths.get(self.header[0].row, last.column):
                raise last.error("stands past the last header; if numbers have decimal commas, separate by ;")

    def outcomes(
        self, name: str, known: Mapping[str, Sequence[str]], wanted: Sequence[str] | None
    ) -> list[Outcome]:
        if "instance" not in self.roles and len(known) > 1:
            raise self.table.error(f"needs a column `instance`, to say which of {len(known)} it is for")
        only = next(iter(known), UNNAMED)
        by_instance: dict[str, list[Row]] = defaultdict(list, {} if self.rows else {only: []})
        for row in self.rows:
            by_instance[self.label(row, "instance", only)].append(row)
        outcomes = []
        for instance, rows in by_instance.items():
            if known and instance not in known:
                self.notes.append(f"{unknown('instance', instance, known)} It is compared on its own.")
            columns = self._objective_columns(rows, known.get(instance), wanted)
            for (contender, seed), points in self._runs(rows, name).items():
                values = [point for row in points if (point := self._point(row, list(columns.values())))]
                front = pareto_front(np.array(values).reshape(-1, len(columns)))
                if len(front) < len(values):
                    self.notes.append("dominated and repeated points are left out.")
                spent = self.most(points, "seconds"), self.most(points, "evaluations")
                file = str(self.table.source.file)
                # Two files called front.csv are two contenders, but two that name one algorithm are not.
                key = None if "algorithm" in self.roles else file
                outcomes.append(
                    Outcome(instance, contender, seed, tuple(columns), front, file, *spent, contender_key=key)
                )
        return outcomes

    def _runs(self, rows: list[Row], name: str) -> dict[tuple[str, str], list[Row]]:
        runs: dict[tuple[str, str], list[Row]] = defaultdict(list, {} if rows else {(name, "0"): []})
        in_sets, number = not self.header and self.table.source.delimiter in (" ", "\t"), 0
        for at, row in enumerate(rows):
            if in_sets and at and row[0].row > rows[at - 1][0].row + 1:
                number += 1
                self.notes.append("blank lines are taken to separate runs.")
            runs[self.label(row, "algorithm", name), self.label(row, "seed", str(number))].append(row)
        return runs

    def _objective_columns(
        self, rows: list[Row], known: Sequence[str] | None, wanted: Sequence[str] | None
    ) -> dict[str, int]:
        if known and all(word(name) in self.names for name in known):
            return {name: self.names.index(word(name)) for name in known}
        if wanted:
            for name in wanted:
                if word(name) not in self.names:
                    raise self.table.error(
                        f"--objectives: {unknown('column', name, filter(None, self.names))}"
                    )
            columns = [self.names.index(word(name)) for name in wanted]
        else:
            columns = self._numeric_columns(rows)
        found = [self.names[at] for at in columns]
        in_place = wanted or all(_NUMBERED.fullmatch(name) for name in found)
        if known and not (in_place and len(found) == len(known)):
            raise self.table.error(
                f"needs the columns {', '.join(known)}, but has {', '.join(found) or 'none of numbers'};"
                " rename them, or list them in that order with --objectives"
            )
        if not columns:
            raise self.table.error(
                "has no column of numbers; it needs a row per point and a column per objective"
            )
        meanings = f" as {', '.join(known)}" if known else " as objectives to minimise (--objectives)"
        self.notes.append(f"read {', '.join(found)}{meanings}.")
        return dict(zip(known or found, columns, strict=True))

    def _numeric_columns(self, rows: list[Row]) -> list[int]:
        free = [
            at for at, name in enumerate(self.names) if not any(name in words for words in ROLES.values())
        ]
        columns = [at for at in free if self.names[at] not in COUNTERS]
        numeric = [at for at in columns if any(_has_number([row[at]]) for row in rows)]
        numeric = numeric or [at for at in columns if not any(row[at].text for row in rows)]
        for at in free:
            if not self.names[at] and at and (cells := [row[at] for row in rows if _has_number([row[at]])]):
                raise cells[0].error("holds a number in a column without a header")
        numbered = {at: int(match[1]) for at in numeric if (match := _NUMBERED.fullmatch(self.names[at]))}
        return sorted(numbered, key=numbered.__getitem__) if len(numbered) == len(numeric) else numeric

    def label(self, row: Row, role: str, default: str) -> str:
        """The row's instance, algorithm or seed; `default` if no column has that role."""
        if role not in self.roles:
            return default
        cell = row[self.roles[role]]
        if not cell.name():
            raise cell.error(f"is blank, but every row needs its {role}")
        return re.sub(r"^(\d+)[.,]0+$", r"\1", cell.text) if role == "seed" else cell.text

    def _point(self, row: Row, columns: list[int]) -> list[float] | None:
        """None for an infeasible point, and for a blank one, which stands for a run that found none."""
        if not any(row[at].text for at in columns):
            return None
        feasible = True
        if (at := self.roles.get("feasible")) is not None:
            if row[at].text.lower() not in _TRUTHS:
                raise row[at].error(f"{row[at].text!r} is neither true nor false")
            feasible = _TRUTHS[row[at].text.lower()]
        if not feasible or ("violation" in self.roles and self._number(row[self.roles["violation"]]) > 0):
            self.notes.append("infeasible points are left out.")
            return None
        return [self._number(row[at]) for at in columns]

    def _number(self, cell: Cell) -> float:
        number = self.numbers.read(cell)
        if abs(number) > LARGEST_VALUE:
            raise cell.error(f"{cell.text} is past the limit of {LARGEST_VALUE:g}")
        return number

    def most(self, rows: list[Row], role: str) -> float:
        """The most `seconds` or `evaluations` that these rows report; NaN if none does."""
        if not self.header or role not in self.roles:
            return np.nan
        at, factor = self.roles[role], 1.0
        if role == "seconds" and (unit := _UNIT.search(self.header[at].text)):
            if unit[1].lower() not in _SECONDS_PER:
                raise self.header[at].error(unknown("unit", unit[1], filter(None, _SECONDS_PER)))
            factor = _SECONDS_PER[unit[1].lower()]
        return factor * max((self._number(row[at]) for row in rows if row[at].text), default=np.nan)


def word(header: str) -> str:
    """`Utility work (s)` as `utility_work`, and `F[0]` as `f_0`."""
    bare = header if re.search(r"[(\[]\d+[)\]]$", header) else _UNIT.sub("", header)
    return re.sub(r"[\W_]+", "_", bare.casefold()).strip("_")


def _has_number(row: Row) -> bool:
    return any(
        isinstance(cell.value, float) or is_number(cell.text) or _NOT_FINITE.fullmatch(cell.text)
        for cell in row
    )


def _is_comment(row: Row) -> bool:
    return row[0].text.startswith(("# ", "##")) or (row[0].text.startswith("#") and len(filled(row)) == 1)
