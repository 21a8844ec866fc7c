"""How a few of the migrants enter a population."""

from collections.abc import Callable

import numpy as np

from islands.algorithms.algorithm import Algorithm
from operators.population import Population


def replace_worst(algorithm: Algorithm, arrivals: Population) -> None:
    """The arrivals take the places of the worst members."""
    algorithm.place(algorithm.ranking(algorithm.members)[::-1][: len(arrivals)], arrivals)


def replace_random(algorithm: Algorithm, arrivals: Population) -> None:
    """The arrivals take the places of any members but the best."""
    all_but_best = algorithm.ranking(algorithm.members)[1:]
    algorithm.place(algorithm.rng.permutation(all_but_best)[: len(arrivals)], arrivals)


def replace_if_better(algorithm: Algorithm, arrivals: Population) -> None:
    """The arrivals compete with the members."""
    algorithm.absorb(arrivals)


POLICIES: dict[str, Callable[[Algorithm, Population], None]] = {
    "worst": replace_worst,
    "random": replace_random,
    "better": replace_if_better,
}

SHORTLIST = 4
"""Migrants considered for each one admitted. Ranking all of them would admit the extremes every time."""


def admit(algorithm: Algorithm, migrants: Population, count: int, policy: str) -> None:
    """Bring in up to `count` migrants, and never more than half the population."""
    count = min(count, len(algorithm.members) // 2)
    if not count or not len(migrants):
        return
    drawn = np.sort(algorithm.rng.permutation(len(migrants))[: SHORTLIST * count])
    if len(shortlist := algorithm.strangers(migrants[drawn])):
        POLICIES[policy](algorithm, shortlist[algorithm.order(shortlist)[:count]])
