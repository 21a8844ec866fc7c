"""A campaign's results as one table, with a row per run."""

import json
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from evaluation.arrays import Floats
from islands.studies.campaigns.folder import RESULTS, CampaignFolder, CellEntry, Manifest, Result

_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_PACKAGES = ("mmal-islands", "code", "python", "numpy", "numba", "moocore", "pyarrow", "ray")
_FROM_RUN = {
    "stopped_by": _TEXT,
    "epochs": _WHOLE,
    "evaluations": _WHOLE,
    "search_seconds": _REAL,
    "lower_bound": _REAL,
}
_FROM_CELL = {
    "wall_seconds": _REAL,
    "cpu_seconds": _REAL,
    "resumed": pa.bool_(),
    "ended": pa.timestamp("us", "UTC"),
}
_FROM_HARDWARE = {"host": _TEXT, "processor": _TEXT, "cores": _WHOLE, "memory_gb": _REAL, "system": _TEXT}
_BUDGET = {"seconds": _REAL, "epochs": _WHOLE, "evaluations": _WHOLE, "stagnation": _WHOLE}


def results_table(manifest: Manifest, results: Mapping[str, Result]) -> pa.Table:
    """The cells that have finished or failed. An objective that an instance lacks is null in its rows."""
    cells = [
        cell for cell in manifest.cells if cell.key in results and results[cell.key].info.status != "partial"
    ]
    infos, runs = [results[cell.key].info for cell in cells], [results[cell.key].run for cell in cells]
    settings = {name: json.dumps(entry.settings) for name, entry in manifest.settings.items()}
    hardware = [info.hardware for info in infos]
    versions = [getattr(run, "versions", {}) for run in runs]

    def taken(
        sources: Sequence[object], fields: Mapping[str, pa.DataType], prefix: str = ""
    ) -> dict[str, pa.Array]:
        return {
            prefix + name: pa.array([getattr(each, name, None) for each in sources], kind)
            for name, kind in fields.items()
        }

    return pa.table(
        taken(cells, {"instance": _TEXT, "settings": _TEXT, "seed": _WHOLE})
        | taken(infos, {"status": _TEXT, "error": _TEXT})
        | _front_columns(manifest, cells, [results[cell.key].front for cell in cells])
        | taken(runs, _FROM_RUN)
        | taken(infos, _FROM_CELL)
        | taken([manifest.budget] * len(cells), _BUDGET, "budget_")
        | {"cell": pa.array([cell.key for cell in cells], _TEXT)}
        | {"parameters": pa.array([settings[cell.settings] for cell in cells], _TEXT)}
        | {
            f"{name.removesuffix('-islands')}_version": pa.array([each.get(name) for each in versions], _TEXT)
            for name in _PACKAGES
        }
        | taken(hardware, _FROM_HARDWARE)
    )


def _front_columns(
    manifest: Manifest, cells: list[CellEntry], fronts: list[Floats | None]
) -> dict[str, pa.Array]:
    names = list(dict.fromkeys(name for entry in manifest.instances.values() for name in entry.objectives))
    offsets = np.cumsum([0, *(0 if front is None else len(front) for front in fronts)], dtype=np.int32)
    points, best = np.full((len(names), offsets[-1]), np.nan), np.full((len(names), len(cells)), np.nan)
    for row, (cell, front) in enumerate(zip(cells, fronts, strict=True)):
        if front is not None and len(front):
            own = [names.index(name) for name in manifest.instances[cell.instance].objectives]
            points[own, offsets[row] : offsets[row + 1]] = front.T
            best[own, row] = front.min(axis=0)
    structs = pa.StructArray.from_arrays([pa.array(each, from_pandas=True) for each in points], names)
    return {
        "points": pa.array([None if front is None else len(front) for front in fronts], _WHOLE),
        **{f"best_{name}": pa.array(each, from_pandas=True) for name, each in zip(names, best, strict=True)},
        "front": pa.ListArray.from_arrays(offsets, structs),
    }


def write_results(folder: CampaignFolder, table: pa.Table) -> None:
    """Twice, since DuckDB reads Parquet without an extension."""
    arrow, parquet = pa.BufferOutputStream(), pa.BufferOutputStream()
    with pa.ipc.new_file(arrow, table.schema) as writer:
        writer.write_table(table)
    pq.write_table(table, parquet)
    for name, stream in zip(RESULTS, (arrow, parquet), strict=True):
        folder.write_file(name, stream.getvalue().to_pybytes())
