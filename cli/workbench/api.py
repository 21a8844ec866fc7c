"""The routes. Each takes one record of `requests` and answers in JSON; docs/workbench.md lists them."""

import json
import traceback
from collections.abc import Awaitable, Callable
from contextlib import nullcontext
from threading import RLock
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route

from cli.workbench import requests
from cli.workbench.desk import Desk, StaleError
from cli.workbench.guard import MOST_UPLOAD_BYTES
from cli.workbench.opening import Bench
from cli.workbench.page import workbench_page
from cli.workbench.sequence import movement_of
from cli.workbench.targets import targets_of
from evaluation.errors import InputError
from evaluation.records import Record, parse

_STALE = "The draft was changed in another tab, so this change was not made. The page now shows the latest."
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Api:
    """Requests that change anything take turns. The others read a draft, which never changes."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._lock = bench, RLock()
        self._changes = 0

    def application(self, token: str) -> Starlette:
        """Every route lies under the token."""
        bench = self._bench
        reading: dict[str, tuple[type[Record], Callable[[Any], Any]]] = {
            "": (Record, lambda _: HTMLResponse(workbench_page())),
            "report": (Record, self._report),
            "workbook": (Record, self._workbook),
            "api/pulse": (Record, lambda _: bench.desk.pulse if bench.desk else {"revision": "", "jobs": ""}),
            "api/start": (Record, lambda _: bench.start_page() | {"mostBytes": MOST_UPLOAD_BYTES}),
            "api/state": (requests.Sight, self._state),
            "api/jobs": (Record, lambda _: bench.desk.job_states() if bench.desk else []),
            "api/targets": (requests.Targets, self._targets),
            "api/movement": (requests.Stretch, lambda stretch: movement_of(self._desk.draft, stretch)),
            "api/handover": (Record, self._handover),
            "api/scenarios": (Record, lambda _: self._desk.scenarios.table(self._desk.draft)),
        }
        changing: dict[str, tuple[type[Record], Callable[[Any], Any]]] = {
            "api/edit": (requests.Edit, self._edit),
            "api/ask": (requests.Ask, lambda request: self._desk.ask(request)),
            "api/stop": (Record, lambda _: bench.runner.stop()),
            "api/save": (requests.SaveScenario, self._save),
            "api/remove": (requests.Named, lambda named: self._desk.scenarios.remove(named.name)),
            "api/example": (requests.Named, lambda named: bench.open_example(named.name)),
            "api/draft": (requests.Named, lambda named: bench.open_draft(named.name)),
            "api/answer": (requests.Answer, bench.answer),
        }
        routes = [Route(f"/{path}", self._endpoint(*each)) for path, each in reading.items()]
        routes += [
            Route(f"/{path}", self._endpoint(*each), methods=["POST"]) for path, each in changing.items()
        ]
        routes.append(Route("/api/upload", self._upload, methods=["POST"]))
        return Starlette(routes=[Mount(f"/{token}", routes=routes)])

    def _endpoint(
        self, record: type[Record], act: Callable[[Any], Any]
    ) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            if request.method != "POST":
                return await self._respond(lambda: act(parse(record, dict(request.query_params))), False)
            body = await request.body()
            return await self._respond(lambda: act(parse(record, _json_in(body))), True)

        return endpoint

    async def _upload(self, request: Request) -> Response:
        name, content = request.query_params.get("name", ""), await request.body()
        return await self._respond(lambda: self._bench.upload(name, content), True)

    async def _respond(self, act: Callable[[], Any], is_change: bool) -> Response:
        def response() -> Response:
            try:
                with self._lock if is_change else nullcontext():
                    answer = act()
                return answer if isinstance(answer, Response) else _json(answer)
            except StaleError:
                return _json({"error": _STALE}, 409)
            except InputError as error:
                return _json({"error": str(error)}, 400)
            except OSError as error:
                return _json({"error": f"Nothing was changed: {error}"}, 507)
            except Exception as error:
                traceback.print_exc()
                return _json(
                    {"error": f"An internal error ({type(error).__name__}); the terminal has more."}, 500
                )

        self._changes += is_change
        return await run_in_threadpool(response)

    @property
    def _desk(self) -> Desk:
        if self._bench.desk is None:
            raise InputError("no line is open")
        return self._bench.desk

    def _state(self, sight: requests.Sight) -> dict[str, Any]:
        with self._lock:
            return self._desk.state(sight) if self._bench.desk else {"page": "start", "revision": ""}

    def _targets(self, request: requests.Targets) -> list[dict[str, Any]]:
        """A drop does not wait for them."""
        changes = self._changes
        return targets_of(self._desk.draft, request, lambda: changes == self._changes)

    def _edit(self, request: requests.Edit) -> dict[str, Any]:
        self._desk.edit(request)
        return self._desk.state(request.sight)

    def _save(self, request: requests.SaveScenario) -> dict[str, str]:
        self._desk.check(request.revision)
        return {"folder": str(self._desk.scenarios.save(request.name, self._desk.draft, request.replace))}

    def _handover(self, _: Record) -> dict[str, Any]:
        from cli.views.handover import handover

        draft = self._desk.draft
        if not draft.line.tasks:
            raise InputError("this line has no tasks, and so no station pages")
        if gaps := draft.read.gaps:
            raise InputError(f"this plan cannot be scored yet: {gaps[0].message}")
        return handover(draft.line, draft.plan)

    def _report(self, _: Record) -> Response:
        from cli.report import report_page

        return HTMLResponse(report_page(self._desk.run()))

    def _workbook(self, _: Record) -> Response:
        from cli.exports.plan_workbook import plan_workbook

        draft = self._desk.draft
        return Response(plan_workbook(draft.line.instance, draft.plan), media_type=_XLSX)


def _json_in(body: bytes) -> Any:
    try:
        return json.loads(body or b"{}")
    except (ValueError, RecursionError):
        raise InputError("the request is not JSON") from None


def _json(data: Any, status: int = 200) -> Response:
    """In ASCII, since a name may hold what UTF-8 cannot."""
    return Response(
        json.dumps(data, separators=(",", ":"), allow_nan=False), status, media_type="application/json"
    )
