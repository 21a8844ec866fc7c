"""Every private part of Ray that is changed here, each because Ray has no option for it.

`pyproject.toml` bounds Ray's version for these. What happens if one is missing is said beside it.
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import Any

import ray
from ray.job_config import JobConfig
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from islands.errors import RunFailed
from islands.versions import ROOT

_CONSTANTS = "ray._private.ray_constants"


@contextmanager
def without_extra_services() -> Iterator[None]:
    """Keep a starting node from starting Ray's API server, autoscaler and log forwarder.

    The API server starts even with the dashboard and usage reports off, and asks the cloud providers'
    metadata addresses where it runs. So if it cannot be held back, no node is started. The other two only
    slow the start.
    """
    with ExitStack() as stack:
        for service in ("start_api_server", "start_monitor", "start_log_monitor"):
            required = service == "start_api_server"
            stack.enter_context(_replaced("ray._private.node", f"Node.{service}", _nothing, required))
        yield


@contextmanager
def on_loopback() -> Iterator[None]:
    """Keep the driver from swapping a loopback address for the machine's own. Refuses to go on without."""
    with _replaced(_CONSTANTS, "ENABLE_RAY_CLUSTER", False, required=True):
        yield


@contextmanager
def without_notices() -> Iterator[None]:
    """Ray would print its own account of a lost worker on stdout, where the caller's data goes."""
    with _replaced("ray._private.worker", "print_to_stdstream", _nothing):
        yield


@contextmanager
def keeping_sigterm() -> Iterator[None]:
    """Ray installs handlers of its own, in Python and in C++, which would exit without saving.

    Where they cannot be held back, the main thread puts its own in place again afterwards.
    """
    handler = signal.getsignal(signal.SIGTERM)
    try:
        with (
            _replaced("ray._private.utils", "set_sigterm_handler", _nothing),
            _replaced(_CONSTANTS, "RAY_DISABLE_FAILURE_SIGNAL_HANDLER", True),
        ):
            yield
    finally:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)


def reload_authentication() -> None:
    """Ray reads its mode and token from the environment once. Without this, a node may refuse the driver."""
    with suppress(AttributeError):
        ray._raylet.Config.initialize("")
        ray._raylet.AuthenticationTokenLoader.instance().reset_cache()


class ProjectFirst(JobConfig):
    """Ray puts the working directory first on its workers' path, where a user's `evaluation.py` would win."""

    def _serialize(self) -> bytes:
        paths = getattr(self, "_py_driver_sys_path", [])
        if paths and paths[-1] == os.path.abspath(os.curdir):
            paths[-1] = str(ROOT)
        return super()._serialize()


def near(node: str) -> NodeAffinitySchedulingStrategy:
    """On this node, or on another if it is gone or, where Ray allows that, full."""
    try:
        return NodeAffinitySchedulingStrategy(node, soft=True, _spill_on_unavailable=True)
    except TypeError:
        return NodeAffinitySchedulingStrategy(node, soft=True)


@contextmanager
def _replaced(module: str, path: str, value: object, required: bool = False) -> Iterator[None]:
    *owners, name = path.split(".")
    with ExitStack() as stack:
        try:
            owner = import_module(module)
            for each in owners:
                owner = getattr(owner, each)
            stack.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        except (ImportError, AttributeError):
            if required:
                raise RunFailed(
                    f"Ray {ray.__version__} cannot be kept off the network, as it has no {module}.{path}; "
                    "install the version that mmal-islands asks for"
                ) from None
        yield


def _nothing(*_: Any, **__: Any) -> None:
    pass
