"""What the draft would produce, beside today's plan."""

from threading import Event
from typing import Any

from cli.workbench.jobs import Tell
from cli.workbench.work import spare_cores
from evaluation.line import Instance, Plan
from islands import simulate


def work(
    tell: Tell,
    cancel: Event,
    instance: Instance,
    plan: Plan,
    today: tuple[Instance, Plan] | None,
    options: dict[str, Any],
) -> dict[str, Any]:
    """The result is what `mmal simulate --json` prints."""
    simulation = simulate(
        instance,
        {"Draft": plan} | ({"Today": today} if today else {}),
        base="Today" if today else None,
        backend="threads",
        workers=spare_cores(),
        on_progress=lambda progress: tell(notice=progress.stage, seconds=progress.share, limit=1),
        cancel=cancel,
        **options,
    )
    return {"result": simulation.to_json()}
