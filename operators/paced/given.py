"""The plans that an instance itself supplies, as genes."""

import numpy as np

from evaluation.paced.fields import PacedPlan
from evaluation.paced.tables import EITHER
from operators.paced.layout import Layout
from operators.population import Genes


def mended(layout: Layout, plan: PacedPlan) -> Genes:
    """`(1, width)`. The plan may be out of order, lack a task or a side, or have too many stations.

    A sequence that does not meet the demand gives way to the orders as listed, or to a level one.
    """
    line = layout.line
    sequence = line.launches_of(plan)
    if not np.array_equal(np.sort(sequence), layout.labels):
        sequence = line.day.order_model if line.instance.orders else layout.level_sequence
    sequence = layout.with_held(sequence[None].astype(np.int16))
    if plan.balance is None or not line.tasks:
        return sequence.copy()
    station, side, turn = (part[None] for part in line.placement(plan.balance, "balance"))
    side = np.where(side == EITHER, np.arange(line.tasks) % 2, side)
    worker = line.workers.read(plan.workers, "workers")[None, : line.workers.places]
    return layout.assign(np.clip(station, 0, line.stations - 1), sequence, turn / line.tasks, side, worker)
