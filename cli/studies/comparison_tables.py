"""The tables of `mmal compare`."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from cli.formatting import counted, figure, same
from cli.studies.tables import Cell, Number, Table
from evaluation.arrays import Floats
from evaluation.indicators import INDICATORS
from islands.studies.analysis.comparison import Comparison, Verdict, best_point
from islands.studies.analysis.scales import ORIGINS
from islands.studies.measures import MEASURES, RANK, SPENDING, larger_is_better
from islands.studies.outcomes import Outcome
from islands.studies.statistics import SIGNIFICANCE, quantile, ranks_in_order


def heading(name: str) -> str:
    """A measure's title, capitalised."""
    return MEASURES[name][0].upper() + MEASURES[name][1:]


def direction(name: str) -> str:
    """`larger` or `smaller`, whichever is better for this measure."""
    return "larger" if larger_is_better(name) else "smaller"


def summary(values: Floats, digits: int = 4, larger: bool = False) -> Number:
    """The median, with the interquartile range when there are several values."""
    low, middle, high = (quantile(values, share, larger) for share in (0.25, 0.5, 0.75))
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
    having = {name: set(comparison.instances_for(name)) for name in names}
    rows: list[list[Cell]] = []
    for instance in comparison.instances:
        for contender in comparison.contenders:
            runs = comparison.runs[instance, contender]
            columns = [
                comparison.values(name, instance, contender)
                if instance in having[name]
                else np.full(len(runs), np.nan)
                for name in names
            ]
            for at, run in enumerate(runs):
                rows.append([instance, contender, run.seed, *(float(column[at]) for column in columns)])
    return Table("runs", "Every run", ["instance", "algorithm", "seed", *names], rows)


def measure_table(comparison: Comparison, name: str) -> Table:
    """One measure's median and interquartile range, by instance and contender."""
    rows: list[list[Cell]] = []
    for instance in comparison.instances_for(name):
        samples = (comparison.values(name, instance, each) for each in comparison.contenders)
        cells = [summary(_reported(name, each), _digits(name), larger_is_better(name)) for each in samples]
        rows.append([instance, *with_best(cells, larger_is_better(name))])
    note = f"Median of the runs (interquartile range); {direction(name)} is better, and the best is bold."
    note += " A rank is a run's place among all the runs on its instance." * (name == RANK)
    return Table(name, heading(name), ["Instance", *comparison.contenders], rows, note)


def ranked_table(comparison: Comparison) -> Table:
    """For each instance with ranked objectives, the values of every contender's median run."""
    rows: list[list[Cell]] = []
    known = any(each.instance in comparison.ranked for each in comparison.given)
    for instance in filter(comparison.ranked.__contains__, comparison.instances):
        given = [each for each in comparison.given if each.instance == instance]
        best = (
            given[ranks_in_order(np.array([best_point(each.front) for each in given])).argmin()]
            if given
            else None
        )
        runs = [comparison.middle_run(instance, each) for each in comparison.contenders] + [best] * known
        rows.append([instance, ", ".join(comparison.objectives[instance]), *map(point_text, runs)])
    header = ["Instance", "Objectives", *comparison.contenders, *["Best known"] * known]
    note = "The median run's plan. Any gain in one objective outweighs all those after it."
    return Table("ranked", "Ranked objectives", header, rows, note)


def point_text(run: Outcome | None) -> str:
    """The values of a run's best plan, such as `(10; 400)`."""
    if run is None or not len(run.front):
        return "no plan" if run else "n/a"
    return f"({'; '.join(map(figure, best_point(run.front)))})"


