"""Contradictions that show without a search, on a line with a layout, parallel operators or a confidence."""

from copy import copy

import numpy as np

from evaluation.arrays import excess
from evaluation.errors import InputError
from evaluation.limits import MAX_CREW
from evaluation.paced.floor.crews import crews_for, deciding_times
from evaluation.paced.floor.fields import ruling_out
from evaluation.paced.rules import TRY_PARALLEL, bundles_of, check_station_rules, subject_of
from evaluation.paced.tables import PacedTables


def check_floor(line: PacedTables) -> None:
    """Raise InputError for an objective that the features rule out, or for tasks that fit no station."""
    instance = line.instance
    for position, name in enumerate(instance.objectives):
        if name not in instance.own_objectives and (feature := ruling_out(instance, name)):
            raise InputError(f"{name} cannot be combined with {feature}", f"objectives[{position}]")
    if instance.layout == "u":
        # What lies between two tasks of one station may be anywhere further round the U.
        line = copy(line)
        line.predecessors = [[] for _ in range(line.tasks)]
    bundle = bundles_of(line)
    if line.has_rules:
        check_station_rules(line, bundle)
    _check_loads(line, np.arange(line.tasks) if instance.layout == "two-sided" else bundle)


def _check_loads(line: PacedTables, bundle: np.ndarray) -> None:
    """A task may join the station of the longest, so each is allowed as many operators as that."""
    instance, crew = line.instance, 1
    if instance.parallel and instance.takt:
        longest = deciding_times(line)
        crew = int(crews_for(longest.max(), instance.takt).clip(max=1e15))
        if crew > MAX_CREW:
            cause = f"task {line.task_names[longest.argmax()]} would need {crew:,} operators"
            raise InputError(f"{cause}, and the limit is {MAX_CREW}; is the takt in the tasks' unit?", "takt")
    times, variances = (
        np.array([np.bincount(bundle, row, line.tasks) for row in table])
        for table in (line.times, line.variances)
    )
    models = [f"model {name}" for name in line.model_names]
    cap = "max_load" if line.load_limit == instance.max_load else "takt"
    measures = [
        (models, times, line.load_limit, cap),
        (["the mix of models"], (line.demand @ times / line.units)[None], line.mixed_limit, "takt"),
    ]
    if instance.confidence is not None and instance.takt:
        sure = [f"at a confidence of {instance.confidence:g}, {model}" for model in models]
        measures.append((sure, times + line.safety * np.sqrt(variances), instance.takt, "confidence"))
    for whose, amounts, limit, place in measures:
        for row, own in np.argwhere(excess(amounts / crew, limit))[:1]:
            tasks = np.flatnonzero(bundle == own)
            helps = place == "takt" and len(tasks) == 1 and instance.layout != "two-sided"
            raise InputError(
                f"{whose[row]} needs {amounts[row, own]:.10g} for {subject_of(line, tasks)},"
                f" so no station can stay within {limit * crew:.10g}{TRY_PARALLEL * helps}",
                place,
            )
