"""A filled workbook with a plant's own data: desks built to order, with people, tools, limits and shifts."""

from cli.files.workbooks import Row, Sheet

_TASK_HEADERS = [
    *("Task", "Description", "Time (s)", "VA (s)", "Walk (s)", "Predecessors", "When"),
    *("Needs", "Tools", "Shelf space (m)", "Current station", "Drawing"),
]
_TASKS: list[Row] = [
    ["1", "Lay top on fixture", 22, 12, 6, None, None, None, "Hoist", 1.6, "S1", "D-101"],
    ["2", "Screw on frame", 34, 28, 2, "1", None, None, "Driver", 1.0, "S1", "D-102"],
    ["3", "Fit fixed legs", 26, 20, 4, "2", "not Motor", None, "Driver", 0.8, "S2", "D-110"],
    ["4", "Fit lifting legs", 38, 30, 4, "2", "Motor", None, "Driver", 1.2, "S2", "D-111"],
    ["5", "Wire control box", 30, 24, 2, "4", "Motor", "wiring", None, 0.4, "S2", "D-120"],
    ["6", "Fit cable tray", 16, 12, 2, "2", "Tray or Motor", None, None, 0.6, "S2", "D-130"],
    ["7", "Fit drawer", 28, 22, 4, "2", "Drawer", None, "Driver", 1.0, "S3", "D-140"],
    ["8", "Fit corner brace", 18, 14, 2, "3, 4", "Corner", None, None, 0.3, "S2", "D-150"],
    ["9", "Test lift", 20, 0, 2, "5", "Motor", "testing", "Test rig", None, "S3", "D-160"],
    ["10", "Stick on label", 10, 6, 2, "1", None, None, None, 0.1, "S3", "D-170"],
    ["11", "Turn upright", 18, 0, 6, "6, 7, 8, 9, 10", None, None, "Hoist", None, "S4", "D-180"],
    ["12", "Wrap and box", 36, 26, 6, "11", None, None, None, 1.8, "S4", "D-190"],
]
_OPTIONS = ["Motor", "Tray", "Drawer"]
_ORDERS = "SwM Sw CoMD SwT So CwM SbD SwM Sw CoT SbM Sw SoMD Cw SwT SbM So SwD CbM Sw"
"""Each is a model, a colour, and the initials of its options."""
_WORDS = {"S": "Straight", "C": "Corner", "w": "white", "o": "oak", "b": "black"}
_NOTES = [
    "Replace the example with your line, then run: mmal solve THIS_FILE",
    "mmal convert THIS_FILE shows how it is understood. Add --absent W2 to plan for a day without W2.",
    "",
    "Only the sheet Tasks is needed. Delete any other sheet, and any column, that you do not use.",
    "Tasks: When names options, models or colours, joined by and, or, not. Blank means every order.",
    "  In place of When, give each option a column, with x for each task that it needs.",
    "  VA and Walk are the parts of the time that add value and that are walked. Only charts use them.",
    "  Columns of your own, such as Drawing, travel with each task into the exports.",
    "Orders: x under each option. Due and Earliest are times, dates or positions. Rules space options.",
    "  With no list of orders, give a sheet Take rates, with the columns Option and Take rate.",
    "Workers: a time factor of 1.1 takes 10% longer. A worker with a fixed post stands there or nowhere.",
    "Skills: x where a worker has a skill that tasks name under Needs.",
    "Limits: each measure is a column of Tasks. Per station adds it up; per unit weighs it by the orders.",
    "Tools: Cost is paid for each station that needs the tool and does not have it installed.",
    "Stations: in line order. Length is the time that a unit stays within the operator's reach.",
    "  Buffer, MTBF and MTTR are for mmal simulate.",
]


def plant_sheets() -> list[Sheet]:
    """The task list first."""
    timing = {3: ["06:10", None], 6: [None, "06:12"], 13: ["06:08", None]}
    orders: list[Row] = [
        [
            *(str(5001 + at), _WORDS[code[0]], _WORDS[code[1]]),
            *("x" if option[0] in code[2:] else None for option in _OPTIONS),
            *timing.get(at, [None, None]),
        ]
        for at, code in enumerate(_ORDERS.split())
    ]
    workers: list[Row] = [
        ["W1", 1, "S1", "S1"],
        ["W2", 0.95, None, "S2"],
        ["W3", 1, None, "S3"],
        ["W4", 1.1, None, "S4"],
        ["W5", 1.25, None, None],
    ]
    skills: list[Row] = [["W2", "x", "x"], ["W3", "x", "x"], ["W4", None, "x"]]
    tools: list[Row] = [
        ["Hoist", 4000, 2, "S1, S4"],
        ["Driver", 300, None, "S1, S2, S3"],
        ["Test rig", 1500, 1, "S3"],
    ]
    stations: list[Row] = [
        ["S1", 80, None, 1, 240, 4],
        ["S2", 90, None, 1, None, None],
        ["S3", 90, None, 0, 480, 10],
        ["S4", 80, 2.5, 0, None, None],
    ]
    shifts: list[Row] = [["Early", "06:00", "14:00", "09:00-09:15, 11:30-12:00"]]
    settings: list[Row] = [
        ["Launch interval (s)", 62],
        ["Objectives", "overload, lateness, spacing_high, moved_tasks"],
    ]
    return [
        Sheet("Tasks", _TASK_HEADERS, _TASKS, text_columns=(0, 5)),
        Sheet(
            "Orders", ["Order", "Model", "Colour", *_OPTIONS, "Due", "Earliest"], orders, text_columns=(0,)
        ),
        Sheet("Rules", ["Option", "Most", "Window"], [["Motor", 1, 2]]),
        Sheet("Workers", ["Worker", "Time factor", "Fixed post", "Current station"], workers),
        Sheet("Skills", ["Worker", "wiring", "testing"], skills),
        Sheet("Limits", ["Measure", "Limit", "Per"], [["Shelf space", 3.5, "station"]]),
        Sheet("Tools", ["Tool", "Cost", "Available", "Installed at"], tools, text_columns=(3,)),
        Sheet(
            "Stations",
            ["Station", "Length (s)", "Max shelf space", "Buffer", "MTBF (min)", "MTTR (min)"],
            stations,
        ),
        Sheet("Shifts", ["Shift", "Start", "End", "Breaks"], shifts),
        Sheet("Settings", ["Setting", "Value"], settings),
        Sheet("Notes", ["How to fill this in"], [[text] for text in _NOTES]),
    ]
