"""What the compiled form of a term may read of a walk. The walk itself is in `operators.paced.walk`."""

from typing import Protocol

from evaluation.arrays import Floats, Ints

NOW, KEPT = range(2)
"""Rows of `Walk.sequence`: under trial, and as last accepted."""

MIXED, HIGHEST, CREW, COUNTED, NEED, LONGEST, WORKER, LEVELS = range(8)
"""Rows of `Walk.levels`: the mixed and the highest load; the operators, 0 without a task; 1 where the place
counts in objectives; the load that must fit the takt; the longest task, by the time that decides its
operators; and the worker's number."""

CLOCK = 0
"""The entry of `Walk.tally` that counts effort in *ticks*, by a rough model in which a tick is a nanosecond.

It makes an epoch last about as long whatever the walk meets, and yet is the same on every machine.
"""


class Walk(Protocol):
    """The plan under trial. A last axis of models or places is padded with zeros to whole lanes."""

    @property
    def sequence(self) -> Ints:
        """`(2, units + 2)`. Positions count from 1; the first and last hold the ends' neighbours."""

    @property
    def station(self) -> Ints:
        """`(balances, tasks)`"""

    @property
    def side(self) -> Ints:
        """`(tasks,)`"""

    @property
    def members(self) -> Ints:
        """`(balances, stations, tasks)`: the first `size` are the station's tasks. With `Reads.MEMBERS`."""

    @property
    def size(self) -> Ints:
        """`(balances, stations)`"""

    @property
    def load(self) -> Floats:
        """`(places, models)`, for one operator."""

    @property
    def spread(self) -> Floats:
        """Like `load`: its standard deviation. With `Reads.SPREAD`."""

    @property
    def performed(self) -> Floats:
        """Like `load`: how many tasks the model performs. With `Reads.PERFORMED`."""

    @property
    def amounts(self) -> Floats:
        """`(places, measures + tools)`: `ResourceTables.by_task`, added up. With `Reads.AMOUNTS`."""

    @property
    def levels(self) -> Floats:
        """`(LEVELS, places)`. `HIGHEST` needs `Reads.HIGHEST`; `CREW`, `NEED`, `LONGEST` need `MEMBERS`."""

    @property
    def tally(self) -> Ints:
        """A term that takes longer than it states adds that to `tally[CLOCK]`."""
