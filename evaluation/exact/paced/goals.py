"""The paced objectives as integer expressions, each with a limit on what rounding can change it by."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from evaluation.exact.integers import MAX_SUM, Grid, Quantity, weighted_sum
from evaluation.exact.paced.balance import NoModelError, dot
from evaluation.exact.paced.day import DAY_GOALS
from evaluation.exact.paced.flow import FlowModel
from evaluation.exact.paced.resources import available_tools, measure_limits, tool_cost

FOLLOW_OPERATORS = {"overload", "utility_work", "idle_time", "sequence_cost"}


def _over_the_run(flow: FlowModel, expression: Any, top_each: int) -> Quantity:
    # Such a sum takes each unit's time, the interval and the window at most twice per unit and station.
    cells = (flow.line.units + len(flow.line.day.previous)) * flow.places
    error = 2 * cells * (flow.time_error + 2 * flow.grid.error)
    return Quantity(expression, cells * top_each, flow.grid.step, error)


def overload(flow: FlowModel) -> Quantity:
    """The work unfinished at each station's end, summed."""
    return _over_the_run(flow, flow.overruns[0], flow.time_top)


def utility_work(flow: FlowModel) -> Quantity:
    """The overload, plus the operators' final positions."""
    return _over_the_run(flow, sum(flow.overruns), flow.time_top)


def idle_time(flow: FlowModel) -> Quantity:
    """The time on offer, less the work that the operators do within it."""
    _need_true_loads(flow)
    interval = flow.grid.count(flow.line.launch_interval)
    offered = interval * flow.line.units * sum(flow.used)
    work = sum(flow.busy) + sum(flow.entries) - sum(flow.overruns)
    return _over_the_run(flow, offered - work, interval)


def changeover(flow: FlowModel) -> Quantity:
    """A cost for each pair's flag, on a grid of its own. An open line pays it per station used."""
    line, count = flow.line, flow.stations
    if line.changeover is None:
        return Quantity(0, 0)
    tables = line.changeover[:1] if line.is_open else line.changeover
    grid = Grid(tables)
    costs = np.sum(grid.count(tables), axis=0).ravel().tolist()
    total, top = sum(dot(flags, costs) for flags in flow.pairs.values()), max(costs) * line.units
    if line.is_open:
        each = flow.equal_to(total, top)
        total, top = sum(flow.where(reached, each, top) for reached in flow.reached), top * count
    return Quantity(total, top, grid.step, grid.error * line.units * count)


def stoppage_risk(flow: FlowModel) -> Quantity:
    """Counted in steps divided by the units, so that a station's mean is whole."""
    _need_true_loads(flow)
    units, terms = flow.line.units, []
    top = 2 * units * flow.time_top
    for station, times in enumerate(flow.unit_time):
        busy, followers = flow.equal_to(flow.busy[station], top), range(0 if flow.line.cyclic else 1, units)
        strain = sum(_size(flow, units * (times[at] + times[at - 1]) - 2 * busy, top) for at in followers)
        quantity = Quantity(strain, top * units, flow.grid.step / units, 4 * units * flow.time_error)
        terms.append((float(flow.line.stoppage_cost[station]), quantity))
    return weighted_sum(terms)


def rate_variation(flow: FlowModel) -> Quantity:
    """Each square is looked up in a table by the units built so far."""
    units, squares, top = flow.line.units, [], 0
    for model, demand in enumerate(flow.line.demand.tolist()):
        before: Any = 0
        for position, choice in enumerate(flow.launch, 1):
            table = [(units * count - position * demand) ** 2 for count in range(min(position, demand) + 1)]
            built = flow.equal_to(before + choice[model], len(table) - 1)
            squares.append(flow.model.new_int_var(0, max(table), ""))
            flow.model.add_element(built, table, squares[-1])
            before, top = built, top + max(table)
    return Quantity(sum(squares), top, Fraction(1, units**2))


def cycle_time(flow: FlowModel) -> Quantity:
    """The largest mixed load, counted in steps divided by the units."""
    mixed, top = flow.mixed(flow.load), flow.load_top * flow.line.units
    longest = flow.largest(mixed + flow.worker_loads(of_mix=True), top)
    flow.model.add(flow.places * longest >= sum(mixed))
    return Quantity(longest, top, flow.grid.step / flow.line.units, flow.load_error)


def peak_load(flow: FlowModel) -> Quantity:
    """The largest of all models' loads."""
    peak = flow.largest([*chain(*flow.load), *flow.worker_loads(of_mix=False)], flow.load_top)
    return Quantity(peak, flow.load_top, flow.grid.step, flow.load_error)


def takt(flow: FlowModel) -> Quantity:
    """The largest of the loads that must fit it."""
    if flow.line.instance.confidence:
        raise NoModelError
    return cycle_time(flow) if flow.line.by_mix else peak_load(flow)


