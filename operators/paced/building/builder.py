"""Which balances to build: for the fewest stations or operators, the lowest loads, or a feasible start."""

from functools import cache, cached_property

import numpy as np
from numpy.random import Generator

from evaluation.paced.terms.term import Rule
from operators.paced.building import bounds
from operators.paced.building.packer import Packer
from operators.paced.building.sampler import Sampler, breaks_rules, goal_values
from operators.paced.building.staffer import Staffer, can_staff
from operators.paced.keys import Keys
from operators.paced.layout import Layout
from operators.paced.tuning import TUNING
from operators.population import Genes, Population
from operators.space import Built

COUNTS = ("stations", "operators")
LOADS = ("takt", "cycle_time", "peak_load")
"""The objectives that building serves."""


def occasional_nodes(attempt: int) -> int:
    """Nodes are saved up for attempts 1, 2, 4, 8 and so on, as one wide search beats many narrow ones."""
    if attempt & (attempt - 1):
        return 0
    return min(TUNING.shared_nodes * max(2, attempt // 2), TUNING.most_nodes)


class Builder:
    """It packs where it can, and otherwise samples. Effort is counted in nodes, the same on any machine."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._line = layout, layout.line
        self._objectives = layout.line.instance.objectives
        self._sampler = Sampler(layout)
        self._staffer = Staffer(layout) if can_staff(layout.line) else None
        self._packs = cache(self._is_worth_packing)

    def bound(self, goal: str) -> float:
        """No feasible plan scores less on one of `COUNTS` or `LOADS`."""
        line, packed = self._line, self._packer.bound(goal)
        if line.per_model:
            return packed if packed > -np.inf else bounds.pooled(line, goal)
        if goal in COUNTS:
            return float(max(packed, self._sampler.fewest[COUNTS.index(goal)]))
        staffed = self._staffer.least_load(goal) if self._staffer else 0.0
        return max(packed, staffed, bounds.least_load(line, goal, line.stations))

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        """Plans that aim to beat `front`, and the bound proven on the way.

        Attempt 0 ignores `front`, so it runs every kernel that any later attempt can. But on a huge line even
        one greedy pass outlasts an epoch, and building waits until the search has gone on for that long.
        """
        line, objectives = self._line, self._objectives
        known = front.genes[(front.violation == 0) & (attempt > 0)]
        counts, loads = ([goal for goal in goals if goal in objectives] for goals in (COUNTS, LOADS))
        if not (line.tasks and (counts or loads or line.is_open or not len(known))):
            return Built(known[:0], -np.inf)
        if not (counts or loads or line.is_open) and len(self._even_plan):
            return Built(self._even_plan.copy(), -np.inf)
        alone = len(counts) == len(objectives) or loads == objectives[:1] == objectives
        nodes = occasional_nodes(attempt)
        if alone and not self._is_blind and (counts or self._sees_all(loads[0])):
            nodes = min(TUNING.first_nodes << min(attempt, 30), TUNING.most_nodes)
        passes = TUNING.pass_nodes * (attempt + 1) // self._least_nodes
        if not (nodes and passes):
            return Built(known[:0], -np.inf)
        if alone:
            built = self._build(counts or loads, line.stations, known, nodes, rng)
            return built if len(objectives) == 1 else built._replace(bound=-np.inf)

        fewest = known[:0]
        if counts or (line.is_open and line.instance.takt):
            fewest = self._build(counts or ["stations"], line.stations, known, 2 * nodes // 3, rng).genes
            nodes, passes = nodes // 3, passes - 1
        evenness = "takt" if np.isfinite(line.sure_limit) or line.instance.finds_takt else "cycle_time"
        lengths = self._lengths(known, fewest, rng) if line.is_open else [line.stations]
        aims = [(goal, length) for goal in loads or [evenness] for length in lengths][:passes]
        even = [self._build([goal], length, known, nodes // len(aims), rng).genes for goal, length in aims]
        return Built(np.concatenate([fewest, *even]), -np.inf)

    def _lengths(self, known: Genes, fewest: Genes, rng: Generator) -> list[int]:
        """The station counts on which to even out an open line's loads."""
        line, lengths = self._line, self._layout.counts(np.concatenate([fewest, known]))
        wanted = [line.stations] * line.instance.finds_takt
        if len(known):
            wanted += [int(rng.integers(lengths.min(), lengths.max() + 1)), int(lengths.max()) + 1]
        elif len(fewest):
            wanted += range(lengths.min(), lengths.min() + TUNING.longer_lines + 1)
        return [length for length in wanted if length <= line.stations]

    def _build(self, goals: list[str], stations: int, known: Genes, nodes: int, rng: Generator) -> Built:
        """Plans on at most so many stations. Only `COUNTS` come two at a time."""
        goal, layout = goals[-1], self._layout
        known = known[layout.counts(known) <= stations] if len(known) else known
        # A goal that is no objective only serves to even out loads, and so has no plan to beat.
        rivals = known if goal in COUNTS or goal in self._objectives else known[:0]
        rival = rivals[np.argsort(goal_values(layout, goal, rivals), kind="stable")[:1]]
        built = Built(known[:0], -np.inf)
        if self._packs(goal):
            built = self._packer.pack(goal, stations, rival, nodes, rng)
            if not breaks_rules(layout, built.genes, self._unpacked):
                return built
        if self._staffer:
            build = self._staffer.count_down if goal in COUNTS else self._staffer.lighten
            staffed = build(goal, stations, rival, nodes, rng)
            if len(rival):
                staffed.genes[:, : self._line.units] = rival[:, : self._line.units]
            return staffed._replace(bound=max(built.bound, staffed.bound))
        if goal in COUNTS:
            return built._replace(genes=self._sampler.count_down(goals, known, nodes, rng))
        return built._replace(genes=self._sampler.lighten(goal, stations, rival, nodes, rng))

    def _is_worth_packing(self, goal: str) -> bool:
        """Packing is blind to some rules. If a first try keeps them all the same, they hardly bind."""
        line = self._line
        if line.workers.differ:
            return False
        if self._packer.sizing(goal) is None or (goal == "takt" and line.instance.confidence is not None):
            return False
        if not self._unpacked:
            return True
        nothing = np.empty((0, self._layout.width), np.int16)
        trial = self._packer.pack(goal, line.stations, nothing, TUNING.shared_nodes, np.random.default_rng(0))
        return not breaks_rules(self._layout, trial.genes, self._unpacked)

    @cached_property
    def _unpacked(self) -> list[Rule]:
        """The rules that a beam sees and packing may not."""
        names = ("confidence", "max_operators", *["load_limit"] * self._line.has_crews)
        names += ("skills",) * (self._staffer is not None)
        return [rule for rule in self._line.rules if rule.name in names]

    def _sees_all(self, goal: str) -> bool:
        """Whether packing, with one capacity and one balance for each part, can reach every plan."""
        line, sizing = self._line, self._packer.sizing(goal)
        if self._staffer and not self._packs(goal):
            return self._staffer.is_exact(goal) and not line.has_setups
        timed = np.isfinite(line.available_time).any()
        differ = timed and (line.changeover_time is not None or np.ptp(line.available_time) != 0)
        return not (differ or (sizing and sizing.restricted))

    @cached_property
    def _is_blind(self) -> bool:
        """Whether a rule binds that no construction sees, so that walks deserve most of the effort."""
        line, rules = self._line, {rule.name for rule in self._line.rules}
        samples = line.two_sided or line.has_crews or "confidence" in rules
        unseen = "measure_limits" in rules or not line.workers.are_alike
        return "available_tools" in rules or (samples and unseen)

    @cached_property
    def _least_nodes(self) -> int:
        """About what one greedy pass takes."""
        line = self._line
        each = np.isfinite(line.load_limit) or "peak_load" in self._objectives
        by_model = 0.04 if line.two_sided or (each and line.has_crews) else 0.01 * each
        by_model += 0.1 * np.isfinite(line.sure_limit)
        by_model += 0.05 * line.workers.count / line.models * (self._staffer is not None)
        return int(line.tasks * line.usual_stations * (1 + by_model * line.models))

    @cached_property
    def _packer(self) -> Packer:
        return Packer(self._layout)

    @cached_property
    def _even_plan(self) -> Genes:
        """The plan that cuts the work evenly, if it is feasible: that saves compiling a beam search."""
        keys = Keys(self._layout)
        genes = keys.decode(np.full((1, len(keys.levels)), 0.5))
        return genes[self._line.score(self._layout.split(genes), [])[1] == 0]
