"""The tables and figures of `mmal sweep`."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from cli.formatting import label
from cli.studies.comparison_tables import summary
from cli.studies.tables import Cell, Number, Table
from evaluation.indicators import pareto_front
from islands.studies.statistics import quantile
from islands.studies.sweeps.steps import Step

_MOST_PAIRS = 6


def sweep_table(field: str, objectives: Sequence[str], steps: Sequence[Step]) -> Table:
    """A row for each value of the field: each objective's least, and the front's size and quality."""
    several = steps[0].has_fronts
    rows: list[list[Cell]] = []
    for step in steps:
        sizes = np.array([len(run.front) for run in step.runs], float)
        shape = [summary(sizes), summary(step.hypervolume, 3)] if several else []
        least = [summary(values, 6) for values in step.least.T]
        rows.append([Number(step.value, digits=12), int((sizes > 0).sum()), *least, *shape])
    header = [
        field,
        "Feasible runs",
        *(f"Least {name}" for name in objectives),
        *(["Points", "Hypervolume"] if several else []),
    ]
    note = (
        f"Median of {len(steps[0].runs)} runs (interquartile range)."
        if len(steps[0].runs) > 1
        else "One run each."
    )
    note += " Hypervolume is a share of that of all the fronts together." if several else ""
    return Table("sweep", f"Sensitivity to {field}", header, rows, note)


def fronts_table(field: str, objectives: Sequence[str], steps: Sequence[Step]) -> Table:
    """A row for each point of each run's front."""
    rows: list[list[Cell]] = [
        [step.value, run.seed, *point] for step in steps for run in step.runs for point in run.front.tolist()
    ]
    return Table("fronts", "Every point", [field, "seed", *objectives], rows)


def draw_sweep(
    field: str, objectives: Sequence[str], steps: Sequence[Step], folder: Path, formats: Sequence[str]
) -> None:
    """Write figures of how the results move with the field."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    from cli.studies.figures import COLOURS, drawing, panels, text

    values = [step.value for step in steps]
    series = {
        f"Least {label(name).lower()}": [step.least[:, at] for step in steps]
        for at, name in enumerate(objectives)
    }
    series |= {"Hypervolume ratio": [step.hypervolume for step in steps]} if steps[0].has_fronts else {}
    with drawing(folder / "sweep", formats) as figure:
        for panel, (title, samples) in zip(panels(figure, len(series)), series.items(), strict=True):
            quartiles = np.array([[quantile(each, share) for each in samples] for share in (0.25, 0.5, 0.75)])
            low, middle, high = np.where(np.isfinite(quartiles), quartiles, np.nan)
            panel.fill_between(values, low, high, color=COLOURS[0], alpha=0.15, linewidth=0)
            panel.plot(values, middle, "o-", color=COLOURS[0], markersize=4)
            if lacking := [value for value, each in zip(values, middle, strict=True) if np.isnan(each)]:
                mark: dict[str, Any] = {
                    "transform": panel.get_xaxis_transform(),
                    "color": COLOURS[1],
                    "label": "none feasible",
                }
                panel.plot(lacking, [0.95] * len(lacking), "x", **mark)
                panel.legend()
            panel.set(xlabel=text(field), ylabel=title)
            panel.grid()
    if not (pairs := list(combinations(range(len(objectives)), 2))[:_MOST_PAIRS]):
        return
    colours = ScalarMappable(Normalize(values[0], values[-1]), "viridis")
    fronts = [pareto_front(np.concatenate([run.front for run in step.runs])) for step in steps]
    with drawing(folder / "fronts", formats) as figure:
        grid = panels(figure, len(pairs))
        for panel, pair in zip(grid, pairs, strict=True):
            for value, front in zip(values, fronts, strict=True):
                # Only what is best in these two objectives, or the other objectives' trade-offs hide it.
                x, y = pareto_front(front[:, list(pair)]).T
                panel.step(x, y, ".-", where="post", linewidth=0.8, color=colours.to_rgba(np.array(value)))
            panel.set(xlabel=label(objectives[pair[0]]), ylabel=label(objectives[pair[1]]))
            panel.grid()
        figure.colorbar(colours, ax=grid, label=text(field), ticks=values if len(values) <= 9 else None)
