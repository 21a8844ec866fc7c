"""Ray on this machine."""

import os
import re
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import islands
from benchmarks.driver import Driver, solve
from benchmarks.options import PROJECT
from benchmarks.processes import ARCHIVE, ISLAND, kill, survivors, titled
from evaluation.errors import InputError
from islands import handover
from islands.actors.session import ray_session
from tests.runs import ALL, assert_same, inline, options, unbroken

pytestmark = pytest.mark.ray


def test_workers_backends_and_lost_actors_change_nothing(tmp_path, capfd):
    eight = f"{ALL},ga,ma"
    victims = {3: ISLAND, 4: ARCHIVE}

    def strike(progress):
        if not progress.notice and progress.epoch in victims:
            kill(titled(victims.pop(progress.epoch))[-1:])

    environment, earlier = dict(os.environ), set(titled(""))
    with ray_session(workers=2):
        inline(options(epochs=2), out=tmp_path)
        run = islands.resume(tmp_path, epochs=6, workers=1, on_progress=strike)
        assert run.info.replacements == 2
        assert_same(run, unbroken())
        assert_same(islands.resume(tmp_path, epochs=7, backend="inline"), unbroken(epochs=7))
        assert_same(solve(workers=2, **options(eight, 4)), unbroken(eight, 4))
        started = set(titled("")) - earlier
    assert not capfd.readouterr().out
    assert not survivors(started, 20)
    assert dict(os.environ) == environment


def test_threads_share_one_ray_and_hand_over_to_it(monkeypatch, tmp_path):
    (deep := tmp_path / ("d" * 60)).mkdir()
    monkeypatch.setenv("RAY_TMPDIR", str(deep))
    monkeypatch.setattr(handover, "MOMENT_SECONDS", 0)
    monkeypatch.setattr(handover, "LONG_SECONDS", 0)
    # The threads wait for Ray here, so that a short run is handed over too.
    monkeypatch.setattr(handover.HandOverBackend, "_count_lost_time", lambda self: self._starting.result())
    expected, earlier = unbroken("ga"), set(titled(""))
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda backend: solve(backend=backend, **options("ga")), ["auto", "ray"]))
    for run in runs:
        assert (run.info.backend, run.info.replacements) == ("ray", 0)
        assert_same(run, expected)
    assert not survivors(set(titled("")) - earlier, 20)


def test_termination_saves_and_leaves_no_process(tmp_path):
    with Driver(tmp_path, backend="ray", **options("ga", 10**6)) as driver:
        assert driver.reach(3)
        family = titled("", driver.process.pid)
        raylet = next(process for process in family if process.name() == "raylet")
        assert raylet.environ()["RAY_AUTH_MODE"] == "token"
        driver.process.send_signal(signal.SIGTERM)
        assert driver.finish() == 128 + signal.SIGTERM
    assert not survivors(family, 20)
    run = islands.load_run(tmp_path)
    assert run.info.status == "interrupted"
    assert_same(run, unbroken("ga", run.info.epochs))


def test_a_local_run_uses_no_address_but_loopback(tmp_path):
    tracing = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", "strace", "-f"]
    tracing += ["--seccomp-bpf", "-e", "trace=bind,connect,sendto,sendmsg,sendmmsg", "-o", tmp_path / "trace"]
    if not shutil.which("unshare") or subprocess.run([*tracing, "true"], capture_output=True).returncode:
        pytest.skip("needs strace, and the right to make a network namespace")
    unbroken("ga", 1)
    script = "import islands; islands.solve('line-30x45', epochs=1, islands='ga', backend='ray')"
    subprocess.run([*tracing, sys.executable, "-c", script], cwd=PROJECT, check=True, timeout=300)
    trace = (tmp_path / "trace").read_text()
    addresses = set(re.findall(r'inet_(?:addr\(|pton\(AF_INET6, )"([^"]*)"', trace))
    assert addresses
    assert addresses <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}


def test_more_islands_than_memory_are_refused(monkeypatch):
    memory = psutil.virtual_memory()._replace(total=10**9)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    with pytest.raises(InputError, match="memory holds about 3"):
        islands.solve("line-6x8", islands="ga*7", backend="ray")
