"""A workbench on a thread of this process, and a client for it."""

import json
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from threading import Thread
from urllib.parse import urlsplit

from cli.workbench.opening import Bench
from cli.workbench.server import Server
from evaluation.readers import ReadOptions


class Client:
    def __init__(self, address, bench=None):
        self.address, self.bench = address, bench
        self.host, self.root = urlsplit(address).netloc, urlsplit(address).path

    def send(self, path, body=None, **headers):
        """The status and the answer. A path that does not start with a slash lies under the token."""
        content = json.dumps(body).encode() if isinstance(body, dict) else body
        with closing(HTTPConnection(self.host, timeout=60)) as connection:
            path = path if path.startswith("/") else self.root + path
            connection.request("GET" if body is None else "POST", path, content, headers)
            response = connection.getresponse()
            data = response.read()
        return response.status, json.loads(data) if "json" in response.headers["content-type"] else data

    def ok(self, path, body=None):
        status, answer = self.send(path, body)
        assert status == 200, answer
        return answer

    def change(self, path, **fields):
        return self.ok(path, {"revision": self.ok("api/pulse")["revision"]} | fields)

    def edit(self, do, **fields):
        return self.change("api/edit", edit={"do": do} | fields)

    def last_job(self, until=lambda job: job["status"] != "running"):
        for _ in range(6000):
            if until(job := self.ok("api/jobs")[-1]):
                return job
            time.sleep(0.05)
        raise TimeoutError


@contextmanager
def serving(folder, line=None):
    """With the draft under `folder`, of a line in JSON form or a path."""
    if isinstance(line, dict):
        (folder / "line.json").write_text(json.dumps(line), encoding="utf-8")
        line = folder / "line.json"
    with closing(Bench(folder / "draft")) as bench:
        if line:
            bench.open_path(line, ReadOptions())
        server = Server(bench)
        thread = Thread(target=server.run, args=([server.listener],))
        thread.start()
        try:
            yield Client(server.address, bench)
        finally:
            server.should_exit = True
            thread.join()


def plant(**fields):
    """Six tasks on three stations at a takt of 12. Today's loads are 10, 11 and 8, with W2 a tenth slower."""
    times = {"a": 6, "b": 4, "c": 5, "d": 5, "e": 6, "f": 2}
    tasks = [{"name": name, "time": time, "description": f"Fit part {name}"} for name, time in times.items()]
    tasks[2] |= {"after": ["a"], "split": {"value-added": 3, "walking": 1}, "columns": {"Part": "P-7"}}
    tasks[4] |= {"after": ["c"], "tools": ["hoist"], "uses": {"shelf": 2}}
    return {
        "kind": "paced",
        "name": "plant",
        "objectives": ["cycle_time", "colour_changes"],
        "takt": 12,
        "cyclic": False,
        "models": [{"name": "R", "demand": 3, "colour": "red"}, {"name": "B", "demand": 2, "colour": "blue"}],
        "orders": [{"name": f"o{at}", "model": model} for at, model in enumerate("RRRBB", 1)],
        "stations": [{"name": f"S{at}"} for at in (1, 2, 3)],
        "tasks": tasks,
        "workers": [{"name": "W1"}, {"name": "W2", "time_factor": 1.1}, {"name": "W3"}, {"name": "W4"}],
        "tools": [{"name": "hoist", "cost": 5}],
        "measures": [{"name": "shelf", "limit": 3}],
        "current": {"balance": [["a", "b"], ["c", "d"], ["e", "f"]], "workers": ["W1", "W2", "W3"]},
    } | fields
