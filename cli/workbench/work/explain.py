"""Why the draft's line allows no better, or no plan at all."""

from threading import Event
from typing import Any

from cli.workbench.jobs import Tell
from evaluation.line import Instance, Plan
from islands import explain


def work(tell: Tell, cancel: Event, instance: Instance, plan: Plan, seconds: float) -> dict[str, Any]:
    """The result is what `mmal explain --json` prints."""
    tell(notice=f"Looking for reasons, for up to {seconds:g} s")
    found = explain(instance, plan, seconds=seconds, cancel=cancel, on_notice=lambda text: tell(notice=text))
    return {"result": found.to_json()}
