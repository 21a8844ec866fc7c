"""What every member of a run is told."""

from collections.abc import Mapping
from typing import NamedTuple

from evaluation.line import Instance
from evaluation.objectives import Function
from islands.settings import Settings

ARCHIVE = -1
"""The archive's number among the members. Islands count from 0."""


class Job(NamedTuple):
    """All that an island needs in order to start."""

    instance: Instance
    settings: Settings
    seed: int
    own_objectives: Mapping[str, Function] = {}
