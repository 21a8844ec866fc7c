"""What the flags add to a paced line."""

from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.paced.layout import assume_launch_interval, set_layout
from evaluation.readers.paced.objectives import (
    carried_over,
    first_objective,
    sensible_objectives,
    state_objectives,
)
from evaluation.readers.paced.rule_flags import add_rules
from evaluation.readers.plans import PlanFile
from evaluation.readers.values.demand import set_demands


def apply_options(draft: Draft, options: ReadOptions) -> None:
    """Give the draft its demands, stations, rules, current plan and objectives."""
    data = draft.data
    if draft.form == "json" and not data.keys() & {"tasks", "station_times"}:
        others = [name for name in options.given() if name not in ("objectives", "encoding")]
        options.refuse(others, "needs tasks or station times, and this day of orders has neither")
        return
    own, was_open = data.get("objectives"), not data.get("stations")
    if draft.form == "sheet" or options.demand is not None or options.demand_step:
        step = data.pop("demand_step", None)
        set_demands(draft, options.demand, options.demand_step or step)
    if options.assignment:
        data["assignment"] = options.assignment
    start = options.start_from and PlanFile(options.start_from, None, draft.notes)
    if not draft.has_layout(options) and (
        count := start.station_count() if start else len(data.get("stations", ()))
    ):
        options = options.model_copy(update={"stations": count})
        draft.notes.append(f"Stations: {count}, as today (--stations, --takt).")
    set_layout(draft, options)
    add_rules(draft, options)
    if own:
        objectives = carried_over(own, data, was_open)
    else:
        objectives = sensible_objectives(data) if draft.form == "sheet" else [first_objective(data)]
    assume_launch_interval(draft)
    if start:
        data.pop("current", None)
        data["objectives"] = [first_objective(data)]
        data["current"] = start.plan_for(draft.validated(), as_current=True)
        draft.places["current"] = ("today's plan", str(options.start_from))
    if "tasks" in data and "current" in data and (start or not own) and "moved_tasks" not in objectives:
        objectives = [*objectives, "moved_tasks"]
    data["objectives"] = objectives
    if options.objectives is None and objectives != own:
        state_objectives(draft)
