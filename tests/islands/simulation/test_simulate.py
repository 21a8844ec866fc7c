"""`simulate` against exact values, and its intervals, comparisons and refusals."""

import json
import re
from concurrent.futures import CancelledError
from itertools import product
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from scipy import stats

from evaluation.errors import InputError
from evaluation.kinds import line_for
from evaluation.paced import PacedInstance
from evaluation.simulation.line import simulated_line
from evaluation.simulation.replication import Draw, replicate_with_buffers
from islands import Model, simulate
from tests.simulated_lines import mixed, serial

SHARES = ("working", "blocked", "starved", "down")
PLAN = {"balance": [["T1"]]}
MIXED = PacedInstance.model_validate(mixed(2, workers=True))


def holds(interval, value):
    return interval[0] <= value <= interval[1]


def test_the_reference_cases(reference):
    for case in json.loads((reference / "cases/simulation.json").read_text()):
        instance = PacedInstance.model_validate(case["instance"])
        plan = simulate(instance, flow=case["flow"], shift_hours=0.5).plan
        assert plan.rate == pytest.approx(case["rate"], rel=0.0075)
        assert plan.rate_interval == pytest.approx((plan.rate, plan.rate), rel=0.005)
        assert plan.bottleneck == case.get("bottleneck", plan.bottleneck)
        for station, shares in zip(plan.stations, case.get("stations", ()), strict=False):
            assert {name: getattr(station, name) for name in SHARES} == pytest.approx(shares, abs=0.006)


def test_intervals_cover_the_truth_about_19_times_in_20():
    """Two equal exponential stations with b places between them work (b + 2) / (b + 3) of the time."""
    line, seeds = serial([60, 60], cv=1), range(60)
    plans = [simulate(line, buffer=4, seed=seed, precision=0.02, backend="inline").plan for seed in seeds]
    assert sum(holds(plan.rate_interval, 6 / 7 / 60) for plan in plans) >= 53
    width = np.mean([np.ptp(plan.rate_interval) for plan in plans])
    assert width == pytest.approx(2 * 2.04 * np.std([plan.rate for plan in plans]), rel=0.25)


def test_a_rare_long_failure_is_not_missed():
    plan = simulate(serial([60], stations=[{"mtbf": 3e6, "mttr": 9e4}])).plan
    assert holds(plan.rate_interval, 1 / 60 / 1.03) and not holds(plan.rate_interval, 1 / 60)


def test_buffers_that_fill_slowly_lengthen_the_run():
    """The first station is a little quicker, and is blocked only once it is 100 units ahead."""
    plan = simulate(serial([59.88, 60]), buffer=100).plan
    assert plan.rate == pytest.approx(1 / 60, rel=1e-9)
    assert plan.stations[0].blocked == pytest.approx(0.002, rel=0.5)


def test_a_conveyor_that_waits_takes_its_slowest_station_each_time():
    plan = simulate(serial([40, 40], cv=1), flow="stop").plan
    late = np.exp(-60 / 40)
    assert holds(plan.rate_interval, 1 / (60 + 80 * late - 20 * late**2))
    assert plan.line_stops / plan.per_shift == pytest.approx(2 * late - late**2, rel=0.02)
    assert plan.bottleneck_rivals


def test_the_shares_of_a_conveyor_that_waits():
    """The belt runs for 60, and then stands for 15 while the first two stations work on."""
    plan = simulate(serial([75, 65, 20]), flow="stop").plan
    shares = [[75 * getattr(station, name) for name in SHARES] for station in plan.stations]
    np.testing.assert_allclose(shares, [[75, 0, 0, 0], [65, 10, 0, 0], [20, 15, 40, 0]], atol=1e-6)
    assert (plan.per_shift, plan.shifts[0][0], plan.line_stops) == pytest.approx((384, 384, 384))
    assert [station.gain for station in plan.stations] == pytest.approx([1, 0, 0], abs=1e-3)


