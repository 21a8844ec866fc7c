"""From any readable file, and the flags, to an instance."""

import re
from pathlib import Path
from typing import NamedTuple

from evaluation.errors import InputError, in_file, unknown
from evaluation.examples import example_names, example_path
from evaluation.kinds import parse_instance
from evaluation.line import Instance, Plan
from evaluation.readers.cells import Table
from evaluation.readers.draft import Draft
from evaluation.readers.files.delimited import parse_delimited
from evaluation.readers.files.tables import read_content
from evaluation.readers.files.text import File, parse_json
from evaluation.readers.kinds import reader_of
from evaluation.readers.options import SHEET_OPTIONS, ReadOptions
from evaluation.readers.paced.benchmarks import parse_alb, parse_in2
from evaluation.readers.plans import PlanFile


class Reading(NamedTuple):
    """`notes` say what was understood and assumed. Show them to the user."""

    instance: Instance
    notes: list[str]


def read_instance(path: File, options: ReadOptions | None = None, notes: list[str] | None = None) -> Reading:
    """Read instance JSON, `.IN2`, `.alb`, CSV, TSV or xlsx; or a bundled example, by its name.

    Give `notes` to keep what was understood even when the file is then refused.
    """
    options = _resolved(options or ReadOptions())
    with in_file(path):
        return _finish(_read_draft(path, options, [] if notes is None else notes), options)


def read_instance_and_plan(
    path: File, plan_path: File, options: ReadOptions | None = None, number: int | None = None
) -> tuple[Reading, Plan]:
    """As `read_instance` and `read_plan`. A file with neither stations nor takt takes the plan's count."""
    options = _resolved(options or ReadOptions())
    with in_file(path):
        draft = _read_draft(path, options, [])
        plan = PlanFile(plan_path, number, draft.notes)
        if draft.form != "json":
            if not draft.has_layout(options) and (count := plan.station_count()):
                options = options.model_copy(update={"stations": count})
                draft.notes.append(f"Stations: {count}, as in the plan (--stations).")
            if plan.is_per_model():
                draft.data.setdefault("assignment", "per-model")
        reading = _finish(draft, options)
    return reading, plan.plan_for(reading.instance)


def read_instance_from_tables(tables: list[Table], name: str, options: ReadOptions) -> Reading:
    """As `read_instance`, for sheets that are in memory."""
    from evaluation.readers.sheets.book import read_sheets

    options, draft = _resolved(options), Draft({"format": 1, "kind": "paced", "name": name})
    read_sheets(tables, options, draft)
    return _finish(draft, options)


def _resolved(options: ReadOptions) -> ReadOptions:
    """`--start-from` may name a column in place of a file, and `--demand` a file in place of figures."""
    if options.demand and options.demand.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")):
        options = options.model_copy(
            update={"demand": None, "also": [*(options.also or ()), Path(options.demand)]}
        )
    name = options.start_from
    if name and options.current is None and not name.suffix and len(name.parts) == 1 and not name.exists():
        return options.model_copy(update={"start_from": None, "current": str(name)})
    return options


def _read_draft(path: File, options: ReadOptions, notes: list[str]) -> Draft:
    file = _locate(path)
    name = file.stem.encode(errors="replace").decode() or "line"
    draft = Draft({"format": 1, "kind": "paced", "name": name}, notes)
    guesses: list[str] = []
    if not isinstance(text := read_content(file, options.encoding, guesses), str):
        tables = text
    else:
        form = _text_form(text, file.suffix.lower())
        if form != "table":
            options.refuse(SHEET_OPTIONS, "applies to spreadsheets only")
        if form == "json":
            notes += guesses
            return Draft(parse_instance(parse_json(text)).to_json(), notes, "json")
        if form != "table":
            (parse_alb if form == "alb" else parse_in2)(text, draft)
            draft.form = "benchmark"
            return draft
        draft.notes += guesses
        tables = [parse_delimited(text, str(path))]
    from evaluation.readers.sheets.book import read_sheets

    read_sheets(tables, options, draft)
    return draft


def _locate(path: File) -> Path:
    file, name = Path(path), str(path)
    try:
        if file.is_dir() and (file / "instance.json").is_file() and name not in example_names():
            return file / "instance.json"
        if file.exists() and not file.is_dir():
            return file
    except OSError:
        return file
    if name.removesuffix(".json") in example_names():
        return example_path(name.removesuffix(".json"))
    if file.name == name and not file.suffix and not file.exists():
        raise InputError(f"no such file, and {unknown('example', name, example_names())}")
    return file


def _text_form(text: str, suffix: str) -> str:
    if suffix == ".json" or re.match(r'\s*\{\s*"', text):
        return "json"
    if suffix == ".alb" or re.search(r"(?im)^ *<number of tasks>", text[:5000]):
        return "alb"
    unnamed = suffix not in (".csv", ".tsv") and re.match(r"\s*\d+\s*\n\s*[\d.]+\s*\n", text)
    return "in2" if suffix == ".in2" or unnamed else "table"


def _finish(draft: Draft, options: ReadOptions) -> Reading:
    reader_of(draft.data["kind"]).apply_options(draft, options)
    if options.objectives is not None:
        draft.data["objectives"] = options.objectives
        draft.places["objectives"] = ("--objectives", None)
    return Reading(draft.validated(), draft.notes)
