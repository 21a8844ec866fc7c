"""Record what a release writes and offers, for the tests beside this file.

Run it in a checkout of that release, with the folder to write to:

    PYTHONPATH=. python PATH/TO/tests/released/record.py PATH/TO/tests/released/RELEASE

The files are zipped so that no editor or line-ending conversion changes their checksums.
"""

import inspect
import json
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from pkgutil import resolve_name
from unittest.mock import patch

import numpy as np
import typer

import islands
from cli.app import build_app
from evaluation.kinds import line_for, parse_instance
from evaluation.line import Line
from evaluation.paced import PacedInstance, PacedLine, generate
from evaluation.paced.objectives import OBJECTIVES
from evaluation.readers import ReadOptions, read_instance
from islands.studies.campaigns.folder import CampaignFolder
from tests.command_line import mmal

ALGORITHMS = ("nsga2", "mopso", "ga", "ma", "moaco", "pso")
NAMES = {
    "islands": islands.__all__,
    "islands.actors.session": ["ray_session"],
    "islands.algorithms.algorithm": ["Algorithm"],
    "evaluation.errors": ["InputError"],
    "evaluation.exact.result": ["ExactResult"],
    "evaluation.exact.solve": ["solve_exact", "minimise_with_cp_sat"],
    "evaluation.indicators": None,
    "evaluation.kinds": ["line_for", "parse_instance"],
    "evaluation.paced": ["PacedInstance", "PacedLine", "generate"],
    "evaluation.paced.objectives": ["OBJECTIVES"],
    "evaluation.readers": ["ReadOptions", "Reading", "read_instance", "read_instance_and_plan", "read_plan"],
}
"""None stands for every public name that the module defines."""
WITH_METHODS = ("islands.Model", "islands.Run", "islands.Settings")
ARGUMENT = (
    *("plans.sequence", "orders", "plans.station", "load", "mixed_load", "unit_time", "unfinished", "idle"),
    *("line.model_index", "line.task_index", "line.demand", "line.times"),
)
"""What docs/api.md says that an own objective's argument has."""

STUDY = """\
instances = ["instances/paced.json"]
seeds = 2

[budget]
epochs = 2

[settings.genetic]
file = "settings.toml"
islands = ["nsga2"]

[settings.swarm]
file = "settings.toml"
islands = ["mopso"]
"""
STOPPED_STUDY = """\
instances = ["parallel.json"]
seeds = 1

[budget]
epochs = 6

[settings.keys]
file = "settings.toml"
islands = ["mopso", "moaco"]
checkpoint_seconds = 1e-6
"""


def flags():
    """Each command's options, in every spelling."""
    return {
        name: sorted(
            flag for each in command.params for flag in each.opts + each.secondary_opts if flag[0] == "-"
        )
        for name, command in typer.main.get_command(build_app()).commands.items()
    }


def describe(thing):
    """The arguments that a callable takes by position and by keyword, and the members of a class or dict."""
    members = thing if isinstance(thing, dict) else []
    if inspect.isclass(thing):
        ours = [each for each in thing.__mro__ if each.__module__.startswith(("islands", "evaluation"))]
        members = {name for each in ours for name in (*vars(each), *inspect.get_annotations(each))}
    if hasattr(thing, "model_rebuild"):
        thing.model_rebuild()
    arguments = []
    with suppress(TypeError, ValueError):
        arguments = list(inspect.signature(thing).parameters.values())
    return {
        "positional": [each.name for each in arguments if each.kind == each.POSITIONAL_OR_KEYWORD],
        "keywords": [each.name for each in arguments if each.kind == each.KEYWORD_ONLY],
        "required": [each.name for each in arguments if each.default is each.empty],
        "members": sorted(name for name in members if not name.startswith(("_", "model_"))),
    }


