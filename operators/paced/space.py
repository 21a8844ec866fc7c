"""The search space of a paced line."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.line import Plan
from evaluation.paced import bulk
from evaluation.paced.line import PacedLine
from operators.climb import climb
from operators.paced import variation
from operators.paced.bounds import lower_bound
from operators.paced.construction import construct
from operators.paced.improvement import Improver, move_cost
from operators.paced.keys import Keys
from operators.paced.layout import Layout
from operators.paced.pairing import pair_parts
from operators.paced.splicing import can_splice
from operators.paced.starts import built_sequences, exact_ends
from operators.paced.walk.sequence_terms import terms_of
from operators.paced.walk.tables import needed_terms
from operators.paced.walk.terms import objective_terms
from operators.paced.walk.walker import Walker
from operators.population import Genes, Population
from operators.space import Built, Paired, Walked, Walks


class PacedSpace:
    """Implements `operators.space.Space`."""

    def __init__(self, line: PacedLine) -> None:
        self.line = line
        self.objectives = tuple(line.instance.objectives)
        self.layout = Layout(line)
        self.width = self.layout.width
        self.plan_cost = line.units * line.stations / 440 + self.width / 270 + _day_cost(line)
        self._keys = Keys(self.layout)
        self.key_levels = self._keys.levels
        self.decisions = line.units + line.balances * line.tasks
        self.move_cost = move_cost(line)
        self._terms = objective_terms(line, [term.name for term in terms_of(line)])
        self.is_compiled = self._terms is not None
        self.splices = self._terms is not None and can_splice(line, needed_terms(line, self._terms))

    @cached_property
    def lower_bound(self) -> float:
        return lower_bound(self.line)

    @cached_property
    def exact_ends(self) -> tuple[str, ...]:
        return exact_ends(self.line)

    @cached_property
    def improver(self) -> Improver | None:
        """None when an objective has only its numpy definition."""
        return None if self._terms is None else Improver(self, self._terms)

    def walker_for(self, objective: str) -> Walker:
        """Walks on one of the objectives alone. They must all be compiled."""
        space = PacedSpace(PacedLine(self.line.instance.changed(objectives=[objective])))
        assert space.improver is not None
        return space.improver.walker

    def score(self, genes: Genes) -> Population:
        return Population(genes, *self.line.score(self.layout.split(genes), self.objectives))

    def decode(self, keys: Floats) -> Genes:
        return self._keys.decode(keys)

    def encode(self, genes: Genes) -> Floats:
        return self._keys.encode(genes)

    def given(self) -> Genes:
        """Today's plan, mended where it is out of precedence order, lacks a task or has too many stations.

        Without one, a list of orders as it was given.
        """
        line, current = self.line, self.line.instance.current
        if current is None and not line.instance.orders:
            return np.empty((0, self.width), np.int16)
        listed = self.layout.with_frozen(line.day.order_model[None].astype(np.int16))
        if current is None:
            genes = self.decode(np.full((1, len(self.key_levels)), 0.5))
            genes[:, : line.units] = listed
            return genes
        sequence = np.array([line.model_index[name] for name in current.sequence or ()], np.int16)
        if not np.array_equal(np.sort(sequence), self.layout.labels):
            sequence = listed[0] if line.instance.orders else self.layout.level_sequence
        sequence = self.layout.with_frozen(sequence[None])[0]
        if current.balance is None or not line.tasks:
            return sequence[None].copy()
        station = np.zeros((1, line.balances, line.tasks), np.int16)
        within = np.zeros(station.shape)
        for balance, listing in enumerate(line.listings(current.balance, "current.balance")):
            for number, tasks in enumerate(listing):
                station[0, balance, tasks] = min(number, line.stations - 1)
                within[0, balance, tasks] = np.arange(len(tasks)) / line.tasks
        return self.layout.assign(station, sequence, within)

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        built = construct(self.line, self.layout, front, attempt, rng)
        if attempt:
            return built
        sequences = self.layout.with_frozen(built_sequences(self.line))
        best = front.genes[np.argsort(front.violation, kind="stable")[:1]]
        plans = np.concatenate([built.genes, best])[:1].repeat(len(sequences), axis=0)
        plans[:, : self.line.units] = sequences[: len(plans)]
        return built._replace(genes=np.concatenate([built.genes, plans]))

    def crossover(self, first: Genes, second: Genes, rng: Generator) -> Genes:
        return variation.crossover(self.layout, first, second, rng)

    def mutate(self, genes: Genes, rng: Generator) -> Genes:
        return variation.mutate(self.layout, genes, rng)

    def improve(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        if self.improver is None:
            return climb(self, starts, walks, rng)
        return self.improver.run(starts, walks, known, rng)

    def pair(self, front: Population, donors: Genes, rng: Generator) -> Paired:
        return pair_parts(self, front, donors, rng)

    def to_plans(self, genes: Genes) -> list[Plan]:
        return self.line.write_plans(self.layout.split(genes))

    def from_plans(self, plans: Sequence[Plan]) -> Genes:
        return self.layout.join(self.line.read_plans(plans))

    def plan_table(self, genes: Genes) -> Any:
        """`to_plans` as an Arrow table."""
        return bulk.plan_table(self.line, self.layout.split(genes))

    def are_plans(self, genes: Genes) -> bool:
        """Whether rows read from a file are complete plans."""
        return bulk.are_complete(self.line, self.layout.split(genes))


def _day_cost(line: PacedLine) -> float:
    """What spacing rules and an earlier sequence add to `plan_cost`."""
    return line.units * (len(line.day.window) / 500 + bool(len(line.day.reference)) / 20)
