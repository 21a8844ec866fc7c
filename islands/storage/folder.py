"""The files of a run folder. One process writes them, and a reader always finds each one whole."""

import dataclasses
import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Self

import pyarrow as pa
from filelock import FileLock, Timeout

from evaluation.errors import InputError, in_file
from evaluation.files import remove, replace
from evaluation.kinds import parse_instance
from evaluation.line import Instance
from evaluation.readers.files.text import read_json
from evaluation.records import parse
from islands.errors import RunFailed, unwritable
from islands.run import FORMAT, Run, RunInfo
from islands.storage.arrow_files import parse_table, table_bytes

INFO = "run.json"
INSTANCE = "instance.json"
FRONT = "front.arrow"
HISTORY = "history.arrow"
MIGRATIONS = "migrations.arrow"
CHECKPOINTS = ("checkpoint.arrow", "checkpoint.previous.arrow")
REPLACEMENT = "replacement"
"""The folder within, where a search that is to replace the run is saved until it has finished."""
DURABLE = ContextVar("durable", default=True)
"""False while writing a scratch folder, which need not wait for the disk."""

_LOCK = ".lock"
_RESULTS = (INFO, *CHECKPOINTS, FRONT, HISTORY, MIGRATIONS)
_LOCK_SECONDS = 0.5
"""A reader holds the lock for an instant, to see whether the run is alive."""


class WriteRefused(RunFailed):
    """The system refused access to a file, which may pass when another program closes it."""


def instance_digest(data: object) -> str:
    """The SHA-256 of an instance's JSON form."""
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


