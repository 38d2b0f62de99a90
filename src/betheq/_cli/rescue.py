"""Work that took hours must not be lost to a full disk."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from .._display.formats import saved_writer
from .._display.listing import size_of
from .._errors import BetheError, ComputationError
from .._jobs.files import Writer, write_result
from .._results.collection import Contents
from .._results.state import StateView
from .output import STANDARD_OUTPUT

_MOST_STATES_IN_JSON = 1000  # beyond that, JSON needs room and memory that have perhaps just run out


def rescuing_result(contents: Contents | StateView) -> AbstractContextManager[None]:
    """In a format that `show` reads."""
    if isinstance(contents, StateView) and not contents.alone().arrays.has_points:
        return nullcontext()  # it cannot be saved without the result that it was read from
    if size_of(contents) > _MOST_STATES_IN_JSON:
        return rescuing(saved_writer(contents, "hdf5"), ".h5")
    return rescuing(saved_writer(contents, "json"), ".json")


@contextmanager
def rescuing(write: Writer, suffix: str) -> Iterator[None]:
    """If the block fails, `write` keeps the work elsewhere."""
    try:
        yield
    except BrokenPipeError:  # the reader of a table, such as `head`, has seen enough
        raise
    except BetheError as error:
        raise ComputationError(f"{error}. {_rescue(write, suffix)}") from None
    except OSError as error:
        raise ComputationError(f"cannot print the result: {error.strerror}. {_rescue(write, suffix)}") from None
    except MemoryError:
        raise ComputationError(f"out of memory while writing the result. {_rescue(write, suffix)}") from None


def _rescue(write: Writer, suffix: str) -> str:
    try:
        return f"The result was saved to {_save_temporary(write, suffix)} instead"
    except (BetheError, OSError):
        pass
    try:
        write_result(STANDARD_OUTPUT, write)
    except BetheError:
        return "The result is lost: neither the temporary folder nor standard output could take it"
    return f"The result went to standard output instead, as a {suffix} file"


def _save_temporary(write: Writer, suffix: str) -> str:
    descriptor, name = tempfile.mkstemp(prefix="betheq-", suffix=suffix)
    os.close(descriptor)
    try:
        write_result(name, write)
    except BetheError:
        os.unlink(name)
        raise
    return name
