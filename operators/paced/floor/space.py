"""The search space of a paced line with a layout, parallel operators or varying times."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats
from evaluation.line import Plan
from evaluation.paced.floor.fields import SidedStation
from evaluation.paced.floor.line import FloorLine
from evaluation.paced.floor.plans import legs_for
from evaluation.paced.line import PacedLine
from operators.climb import climb
from operators.paced.floor.construction import COUNTS, LOADS, Builder
from operators.paced.floor.genes import FloorGenes
from operators.paced.floor.keys import FloorKeys
from operators.paced.floor.tables import floor_for
from operators.paced.floor.terms import objective_terms
from operators.paced.floor.walk import Walker
from operators.population import Genes, Population
from operators.space import Built, Paired, Walked, Walks


class FloorSpace:
    """Implements `operators.space.Space`, whose docstrings describe the methods."""

    exact_ends: tuple[str, ...] = ()
    splices = False

    def __init__(self, line: PacedLine) -> None:
        assert isinstance(line, FloorLine)
        self.line = line
        self.objectives = tuple(line.instance.objectives)
        self.genes = FloorGenes(line)
        self.width = self.genes.width
        floor, terms = floor_for(line), objective_terms(line)
        self._keys = FloorKeys(self.genes, floor)
        self.key_levels = self._keys.levels
        self.walker = None if terms is None else Walker(self.genes, floor, terms)
        self.is_compiled = self.walker is not None
        self._builder = Builder(line, self.genes)

        units = line.units * bool(self.walker and self.walker.sequence_share)
        stations = self._keys.usual_stations
        self.decisions = units + line.tasks
        self.plan_cost = (
            units * stations / 300 + line.tasks * (1 + line.models / 10) * (1 + floor.two_sided) / 40
        )
        self.move_cost = (
            3 + 0.15 * stations + 0.05 * line.models * line.tasks / stations + 0.005 * units * stations
        )
        if set(self.objectives) <= set(COUNTS):
            self.move_cost *= 8  # Building finds far more than walking does, so it gets the time.

    @cached_property
    def lower_bound(self) -> float:
        objective, *others = self.objectives
        if others or self.line.instance.own_objectives:
            return -np.inf
        return self._builder.bound(objective) if objective in COUNTS + LOADS else 0.0

    def score(self, genes: Genes) -> Population:
        return Population(genes, *self.line.score(self.genes.split(genes), self.objectives))

    def decode(self, keys: Floats) -> Genes:
        return self._keys.decode(keys)

    def encode(self, genes: Genes) -> Floats:
        return self._keys.encode(genes)

    def given(self) -> Genes:
        """Today's plan, mended where it is out of order, lacks a task or a side, or has too many stations."""
        line, current = self.line, self.line.instance.current
        if current is None or not isinstance(current.balance, list):
            return np.empty((0, self.width), np.int16)
        sequence = np.array([[line.model_index[name] for name in current.sequence or ()]], np.int16)
        station, within = np.zeros(line.tasks, np.int64), np.zeros(line.tasks)
        (listing,) = line.listings(current.balance, "current.balance")
        for number, tasks in enumerate(listing):
            station[tasks], within[tasks] = min(number, line.stations - 1), np.arange(len(tasks)) / line.tasks
        layout = line.instance.layout
        side = (
            legs_for(line, station) if layout == "u" else np.arange(line.tasks) % 2 * (layout != "straight")
        )
        for entry, tasks in zip(current.balance, listing, strict=True):
            if isinstance(entry, SidedStation):
                side[tasks] = np.arange(len(tasks)) >= len(entry.lists(layout, "current.balance")[0])
        fits = np.array_equal(np.sort(sequence[0]), self.genes.labels)
        return self.genes.assign(sequence if fits else None, within[None], station[None], side[None])

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        return self._builder.construct(front, attempt, rng)

    def crossover(self, first: Genes, second: Genes, rng: Generator) -> Genes:
        return self.genes.crossover(first, second, rng)

    def mutate(self, genes: Genes, rng: Generator) -> Genes:
        return self.genes.mutate(genes, rng)

    def improve(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        if self.walker is None:
            return climb(self, starts, walks, rng)
        return self.walker.run(starts, walks, known, rng)

    def pair(self, front: Population, donors: Genes, rng: Generator) -> Paired:
        return Paired(front[:0], 0)

    def to_plans(self, genes: Genes) -> list[Plan]:
        return self.line.write_plans(self.genes.split(genes))

    def from_plans(self, plans: Sequence[Plan]) -> Genes:
        return self.genes.join(self.line.read_plans(plans))

    def plan_table(self, genes: Genes) -> Any:
        """`to_plans` as an Arrow table."""
        import pyarrow as pa

        return pa.Table.from_pylist(self.to_plans(genes), self.line.plan_schema())

    def are_plans(self, genes: Genes) -> bool:
        """Whether rows read from a file are complete plans."""
        return self.genes.are_plans(genes)
