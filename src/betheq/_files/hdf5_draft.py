"""Writing HDF5 in pieces. It knows arrays and attributes, and no physics."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np

from .hdf5_file import CHECKSUM, ROOT, Array, Hdf5File, pieces, rows_per_piece

_HDF5_1_8 = ("v108", "v108")  # the oldest layout with checksums on its own headers; any reader takes it
_WORTH_PACKING = 2**14  # bytes; the index of a packed dataset takes some thousands


@contextmanager
def new_hdf5(stream: BinaryIO) -> Iterator["Hdf5Draft"]:
    """The file gets its checksum at the end. Raises the stream's own OSError, as on a full disk."""
    import h5py  # slow to import, and most runs do not need it

    shield = _Shield(stream)
    try:
        with h5py.File(shield, "w", libver=_HDF5_1_8) as root:
            draft = Hdf5Draft(root, shield)
            yield draft
            root.flush()
            shield.raise_failure()
            draft.set_attribute(ROOT, CHECKSUM, Hdf5File(root, "the new file").checksum())
    finally:
        shield.raise_failure()


class Hdf5Draft:
    def __init__(self, root: Any, shield: "_Shield") -> None:
        self._root, self._shield = root, shield

    def set_attribute(self, group: str, key: str, value: str | int) -> None:
        """Text has a fixed length, for HDF5 keeps any other where no checksum guards it."""
        stored = np.bytes_(value) if isinstance(value, str) else np.int64(value)
        self._root.require_group(group).attrs[key] = stored

    def add(self, path: str, array: Array, dtype: str, *, packed: bool) -> None:
        """The array may be a view: only a piece of it is copied at a time."""
        item_bytes = np.dtype(dtype).itemsize
        storage: dict[str, object] = {}
        if packed and array.size * item_bytes >= _WORTH_PACKING:
            rows = min(len(array), rows_per_piece(array.shape, item_bytes))
            storage = {
                "chunks": (rows, *array.shape[1:]),
                "shuffle": True,
                "compression": "gzip",
                "compression_opts": 1,
            }
        dataset = self._root.create_dataset(path, array.shape, dtype, track_times=False, **storage)
        for piece in pieces(array.shape, item_bytes):
            dataset[piece] = np.ascontiguousarray(array[piece], dtype)
            self._shield.raise_failure()


class _Shield(io.RawIOBase):
    """Keeps the first failure of a stream from HDF5, which cannot close a file after one and may then crash."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._position = self._size = 0
        self._failure: BaseException | None = None

    def raise_failure(self) -> None:
        if self._failure is not None:
            raise self._failure

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origins = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._size}
        self._position = origins[whence] + offset
        return self._position

    def write(self, data: Any) -> int:
        with self._keeping_failure():
            self._stream.seek(self._position)
            self._stream.write(data)
        self._position += len(data)
        self._size = max(self._size, self._position)
        return len(data)

    def readinto(self, buffer: Any) -> int:
        data = b""
        with self._keeping_failure():
            self._stream.seek(self._position)
            data = self._stream.read(len(buffer))
        memoryview(buffer).cast("B")[:] = data.ljust(len(buffer), b"\0")
        self._position += len(buffer)
        return len(buffer)

    def truncate(self, size: int | None = None) -> int:
        if size is None:
            size = self._position
        with self._keeping_failure():
            if size > self._size:  # a file in memory would not grow by itself
                self._stream.seek(size - 1)
                self._stream.write(b"\0")
            self._stream.truncate(size)
        self._size = size
        return size

    @contextmanager
    def _keeping_failure(self) -> Iterator[None]:
        try:
            yield
        except (OSError, MemoryError, KeyboardInterrupt) as error:
            if self._failure is None:
                self._failure = error
