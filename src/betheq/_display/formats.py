"""The formats of files: their names, their suffixes, and what writes each."""

import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._errors import BetheWarning, InputError
from .._files.document import json_chunks
from .._files.hdf5_writer import write_compact
from .._jobs.files import Writer, text_writer
from .._reading.text import choice
from .._reading.text_files import FileName, as_path
from .._results.choice import Choice
from .._results.collection import Contents, Multiplets
from .._results.state import StateView
from . import exports
from .listing import ConventionNames, Shown, listings_by_problem, problems_of
from .numpy_array import to_numpy

TEXT_FORMATS = ("table", "json", "csv", "tsv", "markdown", "mathematica", "latex", "sympy")
FORMATS = (*TEXT_FORMATS, "numpy", "hdf5")
SAVED_FORMATS = ("json", "hdf5")  # they hold the whole result, and can be read back
_NOT_WRITTEN = (".png", ".pdf", ".svg", ".eps", ".jpg", ".xlsx", ".xls")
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
# Such a file holds JSON, on which scripts rely, though its name promises one of these.
_MISLEADING_SUFFIXES = {".txt": "table", ".dat": "tsv", ".tsv": "tsv", ".md": "markdown"}
_FOR_READING = {"table": exports.whole_table, "markdown": exports.markdown, "latex": exports.latex}
_FOR_PROGRAMS = {"csv": exports.csv, "tsv": exports.tsv, "mathematica": exports.mathematica, "sympy": exports.sympy}


def format_for(file: FileName, format: str | None) -> str:
    suffix = as_path(file).suffix.lower()
    if format is not None:
        return choice(format, "format", FORMATS)
    if suffix in _NOT_WRITTEN:
        raise InputError(f"results are not written as {suffix}; use .json or .csv, and `plot` for a picture")
    if meant := _MISLEADING_SUFFIXES.get(suffix):
        message = f"{file} will hold JSON, in spite of its name; for a table, add format='{meant}'"
        warnings.warn(message, BetheWarning, stacklevel=3)
    return _SUFFIXES.get(suffix, "json")


def text_chunks(shown: Shown, format: str, names: ConventionNames, digits: int | None = None) -> Iterable[str]:
    """The digits are those of the formats that people read. The others have all that are certified."""
    _check_names(shown, names)
    if format == "json":
        return json_chunks(savable(shown))
    if format in _FOR_READING:
        return [_FOR_READING[format](shown, names, digits)]
    return [_FOR_PROGRAMS[format](shown, names)]


def writer(shown: Shown, format: str, names: ConventionNames, digits: int | None = None) -> Writer:
    _check_names(shown, names)
    if format in SAVED_FORMATS:
        return saved_writer(savable(shown), format)
    if format == "numpy":
        array = as_array(shown, names)
        return lambda file: np.save(file, array, allow_pickle=False)
    return text_writer(lambda: text_chunks(shown, format, names, digits))


def saved_writer(contents: Contents | StateView, format: str) -> Writer:
    """A saved result is always in the inner conventions, which it states."""
    if format == "hdf5":
        return lambda file: write_compact(contents, file)
    return text_writer(lambda: json_chunks(contents))


def savable(shown: Shown) -> Contents | StateView:
    """What `verify` could not prove from the file alone is refused."""
    if isinstance(shown, Choice):
        raise InputError(
            "JSON and HDF5 hold complete results and single states, and no selection; "
            "save the whole result, or export the selection in another format, such as csv"
        )
    if isinstance(shown, StateView) and not shown.alone().arrays.has_points:
        raise InputError(
            "a state that elimination found is proved with its whole orbit; "
            "save the whole result, or export the state in another format, such as csv"
        )
    return shown


def as_array(shown: Shown, names: ConventionNames) -> NDArray[np.void]:
    first, *others = listings_by_problem(shown, names)
    if others or isinstance(shown, Multiplets):
        raise InputError("the diagrams of a spectrum do not fit one NumPy array; use csv, or save each diagram")
    return to_numpy(first)


def _check_names(shown: Shown, names: ConventionNames) -> None:
    """A wrong name is refused also by the formats that do not use it."""
    for problem in problems_of(shown):
        names.read(problem)
