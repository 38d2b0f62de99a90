"""Where the work of a command goes. It is checked before the work."""

import os
from pathlib import Path

import click

from .._errors import InputError
from .._jobs.checkpoint import MANIFEST
from .._jobs.files import Target, Writer, check_writable, write_result
from .._reading.text_files import as_path

STANDARD_OUTPUT = "/dev/stdout"
_STDOUT, _STDERR = 1, 2


def target_named(name: str) -> Target:
    return check_writable(STANDARD_OUTPUT if name == "-" else name)


def read_target(name: str | None) -> Target | None:
    """The value of an optional -o."""
    return None if name is None else target_named(name)


def takes_standard_output(target: Target | None) -> bool:
    """If so, nothing else may be printed there: the next program in a pipe could not read it."""
    return target is not None and target.descriptor == _STDOUT


def protect_input(target: Target | None, file: str | None) -> None:
    if target is not None and file is not None and target.is_same_file(file):
        raise InputError(f"-o {target.path} would write over {file}, which this command reads; give another file name")


def protect_checkpoint(target: Target | None, folder: str | None) -> None:
    """The folder need not exist yet, so names are compared."""
    if target is None or folder is None:
        return
    file = Path(os.path.realpath(target.path))
    manifest = Path(os.path.realpath(as_path(folder) / MANIFEST))
    if file == manifest or file in manifest.parents:
        raise InputError(f"-o {target.path} is needed for the checkpoint in {folder}; give another file name")


def deliver(target: Target, write: Writer, format: str) -> None:
    """Writes, and says so."""
    report(write_result(target.path, write), format)


def report(before: Target, format: str) -> None:
    """Says where the output went. It takes the target as it was before the writing."""
    if before.descriptor in (_STDOUT, _STDERR):
        return
    message = f"wrote {before.path} ({format})"
    if before.exists and not before.is_stream:
        message += ", which replaced an existing file"
    click.echo(message, err=True)
