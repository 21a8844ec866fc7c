"""How a search went, for the report."""

from typing import TYPE_CHECKING, Any

import numpy as np

from cli.formatting import label
from evaluation.indicators import Reference

if TYPE_CHECKING:
    from islands import Run

_MOST_ISLANDS = 16
"""More islands than this are counted by algorithm."""
_MOST_VOLUME_OBJECTIVES = 4
"""With more, a hypervolume for every snapshot would take seconds to minutes."""


def search_data(run: "Run") -> dict[str, Any] | None:
    """None for plans that no islands found."""
    if run.info.settings is None or not len(run.history):
        return None
    names = run.info.settings.islands
    labels = (
        names if len(names) > _MOST_ISLANDS else [f"{number}: {name}" for number, name in enumerate(names)]
    )
    found = np.bincount(run.front["island"].to_numpy(), minlength=len(names))
    earlier = np.array(run.history["contributed"].to_pylist())
    islands = []
    for name in dict.fromkeys(labels):
        members = np.array(labels) == name
        held = earlier[:, members].sum(axis=1).tolist()
        islands.append({"name": name, "kept": int(found[members].sum()), "held": held})
    return {"seconds": run.history["seconds"].to_pylist(), "curves": _curves(run), "islands": islands}


def _curves(run: "Run") -> list[dict[str, Any]]:
    """A value for each row of the history; None until a plan is feasible."""
    fronts = run.snapshots
    if not run.feasible or not any(map(len, fronts)):
        return []
    curves: dict[str, list[Any]] = {}
    if len(run.values) > 1 and len(run.objectives) <= _MOST_VOLUME_OBJECTIVES:
        final = Reference(run.values)
        curves["Hypervolume ÷ final"] = [final.hypervolume_ratio(front) for front in fronts]
    for column, name in enumerate(run.objectives):
        least = [float(front[:, column].min()) if len(front) else None for front in fronts]
        curves[f"Least {label(name).lower()}"] = least
    if len(run.objectives) > 1:
        curves["Plans on the front"] = [len(front) for front in fronts]
    return [{"label": name, "values": values} for name, values in curves.items()]
