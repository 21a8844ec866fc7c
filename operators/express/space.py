"""The search space of parallel lines."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.express import ExpressLine
from evaluation.jit import argument
from evaluation.line import Plan
from operators.climb import climb
from operators.express import variation
from operators.express.keys import Keys
from operators.express.layout import Layout
from operators.express.pairing import pair_lines
from operators.express.repair import Repair
from operators.express.walk.anneal import anneal
from operators.express.walk.state import State, make_state, objective_terms
from operators.pool import make_pool, pooled_genes
from operators.population import Genes, Population
from operators.randomness import stream_from
from operators.schedule import make_schedule, typical_steps
from operators.space import Built, Paired, Walked, Walks

_STEP_SCALE = 1.4
_COLD, _HEAT_POWER = 0.01, 1.3
"""Heats are spread out from `_COLD`: moving a resource takes far more heat than ordering a station."""


class ExpressSpace:
    """Implements `operators.space.Space`. No station of its plans is empty or has too many tasks."""

    def __init__(self, line: ExpressLine) -> None:
        self.line = line
        self.objectives = tuple(line.instance.objectives)
        self.layout = Layout(line)
        self.width = self.layout.width
        self.plan_cost = self.width * line.models / 500
        self._repair = Repair(self.layout)
        self._keys = Keys(self.layout, self._repair)
        self.key_levels = self._keys.levels
        self.decisions = line.lines * line.tasks
        self.move_cost = float(3.5 + 0.1 * line.models * self.decisions / line.station_count.sum())
        self.lower_bound = -np.inf
        self.exact_ends: tuple[str, ...] = ()
        self.splices = False
        self._precedes = np.zeros((line.tasks, line.tasks), bool)
        for task, earlier in enumerate(line.predecessors):
            self._precedes[earlier, task] = True
        self._terms = objective_terms(line)
        self.is_compiled = self._terms is not None

    def score(self, genes: Genes) -> Population:
        return Population(genes, *self.line.score(self.layout.split(genes), self.objectives))

    def decode(self, keys: Floats) -> Genes:
        return self._keys.decode(keys)

    def encode(self, genes: Genes) -> Floats:
        return self._keys.encode(genes)

    def given(self) -> Genes:
        return np.empty((0, self.width), np.int16)

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        return Built(self.given(), self.lower_bound)

    def crossover(self, first: Genes, second: Genes, rng: Generator) -> Genes:
        return self._repair(variation.crossover(self.layout.parts(first), self.layout.parts(second), rng))

    def mutate(self, genes: Genes, rng: Generator) -> Genes:
        return self._repair(variation.mutate(self.layout, self._precedes, self.layout.parts(genes), rng))

    def begin(self, starts: Genes, rng: Generator) -> Genes:
        return starts

    def improve(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        if self._terms is None:
            return climb(self, starts, walks, rng)
        return self.walk(starts, walks, known, rng)[0]

    def walk(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> tuple[Walked, Floats]:
        """The result, and the kernel's own `(walks, objectives + 1)` values and violation at the ends."""
        heats = (_COLD * (heat / _COLD) ** _HEAT_POWER for heat in (walks.heat_from, walks.heat_to))
        walks = Walks(walks.weights, walks.moves, *heats)
        schedule = make_schedule(walks, self._state.objectives, self._steps, self.line.instance.ranked)
        pool, ends = make_pool(known, self.width), argument(starts, np.int16)
        reached = np.empty((len(starts), len(self.objectives) + 1))
        designs = make_pool(np.empty((0, len(self._state.design))), self.width)
        anneal(self._state, pool, designs, stream_from(rng), schedule, ends, reached)
        donors = np.concatenate([pooled_genes(designs), ends])
        return Walked(ends, pooled_genes(pool), donors=donors), reached

    def pair(self, front: Population, donors: Genes, rng: Generator) -> Paired:
        children = pair_lines(self.layout, front, donors, rng)
        return Paired(self.score(children) if len(children) else front[:0], len(children))

    def to_plans(self, genes: Genes) -> list[Plan]:
        return self.line.write_plans(self.layout.split(genes))

    def from_plans(self, plans: Sequence[Plan]) -> Genes:
        """Plans that break a limit on stations or resources are repaired."""
        return self._repair(self.layout.parts(self.layout.join(self.line.read_plans(plans))))

    @cached_property
    def _state(self) -> State:
        assert self._terms is not None
        return make_state(self.layout, self._precedes, self._terms)

    @cached_property
    def _steps(self) -> Floats:
        return _STEP_SCALE * typical_steps(self)
