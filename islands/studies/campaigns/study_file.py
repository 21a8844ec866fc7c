"""The study file: instances x settings x seeds, under one budget."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import Field, field_validator

from evaluation.errors import InputError, in_file
from evaluation.readers.files.text import read_toml
from evaluation.records import Count, Name, Record, check_limit, index_names, parse
from islands.algorithms.parameters import ALGORITHMS, OWN
from islands.settings import Settings, make_settings
from islands.stop import Stop
from islands.studies.campaigns.cells import MAX_CELLS, Campaign
from islands.studies.campaigns.instances import load_instances
from islands.studies.measures import measure_named


class TuneTable(Record):
    """A study file's `[tune]` table."""

    response: Name | None = None
    design: Name | None = None
    factors: dict[str, Any] = Field(min_length=1)


class _File(Record):
    instances: list[Any] = Field(min_length=1)
    seeds: list[Count] = Field(default_factory=lambda: [1, 2, 3, 4, 5], min_length=1)
    indicators: list[Name] = Field(default_factory=list)
    budget: Stop
    settings: dict[Name, dict[str, Any]] = Field(default_factory=dict)
    tune: TuneTable | None = None

    @field_validator("instances", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: object) -> object:
        return [given] if isinstance(given, str | dict) else given

    @field_validator("seeds", mode="before")
    @classmethod
    def _count_out(cls, given: object) -> object:
        if type(given) is int and given > 0:
            check_limit(given, MAX_CELLS, "seeds", "")
            return list(range(1, given + 1))
        if not isinstance(given, list):
            raise InputError(f"should be a count from 1, or a list of seeds; got {given!r:.60}")
        return given


class Study(NamedTuple):
    """A study file as read, with notes on how its instances were understood."""

    campaign: Campaign
    tune: TuneTable | None
    notes: list[str]


def read_study(path: Path) -> Study:
    """Read a study's TOML and its instances. Paths in it start from its folder. Raises InputError."""
    with in_file(path):
        file = parse(_File, read_toml(path))
        if file.budget == Stop():
            raise InputError("needs seconds, evaluations, epochs or stagnation", "budget")
        index_names(map(str, file.seeds), "seeds")
        indicators = [measure_named(name, f"indicators[{at}]") for at, name in enumerate(file.indicators)]
        tables = file.settings or {"default": {}}
        contenders = {name: _settings(name, table, path.parent) for name, table in tables.items()}
        notes: list[str] = []
        instances = load_instances(file.instances, path.parent, notes)
        return Study(Campaign(instances, contenders, file.seeds, file.budget, indicators), file.tune, notes)


def _settings(name: str, table: dict[str, Any], base: Path) -> Settings:
    overrides = dict(table)
    preset, file = overrides.pop("preset", None), overrides.pop("file", None)
    # A column headed NSGA-II must not hold the results of the default mix.
    word = re.sub(r"[\W_]", "", name.lower()).replace("ii", "2")
    word = name.lower() if name.lower() in OWN else word
    if word in (*ALGORITHMS, *OWN) and not (file and "islands" in read_toml(base / str(file))):
        overrides.setdefault("islands", [word])
    try:
        for key in overrides.keys() & {*_File.model_fields, *Stop.model_fields}:
            home = "in [budget]" if key in Stop.model_fields else "above the first table"
            raise InputError(f"is the same for all settings; put it {home}", key)
        return make_settings(preset, None if file is None else base / str(file), overrides)
    except InputError as error:
        if error.file:
            raise
        raise InputError(error.cause, ".".join(filter(None, ("settings", name, error.place)))) from None
