"""Reading and writing files so that nothing is lost or misread."""

import errno
import hashlib
import io
import json
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from .._errors import ComputationError, InputError
from .._reading.text_files import FileName, as_path

# Fills an empty binary file, in which it may also seek and read. It leaves the file open, and may be called again.
Writer = Callable[[BinaryIO], None]
_MOST_LINKS = 40  # as many as Linux follows


def bytes_writer(data: bytes) -> Writer:
    def write(file: BinaryIO) -> None:
        file.write(data)

    return write


def text_writer(chunks: Callable[[], Iterable[str]]) -> Writer:
    """Asks for the text only while writing, so that a large file is never in memory whole."""
    return lambda file: file.writelines(chunk.encode() for chunk in chunks())


@dataclass(frozen=True)
class Target:
    """Where a name leads: to a file, which is replaced whole, or to a stream, which is only added to."""

    path: Path  # as it was given
    exists: bool
    is_stream: bool  # a pipe, a device or an open descriptor
    descriptor: int | None = None  # 1 for /dev/stdout, N for /dev/fd/N

    def is_same_file(self, other: FileName) -> bool:
        """Whether writing here would change that file, under whatever name."""
        path = as_path(other)
        return self.exists and os.path.isfile(path) and os.path.samefile(self.path, path)


def check_writable(name: FileName) -> Target:
    """Finds out before a long job, and not after it."""
    path = as_path(name)
    try:
        if os.fspath(name).endswith(os.sep) or path.is_dir():
            raise InputError(f"{name} names a folder; give a file name")
        descriptor = _descriptor_of(path)
        if descriptor is None:
            return _check_named(path)
        os.write(descriptor, b"")  # fails unless it is open for writing
        return Target(path, exists=True, is_stream=True, descriptor=descriptor)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; {_remedy(error)}") from None


def _descriptor_of(path: Path) -> int | None:
    """The number of the open descriptor that a name such as /dev/stdout stands for.

    Links are followed one at a time, because the last leads on to the file that the shell has opened.
    """
    descriptors = os.path.realpath("/dev/fd")
    for _ in range(_MOST_LINKS):
        if os.path.realpath(path.parent) == descriptors and path.name.isdecimal() and os.path.lexists(path):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _check_named(path: Path) -> Target:
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        _check_folder(path)
        return Target(path, exists=False, is_stream=False)
    if stat.S_ISSOCK(mode):
        raise InputError(f"{path} is a socket; give a file name")
    if not os.access(path, os.W_OK):
        raise InputError(f"there is no permission to write {path}; give another file name")
    if not stat.S_ISREG(mode):
        return Target(path, exists=True, is_stream=True)
    _check_folder(path)
    return Target(path, exists=True, is_stream=False)


def _check_folder(path: Path) -> None:
    """The folder that really holds the file must take a draft. Only trying tells: permissions are not all."""
    real = Path(os.path.realpath(path))
    if not real.parent.is_dir():
        cause = f"the folder {path.parent} does not exist"
        if path.is_symlink():
            cause = f"{path} is a link into the folder {real.parent}, which does not exist"
        raise InputError(f"{cause}; create it, or give another file name")
    draft = _draft_beside(real)
    try:
        draft.touch(exist_ok=False)
    except OSError as error:
        raise InputError(
            f"cannot write {path}, as no file can be made in {real.parent}: {error.strerror}; {_remedy(error)}"
        ) from None
    draft.unlink()


def is_out_of_space(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT)


def _remedy(error: OSError) -> str:
    if is_out_of_space(error):
        return "free some space, or give another file name"
    return "give another file name"


def write_result(name: FileName, write: Writer) -> Target:
    """Checks the name and writes there. Returns the target as it was before."""
    target = check_writable(name)
    try:
        if target.is_stream:
            _send(target, write)
        else:
            _replace(target.path, write)
    except OSError as error:
        cause = error.strerror or str(error)
        if target.exists and not target.is_stream:
            cause += ". The existing file is unharmed"
        raise ComputationError(f"cannot write {target.path}: {cause}; {_remedy(error)}") from None
    return target


def write_atomically(path: Path, chunks: Iterable[bytes]) -> None:
    """For our own files, whose names need no check. Raises OSError."""
    _replace(path, lambda file: file.writelines(chunks))


def _send(target: Target, write: Writer) -> None:
    content = io.BytesIO()  # a stream cannot seek
    write(content)
    if target.descriptor is None:
        target.path.write_bytes(content.getbuffer())
        return
    # What was printed earlier must arrive first.
    sys.stdout.flush()
    sys.stderr.flush()
    # Opening the name again would empty a file to which the shell appends.
    with open(target.descriptor, "wb", closefd=False) as stream:
        stream.write(content.getbuffer())


def _replace(path: Path, write: Writer) -> None:
    """The file is either replaced whole or left as it was."""
    real = Path(os.path.realpath(path))
    draft = _draft_beside(real)
    try:
        with draft.open("x+b") as file:
            write(file)
            file.flush()
            os.fsync(file.fileno())
        if real.exists():
            shutil.copymode(real, draft)
        draft.replace(real)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(real.parent)


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".betheq-{secrets.token_hex(6)}.tmp")


def _sync_folder(folder: Path) -> None:
    """Makes a rename outlast a power cut. Some file systems refuse, and the file is in place all the same."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def digest(value: object) -> str:
    """SHA-256 of a JSON value, whatever the layout and the order of keys in a file."""
    canonical = json.dumps(value, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()
