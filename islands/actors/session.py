"""Starting Ray on this machine, or joining a cluster."""

import logging
import os
import secrets
import shutil
import signal
import socket
import tempfile
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, chdir, contextmanager, suppress
from typing import Any, NamedTuple
from unittest.mock import patch

import psutil
import ray
from ray._private import ray_constants
from ray._private.node import Node

from evaluation.errors import InputError
from islands.errors import RunFailed
from islands.runtime.resources import usable_cores
from islands.versions import ROOT

_QUIET = {"logging_level": logging.ERROR, "log_to_driver": False}
_OBJECT_STORE_BYTES = 500_000_000
_CONNECT_SECONDS = 10

_LOCAL_ENVIRONMENT = {
    "RAY_AUTH_MODE": "token",
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # Despite the name, this keeps Ray on loopback on any system.
    "RAY_enable_metrics_collection": "0",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_worker_niceness": "0",  # Ray's default lets any other program starve the islands.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class Session(NamedTuple):
    address: str | None
    """None when this process started the only node."""

    @property
    def remote(self) -> bool:
        return self.address is not None


_open: list[Session] = []


@contextmanager
def ray_session(address: str | None = None, workers: int | None = None) -> Iterator[Session]:
    """Ray with `workers` CPUs on loopback, or the cluster at `address`.

    Inside another session, or after the caller's own `ray.init`, it uses what is running and leaves it so.
    """
    if ray.is_initialized():
        if _open and address not in (None, _open[-1].address):
            raise InputError("cannot be joined from inside a session on another cluster", "address")
        yield _open[-1] if _open else Session(ray.get_runtime_context().gcs_address)
        return
    with ExitStack() as stack:
        options = _local_options(stack, workers) if address is None else _cluster_options(address)
        # Ray would print its own account of a lost worker on stdout, where the caller's data goes.
        stack.enter_context(patch("ray._private.worker.print_to_stdstream", lambda *_, **__: None))
        stack.callback(_shut_down, set(psutil.Process().children()))
        _init(options)
        _open.append(Session(address))
        stack.callback(_open.pop)
        yield _open[-1]


def without_extra_services() -> AbstractContextManager[Any]:
    """Keep a starting node from starting Ray's API server, autoscaler and log forwarder.

    The API server starts even with the dashboard and usage reports off, and asks the cloud providers'
    metadata addresses where it runs. No option turns it off. The other two only slow the start.
    """
    services = ("start_api_server", "start_monitor", "start_log_monitor")
    skipped: dict[str, Any] = dict.fromkeys(services, lambda *_, **__: None)
    return patch.multiple(Node, **skipped)


def _local_options(stack: ExitStack, workers: int | None) -> dict[str, Any]:
    environment = _LOCAL_ENVIRONMENT | {"RAY_AUTH_TOKEN": secrets.token_hex(32)}
    if cache := os.environ.get("MMAL_CACHE_DIR"):
        environment["MMAL_CACHE_DIR"] = os.path.abspath(cache)
    stack.callback(_reload_authentication)
    stack.enter_context(patch.dict(os.environ, environment))
    stack.enter_context(patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False))
    stack.enter_context(without_extra_services())
    _reload_authentication()
    return {
        "address": "local",
        "num_cpus": min(workers or usable_cores(), 4 * usable_cores()),
        "num_gpus": 0,
        "include_dashboard": False,
        "object_store_memory": _OBJECT_STORE_BYTES,
        "_temp_dir": stack.enter_context(_private_folder()),
    }


@contextmanager
def _private_folder() -> Iterator[str]:
    """For Ray's sockets, whose paths must be short, and for its logs, which stay if the run fails."""
    parent = os.environ.get("RAY_TMPDIR") or ("/tmp" if os.access("/tmp", os.W_OK) else None)
    folder, failed = os.path.abspath(tempfile.mkdtemp(prefix="mmal-ray-", dir=parent)), False
    try:
        yield folder
    except RunFailed:
        failed = True
        raise
    finally:
        if not failed:
            shutil.rmtree(folder, ignore_errors=True)


def _reload_authentication() -> None:
    """Ray reads its mode and token from the environment once, unless told to look again."""
    ray._raylet.Config.initialize("")
    ray._raylet.AuthenticationTokenLoader.instance().reset_cache()


def _cluster_options(address: str) -> dict[str, Any]:
    """Ray itself would try an address that does not answer for many minutes."""
    if address != "auto":
        host, _, port = address.rpartition(":")
        if "://" in address or not host or not port.isdecimal() or not 0 < int(port) < 2**16:
            raise InputError(f"should be the head node's HOST:PORT, or auto; got {address!r}", "address")
        try:
            socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
        except (OSError, UnicodeError) as error:
            raise InputError(f"no Ray cluster answers at {address} ({error})", "address") from None
    return {"address": address}


def _init(options: dict[str, Any]) -> None:
    try:
        # Ray puts the working directory first on its workers' path, where a user's `evaluation.py` would win.
        with chdir(ROOT), _keeping_sigterm():
            if options["address"] == "local":
                # On a very busy machine, Ray's processes may give up waiting for each other. Try twice.
                with suppress(Exception):
                    ray.init(**options, **_QUIET)
            if not ray.is_initialized():
                ray.init(**options, **_QUIET)
    except Exception as error:
        action = "start" if options["address"] == "local" else f"join the cluster at {options['address']}"
        raise RunFailed(f"Ray could not {action}: {str(error).strip()}") from error


def _shut_down(earlier: set[psutil.Process]) -> None:
    """Ray leaves its workers to notice that their node has gone, and knows nothing of a failed start."""
    started = []
    for child in set(psutil.Process().children()) - earlier:
        with suppress(psutil.Error):
            if child.name() in ("raylet", "gcs_server"):
                started += [child, *child.children(recursive=True)]
    try:
        with _keeping_sigterm():
            ray.shutdown()
    finally:
        for process in started:
            with suppress(psutil.Error):
                process.kill()


@contextmanager
def _keeping_sigterm() -> Iterator[None]:
    """Ray installs handlers of its own, in Python and in C++, which would exit without saving."""
    handler = signal.getsignal(signal.SIGTERM)

    def put_back(*_: object) -> None:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)

    try:
        with patch("ray._private.utils.set_sigterm_handler", put_back):
            yield
    finally:
        put_back()
