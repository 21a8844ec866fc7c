"""The kernel cache. A kernel declared again stands for the same kernel in a new process."""

import sys
from collections import namedtuple

import numba
import pytest
from filelock import FileLock

from evaluation.compiling import callees, folders
from evaluation.jit import helper, kernel, on_compile, try_cached, try_without_waiting


def double(value):
    return 2 * value


def first_field(record):
    return record.a


def scaled(factor):
    @helper
    def times(value):
        return factor * value

    return lambda value: times(value)


def call(function, argument, compiled=None):
    """The result, and whether the cache lacked the kernel."""
    compiled, missed = compiled or kernel(function), []
    with on_compile(lambda: missed.append(True)):
        result = compiled(argument)
    assert bool(compiled.stats.cache_hits) != bool(missed)
    return result, bool(missed)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MMAL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(folders.platformdirs, "user_cache_dir", lambda _: str(tmp_path / "own"))
    folders.cache_folders.cache_clear()
    yield tmp_path / "cache"
    folders.cache_folders.cache_clear()


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-99], lambda data: data[:999] + b"\xa5\x5a" + data[1001:]]
)
def test_a_damaged_file_is_made_anew(damage, folder):
    assert [call(double, 2), call(double, 3)] == [(4, True), (6, False)]
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [call(double, 2), call(double, 3)] == [(4, True), (6, False)]


def test_a_read_only_cache_is_read_and_additions_go_elsewhere(folder, tmp_path, monkeypatch):
    call(double, 2)
    writable = folders._is_writable
    monkeypatch.setattr(folders, "_is_writable", lambda path: path != folder and writable(path))
    folders.cache_folders.cache_clear()
    assert [call(double, 2), call(double, 1.5), call(double, 1.5)] == [(4, False), (3, True), (3, False)]
    assert [len(list(each.iterdir())) for each in (folder, tmp_path / "own")] == [1, 1]


def test_processors_that_share_a_folder_share_no_file(folder):
    call(double, 2)
    (file,) = folder.iterdir()
    before, elsewhere = file.read_bytes(), kernel(double)
    elsewhere._cache._processor = lambda: ("x86_64", "another", "+sse2")
    assert call(double, 2, elsewhere) == (4, True)
    assert (file.read_bytes(), len(list(folder.iterdir()))) == (before, 2)


def test_compiling_can_be_called_off(folder):
    assert not try_cached(lambda: kernel(double)(2))
    assert try_without_waiting(lambda: kernel(double)(2))
    assert try_cached(lambda: kernel(double)(2))
    (file,) = folder.iterdir()
    file.unlink()
    with FileLock(file.with_suffix(".lock")):
        assert not try_without_waiting(lambda: kernel(double)(2))
    assert call(double, 2) == (4, True)


def test_closed_over_values_and_the_order_of_fields_tell_kernels_apart():
    assert [call(scaled(factor), 2) for factor in (3, 4, 3)] == [(6, True), (8, True), (6, False)]
    records = [namedtuple("Record", fields)(1, 2) for fields in ("a b", "b a")]
    assert [call(first_field, record)[0] for record in records] == [1, 2]


def test_kernels_run_when_numbas_inner_parts_have_moved(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "evaluation.compiling.cache", None)
    monkeypatch.setattr(callees, "JITCodeLibrary", numba.core.codegen.CodeLibrary)
    assert kernel(scaled(5))(2) == 10
    assert not folder.exists()
