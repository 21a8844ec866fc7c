"""Children from parents."""

import numpy as np

from islands.algorithms.search import Search
from operators.population import Population


def breed(
    search: Search, first: Population, second: Population, crossover: float, mutation: float
) -> Population:
    """One child per pair: a copy of `first`, crossed with `second` and mutated, each with its probability."""
    space, rng = search.space, search.rng
    genes, values, violation = first.genes.copy(), first.values.copy(), first.violation.copy()
    if (crossed := rng.random(len(genes)) < crossover).any():
        genes[crossed] = space.crossover(genes[crossed], second.genes[crossed], rng)
    if (mutated := rng.random(len(genes)) < mutation).any():
        genes[mutated] = space.mutate(genes[mutated], rng)
    if len(changed := np.flatnonzero(crossed | mutated)):
        scored = search.score(genes[changed])
        values[changed], violation[changed] = scored.values, scored.violation
    return Population(genes, values, violation)
