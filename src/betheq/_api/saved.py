"""save, load and verify."""

import os
from typing import Any

from .._errors import BetheError, ComputationError, InputError
from .._files.header import SavedFile, SavedSet, read_kind, read_saved_space
from .._files.opening import open_saved
from .._jobs.progress import Bar
from .._jobs.runner import Runner
from .._reading.text import quote
from .._reading.text_files import FileName, as_path
from .._results.collection import Contents, StateSet, multiplets_of, sets_in
from .._results.state import StateView
from .covers import covered, uncovered
from .proof import prove, prove_single
from .results import Result, Solutions, Spectrum
from .selection import Selection
from .state import State

Saved = Solutions | Spectrum | State
_BYTES_PER_SECOND = 2e7  # roughly


def save(result: Saved | Selection, file: FileName) -> None:
    """Writes a Solutions, a Spectrum, a Selection or a State as its own `save` does."""
    if not isinstance(result, Saved | Selection):
        raise InputError(f"cannot save {quote(result)}; give a Solutions, a Spectrum, a Selection or a State")
    result.save(file)


def load(file: FileName, *, progress: bool = False, force: bool = False) -> Any:
    """The Solutions, Spectrum or State in a saved file. Checks its checksum and its count; `verify` proves it.

    force: read JSON of more than 2 GiB, or HDF5 that holds more than 8 GiB.
    """
    with _reading_bar(file, progress), open_saved(file, force) as saved:
        if not saved.is_intact:
            raise InputError(
                f"{file} was altered after it was saved: its checksum does not fit. Restore it or solve again; "
                "`betheq verify` says whether a number is wrong"
            )
        try:
            return _result_in(saved)
        except BetheError as error:
            raise InputError(f"{file} is damaged: {error}. Restore it or solve again") from None


def verify(result: Saved | FileName, *, workers: int | None = None, progress: bool = False, force: bool = False) -> Any:
    """Proves a result or a saved file again from its contents alone, and returns the result.

    Raises ComputationError if any claim fails. docs/methods.md lists what is proved.
    """
    runner = Runner(workers, progress=progress)
    if isinstance(result, Saved):
        _prove(result, runner, "the result")
        return result
    name = str(result)
    with _reading_bar(result, progress), open_saved(result, force, checks_roots=True) as saved:
        is_intact = saved.is_intact
        try:
            found = _result_in(saved)
        except BetheError as error:
            raise _refusal(name, error) from None
    _prove(found, runner, name)
    if not is_intact:
        raise _refusal(name, "its numbers hold, but it was altered, as its checksum shows")
    return found


def _reading_bar(file: FileName, wanted: bool) -> Bar:
    path = as_path(file)
    return Bar("read", os.path.getsize(path) / _BYTES_PER_SECOND if os.path.isfile(path) else 0, wanted)


def _prove(result: Saved, runner: Runner, name: str) -> None:
    try:
        with runner:
            if isinstance(result, State):
                prove_single(uncovered(result))
            else:
                complete: Result[Contents] = result
                for states in sets_in(uncovered(complete)):
                    prove(states, runner)
    except BetheError as error:
        raise _refusal(name, error) from None


def _refusal(name: str, cause: BetheError | str) -> ComputationError:
    return ComputationError(f"{name} does not verify: {cause}")


def _result_in(saved: SavedFile) -> Saved:
    kind = read_kind(saved.fields)
    if kind == "state":
        return covered(State, StateView(saved.single_state().source))
    if kind == "solutions":
        return Solutions(_state_set(saved.only_set()))
    return _spectrum_in(saved)


def _state_set(saved: SavedSet) -> StateSet:
    return StateSet(saved.source, saved.header.momentum)


def _spectrum_in(saved: SavedFile) -> Spectrum:
    space = read_saved_space(saved.fields)
    results = list(map(_state_set, saved.sets_of_spectrum(space)))
    guarantees = {(solutions.momentum, solutions.exact, solutions.digits) for solutions in results}
    problems = [solutions.problem for solutions in results]
    if len(guarantees) != 1 or problems != [part.problem for part in space.parts()]:
        raise ComputationError(f"the diagrams are not those of {space}")
    return Spectrum(multiplets_of(space, results))
