"""The tools that a balance takes: what they cost, and how many there are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, inline
from evaluation.line import Breach
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.forms import ByLine, Reads
from evaluation.paced.terms.term import objective, rule
from evaluation.paced.terms.view import Walk


class Costs(NamedTuple):
    """The data of the tool cost's term."""

    columns: Ints
    """Of `Walk.amounts`, for the tools that cost something."""
    cost: Floats
    """`(columns, places)`"""


def _costs(line: PacedTables, stations: int) -> Costs:
    resources = line.resources
    tools = np.flatnonzero(resources.cost.any(axis=1) & resources.needed.any(axis=1))
    cost = resources.cost[tools, :stations].repeat(line.sides, axis=1)
    return Costs(argument(tools + len(resources.uses), np.int64), argument(cost, float))


@inline
def _cost(costs: Costs, walk: Walk) -> tuple[float, float]:
    """The guide falls as a tool's tasks gather at fewer places, long before one of them loses the tool."""
    total = guide = 0.0
    for tool, column in enumerate(costs.columns):
        for place in range(len(walk.amounts)):
            users = walk.amounts[place, column]
            total += costs.cost[tool, place] * (users > 0)
            guide += costs.cost[tool, place] * np.sqrt(users)
    return total, guide


def _least_cost(line: PacedTables) -> float:
    return float(line.resources.cost.min(axis=1) @ line.resources.needed.any(axis=1))


def _ticks(line: PacedTables, places: int) -> float:
    return 1.5 * places * len(line.resources.needed)


@objective(
    "cost of the tools that stations need and do not have yet",
    unit="cost",
    depends=Depends.BALANCE,
    needs=Need("tools", lambda line: len(line.resources.needed) > 0),
    walk=[ByLine(_costs, _cost, _ticks, reads=Reads.AMOUNTS)],
    bound=_least_cost,
)
def tool_cost(run: Operation) -> Floats:
    """Each tool's cost, at each place where a task needs it and it is not installed."""
    return ((run.tool_users > 0) * run.by_place(run.line.resources.cost.T).T[:, None]).sum(axis=2).sum(axis=0)


class Stock(NamedTuple):
    """The data of the rule on how many there are."""

    columns: Ints
    """Of `Walk.amounts`, for the tools that are scarce."""
    available: Ints
    weight: float


def _stock(line: PacedTables, stations: int) -> Stock:
    resources = line.resources
    tools = np.flatnonzero(np.isfinite(resources.available))
    columns, available = tools + len(resources.uses), resources.available[tools]
    return Stock(argument(columns, np.int64), argument(available, np.int64), line.rule_violation)


@inline
def _unserved(stock: Stock, walk: Walk) -> tuple[float, float]:
    """Each round counts one more task at each of the places that go without the tool."""
    tasks = 0
    for tool, column in enumerate(stock.columns):
        users, short = 0, 1
        while short > 0:
            short = -stock.available[tool]
            for place in range(len(walk.amounts)):
                short += walk.amounts[place, column] > users
            users, tasks = users + 1, tasks + max(short, 0)
    return stock.weight * tasks, 0.0


def _too_few(run: Operation) -> Iterator[Breach]:
    line, resources = run.line, run.line.resources
    for tool, name in enumerate(resources.tool_names):
        places, available = np.flatnonzero(run.tool_users[tool, 0]).tolist(), resources.available[tool]
        if len(places) > available:
            message = (
                f"tool {name} is needed at {', '.join(line.place_names[place] for place in places)},"
                f" but only {available:.0f} {'is' if available == 1 else 'are'} available"
            )
            stations = tuple(line.station_names[place // line.sides] for place in places)
            tasks = tuple(line.task_names[task] for task in np.flatnonzero(resources.needed[tool]))
            yield Breach("tools", message, len(places) - float(available), stations, tasks=tasks)


@rule(
    binds=lambda line: np.isfinite(line.resources.available).any(),
    breaches=_too_few,
    walk=[ByLine(_stock, _unserved, _ticks, reads=Reads.AMOUNTS)],
)
def available_tools(run: Operation) -> Floats:
    """The tasks left without their tool, if those that there are go to the places with most such tasks."""
    users = -np.sort(-run.tool_users, axis=2)
    without = np.arange(run.places) >= run.line.resources.available[:, None, None]
    return run.line.rule_violation * (users * without).sum(axis=(0, 2))
