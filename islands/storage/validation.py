"""A checkpoint's content, checked. Compiled kernels check no index, so none may come straight from a file."""

import numpy as np

from islands.runtime.island_member import IslandMember
from islands.runtime.job import Job
from islands.runtime.run_state import RunState
from islands.storage.plans import are_plans
from operators.population import Population, State
from operators.space import Space


def validate(run_state: RunState, state: State, job: Job, space: Space) -> None:
    """Raise ValueError unless `state`, which `run_state` was restored from, is one that this job can have."""
    if any(np.isnan(array).any() for array in state.values()):
        raise ValueError("it holds a NaN")
    check_plans(state, space)
    count = len(job.settings.islands)
    for plans, origin in [(run_state.front, run_state.origin), *run_state.emigrants.values()]:
        if (
            origin.shape != (len(plans),)
            or origin.dtype.kind != "i"
            or ((origin < 0) | (origin >= count)).any()
        ):
            raise ValueError("a plan comes from no island")
    if (
        run_state.epochs < 0
        or run_state.found_in.shape != run_state.origin.shape
        or not 0 <= run_state.seconds < np.inf
    ):
        raise ValueError("its counts do not agree")
    for island, saved in run_state.saved.items():
        if not 0 <= run_state.saved_epoch(island) <= run_state.epochs + len(run_state.reports[island]):
            raise ValueError(f"island {island} is at an impossible epoch")
        # An older release may have saved fewer arrays. The island knows which it can do without.
        restored = IslandMember(job, island, space, saved).state()
        for name, fresh in IslandMember(job, island, space, None).state().items():
            array = restored.get(name, fresh)
            if (array.ndim, array.shape[1:]) != (fresh.ndim, fresh.shape[1:]):
                raise ValueError(f"{name} of island {island} has the wrong shape")


def check_plans(state: State, space: Space) -> None:
    """Genes are sound if the plans they spell out are complete, and give the same genes back."""
    state = state | _walkers_under_way(state)
    names = [name.removesuffix(".genes") for name in state if name.endswith(".genes")]
    for name in names:
        genes = state[f"{name}.genes"]
        if genes.dtype != np.int16 or genes.shape[1:] != (space.width,):
            raise ValueError(f"{name} holds plans of another line")
        if f"{name}.values" in state:
            plans = Population.from_state(state, name)
            if (plans.values.shape, plans.violation.shape) != (
                (len(genes), len(space.objectives)),
                (len(genes),),
            ):
                raise ValueError(f"{name} lacks some values")
    distinct = {row.tobytes(): row for name in names for row in state[f"{name}.genes"]}
    if distinct and not are_plans(space, np.array(list(distinct.values()))):
        raise ValueError("it holds an impossible plan")


def _walkers_under_way(state: State) -> State:
    """The plans of a ranked run's walks. That of a rank with an empty record is never read."""
    homes = [name.removesuffix(".walkers") for name in state if name.endswith(".walkers")]
    return {f"{home}.genes": state[f"{home}.walkers"][state[f"{home}.records"].any(axis=1)] for home in homes}
