"""The options that name a chain."""

import os
from dataclasses import dataclass
from pathlib import Path

import click

from .._combinatorics.superalgebra import SU2, read_algebra
from .._errors import InputError
from .._families.constructors import open_chain, spin_chain, xxz
from .._families.options import Deformation
from .._families.twisted.problem import twisted
from .._qsystem.problem import Problem, read_problem
from .._reading.number_file import read_number_file
from .._reading.numbers import looks_like_file_name
from .._reading.text import groups, integer, integers
from .._systems.grid import noncompact as named
from .options import group

_NUMBER_FILE_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".m", ".wl")
_SAVED_SUFFIXES = (".json", ".h5", ".hdf5")


@dataclass(frozen=True)
class ChainOptions:
    diagram: tuple[str, ...]
    length: int | None
    magnons: int | None
    sl2: bool
    weights: str | None
    oscillators: str | None
    sites: str | None
    inhomogeneities: str | None
    algebra: str | None
    deformation: Deformation

    def problem(self) -> Problem:
        self.deformation.check()
        multiplet, file = self._multiplet(), self.input_file()
        thetas = self.inhomogeneities if file is None else read_number_file(file)
        return read_problem(multiplet, self.sites, thetas)

    def input_file(self) -> str | None:
        """None unless --inhomogeneities names a file."""
        return None if self.inhomogeneities is None else file_in(self.inhomogeneities)

    @property
    def names_multiplet(self) -> bool:
        others = (self.length, self.magnons, self.weights, self.oscillators)
        return bool(self.diagram) or any(value is not None for value in others)

    def _multiplet(self) -> Problem | str:
        by_magnons = self.sl2 or any(value is not None for value in (self.length, self.magnons, self.deformation.spin))
        forms = [bool(self.diagram), by_magnons, self.weights is not None, self.oscillators is not None]
        if forms.count(True) != 1:
            raise InputError("give one of: a diagram such as 4,2,1; --length with --magnons; --weights; --oscillators")
        if len(self.diagram) == 1 and self.diagram[0].endswith(_SAVED_SUFFIXES):
            raise InputError(f"{self.diagram[0]} is no diagram; a saved result is read by show, verify and plot")
        if self.algebra is not None and not self.deformation.is_twisted:
            raise InputError("--algebra goes with --twist; without a twist, the solutions depend on the diagram alone")
        if set(self.deformation.given()) - {"spin"}:
            return self._deformed()
        if by_magnons:
            return self._chain_with_magnons()
        if self.weights is not None:
            return named.noncompact(self.weights)
        if self.oscillators is not None:
            return _read_oscillators(self.oscillators)
        return " ".join(self.diagram)

    def _length_and_magnons(self) -> tuple[int, int]:
        if self.length is None or self.magnons is None:
            raise InputError("give both --length and --magnons, such as -L 12 -M 6 for spins 1/2 with S^z = 0")
        if self.sl2 and self.deformation.spin is not None:
            raise InputError("give at most one of --spin and --sl2; a negative --spin is an sl(2) chain too")
        return self.length, self.magnons

    def _chain_with_magnons(self) -> Problem:
        length, magnons = self._length_and_magnons()
        if self.sl2:
            return named.sl2(length, magnons)
        return spin_chain(self.deformation.spin or "1/2", length, magnons)

    def _deformed(self) -> Problem:
        """A twisted, open or XXZ chain."""
        given = self.deformation
        others = {
            "--sl2": self.sl2,
            "--weights": self.weights,
            "--oscillators": self.oscillators,
            "--sites": self.sites,
        }
        for name, value in others.items():
            if value:
                raise InputError(
                    f"{name} does not go with --twist, --open or --delta, which are built for fundamental sites only"
                )
        particles = self._particles()
        if given.delta is not None:
            numbers = integers(particles, "the particle numbers", "5,3")
            if len(numbers) != 2 or read_algebra(self.algebra or "su(2)") != SU2:
                raise InputError("--delta needs spins 1/2: give --length and --magnons, or the spins up and down")
            return xxz(sum(numbers), numbers[1], given.delta, given.xxz_angle())
        if given.open:
            return open_chain(particles, fields=given.fields)
        return twisted(particles, angles=given.angles, eigenvalues=given.eigenvalues, algebra=self.algebra)

    def _particles(self) -> str | tuple[int, int]:
        if self.diagram:
            return " ".join(self.diagram)
        length, magnons = self._length_and_magnons()
        return length - integer(magnons, f"the number of magnons on {length} sites", 0, length), magnons


def file_in(text: str) -> str | None:
    """None if the value of an option is numbers, and not the name of a file of them."""
    return text if text and (os.path.exists(text) or _is_meant_as_file(text)) else None


def _is_meant_as_file(text: str) -> bool:
    return Path(text).suffix.lower() in _NUMBER_FILE_SUFFIXES or looks_like_file_name(text)


def _read_oscillators(text: str) -> Problem:
    parts = groups(text)
    if len(parts) != 3:
        raise InputError("give the oscillator numbers in three groups, in quotes: '0 0|1 1 1 1|0 0'")
    return named.oscillators(*parts)


deformation_options = group(
    "deformation",
    Deformation,
    click.option("--spin", metavar="J", help="The spin of a site of su(2), or a negative one of sl(2) [default: 1/2]."),
    click.option("--twist", "angles", metavar="PHI", help="An angle for each flavour, such as 0,pi/3,2.5."),
    click.option("--twist-eigenvalues", "eigenvalues", metavar="Z", help="The twist as z = exp(i phi), such as 1,2."),
    click.option("--delta", metavar="D", help="The anisotropy of the XXZ chain, which takes one --twist angle."),
    click.option("--open", is_flag=True, help="Open ends."),
    click.option("--fields", metavar="H1,HL", help="With --open: a field on each end of the SU(2) chain."),
)

chain_options = group(
    "chain",
    ChainOptions,
    click.argument("diagram", nargs=-1),
    click.option("-L", "--length", type=int, metavar="L", help="The number of sites; with -M, in place of a diagram."),
    click.option("-M", "--magnons", type=int, metavar="M", help="The number of Bethe roots."),
    click.option("--sl2", is_flag=True, help="The sl(2) chain, with --length and --magnons."),
    click.option("--weights", metavar="W", help="A non-compact multiplet, such as 2,0,-2."),
    click.option("--oscillators", metavar="N", help="A psu(2,2|4) multiplet, such as '0 0|1 1 1 1|0 0'."),
    click.option("--sites", metavar="S", help="The diagram of each site, such as 2/2/1,1."),
    click.option("--inhomogeneities", metavar="T", help="One number for each site, such as 0,1/2,1+2i; or a file."),
    click.option("--algebra", metavar="NAME", help="With --twist, such as 'su(2|1)' [default: all bosons]."),
    deformation_options,
)
