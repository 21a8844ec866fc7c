"""A generational genetic algorithm on weighted sums of the objectives."""

import numpy as np

from evaluation.arrays import Ints
from islands.algorithms.algorithm import Algorithm
from islands.algorithms.breeding import breed
from islands.algorithms.parameters import GaParams
from islands.algorithms.search import Search
from islands.algorithms.weighting import Weighting
from operators.population import Population
from operators.selection import roulette, tournament

LEAST_FITNESS = 0.01
"""The worst plan's slice of the roulette wheel, where the best feasible one has about 1."""


class Ga(Algorithm):
    """A genetic algorithm on weighted sums, in which children replace all but the elite."""

    def __init__(self, search: Search, params: GaParams) -> None:
        super().__init__(search)
        self.params = params
        self.weighting = Weighting(self, params)
        elites = max(round(params.elitism * params.population), len(self.weighting)) if params.elitism else 0
        self.elites = min(elites, params.population - 1)

    def order(self, plans: Population) -> Ints:
        return self.weighting.order(plans)

    def generation(self) -> Population:
        children = self.children(self.weighting.homes[self.elites :])
        self.members = children + self.members[self.ranking(self.members)[: self.elites]]
        return children

    def children(self, directions: Ints) -> Population:
        """One child for each of `directions`, from parents that are fit in that direction."""
        params, costs, twice = self.params, self.weighting.costs(self.members), np.tile(directions, 2)
        if params.selection == "roulette":
            chosen = roulette(costs.max(axis=1, keepdims=True) - costs + LEAST_FITNESS, twice, self.rng)
        else:
            chosen = tournament(costs, twice, params.tournament, self.rng)
        first, second = (self.members[rows] for rows in np.split(chosen, 2))
        return breed(self.search, first, second, params.crossover, params.mutation)
