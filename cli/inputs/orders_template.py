"""A filled workbook of orders to start from: a morning's vans."""

from cli.files.workbooks import Row, Sheet

_HEADERS = ["Order", "Model", "Colour", "Sunroof", "Towbar", "Hybrid", "Due"]
_COLOURS = {"w": "white", "g": "grey", "b": "blue", "r": "red"}
_MODELS = {"V": "Van", "B": "Bus"}
_ORDERS = "VwS VgST Bb VwH BrSH Vg VwT BwS6 Vb VgH Bw VrS10 Vw BgTH VbS Vw8 BgS Vr VwH BbT12 VgS Vw BwH VbS"
"""Each is a model, a colour, the initials of its options, and perhaps a due position."""
_PREVIOUS = "Vg VgT BwS"
_NOTES = [
    "Replace the example with your orders, then run: mmal solve THIS_FILE",
    "mmal convert THIS_FILE shows how the workbook is understood.",
    "",
    "Only the sheet Orders is needed. Delete any other sheet, and any column, that you do not use.",
    "Orders: a row for each order, and a column for each option, with x, 1 or yes where the order has it.",
    "Due: the last position in the sequence that is on time. Leave it blank where any position will do.",
    "Rules: at most Most of any Window units in a row have the option. Priority is high or low.",
    "Previous: the last units already on the line, oldest first.",
    "Settings: Batch limit is the most units in a row of one colour.",
    "With Ranked, any gain in an objective outweighs all after it. Write no to see the trade-offs.",
    "To spare operators too, add a sheet of each model's time at each station, and the objective overload.",
]


def orders_sheets() -> list[Sheet]:
    """The orders first."""
    rules: list[Row] = [["Sunroof", 2, 5, "high"], ["Hybrid", 1, 3, "high"], ["Towbar", 1, 6, "low"]]
    settings: list[Row] = [
        ["Batch limit", 6],
        ["Objectives", "spacing_high, lateness, colour_changes, spacing_low"],
        ["Ranked", "yes"],
    ]
    return [
        Sheet("Orders", _HEADERS, _rows(_ORDERS, 1001), text_columns=(0,)),
        Sheet("Rules", ["Option", "Most", "Window", "Priority"], rules),
        Sheet("Previous", _HEADERS[:-1], [row[:-1] for row in _rows(_PREVIOUS, 998)], text_columns=(0,)),
        Sheet("Settings", ["Setting", "Value"], settings),
        Sheet("Notes", ["How to fill this in"], [[text] for text in _NOTES]),
    ]


def _rows(codes: str, first: int) -> list[Row]:
    return [
        [
            str(number),
            _MODELS[code[0]],
            _COLOURS[code[1]],
            *("x" if option[0] in code[2:] else None for option in _HEADERS[3:-1]),
            int(due) if (due := code[2:].lstrip("STH")) else None,
        ]
        for number, code in enumerate(codes.split(), first)
    ]
