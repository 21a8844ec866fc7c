"""The optimum or the whole front of a two-sided line."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.exact.budget import Budget, check_size
from evaluation.exact.front import Front
from evaluation.exact.layouts import arrangements
from evaluation.exact.result import Proof
from evaluation.exact.two_sided.bounds import MAX_CELLS, remaining_bounds
from evaluation.exact.two_sided.tree import Problem, Tree, explore
from evaluation.jit import argument
from evaluation.two_sided.line import TwoSidedLine
from evaluation.two_sided.operation import TwoSidedPlans
from evaluation.two_sided.tables import COSTS

MAX_SEQUENCES = 10**20
METHOD = "branch and bound"
_FOUND = 256
_WORK = 5_000_000
"""Roughly how many inner steps the kernel takes between looks at the clock."""


class TwoSidedSearch:
    """Branch and bound over the sequence. Refuses on creation when its tables would be too large."""

    def __init__(self, line: TwoSidedLine, front: Front) -> None:
        self._line, self._front = line, front
        customer, model = np.nonzero(line.demand)
        left = line.demand[customer, model]
        check_size(arrangements(left.tolist()), MAX_SEQUENCES, "sequences")
        cells = line.units * line.stations * max(line.models, len(left))
        check_size(cells, MAX_CELLS, "cells in its search tree")
        utility, idle, error, due = (argument(column, float) for column in _weights(line).T)
        self._remaining = remaining_bounds(line, utility, idle)
        self._problem = Problem(
            unit_time=argument(line.times * line.pace[:, None, None, None] + line.waits, float),
            window=argument(line.window, float),
            launch_interval=line.launch_interval,
            utility_cost=argument(line.utility_cost, float),
            idle_cost=argument(line.idle_cost, float),
            accumulated=line.accumulated,
            passage=float(line.window.sum()),
            due=argument(line.due, float),
            earliness_cost=argument(line.earliness_cost, float),
            tardiness_cost=argument(line.tardiness_cost, float),
            model=argument(model, np.int64),
            customer=argument(customer, np.int64),
            utility_weight=utility,
            idle_weight=idle,
            due_weight=due,
        )
        branches, objectives = (line.units, len(left)), len(due)
        self._tree = Tree(
            left=argument(left, np.int64),
            path=np.zeros(line.units, np.int64),
            mix=np.zeros(line.units + 1, np.int64),
            start=np.zeros((line.units + 1, line.stations)),
            cost=np.tile(error * line.error_cost, (line.units + 1, 1)),
            completion=np.zeros((line.units + 1, line.customers)),
            next_start=np.zeros((*branches, line.stations)),
            next_cost=np.zeros((*branches, objectives)),
            next_completion=np.zeros(branches),
            bound=np.zeros((*branches, objectives)),
            open=np.zeros(branches, bool),
            soonest=np.zeros(line.customers),
            latest=np.zeros(line.customers),
            waiting=np.zeros(line.customers, np.int64),
            point=np.zeros(objectives),
        )
        # Compiles the kernel before the clock starts.
        self._explore(0, 0)

    def solve(self, budget: Budget) -> Proof:
        """Explore the tree in slices, looking at the clock between them."""
        line, items = self._line, len(self._tree.left)
        depth = 0
        while True:
            per_node = items * (line.stations + items + len(self._front.plans) // 16)
            depth = self._explore(depth, max(line.units, _WORK // per_node))
            if depth < 0:
                return Proof(METHOD, np.zeros(len(self._front.objectives)))
            if not budget.left:
                return Proof(METHOD, self._bounds(depth), budget.ending)

    def _explore(self, depth: int, nodes: int) -> int:
        front, problem = self._front, self._problem
        found = np.empty((_FOUND, self._line.units), np.int64)
        known = argument(np.vstack([front.values, np.empty((_FOUND, len(front.objectives)))]), float)
        depth, count = explore(problem, self._remaining, self._tree, depth, known, found, nodes)
        items = found[:count]
        front.offer(self._line.write_plans(TwoSidedPlans(problem.model[items], problem.customer[items])))
        return depth

    def _bounds(self, depth: int) -> Floats:
        """The least over the branches not yet searched, of which the one just taken is one."""
        tree = self._tree
        taken = tree.bound[depth - 1, tree.path[depth - 1]]
        return np.vstack([taken, tree.bound[:depth][tree.open[:depth]]]).min(axis=0)


def _weights(line: TwoSidedLine) -> Floats:
    """`(objectives, costs)`: each objective as a sum of the four costs."""
    sums = dict(zip(COSTS, np.eye(len(COSTS)), strict=True)) | {"weighted_cost": line.weights}
    if unknown := [name for name in line.instance.objectives if name not in sums]:
        raise InputError(f"{unknown[0]} has no exact method", "objectives")
    return np.array([sums[name] for name in line.instance.objectives])
