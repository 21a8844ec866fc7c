"""MOPSO (Coello, Pulido and Lechuga, 2004)."""

import numpy as np

from evaluation.arrays import Floats, Ints
from islands.algorithms.grid import draw_leaders, grid_cells, uncrowded
from islands.algorithms.parameters import MopsoParams
from islands.algorithms.search import Search
from islands.algorithms.swarm import Swarm
from operators.fronts import best_rows
from operators.population import Population, State
from operators.selection import crowded_order, dominates


class Mopso(Swarm):
    """Leaders come from `repository`, the non-dominated plans, whose keys are `repository_keys`."""

    params: MopsoParams

    def __init__(self, search: Search, params: MopsoParams) -> None:
        super().__init__(search, params)
        self.repository, self.repository_keys = self.members, self.position

    def order(self, plans: Population) -> Ints:
        return crowded_order(self.search.judged(plans))

    def start(self, plans: Population) -> None:
        super().start(plans)
        self._deposit(plans, self.position)

    def place(self, slots: Ints, plans: Population) -> None:
        super().place(slots, plans)
        self._deposit(plans, self.position[slots])

    def generation(self) -> Population:
        params, best = self.params, self.members
        cells = grid_cells(self.repository.values, params.divisions)
        landed = self.fly(
            self.repository_keys[draw_leaders(cells, len(best), params.leader_pressure, self.rng)]
        )
        both = self.search.judged(landed + best)
        new, old = both[: len(best)], both[len(best) :]
        better = dominates(new.values, new.violation, old.values, old.violation)
        worse = dominates(old.values, old.violation, new.values, new.violation)
        self.remember(better | (~worse & (self.rng.random(len(best)) < 0.5)), landed)
        self._deposit(landed, self.position)
        return landed

    def state(self) -> State:
        return (
            super().state()
            | self.repository.to_state("repository")
            | {"repository.keys": self.repository_keys}
        )

    def restore(self, state: State) -> None:
        super().restore(state)
        self.repository, self.repository_keys = (
            Population.from_state(state, "repository"),
            state["repository.keys"],
        )

    def _deposit(self, plans: Population, keys: Floats) -> None:
        pool = plans + self.repository
        rows = best_rows(pool, self.search.ranked)
        if len(rows) > self.params.repository:
            cells = grid_cells(pool.values[rows], self.params.divisions)
            rows = rows[uncrowded(cells, self.params.repository, self.rng)]
        self.repository, self.repository_keys = pool[rows], np.concatenate([keys, self.repository_keys])[rows]
