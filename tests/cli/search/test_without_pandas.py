import subprocess
import sys

import pytest

PROGRAM = """
import sys
import pyarrow as pa
from cli.search.without_pandas import start_arrow_without_pandas

start_arrow_without_pandas()
table = pa.table({"a": [1, 2]})
print("pandas" in sys.modules, table.to_pandas()["a"].tolist())
"""


def test_arrow_starts_without_pandas_and_still_makes_frames():
    pytest.importorskip("pandas")
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True)
    assert done.stdout == "False [1, 2]\n"
