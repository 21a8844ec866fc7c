"""The search space of a two-sided line."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator

from evaluation.arrays import LANES, Floats, Ints, padded
from evaluation.jit import argument
from evaluation.line import Plan
from evaluation.two_sided import TwoSidedLine, TwoSidedPlans
from operators.climb import climb
from operators.pool import make_pool, pooled_genes
from operators.population import Genes, Population
from operators.randomness import stream_from
from operators.schedule import make_schedule, typical_steps
from operators.sequences import cross_sequences, decode_sequences, encode_sequences, swap_in_sequences
from operators.space import Built, Paired, Walked, Walks
from operators.two_sided.anneal import anneal
from operators.two_sided.state import State, make_state, objective_terms

_MOST_LEVELS = 48


class TwoSidedSpace:
    """Implements `operators.space.Space`. A gene is a unit's label: which model, for which customer."""

    def __init__(self, line: TwoSidedLine) -> None:
        self.line = line
        self.objectives = tuple(line.instance.objectives)
        self.width = self.decisions = line.units
        self.plan_cost = line.units * line.stations / 200
        self.key_levels: Ints = np.full(line.units, min(line.units, _MOST_LEVELS))
        self.move_cost = float(1 + 0.4 * np.log2(min(line.units, 64)) * padded(line.stations) / LANES)
        self.lower_bound = -np.inf
        self.exact_ends: tuple[str, ...] = ()
        self.splices = False
        self._customer, self._model = np.nonzero(line.demand)
        self._labels = np.repeat(np.arange(len(self._model)), line.demand[self._customer, self._model])
        self._terms = objective_terms(line)
        self.is_compiled = self._terms is not None

    def score(self, genes: Genes) -> Population:
        return Population(genes, *self.line.score(self._split(genes), self.objectives))

    def decode(self, keys: Floats) -> Genes:
        return decode_sequences(keys, self._labels)

    def encode(self, genes: Genes) -> Floats:
        return encode_sequences(genes)

    def given(self) -> Genes:
        return np.empty((0, self.width), np.int16)

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        """At first, the orders one after another by due date: a long line is slow to anneal into that."""
        if attempt:
            return Built(self.given(), self.lower_bound)
        due = self.line.due[self._customer[self._labels]]
        return Built(self._labels[None, np.lexsort((rng.random(len(due)), due))].astype(np.int16), -np.inf)

    def crossover(self, first: Genes, second: Genes, rng: Generator) -> Genes:
        return cross_sequences(first, second, rng)

    def mutate(self, genes: Genes, rng: Generator) -> Genes:
        return swap_in_sequences(genes, rng)

    def begin(self, starts: Genes, rng: Generator) -> Genes:
        return starts

    def improve(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        if self._terms is None:
            return climb(self, starts, walks, rng)
        return self.walk(starts, walks, known, rng)[0]

    def walk(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> tuple[Walked, Floats]:
        """The result, and the kernel's own values `(walks, objectives)` at the ends."""
        schedule = make_schedule(walks, self._state.objectives, self._steps, self.line.instance.ranked)
        pool, ends = make_pool(known, self.width), argument(starts, np.int16)
        reached = np.empty((len(starts), len(self.objectives)))
        anneal(self._state, pool, stream_from(rng), schedule, ends, reached)
        return Walked(ends, pooled_genes(pool)), reached

    def pair(self, front: Population, donors: Genes, rng: Generator) -> Paired:
        return Paired(front[:0], 0)

    def to_plans(self, genes: Genes) -> list[Plan]:
        return self.line.write_plans(self._split(genes))

    def from_plans(self, plans: Sequence[Plan]) -> Genes:
        label = np.zeros(self.line.demand.shape, np.int16)
        label[self._customer, self._model] = np.arange(len(self._model))
        batch = self.line.read_plans(plans)
        return label[batch.customer, batch.model]

    def _split(self, genes: Genes) -> TwoSidedPlans:
        return TwoSidedPlans(self._model[genes], self._customer[genes])

    @cached_property
    def _state(self) -> State:
        assert self._terms is not None
        return make_state(self.line, self._terms, self._customer, self._model)

    @cached_property
    def _steps(self) -> Floats:
        return typical_steps(self)
