"""Files of bare numbers, and of tagged sections."""

import pytest

from evaluation.errors import InputError
from evaluation.readers import ReadOptions, read_instance
from tests.sheets import after_of, times_of


def read(folder, name, content, **options):
    (folder / name).write_text(content.replace(" / ", "\n"))
    return read_instance(folder / name, ReadOptions(stations=2, **options))


@pytest.mark.parametrize("name", ["a.IN2", "a.txt", "a.csv"])
def test_an_in2_file_without_its_count(tmp_path, name):
    instance, notes = read(tmp_path, name, "9 / 5 / 7 / 1,2 / 1,3 / -1,-1")
    assert (times_of(instance), after_of(instance)) == ([9, 5, 7], [[], [1], [1]])
    assert "There is no count of the tasks" in notes[0]


@pytest.mark.parametrize("first", [2, 3])
def test_a_first_time_that_may_be_the_count_needs_a_flag(tmp_path, first):
    content = f"{first} / 5 / 7 / 1,2 / 1,3 / -1,-1"
    with pytest.raises(InputError, match="to read line 1 as a time, not a count, give --header-row 0"):
        read(tmp_path, "a.IN2", content)
    assert times_of(read(tmp_path, "a.IN2", content, header_row=0).instance) == [first, 5, 7]


@pytest.mark.parametrize(
    "content", ["9 / 5 / 7 / 8", '"9 / 5 / 7 / 8"', "9 5 7 8", "4 / 1 9 / 2 5 / 3 7 / 4 8"]
)
def test_a_bare_list_of_times(tmp_path, content):
    (tmp_path / "arcs.txt").write_text("1,2\n2,4\n")
    instance = read(tmp_path, "a.txt", content, precedence=str(tmp_path / "arcs.txt")).instance
    assert (times_of(instance), after_of(instance)) == ([9, 5, 7, 8], [[], [1], [], [2]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<number of jobs> / 2 / <due dates> / 1 5 / 2 9", "line 1: unknown section 'number of jobs'"),
        (
            "<number of tasks> / 1 / <task times> / 1 5 / <task directions> / 1 X",
            "line 6: expected a task and its side",
        ),
        ("1 0 / 2 1 / 3 1 / 4 2 /  / .5 / .7 / .2 / .9", "numbers that fit no column"),
        ("1,2 / 1,3 / 2,4 / 3,4", "pairs of tasks, rather than times"),
        ("0 1 1 0 / 0 0 0 1 / 0 0 0 1 / 0 0 0 0", "marks or pairs"),
        ("17,5 / 9 / 12,2", "give --decimal comma"),
        ("digraph { 1 -> 2 }", "precedence only"),
    ],
)
def test_files_that_are_no_task_list(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "a.txt", content)


def test_no_public_file_of_another_problem_is_taken_for_a_task_list(reference):
    folder = reference / "benchmarks"
    paths = [*folder.glob("csplib/**/*.txt")]
    paths += sorted(folder.glob("renault/*/*/vehicles.txt"))[:3]
    assert len(paths) > 30
    for path in paths:
        with pytest.raises(InputError):
            read_instance(path, ReadOptions(stations=3))


@pytest.mark.parametrize("end", ["", " / -1 -1"])
def test_a_file_with_each_workers_times(tmp_path, end):
    instance = read(tmp_path, "a.txt", f"3 / 4 Inf / 6 5 / Inf 7 / 1 2 / 1 3{end}").instance
    assert [list(each.times.values()) for each in instance.workers] == [[4, 6, None], [None, 5, 7]]
    assert (after_of(instance), instance.objectives) == ([[], [1], [1]], ["cycle_time"])
    with pytest.raises(InputError, match="line 5: expected 3 times for task 4 of 4, got 2"):
        read(tmp_path, "a.txt", f"4 / 4 2 1 / 6 5 1 / 3 7 1 / 1 2 / 1 3{end}")


def test_the_public_files_of_workers(reference):
    folder = reference / "benchmarks/workers"
    for row in (folder / "values.csv").read_text().splitlines()[1::8]:
        name, tasks, workers, *_ = row.split(",")
        instance = read_instance(folder / name).instance
        sizes = len(instance.tasks), len(instance.workers), len(instance.stations)
        assert sizes == (int(tasks), int(workers), int(workers))
