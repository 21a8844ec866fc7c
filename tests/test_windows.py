"""What Windows does differently, simulated."""

import errno
import sys
from pathlib import Path

import pytest

import islands
from cli.files.output import write_output
from cli.results.runs import command_text
from evaluation import files
from tests.command_line import mmal
from tests.runs import assert_same, inline, options, unbroken


@pytest.fixture
def hold(monkeypatch):
    """Refuse that many renames onto a file of that name, as when another program has it open."""
    monkeypatch.setattr(files, "_PAUSES", (0, 0, 0))
    rename, refusals = Path.replace, {}

    def replace(source, target):
        if refusals.get(target.name, 0) > 0:
            refusals[target.name] -= 1
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    return refusals.__setitem__


def test_a_file_held_for_a_moment_goes_unnoticed(hold, tmp_path):
    for name in ("front.arrow", "checkpoint.previous.arrow", "run.json"):
        hold(name, 3)
    inline(options(), out=tmp_path)
    assert_same(islands.load_run(tmp_path), unbroken())


def test_a_file_held_over_a_checkpoint_does_not_end_the_run(hold, tmp_path):
    notices = []

    def watch(progress):
        if progress.notice:
            notices.append(progress.notice)
        elif progress.epoch == 2:
            hold("front.arrow", 6)

    inline(options(checkpoint_seconds=1e-6), out=tmp_path, on_progress=watch)
    assert any("front.arrow: cannot be written" in notice for notice in notices)
    assert_same(islands.load_run(tmp_path), unbroken())


def test_a_file_held_to_the_end_is_named_and_nothing_is_lost(hold, tmp_path):
    with pytest.raises(islands.RunFailed, match=r"front\.arrow: cannot be written.*close any program"):
        inline(options(), out=tmp_path, on_progress=lambda _: hold("front.arrow", 99))
    hold("front.arrow", 0)
    assert_same(islands.resume(tmp_path, backend="inline"), unbroken())


def test_an_export_waits_for_excel_and_is_marked_as_utf8(hold, tmp_path):
    inline(options(epochs=1), out=tmp_path)
    out = tmp_path / "plans.csv"
    hold(out.name, 6)
    refused = mmal("export", tmp_path, "--out", out)
    assert (refused.code, "plans.csv: cannot be written" in refused.err) == (2, True)
    assert mmal("export", tmp_path, "--out", out).code == 0
    assert out.read_bytes() == b"\xef\xbb\xbf" + mmal("export", tmp_path, "--format", "csv").data


@pytest.mark.parametrize(
    ("word", "spelt"),
    [
        (r"runs\line-a", r"runs\line-a"),
        ("my line", '"my line"'),
        ("R&D(2)", '"R&D(2)"'),
        ("it's", '"it\'s"'),
        ("my runs\\", '"my runs\\\\"'),
    ],
)
def test_suggested_commands_suit_cmd(word, spelt, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert command_text("show", word) == f"mmal show {spelt}"


def test_other_csv_files_are_marked_where_excel_would_misread_them(tmp_path):
    for text, encoding in (("Tur,1", "ascii"), ("Tür,1", "utf-8-sig")):
        write_output(text, tmp_path / "table.csv")
        assert (tmp_path / "table.csv").read_bytes() == text.encode(encoding)
