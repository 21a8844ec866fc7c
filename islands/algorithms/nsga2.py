"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

import numpy as np

from evaluation.arrays import Ints
from islands.algorithms.algorithm import Algorithm
from islands.algorithms.breeding import breed
from islands.algorithms.parameters import Nsga2Params
from islands.algorithms.search import Search
from operators.population import Population
from operators.selection import crowded_order, tournament


class Nsga2(Algorithm):
    """The members are kept sorted, best first, so a member's row is its standing in a tournament."""

    def __init__(self, search: Search, params: Nsga2Params) -> None:
        super().__init__(search)
        self.params = params

    def order(self, plans: Population) -> Ints:
        return crowded_order(self.search.judged(plans))

    def start(self, plans: Population) -> None:
        self.members = plans[self.ranking(plans)]

    def place(self, slots: Ints, plans: Population) -> None:
        super().place(slots, plans)
        self.start(self.members)

    def absorb(self, plans: Population) -> None:
        if len(plans):
            pool = plans + self.members
            self.members = pool[self.ranking(pool)[: len(self.members)]]

    def generation(self) -> Population:
        size = len(self.members)
        parents = self.members[tournament(np.arange(size)[None], np.zeros(2 * size, int), 2, self.rng)]
        children = breed(
            self.search, parents[:size], parents[size:], self.params.crossover, self.params.mutation
        )
        self.absorb(children)
        return children
