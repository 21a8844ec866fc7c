"""The further constraints of layouts, operators and varying times: as a number per plan, and in words."""

import numpy as np

from evaluation.arrays import Flags, Floats, excess
from evaluation.paced import constraints
from evaluation.paced.floor.fields import SIDES
from evaluation.paced.floor.operation import FloorOperation
from evaluation.paced.tables import PacedTables


def violation(run: FloorOperation) -> Floats:
    """`(plans,)`: as on any paced line, with time past the confidence, wrong sides and extra operators."""
    broken = _wrong_sides(run).sum(axis=1) + _extra_operators(run)
    return constraints.violation(run) + _unsure(run).sum(axis=(0, 2)) + run.line.rule_violation * broken


def place_names(line: PacedTables) -> list[str]:
    """The names along the station axis of loads."""
    if line.instance.layout != "two-sided":
        return line.station_names
    return [f"{station} {side}" for station in line.station_names for side in SIDES["two-sided"]]


def explain(run: FloorOperation) -> list[str]:
    """Every constraint that the batch's first plan breaks."""
    line, instance, crew = run.line, run.line.instance, run.crew[0]
    places, models = place_names(line), line.model_names
    cap = "the takt" if line.load_limit != instance.max_load else "max_load"
    waiting = ", waiting included" * (instance.layout == "two-sided")

    def past(place: int, name: str, limit: float | None) -> str:
        return f"more than {f'{crew[place]:.0f} times ' * bool(crew[place] > 1)}{name} of {limit:.10g}"

    faults = [
        f"model {models[model]} takes {run.full_load[model, 0, place]:.10g} at station"
        f" {places[place]}{waiting}, {past(place, cap, line.load_limit)}"
        for model, place in np.argwhere(excess(run.load[:, 0], line.load_limit))
    ]
    faults += [
        f"station {places[place]} has a mixed load of {run.mixed_load[0, place] * crew[place]:.10g},"
        f" {past(place, 'the takt', line.mixed_limit)}"
        for place in np.flatnonzero(excess(run.mixed_load[0], line.mixed_limit)).tolist()
    ]
    faults += [
        f"at a confidence of {instance.confidence:g}, model {models[model]} needs"
        f" {run.sure_load[model, 0, place]:.6g} at station {places[place]},"
        f" {past(place, 'the takt', instance.takt)}"
        for model, place in np.argwhere(_unsure(run)[:, 0])
    ]
    faults += [
        f"task {line.task_names[task]} can only be done on the {instance.tasks[task].side},"
        " but is on the other side"
        for task in np.flatnonzero(_wrong_sides(run)[0])
    ]
    if _extra_operators(run)[0]:
        faults.append(f"it takes {run.operators[0]:.0f} operators, but there are {instance.max_operators}")
    return faults + constraints.explain_rules(run)


def _unsure(run: FloorOperation) -> Floats:
    instance = run.line.instance
    if instance.confidence is None or instance.takt is None:
        return np.zeros((0, run.count, 0))
    return excess(run.sure_load / run.crew, instance.takt)


def _wrong_sides(run: FloorOperation) -> Flags:
    return run.plans.side[:, 0] == 1 - run.line.task_sides


def _extra_operators(run: FloorOperation) -> Floats:
    most = run.line.instance.max_operators
    return np.zeros(run.count) if most is None else np.maximum(run.operators - most, 0.0)
