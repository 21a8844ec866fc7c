"""Launch times, and the positions that dates and times stand for. Every value is worked out by hand."""

from datetime import datetime, timedelta

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance

EARLY = {"name": "Early", "start": "06:00", "end": "14:00", "breaks": [["09:00", "09:30"]]}
NIGHT = {"name": "Night", "start": "22:00", "end": "06:00"}
BERLIN = {"time_zone": "Europe/Berlin", "shifts": [NIGHT]}


def hourly(units, first=None, **calendar):
    """A launch every hour. `first` are further fields of the first order."""
    orders = [{"name": str(at), "model": "A"} for at in range(units)]
    orders[0] |= first or {}
    data = {"kind": "paced", "name": "day", "objectives": ["lateness"], "cyclic": False, "orders": orders}
    data |= {"models": [{"name": "A", "demand": units}], "launch_interval": 60, "time_unit": "minutes"}
    return line_for(parse_instance(data | {"calendar": calendar or None}))


def times(units, **calendar):
    return [text.removeprefix("2027-") for text in hourly(units, **calendar).day.clock.texts]


def test_breaks_and_nights_are_skipped():
    hours = ["06:00", "07:00", "08:00", "09:30", "10:30", "11:30", "12:30", "13:30", "day 2 06:30"]
    assert times(9, shifts=[EARLY]) == [f"{each}:00" for each in hours]
    instance = hourly(1, shifts=[EARLY]).instance
    assert (instance.shift_length, instance.seconds_per_unit) == (450, 60)


def test_a_start_outside_the_shifts_waits_and_days_off_are_skipped():
    week = {"shifts": [EARLY], "days": ["mon", "Friday", "Tue"], "holidays": ["2027-03-29"]}
    assert times(2, start="2027-03-26 13:30", **week) == ["03-26 13:30:00", "03-30 06:30:00"]
    assert times(1, start="2027-03-26 09:10", **week) == ["03-26 09:30:00"]
    assert times(1, start="2027-03-27", **week) == ["03-30 06:00:00"]
    assert times(2, start="06:00", stops=[["06:30", "06:50"]]) == ["06:00:00", "07:20:00"]


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    friday = {"shifts": [NIGHT | {"breaks": [["23:45", "00:15"]]}], "days": ["Fri"]}
    assert times(2, start="2027-03-05 23:00", **friday) == ["03-05 23:00:00", "03-06 00:30:00"]
    assert times(2, start="2027-03-06 05:00", **friday) == ["03-06 05:00:00", "03-12 22:00:00"]


def test_overlapping_shifts_count_once():
    clock = hourly(3, start="13:00", shifts=[EARLY | {"end": "14:15"}, NIGHT | {"start": "14:00"}]).day.clock
    assert (clock.texts, clock.shifts) == (["13:00:00", "14:00:00", "15:00:00"], ["Early", "Early", "Night"])


def test_the_night_of_a_change_to_summer_time_has_seven_hours():
    assert times(8, start="2027-03-27", **BERLIN)[3:] == [
        *(f"03-28 0{hour}:00:00" for hour in (1, 3, 4, 5)),
        "03-28 22:00:00",
    ]
    assert hourly(8, {"due": "2027-03-28 02:30"}, start="2027-03-27", **BERLIN).day.due[0] == 5
    paused = BERLIN | {"shifts": [NIGHT | {"breaks": [["02:00", "02:30"]]}]}
    assert times(5, start="2027-03-27", **paused)[-1] == "03-28 03:30:00"
    assert times(5, start="2027-03-27", shifts=[NIGHT])[-1] == "03-28 02:00:00"


