"""Measures and tools in CP-SAT. Each measure is counted on a grid of its own."""

from typing import Any

import numpy as np

from evaluation.exact.integers import Grid, Quantity
from evaluation.exact.paced.balance import BalanceModel, dot


def measure_limits(balance: BalanceModel) -> None:
    """Keep each place's amounts within its station's limits."""
    line = balance.line
    for measure in np.flatnonzero(np.isfinite(line.resources.limits).any(axis=1)):
        grid, amounts = _amounts(balance, measure)
        for amount, limit in zip(amounts, line.resources.limits[measure].repeat(line.sides), strict=False):
            if np.isfinite(limit):
                balance.model.add(amount <= grid.most_within(limit, grid.error * line.tasks))


def peak(name: str, balance: BalanceModel) -> Quantity:
    """The largest amount of one measure."""
    measure = balance.line.resources.measure_names.index(name)
    grid, amounts = _amounts(balance, measure)
    top = sum(grid.count(balance.line.resources.uses[measure]))
    highest = balance.largest(amounts, top)
    balance.model.add(balance.places * highest >= top)
    return Quantity(highest, top, grid.step, grid.error * balance.line.tasks)


def available_tools(balance: BalanceModel) -> None:
    """No tool is at more places than there are of it."""
    available = balance.line.resources.available
    for tool in np.flatnonzero(np.isfinite(available)):
        balance.model.add(sum(_has(balance, tool)) <= int(available[tool]))


def tool_cost(balance: BalanceModel) -> Quantity:
    """Each tool's cost at each place that has it."""
    resources = balance.line.resources
    tools = np.flatnonzero(resources.needed.any(axis=1))
    costs = resources.cost[tools].repeat(balance.line.sides, axis=1)[:, : balance.places]
    grid = Grid(costs)
    counts = grid.count(costs)
    total = sum(dot(_has(balance, tool), own) for tool, own in zip(tools, counts, strict=True))
    return Quantity(total, sum(map(sum, counts)), grid.step, grid.error * costs.size)


def _amounts(balance: BalanceModel, measure: Any) -> tuple[Grid, list[Any]]:
    """The measure's grid, and its amount `[place]`."""
    grid = Grid(uses := balance.line.resources.uses[measure])
    return grid, [dot(flags, grid.count(uses)) for flags in zip(*balance.on[0], strict=True)]


def _has(balance: BalanceModel, tool: Any) -> list[Any]:
    """`[place]`: flags, for a tool that some task needs."""
    users = [balance.on[0][task] for task in np.flatnonzero(balance.line.resources.needed[tool])]
    flags = [balance.largest(there, 1) for there in zip(*users, strict=True)]
    balance.model.add_bool_or(flags)
    return flags
