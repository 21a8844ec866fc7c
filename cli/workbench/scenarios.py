"""Named scenarios: each an ordinary run folder with one plan."""

import re
from itertools import count
from pathlib import Path
from typing import Any

from cli.results.runs import command_text
from cli.studies.scenarios import Scenario, scenario_of, side_by_side
from cli.workbench.draft import Draft
from cli.workbench.picture import today_of
from evaluation.errors import InputError
from evaluation.files import replace
from evaluation.paced import PacedInstance
from islands import Run, RunFailed, load_run
from islands.storage import write_result
from islands.storage.folder import INFO, RunFolder

METHOD = "edit"
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
"""Windows allows no folder of these names."""


def as_run(draft: Draft, folder: Path | None = None, name: str | None = None) -> Run:
    """The draft as a run, with its pins. Raises InputError if it cannot be scored."""
    if gaps := draft.read.gaps:
        raise InputError(f"this plan cannot be scored yet: {gaps[0].message}")
    details = {"scenario": name, "pins": draft.pins.model_dump()}
    instance, plan = draft.line.instance, draft.plan
    try:
        return write_result(folder, instance, [plan], method=METHOD, overwrite=True, details=details)
    except RunFailed as error:
        raise OSError(str(error)) from None


class Scenarios:
    """The run folders in one folder. A name that a request gives is only ever looked up among them."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def folders(self) -> dict[str, Path]:
        """By name, oldest first."""
        found = {}
        for file in sorted(self._folder.glob(f"*/{INFO}"), key=lambda file: file.stat().st_mtime_ns):
            try:
                name = RunFolder(file.parent).read_info().details.get("scenario")
            except InputError:
                name = None
            found[name if name and name not in found else file.parent.name] = file.parent
        return found

    def save(self, name: str, draft: Draft, overwrite: bool) -> Path:
        """Raises InputError if the name is taken, unless `overwrite`."""
        if not (name := name.strip()):
            raise InputError("a scenario needs a name")
        if (folder := self.folders().get(name)) and not overwrite:
            raise InputError(f"there is a scenario named {name} already")
        folder = folder or free_folder(self._folder, name)
        as_run(draft, folder, name)
        return folder

    def remove(self, name: str) -> None:
        """Set aside, in `removed`."""
        folder, aside = self._named(name), self._folder.with_name("removed")
        aside.mkdir(exist_ok=True)
        replace(folder, free_folder(aside, name))

    def draft(self, name: str) -> Draft:
        """The scenario, to go on from."""
        return draft_of(load_run(self._named(name)), None, f"Open {name}")

    def table(self, draft: Draft) -> dict[str, Any]:
        """Today's plan, the draft and every scenario, as `side_by_side` sets them."""
        today, saved, columns, faults = today_of(draft.line), [], [], []
        if today and today.objectives:
            columns.append(Scenario(today.label, today.line.instance, today.plan))
        columns.append(Scenario("Draft", draft.line.instance, draft.plan))
        for name, folder in self.folders().items():
            try:
                columns.append(scenario_of(name, load_run(folder)))
                saved.append({"name": name, "folder": str(folder), "command": command_text("show", folder)})
            except InputError as error:
                faults.append(f"{name} is left out: {error}")
        return side_by_side(columns) | {"saved": saved, "faults": faults}

    def _named(self, name: str) -> Path:
        if name not in (folders := self.folders()):
            raise InputError(f"there is no scenario named {name}")
        return folders[name]


def draft_of(run: Run, which: str | None, label: str) -> Draft:
    """One plan of a paced line's run, chosen as by `--plan`."""
    if not isinstance(run.instance, PacedInstance):
        raise InputError("is not a paced line", file=run.folder)
    plan, instance = scenario_of("", run, which).plan, run.instance
    if run.info.method == METHOD and (pins := run.info.details.get("pins")):
        instance = instance.model_copy(update={"pinned": type(instance.pinned)(**pins)})
    return Draft.of(instance, plan, label)


def free_folder(parent: Path, name: str) -> Path:
    """A path in `parent` that is not taken, and that is safe whatever the name holds."""
    word = re.sub(r"[\W_]+", "-", name.lower()).strip("-")[:60] or "plan"
    word += "-plan" * bool(_DEVICES.fullmatch(word))
    choices = (parent / (word if number == 1 else f"{word}-{number}") for number in count(1))
    return next(path for path in choices if not path.exists())
