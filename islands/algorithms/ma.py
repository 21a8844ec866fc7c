"""The memetic algorithm: the GA with Pareto local search on its offspring, and restarts."""

import numpy as np

from evaluation.arrays import Ints
from islands.algorithms.ga import Ga
from islands.algorithms.parameters import MaParams
from islands.algorithms.pareto_search import pareto_search
from islands.algorithms.search import Search
from operators.population import Population, State
from operators.selection import covers


class Ma(Ga):
    """Offspring compete with their parents. `stalled` counts generations since the members last gained."""

    params: MaParams

    def __init__(self, search: Search, params: MaParams) -> None:
        super().__init__(search, params)
        self.stalled = 0

    def generation(self) -> Population:
        if self.stalled >= self.params.patience:
            return self._restart()
        self.stalled += 1
        homes = self.weighting.homes
        children = self._improved(self.children(homes), homes)
        self.absorb(children)
        return children

    def place(self, slots: Ints, plans: Population) -> None:
        members = self.members
        known = covers(members.values, members.violation, plans.values[:, None], plans.violation[:, None])
        if not known.any(axis=1).all():
            self.stalled = 0
        super().place(slots, plans)

    def state(self) -> State:
        return super().state() | {"stalled": np.array([self.stalled])}

    def restore(self, state: State) -> None:
        super().restore(state)
        self.stalled = int(state["stalled"][0])

    def _improved(self, plans: Population, directions: Ints) -> Population:
        params = self.params
        return pareto_search(self.search, plans, self.weighting, directions, params.steps, params.neighbours)

    def _restart(self) -> Population:
        """Keep the elites; mutate everyone else heavily and search from there."""
        ranked = self.members[self.ranking(self.members)]
        genes = ranked.genes[self.elites :]
        for _ in range(self.params.restart_mutations):
            genes = self.space.mutate(genes, self.rng)
        fresh = self._improved(self.search.score(genes), self.weighting.homes[self.elites :])
        self.members, self.stalled = ranked[: self.elites] + fresh, 0
        return fresh
