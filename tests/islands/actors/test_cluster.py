"""A head and worker nodes on loopback, and the launcher's file."""

import socket
import subprocess
import sys

import pytest
import yaml

import islands
from benchmarks.driver import Driver
from benchmarks.options import PROJECT
from benchmarks.own_cluster import OwnCluster
from benchmarks.processes import ISLAND, titled
from evaluation.errors import InputError
from tests.runs import assert_same, options, unbroken


@pytest.fixture(scope="module")
def cluster():
    with OwnCluster() as cluster:
        yield cluster


@pytest.mark.ray
def test_a_client_without_the_token_is_refused(cluster):
    environment = cluster.environment | {"RAY_AUTH_MODE": "disabled", "RAY_AUTH_TOKEN": ""}
    script = f"import islands; islands.solve('line-30x45', epochs=1, address={cluster.address!r})"
    client = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, timeout=120)
    reason = client.stderr.decode().rpartition("RunFailed: ")[2]
    assert reason.startswith("Ray could not join")
    assert "token" in reason


@pytest.mark.ray
def test_a_run_outlives_a_node(cluster, tmp_path):
    expected = unbroken(epochs=40)
    nodes = cluster.add_nodes(2)
    with Driver(tmp_path, cluster.environment, address=cluster.address, **options(epochs=40)) as driver:
        assert driver.reach(2)
        assert [len(titled(ISLAND, node.pid)) for node in cluster.nodes.values()] == [0, 1, 1]
        assert driver.notices[0].startswith("Nodes in use: 2 of 2.")
        cluster.kill_node(nodes[0])
        assert driver.finish() == 0
    run = islands.load_run(tmp_path)
    assert run.info.replacements >= 1
    assert_same(run, expected)


def test_an_address_that_leads_nowhere_is_refused():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Ray cluster answers"):
            islands.solve("line-6x8", address=f"127.0.0.1:{reserved.getsockname()[1]}")
    with pytest.raises(InputError, match="HOST:PORT"):
        islands.solve("line-6x8", address="head")


def test_the_launcher_accepts_cluster_yaml():
    pytest.importorskip("ray", "2.61", "older launchers have no auth_mode")
    from ray.autoscaler._private.util import prepare_config, validate_config

    config = prepare_config(yaml.safe_load((PROJECT / "cluster.yaml").read_text()))
    validate_config(config)
    assert config["auth_mode"] == "token"
    assert config["max_workers"] == len(config["provider"]["worker_ips"])
    assert any("pip install" in command for command in config["worker_setup_commands"])
