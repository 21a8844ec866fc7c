"""What the report's scripts know of a run."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from cli.formatting import label
from cli.report.plant import handover_data, page_plant
from cli.report.search import search_data
from cli.results.plan_choice import chosen_row, compromise_row, extremes_that_differ
from cli.results.runs import NO_FEASIBLE_PLAN, effort, plans_at, proof_verdict, unfinished_notice
from cli.simulation.saved import saved_simulation
from cli.views import CurrentPlan, View, view_for
from evaluation.errors import InputError
from evaluation.kinds import line_for, meanings_for
from evaluation.line import Line, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.spacing import unmet_rules

if TYPE_CHECKING:
    from islands import Run

MAX_PLANS = 5_000
MAX_PLAN_BYTES = 20_000_000
"""A page with more than either holds an even sample of the front."""


def report_data(run: "Run", which: str | None = None) -> dict[str, Any]:
    """The page's `report` object, in JSON form. Raises InputError if the run holds no plan."""
    if not len(run.values):
        raise InputError("holds no plan to show", file=run.folder)
    line, objectives = line_for(run.instance), run.objectives
    view, meanings = view_for(line), meanings_for(run.instance)
    today = view.current_plan()
    compromise, extremes = (
        compromise_row(run.values, objectives),
        extremes_that_differ(run.values, objectives),
    )
    (sample,) = plans_at(run, [compromise])
    room = min(MAX_PLANS, MAX_PLAN_BYTES // len(json.dumps(view.page_plan(sample), separators=(",", ":"))))
    spread = np.linspace(0, len(run.values) - 1, min(room, len(run.values))).round().astype(int)
    named = [chosen_row(which, run.values, objectives), compromise, *extremes.values()]
    rows = sorted({*named, *spread.tolist()})
    plans = plans_at(run, rows)
    seed = [] if run.info.seed is None else [f"seed {run.info.seed}"]
    return {
        "facts": [f"{label(run.instance.kind)} line", view.sizes, effort(run), *seed],
        "notices": _notices(run, today, len(rows)),
        "objectives": [
            {
                "label": label(name),
                "meaning": meanings[name],
                "compared": bool(today and today.compares(name)),
            }
            for name in objectives
        ],
        "total": len(run.values),
        "numbers": [row + 1 for row in rows],
        "values": run.values[rows].tolist(),
        "opening": rows.index(named[0]),
        "compromise": rows.index(compromise),
        "extremes": [
            {"label": f"Least {label(name).lower()}", "row": rows.index(row)}
            for name, row in extremes.items()
        ],
        "ratios": [{"label": ratio.label, "basis": ratio.basis} for ratio in view.ratios(sample)],
        "line": _page_line(view, line),
        "plans": [_entry(view, plan, [] if run.feasible else line.assess(plan).violations) for plan in plans],
        "today": _today(today, objectives) if today and today.objectives else None,
        "search": search_data(run),
        "simulation": saved_simulation(run),
        "handover": handover_data(line, plans, [rows.index(row) for row in named])
        if isinstance(line, PacedLine) and line.tasks
        else None,
    }


def _page_line(view: View, line: Line) -> dict[str, Any]:
    return view.page_line() | (page_plant(line) if isinstance(line, PacedLine) else {})


def _entry(view: View, plan: Plan, violations: list[str]) -> dict[str, Any]:
    ratios = [ratio.value for ratio in view.ratios(plan)]
    return {"plan": view.page_plan(plan), "ratios": ratios, "violations": violations}


def _today(today: CurrentPlan, objectives: list[str]) -> dict[str, Any]:
    """With its own line, which may have other stations. An assumed sequence is not drawn."""
    view = view_for(today.line)
    entry = _entry(view, today.plan, today.violations)
    if today.assumes_sequence:
        entry["plan"]["sequence"] = None
    entry |= {"name": today.name.capitalize(), "label": today.label}
    return entry | {
        "line": _page_line(view, today.line),
        "values": [today.value(name) for name in objectives],
    }


def _unmet(run: "Run") -> list[str]:
    instance = run.instance
    return (
        unmet_rules(PacedLine(instance)) if isinstance(instance, PacedInstance) and instance.spacing else []
    )


def _notices(run: "Run", today: CurrentPlan | None, shown: int) -> list[dict[str, Any]]:
    total = len(run.values)
    texts = [
        unfinished_notice(run),
        proof_verdict(run),
        today and today.caveat,
        *(f"No sequence keeps this rule: {cause}." for cause in _unmet(run)),
        shown < total and f"This page holds {shown:,} of the {total:,} plans; mmal show prints any of them.",
    ]
    notices: list[dict[str, Any]] = [{"text": text, "lines": []} for text in texts if text]
    if today and not today.objectives:
        notices.append({"text": today.verdict, "lines": today.violations})
    if not run.feasible:
        notices.append({"text": f"{NO_FEASIBLE_PLAN} This one comes closest.", "lines": [], "bad": True})
    return notices
