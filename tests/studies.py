"""Small studies, and reading what the research commands write."""

import csv

import pyarrow as pa

from tests.command_line import mmal

INLINE = ("--backend", "inline")
BRIEF = "population = 6, generations = 1"


def write_study(folder, *, seeds=2, instances='["line-6x8"]', budget="epochs = 2", ga=BRIEF, more=""):
    file = folder / "study.toml"
    file.write_text(f"""
instances = {instances}
seeds = {seeds}
[budget]
{budget}
[settings.NSGA-II]
preset = "paper"
algorithms.nsga2 = {{ {BRIEF} }}
[settings.ga]
preset = "paper"
algorithms.ga = {{ {ga} }}
{more}
""")
    return file


def campaign(folder, *flags, **study):
    return mmal("campaign", write_study(folder, **study), "--out", folder / "out", *INLINE, *flags)


def results(folder):
    return pa.ipc.open_file(pa.py_buffer((folder / "results.arrow").read_bytes())).read_all().to_pylist()


def rows(file):
    with file.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))
