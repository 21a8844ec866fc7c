"""Dates, times and shifts as planners write them."""

from datetime import date, datetime, time

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for

PACE = {"start": "2027-03-01 06:00", "launch_interval": 3600}
ORDERS = [["Order", "Colour"], *([at, "red" if at % 2 else "blue"] for at in range(1, 7))]
SHIFTS = [
    {"name": "Early", "start": "06:00", "end": "14:00", "breaks": [["09:00", "09:15"], ["11:30", "12:00"]]},
    {"name": "Night", "start": "22:00", "end": "06:00"},
]


def dues(read, entries, **options):
    rows = [["Order", "Colour", "Due"], *([at, "red", entry] for at, entry in enumerate(entries, 1))]
    return [order.due for order in read({"Orders": rows}, **PACE | options).instance.orders]


@pytest.mark.parametrize(
    ("expected", "entries"),
    [
        (
            "2027-03-02",
            [date(2027, 3, 2), datetime(2027, 3, 2), "2027-03-02 00:00:00", "2.3.2027", "02.03.27"],
        ),
        ("2027-03-02", ["2027/03/02", 20270302, "2 March 2027", "Tue, Mar 2nd, 2027", "02-Mar-27"]),
        ("2027-03-22", ["22/03/2027", "3/22/27"]),
        ("14:00", [time(14), "14:00", "14:00:00", "2:00 PM", "2pm", "14h00", "14:00 Uhr"]),
        ("00:30", ["12:30 am", "0:30", time(0, 30)]),
        ("2027-03-02 14:00", [datetime(2027, 3, 2, 14), "2027-03-02T14:00:00.000", "02.03.2027 14:00"]),
        ("2027-03-03 00:00", ["2027-03-02 24:00", "2027-03-03 00:00"]),
        (1250, [1250, "1,250"]),
    ],
)
def test_spellings_of_one_moment(read, expected, entries):
    assert dues(read, entries) == [expected] * len(entries)


def test_a_date_that_reads_two_ways_is_settled_by_its_column_or_a_flag(read):
    assert dues(read, ["02/03/2027", "13/03/2027"]) == ["2027-03-02", "2027-03-13"]
    assert dues(read, ["02/03/2027", "3/13/2027"]) == ["2027-02-03", "2027-03-13"]
    assert dues(read, ["02/03/2027"], date_order="mdy") == ["2027-02-03"]
    with pytest.raises(InputError, match=r"cell C2: 02/03/2027 may .* --date-order dmy.* --date-order mdy"):
        dues(read, ["02/03/2027"])
    assert dues(read, [datetime(2027, 3, 2), datetime(2027, 3, 2, 9)]) == [
        "2027-03-02 00:00",
        "2027-03-02 09:00",
    ]


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Shifts": [
                ["Shift", "Start", "End", "Breaks"],
                ["Early", time(6), time(14), "9:00-9:15, 11:30 to 12:00"],
                ["Night", "10 pm", "6 am", "-"],
            ]
        },
        {
            "Schichten": [
                ["Schicht", "Von", "Bis", "Break 1 start", "Break 1 end", "Break 2 start", "Break 2 end"],
                ["Early", 6, 14, "9.00", "9.15", "1130", time(12)],
                ["Night", 22, 6],
            ]
        },
        {
            "Calendar": [
                ["Working times"],
                ["Name", "From", "To"],
                *(["Early", "06:00", "14:00"], ["Coffee break", "09:00", "09:15"]),
                *(["Lunch", "11:30", "12:00"], ["Night", "22:00", "06:00"]),
            ]
        },
        {
            "Shifts": [["Shift", "Hours"], ["Early", "06:00-14:00"], ["Night", "22:00-06:00"]],
            "Breaks": [["Start", "End"], ["09:00", "09:15"], ["11:30", "12:00"]],
        },
    ],
)
def test_layouts_of_shifts(read, sheets):
    assert read({"Orders": ORDERS} | sheets, **PACE).instance.to_json()["calendar"]["shifts"] == SHIFTS


