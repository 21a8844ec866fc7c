"""Choosing objectives where the file names none."""

from typing import Any

from evaluation.paced.objectives import OBJECTIVES
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.paced.floor import finds_takt, floor_question


def first_objective(data: dict[str, Any]) -> str:
    """The balancing objective that a line's data calls for."""
    return "cycle_time" if data.get("stations") else "stations"


def sensible_objectives(data: dict[str, Any]) -> list[str]:
    """The planner's question, one measure of the balance, and those of the sequence that there is data for.

    Call it before a launch interval is assumed: no objective should rest on a figure that nobody gave.
    """
    of_line = _line_objectives(data) if data.get("tasks") or "station_times" in data else ["rate_variation"]
    of_line += _plant_objectives(data)
    if not (of_day := day_objectives(data)):
        return of_line
    return [name for name in of_line if name != "rate_variation"] + of_day


def day_objectives(data: dict[str, Any]) -> list[str]:
    """Those of a day of orders that there is data for, in their usual order of importance."""
    priorities = {rule.get("priority", "high") for rule in data.get("spacing", ())}
    wanted = {
        "spacing_high": "high" in priorities,
        "lateness": any(order.get("due") for order in data.get("orders", ())),
        "colour_changes": len({model.get("colour") for model in data["models"]}) > 1,
        "spacing_low": "low" in priorities,
    }
    return [name for name, is_wanted in wanted.items() if is_wanted]


def _plant_objectives(data: dict[str, Any]) -> list[str]:
    """The cost of tools, and each measure that no limit holds in check."""
    limited = {name for each in data.get("stations", ()) for name in each.get("limits", ())}
    free = [each["name"] for each in data.get("measures", ()) if each.get("limit") is None]
    costs = any(each.get("cost") for each in data.get("tools", ()))
    return ["tool_cost"] * costs + [f"peak:{name}" for name in free if name not in limited]


def _line_objectives(data: dict[str, Any]) -> list[str]:
    if "station_times" in data:
        return ["utility_work", "changeover" if "changeover" in data else "rate_variation"]
    question = floor_question(data)
    if finds_takt(data) or data.get("confidence") or data.get("layout") == "two-sided":
        return question + _of_orders(data)
    (first,) = question or [first_objective(data)]
    if len(data["models"]) == 1 or data.get("layout") == "u":
        evenness = "smoothness" if len(data["models"]) == 1 else "peak_load"
        balancing = [first] if (first, evenness) == ("cycle_time", "smoothness") else [first, evenness]
        return balancing + _of_orders(data)
    pace = data.get("launch_interval") or data.get("takt")
    if not pace or data.get("takt_rule") == "every-model":
        balance = "peak_load" if first == "cycle_time" else "smoothness"
    else:
        balance = "utility_work"
    if "changeover" in data:
        return [first, balance, "changeover"]
    lengths = [station.get("length", 0) for station in data.get("stations", ())]
    window = max([data.get("station_length", 0), *lengths]) / data.get("speed", 1)
    # An operator who cannot drift past the launch interval meets each unit afresh, whatever the order.
    if balance == "utility_work" and (window > pace or "changeover_time" in data):
        return [first, balance]
    return [first, balance, "rate_variation"]


def _of_orders(data: dict[str, Any]) -> list[str]:
    """What decides the sequence of a list of orders, on a line whose own objectives ask for none."""
    if "orders" not in data or len(data["models"]) == 1:
        return []
    is_paced = (data.get("launch_interval") or data.get("takt")) and data.get("layout") != "u"
    wanted = {"utility_work": is_paced and "changeover_time" in data, "changeover": "changeover" in data}
    return [name for name, is_wanted in wanted.items() if is_wanted] or ["rate_variation"]


def carried_over(
    objectives: list[str], data: dict[str, Any], was_open: bool, options: ReadOptions
) -> list[str]:
    """A file's own objectives, once flags have opened its line or fixed its stations."""
    if was_open != bool(data.get("stations")):
        return objectives
    if was_open:
        others = [name for name in objectives if name != "stations"]
        if others and "takt" in data and not options.takt:
            return others
        return list(dict.fromkeys("cycle_time" if name == "stations" else name for name in objectives))
    return ["stations", *(name for name in objectives if name != "cycle_time")]


def state_objectives(draft: Draft) -> None:
    """Add a note that names the draft's objectives, with their meanings."""
    meanings = {name: OBJECTIVES.about(name).meaning for name in draft.data["objectives"]}
    worded = (f"{name} ({meaning})" if meaning else name for name, meaning in meanings.items())
    title, advice = "Objectives", "Choose others with --objectives"
    if draft.data.get("ranked"):
        title += ", in order of importance"
    elif len(meanings) > 1 and "orders" in draft.data:
        advice += "; --ranked gives one plan, by their order"
    draft.notes.append(f"{title}: {'; '.join(worded)}. {advice}.")
