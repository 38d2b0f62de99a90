"""The command that draws a saved result."""

from dataclasses import dataclass

import click

from .._api import plotting, saved
from .._api.results import Result
from .._display import figures
from .._display.listing import ConventionNames
from .._errors import InputError
from .._jobs.files import Target, bytes_writer
from . import examples, output
from .choosing import ChoiceOptions, choice_options, chosen, sector_option
from .layout import Subcommand
from .options import convention_options, force_option, group, path_option, saved_file_argument
from .rescue import rescuing
from .run_options import shows_progress


@dataclass(frozen=True)
class PictureOptions:
    name: str
    format: str | None
    kind: str | None
    size: str | None
    title: str | None
    no_title: bool
    dpi: int

    def format_of(self, target: Target) -> str:
        suffix = target.path.suffix.removeprefix(".")
        if self.format is not None:
            return figures.read_picture_format(self.format)
        return figures.read_picture_format("png" if target.is_stream and not suffix else suffix)

    def wanted_title(self) -> str | bool:
        if self.title is not None and self.no_title:
            raise InputError("--title and --no-title do not go together; leave one of them out")
        return not self.no_title if self.title is None else self.title


@click.command(cls=Subcommand, epilog=examples.PLOT)
@saved_file_argument
@group(
    "picture",
    PictureOptions,
    click.option(
        "-o",
        "--output",
        "name",
        required=True,
        metavar="FILE",
        help="The picture: .pdf, .png, .svg, .eps, or any other that Matplotlib writes; - prints a PNG.",
    ),
    click.option("--format", metavar="NAME", help="Of the picture, whatever its name."),
    click.option(
        "--kind",
        type=click.Choice(plotting.KINDS, case_sensitive=False),
        metavar="KIND",
        help="roots, spectrum, density (of roots) or diagram [default: roots; spectrum for a spectrum].",
    ),
    click.option("--size", metavar="W,H", help="In inches, such as 3.4,2.5; or 8.6x6cm [default: 6.4,4.2]."),
    click.option("--title", metavar="TEXT", help="In place of the chain and its conventions; $...$ is mathematics."),
    click.option("--no-title", is_flag=True, help="For a figure that gets its caption in a paper."),
    click.option(
        "--dpi", type=click.IntRange(10, 2400), default=150, metavar="N", help="Dots per inch, 150 by default."
    ),
)
@click.option("--state", "states", metavar="N", help="Numbers such as 0,5, or all [default for roots: the last].")
@sector_option
@choice_options
@path_option
@convention_options
@force_option
def plot(
    file: str,
    picture: PictureOptions,
    states: str | None,
    momentum: int | None,
    choice: ChoiceOptions,
    path: str | None,
    names: ConventionNames,
    force: bool,
) -> None:
    """Draw a saved result, or some of its states."""
    target = output.target_named(picture.name)
    output.protect_input(target, file)
    format, title, size = picture.format_of(target), picture.wanted_title(), figures.read_size(picture.size)
    subject: plotting.Plottable = saved.load(file, progress=shows_progress(), force=force)
    criteria = choice.choosing(momentum)
    if criteria is not None:
        if not isinstance(subject, Result):
            raise InputError(f"{file} holds a single state, which cannot be chosen from")
        subject = chosen(subject, criteria, names.hamiltonian)
    figure = plotting.plot(
        subject,
        picture.kind,
        states=states,
        path=path,
        hbar=names.hbar,
        hamiltonian=names.hamiltonian,
        size=size,
        title=title,
        progress=shows_progress(),
    )
    write = bytes_writer(figures.rendered(figure, format, picture.dpi))
    with rescuing(write, f".{format}"):
        output.deliver(target, write, format)
