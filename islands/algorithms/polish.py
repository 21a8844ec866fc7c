"""Where local search is spent in an epoch.

Part goes to *exploring*: long annealing walks that start hot, so as to reach new basins, and may last many
epochs. The rest goes to *refining*: short, cool walks from the front, which fill it in and push it forward.
"""

import sys
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from evaluation.arrays import Floats, Ints
from evaluation.records import Count, Positive, Record
from operators.population import Genes, Population, State
from operators.space import Space, Walked, Walks

Share = Annotated[float, Field(strict=True, ge=0, le=1)]

_MOST_WALKS = 200
_MOST_ENTRANTS = 256
_FIRST_EPOCH, _EPOCH_GROWTH = 1 / 8, 0.5
"""An early epoch is at least the first share of a whole one, and the second share of all work so far."""
_SMALL_LINE, _LARGE_LINE = 100, 500
"""In units and tasks."""
_LONG_WALK = 0.3
"""On a large line, an exploring walk takes this share of all work so far."""
_DIVIDED_LINE = 200
"""On a larger line, islands divide the ends among them, and walks to an end ignore other objectives."""
_END_SHARE, _DIVIDED_END_SHARE = 0.4, 0.2
"""This share of exploring walks go for one objective alone, on an island that keeps to no end."""
_OWN_END_REFINING, _OWN_END_WALK = 1 / 3, 0.5
"""An island that keeps to one end refines this much of what others do, and has this for `_LONG_WALK`."""
_EVENNESS = 0.7
"""Of random weights: Dirichlet's concentration."""


class PolishParams(Record):
    """The parameters of local search. docs/local-search.md explains them."""

    moves: Count = 1_600_000
    """Moves per epoch on a 30 x 45 paced line; fewer where a move costs more. 0 turns polishing off."""
    explore: Share = 0.7
    """The share of moves for exploring."""
    offspring: Share = 0.25
    """The share of walks that start from the algorithm's offspring rather than from the front."""
    hot: Positive = 0.3
    """The highest heat at which an exploring walk starts."""
    warm: Positive = 0.07
    """The highest heat at which a refining walk starts."""
    cold: Positive = 0.02
    """The heat at which walks end."""
    refine_length: Positive = 200
    """A refining walk's moves per unit and task."""
    explore_length: Positive = 700
    """The first exploring walks' moves per unit and task. They lengthen as the run goes on."""


def epoch_moves(space: Space, params: PolishParams, spent: int) -> int:
    """The moves of an island's next epoch, after `spent` in all."""
    # A tiny line is exhausted long before a full epoch's moves are spent.
    whole = params.moves * min(1 / space.move_cost, space.decisions**2 / 900)
    # The first epochs are short, so that a first front comes soon.
    return max(1, int(np.clip(spent * _EPOCH_GROWTH, whole * _FIRST_EPOCH, whole)))


