"""The API: nothing is lost, and nobody is let in."""

import json
import re
import sqlite3
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

import islands
from cli.report.pages import asset
from cli.workbench import requests
from cli.workbench.guard import MOST_UPLOAD_BYTES
from evaluation.kinds import parse_instance
from islands.storage import write_result
from tests.cli.workbench.serving import Client, plant, serving
from tests.command_line import mmal
from tests.quick_runs import example, random_run


@pytest.fixture
def client(tmp_path):
    with serving(tmp_path, plant()) as client:
        yield client


def loads(state):
    return [round(place["load"], 6) for place in state["plan"]["board"]["places"]]


def test_a_killed_server_loses_nothing_and_never_wrote_the_file(tmp_path):
    file = tmp_path / "line.json"
    file.write_text(json.dumps(plant()))
    command = [sys.executable, "-m", "cli", "edit", file, "--no-open", "--out", tmp_path / "draft"]
    with subprocess.Popen(
        command, cwd=Path(__file__).parents[3], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            address = process.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", address)
            client = Client(address)
            client.edit("move task", task="f", station=0)
            client.edit("change line", takt=11)
            client.edit("pin", tasks=["a"])
            last = client.edit("undo")
            second = mmal("edit", file, "--no-open", "--out", tmp_path / "draft")
            assert (second.code, second.out, "another workbench" in second.err) == (2, "", True)
        finally:
            process.kill()
    with serving(tmp_path, file) as client:
        assert client.ok("api/state") == last
        assert client.edit("redo")["plan"]["pins"]["tasks"] == ["a"]
        assert [loads(client.edit("undo")) for _ in range(3)] == [[12, 11, 6], [12, 11, 6], [10, 11, 8]]
    assert json.loads(file.read_text()) == plant()


def test_a_change_that_cannot_be_written_is_not_made(client):
    before = client.ok("api/state")
    client.bench.desk.store._base.execute("pragma query_only = on")
    edit = {"do": "move task", "task": "f", "station": 0}
    status, answer = client.send("api/edit", {"revision": before["revision"], "edit": edit})
    assert status == 507 and "draft.sqlite: cannot be written" in answer["error"]
    assert client.ok("api/state") == before


def test_a_tab_that_is_behind_is_refused(client):
    old = client.ok("api/pulse")["revision"]
    latest = client.edit("move task", task="f", station=0)
    for path, fields in {
        "edit": {"edit": {"do": "undo"}},
        "save": {"name": "x"},
        "ask": {"job": "repair"},
    }.items():
        assert client.send(f"api/{path}", {"revision": old} | fields)[0] == 409
    assert client.ok("api/state") == latest


def test_only_its_own_page_is_let_in(client):
    assert client.send("", Origin=f"http://{client.host}")[0] == 200
    for path in ("/", "/api/state", f"{client.root[:-2]}/api/state", "/%C3%A9/"):
        assert client.send(path)[0] == 403
    assert client.send("api/state", Host="example.invalid")[0] == 403
    for origin in ("http://example.invalid", "null", "http://127.0.0.1:1"):
        assert client.send("api/stop", {}, Origin=origin)[0] == 403
    assert client.send("../line.json")[0] == 404
    # No body follows, so an answer shows that none was waited for.
    assert client.send("api/upload", b"", **{"Content-Length": MOST_UPLOAD_BYTES + 1})[0] == 413
    assert client.send("api/upload", b"", **{"Transfer-Encoding": "chunked"})[0] == 411


def test_no_request_names_a_path(client, tmp_path):
    named = {"name": str(tmp_path / "line.json")}
    assert [client.send(f"api/{path}", named)[0] for path in ("example", "draft", "remove")] == [400] * 3
    folder = Path(client.change("api/save", name="../../out")["folder"])
    assert folder.parent == tmp_path / "draft/scenarios"
    client.ok(f"api/upload?name={tmp_path}/line.json", b"Task,Time\na,1\n")
    assert client.ok("api/start")["question"]["file"] == "line.json"
    assert json.loads((tmp_path / "line.json").read_text()) == plant()
    assert client.send("api/answer", {"roles": {"../x": "id"}})[0] == 400


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"do": "move task", "task": "z", "station": 0}, "unknown task 'z'"),
        ({"do": "move task", "task": "a", "station": 3}, "has 3 stations"),
        ({"do": "move task", "task": "a", "station": -1}, "greater than or equal to 0"),
        ({"do": "move order", "position": 0, "to": 5}, "has 5 positions"),
        ({"do": "change line", "takt": 5}, "task a"),
        ({"do": "change line", "demand": {"R": 1}}, "the orders give the demand"),
        ({"do": "take plan", "values": [1, 2]}, "ask again"),
        ({"do": "redo"}, "nothing to redo"),
        ({"do": "juggle"}, "juggle"),
    ],
)
def test_a_bad_edit_names_its_cause_and_changes_nothing(client, edit, cause):
    before = client.ok("api/state")
    status, answer = client.send("api/edit", {"revision": before["revision"], "edit": edit})
    assert status == 400 and cause in answer["error"], answer
    assert client.ok("api/state") == before


