"""What an island asks of its algorithm."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from islands.algorithms.search import Search
from operators.population import Population, State
from operators.selection import repeats


class Algorithm(ABC):
    """A search that remembers a fixed number of plans, its `members`. State arrays never change in place."""

    def __init__(self, search: Search, params: Any = None) -> None:
        self.search = search
        self.params = params
        self.space = search.space
        self.rng = search.rng
        self.members = Population.empty(self.space.width, len(self.space.objectives))
        self.ranges: Floats = np.zeros(len(self.space.objectives))

    @abstractmethod
    def order(self, plans: Population) -> Ints:
        """Rows of `plans` from best to worst, by this algorithm's own measure."""

    @abstractmethod
    def generation(self) -> Population:
        """Advance one generation, and return its new plans."""

    def start(self, plans: Population) -> None:
        self.members = plans

    def begin_epoch(self) -> None:
        """Note each objective's range on the island's front, which is too costly to ask for more often."""
        self.ranges = np.ptp(self.search.front.values, axis=0)

    def place(self, slots: Ints, plans: Population) -> None:
        """Make `plans` the members in `slots`."""
        rows = np.arange(len(self.members))
        rows[slots] = len(rows) + np.arange(len(plans))
        self.members = (self.members + plans)[rows]

    def state(self) -> State:
        return self.members.to_state("members")

    def restore(self, state: State) -> None:
        self.members = Population.from_state(state, "members")

    def ranking(self, plans: Population) -> Ints:
        """As `order`, but with copies of an earlier row last."""
        copies = repeats(plans.genes)
        distinct = np.flatnonzero(~copies)
        return np.concatenate([distinct[self.order(plans[distinct])], np.flatnonzero(copies)])

    def strangers(self, plans: Population) -> Population:
        """The distinct `plans` that are not members."""
        return plans[~repeats(np.concatenate([self.members.genes, plans.genes]))[len(self.members) :]]

    def absorb(self, plans: Population) -> None:
        """Let `plans` compete with the members. They win ties, so the search drifts across plateaus."""
        if not len(plans) or not len(plans := self.strangers(plans)):
            return
        kept: Flags = np.zeros(len(plans) + len(self.members), bool)
        kept[self.ranking(plans + self.members)[: len(self.members)]] = True
        if (entering := kept[: len(plans)]).any():
            self.place(np.flatnonzero(~kept[len(plans) :]), plans[entering])
