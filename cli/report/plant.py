"""A paced line's tasks, workers, measures and tools, and its plans' pages for the floor, for the scripts."""

import json
from typing import Any

import numpy as np

from evaluation.line import Plan
from evaluation.paced import PacedLine

_MOST_ROWS = 25_000
"""Of tasks, over all plans' pages. A row counts once more for every 20 models."""
_OF_A_TASK = {
    "name",
    "description",
    "when",
    "split",
    "needs",
    "tools",
    "uses",
    "columns",
    "stations",
    "barred",
}


def page_tasks(line: PacedLine) -> list[dict[str, Any]]:
    """Each task's words, without the fields that it leaves out."""
    return [
        {"description": ""} | task.model_dump(include=_OF_A_TASK, exclude_defaults=True)
        for task in line.instance.tasks
    ]


def page_plant(line: PacedLine) -> dict[str, Any]:
    """Further fields of the `line` of `paced.js`."""
    resources = line.resources
    limits = np.where(np.isfinite(resources.stated_limits), resources.stated_limits, None).tolist()  # type: ignore[call-overload]
    return {
        "tasks": page_tasks(line),
        "workers": [
            {
                "name": worker.name,
                "factor": worker.time_factor,
                "times": {line.task_index[name]: time for name, time in worker.times.items()},
            }
            for worker in line.instance.workers
        ],
        "measures": [
            {"name": name, "uses": uses, "limits": own}
            for name, uses, own in zip(resources.measure_names, resources.uses.tolist(), limits, strict=True)
        ],
        "installed": [station.tools for station in line.instance.stations],
    }


def handover_data(line: PacedLine, plans: list[Plan], wanted: list[int]) -> dict[str, Any]:
    """The pages of the `wanted` plans and an even sample of the others. Equal rows of tasks stand once."""
    from cli.views.handover import handover

    room = _MOST_ROWS // (line.tasks * line.balances * (1 + line.models // 20))
    sample = np.linspace(0, len(plans) - 1, min(room, len(plans))).round().astype(int).tolist()
    pages = {number: handover(line, plans[number]) for number in sorted({*wanted, *sample})}
    rows: dict[str, int] = {}
    for page in (page for each in pages.values() for page in each["pages"]):
        page["tasks"] = [rows.setdefault(json.dumps(task), len(rows)) for task in page["tasks"]]
    return {"pages": pages, "numbers": len(pages), "rows": [json.loads(row) for row in rows]}
