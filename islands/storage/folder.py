"""The files of a run folder. One process writes them, and a reader always finds each one whole."""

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
from islands.errors import RunFailed
from islands.run import FORMAT, Run, RunInfo
from islands.storage.arrow_files import parse_table, table_bytes

INFO = "run.json"
INSTANCE = "instance.json"
FRONT = "front.arrow"
HISTORY = "history.arrow"
MIGRATIONS = "migrations.arrow"
CHECKPOINTS = ("checkpoint.arrow", "checkpoint.previous.arrow")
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
    def reopen(self) -> Iterator[Self]:
        self.read_info()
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

    def read_table(self, name: str, schema: pa.Schema) -> pa.Table:
        file = self._existing(name)
        try:
            table = parse_table(file.read_bytes())
        except (pa.ArrowException, OSError, ValueError) as error:
            raise InputError(f"is damaged ({error})", file=file) from None
        if not table.schema.equals(schema):
            raise InputError("does not have the columns of this run", file=file)
        return table

    def write(self, run: Run, checkpoint: pa.Table | None = None, with_history: bool = True) -> None:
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
            self._make_way()
            for name, draft in drafts.items():
                replace(draft, self._absolute / name)
        except PermissionError as error:
            file = self.path / Path(error.filename or "").name
            raise WriteRefused(f"{file}: cannot be written: {error.strerror}") from None
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            kept = "" if self._new else "; the last checkpoint is intact"
            raise RunFailed(f"{self.path}: cannot be written: {cause}{kept}") from None
        finally:
            for draft in drafts.values():
                with suppress(OSError):
                    draft.unlink()
        self._new = False

    def _make_way(self) -> None:
        if self._new:
            for name in (*_RESULTS, "report.html"):
                remove(self._absolute / name)
        with suppress(FileNotFoundError):
            replace(self._absolute / CHECKPOINTS[0], self._absolute / CHECKPOINTS[1])

    def _check_nothing_lost(self, overwrite: bool) -> None:
        taken = [name for name in (*_RESULTS, INSTANCE) if (self.path / name).exists()]
        if overwrite or not taken:
            return
        with suppress(InputError):
            info = self.read_info()
            if info.settings is not None and not info.epochs:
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
            raise InputError(f"cannot be written: {error.strerror}", file=self.path) from None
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
