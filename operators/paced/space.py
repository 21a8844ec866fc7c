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
from operators.paced.building.builder import Builder
from operators.paced.columns import columns_for
from operators.paced.given import mended
from operators.paced.improvement import Improver, move_cost
from operators.paced.keys import Keys
from operators.paced.layout import Layout
from operators.paced.lengths import counts_moves, fitted, resized
from operators.paced.pairing import pair_parts
from operators.paced.splicing import can_splice
from operators.paced.starts import built_sequences, exact_ends
from operators.paced.tuning import TUNING
from operators.population import Genes, Population
from operators.space import Built, Paired, Walked, Walks


class PacedSpace:
    """Implements `operators.space.Space`."""

    def __init__(self, line: PacedLine) -> None:
        self.line = line
        self.objectives = tuple(line.instance.objectives)
        self.layout = Layout(line)
        self.width = self.layout.width
        self.plan_cost = _plan_cost(self.layout)
        self._keys = Keys(self.layout)
        self._builder = Builder(self.layout)
        self.key_levels = self._keys.levels
        self.decisions = line.units * line.instance.is_sequenced + line.balances * line.tasks
        self.columns = columns_for(line)
        self.move_cost = move_cost(line, self.columns)
        self.is_compiled = self.columns is not None
        self.splices = self.columns is not None and can_splice(self.columns)

    @cached_property
    def lower_bound(self) -> float:
        return lower_bound(self.layout, self._builder)

    @cached_property
    def exact_ends(self) -> tuple[str, ...]:
        return exact_ends(self.line)

    @cached_property
    def improver(self) -> Improver | None:
        """None when a term has only its numpy definition."""
        return None if self.columns is None else Improver(self.layout, self.columns)

    def score(self, genes: Genes) -> Population:
        return Population(genes, *self.line.score(self.layout.split(genes), self.objectives))

    def decode(self, keys: Floats) -> Genes:
        return self._keys.decode(keys)

    def encode(self, genes: Genes) -> Floats:
        return self._keys.encode(genes)

    def given(self) -> Genes:
        """The start plans and today's, mended. Without any, a list of orders as it was given."""
        line, instance = self.line, self.line.instance
        if plans := [*instance.start, *filter(None, [instance.current])]:
            return np.concatenate([mended(self.layout, plan) for plan in plans])
        genes = self.decode(np.full((int(bool(instance.orders)), len(self.key_levels)), 0.5))
        if instance.orders:
            genes[:, : line.units] = self.layout.with_held(line.day.order_model[None].astype(np.int16))
        return genes

    def begin(self, starts: Genes, rng: Generator) -> Genes:
        """On an open line some change their length. Where moves count, some go back to today's balance."""
        line, layout = self.line, self.layout
        if line.is_open and len(starts):
            starts = resized(layout, starts, self._fewest_stations, rng)
        if counts_moves(layout):
            starts, again = starts.copy(), rng.random(len(starts)) < TUNING.today_share
            today = (
                fitted(layout, self._today.repeat(again.sum(), axis=0), layout.counts(starts[again]))
                if line.is_open
                else self._today
            )
            starts[again, line.units :] = today[:, line.units :]
        return starts

    @cached_property
    def _today(self) -> Genes:
        assert self.line.instance.current
        return mended(self.layout, self.line.instance.current)

    @cached_property
    def _fewest_stations(self) -> float:
        return self._builder.bound("stations") if self.line.instance.takt else 1.0

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        built = self._builder.construct(front, attempt, rng)
        if attempt:
            return built
        sequences = self.layout.with_held(built_sequences(self.line))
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
        return pair_parts(self, self.layout, front, donors, rng)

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


def _plan_cost(layout: Layout) -> float:
    """As `Space.plan_cost`: the flow, the genes, many loads, spacing rules and an earlier sequence."""
    line = layout.line
    flow = line.units * line.instance.is_sequenced * line.stations * line.sides / 440
    loads = (
        line.tasks * (line.models + 20) / 400
        if line.two_sided
        else max(0, line.models - 20) * line.tasks / 3000
    )
    day = line.units * (len(line.day.window) / 500 + bool(len(line.day.reference)) / 20)
    return flow + layout.width / 270 + loads + day
