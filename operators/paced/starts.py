"""Sequences built for one objective each, for a search to start from."""

import numpy as np

from evaluation.arrays import Ints
from evaluation.paced.line import PacedLine
from evaluation.paced.terms.term import TERMS
from operators.paced.blocks import in_batches, least_changeover
from operators.paced.level import least_rate_sequence
from operators.population import Genes


def built_sequences(line: PacedLine) -> Genes:
    """`(sequences, units)`, maybe none: the ends of the front that can be solved exactly, and batch plans."""
    objectives = line.instance.objectives
    sequences: list[Ints] = []
    if line.models > 1 and "rate_variation" in objectives:
        sequences.append(least_rate_sequence(tuple(line.demand.tolist())))
    if (
        line.models > 1
        and line.demand.all()
        and line.changeover is not None
        and {"changeover", "sequence_cost"} & {*objectives}
    ):
        blocks = least_changeover(line).sequence
        counts = 2 ** np.arange(1, int(np.log2(line.units / line.models)) + 1)
        sequences += [blocks, *(in_batches(blocks, count) for count in counts.tolist())]
    terms = [TERMS[name] for name in objectives if name not in line.instance.own_objectives] + line.rules
    starts = dict.fromkeys(term.start for term in terms if term.start)
    sequences += [start(line) for start in starts]
    return np.array(sequences, np.int16).reshape(-1, line.units)


def exact_ends(line: PacedLine) -> tuple[str, ...]:
    """The objectives that `built_sequences` solves, unless a limit on time might rule those sequences out."""
    if line.changeover_time is not None and np.isfinite(line.available_time).any():
        return ()
    if line.instance.pinned.positions or line.day.has_bars:
        return ()
    if not line.day.is_plain:
        return () if line.day.max_moved < line.units else ("colour_changes",)
    solved = "changeover" in line.instance.objectives and not line.is_open and least_changeover(line).proven
    return ("rate_variation", "colour_changes", "lateness", *["changeover"] * solved)
