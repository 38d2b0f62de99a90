"""The problem of a closed XXZ chain, and its Hilbert space."""

from dataclasses import dataclass
from fractions import Fraction

from ..._qsystem.problem import BOX, Problem
from ..._reading.angles import Angle, read_angle
from ..._reading.numbers import Point, read_point
from ..._reading.text import MAX_ENTRIES, integer
from ..._systems.pair.problem import MagnonSpace, SpinHalfProblem, are_spins_flipped, real_parameter


@dataclass(frozen=True, repr=False, kw_only=True)
class XXZProblem(SpinHalfProblem):
    delta: Fraction
    angle: Angle

    @property
    def angle_of_magnons(self) -> Angle:
        """Flipping all spins reverses the twist."""
        return -self.angle if are_spins_flipped(self) else self.angle

    def __str__(self) -> str:
        text = f"XXZ chain with L={self.length}, M={self.magnons}, Delta={self.delta}"
        return text if self.angle == Angle() else f"{text}, twist {self.angle}"


def anisotropic_problem(length: object, magnons: object, delta: object, angle: object) -> XXZProblem:
    """All states of the sector, even where SU(2) joins them into multiplets."""
    sites = integer(length, "the length", 1, MAX_ENTRIES)
    return XXZProblem(
        None,
        (BOX,) * sites,
        (Point(),) * sites,
        magnons=integer(magnons, f"the number of magnons on {sites} sites", 0, sites),
        delta=real_parameter(read_point(delta, "Delta"), "Delta"),
        angle=read_angle(angle, "the twist angle"),
    )


@dataclass(frozen=True)
class XXZSpace(MagnonSpace):
    delta: Fraction
    angle: Angle

    def problem(self, magnons: int) -> Problem:
        return anisotropic_problem(self.length, magnons, self.delta, self.angle)

    def options(self) -> dict[str, object]:
        return {"delta": str(self.delta), "angles": [str(self.angle)]}

    def chain_text(self) -> str:
        text = f"the XXZ chain at L={self.length}, Delta={self.delta}"
        return text if self.angle == Angle() else f"{text}, twist {self.angle}"
