"""Reading a text file in whatever encoding an editor has given it."""

import codecs
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .._errors import InputError
from .text import quote

FileName = str | os.PathLike[str]


_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def as_path(name: object) -> Path:
    if not isinstance(name, str | os.PathLike) or not os.fspath(name) or "\0" in str(name):
        raise InputError(f"{quote(name)} is not a file name")
    return Path(os.path.expanduser(name))


def read_text(name: FileName, most_bytes: int, remedy: str) -> str:
    """The text of a file in whatever encoding an editor has given it."""
    with reading(name) as stream:
        data = read_rest(stream, most_bytes, remedy)
    return decode_text(data, as_path(name))


@contextmanager
def reading(name: FileName) -> Iterator[BinaryIO]:
    """The open file. A failure to open or to read it is an InputError."""
    path = as_path(name)
    try:
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the file name") from None


def read_rest(stream: BinaryIO, most_bytes: int, remedy: str, start: bytes = b"") -> bytearray:
    """The whole content of a stream, of which `start` has been read already."""
    data = bytearray(start)
    size = os.fstat(stream.fileno()).st_size  # 0 for a pipe
    while max(size, len(data)) <= most_bytes:
        block = stream.read(2**20)
        if not block:
            return data
        data += block
    raise InputError(f"{stream.name} is larger than the limit of {most_bytes // 2**20:,} MiB; {remedy}")


def _wide_encoding(data: bytearray) -> str | None:
    """UTF-16 or UTF-32, with or without a mark; None for any other."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return json.detect_encoding(data) if b"\0" in data[:4] else None


def decode_text(data: bytearray, path: Path) -> str:
    encoding = _wide_encoding(data)
    try:
        return data.decode("utf-8" if encoding is None else encoding).lstrip("\ufeff")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError(f"{path} is cut short, or is not {encoding} text; save it again as UTF-8") from None
        # An old code page. What we read is ASCII, so other characters end in a comment or in a message.
        return data.decode("cp1252", errors="replace")