def names():
    found = {}
    for home, wanted in NAMES.items():
        module = import_module(home)
        own = [
            name
            for name, thing in vars(module).items()
            if name[0] != "_" and (getattr(thing, "__module__", None) == home or name == "INDICATORS")
        ]
        found |= {f"{home}.{name}": describe(getattr(module, name)) for name in wanted or own}
    # These two have more members, which only the package itself uses.
    documented = {
        "PacedInstance": [*PacedInstance.model_fields, "changed", "to_json"],
        "PacedLine": [name for name in describe(Line)["members"] if hasattr(PacedLine, name)],
    }
    for name, members in documented.items():
        found[f"evaluation.paced.{name}"]["members"] = sorted(members)
    # A `__new__` with a default hid that the constructor needs this.
    found["evaluation.paced.PacedLine"]["required"] = ["instance"]
    for owner in (*WITH_METHODS, *(f"evaluation.paced.{name}" for name in documented)):
        members = {name: getattr(resolve_name(owner), name, None) for name in found[owner]["members"]}
        found |= {
            f"{owner}.{name}": describe(each) for name, each in members.items() if inspect.isfunction(each)
        }
    return found


def objective_argument():
    """What an own objective is given for one plan of a small day of orders."""
    seen = {}

    def probe(run):
        seen.update({name: attrgetter(name)(run) for name in ARGUMENT})
        return np.zeros(len(run.plans.sequence))

    times = {"a": [6, 7], "b": [3, 8], "c": [9, 2], "d": [4, 5]}
    data = {
        "kind": "paced",
        "name": "probed",
        "objectives": ["probe"],
        "launch_interval": 10,
        "cyclic": False,
        "models": [{"name": "A", "demand": 3}, {"name": "B", "demand": 1}],
        "stations": [{"name": f"S{at}", "length": 12} for at in (1, 2, 3)],
        "tasks": [{"name": name, "times": each} for name, each in times.items()],
        "orders": [{"name": str(at), "model": model} for at, model in enumerate("AAAB")],
    }
    plan = {"sequence": list("ABAA"), "balance": [["a", "b"], ["d"], ["c"]]}
    OBJECTIVES["probe"] = probe
    try:
        line = line_for(parse_instance(data))
        line.score(line.read_plans([plan]), ["probe"])
    finally:
        del OBJECTIVES["probe"]
    return {name: each if isinstance(each, dict) else each.tolist() for name, each in seen.items()}


def _run(*arguments):
    outcome = mmal(*arguments)
    assert outcome.code == 0, outcome.err
    return outcome


def _write_instances():
    small = ("--products", 8, "--tasks", 10, "--stations", 3, "--models", 3)
    _run("generate", *small, "--out", "instances/paced.json")
    _run("generate", *small, "--style", "integrated", "--out", "instances/per-model.json")
    _run("generate", "--kind", "express", "--tasks", 8, "--stations", 3, "--out", "instances/express.json")
    _run("generate", "--kind", "two-sided", "--products", 8, "--out", "instances/two-sided.json")
    _run("convert", "stoppage-20x10", "--objectives", "utility_work,rate_variation", "--out", "whole.json")
    paced = read_instance("instances/paced.json").instance
    times = [[7, 12, 9], [13, 8, 10], [10, 11, 14]]
    sequenced = paced.changed(tasks=[], station_times=times, launch_interval=10)
    sequenced = sequenced.changed(stations=[{"name": f"S{at}", "length": 14} for at in (1, 2, 3)], speed=1)
    Path("whole.json").rename("instances/stoppage.json")
    Path("instances/sequenced.json").write_text(json.dumps(sequenced.to_json()))
    _run("template", "template.xlsx")
    _run("convert", "template.xlsx", "--takt", 120, "--out", "instances/takt.json")


def _write_featured_instances():
    """Layouts, operators and days of orders. None has a single objective, which could end at its bound."""
    door = Path(islands.__file__).parents[1] / "examples/door.csv"
    flags = {
        "u": "--takt 90 --layout u --objectives stations,smoothness",
        "sided": "--takt 90 --layout two-sided --objectives operators,smoothness",
        "parallel": "--takt 40 --parallel --objectives operators,utility_work,smoothness",
        "confidence": "--takt 90 --confidence 0.9 --objectives stations,overrun_risk",
        "operators": "--operators 5 --objectives takt,smoothness",
        "ranked-u": "--takt 90 --layout u --objectives stations,smoothness --ranked",
    }
    for name, given in flags.items():
        demand = ("--demand", "Base=3,Comfort=2")
        _run("convert", door, *demand, *given.split(), "--out", f"instances/{name}.json")
    paced = read_instance("instances/paced.json").instance
    day = generate(products=14, stations=3, models=2, style="orders")
    for name, instance in {
        "idle-operators": paced.changed(takt=10_000, max_operators=100),
        "day": day,
        "ranked-day": day.changed(ranked=True),
    }.items():
        Path(f"instances/{name}.json").write_text(json.dumps(instance.to_json()))


