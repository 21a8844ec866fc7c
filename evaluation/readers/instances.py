"""From any readable file, and the flags, to an instance."""

import re
from pathlib import Path
from typing import Literal, NamedTuple

from evaluation.errors import InputError, in_file, unknown
from evaluation.examples import example_names, example_path
from evaluation.kinds import parse_instance
from evaluation.line import Instance, Plan
from evaluation.readers import goals
from evaluation.readers.classic import parse_alb, parse_in2
from evaluation.readers.delimited import parse_delimited
from evaluation.readers.demand import set_demands
from evaluation.readers.draft import Draft
from evaluation.readers.layout import assume_launch_interval, set_layout
from evaluation.readers.options import SHEET_OPTIONS, ReadOptions
from evaluation.readers.plans import PlanFile
from evaluation.readers.rule_flags import add_rules
from evaluation.readers.tables import is_workbook, parse_workbook
from evaluation.readers.text import File, decode, parse_json, read_bytes

Form = Literal["json", "benchmark", "sheet"]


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
        return _finish(*_read_draft(path, options, [] if notes is None else notes), options)


def read_instance_and_plan(
    path: File, plan_path: File, options: ReadOptions | None = None, number: int | None = None
) -> tuple[Reading, Plan]:
    """As `read_instance` and `read_plan`. A file with neither stations nor takt takes the plan's count."""
    options = _resolved(options or ReadOptions())
    with in_file(path):
        draft, form = _read_draft(path, options, [])
        plan = PlanFile(plan_path, number, draft.notes)
        if form != "json":
            if not _layout_is_given(draft, options) and (count := plan.station_count()):
                options = options.model_copy(update={"stations": count})
                draft.notes.append(f"Stations: {count}, as in the plan (--stations).")
            if plan.is_per_model():
                draft.data.setdefault("assignment", "per-model")
        reading = _finish(draft, form, options)
    return reading, plan.plan_for(reading.instance)


def _resolved(options: ReadOptions) -> ReadOptions:
    """`--start-from` may name a column in place of a file, and `--demand` a file in place of figures."""
    if options.demand and options.demand.lower().endswith((".csv", ".tsv", ".txt", ".xlsx")):
        options = options.model_copy(
            update={"demand": None, "also": [*(options.also or ()), Path(options.demand)]}
        )
    name = options.start_from
    if name and options.current is None and not name.suffix and len(name.parts) == 1 and not name.exists():
        return options.model_copy(update={"start_from": None, "current": str(name)})
    return options


def _layout_is_given(draft: Draft, options: ReadOptions) -> bool:
    stations = draft.data.get("stations") and not draft.stations_assumed
    return bool(stations or draft.data.get("takt") or options.stations or options.takt)


def _read_draft(path: File, options: ReadOptions, notes: list[str]) -> tuple[Draft, Form]:
    file = _locate(path)
    data = read_bytes(file)
    name = file.stem.encode(errors="replace").decode() or "line"
    draft = Draft({"format": 1, "kind": "paced", "name": name}, notes)
    if is_workbook(data):
        tables = parse_workbook(data, str(path))
    else:
        guesses: list[str] = []
        text = decode(data, options.encoding, guesses)
        form = _text_form(text, file.suffix.lower())
        if form != "table":
            options.refuse(SHEET_OPTIONS, "applies to spreadsheets only")
        if form == "json":
            notes += guesses
            return Draft(parse_instance(parse_json(text)).to_json(), notes), "json"
        if form != "table":
            (parse_alb if form == "alb" else parse_in2)(text, draft)
            return draft, "benchmark"
        draft.notes += guesses
        tables = [parse_delimited(text, str(path))]
    from evaluation.readers.sheets import read_sheets

    read_sheets(tables, options, draft)
    return draft, "sheet"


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


def _finish(draft: Draft, form: Form, options: ReadOptions) -> Reading:
    data = draft.data
    if data["kind"] == "paced":
        _finish_paced(draft, form, options)
    else:
        others = [name for name in options.given() if name not in ("objectives", "encoding")]
        options.refuse(others, f"applies to paced lines only, and this one is {data['kind']}")
    if options.objectives is not None:
        data["objectives"] = options.objectives
        draft.places["objectives"] = ("--objectives", None)
    return Reading(draft.validated(), draft.notes)


def _finish_paced(draft: Draft, form: Form, options: ReadOptions) -> None:
    data = draft.data
    own, was_open = data.get("objectives"), not data.get("stations")
    if form == "sheet" or options.demand is not None or options.demand_step:
        step = data.pop("demand_step", None)
        set_demands(draft, options.demand, options.demand_step or step)
    if options.assignment:
        data["assignment"] = options.assignment
    today = options.start_from and PlanFile(options.start_from, None, draft.notes)
    if not _layout_is_given(draft, options) and (
        count := today.station_count() if today else len(data.get("stations", ()))
    ):
        options = options.model_copy(update={"stations": count})
        draft.notes.append(f"Stations: {count}, as today (--stations, --takt).")
    set_layout(draft, options)
    add_rules(draft, options)
    if own:
        objectives = goals.carried_over(own, data, was_open)
    else:
        objectives = goals.sensible_objectives(data) if form == "sheet" else [goals.first_objective(data)]
    assume_launch_interval(draft)
    if today:
        data.pop("current", None)
        data["objectives"] = [goals.first_objective(data)]
        data["current"] = today.plan_for(draft.validated(), as_today=True)
        draft.places["current"] = ("today's plan", str(options.start_from))
    if "tasks" in data and "current" in data and (today or not own) and "moved_tasks" not in objectives:
        objectives = [*objectives, "moved_tasks"]
    data["objectives"] = objectives
    if options.objectives is None and objectives != own:
        goals.state_objectives(draft)