def test_the_night_of_a_change_back_has_nine():
    found = times(10, start="2027-10-30", **BERLIN)
    assert found[4:7] == ["10-31 02:00:00+02:00", "10-31 02:00:00+01:00", "10-31 03:00:00"]
    assert found[8:] == ["10-31 05:00:00", "10-31 22:00:00"]
    for due, position in (("2027-10-31 02:30", 5), ("2027-10-31T02:30+01:00", 6), ("2027-10-30T22:00Z", 3)):
        assert hourly(10, {"due": due}, start="2027-10-30", **BERLIN).day.due[0] == position


@pytest.mark.parametrize(
    ("when", "due", "earliest"),
    [
        ("2027-03-01 08:00", 3, 3),
        ("2027-03-01 09:15", 3, 4),
        (datetime(2027, 3, 1, 7, 59, 59), 2, 3),
        ("2027-03-01", 8, 1),
        ("2027-03-02", 12, 9),
        ("2027-02-28", 0, 1),
        ("13:00", 7, 8),
        (5, 5, 5),
    ],
)
def test_dates_and_times_stand_for_positions(when, due, earliest):
    line = hourly(12, {"due": when, "earliest": when}, start="2027-03-01", shifts=[EARLY])
    assert (line.day.due[0], line.day.earliest[0]) == (due, earliest)
    assert line.assess({"sequence": ["A"] * 12}).objectives["lateness"] == max(0, earliest - due)
    assert parse_instance(line.instance.to_json()) == line.instance


def test_a_time_without_a_date_is_tomorrow_only_for_a_plan_that_passes_midnight():
    assert hourly(8, {"due": "01:00"}, shifts=[NIGHT]).day.due[0] == 4
    assert hourly(2, {"due": "05:00"}, shifts=[NIGHT]).day.due[0] == 2
    assert hourly(8, {"due": "21:00"}, shifts=[NIGHT]).day.due[0] == 0
    assert hourly(8, {"due": "05:00"}, start="14:00").day.due[0] == 0
    assert hourly(8, {"due": "24:00"}, start="14:00").day.due[0] == 8
    assert hourly(2, {"due": "9999-12-31"}, start="2027-03-01").day.due[0] == 2


def test_a_fraction_of_a_second_does_not_drift():
    line = line_for(hourly(3001, start="2027-03-01 06:00").instance.changed(launch_interval=0.7))
    assert line.day.clock.times[-1] == datetime(2027, 3, 1, 6) + timedelta(minutes=2100)


@pytest.mark.parametrize(
    ("first", "calendar", "message"),
    [
        ({"due": "14:00"}, {}, r"orders\[0\].due: 14:00 is a date or time, .* --start"),
        ({"due": "soon"}, {}, r"orders\[0\].due: should be a date or time"),
        ({"due": "2027-03-01"}, {"start": "06:00"}, "the first launch needs one too"),
        ({"due": "07:00"}, {"shifts": [EARLY]}, "07:00 comes on several days"),
        ({"due": "2027-03-01 07:00Z"}, {"start": "2027-03-01"}, "needs a time zone"),
        ({"earliest": "20:00"}, {"start": "06:00"}, r"before 20:00 \(after the last launch\).* at 17:00:00"),
        ({}, {"start": "06:00", "time_zone": "Berlin"}, "write it as Europe/Berlin"),
        ({}, {"start": "06:00", "time_zone": "../x"}, "no time zone"),
        ({}, {"shifts": [EARLY | {"breaks": [["13:45", "14:15"]]}]}, "is not within the shift"),
        ({}, {"shifts": [EARLY | {"days": ["Mon"]}, NIGHT]}, "needs a date"),
        ({}, {"start": "2027-03-01", "stops": [["2027-03-01 08:00", "2027-03-01 07:00"]]}, "does not end"),
        ({}, {"start": "2027-03-01", "shifts": [{"start": "6:00", "end": "6:01"}], "days": ["Mon"]}, "limit"),
        ({}, {"days": ["Mon"]}, "needs the time of the first launch"),
    ],
)
def test_refusals(first, calendar, message):
    with pytest.raises(InputError, match=message):
        hourly(12, first, **calendar)
