"""The figures of `mmal compare`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from cli.studies.comparison_tables import direction, heading
from cli.studies.figures import drawing, line_style, panels, text
from evaluation.arrays import Floats
from islands.studies.analysis.comparison import Comparison, Verdict
from islands.studies.measures import MEASURES
from islands.studies.statistics import SIGNIFICANCE

PANELS_A_PAGE = 12


def _pages(instances: Sequence[str], stem: Path) -> Iterator[tuple[Sequence[str], Path]]:
    for page, start in enumerate(range(0, len(instances), PANELS_A_PAGE), 1):
        yield (
            instances[start : start + PANELS_A_PAGE],
            stem.with_name(stem.name + (f"-{page}" if start else "")),
        )


def draw_convergence(
    comparison: Comparison, name: str, axis: str, folder: Path, formats: Sequence[str]
) -> None:
    """Write figures of measure `name` against `axis`, a panel for each instance that has histories."""
    curves = {
        instance: [comparison.curve(name, instance, each, axis) for each in comparison.contenders]
        for instance in comparison.instances
    }
    traced = [instance for instance, own in curves.items() if any(own)]
    for instances, stem in _pages(traced, folder / f"convergence-{name}"):
        with drawing(stem, formats) as figure:
            drawn = set()
            for panel, instance in zip(panels(figure, len(instances)), instances, strict=True):
                for number, curve in enumerate(curves[instance]):
                    if curve:
                        drawn.add(number)
                        low, middle, high = np.where(np.isfinite(curve.quartiles), curve.quartiles, np.nan)
                        style = line_style(number)
                        panel.fill_between(curve.spent, low, high, color=style["color"], alpha=0.15, lw=0)
                        panel.plot(curve.spent, middle, marker="o", markevery=[-1], markersize=3, **style)
                panel.set(title=text(instance), xscale="log")
                left, right = panel.get_xlim()
                panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if right < 60 * left else (1,)))
                numbers = EngFormatter(sep="") if axis == "evaluations" else StrMethodFormatter("{x:g}")
                panel.xaxis.set_major_formatter(numbers)
                panel.xaxis.set_minor_formatter(NullFormatter())
                panel.grid()
            figure.supxlabel("Search time (s)" if axis == "seconds" else "Evaluations", fontsize=9)
            figure.supylabel(f"{heading(name)}: median, quartiles", fontsize=9)
            keys = [
                Line2D([], [], label=text(comparison.contenders[at]), **line_style(at))
                for at in sorted(drawn)
            ]
            figure.legend(handles=keys, loc="outside upper center", ncols=min(len(keys), 3))


def draw_boxes(comparison: Comparison, name: str, folder: Path, formats: Sequence[str]) -> None:
    """Write box plots of measure `name`, a panel for each instance and a box for each contender."""
    contenders = comparison.contenders
    for instances, stem in _pages(comparison.instances_for(name), folder / f"boxes-{name}"):
        with drawing(stem, formats) as figure:
            grid = panels(figure, len(instances), 0.6 + 0.36 * len(contenders), share_y=True)
            for panel, instance in zip(grid, instances, strict=True):
                for number, contender in enumerate(contenders):
                    values = comparison.values(name, instance, contender)
                    finite, colour = values[np.isfinite(values)], line_style(number)["color"]
                    if len(finite):
                        _box(panel, finite, number, colour)
                    if lacking := len(values) - len(finite):
                        place: dict[str, Any] = {
                            "xycoords": ("axes fraction", "data"),
                            "ha": "right",
                            "va": "center",
                        }
                        panel.annotate(f"{lacking} not shown", (1, number - 0.38), fontsize=7, **place)
                panel.set_yticks(range(len(contenders)), [text(each, 22) for each in contenders])
                panel.set(title=text(instance), ylim=(len(contenders) - 0.5, -0.5))
                panel.xaxis.set_major_locator(MaxNLocator(3))
                panel.grid(axis="x")
            figure.supxlabel(f"{heading(name)} ({direction(name)} is better)", fontsize=9)


def _box(panel: Axes, values: Floats, place: int, colour: str) -> None:
    """Whiskers reach the extremes, and every run is a dot."""
    low, lower, middle, upper, high = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
    panel.hlines([place, place], [low, upper], [lower, high], color=colour, linewidth=1)
    panel.barh(place, upper - lower, 0.5, lower, facecolor=(colour, 0.2), edgecolor=colour)
    panel.vlines(middle, place - 0.25, place + 0.25, color=colour, linewidth=2)
    panel.plot(
        values, place + np.linspace(-0.15, 0.15, len(values) + 2)[1:-1], ".", color=colour, markersize=3
    )
    panel.use_sticky_edges = False


def draw_ranks(
    comparison: Comparison, name: str, verdict: Verdict, folder: Path, formats: Sequence[str]
) -> None:
    """Mean ranks, with a bar beside each run of contenders that the post-hoc test cannot tell apart."""
    order = np.argsort(verdict.friedman.mean_ranks, kind="stable")
    names, ranks = [comparison.contenders[at] for at in order], verdict.friedman.mean_ranks[order]
    count = len(names)
    apart = {frozenset(pair[:2]) for pair in verdict.pairs if pair.friedman_holm < SIGNIFICANCE}
    groups: list[tuple[int, int]] = []
    for first in range(count):
        last = first
        while last + 1 < count and not any(
            {each, names[last + 1]} in apart for each in names[first : last + 1]
        ):
            last += 1
        if last > first and not (groups and last <= groups[-1][1]):
            groups.append((first, last))
    with drawing(folder / f"ranks-{name}", formats) as figure:
        (panel,) = panels(figure, 1, 0.7 + 0.3 * count)
        for row, (at, rank) in enumerate(zip(order, ranks, strict=True)):
            panel.plot(rank, row, "o", color=line_style(at)["color"])
            panel.annotate(f"{rank:.2f}", (rank, row), (6, 0), textcoords="offset points", va="center")
        step = 0.04 * count
        for number, (first, last) in enumerate(groups):
            panel.vlines(count + step * (4 + number), first - 0.2, last + 0.2, color="0.3", linewidth=3)
        panel.set_yticks(range(count), [text(each, 22) for each in names])
        panel.set(xlim=(1 - step, count + step * (4 + len(groups))), ylim=(count - 0.5, -0.5))
        panel.set_xticks(range(1, count + 1, 1 + count // 13))
        panel.grid(axis="x")
        bars = f"\nBars join those not told apart (Holm, {SIGNIFICANCE:g})" if groups else ""
        panel.set_xlabel(f"Mean rank by {MEASURES[name]} (1 is best){bars}")
        panel.set_title(f"Friedman p = {verdict.friedman.p:.2g}, n = {verdict.blocks} {verdict.unit}")
