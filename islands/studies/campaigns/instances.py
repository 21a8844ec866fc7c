"""A study's instances: files, globs, bundled examples and generated lines."""

import glob
import inspect
import re
from collections import Counter
from pathlib import Path
from typing import Any

from evaluation.errors import InputError, unknown
from evaluation.examples import example_names, example_path
from evaluation.kinds import kind_package
from evaluation.line import Instance
from evaluation.readers import ReadOptions, read_instance
from evaluation.readers.orders.renault import is_renault
from evaluation.records import Count, Name, Record, check_limit, parse
from islands.studies.outcomes import instance_key

MAX_INSTANCES = 5_000


class _File(ReadOptions):
    file: Name
    name: Name | None = None


class _Generated(Record):
    generate: Name
    name: Name | None = None
    objectives: list[str] | None = None
    seed: Count | None = None
    seeds: list[Count] | None = None
    style: Name | None = None
    products: Count | None = None
    tasks: Count | None = None
    stations: Count | None = None
    models: Count | None = None
    customers: Count | None = None


def load_instances(entries: list[Any], base: Path, notes: list[str]) -> list[Instance]:
    """With distinct names. Paths are relative to `base`, the study file's folder."""
    found: dict[str, tuple[Instance, str]] = {}
    for position, entry in enumerate(entries):
        place = f"instances[{position}]"
        try:
            loaded = _load(entry, base, notes)
        except InputError as error:
            if error.file:
                raise
            raise InputError(error.cause, ".".join(filter(None, (place, error.place)))) from None
        for instance, origin in loaded:
            if twin := found.get(key := instance_key(instance)):
                notes.append(f"{origin} is the same problem as {twin[1]}, and is left out.")
            found.setdefault(key, (instance, origin))
        check_limit(len(found), MAX_INSTANCES, "instances", place)
    uses = Counter(instance.name for instance, _ in found.values())
    named = [each.changed(name=origin) if uses[each.name] > 1 else each for each, origin in found.values()]
    for name, count in Counter(instance.name for instance in named).items():
        if count > 1:
            raise InputError(f"{count} are called {name!r}; give each entry a name", "instances")
    return named


def _load(entry: object, base: Path, notes: list[str]) -> list[tuple[Instance, str]]:
    """Each instance with a longer name for it, should its own be taken."""
    if isinstance(entry, str):
        entry = {"file": entry}
    if not isinstance(entry, dict) or not {"file", "generate"} & entry.keys():
        raise InputError("should be a path, a glob, an example's name, or a table with file or generate")
    if "generate" in entry:
        return _generated(parse(_Generated, entry))
    spec = parse(_File, entry)
    options = {name: getattr(spec, name) for name in spec.given() if name in ReadOptions.model_fields}
    for name, value in options.items():
        if isinstance(value, Path) and (name != "previous" or (base / value).exists()):
            options[name] = base / value
        elif name in ("also", "add"):
            options[name] = [base / each for each in value]
    if spec.precedence and (base / spec.precedence).is_file():
        options["precedence"] = str(base / spec.precedence)
    paths = _matches(spec.file, base)
    layout = "".join(f" {name}={options[name]:g}" for name in ("stations", "takt") if name in options)
    loaded = []
    for path, shown in paths.items():
        instance, said = read_instance(path, ReadOptions(**options))
        notes += [f"{shown}: {note}" for note in said]
        if shown in example_names():
            instance = instance.changed(name=shown)
        if spec.name:
            instance = instance.changed(name=spec.name + (f" {Path(shown).stem}" if len(paths) > 1 else ""))
        loaded.append((instance, shown + layout))
    return loaded


def _matches(pattern: str, base: Path) -> dict[str, str]:
    """Paths to read, each with its spelling in the study."""
    pattern = str(Path(pattern).expanduser()) if pattern.startswith("~/") else pattern
    if _is_instance(base / pattern):
        return {str(base / pattern): pattern}
    if pattern in example_names():
        return {str(example_path(pattern)): pattern}
    if "\\" in pattern:
        return _matches(pattern.replace("\\", "/"), base)
    names = sorted(glob.glob(pattern, root_dir=base, recursive=True), key=_naturally)
    # Excel keeps a ~$ file beside each open workbook.
    names = [name for name in names if _is_instance(base / name) and not Path(name).name.startswith("~$")]
    check_limit(len(names), MAX_INSTANCES, "instances", "file")
    if not names:
        bare = "" if re.search(r"[/.*]", pattern) else f", and {unknown('example', pattern, example_names())}"
        raise InputError(f"no file matches {pattern!r} from the folder {base.resolve()}{bare}")
    return {str(base / name): name for name in names}


def _is_instance(path: Path) -> bool:
    return path.is_file() or is_renault(path)


def _naturally(name: str) -> list[int | str]:
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]+)", name))]


def _generated(spec: _Generated) -> list[tuple[Instance, str]]:
    generate = kind_package(spec.generate).generate
    sizes = spec.model_dump(exclude={"generate", "name", "objectives", "seed", "seeds"}, exclude_none=True)
    for name in sizes.keys() - inspect.signature(generate).parameters:
        raise InputError(f"does not apply to the {spec.generate} kind", name)
    if spec.seeds is not None and (spec.seed is not None or not spec.seeds):
        raise InputError("give either one seed, or a list of seeds", "seeds")
    seeds = spec.seeds or [spec.seed or 0]
    check_limit(len(seeds), MAX_INSTANCES, "instances", "seeds")
    loaded = []
    for seed in seeds:
        instance = generate(**sizes, seed=seed)
        if spec.objectives is not None:
            instance = instance.changed(objectives=spec.objectives)
        if spec.name:
            instance = instance.changed(name=spec.name + (f"-{seed}" if spec.seeds else ""))
        loaded.append(
            (instance, " ".join([instance.name, *(f"{key}={size}" for key, size in sizes.items())]))
        )
    return loaded
