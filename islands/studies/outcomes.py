"""A run as the analyses see it, whichever tool made it."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from evaluation.arrays import Floats
from evaluation.line import Instance


class Snapshot(NamedTuple):
    """The feasible front at one moment of a run."""

    seconds: float
    evaluations: float
    front: Floats


@dataclass(frozen=True, eq=False)
class Outcome:
    """One run's front `(plans, objectives)`, with whose it is and what it spent."""

    instance: str
    contender: str
    seed: str
    objectives: tuple[str, ...]
    front: Floats
    """Distinct, feasible and non-dominated; empty when no feasible plan was found."""
    source: str
    seconds: float = np.nan
    evaluations: float = np.nan
    instance_key: str | None = None
    """A digest of the instance's data, where they are known."""
    contender_key: str | None = None
    """A digest of the settings and the budget, where they are known."""
    budget: str | None = None
    proven: bool = False
    """Whether `front` is proven to be the whole Pareto front."""
    ranked: bool = False
    """Whether the objectives are in order of importance, so that only the best point counts."""
    folder: Path | None = None
    """A run folder that holds the instance."""
    trace: Callable[[], list[Snapshot]] = list
    """Read on demand, since traces are many times larger than fronts."""

    @property
    def is_ranked(self) -> bool:
        """A single objective is measured the same, ranked or not."""
        return self.ranked and len(self.objectives) > 1

    def in_order(self, objectives: Sequence[str]) -> Self:
        """With the same objectives in another order."""
        columns = [self.objectives.index(name) for name in objectives]
        return replace(
            self,
            objectives=tuple(objectives),
            front=self.front[:, columns],
            trace=lambda: [each._replace(front=each.front[:, columns]) for each in self.trace()],
        )


def digest(*parts: object) -> str:
    """Twenty hex digits that stand for JSON values, whatever the order of their keys."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:20]


def instance_key(instance: Instance) -> str:
    """Equal for instances of the same problem, whatever their names and order of unranked objectives."""
    objectives = instance.objectives if instance.ranked else sorted(instance.objectives)
    return digest(instance.to_json() | {"name": "", "objectives": objectives})