class Polisher:
    """Plans one epoch's walks at a time, and carries the last exploring walk over to the next."""

    def __init__(self, space: Space, rng: Generator, number: int = 0) -> None:
        """`number` is the island's. Islands take the ends of the front in turn, starting from it.

        On a large line an end needs long walks, so every second island keeps to one end.
        """
        self._space = space
        self._rng = rng
        self.spent = 0
        self._turn = number
        self._ends = [at for at, name in enumerate(space.objectives) if name not in space.exact_ends]
        self._is_divided = space.decisions > _DIVIDED_LINE and len(space.objectives) > 1
        keeps_one = self._is_divided and self._ends and number % 2
        self._own_end = self._ends[number // 2 % len(self._ends)] if keeps_one else None
        self._carried_genes: Genes = np.empty((0, space.width), np.int16)
        self._carried = Walks(
            np.empty((0, len(space.objectives))), np.empty(0, int), np.empty(0), np.empty(0)
        )

    def state(self) -> State:
        walk = {f"polish.{name}": part for name, part in self._carried._asdict().items()}
        return walk | {
            "polish.genes": self._carried_genes,
            "polish.spent": np.array([self.spent]),
            "polish.turn": np.array([self._turn]),
        }

    def restore(self, state: State) -> None:
        self._carried = Walks(*(state[f"polish.{name}"] for name in Walks._fields))
        self._carried_genes = state["polish.genes"]
        self.spent = int(state["polish.spent"][0])
        self._turn = int(state.get("polish.turn", [self._turn])[0])

    def run(
        self, front: Population, offspring: Population, params: PolishParams, most: int = sys.maxsize
    ) -> Walked:
        space = self._space
        params = _for_splicing(params) if space.splices else params
        budget = min(most, epoch_moves(space, params, self.spent))
        refining_share = (1 - params.explore) * (1 if self._own_end is None else _OWN_END_REFINING)
        exploring = round(budget * (1 - refining_share))
        self.spent += budget

        length = max(1, min(int(params.refine_length * space.decisions), (budget - exploring) // 4))
        refining = np.full(min(_MOST_WALKS, (budget - exploring) // length), length)
        lengths = self._exploring_lengths(exploring - int(self._carried.moves.sum()), params)
        starts, weights = self._choose(front, offspring, len(refining), len(lengths), params)
        low = np.repeat([params.cold, params.warm], [len(refining), len(lengths)])
        high = np.repeat([params.warm, params.hot], [len(refining), len(lengths)])
        heat = low * (high / low) ** self._rng.random(len(low))
        walks = Walks(weights, np.append(refining, lengths), heat, np.full(len(heat), params.cold))

        walks = Walks._make(
            np.insert(new, len(refining), old, axis=0) for new, old in zip(walks, self._carried, strict=True)
        )
        starts = np.insert(starts, len(refining), self._carried_genes, axis=0)
        now, self._carried = _cut(walks, int(refining.sum()) + exploring)
        walked = space.improve(starts, now, front.values[front.violation == 0], self._rng)
        self._carried_genes = walked.ends[len(starts) - len(self._carried.moves) :]
        return walked._replace(tried=walked.tried or int(now.moves.sum()))

    def _exploring_lengths(self, moves: int, params: PolishParams) -> Ints:
        """Enough walks to fill `moves`. Their mean length grows with the work done.

        On a small line it grows with the square root, since many restarts find more than a few long walks.
        """
        first = params.explore_length * self._space.decisions
        size = np.clip((self._space.decisions - _SMALL_LINE) / (_LARGE_LINE - _SMALL_LINE), 0, 1)
        long_walk = _LONG_WALK / len(self._space.objectives) if self._own_end is None else _OWN_END_WALK
        in_step = long_walk * size * self.spent / first
        growth = max(1.0, (self.spent / (10 * first)) ** 0.5, in_step)
        lengths: list[int] = []
        while sum(lengths) < moves:
            lengths.append(max(1 + moves // _MOST_WALKS, int(first * growth * 2 ** self._rng.uniform(-1, 1))))
        return np.array(lengths, int)

    def _choose(
        self, front: Population, offspring: Population, refining: int, exploring: int, params: PolishParams
    ) -> tuple[Genes, Floats]:
        """Weights for each walk, and a start that does well under them."""
        count = refining + exploring
        spread = self._rng.dirichlet(np.full(front.values.shape[1], _EVENNESS), count)
        for walk in range(refining, count if self._ends else 0):
            if (end := self._next_end()) is not None:
                spread[walk] = np.arange(spread.shape[1]) == end
        blind = self._is_divided & (spread.max(axis=1) == 1)
        weights = (spread + 1e-3 * ~blind[:, None]) / _scale(front, offspring)
        starts = front.genes[self._tournaments(front, weights)]
        if len(offspring):
            own = np.flatnonzero(
                self._rng.random(count) < params.offspring * min(1, _SMALL_LINE / self._space.decisions)
            )
            starts[own] = offspring.genes[self._tournaments(offspring, weights[own])]
        return self._space.begin(starts, self._rng), weights

    def _next_end(self) -> int | None:
        """The objective that the next exploring walk goes for alone, if any."""
        share = _DIVIDED_END_SHARE if self._is_divided else _END_SHARE
        before, self._turn = int(self._turn * share), self._turn + 1
        if self._own_end is None and int(self._turn * share) > before:
            return self._ends[before % len(self._ends)]
        return self._own_end

    def _tournaments(self, plans: Population, weights: Floats) -> Ints:
        """One winner per row of weights. Sizes vary, so that plans in hollows of the front win too."""
        sizes = (2.0 * len(plans)) ** self._rng.random(len(weights))
        entrants = self._rng.integers(len(plans), size=(len(weights), min(2 * len(plans), _MOST_ENTRANTS)))
        energy = (plans.values[entrants] * weights[:, None]).sum(axis=2)
        violation = np.where(np.arange(entrants.shape[1]) < sizes[:, None], plans.violation[entrants], np.inf)
        energy[violation > violation.min(axis=1, keepdims=True)] = np.inf
        return entrants[np.arange(len(weights)), energy.argmin(axis=1)]


def _for_splicing(params: PolishParams) -> PolishParams:
    """Splicing gains more from many different balances than from a few finished ones."""
    changes = {
        "explore": params.explore**0.5,
        "explore_length": params.explore_length / 3,
        "cold": 2 * params.cold,
    }
    return params.model_copy(update=changes)


def _scale(front: Population, offspring: Population) -> Floats:
    """Each objective's range on the front, with a floor for fronts that have hardly opened yet."""
    floor = 0.02 * np.ptp((front + offspring).values, axis=0)
    scale = np.maximum(np.ptp(front.values, axis=0), floor)
    return np.where(scale > 1e-9 * np.abs(front.values).max(axis=0), scale, 1.0)


def _cut(walks: Walks, moves: int) -> tuple[Walks, Walks]:
    """The walks with the last one cut short to fit `moves` in all, and what is left of it (maybe nothing)."""
    left = int(walks.moves.sum()) - moves
    if left <= 0:
        return walks, Walks._make(part[:0] for part in walks)
    pause = walks.heat_to[-1:] * (walks.heat_from[-1] / walks.heat_to[-1]) ** (left / walks.moves[-1])
    now = walks._replace(
        moves=np.append(walks.moves[:-1], walks.moves[-1] - left),
        heat_to=np.append(walks.heat_to[:-1], pause),
    )
    return now, Walks(walks.weights[-1:], np.array([left]), pause, walks.heat_to[-1:])
