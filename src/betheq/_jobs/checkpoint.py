"""A folder of finished work, in files of named arrays."""

import hashlib
import io
import json
import warnings

import numpy as np
from numpy.typing import NDArray

from .._errors import BetheWarning, InputError
from .._reading.text_files import FileName, as_path
from .files import is_out_of_space, write_atomically

FORMAT, VERSION = "betheq-checkpoint", 2
MANIFEST = "checkpoint.json"
Arrays = dict[str, NDArray[np.generic]]
_DIGEST_BYTES = 32


class Checkpoint:
    """Files appear whole or not at all, and each carries a checksum; a damaged one is computed again."""

    def __init__(self, folder: FileName, problems: list[object], description: str) -> None:
        self.folder, self._warned = as_path(folder), False
        path = self.folder / MANIFEST
        manifest = {"format": FORMAT, "version": VERSION, "problems": problems, "description": description}
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            if not path.exists():
                write_atomically(path, [json.dumps(manifest).encode()])
            found = json.loads(path.read_bytes())
        except OSError as error:
            raise InputError(
                f"cannot keep a checkpoint in {self.folder}: {error.strerror}. Give another folder"
            ) from None
        except (ValueError, RecursionError):
            found = None
        if not isinstance(found, dict) or found.get("format") != FORMAT:
            raise InputError(f"{path} is damaged or not ours; delete that one file to go on, or give another folder")
        if found.get("version") not in range(1, VERSION + 1):
            raise InputError(f"the checkpoint in {self.folder} is from a newer betheq; upgrade, or give another folder")
        if found.get("problems") != problems:
            raise InputError(
                f"the checkpoint in {self.folder} belongs to another problem, {found.get('description')!r}; "
                "give another folder"
            )

    def names(self, prefix: str) -> list[str]:
        return sorted(path.stem for path in self.folder.glob(f"{prefix}*.part"))

    def get(self, name: str) -> Arrays | None:
        try:
            stored = (self.folder / f"{name}.part").read_bytes()
        except OSError:
            return None
        checksum, archive = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        if checksum != _checksum(name, archive):
            return None
        return dict(np.load(io.BytesIO(archive), allow_pickle=False))

    def put(self, name: str, arrays: Arrays) -> None:
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)  # type: ignore[arg-type]
        archive = buffer.getvalue()
        try:
            write_atomically(self.folder / f"{name}.part", [_checksum(name, archive), archive])
        except OSError as error:
            if not self._warned:
                self._warned = True
                message = f"cannot add to the checkpoint in {self.folder}: {error.strerror}. What it holds is safe"
                remedy = (
                    "free some space"
                    if is_out_of_space(error)
                    else "to keep its work, use a folder that can be written"
                )
                warnings.warn(f"{message}, and the run goes on; {remedy}", BetheWarning, stacklevel=2)


def _checksum(name: str, archive: bytes) -> bytes:
    return hashlib.sha256(name.encode() + archive).digest()
