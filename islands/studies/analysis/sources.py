"""Gathering runs from campaigns, run folders and other tools' files, under names that tell them apart."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from evaluation.errors import InputError
from evaluation.examples import example_names
from evaluation.indicators import pareto_front
from evaluation.line import Instance
from islands.run import Run
from islands.storage.folder import HISTORY, INFO, RunFolder
from islands.storage.results import load_run
from islands.storage.tables import history_rows, history_table
from islands.studies.analysis.imported_fronts import read_fronts
from islands.studies.analysis.imported_plans import read_entries, rescored
from islands.studies.campaigns.cells import budget_text, contender_key, overshoot
from islands.studies.campaigns.folder import MANIFEST, CampaignFolder, Manifest, Result
from islands.studies.outcomes import Outcome, Snapshot, instance_key


@dataclass
class Gathered:
    """The runs that the sources hold, with notes for the user."""

    runs: list[Outcome] = field(default_factory=list)
    given: list[Outcome] = field(default_factory=list)
    """Fronts to measure against, which do not compete."""
    indicators: list[str] = field(default_factory=list)
    timed: bool = False
    """Whether any run had a budget in seconds."""
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    """What a reader of the tables has to know."""
    provisional: bool = False
    """Whether some runs have yet to finish."""


def gather(
    sources: Sequence[str],
    references: Sequence[str] = (),
    objectives: Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    lines: Sequence[Instance] = (),
    ranked: bool = False,
) -> Gathered:
    """A source is a path, or `NAME=path`. An exact solver's run is a reference, unless it is given a name.

    Files may be for the instances of the folders, or for `lines`. For any other, `ranked` says how to judge.
    """
    found, instances = Gathered(), _Instances(lines, ranked)
    places = [(*each, False) for text in sources for each in expand(text)]
    places += [(*each, True) for text in references for each in expand(text)]
    distinct = {(name, path.resolve(), given): (name, path, given) for name, path, given in places}
    read: dict[int, list[Outcome]] = {}
    # Folders come first, since they say which instances and objectives the files can mean.
    for at, (name, path, given) in sorted(
        enumerate(distinct.values()), key=lambda each: not each[1][1].is_dir()
    ):
        if (path / MANIFEST).is_file():
            outcomes = _from_campaign(path, found)
        elif path.is_dir():
            run = load_run(path)
            outcomes = [_from_run(run, path, found)]
            given = given or (run.info.settings is None and not name)
        elif (entries := read_entries(path, decimal, encoding, found.notes)) is not None:
            outcomes = rescored(path, entries, instances.loaders, found.caveats)
        else:
            outcomes = read_fronts(path, instances.objectives, found.notes, objectives, decimal, encoding)
            if not given:
                found.caveats.append(f"{path} has no plans to score, so its values are taken on trust.")
        outcomes = _renamed([instances.matched(each, found.notes) for each in outcomes], name)
        if given:
            found.given += outcomes
        else:
            read[at] = outcomes
    named = {name for name, _, _ in places if name}
    found.runs = _once(
        _told_apart([each for at in sorted(read) for each in read[at]], named, found.notes), found.notes
    )
    if not found.runs:
        hint = "; an exact run is a reference, and competes only as NAME=folder" if found.given else ""
        raise InputError(f"there is no finished run to compare{hint}")
    contenders, pairs = (
        {run.contender for run in found.runs},
        {(run.instance, run.contender) for run in found.runs},
    )
    if len(read) > 1 and len(contenders) > 1 and len(pairs) == len({instance for instance, _ in pairs}):
        raise InputError(
            "the contenders have no instance in common, so their fronts cannot be compared;"
            " --scenarios sets the plans of run folders side by side"
        )
    compared = {run.instance for run in found.runs}
    if unused := {each.instance for each in found.given} - compared:
        found.notes.append(
            f"No run is for the reference's instance {min(unused)!r}, or for its data and objectives."
        )
    found.notes, found.caveats = (list(dict.fromkeys(each)) for each in (found.notes, found.caveats))
    return found


def campaign_outcomes(path: Path, manifest: Manifest, results: Mapping[str, Result]) -> list[Outcome]:
    """The cells that have ended, by instance and settings. One that failed has an empty front."""
    outcomes = []
    ranked = {cell.instance for cell in manifest.cells if cell.key in results and results[cell.key].ranked}
    instances, contenders = (
        {name: at for at, name in enumerate(names)} for names in (manifest.instances, manifest.settings)
    )
    for cell in sorted(
        manifest.cells, key=lambda cell: (instances[cell.instance], contenders[cell.settings])
    ):
        result, entry = results.get(cell.key), manifest.instances[cell.instance]
        if result and result.info.status != "partial":
            run = result.run if result.front is not None else None
            folder = CampaignFolder(path).cell_path(cell.key)
            outcome = Outcome(
                cell.instance,
                cell.settings,
                str(cell.seed),
                tuple(entry.objectives),
                np.empty((0, len(entry.objectives))) if result.front is None else pareto_front(result.front),
                str(path),
                run.search_seconds if run else np.nan,
                run.evaluations if run else np.nan,
                instance_key=entry.key,
                contender_key=manifest.settings[cell.settings].key,
                budget=budget_text(manifest.budget),
                proven=bool(run and run.stopped_by == "bound"),
                ranked=cell.instance in ranked,
                folder=folder if run else None,
                trace=partial(_trace, folder, len(entry.objectives)) if run else list,
            )
            outcomes.append(outcome)
    return outcomes


def expand(text: str) -> Iterator[tuple[str | None, Path]]:
    """The campaigns, runs or file that a source stands for, each with the name that it was given."""
    name, _, rest = text.partition("=")
    named = bool(name and rest) and not Path(text).exists()
    path = Path(rest if named else text).expanduser()
    if path.name in (MANIFEST, INFO, "results.arrow", "results.parquet", "front.arrow") and path.is_file():
        path = path.parent
    inner = [path]
    if path.is_dir() and not _is_result(path):
        inner = sorted(filter(_is_result, path.iterdir()))
        if not inner:
            raise InputError("is neither a campaign nor a run folder, and holds none", file=path)
    return ((name if named else None, each) for each in inner)


def _is_result(path: Path) -> bool:
    return (path / MANIFEST).is_file() or (path / INFO).is_file()


def _from_campaign(path: Path, found: Gathered) -> list[Outcome]:
    folder = CampaignFolder(path)
    manifest = folder.read_manifest()
    results = {cell.key: result for cell in manifest.cells if (result := folder.result(cell.key))}
    outcomes = campaign_outcomes(path, manifest, results)
    found.indicators = found.indicators or manifest.indicators
    found.timed |= manifest.budget.seconds is not None
    if lacking := len(manifest.cells) - len(outcomes):
        found.provisional = True
        found.caveats.append(
            f"Provisional: {lacking:,} of {len(manifest.cells):,} runs of {path} have yet to finish."
        )
    if failed := sum(each.info.status == "failed" for each in results.values()):
        found.provisional = True
        found.caveats.append(f"{path}: {failed:,} of its runs failed, and count as having found nothing.")
    finished = [each for each in results.values() if each.front is not None]
    found.caveats += overshoot(manifest.budget, [each.run for each in finished if each.run])
    if len({each.run.versions.get("code") for each in finished if each.run}) > 1:
        found.caveats.append(f"{path}: the runs were made by more than one version of the search code.")
    if len({each.info.hardware.processor for each in finished if each.info.hardware}) > 1:
        found.caveats.append(
            f"{path}: the runs were made on more than one kind of processor, which affects times."
        )
    return outcomes


def _from_run(run: Run, path: Path, found: Gathered) -> Outcome:
    info = run.info
    if info.status != "finished":
        found.provisional = True
        found.caveats.append(f"Provisional: the run {path} is {info.status}, and counts as last saved.")
    found.notes += run.faults
    found.timed |= bool(info.stop and info.stop.seconds)
    counts = Counter(info.settings.islands if info.settings else [info.method])
    return Outcome(
        _name_of(run.instance),
        "+".join(name if count == 1 else f"{name}*{count}" for name, count in counts.items()),
        str(info.seed or 0),
        tuple(run.objectives),
        pareto_front(run.values[run.front["violation"].to_numpy() == 0]),
        str(path),
        info.search_seconds,
        info.evaluations if info.settings else np.nan,
        instance_key=instance_key(run.instance),
        contender_key=contender_key(info.settings, info.stop) if info.settings else info.method,
        budget=budget_text(info.stop) if info.stop else None,
        proven=info.stopped_by == "bound" or info.details.get("status") == "optimal",
        ranked=run.instance.ranked,
        folder=path,
        trace=partial(_trace, path, len(run.objectives)) if info.settings else list,
    )


def _name_of(instance: Instance) -> str:
    bundled = instance.name.removeprefix("example-")
    return bundled if bundled in example_names() else instance.name


def _instance_in(folder: Path) -> Instance:
    return RunFolder(folder).read_info_and_instance()[1]


def _trace(path: Path, objectives: int) -> list[Snapshot]:
    try:
        table = RunFolder(path).read_table(HISTORY, history_table([], objectives).schema)
    except InputError:
        return []
    return [Snapshot(row.seconds, row.evaluations, row.values) for row in history_rows(table, objectives)]


class _Instances:
    """The same data under two names are one instance, and other data under one name are two."""

    def __init__(self, lines: Sequence[Instance], ranked: bool) -> None:
        self.objectives = {_name_of(each): tuple(each.objectives) for each in lines}
        self.loaders: dict[str, Callable[[], Instance]] = {_name_of(each): each.model_copy for each in lines}
        self._names = {instance_key(each): _name_of(each) for each in lines}
        self._ranked = defaultdict(lambda: ranked, {_name_of(each): each.ranked for each in lines})

    def matched(self, run: Outcome, notes: list[str]) -> Outcome:
        name = run.instance
        if key := run.instance_key:
            if key not in self._names and name in self.objectives:
                name = f"{name} ({key[:6]})"
                notes.append(
                    f"{run.source}: its {run.instance} has other data or objectives, so it is called {name}."
                )
            name = self._names.setdefault(key, name)
            self._ranked[name] = run.ranked
        if run.folder:
            self.loaders.setdefault(name, partial(_instance_in, run.folder))
        run = replace(run, instance=name, ranked=self._ranked[name])
        return run.in_order(self.objectives.setdefault(name, run.objectives))


def _renamed(outcomes: list[Outcome], name: str | None) -> list[Outcome]:
    if not name:
        return outcomes
    several = len({each.contender for each in outcomes}) > 1
    return [replace(each, contender=f"{name} {each.contender}" if several else name) for each in outcomes]


def _told_apart(runs: list[Outcome], named: set[str], notes: list[str]) -> list[Outcome]:
    """Runs of one name with other settings on one instance are not pooled, unless the user named them."""
    keys: dict[tuple[str, str], set[str | None]] = defaultdict(set)
    origins: dict[tuple[str, str | None], str] = {}
    for run in runs:
        keys[run.instance, run.contender].add(run.contender_key)
        origins.setdefault((run.contender, run.contender_key), run.source)
    mixed = {contender for (_, contender), own in keys.items() if len(own) > 1}
    for contender in sorted(mixed):
        fate = (
            "they are pooled, as named"
            if contender in named
            else "each is named after its first source (NAME=path)"
        )
        notes.append(f"The runs called {contender} differ in settings, budget or source; {fate}.")
    return [
        replace(run, contender=f"{run.contender} ({origins[run.contender, run.contender_key]})")
        if run.contender in mixed - named
        else run
        for run in runs
    ]


def _once(runs: list[Outcome], notes: list[str]) -> list[Outcome]:
    """A seed that is run twice is not two independent runs."""
    distinct: dict[object, Outcome] = {}
    for run in runs:
        origin = run.contender_key if run.instance_key else run.front.tobytes()
        distinct.setdefault((run.instance, run.contender, run.seed, origin), run)
    if repeats := len(runs) - len(distinct):
        notes.append(
            f"{repeats:,} of {len(runs):,} runs are left out: same instance, settings and seed as another."
        )
    return list(distinct.values())
