"""Ranked objectives, for any kind of line. Each rank is searched in a space that ends with it.

Such spaces share their layout of genes, so plans pass freely between them.
"""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.random import Generator

from evaluation.arrays import TOLERANCE, Flags, Floats
from operators.population import Population
from operators.space import Built, Space, space_for, space_of

_RELATIVES: WeakKeyDictionary[Space, dict[tuple[str, ...], Space]] = WeakKeyDictionary()


def leading(space: Space, count: int) -> Space:
    """The space of the first `count` objectives. Like `space` itself, it serves one thread at a time."""
    return with_objectives(space, space.objectives[:count])


def with_objectives(space: Space, objectives: tuple[str, ...]) -> Space:
    """The space of some of the objectives, made once."""
    if objectives == space.objectives:
        return space
    made = _RELATIVES.setdefault(space, {})
    if objectives not in made:
        line: Any = space.line
        if hasattr(line, "aiming_at"):  # That spares reading a large line again.
            made[objectives] = space_of(line.aiming_at(objectives))
        else:
            made[objectives] = space_for(line.instance.changed(objectives=list(objectives)))
    return made[objectives]


def known_bounds(space: Space) -> Floats:
    """`(objectives,)`: a lower bound on each, if they are ranked or there is one; else minus infinity."""
    if len(space.objectives) > 1 and not space.line.instance.ranked:
        return np.full(len(space.objectives), -np.inf)
    return np.array([with_objectives(space, (name,)).lower_bound for name in space.objectives])


def at_bounds(plans: Population, bounds: Floats) -> Flags:
    """Which of the leading objectives, as many as there are bounds, a feasible plan has at their bound."""
    margin = TOLERANCE * np.abs(np.nan_to_num(bounds))
    return plans.values[plans.violation == 0, : len(bounds)].min(axis=0, initial=np.inf) <= bounds + margin


def reaches(front: Population, bounds: Floats) -> bool:
    """Whether the bounds prove the front's one plan optimal."""
    return len(front) == 1 and bool(at_bounds(front, bounds).all())


def construct_ranked(space: Space, best: Population, bound: float, attempt: int, rng: Generator) -> Built:
    """As `Space.construct`, but for the first rank alone until that is at its `bound`."""
    first = leading(space, 1)
    if attempt and at_bounds(best, np.array([bound])):
        return space.construct(best, attempt, rng)
    built = first.construct(Population(best.genes, best.values[:, :1], best.violation), attempt, rng)
    if attempt or first is space:
        return built
    return built._replace(genes=np.concatenate([built.genes, space.construct(best, 0, rng).genes]))
