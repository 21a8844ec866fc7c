"""What the flags add to a paced line."""

from evaluation.readers.draft import Draft
from evaluation.readers.options import ANY_KIND_OPTIONS, DAY_OPTIONS, ReadOptions
from evaluation.readers.paced.floor import floor_question, set_floor, suited
from evaluation.readers.paced.layout import assume_launch_interval, set_layout
from evaluation.readers.paced.objectives import (
    carried_over,
    day_objectives,
    first_objective,
    sensible_objectives,
    state_objectives,
)
from evaluation.readers.paced.plant import apply_plant_flags
from evaluation.readers.paced.rule_flags import add_rules
from evaluation.readers.paced.starts import Starts
from evaluation.readers.plans import PlanFile
from evaluation.readers.sheets.tasks.conditions import await_orders, read_conditions
from evaluation.readers.sheets.tasks.plant_columns import keep_unused
from evaluation.readers.values.demand import set_demands

_OF_ORDER_LISTS = ("sheet", "header_row", "decimal", "also", "ignore")


def apply_options(draft: Draft, options: ReadOptions) -> None:
    """Give the draft its demands or orders, stations, rules, current plan and objectives."""
    data = draft.data
    own, layout, starts = data.get("objectives"), data.get("layout"), Starts(draft)
    known = day_objectives(data) if draft.form != "sheet" else []
    step = data.pop("demand_step", None)
    is_drawn = options.take_rates is not None or options.order_count or (draft.day and draft.day.rates)
    has_orders = is_drawn or (draft.day and draft.day.orders) or options.orders or "orders" in data
    has_demand = options.demand is not None or options.demand_step
    if not has_orders and (draft.form == "sheet" or has_demand):
        set_demands(draft, options.demand, options.demand_step or step)
    earlier, found = None, draft.task_list
    if draft.day or set(options.given()) & set(DAY_OPTIONS) or (has_orders and has_demand):
        from evaluation.readers.orders.flags import apply_day

        if found:
            listed = draft.day and draft.day.orders
            await_orders(found, data, bool(options.orders or (listed and listed.having("model"))))
        earlier = apply_day(draft, options, step)
    if found:
        if "tasks" in data:
            read_conditions(found, draft)
            keep_unused(found, draft)
        found.describe(draft.notes)
    if has_orders and not data.get("take_rates"):
        options.refuse(("demand", "demand_step"), "does not apply, since the orders give the demand")
    if draft.has_times:
        objectives = _apply_line(draft, options, own)
    else:
        of_any = (*ANY_KIND_OPTIONS, *DAY_OPTIONS, *_OF_ORDER_LISTS, *["demand"] * bool(has_orders))
        if "calendar" in data and (interval := options.launch_interval or options.takt):
            data["launch_interval"], of_any = interval, (*of_any, "launch_interval", "takt")
        refused = [name for name in options.given() if name not in of_any]
        options.refuse(refused, "needs tasks or station times, and this day of orders has neither")
        objectives = own or sensible_objectives(data)
    if draft.form != "sheet":
        # What the flags bring in is minimised too, and what the file's author left out is not.
        objectives = list(
            dict.fromkeys(objectives + [each for each in day_objectives(data) if each not in known])
        )
    if earlier is not None:
        if earlier.balance and "tasks" in data and layout in (None, data.get("layout")):
            from evaluation.readers.orders.replanning import keep_balance

            keep_balance(draft)
        if "moved_orders" not in objectives and (data.get("max_moved") is None or data.get("ranked")):
            objectives = [*objectives, "moved_orders"]
    elif "reference" not in data:
        objectives = [name for name in objectives if name != "moved_orders"] or objectives
    starts.put_back(options.replan is not None, "tasks" in data and bool(earlier and earlier.balance))
    data["objectives"] = objectives
    if options.objectives is None and objectives != own:
        state_objectives(draft)


def _apply_line(draft: Draft, options: ReadOptions, own: list[str] | None) -> list[str]:
    """The stations, their rules and today's plan. Returns the objectives."""
    data = draft.data
    was_open = not data.get("stations")
    if options.assignment:
        data["assignment"] = options.assignment
    start = options.start_from and PlanFile(options.start_from, None, draft.notes)
    if not draft.has_layout(options) and (
        count := start.station_count() if start else len(data.get("stations", ()))
    ):
        options = options.model_copy(update={"stations": count})
        draft.notes.append(f"Stations: {count}, as today (--stations, --takt).")
    set_floor(draft, options)
    set_layout(draft, options)
    add_rules(draft, options)
    apply_plant_flags(draft, options)
    if own:
        objectives = suited(carried_over(own, data, was_open, options), draft, options)
    else:
        question = floor_question(data) or [first_objective(data)]
        objectives = sensible_objectives(data) if draft.form == "sheet" else question
    posts = data.get("current", {}).get("workers") if draft.form == "sheet" else None
    if start or (posts and "balance" not in data["current"]):
        data.pop("current", None)
        draft.notes += ["Today's stations of the workers are not used, since the tasks have none."] * (
            not start
        )
    assume_launch_interval(draft)
    if start:
        data["objectives"] = [first_objective(data)]
        data["current"] = ({"workers": posts} if posts else {}) | start.plan_for(draft.validated(), True)
        draft.places["current"] = ("today's plan", str(options.start_from))
    today = data.get("current", {}) if "tasks" in data else {}
    moves = [
        name for name, part in (("moved_workers", "workers"), ("moved_tasks", "balance")) if today.get(part)
    ]
    if today and any(each.get("absent") for each in data.get("workers", ())) and (options.absent or not own):
        return [first_objective(data), *moves, *day_objectives(data)]
    return list(dict.fromkeys(objectives + moves * bool(start or not own)))
