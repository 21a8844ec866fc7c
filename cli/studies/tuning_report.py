"""The tables and the figure of `mmal tune`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cli.studies.tables import Cell, Number, Table
from evaluation.arrays import Floats
from islands.studies.statistics import SignedRankTest, as_losses, ranks, signed_rank_test
from islands.studies.tuning.experiment import START, TUNED, Experiment
from islands.studies.tuning.taguchi import analysis_of_variance, signal_to_noise


def level_text(level: Any) -> str:
    """A factor's level as a table shows it; a list is joined by plus signs."""
    if isinstance(level, list):
        return "+".join(map(level_text, level))
    return (
        f"{level:.12g}"
        if isinstance(level, float)
        else str(level).lower()
        if isinstance(level, bool)
        else str(level)
    )


def trials_table(experiment: Experiment, response: str) -> Table:
    """A row for each trial: its levels, mean response and signal-to-noise ratio."""
    rows: list[list[Cell]] = []
    for at, (levels, values) in enumerate(zip(experiment.design, experiment.responses, strict=True)):
        chosen = [
            level_text(own[level]) for own, level in zip(experiment.factors.values(), levels, strict=True)
        ]
        mean = Number(float(experiment.means[at]), best=at == experiment.best_trial)
        rows.append([at + 1, *chosen, len(values), mean, float(experiment.ratios[at])])
    kind = "larger" if experiment.larger_is_better else "smaller"
    header = ["Trial", *experiment.factors, "Runs", "Mean", "S/N (dB)"]
    return Table("trials", "Trials", header, rows, f"The response is {response}; {kind} is better.")


def effects_table(experiment: Experiment) -> Table:
    """A row for each level of each factor, with its main effects and whether it is chosen."""
    deciding = experiment.ratio_effects if experiment.by_ratio else experiment.mean_effects
    counts = [len(levels) for levels in experiment.factors.values()]
    with np.errstate(invalid="ignore"):
        ranges = np.array([np.ptp(effects[:count]) for effects, count in zip(deciding, counts, strict=True)])
    places = ranks(-np.nan_to_num(ranges, nan=0.0))
    rows: list[list[Cell]] = []
    for at, (name, levels) in enumerate(experiment.factors.items()):
        for position, level in enumerate(levels):
            best = position == experiment.chosen[at]
            effects = (experiment.mean_effects[at, position], experiment.ratio_effects[at, position])
            cells = [Number(float(effect), best=best) for effect in effects]
            rows.append(
                [name, level_text(level), *cells, "yes" if best else "", float(ranges[at]), float(places[at])]
            )
    basis = (
        "the signal-to-noise ratio"
        if experiment.by_ratio
        else "the mean, as a response of 0 or less, or none, has no ratio"
    )
    note = f"Levels are chosen, and factors ranked by their range, on {basis}."
    return Table(
        "effects",
        "Main effects",
        ["Factor", "Level", "Mean", "S/N (dB)", "Chosen", "Range", "Rank"],
        rows,
        note,
    )


def variance_table(experiment: Experiment) -> Table:
    """An analysis of variance of the responses, and another of the signal-to-noise ratios."""
    equal = len({len(each) for each in experiment.responses}) == 1
    analysed = (
        {"Response": np.array(experiment.responses)} if equal else {"Trial mean": experiment.means[:, None]}
    )
    analysed |= {"S/N": experiment.ratios[:, None]} if experiment.by_ratio else {}
    rows: list[list[Cell]] = []
    notes = ["The error holds all interactions."]
    for name, values in analysed.items():
        if not np.isfinite(values).all():
            notes.append(f"{name} is left out, as some runs have no finite value.")
            continue
        blocked = experiment.blocked and values.shape[1] > 1
        parts = analysis_of_variance(experiment.design, values, blocked)
        total = sum(part.squares for part in parts) or np.nan
        for source, part in zip(
            [*experiment.factors, *["Instance and seed"] * blocked, "Error"], parts, strict=True
        ):
            test: list[Cell] = ["", ""] if np.isnan(part.p) else [part.f, Number(part.p, digits=2)]
            mean = part.squares / part.freedom if part.freedom else np.nan
            rows.append(
                [
                    name,
                    source,
                    part.freedom,
                    part.squares,
                    mean,
                    *test,
                    Number(100 * part.squares / total, digits=3),
                ]
            )
        if not parts[-1].freedom:
            notes.append(f"{name} has no F test, as the factors take every degree of freedom.")
    header = ["Of", "Source", "DF", "Sum of squares", "Mean square", "F", "p", "Share (%)"]
    return Table("anova", "Analysis of variance", header, rows, " ".join(notes))


def against_start(experiment: Experiment, confirmed: Mapping[str, Floats], name: str) -> SignedRankTest:
    """Over the confirmation's instances and seeds."""
    return signed_rank_test(
        *(as_losses(confirmed[each], experiment.larger_is_better) for each in (name, START))
    )


def confirmation_table(experiment: Experiment, confirmed: Mapping[str, Floats], by_rank: bool) -> Table:
    """The predicted response beside those measured on new seeds, tested against the start.

    Ranks among the trials predict nothing of those among other runs.
    """
    rows: list[list[Cell]] = [] if by_rank else [[f"{TUNED}, predicted", "", *experiment.expected, ""]]
    for name, values in confirmed.items():
        p = "" if name == START else Number(against_start(experiment, confirmed, name).p, digits=2)
        rows.append(
            [name, len(values), float(values.mean()), signal_to_noise(values, experiment.larger_is_better), p]
        )
    header = ["Settings", "Runs", "Mean", "S/N (dB)", "Wilcoxon p against start"]
    scale = "ranked among these runs" if by_rank else "on the trials' scale"
    return Table("confirmation", "Confirmation", header, rows, f"On new seeds, and {scale}.")


def draw_effects(experiment: Experiment, response: str, stem: Path, formats: Sequence[str]) -> None:
    """A panel per factor, for the means and then for the ratios, with the chosen level ringed."""
    from cli.studies.figures import COLOURS, drawing, text

    kinds = {f"Mean {response}": experiment.mean_effects}
    kinds |= {"S/N ratio (dB)": experiment.ratio_effects} if experiment.by_ratio else {}
    count = len(experiment.factors)
    with drawing(stem, formats) as figure:
        figure.set_size_inches(max(4.6, 1 + 1.5 * count), 0.7 + 1.9 * len(kinds))
        grid = figure.subplots(len(kinds), count, squeeze=False, sharey="row", sharex="col")
        for row, (title, effects) in zip(grid, kinds.items(), strict=True):
            row[0].set_ylabel(text(title, 24))
            finite = np.where(np.isfinite(effects), effects, np.nan)
            for panel, own, levels, chosen in zip(
                row, finite, experiment.factors.values(), experiment.chosen, strict=True
            ):
                panel.axhline(own[: len(levels)].mean(), color="0.6", linestyle=":")
                panel.plot(own[: len(levels)], "o-", color=COLOURS[0], markersize=4)
                panel.plot(chosen, own[chosen], "o", color=COLOURS[1], fillstyle="none", markersize=10)
                labels = [text(level_text(level), 12) for level in levels]
                panel.set_xticks(range(len(levels)), labels, rotation=45 if sum(map(len, labels)) > 16 else 0)
                panel.margins(0.12)
        for panel, name in zip(grid[-1], experiment.factors, strict=True):
            panel.set_xlabel(text(name.removeprefix("algorithms."), 20))
