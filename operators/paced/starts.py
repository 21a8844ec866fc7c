"""Sequences built for one objective each, for a search to start from."""

import numpy as np

from evaluation.paced.line import PacedLine
from operators.paced.blocks import in_batches, least_changeover
from operators.paced.level import least_rate_sequence
from operators.population import Genes


def built_sequences(line: PacedLine) -> Genes:
    """`(sequences, units)`, maybe none: the ends of the front that can be solved exactly, and batch plans."""
    objectives, sequences = line.instance.objectives, []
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
    return np.array(sequences, np.int16).reshape(-1, line.units)


def exact_ends(line: PacedLine) -> tuple[str, ...]:
    """The objectives that `built_sequences` solves, unless a limit on time might rule those sequences out."""
    if line.changeover_time is not None and np.isfinite(line.available_time).any():
        return ()
    solved = "changeover" in line.instance.objectives and not line.is_open and least_changeover(line).proven
    return ("rate_variation", "changeover") if solved else ("rate_variation",)
