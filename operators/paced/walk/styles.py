"""The styles of sequence move that a line is searched by."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Ints
from evaluation.jit import argument
from evaluation.paced.line import PacedLine
from operators.paced.walk import sorts, terms
from operators.paced.walk.sequence_terms.term import SequenceTerm

_REACHES = (6, 32, 128, 1024)


class Labelling(NamedTuple):
    """A way to tell models apart, and whether good sequences have runs of one label."""

    labels: Ints
    """`(models,)`"""
    in_runs: bool


def make_labellings(line: PacedLine, linked: Sequence[SequenceTerm], only_terms: bool) -> list[Labelling]:
    """The ways to tell models apart: first as all objectives do, then as each term and each two do.

    `only_terms` says that no other objective or constraint depends on the sequence.
    """
    own = [Labelling(term.labels(line), term.in_runs) for term in linked if term.labels]
    complete = only_terms and own and len(own) == sum(term.binds is None for term in linked)
    kinds = _joint(own) if complete else np.arange(line.models)
    joint = [Labelling(_joint(pair), False) for pair in combinations(own, 2) if len(own) > 2 or not complete]
    return [Labelling(kinds, False), *(each for each in own + joint if each.labels.any())]


def _joint(parts: Sequence[Labelling]) -> Ints:
    return np.unique([part.labels for part in parts], axis=1, return_inverse=True)[1].ravel()


def make_styles(line: PacedLine, needs: Flags, labellings: Sequence[Labelling]) -> Ints:
    """`(styles, 3)`. `needs` says which of the walk's own terms are kept."""
    free = line.units - len(line.day.frozen)
    reaches = sorted({min(reach, free) for reach in _REACHES})
    styles = [(sort, reach, sorts.KINDS) for sort in range(sorts.RUNS) for reach in reaches]
    if line.changeover is not None:
        styles += [(sorts.RUNS, reach, sorts.KINDS) for reach in sorted({*reaches[1:], free})]
    if needs[terms.OVERLOAD] and line.changeover_time is None:
        styles = [
            (sorts.SOUGHT_REVERSE if sort == sorts.REVERSE and reach > 32 else sort, reach, sorts.KINDS)
            for sort, reach, _ in styles
        ]
    for row, labelling in enumerate(labellings[1:], 1):
        own = range(sorts.LIKE_SWAP, sorts.RUN_SWAP + 1 if labelling.in_runs else sorts.LIKE_BLOCKS + 1)
        styles += [(sort, free, row) for sort in own]
        styles += [(sort, min(free, _REACHES[1]), row) for sort in (sorts.LIKE_SWAP, sorts.LIKE_REVERSE)]
    return argument(styles, np.int64)
