"""The local node's folder and processes, and a Ray whose private parts have moved."""

import os
import subprocess
import sys
from concurrent.futures import CancelledError
from threading import Event

import psutil
import pytest

import islands
from benchmarks.processes import survivors, titled
from islands.actors import node, private


def test_a_start_can_be_called_off():
    cancelled, earlier = Event(), set(titled(""))
    cancelled.set()
    with pytest.raises(CancelledError), node.local_node(1, cancelled):
        pass
    assert not set(titled("")) - earlier


def test_processes_are_ended_whatever_their_names(tmp_path):
    (program := tmp_path / "raylet.exe").symlink_to(sys.executable)
    child = f"Popen([{str(program)!r}, '-c', 'import time; time.sleep(60)'], start_new_session=True)"
    script = f"from subprocess import Popen; child = {child}; print(child.pid, flush=True); child.wait()"
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, start_new_session=True
    ) as parent:
        family = [psutil.Process(parent.pid), psutil.Process(int(parent.stdout.readline()))]
        node._kill_family(parent.pid)
        assert not survivors(family, 10)


def test_a_killed_node_leaves_no_worker_behind(tmp_path, monkeypatch):
    worker = "Popen([sys.executable, '-c', 'import time; time.sleep(60)'], process_group=0)"
    script = f"import sys; from subprocess import Popen; w = {worker}; print(w.pid, flush=True); w.wait()"
    start = subprocess.Popen
    monkeypatch.setattr(
        subprocess,
        "Popen",
        lambda _, **how: start([sys.executable, "-c", script], **how | {"stdout": subprocess.PIPE}),
    )
    with node._node_process(1, tmp_path, dict(os.environ)) as process, process.stdout:
        orphan = psutil.Process(int(process.stdout.readline()))
        process.kill()
        assert not survivors([orphan], 10)


def test_no_node_starts_if_its_api_server_cannot_be_held_back(monkeypatch):
    monkeypatch.delattr("ray._private.node.Node.start_monitor")
    monkeypatch.delattr("ray._private.worker.print_to_stdstream")
    with private.without_extra_services(), private.without_notices():
        monkeypatch.setattr(private, "import_module", lambda _: object())
    with (
        pytest.raises(islands.RunFailed, match="cannot be kept off the network"),
        private.without_extra_services(),
    ):
        pass
