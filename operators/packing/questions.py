"""The two questions of line balancing: the fewest stations for a capacity, the least capacity for stations.

Both come down to asking, with growing effort and in a new style each time, whether a better packing exists.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Ints
from operators.packing.beam import Outcome, Packing, search
from operators.packing.bounds import limits_for, stations_needed
from operators.packing.setup_beam import search_with_setups
from operators.packing.setups import Setups
from operators.packing.styles import draw_style
from operators.packing.tasks import Tasks

FIRST_SHARE = 1 / 40
GROWTH = 3
"""The first search gets `FIRST_SHARE` of the nodes, and each failure multiplies the next one's by this."""
RESOLUTION = 50_000
"""Bisection stops at one part in this many."""


class Answer(NamedTuple):
    """The best packing found for a question, and a bound on it."""

    packing: Packing | None
    """The best found, in the caller's numbering; None if none beats the value to beat."""
    value: int | None
    """Its value, or else the value to beat."""
    bound: int
    """No packing has a smaller value."""
    nodes: int


class Question(ABC):
    """Something to minimise over the packings of `tasks`. It holds no search state.

    With `setups` the sizes of `tasks` are only the least that they take, which is enough for bounds.
    """

    def __init__(self, tasks: Tasks, capacity: Ints, setups: Setups | None) -> None:
        self.tasks = tasks
        self.capacity = capacity
        self.setups = setups

    @property
    @abstractmethod
    def bound(self) -> int:
        """A lower bound that needs no search."""

    @abstractmethod
    def _value(self, packing: Packing) -> int: ...

    @abstractmethod
    def _openings(self) -> list[int]:
        """Values to try for a first packing. The last rules out no packing."""

    @abstractmethod
    def _try(self, value: int, nodes: int, rng: Generator) -> Outcome:
        """Search once for a packing of at most this value."""

    def _stride(self, gap: int) -> int:
        """How far below the best value to aim after a success."""
        return 1

    def answer(self, value: int | None, enough: int, nodes: int, rng: Generator) -> Answer:
        """Try to beat `value`, until the value `enough` is reached or `nodes` nodes are spent.

        Without a value to beat, the search for a first packing may pass the budget by a few greedy passes.
        """
        best, bound, spent, effort = None, self.bound, 0, max(1, int(nodes * FIRST_SHARE))
        openings = self._openings()
        while value is None:
            aim = openings[0]
            outcome = self._try(aim, effort, rng)
            best, spent = outcome.packing, spent + outcome.nodes
            if best is not None:
                value = self._value(best)
            elif len(openings) > 1:
                bound = max(bound, aim + 1) if outcome.impossible else bound
                del openings[0]
            elif outcome.impossible or spent >= nodes:
                return Answer(None, None, bound, spent)
            else:
                effort = min(GROWTH * effort, nodes - spent)

        stride = self._stride(value - max(bound, enough))
        while value > max(bound, enough) and spent < nodes:
            aim = max(value - (stride if stride * RESOLUTION > value else 1), bound, enough)
            left = nodes - spent
            outcome = self._try(aim, effort if 2 * effort < left else left, rng)
            spent += outcome.nodes
            if outcome.packing is not None:
                best, value = outcome.packing, self._value(outcome.packing)
                stride = self._stride(value - max(bound, enough))
                continue
            if outcome.impossible:
                bound = aim + 1
            elif aim == value - 1:
                effort = min(GROWTH * effort, nodes)
            stride = max(1, stride // 4)
        return Answer(best, value, bound, spent)

    def _pack(
        self, capacity: Ints, stations: int, nodes: int, rng: Generator, from_front: bool = False
    ) -> Outcome:
        tasks = self.tasks
        setting_up = 15_000 + 100 * len(tasks.sizes) + tasks.sizes.size
        limits = limits_for(tasks, capacity, stations)
        if limits is None:
            return Outcome(None, True, setting_up)
        worth, style = draw_style(tasks, limits, from_front, rng)
        if self.setups is None:
            packing, impossible, spent = search(tasks, limits, worth, style, nodes)
        else:
            packing, impossible, spent = search_with_setups(
                tasks, limits, self.setups, worth, style, nodes, rng
            )
        if packing is not None:
            packing = packing._replace(stations=packing.stations[np.argsort(tasks.given)])
        return Outcome(packing, impossible, spent + setting_up)


class FewestStations(Question):
    """Every task must fit an empty station, and there are at most `most` stations."""

    def __init__(self, tasks: Tasks, capacity: Ints, most: int, setups: Setups | None = None) -> None:
        super().__init__(tasks, capacity, setups)
        self.most = most

    @cached_property
    def bound(self) -> int:
        return stations_needed(self.tasks, self.capacity)

    def _value(self, packing: Packing) -> int:
        return int(packing.stations.max()) + 1

    def _openings(self) -> list[int]:
        return [self.most]

    def _try(self, value: int, nodes: int, rng: Generator) -> Outcome:
        # A search from both ends leaves its spare stations in the middle, and fixed tasks pin them there.
        movable = bool(self.tasks.allowed.all())
        outcome = self._pack(self.capacity, value, nodes, rng, from_front=value == self.most and not movable)
        if outcome.packing is None or not movable:
            return outcome
        closed_up = np.unique(outcome.packing.stations, return_inverse=True)[1]
        return outcome._replace(packing=outcome.packing._replace(stations=closed_up))


class LeastCapacity(Question):
    """The first `free` dimensions share the capacity to be minimised; the others keep theirs."""

    def __init__(
        self, tasks: Tasks, capacity: Ints, free: int, stations: int, setups: Setups | None = None
    ) -> None:
        super().__init__(tasks, capacity, setups)
        self.free = free
        self.stations = stations
        self._total = int(tasks.sizes[:, :free].sum(axis=0).max())
        self._ample = self._total if setups is None else setups.ample

    @cached_property
    def bound(self) -> int:
        """A capacity that the bounds rule out takes all smaller ones with it, so bisection is sound."""
        low = max(-(-self._total // self.stations), int(self.tasks.sizes[:, : self.free].max()))
        high, reach = self._total, 0
        while (high - low) * RESOLUTION > high:
            aim = min(low + reach, (low + high) // 2)
            if limits_for(self.tasks, self._capacity(aim), self.stations) is None:
                low, reach = aim + 1, 4 * reach + low // 500 + 1
            else:
                high = aim
        return low

    def _value(self, packing: Packing) -> int:
        return int(packing.peaks[: self.free].max())

    def _openings(self) -> list[int]:
        aims = {int(self.bound * (1 + margin)) for margin in (0.005, 0.03, 0.1, 0.3, 1.0)}
        return [*sorted(aim for aim in aims if aim < self._ample), self._ample]

    def _stride(self, gap: int) -> int:
        return max(1, (gap + 1) // 2)

    def _try(self, value: int, nodes: int, rng: Generator) -> Outcome:
        return self._pack(self._capacity(value), self.stations, nodes, rng)

    def _capacity(self, value: int) -> Ints:
        return np.concatenate([np.full(self.free, max(1, value)), self.capacity[self.free :]])
