"""Each instance's reference front and scale, stored so that later comparisons give the same numbers."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from evaluation.errors import in_file
from evaluation.indicators import Reference, Scale, pareto_front
from evaluation.readers.files.text import read_json
from evaluation.records import Record, check_shape, parse
from islands.studies.outcomes import Outcome

Value = Annotated[float, Field(allow_inf_nan=False)]
Origin = Literal["exact", "given", "pooled"]
ORIGINS = {"exact": "exact", "given": "best known", "pooled": "best of these runs"}


class StoredScale(Record):
    """One instance's reference front, where it came from, and the scale that it set."""

    instance: str
    key: str | None
    objectives: list[str] = Field(min_length=1)
    origin: Origin
    ideal: list[Value]
    span: list[Annotated[Value, Field(gt=0)]]
    front: list[list[Value]] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        across = (len(self.objectives), "objective")
        check_shape(self.ideal, "ideal", across)
        check_shape(self.span, "span", across)
        check_shape(self.front, "front", (len(self.front), "point"), across)
        return self

    def is_for(self, run: Outcome) -> bool:
        """Whether the run has these objectives and this instance: by digest if both have one."""
        same = (
            self.key == run.instance_key if self.key and run.instance_key else self.instance == run.instance
        )
        return same and set(self.objectives) == set(run.objectives)

    def reference(self, objectives: Sequence[str]) -> Reference:
        """The front and scale, with their columns in the order of `objectives`."""
        columns = [self.objectives.index(name) for name in objectives]
        scale = Scale(np.array(self.ideal)[columns], np.array(self.span)[columns])
        return Reference(np.array(self.front)[:, columns], scale)


class _File(Record):
    format: Literal[1] = 1
    scales: list[StoredScale]


class Scales:
    """With `fresh`, the instances asked for get new scales; the file's others are kept.

    A scale over `provisional` runs, such as those of a campaign under way, is used but not stored.
    """

    def __init__(self, file: Path | None = None, fresh: bool = False, provisional: bool = False) -> None:
        self.fresh, self._provisional = fresh, provisional
        self.reused: set[str] = set()
        """The instances whose scale an earlier comparison set."""
        self.stored: list[StoredScale] = []
        if file and file.exists():
            with in_file(file):
                self.stored = parse(_File, read_json(file)).scales

    def settle(
        self, runs: Sequence[Outcome], given: Sequence[Outcome], notes: list[str]
    ) -> StoredScale | None:
        """The scale for one instance's runs, or None when nobody has found a feasible plan.

        The reference is a proven front if there is one; else the given fronts; else the stored one; else
        the best of all the runs.
        """
        first = runs[0]
        old = next((each for each in self.stored if each.is_for(first)), None)
        kept = None if self.fresh else old
        choices: list[tuple[Origin, list[Outcome]]] = [
            ("exact", [each for each in [*given, *runs] if each.proven and (each in given or not kept)][:1]),
            ("given", [] if kept and kept.origin == "exact" else list(given)),
            ("pooled", [] if kept else list(runs)),
        ]
        scale = kept
        for origin, sources in choices:
            if any(len(each.front) for each in sources):
                scale = _scale_over(sources, origin)
                break
        if scale is None:
            return None
        if kept and kept.front != scale.front:
            notes.append(
                f"{first.instance}: the {ORIGINS[scale.origin]} front replaces the stored reference."
            )
        self.stored = [each for each in self.stored if each is not old]
        if scale is kept:
            self.reused.add(first.instance)
        if scale is kept or scale.origin != "pooled" or not self._provisional:
            self.stored.append(scale)
        _note_beaten(scale, runs, notes)
        return scale

    def to_json(self) -> str:
        """The text of the file that stores them, one scale a line."""
        lines = ",\n".join(json.dumps(each.model_dump()) for each in self.stored)
        return f'{{"format": 1, "scales": [\n{lines}\n]}}\n'


def _scale_over(sources: Sequence[Outcome], origin: Origin) -> StoredScale:
    front = pareto_front(np.concatenate([each.front for each in sources]))
    scale = Scale.over(front)
    return StoredScale(
        instance=sources[0].instance,
        key=next(filter(None, (each.instance_key for each in sources)), None),
        objectives=list(sources[0].objectives),
        origin=origin,
        ideal=scale.ideal.tolist(),
        span=scale.span.tolist(),
        front=front.tolist(),
    )


def _note_beaten(scale: StoredScale, runs: Sequence[Outcome], notes: list[str]) -> None:
    reference = scale.reference(runs[0].objectives)
    best = pareto_front(np.concatenate([reference.front, *(each.front for each in runs)]))
    if beyond := round(reference.error_ratio(best) * len(best)):
        remedy = {
            "exact": "a proven front cannot be beaten, so check that the instances and objectives agree",
            "given": "ratios may pass 1, and the error ratio counts them as errors",
            "pooled": "ratios may pass 1, and the error ratio counts them as errors; --rescale takes them in",
        }
        lack = f"the reference front lacks {beyond:,} of the best points"
        notes.append(f"{scale.instance}: {lack}; {remedy[scale.origin]}.")
