"""Running one island without the driver."""

from numpy.random import SeedSequence

from evaluation.records import parse
from islands.algorithms.parameters import PRESETS, AlgorithmParams
from islands.island import Island
from operators.fronts import best_rows
from operators.population import Population

BRIEF = {"polish": {"moves": 3000}}


def make_island(space, algorithm, preset="default", seed=0, replacement="worst", **changes):
    params = parse(AlgorithmParams, {algorithm: PRESETS[preset].get(algorithm, {}) | changes})
    return Island(space, algorithm, params, SeedSequence(seed), replacement)


def nobody(space):
    return Population.empty(space.width, len(space.objectives))


def reported_front(island, epochs):
    """The best of what the island reports in `epochs` without migrants."""
    found = nobody(island.search.space)
    for _ in range(epochs):
        found += island.step(found[:0]).found
    return found[best_rows(found)]


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def frozen(plans):
    return Population(read_only(plans.genes), read_only(plans.values), read_only(plans.violation))
