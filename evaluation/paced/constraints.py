"""The constraints of a paced line: as one number per plan, and in plain words."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, excess
from evaluation.objectives import Depends
from evaluation.paced.colours import long_batches, past_batch_limit
from evaluation.paced.moves import moved_counts
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables


class Constraint(NamedTuple):
    """Whether a line has the constraint, each plan's violation `(plans,)`, and what that depends on."""

    applies: Callable[[PacedTables], bool]
    amount: Callable[[Operation], Floats]
    depends: Depends


CONSTRAINTS = [
    Constraint(
        lambda line: bool(np.isfinite(line.available_time).any()),
        lambda run: _past_available(run).sum(axis=1),
        Depends.BALANCE | Depends.SEQUENCE,
    ),
    Constraint(
        lambda line: np.isfinite(line.load_limit),
        lambda run: excess(run.load, run.line.load_limit).sum(axis=0).sum(axis=1),
        Depends.BALANCE,
    ),
    Constraint(
        lambda line: np.isfinite(line.mixed_limit),
        lambda run: excess(run.mixed_load, run.line.mixed_limit).sum(axis=1),
        Depends.BALANCE,
    ),
    Constraint(
        lambda line: line.has_rules,
        lambda run: (
            run.line.rule_violation * np.sum([each.sum(axis=(1, 2)) for each in _broken_rules(run)], axis=0)
        ),
        Depends.BALANCE,
    ),
    Constraint(
        lambda line: line.day.batch_limit < line.units,
        lambda run: past_batch_limit(run.line, run.plans.sequence).sum(axis=1),
        Depends.SEQUENCE,
    ),
    Constraint(
        lambda line: len(line.day.frozen) > 0,
        lambda run: _unfrozen(run).sum(axis=1),
        Depends.SEQUENCE | Depends.POSITIONS,
    ),
    Constraint(
        lambda line: line.day.max_moved < line.units,
        lambda run: np.maximum(moved_counts(run.line.day, run.orders) - run.line.day.max_moved, 0),
        Depends.SEQUENCE | Depends.POSITIONS,
    ),
]


def violation(run: Operation) -> Floats:
    """`(plans,)`: time past every limit, a fixed amount per broken rule, and 1 per unit at fault."""
    return sum((each.amount(run) for each in CONSTRAINTS if each.applies(run.line)), np.zeros(run.count))


def explain(run: Operation) -> list[str]:
    """Every constraint that the batch's first plan breaks."""
    line = run.line
    stations = line.station_names
    cap = "the takt" if line.load_limit != line.instance.max_load else "max_load"
    faults = [
        f"station {stations[station]} needs {run.busy[0, station]:.10g} for the whole sequence,"
        f" but its available_time is {line.available_time[station]:.10g}"
        for station in np.flatnonzero(_past_available(run)[0])
    ]
    faults += [
        f"model {line.model_names[model]} takes {run.load[model, 0, station]:.10g} at station"
        f" {stations[station]}, more than {cap} of {line.load_limit:.10g}"
        for model, station in np.argwhere(excess(run.load[:, 0], line.load_limit))
    ]
    faults += [
        f"station {stations[station]} has a mixed load of {run.mixed_load[0, station]:.10g},"
        f" more than the takt of {line.mixed_limit:.10g}"
        for station in np.flatnonzero(excess(run.mixed_load[0], line.mixed_limit))
    ]
    return faults + explain_rules(run) + _explain_day(run)


def explain_rules(run: Operation) -> list[str]:
    """The fixed and barred stations, and the `together` and `apart` rules, that the first plan breaks."""
    line, faults = run.line, []
    stations, tasks = line.station_names, line.task_names
    misplaced, split, joined = _broken_rules(run)
    for balance, station_of in enumerate(run.plans.station[0]):
        whose = f"model {line.model_names[balance]}: " if line.per_model else ""
        at = [stations[station] for station in station_of]
        for task in np.flatnonzero(misplaced[0, balance]):
            rule = line.instance.tasks[task]
            why = (
                "is barred from it"
                if at[task] in rule.barred
                else f"is fixed to {' or '.join(rule.stations)}"
            )
            faults.append(f"{whose}task {tasks[task]} is at station {at[task]}, but {why}")
        faults += [
            f"{whose}tasks {tasks[one]} and {tasks[other]} must share a station,"
            f" but are at {at[one]} and {at[other]}"
            for one, other in line.together[split[0, balance]]
        ]
        faults += [
            f"{whose}tasks {tasks[one]} and {tasks[other]} must not share a station,"
            f" but both are at {at[one]}"
            for one, other in line.apart[joined[0, balance]]
        ]
    return faults


def _explain_day(run: Operation) -> list[str]:
    line, day, orders = run.line, run.line.day, run.orders[0]
    faults = long_batches(line, run.plans.sequence[0])
    faults += [
        f"position {position + 1} is frozen for order {day.order_names[day.reference[position]]},"
        f" but holds {day.order_names[orders[position]]}"
        for position in np.flatnonzero(orders[: len(day.frozen)] != day.reference[: len(day.frozen)])
    ]
    if day.max_moved < line.units and (moved := moved_counts(day, orders[None])[0]) > day.max_moved:
        faults.append(f"it moves {moved:.0f} of the orders, but max_moved is {day.max_moved}")
    return faults


def _unfrozen(run: Operation) -> Flags:
    """`(plans, frozen positions)`: those that hold another model."""
    frozen = run.line.day.frozen
    return run.plans.sequence[:, : len(frozen)] != frozen


def _past_available(run: Operation) -> Floats:
    return excess(run.busy, run.line.available_time[: run.stations])


def _broken_rules(run: Operation) -> tuple[Flags, Flags, Flags]:
    """Per plan and balance: misplaced tasks, split `together` pairs, and joined `apart` pairs."""
    line, station = run.line, run.plans.station
    return (
        ~line.allowed[np.arange(line.tasks), station],
        station[..., line.together[:, 0]] != station[..., line.together[:, 1]],
        station[..., line.apart[:, 0]] == station[..., line.apart[:, 1]],
    )
