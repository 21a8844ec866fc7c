import numpy as np
import pyarrow as pa
import pytest

import islands
from evaluation.errors import InputError
from islands.storage.arrow_files import parse_table, table_bytes
from tests.runs import inline, options


def flipped(data, bit):
    return data[: bit // 8] + bytes([data[bit // 8] ^ 1 << bit % 8]) + data[bit // 8 + 1 :]


def test_every_flipped_bit_is_noticed():
    table = pa.table({"cost": [1.5, 2.5], "sequence": [["A", "B"], ["B", "A"]]})
    data = b"".join(table_bytes(table))
    assert parse_table(data).equals(table, check_metadata=True)
    assert pa.ipc.open_file(data).read_all().equals(table)
    for bit in range(8 * len(data)):
        with pytest.raises((ValueError, OSError, pa.ArrowException)):
            parse_table(flipped(data, bit))


@pytest.mark.parametrize("name", ["front.arrow", "history.arrow", "migrations.arrow"])
def test_a_damaged_table_is_named(name, tmp_path):
    inline(options(epochs=3), out=tmp_path)
    data = (tmp_path / name).read_bytes()
    for bit in np.random.default_rng(0).integers(8 * len(data), size=40).tolist():
        (tmp_path / name).write_bytes(flipped(data, bit))
        if name != "front.arrow":
            assert f"{name}: is damaged" in islands.load_run(tmp_path).faults[0]
            continue
        with pytest.raises(InputError, match=f"{name}: is damaged"):
            islands.load_run(tmp_path)