class RunFolder:
    """A run's files on disk. docs/runs.md lists them."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._absolute = self.path.absolute()
        self._new = False
        self._saved_epochs = 0

    def check_free(self, overwrite: bool) -> None:
        """Refuse a place where a new run would replace something."""
        if self.path.exists() and not self.path.is_dir():
            raise InputError("is a file; name a folder for the run", file=self.path)
        if self.is_live():
            raise self._in_use()
        self._check_nothing_lost(overwrite)

    @contextmanager
    def create(self, overwrite: bool) -> Iterator[Self]:
        """Hold the folder for a new run. An earlier run's files stay until the first `write`."""
        self.check_free(overwrite)
        with self._locked():
            self._check_nothing_lost(overwrite)
            self._new = True
            yield self

    @contextmanager
    def for_search(self) -> Iterator["RunFolder"]:
        """Where a new search in this held folder saves: here, unless that would replace something."""
        if not self._at_stake():
            yield self
            return
        aside = RunFolder(self.path / REPLACEMENT)
        try:
            with aside.create(overwrite=True):
                yield aside
        finally:
            if not self._new or not aside._at_stake():
                with suppress(OSError):
                    for name in (*_RESULTS, INSTANCE, _LOCK):
                        remove(aside._absolute / name)
                    aside._absolute.rmdir()

    def take_over(self, run: Run, aside: "RunFolder") -> Run:
        """Replace the earlier run with one that was saved in `for_search`'s folder, if that has finished."""
        if aside is self or run.info.status != "finished":
            return run
        try:
            self.write(run, (aside._absolute / CHECKPOINTS[0]).read_bytes())
        except RunFailed as failure:
            raise RunFailed(f"{failure}, and the new one is in {aside.path}") from None
        return dataclasses.replace(run, folder=self.path)

    @contextmanager
    def reopen(self) -> Iterator[Self]:
        self._saved_epochs = self.read_info().epochs
        with self._locked():
            yield self

    def is_live(self) -> bool:
        """Whether a process is writing this run."""
        if not (self.path / _LOCK).is_file():
            return False
        try:
            with FileLock(self.path / _LOCK, timeout=0):
                return False
        except OSError as error:
            return isinstance(error, Timeout)

    def read_info(self) -> RunInfo:
        file = self.path / INFO
        if not file.is_file():
            cause = f"is not a run folder: it has no {INFO}" if self.path.exists() else "no such run folder"
            raise InputError(cause, file=self.path)
        with in_file(file):
            data = read_json(file)
            version = data.get("format") if isinstance(data, dict) else None
            if type(version) is int and version > FORMAT:
                raise InputError(f"format {version} is newer than this release reads ({FORMAT}); upgrade it")
            return parse(RunInfo, data)

    def read_info_and_instance(self) -> tuple[RunInfo, Instance]:
        info, file = self.read_info(), self._existing(INSTANCE)
        with in_file(file):
            data = read_json(file)
            if instance_digest(data) != info.instance_digest:
                raise InputError("has changed since the run began; put it back, or solve it as a new run")
            return info, parse_instance(data)

    def read_table(self, name: str, *schemas: pa.Schema) -> pa.Table:
        """InputError unless the file is sound, and has one of `schemas`."""
        file = self._existing(name)
        try:
            table = parse_table(file.read_bytes())
        except (pa.ArrowException, OSError, ValueError) as error:
            raise InputError(f"is damaged ({error})", file=file) from None
        if not any(map(table.schema.equals, schemas)):
            raise InputError("does not have the columns of this run", file=file)
        return table

    def write(self, run: Run, checkpoint: pa.Table | bytes | None = None, with_history: bool = True) -> None:
        """Write every file beside its place, and only then rename them all: a full disk changes nothing."""
        files = {
            INSTANCE: _json(run.instance.to_json()) if self._new else None,
            CHECKPOINTS[0]: checkpoint,
            FRONT: run.front,
            HISTORY: run.history if with_history else None,
            MIGRATIONS: run.migrations,
            INFO: _json(run.info.model_dump(mode="json")),
        }
        drafts = {name: self._absolute / f".{name}.partial" for name in files if files[name] is not None}
        try:
            for name, draft in drafts.items():
                _write_new(draft, files[name])
            with self._making_way():
                for name, draft in drafts.items():
                    replace(draft, self._absolute / name)
        except PermissionError as error:
            file = self.path / Path(error.filename or "").name
            kept = self._what_is_kept() if self._new else ""
            raise WriteRefused(f"{file}: cannot be written: {error.strerror}{kept}") from None
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            raise RunFailed(f"{self.path}: cannot be written: {cause}{self._what_is_kept()}") from None
        finally:
            for draft in drafts.values():
                with suppress(OSError):
                    draft.unlink()
        self._new, self._saved_epochs = False, run.info.epochs

    def _what_is_kept(self) -> str:
        if self._saved_epochs:
            return "; the last checkpoint is intact"
        return "; the earlier run is intact" if self._new and INFO in self._at_stake() else ""

    @contextmanager
    def _making_way(self) -> Iterator[None]:
        """An earlier run's files are set aside, and come back if the block fails."""
        folder, aside = self._absolute, {}
        try:
            for name in (*_RESULTS, INSTANCE, "report.html") if self._new else ():
                with suppress(FileNotFoundError):
                    replace(folder / name, folder / f".{name}.earlier")
                    aside[name] = folder / f".{name}.earlier"
            with suppress(FileNotFoundError):
                replace(folder / CHECKPOINTS[0], folder / CHECKPOINTS[1])
            yield
        except BaseException:
            for name, file in aside.items():
                replace(file, folder / name)
            raise
        for file in aside.values():
            with suppress(OSError):
                file.unlink()

    def _at_stake(self) -> list[str]:
        """The files that a new run would replace. A search that never finished an epoch is worth nothing."""
        with suppress(InputError):
            info = self.read_info()
            if info.settings is not None and not info.epochs:
                return []
        return [name for name in (*_RESULTS, INSTANCE) if (self.path / name).exists()]

    def _check_nothing_lost(self, overwrite: bool) -> None:
        if overwrite or not (taken := self._at_stake()):
            return
        what = "an earlier run" if INFO in taken else f"a file named {taken[0]}"
        raise InputError(f"holds {what}; name another folder, or add --overwrite", file=self.path)

    def _existing(self, name: str) -> Path:
        if not (self.path / name).is_file():
            raise InputError("is missing", file=self.path / name)
        return self.path / name

    def _in_use(self) -> InputError:
        return InputError("is in use by another process; wait for it to end, or stop it", file=self.path)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        lock = FileLock(self._absolute / _LOCK, timeout=_LOCK_SECONDS)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise self._in_use() from None
        except OSError as error:
            raise unwritable(self.path, error) from None
        try:
            yield
        finally:
            lock.release()


def _json(data: object) -> bytes:
    return (json.dumps(data, indent=1) + "\n").encode()


def _write_new(path: Path, content: pa.Table | bytes) -> None:
    """Made anew, so that a link left under this name is not followed."""
    remove(path)
    with path.open("xb") as file:
        file.writelines([content] if isinstance(content, bytes) else table_bytes(content))
        file.flush()
        if DURABLE.get():
            os.fsync(file.fileno())
