"""The history and the migration counts of a run. Both stay small however long it lasts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints

MAX_SNAPSHOTS = 64
MAX_WINDOWS = 64
MAX_COUNTED_ISLANDS = 32
"""With more islands than this, migrations are counted between algorithms."""

_SPACING = 1.05


class Snapshot(NamedTuple):
    """A run's front after one epoch."""

    epoch: int
    seconds: float
    evaluations: int
    values: Floats
    """The feasible front, `(plans, objectives)`."""
    contributed: Ints
    """`(islands,)`: how many of those plans each found."""


class History:
    """Snapshots spread evenly over the logarithm of the epoch, then the latest one."""

    def __init__(self, rows: Sequence[Snapshot] = ()) -> None:
        self.kept = list(rows)
        self._latest: list[Snapshot] = []
        self._thin()

    @property
    def rows(self) -> list[Snapshot]:
        return self.kept + self._latest

    def add(self, row: Snapshot) -> None:
        self._latest = [row]
        if self.kept and row.epoch < _SPACING * self.kept[-1].epoch:
            return
        self.kept, self._latest = self.rows, []
        self._thin()

    def _thin(self) -> None:
        while len(self.kept) >= MAX_SNAPSHOTS:
            places = np.log([each.epoch for each in self.kept])
            del self.kept[1 + int(np.argmin(places[2:] - places[:-2]))]


class MigrationLog:
    """Plans delivered, `(windows, source, target)`. Windows of epochs double in length as they fill up."""

    def __init__(self, algorithms: Sequence[str], links: Flags) -> None:
        self.by_island = len(algorithms) <= MAX_COUNTED_ISLANDS
        self.labels = list(algorithms if self.by_island else dict.fromkeys(algorithms))
        groups = range(len(algorithms)) if self.by_island else map(self.labels.index, algorithms)
        self._belongs = np.eye(len(self.labels), dtype=np.int64)[list(groups)]
        self._reaches = links @ self._belongs
        self.counts: Ints = np.zeros((MAX_WINDOWS, len(self.labels), len(self.labels)), np.int64)

    @staticmethod
    def window(epochs: int) -> int:
        """The length of a window once this many epochs are done."""
        return 1 << (max(0, epochs - 1) // MAX_WINDOWS).bit_length()

    def add(self, epoch: int, origin: Ints) -> None:
        """Count the plans that arrived for `epoch`. Every epoch is added, in order, from 0."""
        window = self.window(epoch + 1)
        if window != self.window(epoch):
            halved = self.counts[::2] + self.counts[1::2]
            self.counts = np.concatenate([halved, np.zeros_like(halved)])
        sent = np.bincount(origin, minlength=len(self._belongs))
        self.counts[epoch // window] += self._belongs.T @ (sent[:, None] * self._reaches)
