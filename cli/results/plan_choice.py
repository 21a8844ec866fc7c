"""Which plan of a front to show. Users number plans from 1, in the order of `front.arrow`."""

from collections.abc import Sequence

import numpy as np

from evaluation.arrays import TOLERANCE, Floats
from evaluation.errors import InputError, unknown


def _scaled(values: Floats) -> Floats:
    """Each objective from 0 (its best) to 1 (its worst); 0 throughout when it is flat."""
    low, spread = values.min(axis=0), np.ptp(values, axis=0)
    return (values - low) / np.where(spread > TOLERANCE * np.abs(low), spread, np.inf)


def compromise_row(values: Floats, objectives: Sequence[str]) -> int:
    """The plan nearest the ideal point, with each objective measured in units of its range.

    Someone who asks for the fewest stations is offered the best of the plans that have the fewest.
    """
    rows = np.arange(len(values))
    if "stations" in objectives:
        stations = values[:, objectives.index("stations")]
        rows = rows[stations == stations.min()]
    return int(rows[np.argmin(np.square(_scaled(values[rows])).sum(axis=1))])


def extreme_rows(values: Floats) -> list[int]:
    """For each objective its best plan; of several, the one nearest the ideal point."""
    scaled = _scaled(values)
    distance = np.square(scaled).sum(axis=1)
    return [int(np.argmin(np.where(column <= TOLERANCE, distance, np.inf))) for column in scaled.T]


def extremes_that_differ(values: Floats, objectives: Sequence[str]) -> dict[str, int]:
    """`extreme_rows` by objective, without the objectives on which all plans are alike."""
    rows = zip(objectives, extreme_rows(values), _scaled(values).max(axis=0) > 0, strict=True)
    return {name: row for name, row, differs in rows if differs}


def chosen_row(choice: str | None, values: Floats, objectives: Sequence[str]) -> int:
    """The row for `--plan`: a number, an objective (its best plan), or by default the compromise."""
    if not len(values):
        raise InputError("this run holds no plan")
    if choice in (None, "compromise"):
        return compromise_row(values, objectives)
    if choice in objectives:
        return extreme_rows(values)[objectives.index(choice)]
    try:
        number = int(str(choice).replace(",", ""))
    except ValueError:
        cause = unknown("plan", choice, ["compromise", *objectives, f"1 to {len(values)}"])
        raise InputError(cause, "--plan") from None
    if not 1 <= number <= len(values):
        raise InputError(f"there is no plan {number}; this run has plans 1 to {len(values)}", "--plan")
    return number - 1
