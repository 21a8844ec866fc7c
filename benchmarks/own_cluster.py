"""A real Ray cluster of our own on this machine, with token authentication, for faults to be tried on.

Run as a module, it is `ray start` without the API server, which would call cloud metadata addresses.
"""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Self
from unittest.mock import patch

import psutil

from benchmarks.options import PROJECT
from benchmarks.processes import kill, survivors

_SUBNET = "10.77.0"
_START_SECONDS = 180
_QUICK_DETECTION = {
    "health_check_initial_delay_ms": 0,
    "health_check_period_ms": 1000,
    "health_check_failure_threshold": 3,
}


class OwnCluster:
    """A head with no CPUs, and the worker nodes that are added. Clients run with `environment`.

    With `namespaces`, each worker has a network namespace of its own and cannot see `folder`. That takes
    root, and adds a bridge to this process's network namespace, which must have been made for the purpose.
    """

    def __init__(self, namespaces: bool = False) -> None:
        self._namespaces = namespaces
        self.folder = Path(tempfile.mkdtemp(prefix="mmal-"))
        self.nodes: dict[int, subprocess.Popen] = {}
        self._count = 0
        self._host = f"{_SUBNET}.1" if namespaces else "127.0.0.1"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.address = f"{self._host}:{self._port}"
        self.environment = os.environ | {
            "PYTHONPATH": str(PROJECT),
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_worker_niceness": "0",
            "RAY_TMPDIR": str(self.folder),
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": str(int(namespaces)),
        }

    def __enter__(self) -> Self:
        try:
            if self._namespaces:
                _ip("link add mmal type bridge", f"address add {self._host}/24 dev mmal", "link set mmal up")
            head = ["--head", f"--port={self._port}", f"--system-config={json.dumps(_QUICK_DETECTION)}"]
            self._await(self._start([], self._host, [*head, "--num-cpus=0", "--include-dashboard=false"]))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for number in reversed(list(self.nodes)):
            self.kill_node(number)
        shutil.rmtree(self.folder, ignore_errors=True)

    def add_nodes(self, count: int) -> list[int]:
        """Worker nodes of one CPU each; their numbers.

        They start in turn: nodes that share a folder take the first socket name that is not there yet.
        """
        added = []
        for _ in range(count):
            added.append(self._start_worker())
            self._await(added[-1])
        return added

    def kill_node(self, number: int) -> None:
        node = self.nodes.pop(number)
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(node.pid)
            kill(family := [parent, *parent.children(recursive=True)])
            survivors(family, 10)
        node.communicate()

    def cut_off(self, number: int) -> None:
        """Pull the node's cable. Its processes live on."""
        _ip(f"link set node{number} down")

    def _start_worker(self) -> int:
        joining = [f"--address={self.address}", "--num-cpus=1"]
        if not self._namespaces:
            return self._start([], self._host, joining)
        host, link = f"{_SUBNET}.{self._count + 1}", f"node{self._count}"
        inside = (
            f"ip link add eth0 type veth peer name {link} netns {os.getpid()} && ip link set lo up && "
            f"ip address add {host}/24 dev eth0 && ip link set eth0 up && "
            f"nsenter --target {os.getpid()} --net ip link set {link} master mmal up && "
            'mount -t tmpfs tmpfs "$RAY_TMPDIR" && exec "$@"'
        )
        return self._start(["unshare", "--net", "--mount", "sh", "-c", inside, "sh"], host, joining)

    def _start(self, prefix: list[str], host: str, options: list[str]) -> int:
        number, self._count = self._count, self._count + 1
        common = ["--block", f"--node-ip-address={host}", "--object-store-memory=200000000"]
        ports = ["--min-worker-port=0", "--max-worker-port=0", "--dashboard-agent-listen-port=0"]
        command = [*prefix, sys.executable, "-u", "-m", __name__, "start", *common, *ports, *options]
        with (self.folder / f"node{number}.log").open("w") as log:
            self.nodes[number] = subprocess.Popen(
                command, env=self.environment | {"MMAL_NODE": host}, cwd=PROJECT, stdout=log, stderr=log
            )
        return number

    def _await(self, number: int) -> None:
        log, deadline = self.folder / f"node{number}.log", time.monotonic() + _START_SECONDS
        while "Ray runtime started" not in log.read_text():
            if self.nodes[number].poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"node {number} did not start:\n{log.read_text()}")
            time.sleep(0.1)


def _ip(*commands: str) -> None:
    for command in commands:
        subprocess.run(["ip", *command.split()], check=True)


if __name__ == "__main__":
    from ray.scripts.scripts import main

    from islands.actors.private import without_extra_services

    # Ray would otherwise swap a loopback address for the one that leads off the machine.
    own_address = patch("ray._private.services.get_node_ip_address", return_value=os.environ["MMAL_NODE"])
    with without_extra_services(), own_address, patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", True):
        main()
