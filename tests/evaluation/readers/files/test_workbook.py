"""Workbooks in each format. Those in `saved` were written by LibreOffice 7.4."""

import re
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

from evaluation.errors import InputError
from evaluation.readers import ReadOptions, read_instance
from tests.sheets import read_sheet, times_of, write_book

SAVED = Path(__file__).with_name("saved")
FORMATS = ["xlsx", "xls", "ods"]
CSV = (
    "Task,Description,City (s),Cargo (s),Predecessors / 007,Gehäuse prüfen,12.5,25, / 008,Fit lid,22,,007"
    " / 009,Pack,30,65,007; 008 / Demand,,3,1,"
)


def edited(source, target, part, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {name: old.read(name) for name in old.namelist()}
        changed = {name: change(data) if re.search(part, name) else data for name, data in parts.items()}
        assert changed != parts
        for name, data in changed.items():
            new.writestr(name, data)
    return target


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_saved_workbook_reads_like_its_csv(tmp_path, suffix):
    instance, notes = read_instance(SAVED / f"line.{suffix}", ReadOptions(stations=3))
    assert instance.changed(name="tasks") == read_sheet(tmp_path, CSV).instance
    assert {"Hidden rows count as tasks: 4.", "Not used: sheet 'Old demand'."} <= set(notes)


@pytest.mark.parametrize("suffix", FORMATS)
def test_errors_and_formats_count_in_every_format(suffix):
    def read(sheet):
        return read_instance(SAVED / f"faults.{suffix}", ReadOptions(stations=2, sheet=sheet)).instance

    with pytest.raises(InputError, match="cell C3: holds the error #DIV/0!"):
        read("Error")
    with pytest.raises(InputError, match="cell A3: is struck through"):
        read("Struck")
    assert times_of(read("Typed")) == [22, 65]


def strict(data):
    for old, new in (
        (b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"),
        (b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"),
    ):
        data = data.replace(old, new)
    return data


TITLES = (
    b'<definedNames><definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A</definedName></definedNames>'
)


@pytest.mark.parametrize(
    ("part", "change"),
    [
        ("", strict),
        ("styles", lambda data: data.replace(b'<family val="2"', b'<family val="34"')),
        ("styles", lambda data: data.replace(b"</fills>", b"<fill/></fills>")),
        ("xl/workbook.xml", lambda data: re.sub(rb"<definedNames ?/>", TITLES, data)),
        ("sheet1", lambda data: re.sub(rb' r="\w+"', b"", data)),
    ],
    ids=["strict", "font", "fill", "print titles", "no addresses"],
)
def test_what_does_not_touch_the_cells_does_not_matter(tmp_path, part, change):
    plain = write_book(tmp_path / "a.xlsx", {"Tasks": [["Task", "Time"], [1, 5], [2, 6]]})
    path = edited(plain, tmp_path / "b.xlsx", part, change)
    assert times_of(read_instance(path, ReadOptions(stations=2)).instance) == [5, 6]


def test_a_small_file_with_a_vast_sheet_is_refused(tmp_path):
    old, new = b"<table:table-row ", b'<table:table-row table:number-rows-repeated="900000" '
    path = edited(SAVED / "line.ods", tmp_path / "a.ods", "content", lambda data: data.replace(old, new, 1))
    with pytest.raises(InputError, match="limit of 1,000,000 cells"):
        read_instance(path)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_workbook_cut_short_is_refused(tmp_path, suffix):
    (tmp_path / "a").write_bytes((SAVED / f"line.{suffix}").read_bytes()[:2000])
    with pytest.raises(InputError, match="not a readable workbook"):
        read_instance(tmp_path / "a")


@pytest.mark.parametrize("delimiter", ",;\t ")
def test_a_text_file_too_wide_is_refused(tmp_path, delimiter):
    with pytest.raises(InputError, match="line 1: has 200,000 columns, past the limit of 16,384"):
        read_sheet(tmp_path, "\n".join([delimiter.join(["12"] * 200_000)] * 2))


@pytest.mark.parametrize("suffix", FORMATS)
def test_struck_words_and_stray_cells_are_left_out(suffix):
    instance, notes = read_instance(SAVED / f"marked.{suffix}", ReadOptions(stations=2))
    read = [(task.description, task.times, task.after) for task in instance.tasks]
    assert read == [("Fit two bolts", [5], []), ("Glue", [6], ["1"]), ("Pack", [7], ["2"])]
    assert "Left out, far from the rest of sheet 'Tasks': IV60000." in notes


def test_a_hidden_sheet_may_be_of_any_size(tmp_path):
    book = load_workbook(
        path := write_book(tmp_path / "a.xlsx", {"Tasks": [["Task", "Time"], [1, 5], [2, 6]]})
    )
    book.active["XFD1048576"] = "x"
    hidden = book.create_sheet("Lookup")
    hidden.sheet_state = "hidden"
    for at in range(1, 30):
        hidden.cell(30_000 * at, 500 * at, at)
    book.save(path)
    assert times_of(read_instance(path, ReadOptions(stations=2)).instance) == [5, 6]
