"""A checkpoint: named numeric arrays in one Arrow table, with a checksum."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from evaluation.errors import InputError
from evaluation.readers.files.text import read_json
from evaluation.records import parse
from islands.run import RunInfo
from islands.runtime.job import Job
from islands.runtime.logs import History
from islands.runtime.run_state import RunState
from islands.settings import Settings
from islands.storage.folder import CHECKPOINTS, HISTORY, INFO, RunFolder, instance_digest
from islands.storage.tables import history_rows, history_table
from islands.storage.upgrade import ENCODING, upgraded
from islands.storage.validation import validate
from operators.population import State
from operators.space import Space

_SCHEMA = pa.schema(
    {"name": pa.string(), "dtype": pa.string(), "shape": pa.list_(pa.int64()), "data": pa.large_binary()}
)
_FREE_SETTINGS = {"checkpoint_seconds", "stall_seconds"}
"""These change no result, so they may be edited before a resume."""

Row = tuple[str, str, list[int], bytes]


class _OtherRunError(Exception):
    pass


def checkpoint_table(state: State, info: RunInfo) -> pa.Table:
    """A run's arrays as a table with a row each, tied to the run that `info` describes."""
    state = state | {"encoding": np.array([ENCODING])}
    rows = [(name, array.dtype.str, list(array.shape), array.tobytes()) for name, array in state.items()]
    assert info.settings is not None
    identity = json.dumps([info.instance_digest, info.seed, _binding(info.settings)])
    schema = _SCHEMA.with_metadata({"run": identity, "checksum": _checksum(identity, rows)})
    return pa.table([list(column) for column in zip(*rows, strict=True)], schema=schema)


def restore_run_state(folder: RunFolder, info: RunInfo, job: Job, space: Space) -> tuple[RunState, list[str]]:
    """The state from the newest sound checkpoint, and what the user should know about it."""
    faults = []
    for name in CHECKPOINTS:
        run_state = RunState(job.settings, space)
        try:
            state = upgraded(_read_state(folder.read_table(name, _SCHEMA), folder, info), job, space)
            run_state.restore(state)
            validate(run_state, state, job, space)
        except _OtherRunError:
            cause = (
                "has another seed, instance or settings than its checkpoint; put it back, or start a new run"
            )
            raise InputError(cause, file=folder.path / INFO) from None
        except InputError as error:
            faults.append(f"{name} {error.cause}")
        except (ValueError, TypeError, LookupError) as error:
            faults.append(f"{name} is damaged ({error})")
        else:
            break
    else:
        raise InputError(f"cannot be resumed: {', and '.join(faults)}", file=folder.path)
    notices = [f"{fault}; going on from the one before, at epoch {run_state.epochs:,}." for fault in faults]
    if faults:
        # Otherwise the next save would put the damaged file in the sound one's place.
        with suppress(OSError):
            (folder.path / CHECKPOINTS[0]).unlink()
    return run_state, notices + _restore_history(folder, run_state, len(space.objectives))


def _restore_history(folder: RunFolder, run_state: RunState, objectives: int) -> list[str]:
    notices = []
    try:
        rows = history_rows(folder.read_table(HISTORY, history_table([], objectives).schema), objectives)
        run_state.history = History([row for row in rows if 0 < row.epoch <= run_state.epochs])
    except (ValueError, TypeError, AttributeError):
        notices.append(f"{HISTORY} cannot be read, so the history starts again here.")
    if run_state.epochs and run_state.epochs not in (row.epoch for row in run_state.history.rows):
        run_state.history.add(run_state.snapshot())
    return notices


def _read_state(table: pa.Table, folder: RunFolder, info: RunInfo) -> State:
    rows: list[Row] = list(zip(*(column.to_pylist() for column in table.columns), strict=True))
    metadata = table.schema.metadata or {}
    identity = metadata.get(b"run", b"").decode()
    if metadata.get(b"checksum", b"").decode() != _checksum(identity, rows):
        raise ValueError("its checksum is wrong")
    if not _is_this_run(identity, folder, info):
        raise _OtherRunError
    return {name: _array(dtype, shape, data) for name, dtype, shape, data in rows}


def _array(dtype: str, shape: list[int], data: bytes) -> np.ndarray:
    if np.dtype(dtype).kind not in "biuf":
        raise ValueError(f"it holds an array of type {dtype}")
    return np.frombuffer(data, dtype).reshape(shape).copy()


def _is_this_run(identity: str, folder: RunFolder, info: RunInfo) -> bool:
    """Settings that a later release adds, with their defaults, do not make it another run."""
    assert info.settings is not None
    if identity.startswith("["):
        digest, seed, settings = json.loads(identity)
        same_settings = _binding(parse(Settings, settings)) == _binding(info.settings)
        return same_settings and (digest, seed) == (info.instance_digest, info.seed)
    # Release 0.1.0 kept only a digest, of the settings as it wrote them to `run.json`.
    written = read_json(folder.path / INFO)["settings"]
    binding = {name: value for name, value in written.items() if name not in _FREE_SETTINGS}
    return identity == instance_digest([info.instance_digest, info.seed, binding])


def _binding(settings: Settings) -> dict[str, Any]:
    return settings.model_dump(mode="json", exclude=_FREE_SETTINGS)


def _checksum(identity: str, rows: Iterable[Row]) -> str:
    total = zlib.crc32(identity.encode())
    for *header, data in rows:
        total = zlib.crc32(data, zlib.crc32(json.dumps(header).encode(), total))
    return f"{total:08x}"
