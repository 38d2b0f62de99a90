"""Spin-1/2 chains that keep only the number of spins down: closed XXZ, and open SU(2) with a field on each end."""

from dataclasses import dataclass
from fractions import Fraction

from .._errors import InputError
from .angles import Angle, read_angle
from .chain import BOX, Problem, diagram_problem
from .numbers import Point, read_point, read_points
from .text import MAX_ENTRIES, integer, integers, join, quote


@dataclass(frozen=True, repr=False, kw_only=True)
class SpinHalfProblem(Problem):
    """All states with so many spins down."""

    magnons: int

    @property
    def particles(self) -> tuple[int, int]:
        """The spins up and the spins down."""
        return self.length - self.magnons, self.magnons

    def __post_init__(self) -> None:
        if any(theta != Point() for theta in self.inhomogeneities):
            raise InputError(f"inhomogeneities are not available for the {self}; leave them out")


@dataclass(frozen=True, repr=False, kw_only=True)
class XXZProblem(SpinHalfProblem):
    delta: Fraction
    angle: Angle

    def __str__(self) -> str:
        text = f"XXZ chain with L={self.length}, M={self.magnons}, Delta={self.delta}"
        return text if self.angle == Angle() else f"{text}, twist {self.angle}"


@dataclass(frozen=True, repr=False, kw_only=True)
class FieldsProblem(SpinHalfProblem):
    fields: tuple[Fraction, Fraction]  # on the first and on the last site

    def __str__(self) -> str:
        return f"open chain with L={self.length}, M={self.magnons}, fields {join(self.fields)}"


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


def anisotropic_problem(length: object, magnons: object, delta: object, angle: object) -> XXZProblem:
    """All states of the sector, even where SU(2) joins them into multiplets."""
    sites = integer(length, "the length", 1, MAX_ENTRIES)
    return XXZProblem(
        None,
        (BOX,) * sites,
        (Point(),) * sites,
        magnons=integer(magnons, f"the number of magnons on {sites} sites", 0, sites),
        delta=_real(read_point(delta, "Delta"), "Delta"),
        angle=read_angle(angle, "the twist angle"),
    )


def chain_with_fields(particles: object, fields: object) -> FieldsProblem:
    """All states with (spins up, spins down) of H = Σ_{j<L} (1 − P) + h_1 n_1 + h_L n_L, with n = (1 − σᶻ)/2."""
    numbers = integers(particles, "the particle numbers", "5,3")
    if len(numbers) != 2 or min(numbers) < 0 or not 1 <= sum(numbers) <= MAX_ENTRIES:
        raise InputError(
            f"fields need an SU(2) chain of 1 to {MAX_ENTRIES:,} sites: give the spins up and the spins down, "
            f"like 5,3 or 4,0, not {quote(particles)}"
        )
    strengths = [_real(field, "a field") for field in read_points(fields, "the fields")]
    if len(strengths) != 2:
        raise InputError(f"give two fields, for the first and the last site, like 0.7,0.45, not {quote(fields)}")
    if not any(strengths):
        raise InputError("with both fields 0 the ends are free, and the states form multiplets; leave the fields out")
    first, last = strengths
    sites = sum(numbers)
    return FieldsProblem(None, (BOX,) * sites, (Point(),) * sites, magnons=numbers[1], fields=(first, last))


def _real(number: Point, name: str) -> Fraction:
    if number.im:
        raise InputError(f"{name} must be real, not {number}: only Hermitian chains of this kind are solved")
    return number.re
