"""Editing compact files with plain h5py. The checksum here follows docs/format.md, and shares no code with betheq."""

import hashlib
import json
from contextlib import contextmanager

import h5py
import numpy as np


def nodes_of(file):
    nodes = {"/": file}
    file.visititems(lambda name, node: nodes.update({f"/{name}": node}))
    return nodes


def plain(value):
    return value.decode() if isinstance(value, bytes) else np.asarray(value).tolist()


def checksum(file):
    content = {}
    for path, node in nodes_of(file).items():
        content[path] = {"attributes": {key: plain(value) for key, value in node.attrs.items()}}
        if isinstance(node, h5py.Dataset):
            values = hashlib.sha256(node[()].tobytes()).hexdigest()
            content[path] |= {"type": node.dtype.str, "shape": node.shape, "sha256": values}
    content["/"]["attributes"].pop("sha256", None)
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


@contextmanager
def resealed(path):
    """The open file. Its checksum fits again afterwards, so that only the other checks can refuse it."""
    with h5py.File(path, "r+") as file:
        yield file
        file.attrs["sha256"] = checksum(file)


def replace(file, path, values):
    """None deletes the dataset."""
    del file[path]
    if values is not None:
        file[path] = values
