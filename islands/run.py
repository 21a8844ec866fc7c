"""The result of a run."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import pyarrow as pa
from pydantic import Field

from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.line import Instance, Plan
from evaluation.records import Amount, Record
from islands.settings import Settings
from islands.stop import Reason, Stop

FORMAT = 1
PROVENANCE = ("violation", "island", "algorithm", "epoch")
"""The last columns of a front, after the objectives and the plan."""

Status = Literal["running", "finished", "interrupted", "failed"]
Total = Annotated[int, Field(strict=True, ge=0)]


class RunInfo(Record):
    """`run.json`. Counts and times are totals over all resumes."""

    format: Literal[1] = 1
    status: Status
    stopped_by: Reason | None = None
    error: str | None = None
    method: str = "islands"
    """`islands`, or whatever else made the plans. Only an island run has settings, and can be resumed."""
    epochs: Total = 0
    evaluations: Total = 0
    search_seconds: Amount = 0.0
    startup_seconds: Amount = 0.0
    lower_bound: Annotated[float, Field(allow_inf_nan=False)] | None = None
    """Proven, for a single objective."""
    replacements: Total = 0
    """Actors that were lost and replaced."""
    seed: Total | None = None
    stop: Stop | None = None
    backend: str | None = None
    """Where the islands were at the end: `ray`, `threads`, or `inline`, which `auto` is until it moves."""
    workers: Total | None = None
    nodes: Total | None = None
    """The machines that held islands at the end."""
    instance_digest: str = ""
    versions: dict[str, str] = Field(default_factory=dict)
    details: dict[str, Any] = Field(default_factory=dict)
    """What another method has to report."""
    settings: Settings | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """`front` is sorted by its objectives. With no feasible plan, it holds the least violating one."""

    instance: Instance
    info: RunInfo
    front: pa.Table
    history: pa.Table
    migrations: pa.Table
    folder: Path | None = None
    faults: tuple[str, ...] = ()
    """What was wrong with the folder's history or migrations, whose tables are then empty."""

    @property
    def objectives(self) -> list[str]:
        return list(self.instance.objectives)

    @cached_property
    def values(self) -> Floats:
        """`(plans, objectives)`."""
        return np.column_stack([self.front.column(at).to_numpy() for at in range(len(self.objectives))])

    @cached_property
    def plans(self) -> list[Plan]:
        """In JSON form, one per row of `values`."""
        columns = range(len(self.objectives), self.front.num_columns - len(PROVENANCE))
        return self.front.select(list(columns)).to_pylist()

    def launch_list(self, row: int = 0) -> pa.Table:
        """One plan of a paced line, a row for each position: its order, model, colour, options and due."""
        from evaluation.paced import PacedInstance, PacedLine
        from evaluation.paced.launch_list import launch_list

        if not isinstance(self.instance, PacedInstance):
            raise InputError(f"a {self.instance.kind} line has no launch list")
        launches = launch_list(PacedLine(self.instance), self.plans[row])
        return pa.Table.from_pylist([each._asdict() for each in launches])

    @property
    def feasible(self) -> bool:
        return len(self.front) > 0 and not self.front["violation"].to_numpy().any()

    @cached_property
    def snapshots(self) -> list[Floats]:
        """The feasible front's values at each row of `history`, each `(plans, objectives)`."""
        fronts = (row.values.flatten().to_numpy() for row in self.history["values"])
        return [flat.reshape(-1, len(self.objectives)) for flat in fronts]

    def __repr__(self) -> str:
        kind = "feasible" if self.feasible else "infeasible"
        return f"<Run of {self.instance.name!r}, {self.info.status}: {len(self.front)} {kind} plans>"
