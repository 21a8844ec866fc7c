"""Where a run computes. None of it changes the result."""

import os
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from evaluation.errors import InputError
from evaluation.records import Name, PositiveCount, Record


class Resources(Record):
    backend: Literal["ray", "inline"] = "ray"
    workers: Annotated[PositiveCount, Field(le=1_000_000)] | None = None
    address: Name | None = None

    @model_validator(mode="after")
    def _cluster_needs_ray(self) -> Self:
        if self.address is not None and self.backend != "ray":
            raise InputError("names a Ray cluster, so it cannot go with the inline backend", "address")
        return self


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
