"""Contenders side by side: every measure of every run, and the tests between them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from evaluation.arrays import Floats
from evaluation.indicators import INDICATORS, Reference
from islands.studies import statistics
from islands.studies.analysis.scales import ORIGINS, Scales
from islands.studies.measures import MEASURES, RANK, SPENDING, default_measure, larger_is_better, measure
from islands.studies.outcomes import Outcome

Blocks = Literal["instances", "runs"]
CURVE_POINTS = 60


class Pair(NamedTuple):
    """Two contenders tested against each other. The `_holm` fields are p-values adjusted for all pairs."""

    first: str
    second: str
    sign: statistics.SignTest
    signed_rank: statistics.SignedRankTest
    superiority: float
    sign_holm: float
    signed_rank_holm: float
    friedman_holm: float


class Verdict(NamedTuple):
    """The tests of one measure: of all contenders together, and of each pair."""

    blocks: int
    friedman: statistics.FriedmanTest
    pairs: list[Pair]
    unit: Blocks
    instances: int


class Curve(NamedTuple):
    """A measure against what the runs had `spent`."""

    spent: Floats
    quartiles: Floats
    """`(3, points)`: the lower quartile, the median and the upper quartile over runs."""


def best_point(front: Floats) -> Floats:
    """`(objectives,)`: the best by ranked objectives; infinite for an empty front."""
    return front[statistics.ranks_in_order(front).argmin()] if len(front) else np.full(front.shape[1], np.inf)


class Comparison:
    """`runs` and the `given` reference fronts must agree on each instance's name and objectives."""

    def __init__(
        self,
        runs: Sequence[Outcome],
        given: Sequence[Outcome] = (),
        scales: Scales | None = None,
        blocks: Blocks | None = None,
    ) -> None:
        self.notes: list[str] = []
        self.instances = list(dict.fromkeys(run.instance for run in runs))
        self.contenders = list(dict.fromkeys(run.contender for run in runs))
        self.objectives = {run.instance: run.objectives for run in runs}
        self.runs: dict[tuple[str, str], list[Outcome]] = defaultdict(list)
        for run in sorted(runs, key=lambda run: (len(run.seed), run.seed)):
            self.runs[run.instance, run.contender].append(run)
        self.origins: dict[str, str] = {}
        self.references: dict[str, Reference] = {}
        scales = scales or Scales()
        self.ranked = {run.instance for run in runs if run.is_ranked}
        self.given = given
        for instance in self.instances_for("hypervolume"):
            own = [run for contender in self.contenders for run in self.runs[instance, contender]]
            if scale := scales.settle(own, [each for each in given if each.instance == instance], self.notes):
                self.origins[instance] = scale.origin
                self.references[instance] = scale.reference(self.objectives[instance])
        self.complete = [
            instance
            for instance in self.instances
            if all(self.runs[instance, each] for each in self.contenders)
        ]
        self._asked_blocks = blocks
        self.fewest_blocks = statistics.fewest_blocks(len(self.contenders) * (len(self.contenders) - 1) // 2)
        self.scale_note = self._scale_note(scales)
        self._values: dict[tuple[str, str, str], Floats] = {}
        self._note_doubts(runs)

    @property
    def usual_measure(self) -> str:
        """What leads, unless the user says otherwise."""
        return default_measure([len(each) for each in self.objectives.values()], bool(self.ranked))

    def instances_for(self, name: str, complete: bool = False) -> list[str]:
        """Those that have this measure, and if `complete`, runs of every contender."""
        instances = self.complete if complete else self.instances
        return [each for each in instances if name not in INDICATORS or each not in self.ranked]

    def values(self, name: str, instance: str, contender: str) -> Floats:
        """One per run, in the order of `runs`."""
        if (key := (name, instance, contender)) not in self._values and name == RANK:
            self._rank(instance)
        elif key not in self._values:
            reference = self.references.get(instance)
            self._values[key] = np.array(
                [measure(name, run, reference) for run in self.runs[instance, contender]]
            )
        return self._values[key]

    def median(self, name: str, instance: str, contender: str) -> float:
        """Measure `name` over a contender's runs on one instance."""
        return statistics.quantile(self.values(name, instance, contender), 0.5, larger_is_better(name))

    @property
    def measures(self) -> list[str]:
        """Those that some instance has. Spending needs a run that reports it, and rank a ranked instance."""
        runs = [run for group in self.runs.values() for run in group]
        unreported = [name for name in SPENDING if all(np.isnan(getattr(run, name)) for run in runs)]
        unreported += [] if self.ranked else [RANK]
        return [name for name in MEASURES if name not in unreported and self.instances_for(name)]

    def verdict(self, name: str) -> Verdict | None:
        """None when there is nothing to test: one contender, no shared instance, or unreported spending."""
        if len(self.contenders) < 2 or not (instances := self.instances_for(name, complete=True)):
            return None
        samples = [[self.values(name, each, who) for who in self.contenders] for each in instances]
        if name in SPENDING and any(np.isnan(values).any() for row in samples for values in row):
            return None
        losses = [[statistics.as_losses(values, larger_is_better(name)) for values in row] for row in samples]
        paired = np.concatenate([self._paired(*each) for each in zip(instances, losses, strict=True)])
        enough = len(instances) >= self.fewest_blocks or len(paired) == len(instances) > 1
        unit = self._asked_blocks or ("instances" if enough else "runs")
        medians = np.array([[statistics.quantile(values, 0.5) for values in row] for row in losses])
        scores = medians if unit == "instances" else paired
        friedman = statistics.friedman_test(scores)
        places = list(combinations(range(len(self.contenders)), 2))
        signs = [statistics.sign_test(scores[:, a], scores[:, b]) for a, b in places]
        signed = [statistics.signed_rank_test(scores[:, a], scores[:, b]) for a, b in places]
        chances = [
            float(np.mean([statistics.superiority(row[a], row[b]) for row in losses])) for a, b in places
        ]
        families = [test.p for test in signs], [test.p for test in signed], friedman.pair_p
        results = zip(places, signs, signed, chances, *map(statistics.holm, families), strict=True)
        pairs = [Pair(self.contenders[a], self.contenders[b], *tests) for (a, b), *tests in results]
        return Verdict(len(scores), friedman, pairs, unit, len(instances))

    def against(self, name: str, instance: str, contender: str, control: str) -> str | None:
        """`better`, `worse` or `same` by the rank-sum test; None where there are too few values to tell."""
        samples = [self.values(name, instance, each) for each in (contender, control)]
        unreported = name in SPENDING and np.isnan(np.concatenate(samples)).any()
        if unreported or not statistics.can_tell_apart(*map(len, samples)):
            return None
        losses = [statistics.as_losses(values, larger_is_better(name)) for values in samples]
        if statistics.rank_sum_test(*losses) >= statistics.SIGNIFICANCE:
            return "same"
        return "better" if statistics.superiority(*losses) > 0.5 else "worse"

    def middle_run(self, instance: str, contender: str) -> Outcome | None:
        """The median by rank; of two, the worse."""
        order = np.argsort(self.values(RANK, instance, contender), kind="stable")
        return self.runs[instance, contender][order[len(order) // 2]] if len(order) else None

    def curve(self, name: str, instance: str, contender: str, axis: str) -> Curve | None:
        """An indicator against `seconds` or `evaluations`, from when every run has reported."""
        traces = [trace for run in self.runs[instance, contender] if (trace := run.trace())]
        if not traces or instance not in self.references:
            return None
        moments = [np.maximum([getattr(each, axis) for each in trace], 1e-6) for trace in traces]
        spent = np.geomspace(
            max(each[0] for each in moments), max(each[-1] for each in moments), CURVE_POINTS
        )
        steps = []
        for trace, at in zip(traces, moments, strict=True):
            values = np.array(
                [INDICATORS[name].measure(each.front, self.references[instance]) for each in trace]
            )
            steps.append(values[np.searchsorted(at, spent * (1 + 1e-12), side="right") - 1])
        quartiles = [
            [statistics.quantile(each, share) for each in np.array(steps).T] for share in (0.25, 0.5, 0.75)
        ]
        return Curve(spent, np.array(quartiles))

    def _rank(self, instance: str) -> None:
        """Where objectives are not ranked, the runs stand in the order of their usual indicator."""
        groups = [self.runs[instance, each] for each in self.contenders]
        if instance in self.ranked:
            points = np.array([best_point(run.front) for group in groups for run in group])
        else:
            name = default_measure([len(self.objectives[instance])])
            values = np.concatenate([self.values(name, instance, each) for each in self.contenders])
            points = statistics.as_losses(values, larger_is_better(name))[:, None]
        places = np.split(statistics.ranks_in_order(points), np.cumsum([len(group) for group in groups])[:-1])
        self._values |= {(RANK, instance, who): own for who, own in zip(self.contenders, places, strict=True)}

    def _scale_note(self, scales: Scales) -> str:
        counts = Counter(
            "as an earlier comparison stored it" if each in scales.reused else ORIGINS[origin]
            for each, origin in self.origins.items()
        )
        parts = [text + f" ({count:,})" * (len(counts) > 1) for text, count in counts.items()]
        return f"Reference front: {'; '.join(parts)}." if parts else ""

    def _paired(self, instance: str, losses: list[Floats]) -> Floats:
        """`(blocks, contenders)`. Runs pair by seed, and those without a partner by their order."""
        seeds = [[run.seed for run in self.runs[instance, contender]] for contender in self.contenders]
        shared, count = set.intersection(*map(set, seeds)), min(map(len, seeds))
        orders = [np.argsort([seed not in shared for seed in own], kind="stable")[:count] for own in seeds]
        return np.array([values[order] for values, order in zip(losses, orders, strict=True)]).T

    def _note_doubts(self, runs: Sequence[Outcome]) -> None:
        if missing := len(self.instances) - len(self.complete):
            self.notes.append(
                f"{missing} of {len(self.instances)} instances lack a contender; the tests skip them."
            )
        if any(len({len(self.runs[each, who]) for who in self.contenders}) > 1 for each in self.complete):
            self.notes.append(
                "The contenders have different numbers of runs; tests over runs pair what they can."
            )
        budgets: dict[str, set[str]] = defaultdict(set)
        for run in runs:
            budgets[run.instance] |= {run.budget} if run.budget else set()
        if unequal := next((each for each in budgets.values() if len(each) > 1), None):
            self.notes.append(f"The budgets differ: {'; '.join(sorted(unequal))}.")
        lone = [name for name, each in self.references.items() if len(each.front) == 1 < each.front.shape[1]]
        if lone:
            self.notes.append(
                f"The reference front is one point on {len(lone)} of {len(self.instances)} instances, such as"
                f" {lone[0]}. Their scale is the objectives' own units, so go by gap or by ranks."
            )
        if empty := sum(not len(run.front) for run in runs):
            self.notes.append(
                f"{empty:,} of {len(runs):,} runs found no feasible plan; they count as the worst."
            )
