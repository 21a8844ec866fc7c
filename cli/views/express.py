"""Parallel lines on the page and in the terminal."""

from typing import Any

from cli.formatting import counted, figure
from cli.views import Bar, Listing, Ratio
from evaluation.express import ExpressLine
from evaluation.line import Plan

Step = tuple[int, int, float]
"""Task, mode and factor."""


class ExpressView:
    """Implements `cli.views.View`. Each parallel line has its own table and chart."""

    def __init__(self, line: ExpressLine) -> None:
        self.line = line
        self.models = line.model_names

    @property
    def sizes(self) -> str:
        """Models, tasks, and each line's stations."""
        line = self.line
        stations = " + ".join(map(str, line.station_count))
        return f"{counted(line.models, 'model')}, {counted(line.tasks, 'task')}, {stations} stations"

    def ratios(self, plan: Plan) -> list[Ratio]:
        """Each line's efficiency."""
        run = self.line.operate(plan)
        lanes = enumerate(zip(self.line.line_names, self.line.station_count, run.cycle_time[0], strict=True))
        return [
            Ratio.of(
                f"Line efficiency, {name}",
                "mean load ÷ cycle time",
                run.station_time[:, 0, lane, :count].mean(),
                cycle_time,
            )
            for lane, (name, count, cycle_time) in lanes
        ]

    def listings(self, plan: Plan, model: int | None) -> list[Listing]:
        """A table for each line. Without a model, a station's load is its slowest model's."""
        line = self.line
        run = line.operate(plan)
        times = run.station_time[:, 0].max(axis=0) if model is None else run.station_time[model, 0]
        whose = "the slowest model" if model is None else f"model {line.model_names[model]}"
        resources = ["assistant", *line.equipment_names]
        listings = []
        for lane, stations in enumerate(self.page_plan(plan)):
            cycle_time = float(run.cycle_time[0, lane])
            limit = line.instance.lines[lane].max_cycle_time or cycle_time
            rows = [
                (
                    f"S{station + 1}",
                    times[lane, station],
                    Bar(times[lane, station], limit, max(limit, cycle_time)),
                    ", ".join(resources[used] for used in run.uses[0, lane, station].nonzero()[0]),
                    ", ".join(map(self._step_text, steps)),
                )
                for station, steps in enumerate(stations)
            ]
            title = f"Line {line.line_names[lane]} (cycle time {figure(cycle_time)}; loads of {whose})"
            listings.append(Listing(title, ["Station", "Load", "", "Resources", "Tasks"], rows, "Load"))
        return listings

    def launches(self, plan: Plan) -> list[str]:
        """Empty, as a plan has no sequence."""
        return []

    def current_plan(self) -> None:
        """None, as an instance gives no plan."""
        return

    def page_line(self) -> dict[str, Any]:
        """The `line` of `express.js`."""
        instance = self.line.instance
        return {
            "models": self.line.model_names,
            "lines": [
                {"name": lane.name, "share": lane.share, "limit": lane.max_cycle_time}
                for lane in instance.lines
            ],
            "tasks": [task.model_dump(include={"name", "description", "modes"}) for task in instance.tasks],
            "taskSetup": instance.task_setup,
            "learningRate": instance.learning_rate,
        }

    def page_plan(self, plan: Plan) -> list[list[list[Step]]]:
        """Steps, by line and station."""
        index = self.line.task_index
        return [
            [
                [(index[step["task"]], step.get("mode", 0), step.get("factor", 1)) for step in steps]
                for steps in plan["lines"][name]
            ]
            for name in self.line.line_names
        ]

    def _step_text(self, step: Step) -> str:
        task, mode, factor = step
        how = [f"mode {mode}"] if mode else []
        how += [f"x{figure(factor, 4)}"] if factor != 1 else []
        return self.line.task_names[task] + (f" ({' '.join(how)})" if how else "")


VIEW = ExpressView
