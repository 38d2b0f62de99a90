"""Reading HDF5 in pieces, from a file that may hold anything. It knows arrays and attributes, and no physics."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from math import prod
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from .._errors import BetheError, InputError
from .._jobs.files import digest
from .._reading.text import quote
from .._reading.text_files import FileName
from .fields import Json

SIGNATURE = b"\x89HDF\r\n\x1a\n"
ROOT = "/"
CHECKSUM = "sha256"  # the attribute of the root that holds it
Array = NDArray[np.generic]
Shape = tuple[int, ...]
_Node = Any  # a group or a dataset of h5py
_PIECE_BYTES = 2**20
_LARGEST_PIECE = 2**28  # of one row or one chunk, which is in memory whole
_PLAIN_FILTERS = {1, 2, 3}  # gzip, shuffle and Fletcher's checksum; for any other, HDF5 would load a plug-in
_H5PY_ERRORS = (OSError, KeyError, ValueError, TypeError, RuntimeError, OverflowError)


def rows_per_piece(shape: Shape, item_bytes: int) -> int:
    row_bytes = max(1, prod(shape[1:]) * item_bytes)
    return max(1, _PIECE_BYTES // row_bytes)


def pieces(shape: Shape, item_bytes: int) -> Iterator[slice]:
    """The rows of an array, about a megabyte at a time."""
    if prod(shape):
        step = rows_per_piece(shape, item_bytes)
        for start in range(0, shape[0], step):
            yield slice(start, min(start + step, shape[0]))


@contextmanager
def open_hdf5(stream: BinaryIO, name: FileName) -> Iterator["Hdf5File"]:
    import h5py  # slow to import, and most runs do not need it

    with _reporting_damage(name):
        root = h5py.File(stream, "r")
    with root:
        yield Hdf5File(root, name)


@contextmanager
def _reporting_damage(name: FileName) -> Iterator[None]:
    try:
        yield
    except BetheError:
        raise
    except _H5PY_ERRORS as error:
        raise InputError(f"{name} is cut short or damaged ({error}); copy it again, or solve again") from None


class Hdf5File:
    """Paths start with a slash. Raises InputError if the file is damaged, or holds more than plain arrays."""

    def __init__(self, root: _Node, name: FileName) -> None:
        self._root, self.name = root, name

    def attributes(self, path: str) -> Json:
        with _reporting_damage(self.name):
            node = self._root if path == ROOT else self._nodes[path]
            return {key: _plain_value(value) for key, value in node.attrs.items()}

    def has_group(self, path: str) -> bool:
        return path in self._nodes and path not in self.datasets

    @cached_property
    def datasets(self) -> set[str]:
        return {path for path, node in self._nodes.items() if hasattr(node, "dtype")}

    def shape(self, path: str) -> Shape:
        return tuple(self._nodes[path].shape)

    def dtype(self, path: str) -> np.dtype[np.generic]:
        dtype: np.dtype[np.generic] = self._nodes[path].dtype
        return dtype

    def array_bytes(self) -> int:
        """What the datasets declare, which may be far more than the size of the file."""
        return sum(prod(self.shape(path)) * self.dtype(path).itemsize for path in self.datasets)

    def read_into(self, path: str, array: Array) -> None:
        """The array has the shape of the dataset, and may be a view."""
        for rows, piece in self._pieces(path):
            array[rows] = piece

    def checksum(self) -> str:
        """The checksum covers all attributes and values, however they are chunked and compressed."""
        content: dict[str, Json] = {path: {"attributes": self.attributes(path)} for path in self._nodes}
        content[ROOT]["attributes"].pop(CHECKSUM, None)
        for path in self.datasets:
            values = hashlib.sha256()
            for _, piece in self._pieces(path):
                values.update(piece.data)
            content[path] |= {"type": self.dtype(path).str, "shape": self.shape(path), "sha256": values.hexdigest()}
        return digest(content)

    def _pieces(self, path: str) -> Iterator[tuple[slice, Array]]:
        for rows in pieces(self.shape(path), self.dtype(path).itemsize):
            with _reporting_damage(self.name):
                piece = self._nodes[path][rows]
            yield rows, piece

    @cached_property
    def _nodes(self) -> dict[str, _Node]:
        """No link is followed before it is known to stay in the file."""
        import h5py

        nodes, seen, waiting = {ROOT: self._root}, {self._root[ROOT].id}, [ROOT]
        with _reporting_damage(self.name):
            while waiting:
                parent = waiting.pop()
                group = nodes[parent]
                for key in group:
                    path = child_path(parent, key)
                    if not isinstance(group.get(key, getlink=True), h5py.HardLink):
                        raise self._foreign(path, "is a link to another place or file")
                    node = nodes[path] = group[key]
                    if node.id in seen:
                        raise self._foreign(path, "is a second name of another object")
                    seen.add(node.id)
                    if isinstance(node, h5py.Group):
                        waiting.append(path)
                    elif isinstance(node, h5py.Dataset):
                        self._check_dataset(path, node)
                    else:
                        raise self._foreign(path, "is neither a group nor a dataset")
        return nodes

    def _check_dataset(self, path: str, dataset: _Node) -> None:
        storage = dataset.id.get_create_plist()
        if dataset.is_virtual:
            raise self._foreign(path, "is a virtual dataset")
        if storage.get_external_count():
            raise self._foreign(path, "keeps its values in an external file")
        if not {storage.get_filter(n)[0] for n in range(storage.get_nfilters())} <= _PLAIN_FILTERS:
            raise self._foreign(path, "is packed with another filter than gzip")
        if dataset.dtype.kind not in "iufc" or not dataset.shape:
            raise self._foreign(path, "is not an array of plain numbers")
        items = prod(dataset.shape[1:])
        if dataset.chunks is not None:
            items = max(items, prod(dataset.chunks))
        if items * dataset.dtype.itemsize > _LARGEST_PIECE:
            raise self._foreign(path, f"has a row or a chunk of more than {_LARGEST_PIECE // 2**20} MiB")

    def _foreign(self, path: str, fault: str) -> InputError:
        return InputError(
            f"{self.name} is not as betheq writes it: {quote(path)} {fault}. Restore the file, or solve again"
        )


def child_path(group: str, name: str) -> str:
    return f"{group.removesuffix('/')}/{name}"


def _plain_value(value: object) -> object:
    """A JSON value. Ours are text and integers; what another program has added only has to change the checksum."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, np.integer):
        return int(value)
    return value if isinstance(value, str) else repr(value)
