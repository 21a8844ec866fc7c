"""Whatever an instance calls its things, each export of a plan reads back as that plan."""

import json
import os
import random

import pytest

from cli.exports.formats import WRITERS
from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.readers import ReadOptions, read_instance, read_instance_and_plan
from evaluation.readers.cells import clean
from evaluation.readers.spelling import spelt, unspelt
from tests.command_line import mmal
from tests.quick_runs import hand_line, random_run

SEEDS = range(int(os.environ.get("MMAL_NAME_SEEDS", 4)))
WORDS = [
    *("Task", "Station", "Total", "Worker", "Model", "Order", "Position", "Line", "Summary", "none", "n/a"),
    *("1", "01", "1.0", "2", "10", "1e3", "1.0E+01", "S1", "s2", "4-6", "1,5", "12:30", "TRUE", "-", "---"),
    *("#N/A", "#REF!", "=1+1", '="7"', "'=x", "@a", "A!B1", "_x000D_", "_x005F_", "<U+0041>", "PT1H00M0S"),
    *(
        "[a",
        "b]",
        "{}",
        "<r>a</r>",
        "{=1}",
        "http://a.b",
        "Seats, heated",
        'Rim 19"',
        "Nav+",
        "a;b|c",
        "x" * 240,
    ),
]
LETTERS = [
    *" \t\n\r\0\x1a\x7f\x85\xa0\xad\u2028\u200b\u202e\ufeff\uffff",
    *"'\",;:|\\/+*?[]<>&#.",
    *"aA\xdf\xe9\u0301\u0338\u212b\uff21\u05e9\u8eca\U0001f697",
]


def names_from(rng, count):
    """Many differ from another by a single letter."""
    names = {}
    while len(names) < count:
        name = rng.choice([*names] if names and rng.random() < 0.5 else WORDS)
        for _ in range(rng.choice([0, 0, 1, 1, 3])):
            at = rng.choice([0, len(name), rng.randrange(len(name) + 1)])
            name = name[:at] + rng.choice(LETTERS) + name[at:]
        names[rng.choice(LETTERS) if rng.random() < 0.1 else name] = None
    return [*names]


def paced(rng, **fields):
    models, tasks = names_from(rng, 3), names_from(rng, 6)
    return {
        "kind": "paced",
        "name": names_from(rng, 1)[0],
        "objectives": ["cycle_time", "rate_variation"],
        "launch_interval": 10,
        "models": [{"name": name, "demand": 2} for name in models],
        "stations": [{"name": name} for name in names_from(rng, 3)],
        "tasks": [
            {"name": name, "times": [3, 4, at], "description": tasks[at - 1]} for at, name in enumerate(tasks)
        ],
    } | fields


def day(rng):
    line, options, colours = paced(rng, cyclic=False), names_from(rng, 3), names_from(rng, 3)
    for at, model in enumerate(line["models"]):
        model |= {"options": options[:at], "colour": colours[at]}
    orders = [
        {"name": name, "model": line["models"][at % 3]["name"]} for at, name in enumerate(names_from(rng, 6))
    ]
    return line | {"orders": orders, "spacing": [{"option": options[0], "most": 1, "window": 2}]}


def bare_day(rng):
    return day(rng) | {"tasks": [], "stations": [], "objectives": ["spacing_high"]}


def staffed(rng, **fields):
    line, (measure, tool, header) = paced(rng, **fields), names_from(rng, 3)
    for task in line["tasks"]:
        task |= {"uses": {measure: 1}, "tools": [tool], "columns": {header: task["name"]}}
    workers = [{"name": name} for name in names_from(rng, 6)]
    return line | {"workers": workers, "measures": [{"name": measure}], "tools": [{"name": tool}]}


def express(rng):
    tasks = [{"name": name, "modes": [{"times": [[4], [3]]}]} for name in names_from(rng, 4)]
    return {
        "kind": "express",
        "name": "lines",
        "objectives": ["cycle_time"],
        "models": [{"name": names_from(rng, 1)[0]}],
        "lines": [{"name": name, "share": 0.5, "stations": 2} for name in names_from(rng, 2)],
        "tasks": tasks,
    }


def two_sided(rng):
    line = read_instance("two-sided-30x6").instance.to_json()
    for part in ("models", "customers", "stations"):
        for each, name in zip(line[part], names_from(rng, len(line[part])), strict=True):
            each["name"] = name
    return line


LINES = {
    "shared": paced,
    "per-model": lambda rng: paced(rng, assignment="per-model"),
    "workers": staffed,
    "sides": lambda rng: staffed(rng, layout="two-sided"),
    "day": day,
    "bare day": bare_day,
    "bare day without orders": lambda rng: bare_day(rng) | {"orders": []},
    "express": express,
    "two-sided": two_sided,
}


def written(run, form, folder):
    data, path = WRITERS[form](run, [0]), folder / f"plan.{form}"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return path


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", LINES)
def test_every_export_reads_back_with_any_names(tmp_path, kind, seed):
    data = LINES[kind](random.Random(f"{kind} {seed}"))
    (tmp_path / "line.json").write_text(json.dumps(data))
    run = random_run(parse_instance(data), 1)
    plan = json.loads(WRITERS["json"](run, [0]))[0]["plan"]
    # The CSV file of a day is its launch list, without the balance.
    for form in ("json", "parquet", "xlsx", *["csv"] * (kind != "day")):
        path = written(run, form, tmp_path)
        assert read_instance_and_plan(tmp_path / "line.json", path)[1] == plan, form
        if data.get("tasks") and data["kind"] == "paced":
            today = read_instance(tmp_path / "line.json", ReadOptions(start_from=path)).instance.current
            assert today.model_dump(exclude_unset=True) == plan, form
    if kind == "sides":
        converted = read_instance(written(run, "two-sided", tmp_path).rename(tmp_path / "kind.json")).instance
        assert [each.name for each in converted.models] == line_for(run.instance).model_names


def test_a_cell_keeps_any_text_and_ordinary_names_are_not_coded():
    for name in names_from(random.Random(0), 3000):
        assert unspelt(clean(spelt(name))) == name
    for name in ("Tür links", 'Rim 19"', "a\nb", "[A] <5 kg>", "#12", "\u05e9\u05dc\u05d5\u05dd", "x_1_"):
        assert spelt(name) == name


def test_half_a_character_is_refused():
    with pytest.raises(InputError, match=r"tasks\[0\].name: should be a valid string"):
        parse_instance(hand_line(tasks=[{"name": "\ud83d", "times": [1]}]))


@pytest.mark.parametrize("name", ["control", "direction", "error", "return", "space"])
def test_the_reference_names_read_back(reference, tmp_path, name):
    file = reference / f"faults/names-{name}.json"
    instance = read_instance(file).instance
    run = random_run(instance, 1)
    for form in ("csv", "xlsx"):
        scored = mmal("evaluate", file, written(run, form, tmp_path), "--json").json()["objectives"]
        assert [scored[name] for name in run.objectives] == pytest.approx(run.values[0])
