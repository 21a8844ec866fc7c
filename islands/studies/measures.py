"""What a run is judged by: the indicators of its front, and what it spent."""

import numpy as np

from evaluation.errors import InputError, unknown
from evaluation.indicators import INDICATORS, Reference
from islands.studies.outcomes import Outcome

SPENDING = {"seconds": "run time (s)", "evaluations": "evaluations"}
RANK = "rank"
"""A run's place among all the runs on its instance. It is all that ranked objectives can be measured by."""
MEASURES = {RANK: "rank"} | {name: indicator.title for name, indicator in INDICATORS.items()} | SPENDING
"""Titles, by name."""
CONVERGENCE = ("hypervolume", "igd_plus", "epsilon", "gap")

_ALIASES = {"hv": "hypervolume", "hypervolume_ratio": "hypervolume", "igd+": "igd_plus", "time": "seconds"}


def measure_named(name: str, place: str) -> str:
    """The key in `MEASURES` for a name as a user wrote it; InputError at `place` if none."""
    word = name.strip().lower().replace("-", "_").replace(" ", "_")
    if (word := _ALIASES.get(word, word)) not in MEASURES:
        raise InputError(unknown("indicator", name, MEASURES), place)
    return word


def larger_is_better(name: str) -> bool:
    """False for what a run spent, and for any indicator that is a loss."""
    return name in INDICATORS and INDICATORS[name].larger_is_better


def measure(name: str, run: Outcome, reference: Reference | None) -> float:
    """Without a reference every front is empty, and an empty front scores the same against any."""
    if name in SPENDING:
        return float(getattr(run, name))
    return INDICATORS[name].measure(run.front, reference or Reference(np.ones((1, len(run.objectives)))))


def default_measure(objective_counts: list[int], any_ranked: bool = False) -> str:
    """A single objective's reference is one point, which gives hypervolume no range to work with."""
    return RANK if any_ranked else "gap" if max(objective_counts) == 1 else "hypervolume"
