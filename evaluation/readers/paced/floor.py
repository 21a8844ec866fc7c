"""What the flags say of a line's layout, operators and confidence, and the objectives that suit them."""

from typing import Any

from evaluation.errors import InputError
from evaluation.paced.combinations import ruling_out
from evaluation.paced.instance import PacedInstance
from evaluation.paced.objectives import OBJECTIVES
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions

_FIELDS = {
    "layout": "layout",
    "parallel": "parallel",
    "confidence": "confidence",
    "operators": "max_operators",
}
_BESIDE_THE_TAKT = (
    *("moved_tasks", "moved_orders", "lateness", "colour_changes"),
    *("spacing_high", "spacing_low", "crowded_windows"),
)
"""The objectives of a file that stay when `--operators` asks for the takt."""


def set_floor(draft: Draft, options: ReadOptions) -> None:
    """`--operators` without `--takt` asks for the takt, so it replaces the file's."""
    data = draft.data
    if options.layout and options.layout != data.get("layout", "straight") and data.get("layout"):
        draft.notes.append(f"--layout {options.layout} replaces the file's {data['layout']} layout.")
        if balance := data.get("current", {}).get("balance"):
            balance[:] = [
                [task for tasks in each.values() for task in tasks] if isinstance(each, dict) else each
                for each in balance
            ]
    for option, field in _FIELDS.items():
        if (value := getattr(options, option)) is not None:
            data[field] = value
            draft.places[field] = (f"--{option}", None)
    if options.operators and not options.takt and "takt" in data:
        draft.notes.append(
            f"With --operators, the takt is found, and the file's {data.pop('takt'):g} is not used."
        )
    if data.get("layout") == "two-sided" and options.takt_rule == "mixed":
        raise InputError("in the two-sided layout every model must fit the takt", "--takt-rule")


def finds_takt(data: dict[str, Any]) -> bool:
    """As `PacedInstance.finds_takt`, of the JSON form."""
    return bool(data.get("max_operators")) and not data.get("takt")


def floor_question(data: dict[str, Any]) -> list[str]:
    """The objectives that a line's features ask about first; none for a plain line."""
    is_open, layout = not data.get("stations"), data.get("layout")
    if finds_takt(data):
        return ["takt"]
    if layout == "two-sided":
        return ["stations", "operators"] if is_open else ["peak_load"]
    count = ["operators"] if data.get("parallel") else ["stations"] * is_open
    return [*count, "overrun_risk"] if data.get("confidence") else count * bool(data.get("parallel"))


def suited(objectives: list[str], draft: Draft, options: ReadOptions) -> list[str]:
    """A file's own objectives, with the question that the flags ask, less those that they rule out."""
    data = draft.data
    if not {*options.given()} & {*_FIELDS, "takt"}:
        return objectives
    fields: dict[str, Any] = {key: data.get(key) for key in ("takt", "parallel", "max_operators")}
    line = PacedInstance.model_construct(layout=data.get("layout", "straight"), **fields)
    kept = [name for name in objectives if OBJECTIVES.is_own(name) or not ruling_out(line, name)]
    if line.finds_takt:
        return ["takt", *(name for name in kept if name in _BESIDE_THE_TAKT)]
    kept = [name for name in kept if name != "takt"]
    asked = floor_question(data) if {*options.given()} & {*_FIELDS} else []
    return list(dict.fromkeys(asked + kept)) or ["cycle_time" if data.get("stations") else "stations"]