def smoothness(flow: FlowModel) -> Quantity:
    """Its square, which ranks plans in the same order."""
    _need_true_loads(flow)
    cycle, count = cycle_time(flow), flow.stations
    coarse = 1 + cycle.top // math.isqrt(MAX_SUM // count)
    top, squares = cycle.top // coarse, []
    for used, mixed in zip(flow.used, flow.mixed(flow.load), strict=True):
        gap = flow.model.new_int_var(0, top, "")
        fine = flow.where(used, cycle.expression - mixed, cycle.top)
        flow.model.add_linear_constraint(fine - coarse * gap, 0, coarse - 1)
        squares.append(flow.model.new_int_var(0, top**2, ""))
        flow.model.add_multiplication_equality(squares[-1], [gap, gap])
    error = math.sqrt(count) * (2 * cycle.error + float(cycle.step) * (coarse - 1))
    return Quantity(sum(squares), count * top**2, cycle.step * coarse, error, squared=True)


def workload_deviation(flow: FlowModel) -> Quantity:
    """Counted in parts of a step, since the mean load is a quotient."""
    _need_true_loads(flow)
    line = flow.line
    cells = line.units * flow.stations
    mean, parts, lost = _mean_load(flow)
    top = flow.load_top * parts
    total = sum(
        demand * flow.where(used, _size(flow, parts * load - mean, top), top)
        for demand, loads in zip(line.demand.tolist(), flow.load, strict=True)
        for used, load in zip(flow.used, loads, strict=True)
    )
    step = flow.grid.step / parts
    return Quantity(total, cells * top, step, cells * (2 * flow.load_error + lost * float(step)))


def _mean_load(flow: FlowModel) -> tuple[Any, int, int]:
    """The mean mixed load, the parts of a step that it counts, and how many of them division may lose."""
    units = flow.line.units
    counts = range(1 if flow.line.is_open else flow.stations, flow.stations + 1)
    room = max(flow.stations, MAX_SUM // max(1, flow.load_top * units**2 * flow.stations))
    multiple = min(math.lcm(*counts), room)
    mean = flow.model.new_int_var(0, flow.load_top * units * multiple, "")
    total = flow.equal_to(sum(flow.mixed(flow.load)), flow.load_top * units * flow.stations)
    for count in counts:
        ends_here = [flow.used[count - 1], *(~used for used in flow.used[count : count + 1])]
        remainder = count - 1 if multiple % count else 0
        flow.model.add_linear_constraint(multiple * total - count * mean, 0, remainder).only_enforce_if(
            ends_here
        )
    return mean, units * multiple, int(any(multiple % count for count in counts))


def capacity_variation(flow: FlowModel) -> Quantity:
    """Counted on the grid of the capacities and the required rate."""
    line = flow.line
    assert line.capacity is not None and line.instance.required_rate is not None
    grid = Grid(line.capacity, line.instance.required_rate)
    total, top = 0, 0
    for model, demand in enumerate(line.demand.tolist()):
        required = grid.count(line.instance.required_rate) * demand
        performed = [flow.at[model * line.per_model][task] for task in np.flatnonzero(line.times[model])]
        for station, capacity in enumerate(grid.count(line.capacity[model])):
            most = max(required, capacity * len(performed))
            total += demand * _size(flow, capacity * sum(at[station] for at in performed) - required, most)
            top += demand * most
    return Quantity(
        total, top, grid.step, grid.error * line.units * line.stations * (line.tasks + line.units)
    )


def sequence_cost(flow: FlowModel) -> Quantity:
    """The weighted sum of `utility_work` and `changeover`."""
    return weighted_sum([(flow.line.instance.utility_cost, utility_work(flow)), (1, changeover(flow))])


def imbalance_cost(flow: FlowModel) -> Quantity:
    """Each load's excess over its model's cycle time, weighted."""
    cells = flow.line.models * flow.places
    over = sum(
        flow.largest([load - cycle, 0], flow.load_top)
        for loads, cycle in zip(flow.load, flow.grid.count(flow.line.model_cycle), strict=True)
        for load in loads
    )
    quantity = Quantity(over, cells * flow.load_top, flow.grid.step, cells * flow.time_error)
    return weighted_sum([(flow.line.instance.imbalance_rate, quantity)])


def moved_workers(flow: FlowModel) -> Quantity:
    """A flag for each worker who stands today."""
    flags = flow.staffing.moved()
    return Quantity(sum(flags), len(flags))


def _need_true_loads(flow: FlowModel) -> None:
    """For an objective that a longer load can lower, so that two-sided operators would wait for nothing."""
    if flow.line.two_sided:
        raise NoModelError


def _size(flow: FlowModel, amount: Any, top: int) -> Any:
    return flow.largest([amount, -amount], top)


GOALS: dict[str, Callable[[FlowModel], Quantity]] = {
    goal.__name__: goal
    for goal in (
        overload,
        utility_work,
        idle_time,
        changeover,
        stoppage_risk,
        rate_variation,
        cycle_time,
        peak_load,
        smoothness,
        workload_deviation,
        capacity_variation,
        sequence_cost,
        imbalance_cost,
        takt,
        tool_cost,
        moved_workers,
        *DAY_GOALS,
    )
}
CONSTRAINTS: dict[str, Callable[[FlowModel], object]] = {
    "skills": lambda flow: flow.staffing,
    "posts": lambda flow: flow.staffing,
    "measure_limits": measure_limits,
    "available_tools": available_tools,
}
"""The rules whose models need more of this package than a term's `exact` can import."""
