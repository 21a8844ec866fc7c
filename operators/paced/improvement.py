"""Local search on a paced line: annealing walks, and what is done to their starts first."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from evaluation.arrays import Floats
from evaluation.paced.line import PacedLine
from operators.paced.refit.refitter import Refitter, can_refit
from operators.paced.splicing import splice
from operators.paced.walk import terms
from operators.paced.walk.tables import move_ticks
from operators.paced.walk.walker import Walker
from operators.pool import Pool, make_pool
from operators.population import Genes
from operators.space import Walked, Walks

if TYPE_CHECKING:
    from operators.paced.space import PacedSpace

_RELAUNCHES = 3
_RELAUNCH_SHARE = 0.7
_RELAUNCH_MOVES = 1500
"""Per unit."""
_RELAUNCH_HEATS = (0.3, 0.03)
_RELAUNCH_ROUNDS, _RELAUNCH_WIDTH = 4, 512
"""Balances settle only after several rounds of the models, so narrow beams serve best."""
_MOVE_IN_NODES = 3

_PASSED, _SPLICES = 2000, 12
"""In an epoch: the balances sampled from the walks, and the plans spliced from them."""

_RESEQUENCE_SHARE = 0.3
"""Moves on sequences alone, for each move that the walks were asked for."""
_RESEQUENCE_MOVES = 200
"""Per unit."""
_RESEQUENCE_HOT, _RESEQUENCE_COLD = 0.25, 0.02

_USUAL_TICKS = 116
"""A move on a 30 x 45 line."""

_SQUEEZE_SHARE = 0.3
_WIDEN_SHARE = 0.1


def move_cost(line: PacedLine) -> float:
    """A move's cost with its share of beam nodes, as `Space.move_cost` counts it."""
    cost = move_ticks(line) / _USUAL_TICKS
    if line.tasks and line.models > 1 and len(line.instance.objectives) > 1:
        cost *= 1 + _RESEQUENCE_SHARE
    return cost + (0.3 * _nodes_per_move(line) if can_refit(line) else 0.0)


def _nodes_per_move(line: PacedLine) -> float:
    """Annealing does well without setups, and poorly with them."""
    return 50.0 if line.has_setups else 0.5


def _only(walks: Walks, rows: ArrayLike) -> Walks:
    return Walks._make(part[np.asarray(rows)] for part in walks)


