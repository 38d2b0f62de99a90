"""The problem of an sl(2) chain: sites of spin −s, and the lowest weights with a given number of magnons."""

from dataclasses import dataclass
from fractions import Fraction

from ..._errors import InputError
from ..._qsystem.problem import Problem, with_inhomogeneities
from ..._reading.numbers import Point
from ..._systems.grid.noncompact import read_sl2_size, sl2


def negative_spin_chain(spin: Fraction, length: int, magnons: int) -> Problem:
    if spin == Fraction(-1, 2):
        return sl2(length, magnons)
    if not Fraction(1, LARGEST) <= -spin <= LARGEST:
        raise InputError(f"a negative spin must lie between -{LARGEST} and -1/{LARGEST}; take one that does")
    length, magnons = read_sl2_size(length, magnons)
    return NegativeSpinProblem(None, ((),) * length, (Point(),) * length, spin=spin, magnons=magnons)


LARGEST = 10**6  # of |θ|, s and 1/s: the guesses are doubles, which must tell the roots apart


def has_plain_thetas(problem: Problem) -> bool:
    """Whether the logarithmic equations can take its inhomogeneities."""
    return all(not theta.im and abs(theta.re) <= LARGEST for theta in problem.inhomogeneities)


@dataclass(frozen=True, repr=False, kw_only=True)
class NegativeSpinProblem(Problem):
    """Any negative spin but −1/2, which has an equivalent compact chain. Its sites are empty diagrams."""

    spin: Fraction
    magnons: int

    def __post_init__(self) -> None:
        if not has_plain_thetas(self):
            raise InputError(
                f"sites of spin {self.spin} need real inhomogeneities of size up to {LARGEST:,}; "
                "others work at spin -1/2 and at positive spins"
            )

    def __str__(self) -> str:
        return with_inhomogeneities(f"sl(2) of spin {self.spin}, L={self.length}, S={self.magnons}", self)


@dataclass(frozen=True)
class Sl2:
    """All that the Bethe equations depend on."""

    s: Fraction  # minus the spin of a site
    thetas: tuple[Fraction, ...]
    magnons: int

    @property
    def length(self) -> int:
        return len(self.thetas)

    @property
    def is_homogeneous(self) -> bool:
        return not any(self.thetas)


def sl2_of(problem: Problem) -> Sl2:
    """Reads a chain of negative spin, or the weights (S, 0, …, 0, −S), with real inhomogeneities."""
    thetas = tuple(theta.re for theta in problem.inhomogeneities)
    if isinstance(problem, NegativeSpinProblem):
        return Sl2(-problem.spin, thetas, problem.magnons)
    assert problem.weights is not None
    return Sl2(Fraction(1, 2), thetas, problem.weights[0])
