"""The tables of `mmal compare`."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from cli.formatting import counted, same
from cli.studies.tables import Cell, Number, Table
from evaluation.arrays import Floats
from islands.studies.analysis.comparison import Comparison, Verdict
from islands.studies.analysis.scales import ORIGINS
from islands.studies.measures import MEASURES, larger_is_better
from islands.studies.statistics import quantile


def heading(name: str) -> str:
    """A measure's title, capitalised."""
    return MEASURES[name][0].upper() + MEASURES[name][1:]


def direction(name: str) -> str:
    """`larger` or `smaller`, whichever is better for this measure."""
    return "larger" if larger_is_better(name) else "smaller"


def summary(values: Floats, digits: int = 4) -> Number:
    """The median, with the interquartile range when there are several values."""
    low, middle, high = (quantile(values, share) for share in (0.25, 0.5, 0.75))
    spread = 0.0 if same(high, low) and math.isfinite(low) else high - low
    return Number(0.0 if same(middle, 0) else middle, spread if len(values) > 1 else None, digits=digits)


def with_best(numbers: Sequence[Number], larger: bool) -> list[Number]:
    """Mark the best, unless all are equal."""
    known = [number.value for number in numbers if math.isfinite(number.value)]
    flags = [bool(known) and same(number.value, max(known) if larger else min(known)) for number in numbers]
    return [
        number._replace(best=flag and not all(flags)) for number, flag in zip(numbers, flags, strict=True)
    ]


def runs_table(comparison: Comparison) -> Table:
    """A row for each run, with every measure."""
    names = comparison.measures
    rows: list[list[Cell]] = []
    for instance in comparison.instances:
        for contender in comparison.contenders:
            columns = [comparison.values(name, instance, contender) for name in names]
            for at, run in enumerate(comparison.runs[instance, contender]):
                rows.append([instance, contender, run.seed, *(float(column[at]) for column in columns)])
    return Table("runs", "Every run", ["instance", "algorithm", "seed", *names], rows)


def measure_table(comparison: Comparison, name: str) -> Table:
    """One measure's median and interquartile range, by instance and contender."""
    rows: list[list[Cell]] = []
    for instance in comparison.instances:
        cells = [
            summary(comparison.values(name, instance, each), _digits(name)) for each in comparison.contenders
        ]
        rows.append([instance, *with_best(cells, larger_is_better(name))])
    note = f"Median of the runs (interquartile range); {direction(name)} is better, and the best is bold."
    return Table(name, heading(name), ["Instance", *comparison.contenders], rows, note)


def overview_table(comparison: Comparison, names: Sequence[str]) -> Table:
    """Each measure's mean over the instances that every contender has run."""
    rows: list[list[Cell]] = []
    for name in names:
        medians = [
            [comparison.median(name, each, who) for each in comparison.complete]
            for who in comparison.contenders
        ]
        cells = [Number(float(np.mean(own)) if own else math.nan, digits=_digits(name)) for own in medians]
        rows.append([MEASURES[name], direction(name), *with_best(cells, larger_is_better(name))])
    note = f"Mean over {counted(len(comparison.complete), 'instance')} of the median run."
    return Table("overview", "Every indicator", ["Indicator", "Better", *comparison.contenders], rows, note)


def gaps_table(comparison: Comparison) -> Table:
    """For each instance and objective, every contender's gap to the reference's best value."""
    rows: list[list[Cell]] = []
    for instance, reference in comparison.references.items():
        gaps = [
            np.array([reference.gaps(run.front) for run in comparison.runs[instance, each]]).reshape(
                -1, reference.front.shape[1]
            )
            for each in comparison.contenders
        ]
        for at, objective in enumerate(comparison.objectives[instance]):
            best = Number(float(reference.front[:, at].min()), digits=6)
            cells = with_best([summary(own[:, at], 3) for own in gaps], larger=False)
            rows.append([instance, objective, best, ORIGINS[comparison.origins[instance]], *cells])
    header = ["Instance", "Objective", "Best value", "Source", *comparison.contenders]
    note = "How far a run's least value lies above the best: median (interquartile range)."
    return Table("gaps", "Gap by objective (%)", header, rows, note)


def ranks_table(comparison: Comparison, verdicts: Mapping[str, Verdict]) -> Table:
    """For each measure, the contenders' mean ranks and Friedman's test of them."""
    rows: list[list[Cell]] = []
    for name, (_, test, _) in verdicts.items():
        ranks = with_best([Number(float(rank), digits=3) for rank in test.mean_ranks], larger=False)
        rows.append([MEASURES[name], *ranks, test.statistic, _p(test.p), Number(test.concordance, digits=2)])
    header = ["Indicator", *comparison.contenders, "Chi-square", "Friedman p", "Kendall's W"]
    return Table("ranks", "Mean ranks", header, rows, f"Rank 1 is best. {_over(comparison, verdicts)}")


def tests_table(comparison: Comparison, verdicts: Mapping[str, Verdict]) -> Table:
    """Holm's correction changes nothing for a single pair, so its columns come with the third contender."""
    several = len(comparison.contenders) > 2
    rows: list[list[Cell]] = []
    for name, verdict in verdicts.items():
        for pair in verdict.pairs:
            adjusted = [pair.sign_holm, pair.signed_rank_holm, pair.friedman_holm] if several else []
            p_values = map(_p, [pair.sign.p, pair.signed_rank.p, *adjusted])
            effects = (Number(size, digits=2) for size in (pair.signed_rank.rank_biserial, pair.superiority))
            rows.append([MEASURES[name], pair.first, pair.second, *pair.sign[:3], *p_values, *effects])
    holm = ["Sign, Holm", "Wilcoxon, Holm", "Friedman, Holm"] if several else []
    header = [
        "Indicator",
        "First",
        "Second",
        "Wins",
        "Ties",
        "Losses",
        "Sign p",
        "Wilcoxon p",
        *holm,
        "r",
        "A",
    ]
    note = (
        f"{_over(comparison, verdicts)} Two-sided. The rank-biserial r is above 0, and Vargha and Delaney's A"
        " above 0.5, where the first is better."
    )
    return Table("tests", "Pairwise tests", header, rows, note)


def _over(comparison: Comparison, verdicts: Mapping[str, Verdict]) -> str:
    blocks = next(iter(verdicts.values())).blocks
    if comparison.blocks == "instances":
        return f"Over {counted(blocks, 'instance')}, each by its median run."
    instances = counted(len(comparison.complete), "instance")
    return f"Over {counted(blocks, 'paired run')} on {instances}; this says nothing of other instances."


def _p(value: float) -> Number:
    return Number(value, digits=2 if value < 0.01 else 3)


def _digits(name: str) -> int:
    return 6 if name in ("best_total", "mid") else 4
