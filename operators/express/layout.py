"""Express plans as genes: `(plans, PARTS, lines, tasks)`, flattened.

A factor is held as a level, from 0 at the low end of its task's range to `TOP_LEVEL` at the high end.
"""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.express.operation import ExpressPlans
from evaluation.express.tables import ExpressTables
from operators.population import Genes

ORDER, STATION, MODE, LEVEL, PARTS = range(5)
"""The order is by position, the rest by task."""
TOP_LEVEL = 20_000


class Layout:
    """Where each part of a plan lies in a row of genes."""

    def __init__(self, line: ExpressTables) -> None:
        self.line = line
        self.width = PARTS * line.lines * line.tasks
        self.lowest: Floats = line.time_range[:, 0].copy()
        self.per_level: Floats = (line.time_range[:, 1] - self.lowest) / TOP_LEVEL
        self.flexible: Ints = np.flatnonzero(self.per_level)
        self.multimodal: Ints = np.flatnonzero(line.mode_count > 1)
        self.needs: Ints = (line.needs.astype(np.int64) << np.arange(line.resources)).sum(axis=2)
        """`(tasks, modes)`: a bit for each resource."""

    def parts(self, genes: Genes) -> Genes:
        return genes.reshape(len(genes), PARTS, self.line.lines, self.line.tasks)

    def blank(self, count: int) -> Genes:
        return self.parts(np.zeros((count, self.width), np.int16))

    def flat(self, parts: Genes) -> Genes:
        return parts.reshape(len(parts), self.width)

    def split(self, genes: Genes) -> ExpressPlans:
        parts = self.parts(genes)
        # Rounded, so that a plan says 0.95 and not 0.9500000000000001.
        factor = (self.lowest + self.per_level * parts[:, LEVEL]).round(14)
        return ExpressPlans(parts[:, ORDER], parts[:, STATION], parts[:, MODE], factor)

    def join(self, plans: ExpressPlans) -> Genes:
        """Each factor goes to its nearest level."""
        level = (plans.factor - self.lowest) / np.where(self.per_level > 0, self.per_level, np.inf)
        level = np.clip(np.rint(level), 0, TOP_LEVEL)
        return self.flat(np.stack([plans.order, plans.station, plans.mode, level], axis=1).astype(np.int16))