@pytest.mark.parametrize("flow", ["utility", "stop", "unpaced"])
def test_no_station_alone_limits_an_even_line(flow):
    plan = simulate(serial([60, 60, 60]), flow=flow).plan
    assert plan.rate == pytest.approx(1 / 60, rel=1e-9) and plan.shift_range == (480, 480)
    assert (plan.bottleneck_by, plan.bottleneck_rivals) == ("load", ["S2", "S3"])


def test_later_passes_begin_where_the_last_one_left_the_operator():
    plan = simulate(serial([70], stations=[{"length": 100}])).plan
    assert (plan.overload, plan.utility_work_per_pass, plan.utility_calls) == pytest.approx((0, 10, 480))
    assert plan.bottleneck_by == "utility_work"


def test_a_lone_exponential_station_meets_a_target_with_poissons_chance():
    plan = simulate(serial([60], cv=1), flow="unpaced", shift_hours=0.5, target=33).plan
    assert holds(plan.target_chance_interval, stats.poisson(30).sf(32))
    assert np.ptp(plan.target_chance_interval) < 0.05
    assert plan.shift_range == pytest.approx(stats.poisson(30).ppf([0.05, 0.95]), abs=1)


def test_shifts_without_a_unit_count():
    plan = simulate(serial([4 * 3600]), flow="unpaced", shift_hours=1, target=1).plan
    assert plan.target_chance == pytest.approx(0.25, abs=1e-3)


def test_the_unit_of_time_scales_the_hour():
    result = simulate(serial([2], interval=2), time_unit="min", shift_hours=7.5)
    assert (result.plan.per_hour, result.plan.per_shift) == pytest.approx((30, 225))
    assert not any("assumed" in note for note in result.notes)


def test_a_calendar_gives_the_shift():
    calendar = {"shifts": [{"start": "06:00", "end": "14:00", "breaks": [["09:00", "09:30"]]}]}
    result = simulate(serial([2], interval=2, time_unit="minutes", calendar=calendar))
    assert (result.shift_hours, result.plan.per_hour, result.plan.per_shift) == pytest.approx((7.5, 30, 225))


