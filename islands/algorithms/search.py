"""What an algorithm works through: it counts the work, and remembers the best plans the island knows."""

import sys

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Flags, Floats
from islands.algorithms.polish import Polisher, PolishParams, epoch_moves
from islands.algorithms.ranked_polish import RankedPolisher
from operators.fronts import by_standing, merge
from operators.population import Genes, Population, State
from operators.ranks import construct_ranked, known_bounds, reaches
from operators.space import Space

_FRONT_PLANS = 2_000
_FRONT_BYTES = 20_000_000
_RANDOM_COST = 15_000
"""As `Space.plan_cost` counts it."""
_TRIES_PER_MOVE = 4
"""A move may try several plans. So the last of an allowance is spent in slices, each this part of it."""


class Search:
    """The state of `rng` is its owner's to save."""

    def __init__(self, space: Space, rng: Generator, number: int = 0) -> None:
        self.space = space
        self.rng = rng
        self.ranked = space.line.instance.ranked
        self.evaluations = 0
        """Plans scored, and moves tried by local search."""
        self.allowance = sys.maxsize
        """The most evaluations that count. What is found past them is not kept."""
        self.bound = -np.inf
        self._limit = int(np.clip(_FRONT_BYTES // (2 * space.width), 100, _FRONT_PLANS))
        self._front = self._nothing = Population.empty(space.width, len(space.objectives))
        self._unsent: Flags = np.empty(0, bool)
        self._waiting: list[tuple[Population, bool]] = []
        self._attempts = 0
        self._polisher = (
            RankedPolisher(space, rng, self.bounds) if self.ranked else Polisher(space, rng, number)
        )

    @property
    def front(self) -> Population:
        """The best plans known, migrants included."""
        self._settle()
        return self._front

    @property
    def left(self) -> int:
        """The evaluations that the island may still make."""
        return max(0, self.allowance - self.evaluations)

    @property
    def at_bound(self) -> bool:
        """Whether the island has a plan that is proven optimal."""
        return reaches(self.front, self.bounds())

    def bounds(self) -> Floats:
        """As `known_bounds`, with what the heuristics have proven since."""
        first, *later = known_bounds(self.space)
        return np.array([max(first, self.bound), *later])

    def judged(self, plans: Population) -> Population:
        """The plans as an algorithm should compare them: as they are, or by their standing if ranked."""
        return by_standing(plans) if self.ranked else plans

    def score(self, genes: Genes) -> Population:
        """The plans with their values. They are counted, and offered to the island's front."""
        if len(genes) <= self.left:
            self.evaluations += len(genes)
            return self._record(genes)
        scored = self.space.score(genes)
        self._keep(scored[: self.left])
        self.evaluations += self.left
        return scored

    def random(self, count: int) -> Population:
        """Huge plans are dear to score, so a few of them stand for many."""
        distinct = min(count, max(2, int(_RANDOM_COST / self.space.plan_cost)))
        plans = self.score(self.space.decode(self.rng.random((distinct, len(self.space.key_levels)))))
        return plans[np.arange(count) % max(distinct, 1)]

    def seeds(self) -> Population:
        """The plans that the instance supplies."""
        return self.score(self.space.given())

    def construct(self) -> Population:
        """Heuristic plans, maybe none. Each call tries harder."""
        if self.ranked:
            built = construct_ranked(self.space, self.front, self.bounds()[0], self._attempts, self.rng)
        else:
            built = self.space.construct(self.front, self._attempts, self.rng)
        self._attempts += 1
        self.bound = max(self.bound, built.bound)
        return self.score(built.genes)

    def polish(self, offspring: Population, params: PolishParams) -> Population:
        """One epoch's local search from `offspring` and the front. Returns the plans reached and paired."""
        reached, is_last = self._nothing, True
        while params.moves and len(self.front) and self.left and is_last:
            most, before = 1 + self.left // _TRIES_PER_MOVE, self.evaluations
            is_last = most < epoch_moves(self.space, params, self._polisher.spent)
            reached += self._polish(offspring, params, most)
            is_last &= self.evaluations > before
        return reached

    def _polish(self, offspring: Population, params: PolishParams, most: int) -> Population:
        front = self.front
        walked = self._polisher.run(front, offspring, params, most)
        if not self._affords(walked.tried or 0):
            return self._nothing
        reached = self._record(np.concatenate([walked.found, walked.ends]))
        donors = walked.ends if walked.donors is None else walked.donors
        paired = self.space.pair(front, donors, self.rng)
        return reached + self._keep(paired.plans) if self._affords(paired.tried) else reached

    def _affords(self, evaluations: int) -> bool:
        """Count them, as far as the allowance goes, and say whether it covered them all."""
        covered = evaluations <= self.left
        self.evaluations += min(evaluations, self.left)
        return covered

    def learn(self, migrants: Population) -> None:
        if len(migrants):
            self._waiting.append((migrants, False))

    def take_new(self) -> Population:
        """The island's own plans on its front that have not been taken before."""
        new = self.front[self._unsent]
        self._unsent = np.zeros(len(self._front), bool)
        return new

    def state(self) -> State:
        counts = {
            "search.counts": np.array([self.evaluations, self._attempts]),
            "search.bound": np.array([self.bound]),
        }
        return (
            self.front.to_state("search.front")
            | {"search.unsent": self._unsent}
            | counts
            | self._polisher.state()
        )

    def restore(self, state: State) -> None:
        self._front = Population.from_state(state, "search.front")
        self._unsent = state["search.unsent"].astype(bool)
        self._waiting = []
        self.evaluations, self._attempts = map(int, state["search.counts"])
        self.bound = float(state["search.bound"][0])
        self._polisher.restore(state)

    def _record(self, genes: Genes) -> Population:
        return self._keep(self.space.score(genes)) if len(genes) else self._nothing

    def _keep(self, scored: Population) -> Population:
        self._waiting.append((scored, True))
        if sum(len(plans) for plans, _ in self._waiting) > self._limit:
            self._settle()
        return scored

    def _settle(self) -> None:
        """Merge what is waiting. Merging costs much the same for one plan as for a thousand."""
        if not self._waiting:
            return
        offered = sum((plans for plans, _ in self._waiting), self._nothing)
        own = np.concatenate([np.full(len(plans), is_own) for plans, is_own in self._waiting])
        kept, entered = merge(self._front, offered, self._limit, self.ranked)
        self._front = self._front[kept] + offered[entered]
        self._unsent = np.concatenate([self._unsent[kept], own[entered]])
        self._waiting = []
