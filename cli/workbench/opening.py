"""From a run folder, a file or an upload to a desk, asking where the reader is unsure."""

import re
import shutil
import sqlite3
from contextlib import suppress
from functools import cache
from itertools import count
from pathlib import Path, PureWindowsPath
from tempfile import mkdtemp
from typing import TYPE_CHECKING, Any

from cli.views import view_for
from cli.workbench import requests
from cli.workbench.desk import Desk
from cli.workbench.draft import Draft
from cli.workbench.jobs import Runner
from cli.workbench.question import Question
from cli.workbench.store import FILE, Store, digest, facts_in
from evaluation.errors import InputError
from evaluation.examples import example_names, example_path
from evaluation.kinds import line_for, parse_instance
from evaluation.line import Instance
from evaluation.paced import PacedInstance
from evaluation.readers import ReadOptions, read_instance
from evaluation.readers.files.text import read_json

if TYPE_CHECKING:
    from islands import Run

RUNS = Path("runs")


class Bench:
    """All that one server holds: at most one desk, and the file that was last read."""

    def __init__(self, out: Path | None = None) -> None:
        self.runner = Runner()
        self.desk: Desk | None = None
        self.question: Question | None = None
        self._out = out
        self._uploads: Path | None = None

    def close(self) -> None:
        """Free the folder, the jobs' process and the uploads."""
        self.runner.close()
        self._let_go()
        if self._uploads is not None:
            shutil.rmtree(self._uploads, ignore_errors=True)

    def start_page(self) -> dict[str, Any]:
        """What there is to open."""
        drafts = [{"name": name, "line": facts["name"]} for name, (_, facts) in self._drafts().items()]
        question = self.question and self.question.to_json()
        return {"examples": _examples(), "drafts": drafts, "question": question}

    def open_path(self, path: Path, options: ReadOptions, which: str | None = None) -> None:
        """What the command was given. Raises InputError, unless the page can ask about it."""
        is_run = (path / "run.json").is_file() and str(path) not in example_names()
        if which is not None and not is_run:
            raise InputError("chooses a plan of a run folder, and this is none", "--plan")
        if (path / FILE).is_file():
            options.refuse(options.given(), "does not apply to a draft; change its line in the page")
            self._resume(path)
        elif is_run:
            from islands import load_run

            run = load_run(path)
            reading = read_instance(path, options) if options.given() else (run.instance, [])
            self._begin(*reading, run=run, which=which)
        else:
            self._read(path, str(path), options, solve=False)
            if self.question and self.question.error and not self.question.has_answers:
                raise self.question.error

    def open_example(self, name: str) -> None:
        """A bundled example."""
        self._read(example_path(name), name, ReadOptions())

    def open_draft(self, name: str) -> None:
        """One that `start_page` lists."""
        if name not in (drafts := self._drafts()):
            raise InputError(f"there is no draft named {name}")
        self._resume(drafts[name][0])

    def upload(self, name: str, content: bytes) -> None:
        """Only the last part of `name` is used, for the line's name and the file's type."""
        self._uploads = self._uploads or Path(mkdtemp(prefix="mmal-edit-"))
        shown = PureWindowsPath(name).name or "upload"
        safe = re.sub(r"[^\w .()+-]", "_", shown[-60:]).strip(". ") or "upload"
        file = Path(mkdtemp(dir=self._uploads), safe)
        file.write_bytes(content)
        self._read(file, shown, ReadOptions())

    def answer(self, answer: requests.Answer) -> None:
        """Read the file in question again."""
        if (question := self.question) is None:
            raise InputError("there is no question to answer")
        self._read(question.file, question.shown, question.answered(answer))

    def _read(self, file: Path, shown: str, options: ReadOptions, solve: bool = True) -> None:
        notes: list[str] = []
        try:
            instance = read_instance(file, options, notes).instance
        except InputError as error:
            self.question = Question(file, shown, options, _naming(notes, file, shown), error)
        else:
            self._begin(instance, _naming(notes, file, shown), solve=solve)
            self.question = Question(file, shown, options, _naming(notes, file, shown))

    def _begin(
        self,
        instance: Instance,
        reading: list[str],
        run: "Run | None" = None,
        which: str | None = None,
        solve: bool = False,
    ) -> None:
        """The same input as before opens the draft that was made of it."""
        draft, is_rough = _first_draft(instance, run, which)
        origin = digest([instance.to_json(), draft and draft.plan])
        folder = self._folder_for(instance.name, origin)
        if facts_in(folder).get("step"):
            return self._resume(folder)
        store = self._store(folder)
        facts = {"origin": origin, "name": instance.name, "reading": reading}
        if draft:
            store.add(draft, is_rough=is_rough, **facts)
        else:
            store.note(revision=origin, **facts)
        desk = self._use(Desk(folder, store, self.runner, instance, draft))
        desk.given_run = run
        if run and draft and len(run.values) > 1 and run.objectives == draft.line.instance.objectives:
            if run.instance is instance:
                desk.show_front(run)
        elif is_rough or solve or not (draft or run):
            desk.solve()
        return None

    def _resume(self, folder: Path) -> None:
        if self.desk is not None and self.desk.folder == folder:
            self.question = None
            return
        store = self._store(folder)
        try:
            draft = store.go(0)
        except (ValueError, LookupError, TypeError, sqlite3.Error) as error:
            store.close()
            cause = f"is damaged ({error})" if store.facts.get("step") else "holds no draft"
            raise InputError(f"{cause}; name another folder with --out", file=folder / FILE) from None
        desk = self._use(Desk(folder, store, self.runner, draft.line.instance, draft))
        if store.facts.get("is_rough") and store.label(1) is None and store.facts["step"] == 1:
            desk.solve()
        elif (folder / "search").is_dir():
            from islands import load_run

            with suppress(InputError):
                run, own = load_run(folder / "search"), draft.line.instance.to_json()
                searched = run.instance.to_json()
                if all(
                    searched.get(field) == own.get(field) for field in {*own, *searched} - {"start", "pinned"}
                ):
                    desk.show_front(run)

    def _store(self, folder: Path) -> Store:
        if self.desk is not None and self.desk.folder == folder:
            self._let_go()
        return Store(folder)

    def _use(self, desk: Desk) -> Desk:
        self._let_go()
        self.desk, self.question = desk, None
        return desk

    def _let_go(self) -> None:
        if self.runner.is_busy:
            self.runner.close()
            self.runner = Runner()
        if self.desk is not None:
            self.desk.store.close()
            self.desk = None

    def _folder_for(self, name: str, origin: str) -> Path:
        if self._out is not None and self.desk is None:
            if not (self._out / FILE).exists() and self._out.exists() and _holds_anything(self._out):
                raise InputError("holds other files; name a new folder for the draft", file=self._out)
            if facts_in(self._out).get("origin", origin) != origin:
                raise InputError(
                    "holds the draft of another line or plan; name another folder", file=self._out
                )
            return self._out
        word = re.sub(r"[^\w.-]+", "-", name).strip(".-")[:60] or "line"
        choices = (self._parent / f"{word}-edit{f'-{number}' * (number > 1)}" for number in count(1))
        return next(path for path in choices if not path.exists() or facts_in(path).get("origin") == origin)

    @property
    def _parent(self) -> Path:
        return RUNS if self._out is None else self._out.parent

    def _drafts(self) -> dict[str, tuple[Path, dict[str, Any]]]:
        files = sorted(self._parent.glob(f"*/{FILE}"), key=lambda file: -file.stat().st_mtime_ns)
        found = {file.parent.name: (file.parent, facts_in(file.parent)) for file in files}
        return {name: each for name, each in found.items() if each[1].get("step")}


