"""A task list on a sheet for each model."""

import pytest

from evaluation.errors import InputError
from tests.sheets import after_of, demands_of, read_sheet, times_of

SMALL = [["Task", "Name", "Time", "Pred"], [1, "Cut", 5], [3, "Pack", 7, 1]]
LARGE = [["Task", "Name", "Time", "Pred"], [1, "Cut", 6], [2, "Drill", 4, 1], [3, "Pack", 9, 2]]
DEMAND = {"Demand": [["Model", "Demand"], ["Oak", 1], ["Elm", 3]]}


@pytest.mark.parametrize("name", ["{}", "Model {}", "Times_{}"])
def test_the_sheets_are_joined(tmp_path, name):
    sheets = {name.format("Oak"): SMALL, name.format("Elm"): LARGE} | DEMAND
    instance = read_sheet(tmp_path, sheets).instance
    assert (times_of(instance), after_of(instance)) == ([[5, 6], [7, 9], [0, 4]], [[], [1, 3], [1]])
    assert demands_of(instance) == {"Oak": 1, "Elm": 3}
    assert times_of(read_sheet(tmp_path, sheets, sheet=name.format("Elm")).instance) == [6, 4, 9]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Before": SMALL, "After": LARGE},
        {"Sheet1": SMALL, "Sheet2": LARGE},
        {"Oak": LARGE, "Elm": LARGE},
        {"Oak": SMALL, "Elm": [SMALL[0], [1, "Weld", 6], [3, "Paint", 9, 1]]},
    ],
)
def test_versions_and_other_lines_are_joined_only_when_asked(tmp_path, sheets):
    both = ",".join(sheets)
    with pytest.raises(
        InputError, match=f"alone, give --sheet .*; to join them as models, give --sheet {both}"
    ):
        read_sheet(tmp_path, sheets)
    assert len(read_sheet(tmp_path, sheets, sheet=both).instance.models) == 2
