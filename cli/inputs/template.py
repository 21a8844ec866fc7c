"""A filled workbook to start from: a small line that assembles office chairs."""

from cli.files.workbooks import Row, Sheet

_TASKS: list[Row] = [
    ["1", "Press castors into base", 18, 18, 20, None],
    ["2", "Insert gas lift", 12, 12, 12, "1"],
    ["3", "Bolt mechanism to seat", 26, 32, 38, None],
    ["4", "Fit armrests", None, 28, 34, "3"],
    ["5", "Fit lumbar support", None, 16, 22, None],
    ["6", "Fit headrest", None, None, 24, "5"],
    ["7", "Bolt backrest to seat", 30, 30, 36, "3, 5"],
    ["8", "Set seat on base", 14, 14, 16, "2, 4, 7"],
    ["9", "Test height and tilt", 15, 21, 27, "6, 8"],
    ["10", "Clean and label", 17, 17, 19, "8"],
    ["11", "Bag and box", 28, 30, 34, "9, 10"],
]
_MODELS = ["Home", "Office", "Executive"]
_NOTES = [
    "Replace the example with your line, then run: mmal solve THIS_FILE",
    "Add --stations N for another number of stations, or --takt T for the fewest that keep a takt.",
    "mmal convert THIS_FILE shows how the workbook is understood.",
    "",
    "Only the sheet Tasks is needed. Delete any other sheet that you do not use.",
    "Tasks: one time column per model; leave a time blank where a model skips the task.",
    "Current station: fill it in to rebalance a running line with few moves.",
    "Demand: units per period, for the models of the time columns.",
    "Stations: in line order. Length is the time that a unit stays within the operator's reach.",
    "Changeovers: the cost of the column's model following the row's. Write Time in the corner for times.",
    "Rules: fixed and barred take tasks and stations; together and apart take tasks; max load takes a value.",
    "Settings: further rows may give Takt, Speed, Objectives, Assignment or Demand step.",
]


def template_sheets() -> list[Sheet]:
    """The task list first."""
    headers = ["Task", "Description", *(f"Time {model} (s)" for model in _MODELS), "Predecessors"]
    rules: list[Row] = [
        ["fixed", "1", "1", None, "The press stands at station 1"],
        ["barred", "11", "1, 2", None, "No room for boxes"],
        ["together", "8, 9", None, None, "Both use the lift table"],
        ["apart", "3, 10", None, None, "Grease"],
        ["max load", None, None, 90, "For any model at any station"],
    ]
    return [
        Sheet("Tasks", [*headers, "Current station"], _TASKS, text_columns=(0, 5)),
        Sheet("Demand", ["Model", "Demand"], list(zip(_MODELS, (120, 160, 40), strict=True))),
        Sheet("Stations", ["Station", "Length (s)"], [[f"S{number}", 70] for number in range(1, 5)]),
        Sheet(
            "Changeovers",
            ["Cost", *_MODELS],
            [["Home", 0, 2, 5], ["Office", 2, 0, 3], ["Executive", 4, 3, 0]],
        ),
        Sheet("Rules", ["Rule", "Tasks", "Stations", "Value", "Note"], rules, text_columns=(1, 2)),
        Sheet("Settings", ["Setting", "Value"], [["Launch interval (s)", 60]]),
        Sheet("Notes", ["How to fill this in"], [[text] for text in _NOTES]),
    ]
