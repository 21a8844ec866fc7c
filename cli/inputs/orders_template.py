"""A filled workbook of orders to start from: a morning's vans."""

from datetime import datetime, time, timedelta

from cli.files.workbooks import Row, Sheet

_HEADERS = ["Order", "Model", "Colour", "Sunroof", "Towbar", "Hybrid"]
_COLOURS = {"w": "white", "g": "grey", "b": "blue", "r": "red"}
_MODELS = {"V": "Van", "B": "Bus"}
_ORDERS = "VwS VgST Bb VwH BrSH Vg VwT BwS Vb VgH Bw VrS Vw BgTH VbS Vw BgS Vr VwH BbT VgS Vw BwH VbS"
"""Each is a model, a colour and the initials of its options."""
_PREVIOUS = "Vg VgT BwS"
_START = datetime(2027, 3, 1, 6)
_DUE = {"1008": 50, "1012": 90, "1016": 70, "1020": 110}
_EARLIEST = {"1005": 120, "1014": 120}
"""Like `_DUE`, in minutes from the start."""
_NOTES = [
    "Replace the example with your orders, then run: mmal solve THIS_FILE",
    "mmal convert THIS_FILE shows how the workbook is understood.",
    "",
    "Only the sheet Orders is needed. Delete any other sheet, and any column, that you do not use.",
    "Orders: a row for each order, and a column for each option, with x, 1 or yes where the order has it.",
    "Due is the last launch that is on time, and Earliest the first allowed, as when a part arrives late.",
    "Each is a position, a date or a time, or blank. Dates and times need First launch and Takt.",
    "Columns of your own, such as Customer, go into the launch list.",
    "Rules: at most Most of any Window units in a row have the option. Priority is high or low.",
    "Colours: those that must never come directly after a colour.",
    "Previous: the last units already on the line, oldest first.",
    "Shifts: the line stands during breaks and between shifts. Without shifts it runs round the clock.",
    "Settings: Batch limit is the most units in a row of one colour.",
    "With Ranked, any gain in an objective outweighs all after it. Write no to see the trade-offs.",
    "To spare operators too, add a sheet of each model's time at each station, and the objective overload.",
    "Or add a task list, with a column Condition such as Hybrid and not Towbar, to balance the line as well.",
]


def orders_sheets() -> list[Sheet]:
    """The orders first."""
    orders: list[Row] = [
        [*row, _moment(_DUE.get(str(row[0]))), _moment(_EARLIEST.get(str(row[0]))), f"Dealer {at % 5 + 1}"]
        for at, row in enumerate(_rows(_ORDERS, 1001))
    ]
    rules: list[Row] = [["Sunroof", 2, 5, "high"], ["Hybrid", 1, 3, "high"], ["Towbar", 1, 6, "low"]]
    shifts: list[Row] = [
        ["Early", time(6), time(14), "08:30-08:45, 11:30-12:00", "Mon-Fri"],
        ["Late", time(14), time(22), "18:00-18:30", "Mon-Fri"],
    ]
    settings: list[Row] = [
        ["Batch limit", 6],
        ["Objectives", "spacing_high, lateness, colour_changes, spacing_low"],
        ["Ranked", "yes"],
        ["First launch", _START],
        ["Takt (s)", 600],
    ]
    return [
        Sheet("Orders", [*_HEADERS, "Due", "Earliest", "Customer"], orders, text_columns=(0,)),
        Sheet("Rules", ["Option", "Most", "Window", "Priority"], rules),
        Sheet("Colours", ["Colour", "Never followed by"], [["red", "white"]]),
        Sheet("Previous", _HEADERS, _rows(_PREVIOUS, 998), text_columns=(0,)),
        Sheet("Shifts", ["Shift", "Start", "End", "Breaks", "Days"], shifts, text_columns=(3, 4)),
        Sheet("Settings", ["Setting", "Value"], settings),
        Sheet("Notes", ["How to fill this in"], [[text] for text in _NOTES]),
    ]


def _moment(minutes: int | None) -> datetime | None:
    return None if minutes is None else _START + timedelta(minutes=minutes)


def _rows(codes: str, first: int) -> list[Row]:
    return [
        [
            str(number),
            _MODELS[code[0]],
            _COLOURS[code[1]],
            *("x" if each[0] in code[2:] else None for each in _HEADERS[3:]),
        ]
        for number, code in enumerate(codes.split(), first)
    ]
