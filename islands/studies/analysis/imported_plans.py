"""Other tools' plans, from JSON or a table with a row for each. Their values are scored here, not trusted."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from evaluation.errors import InputError, in_file, unknown
from evaluation.indicators import pareto_front
from evaluation.kinds import line_for
from evaluation.line import Instance, Line, Plan
from evaluation.readers.cells import Row, Table
from evaluation.readers.files.tables import read_tables
from evaluation.readers.files.text import parse_json, read_json
from evaluation.readers.values.numbers import is_number, parse_number
from islands.studies.analysis.imported_fronts import ROLES, SUMMARIES, Sheet, word
from islands.studies.outcomes import Outcome

_PARTS = ("sequence", "balance", "orders", "workers", "lines")
_CLAIM_TOLERANCE = 1e-4
"""A table may hold rounded values."""


class Entry(NamedTuple):
    """One plan of a file."""

    place: str
    plan: Plan
    """Empty for a run that found none."""
    fields: Mapping[str, Any]
    """What stands beside it, by `word`: whose it is, what it cost, and the values that it claims."""

    def role(self, name: str, default: Any) -> Any:
        """The field that has this role, under any of its names."""
        return next(
            (self.fields[key] for key in ROLES[name] if self.fields.get(key) not in (None, "")), default
        )


def read_entries(
    path: Path, decimal: str | None, encoding: str | None, notes: list[str]
) -> list[Entry] | None:
    """None if the file holds no plans."""
    with in_file(path):
        if path.suffix.lower() == ".json":
            data = read_json(path)
            return [
                _from_json(at, each) for at, each in enumerate(data if isinstance(data, list) else [data], 1)
            ]
        tables = [table for table in read_tables(path, encoding, []) if not table.source.hidden]
        return [
            entry for table in tables for entry in _from_table(table, len(tables) > 1, decimal, notes)
        ] or None


def _from_json(number: int, item: Any) -> Entry:
    plan = (
        item.get("plan", {key: item[key] for key in _PARTS if key in item} or 0)
        if isinstance(item, dict)
        else 0
    )
    if not isinstance(plan, dict | None):
        raise InputError(
            'should be a plan, or an object with a "plan", as mmal export writes', f"plan {number}"
        )
    claims = item["objectives"] if isinstance(item.get("objectives"), dict) else {}
    return Entry(f"plan {number}", plan or {}, {word(key): value for key, value in (item | claims).items()})


def _from_table(table: Table, among_others: bool, decimal: str | None, notes: list[str]) -> list[Entry]:
    """Each part of a plan is a column of JSON, as in a CSV export."""

    def parts(header: Row, below: list[Row]) -> dict[str, int]:
        named = {word(cell.text): at for at, cell in enumerate(header) if word(cell.text) in _PARTS}
        return {
            name: at for name, at in named.items() if any(row[at].text[:1] in ("[", "{") for row in below)
        }

    for top, header in enumerate(table.rows[:10]):
        if columns := parts(header, rows := table.rows[top + 1 :]):
            break
    else:
        return []
    sheet, entries = Sheet(table, header, rows, decimal, notes), []
    if "island" in sheet.names:  # An export names the island that found each plan, which is no contender.
        sheet.roles.pop("algorithm", None)
    for row in sheet.rows:
        plan: Plan = {}
        for name, at in columns.items():
            try:
                plan |= {name: parse_json(row[at].text)} if row[at].text else {}
            except InputError as error:
                raise row[at].error(error.cause) from None
        if not plan and any(word(cell.text) in SUMMARIES for cell in row):
            continue
        fields: dict[str, Any] = {
            name: sheet.numbers.read(cell)
            for name, cell in zip(sheet.names, row, strict=True)
            if is_number(cell.text) and not any(name in words for words in ROLES.values())
        }
        defaults = {"instance": "", "algorithm": str(table.source.sheet) * among_others, "seed": ""}
        fields |= {role: sheet.label(row, role, default) for role, default in defaults.items()}
        fields |= {role: sheet.most([row], role) for role in ("seconds", "evaluations")}
        entries.append(Entry(f"line {row[0].row}", plan, fields))
    return entries


def rescored(
    path: Path, entries: list[Entry], instances: Mapping[str, Callable[[], Instance]], caveats: list[str]
) -> list[Outcome]:
    """A run for each instance, algorithm and seed. Plans that break a rule are left out, with a caveat."""
    runs: dict[tuple[str, str, str], list[Entry]] = defaultdict(list)
    faults: dict[str, list[str]] = defaultdict(list)
    with in_file(path):
        if not entries:
            raise InputError("holds no plan")
        for entry in entries:
            key = _instance_of(entry, instances), entry.role("algorithm", path.stem), entry.role("seed", 0)
            runs[key[0], str(key[1]), str(key[2]).removesuffix(".0")].append(entry)
        lines = {name: line_for(instances[name]()) for name in {key[0] for key in runs}}
        outcomes = []
        for (instance, contender, seed), own in runs.items():
            objectives = tuple(lines[instance].instance.objectives)
            points = [point for entry in own if (point := _score(lines[instance], entry, faults))]
            front = pareto_front(np.array(points).reshape(-1, len(objectives)))
            seconds, evaluations = (
                np.fmax.reduce([_number(each.role(role, "")) for each in own])
                for role in ("seconds", "evaluations")
            )
            source = None if own[0].role("algorithm", None) else str(path)
            outcomes.append(
                Outcome(
                    instance,
                    contender,
                    seed,
                    objectives,
                    front,
                    str(path),
                    seconds,
                    evaluations,
                    contender_key=source,
                )
            )
    for fault, cases in faults.items():
        caveats.append(f"{path}: {len(cases):,} of {len(entries):,} plans {fault} ({cases[0]}).")
    return outcomes


def _instance_of(entry: Entry, instances: Mapping[str, object]) -> str:
    if not instances:
        raise InputError("holds plans, which need their line to be scored; give --instance, or a run of it")
    if (name := entry.role("instance", None)) is None and len(instances) > 1:
        raise InputError(f"needs an `instance`, to say which of {len(instances)} it is for", entry.place)
    name = next(iter(instances)) if name is None else str(name)
    if name not in instances:
        raise InputError(unknown("instance", name, instances), entry.place)
    return name


def _score(line: Line, entry: Entry, faults: dict[str, list[str]]) -> list[float] | None:
    if not entry.plan:
        return None
    try:
        assessment = line.assess(entry.plan)
    except InputError as error:
        raise InputError(str(error), entry.place) from None
    if assessment.violations:
        faults["break a rule, and are left out"].append(f"{entry.place}: {assessment.violations[0]}")
        return None
    if absent := [name for name in line.instance.objectives if name not in assessment.objectives]:
        raise InputError(f"{absent[0]} is defined by a Python file; give that with --plugin", entry.place)
    values = {name: assessment.objectives[name] for name in line.instance.objectives}
    for name, value in values.items():
        claim = _number(entry.fields.get(word(name), ""))
        if not math.isnan(claim) and not math.isclose(claim, value, rel_tol=_CLAIM_TOLERANCE, abs_tol=1e-9):
            case = f"{entry.place}: {name} is {value:.10g}, not {claim:.10g}"
            faults["claim other values than they score here"].append(case)
            break
    return list(values.values())


def _number(given: object) -> float:
    number = parse_number(str(given))
    return math.nan if number is None else float(number)
