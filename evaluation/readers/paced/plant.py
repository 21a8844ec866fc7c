"""What the flags say of a line's workers, measures and tools."""

from evaluation.errors import InputError
from evaluation.readers.draft import Draft, listed
from evaluation.readers.options import ReadOptions
from evaluation.readers.values.names import Names, at_flag, measure_names
from evaluation.readers.values.numbers import parse_number


def apply_plant_flags(draft: Draft, options: ReadOptions) -> None:
    """Absences and limits; and the installed tools, now that the line has its stations."""
    data = draft.data
    if options.absent and not data.get("workers"):
        raise InputError("needs workers, and the line has none", "--absent")
    workers = Names(draft.names("workers"), "worker")
    for text in options.absent or ():
        for at in workers.positions(text, at_flag("--absent")):
            data["workers"][at]["absent"] = True
            draft.places[f"workers[{at}].absent"] = (f"--absent {text}", None)
    for text in options.limit or ():
        name, _, amount = text.rpartition("=")
        if not name or (limit := parse_number(amount)) is None or limit < 0:
            raise InputError(f"write MEASURE=AMOUNT, as shelf=4.5; got {text!r}", "--limit")
        at = measure_names(draft.names("measures")).position(name.strip(), at_flag("--limit"))
        data["measures"][at]["limit"] = limit
        draft.places[f"measures[{at}].limit"] = (f"--limit {text}", None)
    stations = {each["name"]: each for each in data.get("stations", ())}
    for tool in data.get("tools", ()):
        names = list(dict.fromkeys(tool.pop("installed", ())))
        for name in stations.keys() & set(names):
            stations[name].setdefault("tools", []).append(tool["name"])
        if lost := [name for name in names if name not in stations]:
            why = "the line has no such station" if stations else "the stations are not given (--stations)"
            draft.notes.append(f"{tool['name']} does not count as installed at {listed(lost)}, since {why}.")
