"""A paced line with a layout, parallel operators or varying times, on the page and in the terminal."""

from typing import Any

import numpy as np

from cli.formatting import counted, figure
from cli.views import Bar, Listing, Ratio
from cli.views.paced_straight import PacedView
from evaluation.line import Plan
from evaluation.paced.floor.constraints import place_names
from evaluation.paced.fields import SIDES
from evaluation.paced.floor.line import FloorLine
from evaluation.paced.terms.varying_times import chances_in_time
from evaluation.paced.floor.operation import FloorOperation, TwoSidedOperation


class FloorView(PacedView):
    """Loads are for one operator. Without a takt, they are set against the shortest that the plan keeps."""

    line: FloorLine

    @property
    def sizes(self) -> str:
        """The counts, the features in use, and the takt or the operators."""
        line, instance = self.line, self.line.instance
        parts = [
            line.models > 1 and counted(line.models, "model"),
            self._is_sequenced and counted(line.units, "unit"),
            counted(line.tasks, "task"),
            not line.is_open and counted(line.stations, "station"),
            {"u": "U-shaped", "two-sided": "two-sided"}.get(instance.layout),
            instance.parallel and "parallel operators",
            instance.max_operators and f"at most {counted(instance.max_operators, 'operator')}",
            instance.takt and f"takt {figure(instance.takt)}",
            instance.confidence and f"confidence {instance.confidence:g}",
        ]
        return ", ".join(str(part) for part in parts if part)

    def ratios(self, plan: Plan) -> list[Ratio]:
        """The work on a unit, against all operators' time at the takt and at the largest load."""
        line, run = self.line, self._run(plan)
        work, operators = line.demand @ line.times.sum(axis=1) / line.units, run.operators[0]
        return [
            Ratio.of("Line efficiency", "work per operator ÷ takt", work, operators * run.takt[0]),
            Ratio.of(
                "Balance efficiency",
                "work per operator ÷ largest load",
                work,
                operators * run.mixed_load.max(),
            ),
        ]

    def listings(self, plan: Plan, model: int | None) -> list[Listing]:
        """The stations, or their sides, and the tasks that move from today's."""
        line, run = self.line, self._run(plan)
        takt, balances = float(run.takt[0]), self._balances(plan)
        loads = run.mixed_load[0] if model is None else run.load[model, 0]
        mixed, chosen = (
            model is None and line.models > 1,
            slice(None) if model is None else slice(model, model + 1),
        )
        shares = line.demand[chosen] / line.demand[chosen].sum()
        columns: dict[str, Any] = {"Station": place_names(line)[: len(loads)]}
        if line.instance.parallel:
            columns["Operators"] = (run.crew * run.staffed)[0].tolist()
        columns |= {"Load": loads.tolist(), "": [Bar(load, takt, max(loads.max(), takt)) for load in loads]}
        if mixed:
            columns["Peak"] = run.load[:, 0].max(axis=0).tolist()
        if isinstance(run, TwoSidedOperation):
            columns["Waiting"] = (shares @ (run.load - run.work)[chosen, 0]).round(9).tolist()
        if line.instance.confidence:
            columns[f"At {100 * line.instance.confidence:g}%"] = (
                (run.sure_load / run.crew)[chosen, 0].max(axis=0).round(2).tolist()
            )
        if "overrun_risk" in line.applicable:
            columns["Overrun"] = [f"{risk:.2%}" for risk in shares @ (1 - chances_in_time(run)[chosen, 0])]
        if model is None and self._is_sequenced:
            columns["Utility"] = np.add(*run.utility)[0].round(9).tolist()
        columns |= self._task_columns(run, balances[0])
        whose = "Stations" if model is None else f"Model {line.model_names[model]}"
        load = f"{'mixed ' * mixed}load{' of one operator' * line.instance.parallel}"
        title = f"{whose} ({load} against the takt of {figure(takt)})"
        listings = [Listing(title, list(columns), list(zip(*columns.values(), strict=True)), "Load")]
        if line.current is not None and (moves := self._moves(balances, model)):
            listings.append(Listing("Tasks that move", ["Task", "Today", "In this plan", ""], moves))
        return listings

    def launches(self, plan: Plan) -> list[str]:
        """Model names; empty where their order cannot matter."""
        return plan["sequence"] if self._is_sequenced else []

    def page_line(self) -> dict[str, Any]:
        """The `line` of `floor.js`."""
        instance = self.line.instance
        floor = {"layout": instance.layout, "parallel": instance.parallel, "confidence": instance.confidence}
        return super().page_line() | {
            "floor": floor | {"safety": self.line.safety, "sequenced": instance.is_sequenced}
        }

    def page_plan(self, plan: Plan) -> dict[str, Any]:
        """With each task's side, each station's operators, and the takt."""
        run = self._run(plan)
        return {
            "sequence": run.plans.sequence[0].tolist(),
            "balances": self._balances(plan),
            "sides": run.plans.side[0, 0].tolist(),
            "crews": run.crew[0].tolist(),
            "takt": float(run.takt[0]),
        }

    @property
    def _is_sequenced(self) -> bool:
        return self.line.models > 1 and self.line.instance.is_sequenced

    def _run(self, plan: Plan) -> FloorOperation:
        return self.line.operate(self.line.read_plans([plan]))

    def _balances(self, plan: Plan) -> list[list[list[int]]]:
        """Each station's tasks in the order in which a unit meets them."""
        run = self._run(plan)
        listing: list[list[int]] = [[] for _ in range(run.stations)]
        for task in run.plans.order[0, 0].tolist():
            listing[run.plans.station[0, 0, task]].append(task)
        return [listing]

    def _task_columns(self, run: FloorOperation, listing: list[list[int]]) -> dict[str, list[str]]:
        layout, side_of = self.line.instance.layout, run.plans.side[0, 0]
        first, second = (
            [
                ", ".join(self.line.task_names[task] for task in tasks if side_of[task] == side)
                for tasks in listing
            ]
            for side in (0, 1)
        )
        if layout == "u":
            return dict(zip(map(str.title, SIDES[layout]), (first, second), strict=True))
        return {
            "Tasks": first
            if layout == "straight"
            else [each for pair in zip(first, second, strict=True) for each in pair]
        }
