"""A day of orders on the page and in the terminal."""

from dataclasses import replace
from typing import Any

from cli.formatting import counted
from cli.views import CurrentPlan, Listing, Ratio
from cli.views.launch_list import has_families, launch_table
from cli.views.paced_straight import PacedView
from evaluation.line import Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.day_objectives import DAY_OBJECTIVES
from evaluation.paced.launch_list import rule_results
from evaluation.paced.moves import moved_flags

_OF_A_DAY = {"format", "kind", "name", "cyclic", "models", "spacing", "batch_limit", "previous", "orders"}


class DayView(PacedView):
    """Adds a day's orders, colours and rules to the view of its line."""

    @property
    def sizes(self) -> str:
        """Those of the day, then those of the line."""
        line = self.line
        counts = f"{counted(line.models, 'model')}, {counted(line.units, 'unit')}, "
        return ", ".join(_sizes(line) + ([super().sizes.removeprefix(counts)] if line.stations else []))

    def ratios(self, plan: Plan) -> list[Ratio]:
        """None on a line without stations."""
        return super().ratios(plan) if self.line.stations else []

    def listings(self, plan: Plan, model: int | None) -> list[Listing]:
        """The day's tables, then the stations'; for one model, those alone."""
        of_line = super().listings(plan, model) if self.line.stations else []
        return of_line if model is not None and of_line else _listings(self.line, plan) + of_line

    def launches(self, plan: Plan) -> list[str]:
        """Model names, also where there is only one."""
        return plan["sequence"]

    def current_plan(self) -> CurrentPlan | None:
        """What a plan is set against: the earlier plan, today's, or else the list as it was given."""
        line, today = self.line, super().current_plan()
        if today and not today.assumes_sequence:
            return (
                replace(today, name="the earlier plan", label="Earlier") if line.instance.reference else today
            )
        if not line.instance.orders or (today and not today.objectives):
            return today
        orders = line.instance.orders
        given = {"sequence": [each.model for each in orders], "orders": [each.name for each in orders]}
        scored = today.line if today else PacedLine(_without_times(line.instance)) if line.tasks else line
        plan = (today.plan if today else {}) | given
        assessment = scored.assess(plan)
        listed = CurrentPlan(scored, plan, assessment.violations, assessment.objectives)
        return replace(listed, name="the list as given", label="As given")

    def page_line(self) -> dict[str, Any]:
        """With the `day` of `day.js`."""
        day = self.line.day
        return super().page_line() | {"day": _page_day(self.line), "previous": day.previous.tolist()}

    def page_plan(self, plan: Plan) -> dict[str, Any]:
        """With the order at each position, and the positions of those that move."""
        if not self.line.instance.orders:
            return super().page_plan(plan)
        orders = self.line.orders_in(plan)
        moved = moved_flags(self.line.day, orders).nonzero()[0]
        return super().page_plan(plan) | {"orders": orders.tolist(), "moved": moved.tolist()}


def _sizes(line: PacedLine) -> list[str]:
    instance = line.instance
    families = {model.family or model.name for model in instance.models if model.demand}
    colours = {model.colour for model in instance.models if model.demand and model.colour}
    parts = [counted(line.units, "order" if instance.orders else "unit")]
    parts += [counted(len(families), "model")] if has_families(instance) else []
    parts += [counted(len(colours), "colour")] if colours else []
    return parts + ([counted(len(instance.spacing), "spacing rule")] if instance.spacing else [])


def _listings(line: PacedLine, plan: Plan) -> list[Listing]:
    """The launch list, the rules, and the orders that are late or that move."""
    columns = launch_table(line, plan, every_column=False)
    headings = list(columns)
    rows = [["" if entry is None else entry for entry in row] for row in zip(*columns.values(), strict=True)]
    listings = [Listing("Launch list", headings, rows, is_launch_list=True)]
    if line.instance.spacing:
        rules: list[list[str | float]] = [
            [
                f"{rule.option} {rule.most} in {rule.window}",
                rule.priority,
                *(rule.units, rule.allowed, rule.crowded_windows, rule.excess),
                "cannot be met" * (rule.units > rule.allowed),
            ]
            for rule in rule_results(line, plan)
        ]
        titles = ["Rule", "Priority", "Units", "Room for", "Crowded", "Too many", ""]
        listings.append(Listing("Spacing rules", titles, rules, "Too many"))
    if "Late by" in columns and (
        late := [row for row, by in zip(rows, columns["Late by"], strict=True) if by]
    ):
        listings.append(Listing("Late orders", headings, late, "Late by"))
    if "Change" in columns and (changed := [row for row in rows if row[-1] in ("moved", "new")]):
        listings.append(Listing("Moved and new orders", headings, changed))
    return listings


def _page_day(line: PacedLine) -> dict[str, Any]:
    instance, day = line.instance, line.day
    return {
        "families": [model.family or model.name for model in instance.models],
        "hasFamilies": has_families(instance),
        "options": [model.options for model in instance.models],
        "colours": day.colour_names if day.has_colours else None,
        "colourOf": day.colour.tolist(),
        "batchLimit": instance.batch_limit,
        "rules": [rule.model_dump() for rule in instance.spacing],
        "orders": day.order_names,
        "due": [order.due for order in instance.orders],
        "place": day.place.tolist() if instance.reference else None,
        "frozen": instance.frozen,
    }


def _without_times(instance: PacedInstance) -> PacedInstance:
    """A list of orders gives no balance, so only what depends on the sequence alone can be scored."""
    data = {field: value for field, value in instance.to_json().items() if field in _OF_A_DAY}
    objectives = [name for name in instance.objectives if name in DAY_OBJECTIVES and name != "moved_orders"]
    return PacedInstance.model_validate(data | {"objectives": objectives or ["rate_variation"]})
