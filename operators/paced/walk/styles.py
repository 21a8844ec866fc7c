"""The styles of sequence move that a line is searched by."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Ints
from evaluation.jit import argument
from evaluation.paced.terms.forms import ByPair, BySequence
from operators.paced.columns import Columns
from operators.paced.tuning import TUNING
from operators.paced.walk import sorts


class Labelling(NamedTuple):
    """A way to tell models apart, and whether good sequences have runs of one label."""

    labels: Ints
    """`(models,)`"""
    in_runs: bool


def make_labellings(columns: Columns) -> list[Labelling]:
    """The ways to tell models apart: first as all objectives do, then as each term and each two do."""
    line, forms = columns.line, columns.of_form(BySequence)
    own = [Labelling(form.labels(line), form.in_runs) for form in forms.values() if form.labels]
    aims = np.count_nonzero(columns.sums[-1, [*forms]] == 0)
    complete = own and len(own) == aims and not (columns.flow_follows_sequence or columns.of_form(ByPair))
    waits = any(order.earliest for order in line.instance.orders)  # That sets apart models which look alike.
    kinds = _joint(own) if complete and not waits else np.arange(line.models)
    joint = [Labelling(_joint(pair), False) for pair in combinations(own, 2) if len(own) > 2 or not complete]
    return [Labelling(kinds, False), *(each for each in own + joint if each.labels.any())]


def _joint(parts: Sequence[Labelling]) -> Ints:
    return np.unique([part.labels for part in parts], axis=1, return_inverse=True)[1].ravel()


def make_styles(columns: Columns, labellings: Sequence[Labelling]) -> Ints:
    """`(styles, 3)`"""
    line = columns.line
    free = line.units - len(line.day.frozen)
    reaches = sorted({min(reach, free) for reach in TUNING.reaches})
    styles = [(sort, reach, sorts.KINDS) for sort in range(sorts.RUNS) for reach in reaches]
    if line.changeover is not None or columns.of_form(ByPair):
        styles += [(sorts.RUNS, reach, sorts.KINDS) for reach in sorted({*reaches[1:], free})]
    if columns.has_movement and line.changeover_time is None:
        styles = [
            (sorts.SOUGHT_REVERSE if sort == sorts.REVERSE and reach > 32 else sort, reach, sorts.KINDS)
            for sort, reach, _ in styles
        ]
    for row, labelling in enumerate(labellings[1:], 1):
        own = range(sorts.LIKE_SWAP, sorts.RUN_SWAP + 1 if labelling.in_runs else sorts.LIKE_BLOCKS + 1)
        styles += [(sort, free, row) for sort in own]
        styles += [
            (sort, min(free, TUNING.reaches[1]), row) for sort in (sorts.LIKE_SWAP, sorts.LIKE_REVERSE)
        ]
    return argument(styles, np.int64)
