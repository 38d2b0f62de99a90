"""Opens a saved result by its content, whatever its name."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from .._reading.text_files import FileName, as_path, decode_text, read_rest, reading
from .document import JsonFile
from .hdf5_file import SIGNATURE, open_hdf5
from .hdf5_reader import CompactFile
from .header import SavedFile

MAX_BYTES = 2**31  # of what is read whole before it is understood: JSON, and anything from a pipe
MAX_ARRAY_BYTES = 2**33  # of all datasets of an HDF5 file, unpacked
_NO_LIMIT = 2**62
_REMEDY = "force=True (--force) lifts the limit"


@contextmanager
def open_saved(name: FileName, force: bool, checks_roots: bool = False) -> Iterator[SavedFile]:
    """Raises InputError unless the file is a whole one of ours. Its checksum need not fit."""
    most_bytes = _NO_LIMIT if force else MAX_BYTES
    most_array_bytes = _NO_LIMIT if force else MAX_ARRAY_BYTES
    with reading(name) as stream:
        start = stream.read(len(SIGNATURE))
        if start != SIGNATURE:
            yield JsonFile(name, decode_text(read_rest(stream, most_bytes, _REMEDY, start), as_path(name)))
            return
        seekable: BinaryIO = stream
        if not stream.seekable():
            seekable = io.BytesIO(read_rest(stream, most_bytes, _REMEDY, start))
        with open_hdf5(seekable, name) as file:
            yield CompactFile(file, most_array_bytes, _REMEDY, checks_roots)
