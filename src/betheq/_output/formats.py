"""The formats of files: their names, their suffixes, and what writes each."""

from collections.abc import Iterable

import numpy as np

from .._errors import InputError
from .._jobs.files import FileName, Writer, as_path, text_writer
from .._problem.text import choice
from .._results.collection import StateSet
from .._results.multiplets import Contents
from .._results.state import State
from . import exports
from .document import json_chunks
from .exports import ConventionNames
from .hdf5_writer import write_compact
from .numpy_array import to_numpy

TEXT_FORMATS = ("table", "json", "csv", "mathematica", "latex", "sympy")
FORMATS = (*TEXT_FORMATS, "numpy", "hdf5")
SAVED_FORMATS = ("json", "hdf5")  # they hold the whole result, and can be read back
PICTURES = (".png", ".pdf", ".svg")
_SPREADSHEETS = (".xlsx", ".xls")
_SUFFIXES = {
    ".h5": "hdf5",
    ".hdf5": "hdf5",
    ".csv": "csv",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".tex": "latex",
    ".py": "sympy",
    ".npy": "numpy",
}
_EXPORTS = {
    "table": exports.whole_table,
    "csv": exports.csv,
    "mathematica": exports.mathematica,
    "latex": exports.latex,
    "sympy": exports.sympy,
}


def format_for(file: FileName, format: str | None) -> str:
    suffix = as_path(file).suffix.lower()
    if format is not None:
        return choice(format, "format", FORMATS)
    if suffix in PICTURES or suffix in _SPREADSHEETS:
        raise InputError(f"results are not written as {suffix}; use .json or .csv, and `plot` for a picture")
    return _SUFFIXES.get(suffix, "json")


def format_for_state(file: FileName) -> str:
    format = format_for(file, None)
    if format not in SAVED_FORMATS:
        raise InputError(f"a single state is saved as HDF5 or JSON only; end the name {file} in .h5 or .json")
    return format


def text_chunks(contents: Contents, format: str, names: ConventionNames) -> Iterable[str]:
    _check_names(contents, names)
    if format == "json":
        return json_chunks(contents)
    return [_EXPORTS[format](contents, names)]


def writer(contents: Contents, format: str, names: ConventionNames) -> Writer:
    _check_names(contents, names)
    if format in SAVED_FORMATS:
        return saved_writer(contents, format)
    if format == "numpy":
        return _numpy_writer(contents, names)
    return text_writer(lambda: text_chunks(contents, format, names))


def saved_writer(contents: Contents | State, format: str) -> Writer:
    """A saved result is always in the inner conventions, which it states."""
    if format == "hdf5":
        return lambda file: write_compact(contents, file)
    return text_writer(lambda: json_chunks(contents))


def _numpy_writer(contents: Contents, names: ConventionNames) -> Writer:
    if not isinstance(contents, StateSet):
        raise InputError("the diagrams of a spectrum do not fit one NumPy array; use csv, or save each diagram")
    array = to_numpy(contents, names.read(contents.problem))
    return lambda file: np.save(file, array, allow_pickle=False)


def _check_names(contents: Contents, names: ConventionNames) -> None:
    """A wrong name is refused also by the formats that do not use it."""
    names.with_sets(contents)
