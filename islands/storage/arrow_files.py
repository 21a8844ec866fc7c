"""Arrow IPC files that carry a checksum of all their bytes, and that any Arrow reader still opens.

The checksum is a value in the schema's metadata, which a file holds twice: at its start and in its footer.
It is the CRC-32 of the file with both values zeroed.
"""

import io
import zlib

import pyarrow as pa

_KEY = b"file_checksum"
_PREFIX = b"mmal-crc32:"
_BLANK = b"00000000"
_MAGIC_BYTES = 8


def table_bytes(table: pa.Table) -> list[bytes | memoryview]:
    """The content of the file, in pieces to write one after another."""
    table = table.replace_schema_metadata((table.schema.metadata or {}) | {_KEY: _PREFIX + _BLANK})
    sink = io.BytesIO()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table)
    data = sink.getvalue()
    return _stamped(data, _checksum(data))


def parse_table(data: bytes) -> pa.Table:
    """Raises ValueError, OSError or an Arrow error if damaged. Release 0.1.0 wrote no checksum."""
    buffer = pa.py_buffer(data)
    reader = pa.ipc.open_file(buffer)
    metadata = reader.schema.metadata or {}
    leading = pa.ipc.read_schema(buffer[_MAGIC_BYTES:]).metadata or {}
    if _KEY in metadata or _KEY in leading:
        expected = _checksum(data)
        if any(data[at : at + len(_BLANK)] != expected for at in _places(data)):
            raise ValueError("its checksum is wrong")
    table = reader.read_all()
    table.validate(full=True)
    return table.replace_schema_metadata({key: metadata[key] for key in metadata if key != _KEY} or None)


def _places(data: bytes) -> tuple[int, int]:
    first, last = data.find(_PREFIX), data.rfind(_PREFIX)
    if first == last:
        raise ValueError("its checksum is incomplete")
    return first + len(_PREFIX), last + len(_PREFIX)


def _stamped(data: bytes, stamp: bytes) -> list[bytes | memoryview]:
    view, (first, last) = memoryview(data), _places(data)
    return [view[:first], stamp, view[first + len(stamp) : last], stamp, view[last + len(stamp) :]]


def _checksum(data: bytes) -> bytes:
    total = 0
    for piece in _stamped(data, _BLANK):
        total = zlib.crc32(piece, total)
    return b"%08x" % total
