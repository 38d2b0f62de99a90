"""The symmetry algebra gl(N|M), and the diagrams of a whole spectrum."""

import re
from dataclasses import dataclass
from itertools import islice

from .._errors import InputError
from .counting import multiplet_dimension, weight_multiplicity
from .diagram import Diagram, fat_hook
from .text import clean, integer, integers, join, quote

MAX_DIAGRAMS = 2000
_ALIASES = {"t-j": "gl(2|1)", "tj": "gl(2|1)", "xxx": "su(2)"}
_ALGEBRA = re.compile(r"(?:p?su|gl|u)(?P<bracket>\()?(?P<n>[0-9]{1,3})(?:[|/](?P<m>[0-9]{1,3}))?(?(bracket)\))")


@dataclass(frozen=True)
class HilbertSpace:
    """`length` fundamental sites of gl(n|m); with `particles`, the states with those particle numbers."""

    length: int
    n: int
    m: int
    particles: tuple[int, ...] | None

    def diagrams(self) -> list[Diagram]:
        found = list(islice(fat_hook(self.length, self.n, self.m), MAX_DIAGRAMS + 1))
        if len(found) > MAX_DIAGRAMS:
            raise InputError(
                f"{self} has more than {MAX_DIAGRAMS:,} diagrams, the limit; "
                "take a shorter chain or a smaller algebra, or solve single diagrams"
            )
        return [diagram for diagram in found if self.particles is None or self.degeneracy(diagram)]

    def dimension(self, diagram: Diagram) -> int:
        return multiplet_dimension(diagram, self.n, self.m)

    def degeneracy(self, diagram: Diagram) -> int:
        """How many states of one multiplet lie in this space."""
        if self.particles is None:
            return self.dimension(diagram)
        return weight_multiplicity(diagram, self.particles[: self.n], self.particles[self.n :])

    def __str__(self) -> str:
        algebra = f"gl({self.n}|{self.m})" if self.m else f"su({self.n})"
        text = f"{algebra} at L={self.length}"
        if self.particles is not None:
            text += f" with particles {join(self.particles)}"
        return text


def read_space(length: object, algebra: object, particles: object) -> HilbertSpace:
    length = integer(length, "the length", 1, 200)
    n, m = _read_ranks(algebra)
    if particles is None:
        return HilbertSpace(length, n, m, None)
    return HilbertSpace(length, n, m, _read_particles(particles, n + m, length))


def _read_ranks(algebra: object) -> tuple[int, int]:
    """N and M of gl(N|M)."""
    name = re.sub(r"[\s_{}]", "", clean(algebra).lower()) if isinstance(algebra, str) else ""
    if match := _ALGEBRA.fullmatch(_ALIASES.get(name, name)):
        ranks = match.groupdict(default="0")
        n, m = int(ranks["n"]), int(ranks["m"])
        if n + m > 0:
            return n, m
    message = f"unknown algebra {quote(algebra)}; write it like su(2), SU(3) or gl(2|1)"
    if "," in name or "sl" in name:
        message += ". For a non-compact algebra use sl2, noncompact or oscillators"
    raise InputError(message)


def _read_particles(value: object, flavours: int, length: int) -> tuple[int, ...]:
    if isinstance(value, str):
        value = value.replace("|", ",")
    particles = integers(value, "the particle numbers", "3,2|1")
    if len(particles) != flavours or min(particles) < 0 or sum(particles) != length:
        raise InputError(
            f"give {flavours} particle numbers, bosons first, that are not negative and add up to the "
            f"length {length}; {join(particles)} are {len(particles)} that add up to {sum(particles)}"
        )
    return particles