def _write_featured_runs(common):
    for name in ("u", "parallel"):
        islands.solve(f"instances/{name}.json", islands=ALGORITHMS, out=f"solved/{name}", **common)
    for name in ("sided", "confidence", "operators", "ranked-u", "idle-operators", "day", "ranked-day"):
        islands.solve(f"instances/{name}.json", islands="nsga2,mopso", out=f"solved/{name}", **common)
    planned = islands.load_run("solved/day").launch_list()["order"].to_pylist()
    changes = {"replan": {"orders": planned}, "freeze": 3, "drop": [planned[5]], "max_moved": 6}
    replan = read_instance("instances/day.json", ReadOptions(**changes)).instance
    Path("instances/replan.json").write_text(json.dumps(replan.to_json()))
    islands.solve(replan, islands="nsga2,mopso", out="solved/replan", **common)


def _interrupt(progress):
    if progress.epoch == 2:
        raise KeyboardInterrupt


def _write_runs():
    brief = {"population": 6, "generations": 1, "polish": {"moves": 2000}}
    settings = islands.make_settings(overrides={"algorithms": dict.fromkeys(ALGORITHMS, brief)})
    Path("settings.toml").write_text(settings.to_toml())
    common = {"settings": settings, "epochs": 3, "seed": 1, "backend": "inline"}
    for name in ("paced", "sequenced", "express", "two-sided"):
        islands.solve(f"instances/{name}.json", islands=ALGORITHMS, out=f"solved/{name}", **common)
    for name in ("per-model", "takt"):
        islands.solve(f"instances/{name}.json", islands="nsga2,mopso", out=f"solved/{name}", **common)
    _write_featured_runs(common)
    with suppress(KeyboardInterrupt):
        common |= {"epochs": 6, "on_progress": _interrupt}
        islands.solve("instances/u.json", out="solved/interrupted", **common)
    _run("exact", "instances/sequenced.json", "--method", "enumerate", "--out", "solved/exact")
    Path("exports").mkdir()
    for run in Path("solved").iterdir():
        for form in ("json", "csv", "xlsx"):
            _run("export", run, "--out", f"exports/{run.name}.{form}")
    Path("study.toml").write_text(STUDY)
    _run("campaign", "study.toml", "--backend", "inline", "--out", "campaign")
    Path("exports/campaign.csv").write_text(
        _run("compare", "campaign", "--format", "csv", "--out", "../c").out
    )


def _write_unfinished():
    """On a straight line with parallel operators: a ranked run, and a campaign stopped in its cell."""
    shutil.copy("../files/settings.toml", ".")
    parallel = read_instance("../files/instances/parallel.json").instance
    ranked = parallel.changed(objectives=["operators", "smoothness", "utility_work"], ranked=True)
    common = {"settings": islands.make_settings(file="settings.toml"), "islands": ALGORITHMS, "seed": 1}
    islands.solve(ranked, epochs=3, backend="inline", out="solved/ranked-parallel", **common)

    Path("parallel.json").write_text(json.dumps(parallel.to_json()))
    Path("study.toml").write_text(STOPPED_STUDY)
    store = CampaignFolder.store

    def store_and_stop(folder, delivery):
        store(folder, delivery)
        if json.loads(delivery.files["run.json"])["epochs"] >= 2:
            raise KeyboardInterrupt

    with patch.object(CampaignFolder, "store", store_and_stop), suppress(KeyboardInterrupt):
        mmal("campaign", "study.toml", "--backend", "inline", "--out", "campaign")


def _zip(writers, folder, target):
    folder.mkdir()
    os.chdir(folder)
    for write in writers:
        write()
    for spare in Path("solved").glob("*/checkpoint.previous.arrow"):
        spare.unlink()
    shutil.make_archive(str(target / folder.name), "zip")


def main(target):
    target.mkdir(exist_ok=True)
    interface = {"flags": flags(), "names": names(), "objective_argument": objective_argument()}
    (target / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")
    with tempfile.TemporaryDirectory() as scratch:
        _zip([_write_instances, _write_featured_instances, _write_runs], Path(scratch, "files"), target)
        _zip([_write_unfinished], Path(scratch, "unfinished"), target)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
