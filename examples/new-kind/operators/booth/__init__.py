"""The search space of a paint booth. A plan's genes are its job numbers."""

import numpy as np

from operators import sequences
from operators.climb import climb
from operators.population import Population
from operators.space import Built, Paired


class BoothSpace:
    """Implements `operators.space.Space`, with no heuristics and no kernels of its own."""

    plan_cost = move_cost = 1.0
    lower_bound = -np.inf
    is_compiled = splices = False
    exact_ends = ()
    encode = staticmethod(sequences.encode_sequences)
    crossover = staticmethod(sequences.cross_sequences)
    mutate = staticmethod(sequences.swap_in_sequences)

    def __init__(self, line):
        self.line, self.objectives = line, tuple(line.instance.objectives)
        self.width = self.decisions = len(line.time)
        self.key_levels = np.full(self.width, self.width)
        self.to_plans, self.from_plans = line.write_plans, line.read_plans

    def score(self, genes):
        return Population(genes, *self.line.score(genes, self.objectives))

    def decode(self, keys):
        return sequences.decode_sequences(keys, np.arange(self.width))

    def given(self):
        return np.empty((0, self.width), np.int16)

    def construct(self, front, attempt, rng):
        return Built(self.given(), self.lower_bound)

    def begin(self, starts, rng):
        return starts

    def improve(self, starts, walks, known, rng):
        return climb(self, starts, walks, rng)

    def pair(self, front, donors, rng):
        return Paired(front[:0], 0)


SPACE = BoothSpace
