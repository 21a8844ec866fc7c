"""Today's station of each task, from a column of the task list or a table beside it."""

from evaluation.readers.cells import Cell, Table
from evaluation.readers.draft import Draft, listed
from evaluation.readers.sheets.plan_rows import assignments
from evaluation.readers.sheets.stations import station_of, stations_named
from evaluation.readers.sheets.tasks.task_list import TaskList
from evaluation.readers.values.links import tasks_in
from evaluation.readers.values.listings import balance_of
from evaluation.readers.values.names import Names, station_names
from evaluation.readers.values.vocabulary import means_none


def read_current_stations(found: TaskList, tables: list[Table], draft: Draft) -> Names:
    """Returns the stations as this file's labels name them."""
    data = draft.data
    cells = _filled_down(found.cells("current"), draft.notes)
    for table in tables:
        cells += [
            (task, each.station) for each in assignments(table) for task in tasks_in(each.task, found.names)
        ]
    cells = [(task, cell) for task, cell in cells if not means_none(cell.text)]
    own = draft.names("stations")
    numbered = own == [f"S{at + 1}" for at in range(len(own))]
    named = stations_named([cell for _, cell in cells]) if numbered else None
    labels = station_names(named or ([] if numbered else own))
    current: dict[int, int] = {}
    for task, cell in cells:
        if current.setdefault(task, station := station_of(cell, labels)) != station:
            raise cell.error(f"task {found.names.names[task]} has another current station already")
    if named:
        draft.notes.append(
            f"Today's stations, in line order: {listed(named, 30)}. A Stations sheet can say otherwise."
        )
    if current:
        if absent := [name for task, name in enumerate(found.names.names) if task not in current]:
            draft.notes.append(f"No current station, so free to place: {listed(absent)}.")
        count = max(max(current.values()) + 1, len(own))
        before = [list(each) for each in found.precedence.after]
        data["current"] = {"balance": balance_of(current, count, found.names.names, before)}
        if not own and "takt" not in data:
            data["stations"] = [{"name": name} for name in labels.names[:count]]
            draft.stations_assumed = True
            return labels
    if named:
        return Names([f"S{at + 1}" for at in range(len(named))], "station", named)
    return labels


def _filled_down(cells: list[tuple[int, Cell]], notes: list[str]) -> list[tuple[int, Cell]]:
    """A list that names each station once, beside its first task, means it for the tasks below too."""
    labels = [cell.text for _, cell in cells if cell.text]
    if not (1 < len(labels) == len(set(labels)) <= 0.6 * len(cells) and cells[0][1].text):
        return cells
    notes.append("A blank current station is read as the station above it.")
    filled = cells[:1]
    for task, cell in cells[1:]:
        filled.append((task, cell if cell.text else filled[-1][1]))
    return filled
