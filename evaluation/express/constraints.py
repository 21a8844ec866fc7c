"""The constraints of parallel lines: as one number per plan, and in plain words."""

import numpy as np

from evaluation.arrays import Flags, Floats, excess
from evaluation.express.operation import Operation
from evaluation.express.tables import ASSISTANT


def violation(run: Operation) -> Floats:
    """`(plans,)`: every station's time past its line's limit, plus a fixed amount for each other fault."""
    line = run.line
    faults = (
        np.maximum(0, run.uses.sum(axis=(1, 2)) - line.available).sum(axis=1)
        + (np.maximum(0, run.steps - line.max_tasks) + _empty(run)).sum(axis=(1, 2))
        + _out_of_range(run).sum(axis=(1, 2))
    )
    amount = line.rule_violation * faults
    if np.isfinite(line.max_cycle_time).any():
        amount += _past_cycle(run).sum(axis=(1, 2))
    return amount


def explain(run: Operation) -> list[str]:
    """Every constraint that the batch's first plan breaks."""
    line = run.line

    def station(which: int, number: int) -> str:
        return f"station {number + 1} of line {line.line_names[which]}"

    faults = [f"{station(*at)} is empty" for at in np.argwhere(_empty(run)[0])]
    faults += [
        f"{station(*at)} has {run.steps[0, *at]} tasks, more than max_tasks_per_station of {line.max_tasks}"
        for at in np.argwhere(run.steps[0] > line.max_tasks)
    ]
    for which, number in np.argwhere(_past_cycle(run)[0]):
        times = run.station_time[:, 0, which, number]
        faults.append(
            f"model {line.model_names[times.argmax()]} takes {times.max():.10g} at {station(which, number)},"
            f" more than its max_cycle_time of {line.max_cycle_time[which]:.10g}"
        )
    used = run.uses[0].sum(axis=(0, 1))
    for resource in np.flatnonzero(used > line.available):
        what = "an assistant" if resource == ASSISTANT else f"equipment {line.equipment_names[resource - 1]}"
        stations = "1 station" if used[resource] == 1 else f"{used[resource]} stations"
        faults.append(f"{what} is used at {stations}, but the limit is {line.available[resource]}")
    faults += [
        f"task {line.task_names[task]} has factor {run.plans.factor[0, which, task]:.10g} on line"
        f" {line.line_names[which]}, outside its time_range of {line.time_range[task, 0]:.10g}"
        f" to {line.time_range[task, 1]:.10g}"
        for which, task in np.argwhere(_out_of_range(run)[0])
    ]
    return faults


def _empty(run: Operation) -> Flags:
    return (run.steps == 0) & run.line.exists


def _past_cycle(run: Operation) -> Floats:
    return excess(run.station_time.max(axis=0), run.line.max_cycle_time[:, None])


def _out_of_range(run: Operation) -> Flags:
    lowest, highest = run.line.time_range.T
    return excess(lowest, run.plans.factor) + excess(run.plans.factor, highest) > 0
