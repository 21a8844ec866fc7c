"""What the page asks about a file, and what the answers mean."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from cli.workbench.requests import Answer
from evaluation.errors import InputError
from evaluation.readers import ReadOptions
from evaluation.readers.choices import ChoiceError, ShownColumn

_NO_LAYOUT = "gives neither stations nor a takt"


@dataclass
class Question:
    """A file as it was last read. `shown` is its name in messages, and `error` is None if it did read."""

    file: Path
    shown: str
    options: ReadOptions
    notes: list[str]
    error: InputError | None = None

    @property
    def needs_layout(self) -> bool:
        """Whether only the stations or the takt are missing."""
        return self.error is not None and _NO_LAYOUT in self.error.cause

    @property
    def has_answers(self) -> bool:
        """Whether a click can put it right."""
        return self.needs_layout or (isinstance(self.error, ChoiceError) and bool(self.error.choices))

    @cached_property
    def columns(self) -> list[ShownColumn]:
        """Those of the table in doubt, or else of the task list; none if the file has no such list."""
        from evaluation.readers.sheets.book import task_columns

        if isinstance(self.error, ChoiceError) and self.error.columns:
            return list(self.error.columns)
        with suppress(InputError):
            return list(task_columns(self.file, self.options))
        return []

    def to_json(self) -> dict[str, Any]:
        """The `question` of the start page."""
        error = self.error
        problem = error and ": ".join(filter(None, (error.place, getattr(error, "problem", error.cause))))
        return {
            "file": self.shown,
            "problem": problem,
            "choices": [each.action for each in getattr(error, "choices", ())],
            "columns": [each._asdict() for each in self.columns],
            "needsLayout": self.needs_layout,
            "notes": self.notes,
        }

    def answered(self, answer: Answer) -> ReadOptions:
        """The options with which to read the file again."""
        changes = answer.model_dump(exclude_none=True, include={"stations", "takt"})
        if answer.choice is not None:
            if answer.choice >= len(choices := getattr(self.error, "choices", ())):
                raise InputError("there is no such choice")
            changes |= choices[answer.choice].options
        for role in dict.fromkeys(answer.roles.values()):
            letters = [letter for letter, each in answer.roles.items() if each == role]
            changes[role] = letters[0] if role in ("id", "description", "current") else letters
        return self.options.model_copy(update=changes)
