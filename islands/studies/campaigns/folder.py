"""A campaign's folder. Only the driver writes it, and a kill leaves every cell whole or absent."""

import json
import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
import pyarrow as pa
from filelock import FileLock, Timeout
from pydantic import Field, model_validator

from evaluation.arrays import Floats
from evaluation.errors import InputError, in_file
from evaluation.files import replace
from evaluation.readers.files.text import read_json
from evaluation.records import Record, look_up, parse
from islands.errors import is_disk_fault, unwritable
from islands.run import RunInfo
from islands.stop import Stop
from islands.storage.folder import FRONT, INFO, INSTANCE
from islands.studies.campaigns.cells import Campaign, Cell, contender_key, effective
from islands.studies.campaigns.worker import CellInfo, Delivery, Files
from islands.studies.outcomes import instance_key

MANIFEST = "campaign.json"
RESULTS = ("results.arrow", "results.parquet")
_CELL_INFO = "cell.json"


class InstanceEntry(Record):
    """An instance in the manifest. `key` is a digest of its data."""

    key: str
    objectives: list[str] = Field(min_length=1)


class ContenderEntry(Record):
    """A contender in the manifest. `key` is a digest of its settings and the budget."""

    key: str
    settings: dict[str, Any]


class CellEntry(Record):
    """A cell in the manifest. `key` names its folder; `instance` and `settings` name entries."""

    key: Annotated[str, Field(pattern=r"^[0-9a-f]+$")]
    instance: str
    settings: str
    seed: int


class Manifest(Record):
    """`campaign.json`: which of the stored cells belong to the study as it was last run."""

    format: Literal[1] = 1
    budget: Stop
    indicators: list[str]
    instances: dict[str, InstanceEntry]
    settings: dict[str, ContenderEntry]
    cells: list[CellEntry]

    @model_validator(mode="after")
    def _check(self) -> Self:
        instances, settings = dict.fromkeys(self.instances, 0), dict.fromkeys(self.settings, 0)
        for cell in self.cells:
            look_up(instances, cell.instance, "instance", "cells")
            look_up(settings, cell.settings, "settings", "cells")
        return self

    @classmethod
    def of(cls, campaign: Campaign, cells: list[Cell]) -> Self:
        """The manifest of a campaign and its cells."""
        return cls(
            budget=campaign.stop,
            indicators=list(campaign.indicators),
            instances={
                each.name: InstanceEntry(key=instance_key(each), objectives=each.objectives)
                for each in campaign.instances
            },
            settings={
                name: ContenderEntry(key=contender_key(each, campaign.stop), settings=effective(each))
                for name, each in campaign.contenders.items()
            },
            cells=[
                CellEntry(key=each.key, instance=each.instance.name, settings=each.contender, seed=each.seed)
                for each in cells
            ],
        )


class Result(NamedTuple):
    """`run` is None where a cell failed before it began, and `front` is None until it has finished."""

    info: CellInfo
    run: RunInfo | None
    front: Floats | None
    ranked: bool = False

    @classmethod
    def of(cls, delivery: Delivery) -> Self:
        """What a cell's files say. The front has only the feasible plans' values."""
        info, files = delivery
        run = parse(RunInfo, json.loads(files[INFO])) if INFO in files else None
        if info.status != "finished":
            return cls(info, run, None)
        table = pa.ipc.open_file(pa.py_buffer(files[FRONT])).read_all()
        instance = json.loads(files[INSTANCE])
        values = np.column_stack([table.column(at).to_numpy() for at in range(len(instance["objectives"]))])
        return cls(info, run, values[table["violation"].to_numpy() == 0], instance.get("ranked", False))


class CampaignFolder:
    """Reads at any time; writes only inside `held`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.scratch = path.absolute() / ".scratch"

    def cell_path(self, key: str) -> Path:
        """Where a cell's run folder is, or will be."""
        return self.path / "cells" / key

    def check_usable(self) -> None:
        """Raise InputError if a campaign here would replace something else."""
        if self.path.exists() and not self.path.is_dir():
            raise InputError("is a file; name a folder for the campaign", file=self.path)
        if (self.path / MANIFEST).exists():
            self.read_manifest()
        elif taken := [name for name in (*RESULTS, INFO) if (self.path / name).exists()]:
            raise InputError(
                f"holds a {taken[0]} that is not a campaign's; name another folder", file=self.path
            )

    @contextmanager
    def held(self) -> Iterator[None]:
        """Be the only writer, and clear up after one that was killed."""
        self.check_usable()
        try:
            with self._locked():
                yield
        except OSError as error:
            if is_disk_fault(error):
                raise unwritable(self.path, error) from None
            raise

    @contextmanager
    def _locked(self) -> Iterator[None]:
        (self.path / "cells").mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / ".lock", timeout=0)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(
                "is in use by another campaign; wait for it to end, or stop it", file=self.path
            ) from None
        try:
            for old in self.scratch.glob("old-*"):
                if not (home := self.cell_path(old.name.removeprefix("old-"))).exists():
                    replace(old, home)
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
            yield
        finally:
            if not any(self.scratch.glob("old-*")):
                shutil.rmtree(self.scratch, ignore_errors=True)
            lock.release()

    def read_manifest(self) -> Manifest:
        """Raises InputError if it is absent, damaged or of a newer format."""
        with in_file(self.path / MANIFEST):
            data = read_json(self.path / MANIFEST)
            if isinstance(data, dict) and type(data.get("format")) is int and data["format"] > 1:
                raise InputError(f"format {data['format']} is newer than this release reads (1); upgrade it")
            return parse(Manifest, data)

    def write_file(self, name: str, data: bytes) -> None:
        """Replace a file at the folder's top, whole or not at all."""
        with (self.scratch / name).open("wb") as draft:
            draft.write(data)
            draft.flush()
            os.fsync(draft.fileno())
        replace(self.scratch / name, self.path / name)

    def load(self, key: str) -> Delivery | None:
        """None for a cell that is absent, or that fails its checksums, as after a power cut."""
        folder = self.cell_path(key)
        try:
            info = parse(CellInfo, json.loads((folder / _CELL_INFO).read_bytes()))
            files = {name: (folder / name).read_bytes() for name in info.checksums}
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return None
        sound = info.key == key and all(
            zlib.crc32(files[name]) == each for name, each in info.checksums.items()
        )
        whole = info.status != "finished" or {FRONT, INFO, INSTANCE} <= files.keys()
        return Delivery(info, files) if sound and whole else None

    def result(self, key: str) -> Result | None:
        """A cell's result; None wherever `load` gives None."""
        with in_file(self.cell_path(key)):
            return Result.of(stored) if (stored := self.load(key)) else None

    def saved_files(self, key: str) -> Files:
        """The files that a cell can go on from; empty if there are none."""
        return stored.files if (stored := self.load(key)) else {}

    def store(self, delivery: Delivery) -> None:
        """Replace a cell's folder. After a kill midway, `held` puts the old one back."""
        info, files = delivery
        home, new, old = self.cell_path(info.key), self.scratch / "new", self.scratch / f"old-{info.key}"
        shutil.rmtree(new, ignore_errors=True)
        new.mkdir()
        for name, data in (files | {_CELL_INFO: info.model_dump_json(indent=1).encode()}).items():
            (new / name).write_bytes(data)
        if home.exists():
            replace(home, old)
        replace(new, home)
        shutil.rmtree(old, ignore_errors=True)
