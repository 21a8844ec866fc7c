"""Solving an instance, and going on with an earlier run."""

import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from os import PathLike
from threading import Event
from typing import Any

from evaluation.errors import InputError
from evaluation.line import Instance, Plan
from evaluation.readers import read_instance
from evaluation.records import parse
from islands.algorithms.own import own_algorithms
from islands.building.values import given, plain
from islands.driver import Driver
from islands.own_objectives import check_unchanged, own_functions
from islands.progress import OnProgress
from islands.run import Run, RunInfo
from islands.runtime.job import Job
from islands.runtime.resources import Resources
from islands.runtime.run_state import RunState
from islands.settings import Settings
from islands.sizing import cores_to_fill
from islands.stop import Stop
from islands.storage.checkpoints import restore_run_state
from islands.storage.folder import RunFolder, instance_digest
from islands.versions import differences, versions
from operators.space import Space, space_for


def solve(
    instance: Instance | str | PathLike[str],
    stop: Stop | None = None,
    *,
    seconds: float | None = None,
    epochs: int | None = None,
    start: Plan | Sequence[Plan] | None = None,
    pinned: Mapping[str, Any] | None = None,
    seed: int = 0,
    settings: Settings | None = None,
    islands: str | Sequence[str] | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    backend: str = "auto",
    workers: int | None = None,
    address: str | None = None,
    on_progress: OnProgress | None = None,
    cancel: Event | None = None,
) -> Run:
    """Search for the front of an instance, a file or a bundled example; for 10 s unless told otherwise.

    `seconds`, `epochs` and `islands` replace those fields of `stop` and `settings`. With `out`, the run is
    saved in that folder as it goes. `backend` is `auto` (threads of this process, then Ray actors if the run
    lasts), `ray`, `threads` or `inline` (one thread); `address` names a Ray cluster. Any thread may call it,
    and another may set `cancel` to have it return early. `start` (one plan or several) and `pinned` replace
    those fields of a paced instance.
    Raises InputError, RunFailed or RunInterrupted.
    """
    began = time.monotonic()
    resources = parse(Resources, {"backend": backend, "workers": workers, "address": address})
    stop = parse(Stop, dict(stop or Stop()) | given(seconds=seconds, epochs=epochs)).or_default()
    with ExitStack() as held:
        cores = held.enter_context(cores_to_fill(stop, resources))
        job, space, run_state, info = new_run(instance, stop, start, pinned, seed, settings, islands, cores)
        if out is None:
            return Driver(job, space, run_state, info, None, on_progress, cancel).run(resources, began)
        folder = held.enter_context(RunFolder(out).create(overwrite))
        saving = held.enter_context(folder.for_search())
        driver = Driver(job, space, run_state, info, saving, on_progress, cancel)
        if saving is not folder:
            driver.notify(f"The earlier run stays in {folder.path} until this one has finished.")
        return folder.take_over(driver.run(resources, began), saving)


def resume(
    folder: str | PathLike[str],
    seconds: float | None = None,
    epochs: int | None = None,
    *,
    backend: str = "auto",
    workers: int | None = None,
    address: str | None = None,
    on_progress: OnProgress | None = None,
    cancel: Event | None = None,
) -> Run:
    """Go on from a run's last checkpoint: for `seconds` more, or up to `epochs` in all.

    Either replaces the run's limits. With neither, the run finishes the limits it has.
    Setting `cancel` makes it return early.
    """
    began = time.monotonic()
    resources = parse(Resources, {"backend": backend, "workers": workers, "address": address})
    asked = parse(Stop, {"seconds": seconds, "epochs": epochs})
    with RunFolder(folder).reopen() as opened:
        info, instance = opened.read_info_and_instance()
        if info.settings is None or info.seed is None or info.stop is None:
            raise InputError(f"was made by {info.method}, so it has no search to resume", file=folder)
        if asked.epochs is not None and asked.epochs < info.epochs:
            raise InputError(f"is the new total, and the run has done {info.epochs:,} already", "epochs")
        space = _space_for(instance)
        limit = (info.stop if asked == Stop() else asked).evaluations
        job = _job(instance, info.settings, info.seed, space, limit)
        run_state, notices = restore_run_state(opened, info, job, space)
        check_unchanged(space, run_state.front)
        if changed := differences(info.versions):
            notices.append(f"The run was made with {changed}, so it may not match an unbroken run.")
        total = Stop(seconds=asked.seconds and run_state.seconds + asked.seconds, epochs=asked.epochs)
        info = info.model_copy(
            update={"stop": info.stop if asked == Stop() else total, "versions": versions()}
        )
        driver = Driver(job, space, run_state, info, opened, on_progress, cancel)
        for notice in notices:
            driver.notify(notice)
        return driver.run(resources, began)


def new_run(
    instance: Instance | str | PathLike[str],
    stop: Stop,
    start: Plan | Sequence[Plan] | None,
    pinned: Mapping[str, Any] | None,
    seed: int,
    settings: Settings | None,
    islands: str | Sequence[str] | None,
    cores: int = 1,
) -> tuple[Job, Space, RunState, RunInfo]:
    """Check these arguments of `solve`, and make what a `Driver` begins with."""
    if not isinstance(instance, Instance):
        instance = read_instance(instance).instance
    if fields := given(start=[start] if isinstance(start, Mapping) else start, pinned=pinned):
        if instance.kind != "paced":
            raise InputError(
                f"applies to paced lines only, and this one is {instance.kind}", next(iter(fields))
            )
        instance = instance.changed(**plain(fields))
    settings = parse(Settings, settings or Settings()).fitted_to(instance, cores)
    settings = parse(Settings, dict(settings) | given(islands=islands))
    info = parse(RunInfo, {"status": "running", "seed": seed, "stop": stop, "settings": settings})
    space = _space_for(instance)
    settings.algorithms.check_fit(settings.islands, space.objectives, space.width)
    info = info.model_copy(
        update={"instance_digest": instance_digest(instance.to_json()), "versions": versions()}
    )
    return _job(instance, settings, seed, space, stop.evaluations), space, RunState(settings, space), info


def _job(instance: Instance, settings: Settings, seed: int, space: Space, evaluations: int | None) -> Job:
    return Job(instance, settings, seed, own_functions(space), own_algorithms(settings.islands), evaluations)


def _space_for(instance: Instance) -> Space:
    import numba

    if numba.config.DISABLE_JIT:
        raise InputError("the search only runs compiled; unset it", "NUMBA_DISABLE_JIT")
    return space_for(instance)
