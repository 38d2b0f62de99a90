"""The problem of an open chain with a field on each end, and its Hilbert space."""

from dataclasses import dataclass
from fractions import Fraction

from ..._errors import InputError
from ..._qsystem.problem import BOX, Problem
from ..._reading.numbers import Point, read_points
from ..._reading.text import MAX_ENTRIES, integers, join, quote
from ..._systems.pair.problem import MagnonSpace, SpinHalfProblem, are_spins_flipped, real_parameter


@dataclass(frozen=True, repr=False, kw_only=True)
class FieldsProblem(SpinHalfProblem):
    fields: tuple[Fraction, Fraction]  # on the first and on the last site

    @property
    def fields_on_magnons(self) -> tuple[Fraction, Fraction]:
        """Flipping all spins reverses the fields."""
        first, last = self.fields
        return (-first, -last) if are_spins_flipped(self) else (first, last)

    def __str__(self) -> str:
        return f"open chain with L={self.length}, M={self.magnons}, fields {join(self.fields)}"


def chain_with_fields(particles: object, fields: object) -> FieldsProblem:
    """All states with (spins up, spins down) of H = Σ_{j<L} (1 − P) + h_1 n_1 + h_L n_L, with n = (1 − σᶻ)/2."""
    numbers = integers(particles, "the particle numbers", "5,3")
    if len(numbers) != 2 or min(numbers) < 0 or not 1 <= sum(numbers) <= MAX_ENTRIES:
        raise InputError(
            f"fields need an SU(2) chain of 1 to {MAX_ENTRIES:,} sites: give the spins up and the spins down, "
            f"like 5,3 or 4,0, not {quote(particles)}"
        )
    strengths = [real_parameter(field, "a field") for field in read_points(fields, "the fields")]
    if len(strengths) != 2:
        raise InputError(f"give two fields, for the first and the last site, like 0.7,0.45, not {quote(fields)}")
    if not any(strengths):
        raise InputError("with both fields 0 the ends are free, and the states form multiplets; leave the fields out")
    first, last = strengths
    sites = sum(numbers)
    return FieldsProblem(None, (BOX,) * sites, (Point(),) * sites, magnons=numbers[1], fields=(first, last))


@dataclass(frozen=True)
class FieldsSpace(MagnonSpace):
    fields: tuple[Fraction, Fraction]

    def problem(self, magnons: int) -> Problem:
        return chain_with_fields((self.length - magnons, magnons), self.fields)

    def options(self) -> dict[str, object]:
        return {"open": True, "fields": list(map(str, self.fields))}

    def chain_text(self) -> str:
        return f"the open chain at L={self.length}, fields {join(self.fields)}"
