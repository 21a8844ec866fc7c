"""CP-SAT variables for the order of tasks within stations, and the setups that it causes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from evaluation.arrays import Ints
from evaluation.exact.integers import Grid
from evaluation.paced import PacedLine
from evaluation.precedence import ancestors_of


class SetupModel:
    """`total[model][station]` is the setup time there.

    Each task that a model performs has one successor and one predecessor at its station. A forward link
    goes up in rank and a return link does not. So every cycle of links needs a return, and as a station
    may have only one, its tasks form one cycle, in rank order.
    """

    def __init__(
        self, model: cp_model.CpModel, line: PacedLine, grid: Grid, at: list[Any], station: list[Any]
    ) -> None:
        self._model = model
        none = np.zeros((line.tasks, line.tasks))
        self._forward = grid.count(none if line.task_setup is None else line.task_setup)
        self._back = grid.count(none if line.return_setup is None else line.return_setup)
        self.longest = max(map(max, self._forward + self._back))
        self._ancestors = ancestors_of(line.predecessors)
        self._ranks = [self._new_ranks(line) for _ in at]
        owners = [own if line.per_model else 0 for own in range(line.models)]
        self.total = [
            self._totals(np.flatnonzero(times).tolist(), at[owner], station[owner], self._ranks[owner])
            for times, owner in zip(line.times, owners, strict=True)
        ]

    def read_ranks(self, value: Callable[[Any], int]) -> Ints:
        """`(balances, tasks)`: a solution's ranks, which order the tasks within a station."""
        return np.array([[value(rank) for rank in ranks] for ranks in self._ranks])

    def _new_ranks(self, line: PacedLine) -> list[Any]:
        ranks = [self._model.new_int_var(0, line.tasks - 1, "") for _ in range(line.tasks)]
        for task, predecessors in enumerate(line.predecessors):
            for before in predecessors:
                self._model.add(ranks[before] < ranks[task])
        return ranks

    def _totals(self, tasks: list[int], at: list[Any], station: list[Any], ranks: list[Any]) -> list[Any]:
        model = self._model
        entering: dict[int, list[Any]] = {task: [] for task in tasks}
        setups: list[list[Any]] = [[] for _ in at[0]]
        closers: list[list[Any]] = [[] for _ in at[0]]
        for task in tasks:
            links, times = [], []
            is_last = model.new_bool_var("")
            returns = []
            for following, forward in self._links_from(task, tasks):
                link = model.new_bool_var("")
                if following != task:
                    model.add(station[task] == station[following]).only_enforce_if(link)
                    lower, higher = (task, following) if forward else (following, task)
                    model.add(ranks[lower] < ranks[higher]).only_enforce_if(link)
                if not forward:
                    returns.append(link)
                links.append(link)
                times.append((self._forward if forward else self._back)[task][following])
                entering[following].append(link)
            model.add_exactly_one(links)
            model.add(is_last == sum(returns))
            setup = cp_model.LinearExpr.weighted_sum(links, times)
            for parts, amount, top in ((setups, setup, max(times)), (closers, is_last, 1)):
                for part, share in zip(parts, self._spread(amount, top, at[task]), strict=True):
                    part.append(share)
        for links in entering.values():
            model.add_exactly_one(links)
        for closing in closers:
            model.add(sum(closing) <= 1)
        return [sum(part) for part in setups]

    def _links_from(self, task: int, tasks: list[int]) -> list[tuple[int, bool]]:
        """The tasks that precedence lets follow `task`, each with whether that is a forward link."""
        later = [other for other in tasks if self._ancestors[other, task]]
        skipping = self._ancestors[:, later].sum(axis=1)
        forward = [other for other in tasks if other != task and not self._ancestors[task, other]]
        return [(other, True) for other in forward if not skipping[other]] + [
            (other, False) for other in tasks if not self._ancestors[other, task]
        ]

    def _spread(self, amount: Any, top: int, choice: list[Any]) -> list[Any]:
        """`amount` at the chosen station, and 0 at the others."""
        shares = [self._model.new_int_var(0, top, "") for _ in choice]
        self._model.add(sum(shares) == amount)
        for share, chosen in zip(shares, choice, strict=True):
            self._model.add(share <= top * chosen)
        return shares
