"""From the arguments of `spectrum` to its Hilbert space."""

from .._combinatorics.superalgebra import SU2, read_algebra
from .._errors import InputError
from .._interface.space import Space
from .._reading.angles import Angle
from .._reading.numbers import read_point
from .._reading.text import MAX_ENTRIES, amount, integer, integers, join, quote
from .constructors import are_free
from .fields.problem import FieldsSpace, chain_with_fields
from .free_ends.problem import FreeEndSpace
from .options import OPTION_NAMES, Deformation
from .periodic.problem import PeriodicSpace
from .sites.problem import SpinSpace
from .twisted.problem import TwistedSpace, read_twists
from .xxz.problem import XXZSpace, anisotropic_problem

MAX_LENGTH = 200


def read_space(length: object, algebra: object, particles: object, options: Deformation) -> Space:
    length = integer(length, "the length", 1, MAX_LENGTH)
    symmetry = read_algebra(algebra)
    options.check()
    for name in ("spin", "delta", "fields"):
        if getattr(options, name) is not None and symmetry != SU2:
            raise InputError(f"{OPTION_NAMES[name]} belongs to su(2), not to {symmetry}; leave it or the algebra out")
    width = 1 if options.spin is None else _read_width(options.spin)
    numbers = None if particles is None else _read_particles(particles, symmetry.flavours, length, width)
    if width > 1:
        return SpinSpace(length, symmetry, numbers, width)
    if options.delta is not None:
        vacuum = anisotropic_problem(length, 0, options.delta, options.xxz_angle())
        if vacuum.delta == 1 and vacuum.angle == Angle():
            return PeriodicSpace(length, symmetry, numbers)
        return XXZSpace(length, symmetry, numbers, vacuum.delta, vacuum.angle)
    if options.is_twisted:
        twists = read_twists(options.angles, options.eigenvalues, symmetry.flavours)
        return TwistedSpace(length, symmetry, numbers, twists)
    if options.fields is not None and not are_free(options.fields):
        return FieldsSpace(length, symmetry, numbers, chain_with_fields((length, 0), options.fields).fields)
    if options.open:
        return FreeEndSpace(length, symmetry, numbers)
    return PeriodicSpace(length, symmetry, numbers)


def _read_width(spin: object) -> int:
    """Twice the spin."""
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
            f"give {amount(flavours, 'particle number')}, bosons first, that are not negative and add up to "
            f"{total}; {join(particles)} has {amount(len(particles), 'number')}, with the sum {sum(particles)}"
        )
    return particles