def test_scenarios_are_run_folders_and_leave_today_alone(client, tmp_path):
    first = client.change("api/save", name="As is")["folder"]
    client.edit("change line", takt=14)
    client.edit("move task", task="f", station=1)
    second = client.change("api/save", name="Takt 14")["folder"]
    revision = client.ok("api/pulse")["revision"]
    assert client.send("api/save", {"revision": revision, "name": "As is"})[0] == 400
    table = client.ok("api/scenarios")
    assert table["scenarios"] == ["Today", "Draft", "As is", "Takt 14"]
    assert [(each["name"], each["at"]) for each in table["tasks"]] == [("f", ["S3", "S2", "S3", "S2"])]
    assert islands.load_run(second).instance.current.balance == plant()["current"]["balance"]
    assert [mmal(command, second).code for command in ("show", "report", "export")] == [0, 0, 0]
    assert re.search(r"f +\| S3 +\| S2", mmal("compare", first, second).out)
    assert client.ok("workbook")[:2] == b"PK" and b"Move task f from S3 to S2" in client.ok("report")
    assert client.edit("open scenario", name="As is")["line"]["takt"] == 12
    client.edit("undo")
    client.edit("make today")
    assert not [each for each in client.ok("api/handover")["changes"] if each["what"] == "task"]


def test_a_run_opens_with_its_front_and_another_kind_with_its_report(tmp_path):
    run = random_run(example("line-6x8"), 5, tmp_path / "run")
    with serving(tmp_path, tmp_path / "run") as client:
        state = client.edit("take plan", values=client.ok("api/jobs")[0]["values"][0])
        assert [each["value"] for each in state["plan"]["figures"][:-1]] == pytest.approx(run.values[0])
    (tmp_path / "other").mkdir()
    random_run(example("express-45x8"), 2, tmp_path / "express")
    with serving(tmp_path / "other", tmp_path / "express") as client:
        assert client.ok("api/state")["page"] == "other" and b"express line" in client.ok("report").lower()


def test_a_folder_with_another_draft_or_a_damaged_one_is_refused(tmp_path):
    with serving(tmp_path, plant()):
        pass
    write_result(
        tmp_path / "run",
        parse_instance(plant(takt=13)),
        [plant()["current"] | {"sequence": [*"RRRBB"]}],
        method="hand",
    )
    assert "holds other files" in mmal("edit", tmp_path / "run", "--out", tmp_path / "run").err
    assert "another line" in mmal("edit", tmp_path / "run", "--out", tmp_path / "draft").err
    with sqlite3.connect(tmp_path / "draft/draft.sqlite") as base:
        base.execute("update steps set content = '{'")
    base.close()
    assert "is damaged" in mmal("edit", tmp_path / "draft").err


def test_the_pages_types_have_the_servers_fields(client):
    declared = asset("api.d.ts", "cli.workbench")
    state = client.edit("move task", task="c", station=2, index=5)
    plan = client.edit("move task", task="c", station=2, index=5)["plan"]
    sent = {
        "State": state,
        "Line": state["line"],
        "Plan": plan,
        "Place": plan["board"]["places"][0],
        "Block": plan["board"]["places"][2]["blocks"][-1],
        "Breach": plan["breaches"][0],
        "Figure": plan["figures"][0],
        "Target": client.ok("api/targets?task=f")[0],
    }
    for name, fields in sent.items():
        body = re.search(rf"interface {name} {{(.*?)\n}}", declared, re.S)[1]
        assert {*re.findall(r"\n  (\w+):", body)} <= fields.keys() <= {*re.findall(r"\n  (\w+)\??:", body)}, (
            name
        )
    for record in get_args(requests.Edit.model_fields["edit"].annotation):
        do = " \\| ".join(f'"{each}"' for each in get_args(record.model_fields["do"].annotation))
        assert {
            "do",
            *re.findall(r"; (\w+)", re.search(rf"do: {do}.*", declared)[0]),
        } == record.model_fields.keys()
