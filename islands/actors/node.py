"""A Ray node on loopback, started by a process of its own.

So the caller's process is never forked, keeps its working directory, and can call the start off at any
moment. Run as a module, this is that process. It ends the node if its parent dies.
"""

import json
import logging
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from typing import NamedTuple

import psutil

from islands.errors import RunFailed
from islands.runtime.resources import usable_memory
from islands.versions import ROOT

_OBJECT_STORE_BYTES = 500_000_000
_START_SECONDS = 300
_ATTEMPTS = 2
"""On a very busy machine, Ray's processes may give up waiting for each other."""
_PREFIX = "mmal-ray-"
_LONGEST_PARENT = 103 - len(
    f"/{_PREFIX}12345678/session_2026-01-01_00-00-00_000000_1234567/sockets/plasma_store"
)
"""A socket's path has at most 103 bytes on macOS, and 107 on Linux."""

_SHARED_ENVIRONMENT = {
    "RAY_AUTH_MODE": "token",
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_enable_metrics_collection": "0",
    "RAY_task_events_report_interval_ms": "0",
}
_NODE_ENVIRONMENT = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # Despite the name, this keeps Ray on loopback on any system.
    "RAY_worker_niceness": "0",  # Ray's default lets any other program starve the islands.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class Node(NamedTuple):
    """A running Ray node, and how to join it."""

    address: str
    environment: dict[str, str]
    """What a driver needs in order to join: above all, the token."""


@contextmanager
def local_node(cores: int, cancelled: Event) -> Iterator[Node]:
    """Raises RunFailed, or CancelledError once `cancelled` is set. Ray's logs stay if a run fails inside."""
    shared = _SHARED_ENVIRONMENT | {"RAY_AUTH_TOKEN": secrets.token_hex(32)}
    environment = os.environ | shared | _NODE_ENVIRONMENT
    if cache := os.environ.get("MMAL_CACHE_DIR"):
        environment["MMAL_CACHE_DIR"] = os.path.abspath(cache)
    with _private_folder() as folder:
        for _ in range(_ATTEMPTS):
            with _node_process(cores, folder, environment) as process:
                outcome = _await_outcome(process, folder / "outcome.json", cancelled)
                if "address" in outcome:
                    yield Node(outcome["address"], shared)
                    return
        raise RunFailed(f"Ray could not start: {outcome['error']}; its logs are in {folder}")


@contextmanager
def _private_folder() -> Iterator[Path]:
    """For Ray's sockets and logs. A place too deep for a socket's path is passed over."""
    places = [
        os.environ.get("RAY_TMPDIR"),
        *(["/tmp"] * (os.name != "nt")),
        tempfile.gettempdir(),
        "/var/tmp",
    ]
    for parent in map(os.path.abspath, filter(None, places)):
        if os.name == "nt" or len(os.fsencode(parent)) <= _LONGEST_PARENT:
            with suppress(OSError):
                folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
                break
    else:
        raise RunFailed(
            f"Ray could not start: set RAY_TMPDIR to a writable folder of at most {_LONGEST_PARENT} bytes"
        )
    failed = False
    try:
        yield folder
    except RunFailed:
        failed = True
        raise
    finally:
        if not failed:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _node_process(cores: int, folder: Path, environment: dict[str, str]) -> Iterator[subprocess.Popen]:
    """In a group of its own, so that Ctrl-C leaves Ray running while the driver collects the islands."""
    (folder / "outcome.json").unlink(missing_ok=True)
    with (folder / "node.log").open("ab") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", __name__, str(os.getpid()), str(cores), str(folder)],
            cwd=ROOT,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    clearing = Thread(target=_clear_up_after, args=(process,), daemon=True)
    clearing.start()
    try:
        yield process
    finally:
        if process.poll() is None:
            _kill_family(process.pid)
        clearing.join()


def _await_outcome(process: subprocess.Popen, file: Path, cancelled: Event) -> dict[str, str]:
    deadline = time.monotonic() + _START_SECONDS
    while not cancelled.wait(0.02):
        code = process.poll()
        with suppress(OSError, ValueError):
            return json.loads(file.read_text())
        if code is not None:
            return {"error": f"its process ended with code {code}"}
        if time.monotonic() > deadline:
            return {"error": f"it was not ready after {_START_SECONDS} s"}
    raise CancelledError


def _clear_up_after(process: subprocess.Popen) -> None:
    """Ray's agents and starting workers do not end with their node, if something else kills that."""
    process.wait()
    _kill_followers(process.pid, [])


def _kill_family(leader: int) -> None:
    """Not by name, since Ray's programs have other names on other systems. The leader goes last."""
    with suppress(psutil.Error):
        parent = psutil.Process(leader)
        _kill_followers(leader, parent.children(recursive=True))
        parent.kill()


def _kill_followers(leader: int, known: list[psutil.Process]) -> None:
    """Kill `known`, and all others in the leader's session, until none has started another meanwhile.

    An orphan has no descent to be found by, and each worker has a process group of its own.
    """
    killed: set[psutil.Process] = set()
    while left := {*known, *_in_session(leader)} - killed:
        for process in left:
            with suppress(psutil.Error):
                process.kill()
        killed |= left


def _in_session(leader: int) -> Iterator[psutil.Process]:
    for pid in psutil.pids() if hasattr(os, "getsid") else ():
        with suppress(OSError, psutil.Error):
            if pid != leader and os.getsid(pid) == leader:
                yield psutil.Process(pid)


def _end_with(parent: int, folder: Path) -> None:
    with suppress(psutil.Error):
        driver = psutil.Process(parent)
        while driver.is_running() and driver.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    _kill_followers(os.getpid(), psutil.Process().children(recursive=True))
    shutil.rmtree(folder, ignore_errors=True)
    _kill_family(os.getpid())


def _serve(parent: int, cores: int, folder: Path) -> None:
    Thread(target=_end_with, args=(parent, folder)).start()
    try:
        import ray

        from islands.actors.private import without_extra_services

        with without_extra_services():
            ray.init(
                "local",
                num_cpus=cores,
                num_gpus=0,
                include_dashboard=False,
                object_store_memory=min(_OBJECT_STORE_BYTES, usable_memory() // 4),
                logging_level=logging.ERROR,
                log_to_driver=False,
                _temp_dir=str(folder),
            )
        outcome = {"address": ray.get_runtime_context().gcs_address}
    except Exception as error:
        outcome = {"error": str(error).strip()}
    (folder / "outcome.json").write_text(json.dumps(outcome))
    # Ray's processes end with the thread that started them.
    Event().wait()


if __name__ == "__main__":
    _serve(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
