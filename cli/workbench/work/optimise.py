"""Search on from the draft, under its pins."""

from pathlib import Path
from threading import Event, Thread
from typing import Any

import numpy as np

from cli.results.plan_choice import compromise_row
from cli.results.runs import NO_FEASIBLE_PLAN, bound_verdict, plans_at
from cli.workbench.jobs import Tell
from cli.workbench.work import spare_cores
from evaluation.arrays import excess
from evaluation.line import Instance, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.fields import Pins
from islands import Progress, Run, Search

_SLICE_SECONDS = 0.6
"""How often the page gets the front."""


def pinned_instance(instance: Instance, plan: Plan, pins: Pins) -> Instance:
    """The instance whose search starts from the plan."""
    return instance.changed(start=[plan], pinned=pins.model_dump())


def opened_search(instance: Instance, cancel: Event, seed: int = 0) -> Search:
    """One that `cancel` stops."""
    search = Search(instance, seed=seed, backend="threads", workers=spare_cores())

    def stop() -> None:
        cancel.wait()
        search.stop()

    Thread(target=stop, daemon=True).start()
    return search


def work(
    tell: Tell,
    cancel: Event,
    instance: Instance,
    plan: Plan | None,
    pins: Pins,
    seconds: float,
    seed: int,
    folder: Path,
) -> dict[str, Any]:
    """Saves the front in `folder`, and offers its compromise: of the plans no worse than `plan`, if any."""
    if plan is not None:
        instance = pinned_instance(instance, plan, pins)

    def pass_on(progress: Progress) -> None:
        if progress.notice and not len(progress.values):
            tell(notice=progress.notice)

    tell(seconds=0, limit=seconds)
    with opened_search(instance, cancel, seed) as search:
        spent = 0.0
        while True:
            run = search.run(min(_SLICE_SECONDS, seconds - spent), on_progress=pass_on)
            spent = run.info.search_seconds
            tell(seconds=spent, notice=None, **front_news(run))
            if cancel.is_set() or spent >= seconds or run.info.stopped_by == "bound":
                break
        if not len(run.values):
            return {"status": "stopped"}
        search.save(folder, overwrite=True)
    return {"label": "Optimise"} | _offer(run, plan)


def front_news(run: Run) -> dict[str, Any]:
    """What the page needs to draw a front, and the server to give out its plans."""
    return {
        "front": run.front,
        "values": run.values.tolist(),
        "feasible": run.feasible,
        "objectives": run.objectives,
    }


def _offer(run: Run, start: Plan | None) -> dict[str, Any]:
    rows, instance = np.arange(len(run.values)), run.instance
    verdict = bound_verdict(run) or ""
    if not run.feasible:
        verdict = f"{NO_FEASIBLE_PLAN} The one that comes closest is in the list."
        return {"verdict": verdict} | ({"plan": run.plans[0]} if start is None else {})
    if start is not None and isinstance(instance, PacedInstance):
        assessment = PacedLine(instance).assess(start)
        if assessment.feasible and not instance.ranked:
            own = np.array([assessment.objectives[name] for name in run.objectives])
            rows = rows[~excess(run.values, own).any(axis=1) & excess(own, run.values).any(axis=1)]
            if not len(rows):
                others = " The front shows what can be traded." * (len(run.values) > 1)
                return {"verdict": f"No plan was found that beats the draft outright.{others} {verdict}"}
    row = rows[compromise_row(run.values[rows], run.objectives)]
    return {"plan": plans_at(run, [row])[0], "verdict": verdict}
