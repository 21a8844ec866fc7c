"""A line of the two-sided kind on the page and in the terminal."""

from typing import Any

import numpy as np

from cli.formatting import counted, figure, same
from cli.views import Bar, Listing, Ratio
from evaluation.errors import InputError
from evaluation.line import Plan
from evaluation.two_sided import TwoSidedLine
from evaluation.two_sided.operation import Operation
from evaluation.two_sided.tables import SIDES


class TwoSidedView:
    """Implements `cli.views.View`. A mated station shows as its left and its right operator."""

    def __init__(self, line: TwoSidedLine) -> None:
        self.line = line
        self.models = line.model_names

    @property
    def sizes(self) -> str:
        """Models, units, customers and mated stations."""
        line = self.line
        counts = {"model": line.models, "unit": line.units, "customer": line.customers}
        return ", ".join(
            counted(count, noun) for noun, count in (counts | {"mated station": line.stations}).items()
        )

    def ratios(self, plan: Plan) -> list[Ratio]:
        """The operators' mean load, against the largest and against the launch interval."""
        loads = self.line.operate(plan).unit_time.mean(axis=0)
        return [
            Ratio.of("Line efficiency", "mean load ÷ largest", loads.mean(), loads.max()),
            Ratio.of("Utilisation", "mean load ÷ launch interval", loads.mean(), self.line.launch_interval),
        ]

    def listings(self, plan: Plan, model: int | None) -> list[Listing]:
        """The operators, and each order against its due date. InputError for a model nobody orders."""
        run = self.line.operate(plan)
        return [self._operators(run, model), self._orders(run)]

    def launches(self, plan: Plan) -> list[str]:
        """Each unit's model and customer."""
        return [f"{unit['model']} for {unit['customer']}" for unit in plan["sequence"]]

    def current_plan(self) -> None:
        """None, as an instance gives no plan."""
        return

    def page_line(self) -> dict[str, Any]:
        """The `line` of `two-sided.js`."""
        line = self.line
        return {
            "models": line.model_names,
            "shares": (line.demand.sum(axis=0) / line.units).tolist(),
            "stations": line.station_names,
            "windows": line.window.tolist(),
            "interval": line.launch_interval,
            "limits": [{"label": "Interval", "value": line.launch_interval}],
            "times": line.times.T.tolist(),
            "waits": line.waits.T.tolist(),
            "experience": line.instance.experience,
            "customers": [
                each.model_dump(include={"name", "rank", "due"}) for each in line.instance.customers
            ],
        }

    def page_plan(self, plan: Plan) -> dict[str, Any]:
        """Each unit's model and customer by number, and when each order is complete."""
        run = self.line.operate(plan)
        units = np.stack([run.plans.model[0], run.plans.customer[0]], axis=1)
        return {"sequence": units.tolist(), "completion": run.completion[0].tolist()}

    def _operators(self, run: Operation, model: int | None) -> Listing:
        line, interval = self.line, self.line.launch_interval
        units = np.ones(line.units, bool) if model is None else run.plans.model[0] == model
        if model is not None and not units.any():
            raise InputError(f"no customer orders model {line.model_names[model]}", "--model")
        loads = run.unit_time[units, 0].mean(axis=0)
        utility, idle = run.unfinished[units, 0].sum(axis=0), run.idle[units, 0].sum(axis=0)
        headings = ["Operator", "Load", "", "Utility", "Idle"] + (["Left over"] if model is None else [])
        rows = []
        for station, name in enumerate(line.station_names):
            for side, hand in enumerate(SIDES):
                load = loads[side, station]
                bar = Bar(load, interval, max(loads.max(), interval))
                # The pair moves together, so what is left after the last unit counts once.
                left_over = "" if side else run.start[-1, 0, station]
                row = [f"{name} {hand}", load, bar, utility[side, station], idle[side, station], left_over]
                rows.append(row[: len(headings)])
        whose = "Operators" if model is None else f"Model {line.model_names[model]}"
        return Listing(
            f"{whose} (mean load against the launch interval of {figure(interval)})",
            headings,
            rows,
            "Utility" if utility.any() else "Load",
        )

    def _orders(self, run: Operation) -> Listing:
        rows = [
            (customer.name, customer.rank or "", customer.due, complete, _against(complete, customer.due))
            for customer, complete in zip(self.line.instance.customers, run.completion[0], strict=True)
        ]
        return Listing("Orders", ["Customer", "Rank", "Due", "Complete", ""], rows)


def _against(complete: float, due: float) -> str:
    if same(complete, due):
        return "on time"
    return f"{figure(abs(complete - due))} {'late' if complete > due else 'early'}"


VIEW = TwoSidedView
