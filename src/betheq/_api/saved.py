"""save, load and verify."""

from typing import Any

from .._errors import BetheError, ComputationError, InputError
from .._jobs.files import FileName, Writer, check_writable, text_writer, write_result
from .._jobs.runner import Runner
from .._output.document import decode_set, decode_single, encode_single, read_document, serialise
from .._output.fields import Json, field, optional_field
from .._problem.algebra import read_space
from .._problem.chain import read_problem
from .._problem.text import quote
from .._results.state import State, alone
from .proof import prove, prove_single
from .results import Solutions, Spectrum, format_for

Saved = Solutions | Spectrum | State


def _solutions(body: object) -> Solutions:
    header, source = decode_set(body)
    return Solutions(source, header.momentum, header.method)


def _decode(content: Json) -> Saved:
    kind = field(content, "kind", str, lambda kind: kind in ("solutions", "spectrum", "state"))
    if kind != "spectrum":
        return _solutions(content) if kind == "solutions" else decode_single(content)
    n, m = field(content, "algebra", list, lambda ranks: len(ranks) == 2)
    space = read_space(field(content, "length", int), f"gl({n}|{m})", optional_field(content, "particles", list))
    results = list(map(_solutions, field(content, "results", list)))
    alike = len({(states.momentum, states.exact, states.digits) for states in results}) == 1
    if not alike or [states.problem for states in results] != list(map(read_problem, space.diagrams())):
        raise ComputationError(f"the diagrams are not those of {space}")
    return Spectrum(space, results)


def save(result: Saved, file: FileName) -> None:
    """Writes a Solutions or a Spectrum as its own `save` does, or the decimals of one State as JSON."""
    if isinstance(result, Solutions | Spectrum):
        result.save(file)
    elif not isinstance(result, State):
        raise InputError(f"cannot save {quote(result)}; give a Solutions, a Spectrum or a State")
    elif not alone(result).arrays.has_points:
        raise InputError("a state that elimination found is kept with its orbit; save the whole Solutions")
    else:
        check_single_name(file)
        write_result(file, state_writer(result))


def state_writer(state: State) -> Writer:
    return text_writer(lambda: serialise("state", encode_single(state)))


def check_single_name(file: FileName) -> None:
    if format_for(check_writable(file).path, None) != "json":
        raise InputError(f"a single state is saved as JSON only; end the name {file} in .json")


def load(file: FileName, *, force: bool = False) -> Any:
    """The Solutions, Spectrum or State in a saved file. Checks its checksum and its count; `verify` proves it.

    force: read a file of more than 2 GiB.
    """
    content, intact = read_document(file, force)
    if not intact:
        raise InputError(
            f"{file} was altered after it was saved: its checksum does not fit. Restore it or solve again; "
            "`betheq verify` says whether a number is wrong"
        )
    try:
        return _decode(content)
    except BetheError as error:
        raise InputError(f"{file} is damaged: {error}. Restore it or solve again") from None


def verify(result: Saved | FileName, *, workers: int | None = None, progress: bool = False, force: bool = False) -> Any:
    """Proves a result or a saved file again from its contents alone, and returns the result.

    Raises ComputationError if any claim fails. docs/methods.md lists what is proved.
    """
    runner, name = Runner(workers, progress=progress), "the result"
    content, intact = None, True
    if not isinstance(result, Saved):
        name, (content, intact) = str(result), read_document(result, force)
    try:
        found = result if isinstance(result, Saved) else _decode(content or {})
        with runner:
            if isinstance(found, State):
                prove_single(found)
            else:
                for states in found._sets():
                    prove(states, runner)
    except BetheError as error:
        raise ComputationError(f"{name} does not verify: {error}") from None
    if not intact:
        raise ComputationError(f"{name} does not verify: its numbers hold, but it was altered, as its checksum shows")
    return found
