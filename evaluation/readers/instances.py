"""From any readable file, and the flags, to an instance."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from evaluation.errors import InputError, in_file, unknown
from evaluation.examples import example_names, example_path
from evaluation.kinds import parse_instance
from evaluation.limits import MAX_NUMBER
from evaluation.line import Instance, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.clock_fields import UNIT_OF
from evaluation.paced.conditions import condition_notes
from evaluation.paced.day_notes import day_notes
from evaluation.readers.cells import Table
from evaluation.readers.choices import ChoiceError, tried
from evaluation.readers.draft import Draft, Places
from evaluation.readers.files.delimited import parse_delimited
from evaluation.readers.files.graphviz import is_graph
from evaluation.readers.files.tables import read_content
from evaluation.readers.files.text import File, parse_json
from evaluation.readers.kinds import reader_of
from evaluation.readers.options import SHEET_OPTIONS, ReadOptions
from evaluation.readers.orders.csplib import is_csplib, parse_csplib
from evaluation.readers.orders.renault import is_renault, read_renault
from evaluation.readers.paced.benchmarks import is_in2, parse_alb, parse_in2
from evaluation.readers.plans import PlanFile


class Reading(NamedTuple):
    """`notes` say what was understood and assumed. Show them to the user."""

    instance: Instance
    notes: list[str]


def read_instance(
    path: File,
    options: ReadOptions | None = None,
    notes: list[str] | None = None,
    places: Places | None = None,
) -> Reading:
    """Read instance JSON, CSV, a workbook, a benchmark's file or folder, or a bundled example by its name.

    Give `notes` to keep what was understood even when the file is then refused, and `places` to learn where
    each field was written (see `place_of`).
    """
    options = _resolved(options or ReadOptions())
    with in_file(path), _offering(lambda chosen: _read_draft(path, chosen, []), options):
        draft = _read_draft(path, options, [] if notes is None else notes)
        if places is not None:
            places |= draft.places
            draft.places = places
        return _finish(draft, options)


def read_instance_and_plan(
    path: File, plan_path: File, options: ReadOptions | None = None, number: int | None = None
) -> tuple[Reading, Plan]:
    """As `read_instance` and `read_plan`. A file with neither stations nor takt takes the plan's count."""
    options = _resolved(options or ReadOptions())
    with in_file(path), _offering(lambda chosen: _read_draft(path, chosen, []), options):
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
    from evaluation.readers.orders.book import read_book

    def drafted(chosen: ReadOptions) -> Draft:
        draft = Draft({"format": 1, "kind": "paced", "name": name})
        read_book(tables, chosen, draft)
        return draft

    options = _resolved(options)
    with _offering(drafted, options):
        return _finish(drafted(options), options)


@contextmanager
def _offering(drafted: Callable[[ReadOptions], Draft], options: ReadOptions) -> Iterator[None]:
    """Keep only those of an error's choices that make the input read."""

    def read(chosen: ReadOptions) -> None:
        draft = drafted(chosen)
        if not draft.has_layout(chosen) and not draft.data.get("stations"):
            chosen = chosen.model_copy(update={"takt": MAX_NUMBER})
        _finish(draft, chosen)

    try:
        yield
    except ChoiceError as error:
        raise tried(error, options, read) from None


def _resolved(options: ReadOptions) -> ReadOptions:
    """`--start-from` may name a column in place of a file, and `--demand` a file in place of figures."""
    if options.demand and options.demand.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")):
        options = options.model_copy(
            update={"demand": None, "also": [*(options.also or ()), Path(options.demand)]}
        )
    if files := [Path(text) for text in options.take_rates or () if "=" not in text and Path(text).suffix]:
        rates = [text for text in options.take_rates or () if Path(text) not in files]
        options = options.model_copy(update={"take_rates": rates, "also": [*(options.also or ()), *files]})
    name = options.start_from
    if name and options.current is None and not name.suffix and len(name.parts) == 1 and not name.exists():
        return options.model_copy(update={"start_from": None, "current": str(name)})
    return options


def _read_draft(path: File, options: ReadOptions, notes: list[str]) -> Draft:
    file = _locate(path)
    name = file.stem.encode(errors="replace").decode() or "line"
    draft = Draft({"format": 1, "kind": "paced", "name": name}, notes)
    if is_renault(file):
        _refuse_sheet_options(options, "renault")
        draft.data["name"] = file.resolve().name.encode(errors="replace").decode() or name
        read_renault(file, options.encoding, draft)
        return draft
    guesses: list[str] = []
    if not isinstance(text := read_content(file, options.encoding, guesses), str):
        tables = text
    else:
        form = _text_form(text, file.suffix.lower(), options)
        if form != "table":
            _refuse_sheet_options(options, form)
        if form == "json":
            notes += guesses
            return Draft(parse_instance(parse_json(text)).to_json(), notes, "json")
        if form != "table":
            if form == "alb":
                parse_alb(text, draft)
            elif form == "csplib":
                parse_csplib(text, draft)
            else:
                parse_in2(text, draft, options.header_row)
            draft.form = "benchmark"
            return draft
        draft.notes += guesses
        tables = [parse_delimited(text, str(path), options.decimal)]
    from evaluation.readers.orders.book import read_book

    read_book(tables, options, draft)
    return draft


def _refuse_sheet_options(options: ReadOptions, form: str) -> None:
    allowed = ["header_row"] * (form == "in2")
    if options.orders or options.add or options.replan or options.previous or options.take_rates is not None:
        allowed += ["sheet", "decimal", "ignore", "also"]
    options.refuse([name for name in SHEET_OPTIONS if name not in allowed], "applies to spreadsheets only")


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


def _text_form(text: str, suffix: str, options: ReadOptions) -> str:
    if suffix == ".json" or re.match(r'\s*\{\s*"', text):
        return "json"
    if is_graph(text):
        raise InputError(
            "is a Graphviz graph, which gives precedence only; it goes beside a task list with times"
        )
    tags = re.findall(r"(?m)^ *<([^<>/\n]+)>[ \d.]*$", text[:100_000])
    tagged = (len(tags) > 1 and "</" not in text) or re.match(
        r"(?i)\s*<(?!html|table)[\w ]+>[ \d.]*\n *\d", text
    )
    if suffix == ".alb" or "<number of tasks>" in text[:5000].lower() or tagged:
        return "alb"
    if is_csplib(text):
        return "csplib"
    return "in2" if is_in2(text, suffix, options) else "table"


def _finish(draft: Draft, options: ReadOptions) -> Reading:
    if options.ranked is not None:
        draft.data["ranked"] = options.ranked
        if draft.day:
            draft.day.settings.pop("ranked", None)
    if draft.unit in UNIT_OF and draft.unit != 1:
        draft.data["time_unit"] = UNIT_OF[draft.unit]
    reader_of(draft.data["kind"]).apply_options(draft, options)
    if options.objectives is not None:
        draft.data["objectives"] = options.objectives
        draft.places["objectives"] = ("--objectives", None)
    instance = draft.validated()
    if isinstance(instance, PacedInstance):
        draft.notes += [f"{note[0].upper()}{note[1:]}." for note in condition_notes(instance)]
        draft.notes += day_notes(PacedLine(instance)) if instance.is_day else []
    return Reading(instance, draft.notes)
