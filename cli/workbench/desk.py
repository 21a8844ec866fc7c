"""One line on the workbench: its draft, its folder and its jobs."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cli.workbench import requests
from cli.workbench.draft import Draft
from cli.workbench.jobs import Job, Runner
from cli.workbench.lines import line_of
from cli.workbench.picture import line_picture, plan_picture, today_of
from cli.workbench.store import Store
from evaluation.errors import InputError
from evaluation.line import Instance, Plan
from evaluation.paced.fields import Pins

if TYPE_CHECKING:
    from cli.workbench.scenarios import Scenarios
    from islands import Run

FIRST_SECONDS = 8.0
"""Of the search that a line without a plan begins with."""
_NOT_FOR_THE_PAGE = ("plan", "label")


class StaleError(Exception):
    """A request was made against a draft that has changed since."""


class Desk:
    """The caller keeps its threads apart. A line that is not paced has no draft, only a report."""

    def __init__(
        self, folder: Path, store: Store, runner: Runner, instance: Instance, draft: Draft | None
    ) -> None:
        self.folder, self.store, self._runner = folder, store, runner
        self.instance, self._draft = instance, draft
        self.given_run: Run | None = None
        self.jobs: dict[str, Job] = {}
        """The last of each name, the latest last."""

    @property
    def draft(self) -> Draft:
        """Raises InputError for a line that has none."""
        if self._draft is None:
            raise InputError(f"the workbench edits paced lines, and this one is {self.instance.kind}")
        return self._draft

    @property
    def scenarios(self) -> "Scenarios":
        """Their module loads Arrow, which the first page need not wait for."""
        from cli.workbench.scenarios import Scenarios

        return Scenarios(self.folder / "scenarios")

    @property
    def pulse(self) -> dict[str, str]:
        """Two words, which change with the draft and with the jobs."""
        jobs = " ".join(f"{id(job)}.{job.updates}" for job in self.jobs.values())
        return {"revision": self.store.revision, "jobs": jobs}

    def state(self, sight: requests.Sight) -> dict[str, Any]:
        """What a tab needs after any change."""
        facts, draft = self.store.facts, self._draft
        state = {"name": self.instance.name, "kind": self.instance.kind, "folder": str(self.folder)}
        state |= {"revision": self.store.revision, "reading": facts["reading"]}
        if draft is None:
            return state | {"page": "other", "hasRun": self.given_run is not None}
        key = self.store.key_of(draft.line)
        model = sight.model if (sight.model or 0) < draft.line.models else None
        return state | {
            "page": "line",
            "label": draft.label,
            "notes": draft.notes,
            "undo": self.store.label(-1) is not None and draft.label,
            "redo": self.store.label(1),
            "lineKey": key,
            "line": None if key == sight.line else line_picture(draft.line),
            "model": model,
            "plan": plan_picture(draft, model),
        }

    def job_states(self) -> list[dict[str, Any]]:
        """The jobs as the page shows them. `offers` says that one has a plan for `take result`."""
        return [
            {name: news for name, news in job.news.items() if name not in _NOT_FOR_THE_PAGE}
            | {"name": job.name, "status": job.status, "revision": job.revision, "line": job.line}
            | {"offers": "plan" in job.news, "stopping": job.is_stopping}
            for job in self.jobs.values()
        ]

    def check(self, revision: str) -> None:
        """Raise StaleError unless this is the latest revision."""
        if revision != self.store.revision:
            raise StaleError

    def edit(self, request: requests.Edit) -> None:
        """The step is on disk when this returns, and nothing has changed if it raises."""
        self.check(request.revision)
        edit, draft = request.edit, self.draft
        if isinstance(edit, requests.Plain) and edit.do in ("undo", "redo"):
            self._draft = self.store.go(-1 if edit.do == "undo" else 1)
            return
        match edit:
            case requests.Plain():
                after = self._plain(edit.do)
            case requests.TakePlan():
                after = draft.with_plan(self._from_front(edit.values), "Take a plan from the front")
            case requests.TakeChange():
                after = self._explained(edit)
            case requests.OpenScenario():
                after = self.scenarios.draft(edit.name)
            case _:
                after = draft.edited(edit)
        if (after.line, after.plan, after.pins) != (draft.line, draft.plan, draft.pins):
            # A step that cannot be drawn must not be the one that the folder opens with.
            after.breaches  # noqa: B018
            self.store.add(after)
            self._draft = after

    def _plain(self, do: str) -> Draft:
        draft, instance = self.draft, self.draft.line.instance
        if do == "make today":
            line = line_of(instance.to_json() | {"current": draft.plan})
            return draft.with_plan(draft.plan, "Make the draft today's plan", line)
        if do == "back to today":
            if instance.current is None:
                raise InputError("this line has no plan for today")
            return draft.with_plan(instance.current.model_dump(exclude_none=True), "Go back to today's plan")
        offers = [job for job in self.jobs.values() if "plan" in job.news]
        if not offers or offers[-1].line != self.store.key_of(draft.line):
            raise InputError("no search of this line has a plan to offer")
        return draft.with_plan(offers[-1].news["plan"], offers[-1].news["label"])

    def _job(self, name: str) -> Job:
        if name not in self.jobs or self.jobs[name].line != self.store.key_of(self.draft.line):
            raise InputError("that result is of the line as it was; ask again")
        return self.jobs[name]

    def _from_front(self, values: list[float]) -> Plan:
        from islands.run import PROVENANCE

        for front in reversed(self._job("optimise").fronts):
            rows = list(zip(*(column.to_pylist() for column in front.columns[: len(values)]), strict=True))
            if tuple(values) in rows and len(values) == len(self.draft.line.instance.objectives):
                parts = range(len(values), front.num_columns - len(PROVENANCE))
                return front.select(list(parts)).slice(rows.index(tuple(values)), 1).to_pylist()[0]
        raise InputError("a better plan has replaced that one; choose again")

    def _explained(self, edit: requests.TakeChange) -> Draft:
        from islands.explaining.patches import patched

        try:
            change = self._job("explain").news["result"]["answers"][edit.answer]["changes"][edit.change]
        except LookupError:
            raise InputError("the explanation offers no such change") from None
        line = line_of(patched(self.draft.line.instance.to_json(), change["patch"]))
        return self.draft.with_plan(change["plan"] or self.draft.plan, f"Allow {change['text']}", line)

    def ask(self, request: requests.Ask, afresh: bool = False) -> None:
        """Begin a job. A search that is `afresh` does not start from the draft."""
        self.check(request.revision)
        draft = self._draft if request.job == "optimise" else self.draft
        arguments: dict[str, Any] = {"instance": draft.line.instance if draft else self.instance}
        arguments["plan"] = draft.plan if draft and not afresh else None
        if request.job == "simulate":
            today = today_of(self.draft.line)
            arguments["today"] = (today.line.instance, today.plan) if today and today.objectives else None
            arguments["options"] = request.simulating.model_dump(exclude_none=True)
        else:
            arguments["seconds"] = request.seconds
        if request.job in ("optimise", "repair"):
            arguments["pins"] = draft.pins if draft else Pins()
        if request.job == "repair":
            arguments["by_hand"] = self.draft.by_hand
        job = Job(request.job, self.store.revision, self.store.key_of(draft.line) if draft else "")
        if request.job == "optimise":
            # Asking again from the same plan should not repeat the same search.
            seed = self.store.facts.get("searches", 0)
            arguments |= {"seed": seed, "folder": self.folder / "search"}
            self.store.note(searches=seed + 1)
        self._runner.start(job, **arguments)
        self.jobs = {name: each for name, each in self.jobs.items() if name != job.name} | {job.name: job}

    def solve(self) -> None:
        """The search that a line without a plan begins with."""
        request = requests.Ask(revision=self.store.revision, job="optimise", seconds=FIRST_SECONDS)
        self.ask(request, afresh=self._draft is None or self.draft.pins == Pins())

    def show_front(self, run: "Run") -> None:
        """Offer the plans of an earlier search of the draft's line."""
        news = {"values": run.values.tolist(), "feasible": run.feasible, "objectives": run.objectives}
        self.jobs["optimise"] = Job(
            "optimise", "", self.store.key_of(self.draft.line), "done", news, [run.front]
        )

    def run(self) -> "Run":
        """What the report and the workbook show: the draft, or for another kind its plans."""
        from cli.workbench.scenarios import as_run
        from islands import load_run

        return as_run(self._draft) if self._draft else self.given_run or load_run(self.folder / "search")