def _first_draft(instance: Instance, run: "Run | None", which: str | None) -> tuple[Draft | None, bool]:
    """None for another kind of line. The flag says that the plan is only a stand-in until one is found."""
    if not isinstance(instance, PacedInstance):
        return None, False
    if run is not None and len(run.values):
        from cli.workbench.scenarios import draft_of

        draft = draft_of(run, which, "The run's plan")
        if run.instance is not instance:
            draft = draft.with_plan(draft.plan, draft.label, Draft.of(instance, {}, "").line)
        return draft, False
    if given := instance.start[0] if instance.start else instance.current:
        label = "The start plan" if instance.start else "Today's plan"
        return Draft.of(instance, given.model_dump(exclude_none=True), label), False
    return Draft.of(instance, {}, "A rough plan, in the order of the list"), True


def _holds_anything(path: Path) -> bool:
    return not path.is_dir() or any(not each.name.startswith(".") for each in path.iterdir())


def _naming(notes: list[str], file: Path, shown: str) -> list[str]:
    return [note.replace(str(file), shown) for note in notes]


@cache
def _examples() -> list[dict[str, str]]:
    instances = {name: parse_instance(read_json(example_path(name))) for name in example_names()}
    return [
        {"name": name, "kind": each.kind, "sizes": view_for(line_for(each)).sizes}
        for name, each in instances.items()
    ]
