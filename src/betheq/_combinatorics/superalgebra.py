"""The symmetry algebra gl(N|M), and its multiplets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .._errors import InputError
from .._reading.text import clean, quote
from .counting import multiplet_dimension, weight_multiplicity
from .diagram import Diagram, fat_hook, transpose

_ALIASES = {"t-j": "gl(2|1)", "tj": "gl(2|1)", "xxx": "su(2)"}
_ALGEBRA = re.compile(r"(?:p?su|gl|u)(?P<bracket>\()?(?P<n>[0-9]{1,3})(?:[|/](?P<m>[0-9]{1,3}))?(?(bracket)\))")


@dataclass(frozen=True)
class Algebra:
    bosons: int
    fermions: int

    @property
    def flavours(self) -> int:
        return self.bosons + self.fermions

    def diagrams(self, size: int) -> Iterator[Diagram]:
        """The diagrams of the multiplets in `size` fundamental sites."""
        return fat_hook(size, self.bosons, self.fermions)

    def dimension(self, diagram: Diagram) -> int:
        return multiplet_dimension(diagram, self.bosons, self.fermions)

    def weight_count(self, diagram: Diagram, particles: tuple[int, ...]) -> int:
        """How many states of the multiplet have these particle numbers."""
        return weight_multiplicity(diagram, particles[: self.bosons], particles[self.bosons :])

    def highest_weight(self, diagram: Diagram) -> tuple[int, ...]:
        """Its particle numbers: the first rows, and the columns below them."""
        rows, columns = diagram[: self.bosons], transpose(diagram[self.bosons :])
        return rows + (0,) * (self.bosons - len(rows)) + columns + (0,) * (self.fermions - len(columns))

    def __str__(self) -> str:
        return f"gl({self.bosons}|{self.fermions})" if self.fermions else f"su({self.bosons})"


SU2 = Algebra(2, 0)


def read_algebra(algebra: object) -> Algebra:
    name = re.sub(r"[\s_{}]", "", clean(algebra).lower()) if isinstance(algebra, str) else ""
    if re.match(r"p?sl\(?[0-9]+[|/][1-9]", name):  # the usual name of a superalgebra, with the same chain as gl
        name = "gl" + name.partition("sl")[2]
    if match := _ALGEBRA.fullmatch(_ALIASES.get(name, name)):
        ranks = match.groupdict(default="0")
        found = Algebra(int(ranks["n"]), int(ranks["m"]))
        if found.flavours > 0:
            return found
    raise InputError(_why_no_algebra(name, quote(algebra)))


def _why_no_algebra(name: str, typed: str) -> str:
    infinite = f"{typed} is non-compact, so its chain has infinitely many levels. Solve one"
    if re.fullmatch(r"sl\(?2(,?r)?\)?|su\(1,1\)", name):
        return (
            f"{infinite} number of magnons at a time, with betheq.sl2 (betheq solve -L 4 -M 2 --sl2). "
            "For the compact chain of spins 1/2, write su(2)"
        )
    if re.fullmatch(r"(p?su|gl|u)\([0-9]+,[0-9]+([|/][0-9]+)?\)", name):
        return (
            f"{infinite} multiplet at a time, with betheq.oscillators (betheq solve --oscillators) "
            "or betheq.noncompact (betheq solve --weights). A superalgebra has a bar, as in gl(2|1)"
        )
    if match := re.fullmatch(r"sl\(?([0-9]{1,3})\)?", name):
        return f"{typed} may mean a compact or a non-compact chain; for the compact one, write su({match[1]})"
    return f"unknown algebra {typed}; write it like su(2), SU(3) or gl(2|1)"