def test_the_manual_compares_plans_of_a_run():
    page = (Path(__file__).parents[3] / "docs/simulation.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names := {})
    run, result = names["run"], names["result"]
    assert [plan.name for plan in result.plans] == ["first", "last"]
    assert 0.05 < result.plan.target_chance < 0.95
    overloads = [line_for(run.instance).assess(plan).objectives["overload"] for plan in run.plans]
    assert [plan.overload for plan in simulate(run).plans] == pytest.approx(overloads)


def test_a_models_plan_of_today_needs_no_sequence():
    model = Model("two", launch_interval=10, objectives=["cycle_time"])
    (
        model.add_model("A", 1),
        model.add_model("B", 1),
        model.add_stations(1),
        model.add_task("t", {"A": 6, "B": 12}),
    )
    model.add_current_plan(balance=[["t"]])
    result = simulate(model, flow="stop")
    assert 1 / result.plan.rate == pytest.approx(11) and "evenly mixed" in result.notes[0]


def test_a_seed_gives_one_result_on_any_number_of_workers():
    one, three, other = (
        simulate(MIXED, seed=seed, workers=workers).to_json() for seed, workers in ((5, 1), (5, 3), (6, 1))
    )
    assert one == three and one["rate"] != other["rate"]


@pytest.mark.ray
def test_ray_gives_the_same_result():
    line = serial([60, 50], cv=0.3)
    assert simulate(line, flow="stop", backend="ray", workers=1) == simulate(line, flow="stop")


def test_common_random_numbers_show_a_small_difference_and_call_none_noise():
    line, plan = serial([60, 50, 60], cv=0.5), serial([60] * 3).current.model_dump(exclude_none=True)
    quicker, mirrored = (serial([60, 49.9, 60], cv=0.5), plan), {"balance": plan["balance"][::-1]}
    plans = {"same": plan, "quicker": quicker, "mirrored": mirrored, "today": plan}
    same, quicker, mirrored, today = simulate(line, plans, base="today", flow="unpaced").plans
    assert today.rate_difference is None and same.rate_difference.value == 0 and same.rate_difference.is_noise
    assert holds(today.rate_interval, quicker.rate) and quicker.rate_difference.interval[0] > 0
    assert mirrored.rate != today.rate and mirrored.rate_difference.is_noise


def test_buffers_go_where_enumeration_puts_them():
    data = mixed(2, each=1, extras=False)
    instance = PacedInstance.model_validate(data)
    line = simulated_line(instance, data["current"], "unpaced", buffer=0)
    every = [(*added, 0) for added in product(range(6), repeat=3) if sum(added) <= 5]
    done = replicate_with_buffers(line, np.array(every), Draw((99,), 700, 280_000))
    times = {added: each.elapsed for added, each in zip(every, done, strict=True)}
    found = simulate(instance, buffer=0, buffers=5).buffers
    assert [point.places for point in found.curve] == list(range(6))
    for point in found.curve:
        best = min(time for added, time in times.items() if sum(added) == point.places)
        assert times[tuple(point.added)] == pytest.approx(best, rel=5e-4)
        assert point.rate == pytest.approx(280_000 / best, rel=0.01)
    assert found.over_none.interval[0] > 0


def test_the_limit_on_units_is_reported():
    result = simulate(MIXED, precision=1e-4, max_units=70_000)
    assert not result.plan.is_precise and result.plan.units < 71_000
    assert "came before the rate was within 0.01%" in result.notes[-1]


def test_progress_is_reported_and_a_simulation_can_be_cancelled():
    cancel, shares = Event(), []

    def follow(progress):
        shares.append(progress.share)
        if progress.share > 0.2:
            cancel.set()

    with pytest.raises(CancelledError):
        simulate(MIXED, workers=1, on_progress=follow, cancel=cancel)
    assert shares == sorted(shares) and 0.2 < shares[-1] < 1


@pytest.mark.parametrize(
    ("instance", "settings", "message"),
    [
        ("express-45x8", {}, "the express kind cannot be simulated"),
        ("line-6x8", {}, "no current plan"),
        (serial([5], layout="u"), {}, "the u layout cannot be simulated"),
        (serial([0]), {}, "every time is 0"),
        (serial([5]), {"mtbf": 100}, "mttr: is required with mtbf"),
        (serial([5]), {"mtbf": 100, "mttr": -1}, "mttr: should be greater than 0"),
        (serial([5000]), {"mtbf": 2, "mttr": 1}, "station S1 would fail 2,500 times"),
        (serial([5]), {"buffers": 2}, "needs at least two stations"),
        (serial([5, 5]), {"buffers": 2, "flow": "stop"}, "needs the unpaced flow"),
        (serial([5]), {"time_unit": "weeks"}, "unknown unit 'weeks'"),
        (serial([5]), {"flwo": "stop"}, "did you mean 'flow'"),
        (serial([5]), {"plan": {"a": PLAN, "b": (serial([5], time_unit="hours"), PLAN)}}, "b has its times"),
        (serial([5]), {"base": "Monday"}, "unknown plan 'Monday'"),
    ],
)
def test_refusals(instance, settings, message):
    with pytest.raises(InputError, match=message):
        simulate(instance, **settings)


def test_a_two_sided_station_takes_its_longer_side_but_no_varying_times():
    line = serial([50, 70], cv=0.1, layout="two-sided", takt=80, launch_interval=60)
    plan = {"balance": [{"left": ["T1"], "right": ["T2"]}, {}]}
    with pytest.raises(InputError, match="varying times cannot be simulated on the two-sided layout"):
        simulate(line, plan)
    cycles = [1 / simulate(line, plan, cv=0, flow=flow).plan.rate for flow in ("utility", "stop", "unpaced")]
    assert cycles == pytest.approx([60, 70, 70])
