"""How a run searches, and the TOML file that says so."""

import re
from collections.abc import Mapping
from os import PathLike
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import Field, field_validator, model_validator

from evaluation.errors import InputError, in_file, unknown
from evaluation.line import Instance
from evaluation.readers.files.text import read_toml
from evaluation.records import Positive, PositiveCount, Record, check_limit, parse
from islands.algorithms.parameters import ALGORITHMS, OWN, PLAIN, PRESETS, AlgorithmParams, Replacement

MAX_ISLANDS = 4096
ISLANDS_PER_STEP = 16
"""Epochs lengthen by one step for this many islands, which keeps the archive's message rate level."""

_COUNTED = re.compile(r"(.*?)\s*\*\s*([0-9]{1,9})")


class Settings(Record):
    """How a run searches: its islands, their migration, and the algorithms' parameters."""

    islands: list[str] = Field(default_factory=lambda: ["nsga2", "mopso", "ga", "ma"])
    """One algorithm per island. `"nsga2*4"` and `"ga,ma"` are spelt out on reading."""
    topology: Literal["shared", "ring", "none"] = "shared"
    emigrants: Literal["all", "spread", "random"] = "all"
    emigrant_count: PositiveCount = 8
    """The most plans that leave an island per epoch, unless `emigrants` is `all`."""
    replacement: Replacement = "worst"
    lag: Annotated[PositiveCount, Field(le=100)] = 2
    """Plans found in one epoch arrive this many epochs later. 1 makes every island wait for the slowest."""
    archive_size: Annotated[PositiveCount, Field(le=100_000)] = 2000
    epoch_steps: Annotated[PositiveCount, Field(le=10_000)] | None = None
    checkpoint_seconds: Positive = 10.0
    stall_seconds: Positive = 60.0
    """How long to wait for room on a cluster, or for an actor that has gone silent."""
    algorithms: AlgorithmParams = Field(default_factory=AlgorithmParams)
    own_algorithms: dict[str, str] | None = None
    """Digests of the code of a user's own algorithms. It fills itself in, so that runs open without them."""

    @field_validator("islands", mode="before")
    @classmethod
    def _spell_out(cls, given: object) -> list[str]:
        entries = [given] if isinstance(given, str) else given
        if not isinstance(entries, list | tuple) or not all(isinstance(entry, str) for entry in entries):
            raise InputError('should be a list of algorithms, such as ["nsga2*2", "ma"]')
        names: list[str] = []
        for entry in filter(None, (part.strip().lower() for part in ",".join(entries).split(","))):
            name, count = (found[1], int(found[2])) if (found := _COUNTED.fullmatch(entry)) else (entry, 1)
            check_limit(len(names) + count, MAX_ISLANDS, "islands", "")
            names += [name] * count
        if not names:
            raise InputError(f"needs at least one of {', '.join(ALGORITHMS)}")
        return names

    @model_validator(mode="after")
    def _note_own_algorithms(self) -> Self:
        tables, recorded = dict(self.algorithms.model_extra or {}), self.own_algorithms or {}
        own = [name for name in dict.fromkeys([*self.islands, *tables]) if name not in ALGORITHMS]
        for name in own:
            if name in OWN:
                tables[name] = self.algorithms.of(name).model_dump(mode="json")
            elif name not in recorded:
                place = "islands" if name in self.islands else f"algorithms.{name}"
                raise InputError(unknown("algorithm", name, [*ALGORITHMS, *OWN]), place)
        if own or recorded:
            # The record is frozen for its users, not for its own validation.
            digests = {name: OWN[name].digest if name in OWN else recorded[name] for name in own}
            vars(self).update(
                own_algorithms=digests or None, algorithms=self.algorithms.model_copy(update=tables)
            )
        return self

    @property
    def steps(self) -> int:
        """Island steps in one epoch."""
        return self.epoch_steps or -(-len(self.islands) // ISLANDS_PER_STEP)

    def fitted_to(self, instance: Instance, cores: int = 1) -> Self:
        """These settings, with an island for each core and at least four, unless the islands were chosen.

        Ranked objectives have at least two. There is then one plan to find, and two long searches come nearer
        to it than four short ones.
        """
        if "islands" in self.model_fields_set:
            return self
        mix = ["nsga2", "ga"] if instance.ranked else self.islands
        count = min(max(cores, len(mix)), MAX_ISLANDS)
        # Grouped, so that the line which a run prints, such as `nsga2*2, ga`, repeats it as --islands.
        return self.model_copy(update={"islands": sorted((mix * count)[:count], key=mix.index)})

    def to_toml(self) -> str:
        """Every setting, as a file that `make_settings` reads back."""
        return tomli_w.dumps(self.model_dump(mode="json", exclude_none=True))


def make_settings(
    preset: str | None = "default",
    file: str | PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Settings:
    """A preset, then the TOML `file` over it, then `overrides` over that; None in them changes nothing.

    The file may name its own `preset`, which holds unless another than the default is asked for.
    """
    written = {} if file is None else read_toml(file)
    own_preset = written.pop("preset", "default")
    layers = {} if preset in (None, "default") else _preset(preset)
    if file is not None:
        with in_file(file):
            own_layers = _preset(own_preset)
            layers = _overlaid(layers or own_layers, written)
            parse(Settings, layers)
    return parse(Settings, _overlaid(layers, overrides or {}))


def _preset(name: object) -> dict[str, Any]:
    if not isinstance(name, str) or name not in PRESETS:
        raise InputError(unknown("preset", name, PRESETS), "preset")
    return {"algorithms": PRESETS[name] | dict.fromkeys(OWN if name != "default" else (), PLAIN)}


def _overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        # Weights are one choice: merged, they would keep objectives that the later layer left out.
        if isinstance(value, Mapping) and key != "weights" and isinstance(result.get(key, {}), Mapping):
            result[key] = _overlaid(result.get(key, {}), value)
        elif value is not None:
            result[key] = value
    return result
