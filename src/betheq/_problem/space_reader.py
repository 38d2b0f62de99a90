"""From the arguments of `spectrum` to its Hilbert space."""

from dataclasses import dataclass

from .._errors import InputError
from .algebra import SU2, Algebra, read_algebra
from .numbers import read_point
from .space import PeriodicSpace, Space, SpinSpace
from .text import MAX_ENTRIES, integer, integers, join, quote

MAX_LENGTH = 200


@dataclass(frozen=True)
class SpaceOptions:
    """What sets a chain apart from the periodic one of fundamental sites, as the user gave it."""

    spin: object = None


def read_space(length: object, algebra: object, particles: object, options: SpaceOptions) -> Space:
    length = integer(length, "the length", 1, MAX_LENGTH)
    symmetry = read_algebra(algebra)
    width = 1 if options.spin is None else _read_width(options.spin, symmetry)
    numbers = None if particles is None else _read_particles(particles, symmetry.flavours, length, width)
    if width > 1:
        return SpinSpace(length, symmetry, numbers, width)
    return PeriodicSpace(length, symmetry, numbers)


def _read_width(spin: object, algebra: Algebra) -> int:
    """Twice the spin."""
    if algebra != SU2:
        raise InputError(f"a spin belongs to su(2), not to {algebra}; leave the spin or the algebra out")
    value = read_point(spin, "the spin")
    width = 2 * value.re
    if value.im or width.denominator != 1 or not 0 < width <= MAX_ENTRIES:
        raise InputError(
            f"a whole spectrum needs a spin 1/2, 1, 3/2, ..., not {quote(spin)}. "
            "A negative spin has infinitely many levels: solve one number of magnons at a time"
        )
    return int(width)


def _read_particles(value: object, flavours: int, length: int, width: int) -> tuple[int, ...]:
    if isinstance(value, str):
        value = value.replace("|", ",")
    particles = integers(value, "the particle numbers", "3,2|1")
    if len(particles) != flavours or min(particles) < 0 or sum(particles) != width * length:
        total = f"the length {length}" if width == 1 else f"2jL = {width * length}"
        raise InputError(
            f"give {flavours} particle numbers, bosons first, that are not negative and add up to "
            f"{total}; {join(particles)} are {len(particles)} that add up to {sum(particles)}"
        )
    return particles
