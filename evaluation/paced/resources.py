"""A line's measures and tools as arrays. Both add up over a place's tasks."""

import numpy as np

from evaluation.arrays import Flags, Floats
from evaluation.paced.fields import PacedFields
from evaluation.records import index_names, look_up


class ResourceTables:
    """A limit that no plan can reach is infinite. Each side has its station's limits and tools."""

    def __init__(self, instance: PacedFields, shares: Floats, stations: int) -> None:
        """`shares` is `(tasks,)`: of the units, those that perform each task."""
        self.measure_names = [measure.name for measure in instance.measures]
        self.tool_names = [tool.name for tool in instance.tools]
        measures, tools = index_names(self.measure_names, "measures"), index_names(self.tool_names, "tools")

        self.uses: Floats = np.zeros((len(measures), len(shares)))
        """`(measures, tasks)`: what each adds to its place."""
        self.needed: Flags = np.zeros((len(tools), len(shares)), bool)
        """`(tools, tasks)`"""
        for position, task in enumerate(instance.tasks):
            for name, amount in task.uses.items():
                self.uses[look_up(measures, name, "measure", f"tasks[{position}].uses"), position] = amount
            for name in task.tools:
                self.needed[look_up(tools, name, "tool", f"tasks[{position}].tools"), position] = True

        self.stated_limits: Floats = np.empty((len(measures), stations))
        """`(measures, stations)`, like `limits`, but with those too that cannot be reached."""
        for position, measure in enumerate(instance.measures):
            self.stated_limits[position] = np.inf if measure.limit is None else measure.limit
            self.uses[position] *= shares if measure.per == "unit" else 1.0
        self.installed: Flags = np.zeros((len(tools), stations), bool)
        """`(tools, stations)`"""
        for at, station in enumerate(instance.stations[:stations]):
            for name, limit in station.limits.items():
                self.stated_limits[look_up(measures, name, "measure", f"stations[{at}].limits"), at] = limit
            for name in station.tools:
                self.installed[look_up(tools, name, "tool", f"stations[{at}].tools"), at] = True
        reachable = self.stated_limits < self.uses.sum(axis=1, keepdims=True)
        self.limits: Floats = np.where(reachable, self.stated_limits, np.inf)

        self.cost: Floats = np.array([tool.cost for tool in instance.tools], float)[:, None] * ~self.installed
        """`(tools, stations)`: of having the tool there."""
        available = np.array(
            [np.inf if tool.available is None else tool.available for tool in instance.tools]
        )
        most = np.minimum(self.needed.sum(axis=1), stations * (1 + (instance.layout == "two-sided")))
        self.available: Floats = np.where(available < most, available, np.inf)
        """`(tools,)`"""

    @property
    def by_task(self) -> Floats:
        """`(measures + tools, tasks)`: `uses`, and then 1 for each tool that the task needs."""
        return np.vstack([self.uses, self.needed])
