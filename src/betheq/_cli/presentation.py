"""How a result is shown and saved: the options for that, and what they do."""

from dataclasses import dataclass

import click

from .._api.covers import uncovered
from .._api.results import Result
from .._display import exports, formats
from .._display.layout import Hints, Layout, terminal_width
from .._display.listing import ConventionNames, Shown, size_of
from .._errors import InputError
from .._interface.space import Space
from .._jobs.files import Target, write_result
from .._jobs.progress import going_through
from .._qsystem.problem import Problem
from .._results.choice import Criteria
from .._results.collection import Contents
from .._results.state import StateView
from . import output
from .choosing import check_criteria, chosen
from .options import convention_options, group
from .rescue import rescuing_result
from .run_options import shows_progress

_ROWS = 40
_HINTS = Hints(all_rows="--all", wide="--wide", levels="--levels")
_BINARY_SUFFIXES = {"numpy": ".npy", "hdf5": ".h5"}


@dataclass(frozen=True)
class Presentation:
    """It is made before the work, and checks whatever could keep the result from being shown or saved."""

    target: Target | None
    format: str  # of the target, or else of what is printed
    layout: Layout
    names: ConventionNames

    @property
    def writes_saved_format(self) -> bool:
        return self.format in formats.SAVED_FORMATS

    @property
    def saves_whole_result(self) -> bool:
        """Whether the target becomes a file from which the result can be loaded."""
        return self.target is not None and not self.target.is_stream and self.writes_saved_format

    def check(self, problem: Problem, criteria: Criteria | None = None) -> None:
        self.names.read(problem)
        check_criteria(criteria, [problem])

    def check_spectrum(self, space: Space, criteria: Criteria | None) -> None:
        problems = [part.problem for part in space.parts()]
        for problem in problems:
            self.names.read(problem)
        check_criteria(criteria, problems, space)
        if self.format == "numpy" and (criteria is None or criteria.multiplet is None):
            raise InputError("the numpy format holds one diagram; use csv, or choose one with --multiplet")

    def emit(self, result: Result[Contents], criteria: Criteria | None = None) -> None:
        """The formats that can be read back get the whole result, whatever is chosen."""
        contents = uncovered(result)
        with rescuing_result(contents):
            shown = contents if criteria is None else uncovered(chosen(result, criteria, self.names.hamiltonian))
            self.write(contents if self.writes_saved_format else shown)
        if criteria is not None and self.writes_saved_format:
            click.echo(f"note: the {self.format} format holds the whole result, and not the selection", err=True)
        self.print_beside_file(shown)

    def emit_state(self, state: StateView) -> None:
        if self.writes_saved_format:
            formats.savable(state)
        with rescuing_result(state):
            self.write(state)
        self.print_beside_file(state)

    def write(self, shown: Shown) -> None:
        """To the target, or else to standard output."""
        writing = going_through("write", size_of(shown), shows_progress())
        if self.target is not None:
            with writing:
                writer = formats.writer(shown, self.format, self.names, self.layout.digits)
                before = write_result(self.target.path, writer)
            output.report(before, self.format)
        elif self.format == "table":
            self._print_table(shown)
        else:
            with writing:
                text = "".join(formats.text_chunks(shown, self.format, self.names, self.layout.digits))
            click.echo(text, nl=False)

    def print_beside_file(self, shown: Shown) -> None:
        if self.target is not None and not output.takes_standard_output(self.target):
            self._print_table(shown)

    def _print_table(self, shown: Shown) -> None:
        rows = size_of(shown) if self.layout.rows is None else min(size_of(shown), self.layout.rows)
        with going_through("table", rows, shows_progress()):
            text = exports.readable(shown, self.names, self.layout)
        click.echo(text)


@dataclass(frozen=True)
class OutputOptions:
    output_name: str | None
    format: str | None
    everything: bool
    wide: bool
    names: ConventionNames

    def presentation(self, digits: int | None) -> Presentation:
        target = output.read_target(self.output_name)
        format = self._printed_format() if target is None else formats.format_for(target.path, self.format)
        layout = Layout(None if self.everything else _ROWS, digits, None if self.wide else terminal_width(), _HINTS)
        return Presentation(target, format, layout, self.names)

    def _printed_format(self) -> str:
        if self.format is None:
            return "table"
        if self.format in _BINARY_SUFFIXES:
            raise InputError(f"the {self.format} format needs a file: -o FILE{_BINARY_SUFFIXES[self.format]}")
        return self.format


output_options = group(
    "showing",
    OutputOptions,
    click.option(
        "-o",
        "--output",
        "output_name",
        metavar="FILE",
        help="Save as .json or the compact .h5, or export as .csv, .tex, .m, .py or .npy. Any other name gets JSON; "
        "- is standard output.",
    ),
    click.option(
        "--format",
        type=click.Choice(formats.FORMATS, case_sensitive=False),
        metavar="NAME",
        help=f"Of FILE, or else of what is printed: {', '.join(formats.FORMATS)}.",
    ),
    click.option("--all", "everything", is_flag=True, help="Do not shorten a long table."),
    click.option("--wide", is_flag=True, help="Keep the columns that do not fit the terminal."),
    convention_options,
)