def control_table(comparison: Comparison, name: str, control: str) -> Table:
    """One measure's mean and standard deviation by instance, each tested against the control's."""
    rivals = [each for each in comparison.contenders if each != control]
    rows: list[list[Cell]] = []
    verdicts: list[list[str | None]] = []
    for instance in comparison.instances_for(name):
        verdicts.append([comparison.against(name, instance, each, control) for each in rivals])
        cells = [
            _mean(comparison.values(name, instance, each), _digits(name))._replace(verdict=verdict)
            for each, verdict in zip([control, *rivals], [None, *verdicts[-1]], strict=True)
        ]
        rows.append([instance, *with_best(cells, larger_is_better(name))])
    tallies = [
        " / ".join(str(own.count(each)) for each in ("better", "same", "worse"))
        for own in zip(*verdicts, strict=True)
    ]
    rows.append(["Better / same / worse", "", *tallies])
    note = (
        f"Mean (standard deviation); {direction(name)} is better. Against {control}: + better, - worse,"
        f" = not told apart, by the two-sided rank-sum test at {SIGNIFICANCE:g}, uncorrected."
    )
    if any(None in row for row in verdicts):
        note += " No sign: too few runs for the test to be significant; four of each are enough."
    header = ["Instance", control, *rivals]
    return Table(f"control-{name}", f"{heading(name)} against {control}", header, rows, note, "SD")


def _mean(values: Floats, digits: int) -> Number:
    """Undefined where any run's value is, since leaving those out would reward failing."""
    mean = float(values.mean()) if len(values) else math.nan
    deviation = float(values.std(ddof=1)) if len(values) > 1 and math.isfinite(mean) else None
    return Number(mean, 0.0 if deviation is not None and same(deviation, 0) else deviation, digits=digits)


def _reported(name: str, values: Floats) -> Floats:
    """What a run spent may be unknown without its having failed."""
    return values[~np.isnan(values)] if name in SPENDING else values


def overview_table(comparison: Comparison, names: Sequence[str]) -> Table:
    """Each measure's mean over the instances that every contender has run."""
    rows: list[list[Cell]] = []
    for name in names:
        medians = [
            [comparison.median(name, each, who) for each in comparison.instances_for(name, complete=True)]
            for who in comparison.contenders
        ]
        cells = [Number(float(np.mean(own)) if own else math.nan, digits=_digits(name)) for own in medians]
        rows.append([MEASURES[name], direction(name), *with_best(cells, larger_is_better(name))])
    empty = [
        sum(not len(run.front) for each in comparison.instances for run in comparison.runs[each, who])
        for who in comparison.contenders
    ]
    rows += [["runs without a plan, in all", "smaller", *empty]] if any(empty) else []
    note = f"Mean over {counted(len(comparison.complete), 'instance')} of the median run."
    if comparison.ranked and comparison.instances_for("hypervolume"):
        note += " Indicators of fronts leave out the instances with ranked objectives."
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
    for name, (_, test, *_) in verdicts.items():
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
    """Rank and spending may cover more instances than the indicators do."""
    texts = {name: _blocks_text(verdict, comparison) for name, verdict in verdicts.items()}
    usual = texts[next((name for name in texts if name in INDICATORS), next(iter(texts)))]
    others = [name for name, text in texts.items() if text != usual]
    return usual + (f" For {', '.join(others)}: {texts[others[0]]}" if others else "")


def _blocks_text(verdict: Verdict, comparison: Comparison) -> str:
    instances = counted(verdict.instances, "instance")
    text = f"Over {instances}, each by its median run."
    if verdict.unit == "runs":
        runs = counted(verdict.blocks, "paired run")
        text = f"Over {runs} on {instances}; this says nothing of other instances."
    if verdict.blocks < comparison.fewest_blocks:
        corrected = " after Holm's correction" * (len(comparison.contenders) > 2)
        text += (
            f" That is too few: no sign or Wilcoxon test can reach p < {SIGNIFICANCE:g}{corrected}"
            f" with fewer than {comparison.fewest_blocks}."
        )
    return text


def _p(value: float) -> Number:
    return Number(value, digits=2 if value < 0.01 else 3)


def _digits(name: str) -> int:
    return 6 if name in ("best_total", "mid") else 4
