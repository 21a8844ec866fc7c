"""Bringing a checkpoint's genes and random keys to today's encoding.

In encoding 1, a paced line with a layout, parallel operators, a confidence or a question about operators or
overruns had a side for every task, even if it was straight, and random keys of another meaning.
"""

import numpy as np

from evaluation.errors import InputError
from evaluation.line import Instance
from evaluation.paced.instance import PacedInstance
from islands.runtime.island_member import IslandMember
from islands.runtime.job import Job
from islands.storage.validation import check_plans
from operators.population import Genes, State
from operators.space import Space

ENCODING = 2
"""Saved as the array "encoding". A checkpoint without it has encoding 1."""

_PLANS_OF_KEYS = {"position": "members", "best_keys": "members", "repository.keys": "repository"}


def upgraded(state: State, job: Job, space: Space) -> State:
    """Every plan is kept. Particles come to rest at their own best plans, and pheromone starts afresh."""
    (encoding,) = state["encoding"].tolist() if "encoding" in state else [1]
    if encoding > ENCODING:
        raise InputError("was written by a newer release")
    if encoding == ENCODING or not _had_sides(job.instance):
        return state
    state = {
        name: _narrowed(name, array, job.instance, space) if name.endswith((".genes", ".walkers")) else array
        for name, array in state.items()
    }
    check_plans(state, space)
    for island in range(len(job.settings.islands)):
        home, fresh = f"islands/{island}/algorithm.", IslandMember(job, island, space, None).state()
        for keys, plans in _PLANS_OF_KEYS.items():
            if home + keys in state:
                state[home + keys] = space.encode(state[f"{home}{plans}.genes"]).astype(np.float32)
        if home + "velocity" in state:
            state[home + "velocity"] = np.zeros_like(state[home + "position"])
        for name in ("pheromone", "marks"):
            if home + name in state:
                state[home + name] = fresh[f"algorithm.{name}"]
    return state


def _had_sides(instance: Instance) -> bool:
    return isinstance(instance, PacedInstance) and (
        instance.layout != "straight"
        or instance.parallel
        or instance.confidence is not None
        or instance.max_operators is not None
        or not {"operators", "overrun_risk"}.isdisjoint(instance.objectives)
    )


def _narrowed(name: str, genes: Genes, instance: Instance, space: Space) -> Genes:
    """The sides came last, and on a straight line they were all 0."""
    assert isinstance(instance, PacedInstance)
    width = sum(model.demand for model in instance.models) + 3 * len(instance.tasks)
    if genes.shape[1:] != (width,) or genes[:, space.width :].any():
        raise ValueError(f"{name} holds plans of another line")
    return genes[:, : space.width].copy()
