"""An express instance as arrays."""

from typing import TYPE_CHECKING

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.precedence import predecessors_of
from evaluation.records import index_names

if TYPE_CHECKING:
    from evaluation.express.instance import ExpressInstance

ASSISTANT = 0
"""Resources are the assistants, then the equipment types."""


class ExpressTables:
    """Tables are as long as the most stations of a line and the most modes of a task."""

    def __init__(self, instance: "ExpressInstance") -> None:
        self.instance = instance
        lines, tasks, equipment = instance.lines, instance.tasks, instance.equipment
        self.model_names = [model.name for model in instance.models]
        self.line_names = [line.name for line in lines]
        self.task_names = [task.name for task in tasks]
        self.equipment_names = [each.name for each in equipment]
        self.line_index = index_names(self.line_names, "lines")
        self.task_index = index_names(self.task_names, "tasks")
        self.models, self.lines, self.tasks = len(self.model_names), len(lines), len(tasks)
        self.predecessors = predecessors_of(tasks)

        self.share: Floats = np.array([line.share for line in lines], float)
        self.station_count: Ints = np.array([line.stations for line in lines])
        self.stations = int(self.station_count.max())
        self.exists: Flags = np.arange(self.stations) < self.station_count[:, None]
        """`(lines, stations)`"""
        self.max_cycle_time: Floats = np.array([line.max_cycle_time or np.inf for line in lines], float)
        self.max_tasks = min(instance.max_tasks_per_station or self.tasks, self.tasks)

        self.station_cost = float(instance.station_cost)
        self.resources = 1 + len(equipment)
        assistants = self.exists.sum() if instance.assistants is None else instance.assistants
        self.available: Ints = np.array([assistants, *(each.available for each in equipment)])
        costs = [[instance.assistant_cost] * self.lines, *(each.cost for each in equipment)]
        self.resource_cost: Floats = np.array(costs, float).T
        """`(lines, resources)`"""

        self.mode_count: Ints = np.array([len(task.modes) for task in tasks])
        self.times: Floats = np.zeros((self.lines, self.tasks, self.mode_count.max(), self.models))
        """`(lines, tasks, modes, models)`"""
        self.needs: Flags = np.zeros((self.tasks, self.mode_count.max(), self.resources), bool)
        """`(tasks, modes, resources)`"""
        for task, given in enumerate(tasks):
            for number, mode in enumerate(given.modes):
                self.times[:, task, number] = mode.times
                self.needs[task, number, ASSISTANT] = mode.assistant
                if mode.equipment is not None:
                    self.needs[task, number, 1 + self.equipment_names.index(mode.equipment)] = True
        self.time_range: Floats = np.array([task.time_range for task in tasks], float)
        """`(tasks, 2)`"""
        self.learning: Floats = np.arange(1.0, self.tasks + 1) ** np.log2(instance.learning_rate)
        """By how many tasks the model has already performed at the station."""
        self.task_setup: Floats | None = None
        if instance.task_setup is not None:
            self.task_setup = np.array(instance.task_setup, float)
            # Only a lone task follows itself, and it needs no setup.
            np.fill_diagonal(self.task_setup, 0.0)
        self.rule_violation = float(self.times.max()) or 1.0
        """What one station or step too many adds to the violation, which is otherwise in units of time."""
