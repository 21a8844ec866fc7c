"""Every step of the work, in SQLite. A step is on disk before `add` returns."""

import hashlib
import json
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from filelock import FileLock, Timeout

from cli.workbench.draft import Draft
from cli.workbench.lines import line_of
from evaluation.errors import InputError
from evaluation.paced import PacedLine
from evaluation.paced.fields import Pins

FILE = "draft.sqlite"
MOST_STEPS = 1_000
_TABLES = """
    pragma journal_mode = wal;
    pragma synchronous = full;
    create table if not exists facts (name text primary key, value text);
    create table if not exists lines (key text primary key, instance text);
    create table if not exists steps (number integer primary key, line text, label text, content text);
"""


class Store:
    """One process holds a folder at a time. The caller keeps its threads apart."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / FILE
        self._keys: WeakKeyDictionary[PacedLine, str] = WeakKeyDictionary()
        self._lock = FileLock(folder / ".draft.lock", timeout=0, thread_local=False)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire()
        except Timeout:
            raise InputError(
                "is open in another workbench; use that one, or give --out", file=folder
            ) from None
        try:
            self._base = sqlite3.connect(self._file, check_same_thread=False)
            self._base.executescript(_TABLES)
            self.facts = _facts(self._base)
        except sqlite3.Error as error:
            self._lock.release()
            raise InputError(f"cannot be opened: {error}", file=self._file) from None

    def close(self) -> None:
        """Let go of the folder."""
        self._base.close()
        self._lock.release()

    @property
    def revision(self) -> str:
        """Another word after every change."""
        return self.facts.get("revision", "")

    def key_of(self, line: PacedLine) -> str:
        """The same for equal lines."""
        if line not in self._keys:
            self._keys[line] = digest(line.instance.to_json())
        return self._keys[line]

    def label(self, ahead: int) -> str | None:
        """That of the step so far from the present one, if there is one."""
        query = "select label from steps where number = ?"
        row = self._base.execute(query, [self.facts.get("step", 0) + ahead]).fetchone()
        return row and row[0]

    def note(self, **facts: Any) -> None:
        """Keep these beside the steps."""
        with self._writing(facts):
            pass

    def add(self, draft: Draft, **facts: Any) -> None:
        """Make this the present step, in place of any that were undone."""
        number, key = self.facts.get("step", 0) + 1, self.key_of(draft.line)
        pins = {"pins": draft.pins.model_dump(), "by_hand": draft.by_hand.model_dump()}
        content = json.dumps({"plan": draft.plan, "notes": draft.notes} | pins)
        with self._writing(facts | {"step": number, "revision": secrets.token_hex(8)}) as base:
            base.execute("delete from steps where number >= ? or number < ?", [number, number - MOST_STEPS])
            if not base.execute("select 1 from lines where key = ?", [key]).fetchone():
                base.execute("delete from lines where key not in (select line from steps)")
                base.execute(
                    "insert into lines values (?, ?)", [key, json.dumps(draft.line.instance.to_json())]
                )
            label = draft.label.encode(errors="replace").decode()
            base.execute("insert into steps values (?, ?, ?, ?)", [number, key, label, content])

    def go(self, ahead: int) -> Draft:
        """Undo with -1, redo with 1, or read the present step with 0."""
        number = self.facts.get("step", 0) + ahead
        row = self._base.execute(
            "select line, label, content from steps where number = ?", [number]
        ).fetchone()
        if row is None:
            raise InputError(f"there is nothing to {'undo' if ahead < 0 else 'redo'}")
        key, label, content = row[0], row[1], json.loads(row[2])
        line = next((line for line, known in self._keys.items() if known == key), None)
        if line is None:
            (text,) = self._base.execute("select instance from lines where key = ?", [key]).fetchone()
            self._keys[line := line_of(json.loads(text))] = key
        if ahead:
            self.note(step=number, revision=secrets.token_hex(8))
        pins = Pins(**content["pins"]), Pins(**content["by_hand"])
        return Draft(line, content["plan"], label, *pins, tuple(content["notes"]))

    @contextmanager
    def _writing(self, facts: dict[str, Any]) -> Iterator[sqlite3.Connection]:
        try:
            with self._base as base:
                yield base
                rows = [(name, json.dumps(value)) for name, value in facts.items()]
                base.executemany("insert or replace into facts values (?, ?)", rows)
        except sqlite3.Error as error:
            raise OSError(f"{self._file}: cannot be written: {error}") from None
        self.facts = self.facts | facts


def digest(data: object) -> str:
    """A short name for some JSON."""
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:24]


def facts_in(folder: Path) -> dict[str, Any]:
    """The facts of a folder that another workbench may hold; none if it has no draft that reads."""
    if not (folder / FILE).is_file():
        return {}
    try:
        with closing(sqlite3.connect(folder / FILE)) as base:
            return _facts(base)
    except sqlite3.Error:
        return {}


def _facts(base: sqlite3.Connection) -> dict[str, Any]:
    return {name: json.loads(value) for name, value in base.execute("select name, value from facts")}
