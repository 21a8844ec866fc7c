"""Scored plans, as three arrays."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from evaluation.arrays import Flags, Floats, Ints

Genes = NDArray[np.int16]
"""`(plans, width)`: whole decoded plans, one per row, in a layout that only their space knows."""

State = dict[str, NDArray[Any]]
"""Everything needed to continue a search, as named numeric arrays."""


@dataclass(frozen=True)
class Population:
    """Genes `(plans, width)`, values `(plans, objectives)`, violation `(plans,)`. Never changed in place."""

    genes: Genes
    values: Floats
    violation: Floats

    @classmethod
    def empty(cls, width: int, objectives: int) -> Self:
        return cls(np.empty((0, width), np.int16), np.empty((0, objectives)), np.empty(0))

    @classmethod
    def from_state(cls, state: State, name: str) -> Self:
        return cls(state[f"{name}.genes"], state[f"{name}.values"], state[f"{name}.violation"])

    def to_state(self, name: str) -> State:
        return {
            f"{name}.genes": self.genes,
            f"{name}.values": self.values,
            f"{name}.violation": self.violation,
        }

    def __len__(self) -> int:
        return len(self.genes)

    def __getitem__(self, rows: Ints | Flags | slice) -> "Population":
        return Population(self.genes[rows], self.values[rows], self.violation[rows])

    def __add__(self, other: "Population") -> "Population":
        return Population(
            np.concatenate([self.genes, other.genes]),
            np.concatenate([self.values, other.values]),
            np.concatenate([self.violation, other.violation]),
        )