def test_settings_and_flags_give_the_same_calendar(read):
    settings = [
        ["Takt (min)", 90],
        ["Start date", date(2027, 3, 26)],
        ["Start time", time(13)],
        ["Time zone", "europe/berlin"],
        ["Time unit", "min"],
        ["Working days", "Mo-Fr"],
    ]
    shifts = [["Shift", "Start", "End", "Breaks"], ["Early", "6:00", "14:00", "9:00-9:15; 11:30-12:00"]]
    holidays = [["Holidays 2027"], ["From", "To", "Name"], [date(2027, 3, 29), "30.03.2027", "Easter 2027"]]
    book = read({"Orders": ORDERS, "Settings": settings, "Shifts": shifts, "Holidays": holidays}).instance
    flags = {
        "start": "26.3.2027 13:00",
        "time_zone": "Europe/Berlin",
        "time_unit": "minutes",
        "days": "weekdays",
    }
    flags |= {"holidays": "2027-03-29, 2027-03-30", "shift": ["Early=06:00-14:00,09:00-09:15,11:30-12:00"]}
    flagged = read({"Orders": ORDERS}, launch_interval=90, **flags).instance
    assert book.calendar == flagged.calendar
    for instance in (book, flagged):
        assert line_for(instance).day.clock.texts[:2] == ["2027-03-26 13:00:00", "2027-03-31 06:30:00"]


def test_a_task_list_lends_its_unit_and_keeps_its_own_rows(read):
    tasks = [["Task", "Time (min)", "Predecessors"], ["Start", 1], ["Fit", 2, "Start"]]
    book = {"Tasks": tasks, "Shifts": [["Shift", "Start", "End"], ["Early", "6:00", "14:00"]]}
    instance = read(book, takt=3).instance
    assert (len(instance.tasks), instance.shift_length, instance.is_day) == (2, 480, False)
    with pytest.raises(InputError, match="--time-unit: is seconds, but the task times are in minutes"):
        read(book, takt=3, time_unit="s")


def test_a_time_study_is_no_calendar(read):
    study = [["Task", "Start", "End", "Time"], ["a", "8:00", "8:01", 60], ["b", "8:01", "8:03", 120]]
    about = [["Start time", time(8)], ["Working days", 250], ["Holidays", "10 days"]]
    instance = read({"Shift 1": study, "Settings": about}, stations=2, times=["Time"]).instance
    assert (len(instance.tasks), instance.calendar) == (2, None)


def test_flags_give_times_to_orders_and_to_all_that_carry_a_name(read):
    instance = read({"Orders": ORDERS}, due_at=["2,3=4"], earliest_at=["Red=08:30", "1="], **PACE).instance
    assert [order.due for order in instance.orders] == [None, 4, 4, None, None, None]
    assert line_for(instance).day.earliest.tolist() == [1, 1, 4, 1, 4, 1]


def test_freezing_by_the_clock_and_a_line_that_is_behind(read):
    assert read({"Orders": ORDERS}, at="08:00", **PACE).instance.frozen == 3
    behind = read({"Orders": ORDERS}, at="09:20", freeze=2, **PACE).instance
    assert behind.frozen == 2
    assert [text[11:16] for text in line_for(behind).day.clock.texts[:4]] == [
        "06:00",
        "07:00",
        "09:20",
        "10:20",
    ]


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        (
            {"Shifts": [["Shift", "Start", "End"], ["A", "six", "14:00"]]},
            {},
            "cell B2: should be a time of day",
        ),
        ({"Shifts": [["Shift", "Start", "End", "Break"], ["A", 6, 14, 30]]}, {}, "D2: should say from when"),
        ({"Shifts": [["Shift", "Start", "End", "Days"], ["A", 6, 14, 5]]}, {}, "D2: should be days such as"),
        ({"Shifts": [["Date", "Start", "End"], ["1.3.2027", 6, 14]]}, {}, "A2: shifts go by weekday"),
        ({"Orders": [["Order", "Earliest"], [1, 1], [2, "tomorrow"]]}, {}, "B3: 'tomorrow' is no date"),
        ({"Orders": [["Order", "Earliest"], [1, 1], [2, "30.02.2027"]]}, {}, "B3: '30.02.2027' is no date"),
        ({"Orders": [["Order", "Earliest"], [1, 1], [2, 46447]]}, {}, "B3: '46447' is no position"),
        ({"Orders": [["Order", "Earliest"], [1, 1], [2, "23:00"]]}, {}, "B3: order 2 may not start before"),
        ({}, {"shift": ["6-14,15:00-15:30"]}, "--shift: the break 15:00-15:30 is not within"),
        ({}, {"launch_interval": None}, "--start: launch times need .*--launch-interval"),
        ({}, {"at": "2027-03-01"}, "--at: needs a time of day"),
        ({}, {"at": "08:00", "drop": ["2"]}, "--at: order 2 is frozen"),
    ],
)
def test_refusals(read, sheets, options, message):
    with pytest.raises(InputError, match=message):
        read({"Orders": ORDERS} | sheets, **PACE | options)
