"""A straight paced line on the page and in the terminal."""

from typing import Any

import numpy as np

from cli.formatting import counted, figure
from cli.views import Bar, CurrentPlan, Listing, Ratio
from cli.views.paced_current_plan import current_plan_of
from evaluation.arrays import Floats
from evaluation.line import Plan
from evaluation.paced import PacedLine
from evaluation.paced.operation import Operation


class PacedView:
    """Implements `cli.views.View`. Loads are set against the takt, or else the launch interval."""

    def __init__(self, line: PacedLine) -> None:
        self.line = line
        self.models = line.model_names
        self.takt = line.instance.takt or line.launch_interval
        self.pace = "takt" if line.instance.takt else "launch interval"

    @property
    def sizes(self) -> str:
        """Those of models, units, tasks and stations that apply, and the pace."""
        line = self.line
        parts = [counted(line.models, "model"), counted(line.units, "unit")] if line.models > 1 else []
        parts += [counted(line.tasks, "task")] if line.tasks else []
        parts += [] if line.is_open else [counted(line.stations, "station")]
        return ", ".join([*parts, f"{self.pace} {figure(self.takt)}"])

    def ratios(self, plan: Plan) -> list[Ratio]:
        """The mean mixed load, against the pace and against the largest load."""
        loads = Operation(self.line, self.line.read_plans([plan])).mixed_load[0]
        paced = (f"mean load ÷ {self.pace}", loads.mean(), self.takt)
        balanced = ("mean load ÷ largest", loads.mean(), loads.max())
        if self.line.instance.takt:
            return [Ratio.of("Line efficiency", *paced), Ratio.of("Balance efficiency", *balanced)]
        return [Ratio.of("Line efficiency", *balanced), Ratio.of("Utilisation", *paced)]

    def listings(self, plan: Plan, model: int | None) -> list[Listing]:
        """The stations, the tasks that move from today's, and each model's own balance if it has one."""
        line = self.line
        detail = line.detail(plan)
        loads = detail.mixed_load if model is None else detail.load[model]
        top = max(loads.max(), self.takt)
        columns: dict[str, Any] = {
            "Station": line.station_names[: len(loads)],
            "Load": loads.tolist(),
            "": [Bar(load, self.takt, top) for load in loads],
        }
        mixed = model is None and line.models > 1
        if mixed:
            columns["Peak"] = detail.load.max(axis=0).tolist()
        if model is None:
            columns["Utility"] = (detail.unfinished.sum(axis=0) + detail.final_start).tolist()
            columns["Idle"] = detail.idle.sum(axis=0).tolist()
        balances = self._balances(plan)
        if line.tasks and (model is not None or line.balances == 1):
            columns["Tasks"] = self._task_lists(balances, model if model and line.per_model else 0)
        whose = "Stations" if model is None else f"Model {line.model_names[model]}"
        title = f"{whose} ({'mixed ' if mixed else ''}load against the {self.pace} of {figure(self.takt)})"
        rank_by = "Utility" if mixed and any(columns["Utility"]) else "Load"
        listings = [Listing(title, list(columns), list(zip(*columns.values(), strict=True)), rank_by)]
        if line.current is not None and (moves := self._moves(balances, model)):
            listings.append(Listing("Tasks that move", ["Task", "Today", "In this plan", ""], moves))
        if model is None and line.balances > 1:
            for balance, name in enumerate(line.model_names):
                tasks = self._task_lists(balances, balance)
                rows = list(zip(columns["Station"], detail.load[balance].tolist(), tasks, strict=True))
                listings.append(Listing(f"Model {name}", ["Station", "Load", "Tasks"], rows, "Load"))
        return listings

    def launches(self, plan: Plan) -> list[str]:
        """Model names; empty on a line with one model."""
        return plan["sequence"] if self.line.models > 1 else []

    def current_plan(self) -> CurrentPlan | None:
        """The instance's `current` plan, scored on its own number of stations."""
        return current_plan_of(self.line)

    def page_line(self) -> dict[str, Any]:
        """The `line` of `paced.js`."""
        line, instance = self.line, self.line.instance
        interval = instance.launch_interval if instance.launch_interval != instance.takt else None
        limits = {"Takt": instance.takt, "Interval": interval, "Max load": instance.max_load}
        return {
            "models": line.model_names,
            "shares": (line.demand / line.units).tolist(),
            "stations": line.station_names,
            "windows": line.window.tolist(),
            "interval": line.launch_interval,
            "takt": self.takt,
            "limits": [{"label": name, "value": value} for name, value in limits.items() if value],
            "cyclic": line.cyclic,
            "tasks": [task.model_dump(include={"name", "description"}) for task in instance.tasks],
            "times": line.times.tolist(),
            "stationTimes": _listed(line.station_times),
            "taskSetup": _listed(line.task_setup),
            "returnSetup": _listed(line.return_setup),
            "changeoverTime": instance.changeover_time,
            "after": line.predecessors,
            "deviations": np.sqrt(line.variances).tolist() if "overrun_risk" in line.applicable else None,
            "today": None if line.current is None else line.current.tolist(),
        }

    def page_plan(self, plan: Plan) -> dict[str, Any]:
        """Model numbers in launch order, and task numbers by balance and station."""
        sequence = [self.line.model_index[name] for name in plan["sequence"]]
        return {"sequence": sequence, "balances": self._balances(plan) or None}

    def _balances(self, plan: Plan) -> list[list[list[int]]]:
        """Task numbers per balance and station; an open line ends at its last task."""
        if not self.line.tasks:
            return []
        listings = self.line.listings(plan["balance"], "balance")
        if not self.line.is_open:
            return listings
        count = 1 + max(station for listing in listings for station, tasks in enumerate(listing) if tasks)
        return [(listing + [[]] * count)[:count] for listing in listings]

    def _task_lists(self, balances: list[list[list[int]]], balance: int) -> list[str]:
        return [", ".join(self.line.task_names[task] for task in tasks) for tasks in balances[balance]]

    def _moves(self, balances: list[list[list[int]]], model: int | None) -> list[list[str]]:
        line = self.line
        assert line.current is not None
        names = line.station_names
        moves = []
        for balance, listing in enumerate(balances):
            if line.per_model and model not in (None, balance):
                continue
            whose = f" ({line.model_names[balance]})" if line.per_model else ""
            for station, tasks in enumerate(listing):
                for task in tasks:
                    if (today := int(line.current[balance, task])) not in (-1, station):
                        before = names[today] if today < len(names) else f"station {today + 1}"
                        moves.append(
                            [
                                line.task_names[task] + whose,
                                before,
                                names[station],
                                line.instance.tasks[task].description,
                            ]
                        )
        return moves


def _listed(table: Floats | None) -> list[Any] | None:
    return None if table is None else table.tolist()
