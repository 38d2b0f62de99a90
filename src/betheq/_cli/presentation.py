"""How a result is shown and saved: the options for that, and what they do."""

from dataclasses import dataclass

import click

from .._errors import InputError
from .._jobs.files import Target
from .._output import exports, formats, tables
from .._output.exports import TABLE_DIGITS, ConventionNames
from .._problem.chain import Problem
from .._results.multiplets import Contents
from .._results.state import State
from . import output
from .options import convention_options, group
from .rescue import rescuing_result

_ROWS = 40
_HINT = "--all shows them, and -o FILE saves them"
_BINARY_SUFFIXES = {"numpy": ".npy", "hdf5": ".h5"}


@dataclass(frozen=True)
class Presentation:
    """It is made before the work, and checks whatever could keep the result from being shown or saved."""

    target: Target | None
    format: str  # of the target, or else of what is printed
    rows: int | None
    digits: int
    names: ConventionNames

    @property
    def saves_whole_result(self) -> bool:
        """Whether the target becomes a file from which the result can be loaded."""
        return self.target is not None and not self.target.is_stream and self.format in formats.SAVED_FORMATS

    def check(self, problem: Problem) -> None:
        self.names.read(problem)

    def check_spectrum(self, problems: list[Problem]) -> None:
        for problem in problems:
            self.check(problem)
        if self.format == "numpy":
            raise InputError("the numpy format holds one diagram; use csv, or solve each diagram with -o FILE.npy")

    def emit(self, contents: Contents) -> None:
        if self.target is None:
            with rescuing_result(contents):
                self._print(contents)
            return
        with rescuing_result(contents):
            output.deliver(self.target, formats.writer(contents, self.format, self.names), self.format)
        if not output.takes_standard_output(self.target):
            self._print_table(contents)

    def _print(self, contents: Contents) -> None:
        if self.format == "table":
            self._print_table(contents)
        else:
            click.echo("".join(formats.text_chunks(contents, self.format, self.names)), nl=False)

    def _print_table(self, contents: Contents) -> None:
        click.echo(exports.table(contents, self.names, self.rows, self.digits, _HINT))


@dataclass(frozen=True)
class OutputOptions:
    output_name: str | None
    format: str | None
    everything: bool
    names: ConventionNames

    @property
    def asks_for_export(self) -> bool:
        return self.output_name is not None or self.format is not None

    def presentation(self, digits: int | None) -> Presentation:
        target = output.read_target(self.output_name)
        return Presentation(
            target,
            self._printed_format() if target is None else formats.format_for(target.path, self.format),
            rows=None if self.everything else _ROWS,
            digits=TABLE_DIGITS if digits is None else digits,
            names=self.names,
        )

    def _printed_format(self) -> str:
        if self.format is None:
            return "table"
        if self.format in _BINARY_SUFFIXES:
            raise InputError(f"the {self.format} format needs a file: -o FILE{_BINARY_SUFFIXES[self.format]}")
        return self.format


def print_state(state: State, names: ConventionNames, digits: int | None) -> None:
    """By default with all its digits."""
    shown = state.digits if digits is None else digits
    click.echo(tables.state_report(state, names.read(state.problem), shown))


output_options = group(
    "showing",
    OutputOptions,
    click.option(
        "-o",
        "--output",
        "output_name",
        metavar="FILE",
        help="Save: as JSON, unless --format or the suffix names another format, such as the compact .h5. "
        "- is standard output.",
    ),
    click.option(
        "--format",
        type=click.Choice(formats.FORMATS, case_sensitive=False),
        help="Of FILE, or else of what is printed.",
    ),
    click.option("--all", "everything", is_flag=True, help="Do not shorten a long table."),
    convention_options,
)
