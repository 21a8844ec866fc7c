"""A paced line on the page and in the terminal. Each part appears when the line has that feature."""

from typing import Any

import numpy as np

from cli.formatting import counted, figure
from cli.views import CurrentPlan, Listing, Ratio
from cli.views.paced_current_plan import current_plan_of
from cli.views.paced_day import day_listings, day_sizes, page_day, page_orders
from cli.views.paced_stations import pace_name, pace_of, shows_movement, station_listings, tasks_at, waiting
from cli.views.plant import has_plant_data
from cli.views.plant_tables import change_listings, plant_listings, task_listings
from evaluation.arrays import Floats, Ints
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.operation import Operation


class PacedView:
    """Implements `cli.views.View`. Loads are those of one operator."""

    def __init__(self, line: PacedLine) -> None:
        self.line = line
        self.models = line.model_names
        self._is_day = line.instance.is_day or not line.stations
        self._has_launches = self._is_day or (line.models > 1 and line.instance.is_sequenced)

    @property
    def sizes(self) -> str:
        """The counts that apply, the features in use, and the pace."""
        line, instance = self.line, self.line.instance
        mix = [line.models > 1 and counted(line.models, "model")]
        mix += [self._has_launches and counted(line.units, "unit")]
        pace = instance.takt or (not instance.finds_takt and line.launch_interval)
        parts = [
            *(day_sizes(line) if self._is_day else mix),
            instance.take_rates and counted(len(instance.take_rates), "take rate"),
            line.tasks and counted(line.tasks, "task"),
            line.stations and not line.is_open and counted(line.stations, "station"),
            {"u": "U-shaped", "two-sided": "two-sided layout"}.get(instance.layout),
            instance.workers and counted(int(line.workers.present.sum()), "worker"),
            instance.measures and counted(len(instance.measures), "measure"),
            instance.tools and counted(len(instance.tools), "tool"),
            instance.parallel and "parallel operators",
            instance.max_operators and f"at most {counted(instance.max_operators, 'operator')}",
            line.stations and pace and f"{pace_name(line)} {figure(pace)}",
            instance.confidence and f"confidence {instance.confidence:g}",
        ]
        return ", ".join(str(part) for part in parts if part)

    def ratios(self, plan: Plan) -> list[Ratio]:
        """An operator's mean load without waiting, against the pace and against the largest load."""
        return self.ratios_of(self._operate(plan)) if self.line.stations else []

    def ratios_of(self, run: Operation) -> list[Ratio]:
        """As `ratios`, for a plan that has been read already, on a line with stations."""
        line = self.line
        work = line.demand @ (run.full_load[:, 0] - waiting(run)).sum(axis=1) / line.units
        mean = work / (run.crew * run.used).sum()
        is_single = not (line.has_crews or line.two_sided)
        name = "mean load" if is_single else "work per operator"
        paced = (f"{name} ÷ {pace_name(line)}", mean, pace_of(run))
        balanced = (f"{name} ÷ largest{' load' * (not is_single)}", mean, run.mixed_load.max())
        if pace_name(line) == "takt":
            return [Ratio.of("Line efficiency", *paced), Ratio.of("Balance efficiency", *balanced)]
        return [Ratio.of("Line efficiency", *balanced), Ratio.of("Utilisation", *paced)]

    def listings(self, plan: Plan, model: int | None) -> list[Listing]:
        """A day's tables, then the stations'; for one model, those alone."""
        line, of_line = self.line, []
        if line.stations:
            run = self._operate(plan)
            stations, *by_model = station_listings(run, model)
            of_plant, of_tasks = (plant_listings(run), task_listings(run)) if model is None else ([], [])
            of_line = [stations, *of_plant, *change_listings(run, model), *by_model, *of_tasks]
        if not self._is_day or (model is not None and of_line):
            return of_line
        launches, *of_day = day_listings(line, plan)
        # A screen has room for the first two.
        if line.instance.take_rates:
            launches = launches._replace(title="Launch list (of orders drawn up from the take rates)")
        first = len(of_line) if line.instance.take_rates else has_plant_data(line.instance)
        return [*of_line[:first], launches, *of_day, *of_line[first:]]

    def launches(self, plan: Plan) -> list[str]:
        """Model names; empty where their order cannot matter."""
        return plan["sequence"] if self._has_launches else []

    def current_plan(self) -> CurrentPlan | None:
        """The earlier plan, today's, or else the list of orders as it was given."""
        return current_plan_of(self.line)

    def page_line(self) -> dict[str, Any]:
        """The `line` of `paced.js`."""
        line, instance = self.line, self.line.instance
        return {
            "models": line.model_names,
            "shares": (line.demand / line.units).tolist(),
            "stations": line.station_names,
            "windows": line.window.tolist(),
            "interval": line.launch_interval,
            "hasTakt": pace_name(line) == "takt",
            "maxLoad": instance.max_load,
            "cyclic": line.cyclic,
            "previous": line.day.previous.tolist(),
            "sequenced": instance.is_sequenced,
            "moving": shows_movement(line),
            "layout": instance.layout,
            "parallel": instance.parallel,
            "confidence": instance.confidence,
            "safety": line.safety,
            "tasks": [task.model_dump(include={"name", "description"}) for task in instance.tasks],
            "times": line.times.tolist(),
            "stationTimes": _listed(line.station_times),
            "taskSetup": _listed(line.task_setup),
            "returnSetup": _listed(line.return_setup),
            "changeoverTime": instance.changeover_time,
            "after": line.predecessors,
            "deviations": np.sqrt(line.variances).tolist() if "overrun_risk" in line.applicable else None,
            "today": _listed(line.current),
            "day": page_day(line) if self._is_day else None,
        }

    def page_plan(self, plan: Plan) -> dict[str, Any]:
        """Models in launch order and tasks by balance and station, with only the further parts that apply."""
        line, run = self.line, self._operate(plan)
        page = {"sequence": run.plans.sequence[0].tolist(), "balances": tasks_at(run) or None}
        if line.stations:
            page["takt"] = pace_of(run)
        if line.instance.layout != "straight":
            page["sides"] = run.plans.side[0, 0].tolist()
        if line.workers.count:
            page["workers"] = run.plans.worker[0, : run.places].tolist()
        if line.has_crews:
            page["crews"] = run.crew[0].astype(int).tolist()
        return page | page_orders(line, plan) if line.instance.orders else page

    def _operate(self, plan: Plan) -> Operation:
        return self.line.operate(self.line.read_plans([plan]))


def _listed(table: Floats | Ints | None) -> list[Any] | None:
    return None if table is None else table.tolist()


VIEW = PacedView
