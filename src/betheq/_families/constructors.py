"""The public constructors that choose between families, by the arguments that they get."""

from .._errors import InputError
from .._qsystem.problem import Problem, diagram_problem
from .._reading.angles import Angle
from .._reading.numbers import Point, read_point, read_points
from .._reading.text import MAX_ENTRIES, integer, integers, quote
from .fields.problem import chain_with_fields
from .free_ends.problem import free_end_problem
from .sl2.problem import negative_spin_chain
from .xxz.problem import anisotropic_problem


def spin_chain(spin: object, length: int, magnons: int) -> Problem:
    """The chain of `length` sites of this spin, with `magnons` Bethe roots.

    The spins 1/2, 1, "3/2", ... give an SU(2) chain, and a negative rational one, such as "-3/10", an sl(2) chain.
    """
    value = read_point(spin, "the spin")
    if not value.im and value.re < 0:
        return negative_spin_chain(value.re, length, magnons)
    if value.im or value.re == 0 or (2 * value.re).denominator != 1:
        raise InputError(f"the spin must be 1/2, 1, 3/2, ..., or a negative rational number, not {quote(spin)}")
    width = int(2 * value.re)
    length = integer(length, "the length", 1, MAX_ENTRIES)
    magnons = integer(magnons, "the number of magnons", 0)
    most = width * length // 2 if length > 1 else 0
    if magnons > most:
        raise InputError(
            f"a highest-weight state of {length} sites of spin {value} has at most {most} magnons, "
            f"not {quote(magnons)}; states with more are descendants, with the same Bethe roots"
        )
    return diagram_problem((width * length - magnons, magnons), [(width,)] * length)


def are_free(fields: object) -> bool:
    return read_points(fields, "the fields") == (Point(), Point())


def open_chain(diagram: object, *, fields: object = None) -> Problem:
    """The open chain H = Σ_{j<L} (1 − P_{j,j+1}), in the multiplets of a Young diagram. It has no momentum.

    fields: (h_1, h_L) adds h_1 n_1 + h_L n_L to the SU(2) chain, with n = (1 − σᶻ)/2. In place of a diagram, give the
    numbers of spins up and down; the solutions are all such states. If both fields are 0, they are the highest weights.
    """
    if fields is None:
        return free_end_problem(diagram)
    if are_free(fields):
        return free_end_problem(sorted(integers(diagram, "the particle numbers", "5,3"), reverse=True))
    return chain_with_fields(diagram, fields)


def xxz(length: int, magnons: int, delta: object, angle: object = 0) -> Problem:
    """All states with `magnons` spins down of the closed chain H = Σ [Δ(1 − σᶻσᶻ) − σˣσˣ − σʸσʸ]/2.

    delta: any real number; a float means its shortest decimal.
    angle: the twist φ in radians, such as 0.3 or "pi/3". The momentum is p = (2πk + Mφ)/L.

    With Δ = 1 and angle 0 this is the SU(2) chain, and the problem is its diagram: the highest weights alone.
    """
    problem = anisotropic_problem(length, magnons, delta, angle)
    if problem.delta == 1 and problem.angle == Angle():
        return diagram_problem(sorted(problem.particles, reverse=True))
    return problem
