"""Particles that fly through the cube of random keys."""

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from islands.algorithms.algorithm import Algorithm
from islands.algorithms.parameters import SwarmParams
from islands.algorithms.search import Search
from operators.population import Population, State


class Swarm(Algorithm):
    """The members are the personal bests. `position`, `velocity` and `best_keys` are `(particles, keys)`."""

    def __init__(self, search: Search, params: SwarmParams) -> None:
        super().__init__(search)
        self.params = params
        self.inertia = params.inertia
        self.position: Floats = np.empty((0, len(self.space.key_levels)), np.float32)
        self.velocity = self.best_keys = self.position

    def keys_of(self, plans: Population) -> Floats:
        """Single precision halves the checkpoint, and still tells apart every level of the largest plan."""
        return self.space.encode(plans.genes).astype(np.float32)

    def start(self, plans: Population) -> None:
        super().start(plans)
        self.position = self.best_keys = self.keys_of(plans)
        self.velocity = (2 * self._uniform() - 1) * self.params.velocity_limit

    def place(self, slots: Ints, plans: Population) -> None:
        super().place(slots, plans)
        self.position, self.velocity = self.position.copy(), self.velocity.copy()
        self.best_keys = self.best_keys.copy()
        self.position[slots] = self.best_keys[slots] = self.keys_of(plans)
        self.velocity[slots] = 0

    def fly(self, leaders: Floats) -> Population:
        """Move every particle toward its own best and its row of `leaders`, and score where it lands."""
        params = self.params
        velocity = (
            self.inertia * self.velocity
            + params.cognitive * self._uniform() * (self.best_keys - self.position)
            + params.social * self._uniform() * (leaders - self.position)
        ).clip(-params.velocity_limit, params.velocity_limit)
        aim = self.position + velocity
        position = aim.clip(0, 1)
        particles, keys = position.shape
        if keys:
            mutants = np.flatnonzero(self.rng.random(particles) < params.mutation)
            position[mutants, self.rng.integers(keys, size=len(mutants))] = self.rng.random(len(mutants))
        self.position, self.velocity = position, np.where((aim < 0) | (aim > 1), -velocity, velocity)
        self.inertia = max(self.inertia * params.damping, min(params.min_inertia, params.inertia))
        return self.search.score(self.space.decode(position.astype(np.float64)))

    def remember(self, improved: Flags, landed: Population) -> None:
        """Make the present position the personal best of the `improved` particles."""
        super().place(np.flatnonzero(improved), landed[improved])
        self.best_keys = np.where(improved[:, None], self.position, self.best_keys)

    def state(self) -> State:
        flight = {"position": self.position, "velocity": self.velocity, "best_keys": self.best_keys}
        return super().state() | flight | {"inertia": np.array([self.inertia])}

    def restore(self, state: State) -> None:
        super().restore(state)
        self.position, self.velocity, self.best_keys = (
            state["position"],
            state["velocity"],
            state["best_keys"],
        )
        self.inertia = float(state["inertia"][0])

    def _uniform(self) -> Floats:
        return self.rng.random(self.position.shape, np.float32)
