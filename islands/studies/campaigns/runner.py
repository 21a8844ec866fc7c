"""Running campaigns: what is left to do, on which backend, and keeping what comes back."""

import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from evaluation.errors import InputError
from evaluation.jit import on_compile
from islands.algorithms.own import own_algorithms
from islands.first_run import COMPILING
from islands.island import warm_up
from islands.runtime.resources import NO_RAY, Resources, ray_is_installed, room_for_workers, usable_cores
from islands.runtime.signals import Signals
from islands.sizing import on_cluster
from islands.studies.campaigns.cell_threads import run_on_threads
from islands.studies.campaigns.cells import Campaign, Cell
from islands.studies.campaigns.dataset import results_table, write_results
from islands.studies.campaigns.folder import MANIFEST, CampaignFolder, Manifest, Result
from islands.studies.campaigns.tally import Tally
from islands.studies.campaigns.worker import Delivery, run_cell
from operators.space import space_for

_DATASET_SECONDS = 60.0
_NO_ROOM = "There is too little memory for Ray, so the runs are made on threads."

OnProgress = Callable[[Tally, str | None], None]
"""Called as cells end, now and then between, and with a notice when there is something to tell."""


class Standing(NamedTuple):
    """A campaign as its folder has it: results by cell key, and a tally of what is left."""

    manifest: Manifest
    results: dict[str, Result]
    tally: Tally


class Runner:
    """Within its `with` block Ray starts at most once, and only if a cell has to run."""

    def __init__(self, resources: Resources | None = None, on_progress: OnProgress | None = None) -> None:
        self._resources = resources or Resources()
        self._backend, self._workers = _place(self._resources)
        self._report: OnProgress = on_progress or (lambda *_: None)
        self._session = ExitStack()

    def __enter__(self) -> Self:
        self._signals = self._session.enter_context(Signals())
        return self

    def __exit__(self, *_: Any) -> None:
        self._signals.deferred = True
        self._session.close()

    def survey(self, campaign: Campaign, out: Path) -> Standing:
        """Check the campaign and see what its folder holds, writing nothing."""
        check_fit(campaign)
        CampaignFolder(out).check_usable()
        return self._standing(campaign, CampaignFolder(out))

    def _standing(self, campaign: Campaign, folder: CampaignFolder) -> Standing:
        cells = campaign.cells()
        results = {key: result for key in {cell.key for cell in cells} if (result := folder.result(key))}
        return Standing(Manifest.of(campaign, cells), results, Tally(cells, results, self._workers))

    def run(self, campaign: Campaign, out: Path) -> Standing:
        """Run every cell that has not finished. Raises InputError, RunFailed or RunInterrupted."""
        folder = CampaignFolder(out)
        check_fit(campaign)
        with folder.held():
            manifest, results, tally = standing = self._standing(campaign, folder)
            folder.write_file(MANIFEST, manifest.model_dump_json().encode())
            write_results(folder, results_table(manifest, results))
            due = time.monotonic() + _DATASET_SECONDS

            def keep(cell: Cell, delivery: Delivery) -> None:
                nonlocal due
                folder.store(delivery)
                results[cell.key] = result = Result.of(delivery)
                tally.add(cell, result)
                if result.info.status != "partial" and time.monotonic() > due:
                    write_results(folder, results_table(manifest, results))
                    due = time.monotonic() + _DATASET_SECONDS
                self._report(tally, result.info.error and f"failed: {cell}: {result.info.error}")

            try:
                self._report(tally, None)
                if tally.waiting:
                    self._work(tally, folder, keep)
            except Exception:
                # Compiling and starting Ray may turn an interruption into some other error.
                self._signals.check()
                raise
            finally:
                write_results(folder, results_table(manifest, results))
        return standing

    def _work(self, tally: Tally, folder: CampaignFolder, keep: Callable[[Cell, Delivery], None]) -> None:
        with on_compile(lambda: self._report(tally, COMPILING)):
            _compile_for(tally.waiting)
        if self._backend == "threads":
            if self._resources.backend == "auto":
                self._report(tally, _NO_ROOM if ray_is_installed() else NO_RAY)
            tally.start(self._workers)
            run_on_threads(tally.waiting, folder, self._workers, keep, self._signals)
            return
        if self._backend == "inline":
            tally.start(1)
            for cell in tally.waiting:
                self._signals.check()
                run_cell(cell, folder.saved_files(cell.key), folder.scratch, partial(keep, cell))
            return
        from islands.actors.session import ray_session
        from islands.studies.campaigns.cell_tasks import CellTasks

        session = self._session.enter_context(ray_session(self._resources.address, self._workers))
        with CellTasks(tally.waiting, folder, self._resources.workers, session.remote) as tasks:
            tally.start(max(1, tasks.workers))
            while tasks:
                self._signals.check()
                for cell, delivery in tasks.wait():
                    keep(cell, delivery)
                tally.workers = max(1, tasks.workers)
                self._report(tally, None)


def _place(resources: Resources) -> tuple[str, int]:
    """The backend that `auto` comes to, and how many runs this machine makes at once."""
    backend, workers = resources.backend, resources.workers or usable_cores()
    if backend == "inline":
        return backend, 1
    if backend == "threads" or on_cluster(resources):
        return backend, workers
    if backend == "auto" and not (ray_is_installed() and room_for_workers()):
        return "threads", workers
    return backend, max(1, min(workers, room_for_workers()))


def check_fit(campaign: Campaign) -> None:
    """Refuse now the settings that every run on some instance would refuse."""
    for instance in campaign.instances:
        space = space_for(instance)
        for name, settings in campaign.contenders.items():
            try:
                own_algorithms(settings.islands)
                settings.algorithms.check_fit(settings.islands, space.objectives, space.width)
            except InputError as error:
                raise InputError(
                    f"on {instance.name}: {error.cause}", f"settings.{name}.{error.place}"
                ) from None


def _compile_for(cells: Iterable[Cell]) -> None:
    """Once here, and not in every worker at the same time."""
    for instance in {
        (cell.instance.kind, *cell.instance.objectives): cell.instance for cell in cells
    }.values():
        # An instance that cannot be searched fails in its own cells, where that is recorded.
        with suppress(Exception):
            warm_up(space_for(instance))
