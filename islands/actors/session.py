"""Starting Ray on this machine, or joining a cluster."""

import logging
import os
import socket
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from threading import Event, Lock
from typing import Any, NamedTuple

import ray

from evaluation.errors import InputError
from islands.actors import private
from islands.actors.node import local_node
from islands.errors import RunFailed
from islands.runtime.resources import usable_cores

_CONNECT_SECONDS = 10


class Session(NamedTuple):
    """A connection to Ray."""

    address: str | None
    """None when this process started the only node."""

    @property
    def remote(self) -> bool:
        return self.address is not None


class _Connection:
    """A process has one connection to Ray. Its threads share it, and the last to leave closes it."""

    def __init__(self) -> None:
        self._lock, self._resources = Lock(), ExitStack()
        self._session, self._users, self._own = Session(None), 0, False

    def enter(self, address: str | None, workers: int | None, cancelled: Event) -> Session:
        while not self._lock.acquire(timeout=0.05):
            if cancelled.is_set():
                raise CancelledError
        try:
            if not self._users:
                self._own = not ray.is_initialized()
                if self._own:
                    self._resources.enter_context(_connected(address, workers, cancelled))
                self._session = Session(address if self._own else ray.get_runtime_context().gcs_address)
            elif self._own and address not in (None, self._session.address):
                raise InputError("cannot be joined from inside a session on another cluster", "address")
            self._users += 1
            return self._session
        finally:
            self._lock.release()

    def leave(self, *error: Any) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._resources.__exit__(*error)


_connection = _Connection()


@contextmanager
def ray_session(
    address: str | None = None, workers: int | None = None, *, cancelled: Event | None = None
) -> Iterator[Session]:
    """Ray with `workers` CPUs on loopback, or the cluster at `address`.

    Inside another session, in any thread, or after the caller's own `ray.init`, it uses what is running and
    leaves it so. Setting `cancelled` from another thread gives up the start, with a CancelledError.
    """
    with ExitStack() as stack:
        session = _connection.enter(address, workers, cancelled or Event())
        stack.push(_connection.leave)
        yield session


@contextmanager
def _connected(address: str | None, workers: int | None, cancelled: Event) -> Iterator[None]:
    with ExitStack() as stack:
        if address is None:
            action = "start"
            stack.enter_context(private.on_loopback())
            node = stack.enter_context(
                local_node(min(workers or usable_cores(), 4 * usable_cores()), cancelled)
            )
            stack.callback(private.reload_authentication)
            stack.enter_context(_environment(node.environment))
            private.reload_authentication()
            address = node.address
        else:
            action = f"join the cluster at {address}"
            _check_address(address)
        stack.enter_context(private.without_notices())
        stack.callback(_disconnect)
        try:
            with private.keeping_sigterm():
                ray.init(
                    address,
                    job_config=private.ProjectFirst(),
                    logging_level=logging.ERROR,
                    log_to_driver=False,
                )
        except Exception as error:
            cause = str(error).strip() or type(error).__name__
            # Older releases of Ray do not say that they were refused for want of a token.
            if action != "start" and "token" not in cause:
                cause += "; if the cluster asks for a token, set RAY_AUTH_MODE=token and RAY_AUTH_TOKEN"
            raise RunFailed(f"Ray could not {action}: {cause}") from error
        yield


def _disconnect() -> None:
    with private.keeping_sigterm():
        ray.shutdown()


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    """Afterwards these are as before, and so is the one that Ray sets for its debugger."""
    names = [*variables, "PYTHONBREAKPOINT"]
    before = {name: os.environ[name] for name in names if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in names:
            os.environ.pop(name, None)
        os.environ.update(before)


def _check_address(address: str) -> None:
    """Ray itself would try an address that does not answer for many minutes."""
    if address == "auto":
        return
    host, _, port = address.rpartition(":")
    if "://" in address or not host or not port.isdecimal() or not 0 < int(port) < 2**16:
        raise InputError(f"should be the head node's HOST:PORT, or auto; got {address!r}", "address")
    try:
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
    except (OSError, UnicodeError) as error:
        raise InputError(f"no Ray cluster answers at {address} ({error})", "address") from None
