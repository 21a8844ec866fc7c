"""What every member of a run is told."""

from collections.abc import Mapping
from typing import NamedTuple

from evaluation.kinds import objectives_of
from evaluation.line import Instance
from evaluation.objectives import Function
from islands.algorithms.parameters import OWN, OwnAlgorithm
from islands.settings import Settings

ARCHIVE = -1
"""The archive's number among the members. Islands count from 0."""


class Job(NamedTuple):
    """All that an island needs in order to start."""

    instance: Instance
    settings: Settings
    seed: int
    own_objectives: Mapping[str, Function] = {}
    own_algorithms: Mapping[str, OwnAlgorithm] = {}
    evaluations: int | None = None
    """The run's limit, of which each island has an equal share."""

    def install(self) -> None:
        """Make the user's own objectives and algorithms known in this process."""
        objectives_of(self.instance.kind).update(self.own_objectives)
        OWN.update(self.own_algorithms)
