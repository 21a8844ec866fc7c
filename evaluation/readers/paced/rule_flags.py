"""The rules of a line, given as flags."""

from evaluation.errors import InputError
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.values.names import Names, at_flag, station_names


def add_rules(draft: Draft, options: ReadOptions) -> None:
    """Add to `draft` the rules that flags give."""
    data = draft.data
    if options.max_load:
        data["max_load"] = options.max_load
        draft.places["max_load"] = ("--max-load", None)
    if "tasks" not in data:
        options.refuse(("fix", "bar", "together", "apart"), "needs tasks, but this line is only sequenced")
    tasks = Names(draft.names("tasks"), "task")
    for flag, field, rules in (("--fix", "stations", options.fix), ("--bar", "barred", options.bar)):
        for rule in rules or ():
            stations = station_names(draft.names("stations"))
            subject, _, where = rule.rpartition("=")
            chosen = [stations.names[at] for at in stations.positions(where.strip(), at_flag(flag))]
            if not subject.strip() or not chosen:
                raise InputError(f"write TASK=STATION, as {flag} 7=2 or {flag} 7,8=2,3; got {rule!r}", flag)
            for position in tasks.positions(subject.strip(), at_flag(flag)):
                task = data["tasks"][position]
                if field == "stations" and task.get(field, chosen) != chosen:
                    draft.notes.append(f"--fix moves task {task['name']} from {' or '.join(task[field])}.")
                task[field] = list(dict.fromkeys(task.get(field, []) * (field == "barred") + chosen))
                draft.places[f"tasks[{position}].{field}"] = (f"{flag} {rule}", None)
    for field, groups in (("together", options.together), ("apart", options.apart)):
        for group in groups or ():
            members = [tasks.names[at] for at in tasks.positions(group, at_flag(f"--{field}"))]
            draft.places[f"{field}[{len(data.get(field, ()))}]"] = (f"--{field} {group}", None)
            data.setdefault(field, []).append(members)