class Improver:
    """One epoch's local search on a line whose objectives are all compiled."""

    def __init__(self, space: "PacedSpace", objectives: Floats) -> None:
        """`objectives` is `(objectives, TERMS)`."""
        self._space = space
        self.walker = Walker(space, objectives)
        self._alone: dict[int, Walker] = {}
        self._refitter = Refitter(space.layout) if can_refit(space.line) else None

    def run(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        pool, tried = make_pool(known, self._space.width), self.walker.tried
        starts = self._resized(starts, rng) if self._space.line.is_open else starts.copy()
        found = self._refit(self._refitter, starts, walks, pool, rng) if self._refitter else []
        passed = np.zeros((_PASSED * self._space.splices, self._space.line.tasks), np.int16)
        ends, alone = starts.copy(), (walks.weights == 0).any(axis=1)
        ends[~alone] = self.walker.run(starts[~alone], _only(walks, ~alone), pool, rng, passed=passed)[0]
        for row in np.flatnonzero(alone):
            ends[[row]], best = self._walk_alone(starts[[row]], _only(walks, [row]), rng)
            found.append(best)
        spliced = self._splice(starts, ends, passed, walks, pool, rng) if len(passed) else starts[:0]
        if 0 < self.walker.sequence_share < 1 and len(self._space.objectives) > 1:
            plans = np.concatenate([starts, spliced, self.walker.pooled(pool)[: len(starts)]])
            self._resequence(plans, walks, pool, rng)
        found.append(spliced)
        met = np.concatenate([self.walker.pooled(pool), *found])
        return Walked(ends, met, self.walker.tried - tried, donors=np.concatenate([ends, *found]))

    def _walk_alone(self, start: Genes, walk: Walks, rng: Generator) -> tuple[Genes, Genes]:
        """The end and the best plan of a walk that keeps no objective up to date but its own."""
        objective = int(walk.weights.argmax())
        if objective not in self._alone:
            self._alone[objective] = self._space.walker_for(self._space.objectives[objective])
            # So that it runs the kernel that is already compiled.
            self._alone[objective].resequences = self.walker.resequences
        walker, pool = self._alone[objective], make_pool(np.empty((0, 1)), self._space.width)
        end = walker.run(start, walk._replace(weights=walk.weights[:, [objective]]), pool, rng)[0]
        self.walker.tried, walker.tried = self.walker.tried + walker.tried, 0
        return end, walker.pooled(pool)

    def _splice(
        self, starts: Genes, ends: Genes, passed: Genes, walks: Walks, pool: Pool, rng: Generator
    ) -> Genes:
        """For some of the walks, the best balance under their weights and for their first sequence."""
        layout = self._space.layout
        rows = rng.permutation(len(starts))[:_SPLICES]
        kept = layout.split(np.concatenate([starts, ends, self.walker.pooled(pool)])).station[:, 0]
        sequences, prices = layout.split(starts[rows]).sequence, self.walker.strict_prices(walks)[rows]
        return layout.assign(splice(layout.line, kept, passed, sequences, prices, rng)[:, None], sequences)

    def _resequence(self, plans: Genes, walks: Walks, pool: Pool, rng: Generator) -> None:
        """Walk on the sequence alone. A good balance left as it is serves a whole range of the front."""
        moves, length = int(_RESEQUENCE_SHARE * walks.moves.sum()), _RESEQUENCE_MOVES * self._space.line.units
        count = max(1, moves // length)
        heat = _RESEQUENCE_HOT * 2 ** rng.uniform(-1.5, 0, count)
        weights = walks.weights[rng.integers(len(walks.weights), size=count)]
        own = Walks(weights, np.full(count, moves // count), heat, np.full(count, _RESEQUENCE_COLD))
        self.walker.run(plans[rng.integers(len(plans), size=count)], own, pool, rng, sequence_only=True)

    def _resized(self, starts: Genes, rng: Generator) -> Genes:
        """A walk keeps its station count, so some starts lose a station here, and some gain one."""
        space = self._space
        plans = space.layout.split(starts)
        count = plans.station.max(axis=(1, 2)) + 1
        feasible, luck = space.score(starts).violation == 0, rng.random(len(starts))
        alone = space.objectives == ("stations",)
        squeezed = feasible & (count > 1) & (alone | (luck < _SQUEEZE_SHARE))
        widened = ~(feasible & alone) & (count < space.line.stations) & (luck > 1 - _WIDEN_SHARE)

        along = np.take_along_axis(plans.station, plans.order, axis=2)
        joined = rng.integers(np.maximum(count - 1, 1))[:, None, None]
        along -= squeezed[:, None, None] & (along > joined)
        split = rng.integers(space.line.tasks, size=(len(starts), 1, 1))
        along += widened[:, None, None] & (np.arange(space.line.tasks) >= split)
        return space.layout.along(plans.sequence, plans.order, along)

    def _refit(
        self, refitter: Refitter, starts: Genes, walks: Walks, pool: Pool, rng: Generator
    ) -> list[Genes]:
        """Rebuild the starts of the coolest walks in place, or else make fresh plans and return them."""
        line = self._space.line
        effort = 1 + int(_nodes_per_move(line) * walks.moves.sum())
        prices = self.walker.strict_prices(walks)
        sequencing = _MOVE_IN_NODES * _RELAUNCHES * _RELAUNCH_MOVES * line.units
        coupled = self.walker.sequence_share and prices[:, terms.OVERLOAD].any() and not line.is_open
        relaunching = coupled and rng.random() < _RELAUNCH_SHARE
        fresh = []
        for row in np.argsort(walks.heat_from, kind="stable"):
            if effort <= 0:
                break
            if relaunching and effort > 2 * sequencing:
                plan = self._relaunch(refitter.level_plan, walks.weights[row], pool, rng)
                effort -= sequencing
                for _ in range(_RELAUNCH_ROUNDS):
                    plan, spent = refitter.improve(
                        plan, prices[row], max(effort, sequencing), rng, _RELAUNCH_WIDTH
                    )
                    effort -= spent
                fresh.append(plan)
            else:
                starts[[row]], spent = refitter.improve(starts[[row]], prices[row], effort, rng)
                effort -= spent
        return fresh

    def _relaunch(self, plan: Genes, weights: Floats, pool: Pool, rng: Generator) -> Genes:
        """The best of a few fresh sequences for the plan's balances, which should be level.

        Balances that have adapted to one sequence make every other look worse than it is.
        """
        moves = _RELAUNCH_MOVES * self._space.line.units
        one = Walks(weights[None], np.array([moves]), *np.array(_RELAUNCH_HEATS)[:, None])
        walks = Walks._make(part.repeat(_RELAUNCHES, axis=0) for part in one)
        ends, reached = self.walker.run(
            plan.repeat(_RELAUNCHES, axis=0), walks, pool, rng, sequence_only=True
        )
        return ends[np.lexsort([(reached[:, :-1] * weights).sum(axis=1), reached[:, -1]])[:1]]
