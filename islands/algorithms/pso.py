"""Global-best particle swarm optimization (Kennedy and Eberhart) on weighted sums of the objectives."""

import numpy as np

from evaluation.arrays import Ints
from islands.algorithms.parameters import PsoParams
from islands.algorithms.search import Search
from islands.algorithms.swarm import Swarm
from islands.algorithms.weighting import Weighting
from operators.population import Population


class Pso(Swarm):
    """Each particle follows the swarm's best plan in its own direction; often there is only one."""

    def __init__(self, search: Search, params: PsoParams) -> None:
        super().__init__(search, params)
        self.weighting = Weighting(self, params)

    def order(self, plans: Population) -> Ints:
        return self.weighting.order(plans)

    def generation(self) -> Population:
        homes, particles = self.weighting.homes, np.arange(len(self.members))
        leaders = self.weighting.costs(self.members).argmin(axis=1)
        landed = self.fly(self.best_keys[leaders[homes]])
        before, after = np.split(self.weighting.costs(self.members + landed), 2, axis=1)
        improved = after[homes, particles] <= before[homes, particles]
        # A particle may hold another direction's global best, which a gain in its own must not erase.
        improved[leaders[after.min(axis=1) > before.min(axis=1)]] = False
        self.remember(improved, landed)
        return landed
