"""The options that name a chain."""

import os
from dataclasses import dataclass
from pathlib import Path

import click

from .._errors import InputError
from .._jobs.number_file import read_number_file
from .._problem import named
from .._problem.chain import Problem, read_problem
from .._problem.space_reader import SpaceOptions
from .._problem.text import groups
from .options import group

_NUMBER_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".m", ".wl")


@dataclass(frozen=True)
class ChainOptions:
    diagram: tuple[str, ...]
    length: int | None
    magnons: int | None
    spin: str | None
    sl2: bool
    weights: str | None
    oscillators: str | None
    sites: str | None
    inhomogeneities: str | None

    def problem(self) -> Problem:
        multiplet, file = self._multiplet(), self.input_file()
        thetas = self.inhomogeneities if file is None else read_number_file(file)
        return read_problem(multiplet, self.sites, thetas)

    def input_file(self) -> str | None:
        """None unless --inhomogeneities names a file."""
        text = self.inhomogeneities
        if text and (os.path.exists(text) or Path(text).suffix.lower() in _NUMBER_FILE_SUFFIXES):
            return text
        return None

    def _multiplet(self) -> Problem | str:
        by_magnons = self.sl2 or any(value is not None for value in (self.length, self.magnons, self.spin))
        forms = [bool(self.diagram), by_magnons, self.weights is not None, self.oscillators is not None]
        if forms.count(True) != 1:
            raise InputError("give one of: a diagram such as 4,2,1; --length with --magnons; --weights; --oscillators")
        if by_magnons:
            return self._chain_with_magnons()
        if self.weights is not None:
            return named.noncompact(self.weights)
        if self.oscillators is not None:
            return _read_oscillators(self.oscillators)
        return " ".join(self.diagram)

    def _chain_with_magnons(self) -> Problem:
        if self.length is None or self.magnons is None or (self.sl2 and self.spin is not None):
            raise InputError("give both --length and --magnons, with at most one of --spin and --sl2")
        if self.sl2:
            return named.sl2(self.length, self.magnons)
        if self.spin:
            return named.spin_chain(self.spin, self.length, self.magnons)
        return named.spin_chain("1/2", self.length, self.magnons)


def _read_oscillators(text: str) -> Problem:
    parts = groups(text)
    if len(parts) != 3:
        raise InputError("give the oscillator numbers in three groups, in quotes: '0 0|1 1 1 1|0 0'")
    return named.oscillators(*parts)


chain_options = group(
    "chain",
    ChainOptions,
    click.argument("diagram", nargs=-1),
    click.option("--length", type=int, metavar="L", help="With --magnons, in place of a diagram."),
    click.option("--magnons", type=int, metavar="M", help="The number of Bethe roots."),
    click.option("--spin", metavar="J", help="The spin of a site, with --length and --magnons [default: 1/2]."),
    click.option("--sl2", is_flag=True, help="The sl(2) chain, with --length and --magnons."),
    click.option("--weights", metavar="W", help="A non-compact multiplet, such as 2,0,-2."),
    click.option("--oscillators", metavar="N", help="A psu(2,2|4) multiplet, such as '0 0|1 1 1 1|0 0'."),
    click.option("--sites", metavar="S", help="The diagram of each site, such as 2/2/1,1."),
    click.option("--inhomogeneities", metavar="T", help="One number for each site, such as 0,1/2,1+2i; or a file."),
)

space_options = group(
    "space", SpaceOptions, click.option("--spin", metavar="J", help="The spin of a site of su(2) [default: 1/2].")
)
