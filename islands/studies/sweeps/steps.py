"""How the front answers to one numeric field of the instance."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.indicators import Reference, Scale
from evaluation.readers.values.numbers import parse_number
from evaluation.records import check_limit
from islands.studies.outcomes import Outcome

MAX_VALUES = 1_000


class Step(NamedTuple):
    """One value of the field. The arrays have a row per run."""

    value: float
    runs: list[Outcome]
    least: Floats
    """`(runs, objectives)`; infinite for a run that found no feasible plan."""
    hypervolume: Floats

    @property
    def has_fronts(self) -> bool:
        """Whether a run finds a trade-off. With one objective, or ranked ones, it finds one plan."""
        return self.least.shape[1] > 1 and not any(run.ranked for run in self.runs)


def parse_values(text: str) -> list[float]:
    """Numbers separated by commas, and ranges `first:last:step`; sorted, each once."""
    values: set[float] = set()
    if re.search(r"\d,\d", text) and re.search(r"[\s;]", text.strip()):
        raise InputError(
            "write decimals with a point, and separate the values in one way, as 0.8,1,1.2", "--values"
        )
    for part in filter(None, re.split(r"[\s,;]+", text)):
        numbers = [parse_number(each) for each in part.split(":")]
        if None in numbers or len(numbers) not in (1, 3):
            raise InputError(f"{part!r} is neither a number nor a range such as 0.8:1.2:0.1", "--values")
        first, *rest = (Decimal(str(each)) for each in numbers)
        last, step = rest or (first, Decimal(1))
        if step <= 0 or last < first:
            raise InputError(
                f"{part!r} should go from the smaller to the larger, by a step above 0", "--values"
            )
        count = int((last - first) / step) + 1
        check_limit(len(values) + count, MAX_VALUES, "values", "--values")
        values |= {float(first + at * step) for at in range(count)}
    if not values:
        raise InputError("needs at least one value", "--values")
    return sorted(values)


def steps_of(values: Mapping[str, float], runs: Sequence[Outcome]) -> list[Step]:
    """`values` holds each instance's value by its name. One scale, over every front, serves them all."""
    points = np.concatenate([run.front for run in runs])
    reference = Reference(points, Scale.over(points)) if len(points) else None
    steps = []
    for name, value in values.items():
        own = [run for run in runs if run.instance == name]
        least = np.array([run.front.min(axis=0, initial=np.inf) for run in own]).reshape(-1, points.shape[1])
        volumes = np.array([reference.hypervolume_ratio(run.front) if reference else 0.0 for run in own])
        steps.append(Step(value, own, least, volumes))
    return steps
