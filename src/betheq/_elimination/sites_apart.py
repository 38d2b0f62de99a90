"""Which solutions of the equations are states, and how often: a comparison with the chain whose sites are apart.

Let c be a combination of the coefficients of the Q-functions. The sum of c^k over all states, with multiplicity, is a
polynomial in the inhomogeneities, and its denominators hold small primes only. So modulo a large prime p, it is the
same for all chains whose inhomogeneities agree modulo p. Among those is one with real sites well apart, which
continuation solves. Its power sums give linear equations for the multiplicities. docs/methods.md says how strong this
test is.
"""

import secrets
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import mul

from flint import acb, fmpq, nmod, nmod_mat, nmod_poly

from .._algebra.rings import Element, ResidueRing, UnluckyPrimeError, random_prime
from .._balls import digits_for, precision, rational, with_rising_precision
from .._engine.border import Demand
from .._engine.journal import Journal
from .._engine.solve import LostPathsError, solve_numeric
from .._errors import ComputationError
from .._interface.chain import CONTINUATION
from .._interface.solver import EngineSolver
from .._jobs.runner import Runner
from .._qsystem.base import QFunctions, residues
from .._qsystem.denominators import common_denominator
from .._qsystem.orbit import ExactOrbit
from .._reading.numbers import Point
from .._systems.grid.chain import DiagramChain

_PRIME_BITS = 31
_SPARE_POWERS = 16  # beyond those that fix the multiplicities; each is one more test of them
_MOST_DRAWS = 4
_TRACKED_DIGITS = 15


def multiplicities(chain: DiagramChain, orbits: list[ExactOrbit]) -> list[int] | None:
    """The multiplicity of the solutions in each orbit, which is 0 if they are no states.

    The orbits must be distinct. The result is None if the chain has a state that lies in none of them.
    """
    states = chain.count(None)
    enough = states + sum(orbit.degree for orbit in orbits)  # so many power sums tell any two sets of solutions apart
    powers = min(enough, len(orbits) + _SPARE_POWERS)
    for _ in range(_MOST_DRAWS):
        sums = _compare(chain, orbits, powers)
        rows = [list(row) for row in zip(*sums.of_orbits, sums.of_states)]
        reduced, rank = nmod_mat(rows, sums.prime).rref()
        if all(int(reduced[n, n]) == 1 for n in range(len(orbits))):
            found = [int(reduced[n, len(orbits)]) for n in range(len(orbits))]
            return found if rank == len(orbits) and max(found, default=0) <= states else None
        powers = min(enough, 2 * powers)
    raise ComputationError(f"the solutions of {chain} could not be told apart, and two of them may be the same")


def is_state(chain: DiagramChain, orbit: ExactOrbit) -> bool:
    """Whether c of this orbit is a root of Π (x − c) over all states, which takes a power sum for each."""
    states = chain.count(None)
    sums = _compare(chain, [orbit], max(states, orbit.degree) + 1)
    (own,) = sums.of_orbits
    remainder = _with_power_sums(sums.of_states, sums.prime) % _with_power_sums(own, sums.prime)
    return remainder.is_zero()


def _with_power_sums(sums: list[nmod], prime: int) -> nmod_poly:
    """The monic polynomial whose roots have these power sums, from the 0-th on, by Newton's identities."""
    coefficients = [nmod(1, prime)]
    for k in range(1, int(sums[0]) + 1):
        total = sum((c * sums[k - j] for j, c in enumerate(coefficients)), nmod(0, prime))
        coefficients.append(-total / k)
    return nmod_poly(coefficients[::-1], prime)


@dataclass(frozen=True)
class _PowerSums:
    """The sums of c^k modulo a prime, from k = 0 on."""

    prime: int
    of_states: list[nmod]
    of_orbits: list[list[nmod]]


def _compare(chain: DiagramChain, orbits: list[ExactOrbit], powers: int) -> _PowerSums:
    for _ in range(_MOST_DRAWS):
        comparison = _Comparison(chain, powers)
        try:
            of_orbits = list(map(comparison.sums_over_orbit, orbits))
            return _PowerSums(comparison.prime, comparison.sums_over_states(), of_orbits)
        except (UnluckyPrimeError, LostPathsError):
            continue
    raise ComputationError(f"{chain} could not be solved with its sites apart, so its states are undecided")


class _Comparison:
    """One random choice of the prime and of c."""

    def __init__(self, chain: DiagramChain, powers: int) -> None:
        self._chain, self._powers, self._path = chain, powers, chain.q_system.path
        self.prime = random_prime(_PRIME_BITS, stride=4)
        self._i = nmod(-1, self.prime).sqrt()
        self._weights = [secrets.randbelow(self.prime) for _ in range(chain.q_system.coefficient_count(self._path))]

    def sums_over_orbit(self, orbit: ExactOrbit) -> list[nmod]:
        ring = ResidueRing(orbit.polynomial, self.prime)
        c = ring.dot(residues(orbit.solution, ring), self._weights)
        # If the field holds i, this is 1 at the roots that belong to the chain, and 0 at those of its conjugate.
        term: Element = ring.one if ring.i is None else (ring.one + ring.i * (1 / self._i)) * ring.scalar(fmpq(1, 2))
        # The trace of x is the highest coefficient of x f' modulo the monic f (Euler).
        term = ring.reduce(term * ring.f.derivative())
        sums = []
        for _ in range(self._powers):
            sums.append(term[orbit.degree - 1])
            term = ring.reduce(term * c)
        return sums

    def sums_over_states(self) -> list[nmod]:
        """With its denominator cleared, c is an algebraic integer, so its power sums can be rounded."""
        places = self._places_apart()
        denominator = common_denominator(replace(self._chain.problem, inhomogeneities=places), self._path)
        solver = self._chain.placed_at(places).solver(CONTINUATION)
        if not isinstance(solver, EngineSolver):
            raise ComputationError(f"the sites of {self._chain} are too wide to decide which solutions are states")
        points = solve_numeric({solver: None}, _TRACKED_DIGITS, Runner(1), Journal())[solver].points

        def sums_in(bits: int) -> list[Point] | None:
            proved = solver.proof().prove(points, Demand(digits_for(bits), value_digits=None, within_guess=True))
            if not proved.holds.all():
                raise LostPathsError
            with precision(bits + 64):
                states = (solver.functions_at(proved.points.balls(row)) for row in range(len(points)))
                return _rounded_power_sums([self._combination(state) * denominator for state in states], self._powers)

        first_bits = self._powers * (denominator.bit_length() + _PRIME_BITS + 8) + 16 * solver.unknowns
        sums = with_rising_precision(sums_in, first_bits)
        return [self._residue(z) / nmod(denominator, self.prime) ** k for k, z in enumerate(sums)]

    def _combination(self, functions: QFunctions) -> acb:
        coefficients = [c for vertex in self._path for c in functions.unknown(vertex)[:-1]]
        value: acb = sum(map(mul, coefficients, self._weights), acb(0))
        return value

    def _places_apart(self) -> tuple[Point, ...]:
        """Site l goes to (θ + 2lp)/(3p + 1), with θ reduced modulo p. So neighbours are 1/3 to 1 apart."""
        problem, places = self._chain.problem, []
        for site, theta in enumerate(problem.inhomogeneities, -(problem.length // 2)):
            numerator = int(self._residue(theta)) + 2 * site * self.prime
            places.append(Point(Fraction(numerator, 3 * self.prime + 1)))
        return tuple(places)

    def _residue(self, z: Point) -> nmod:
        if any(part.denominator % self.prime == 0 for part in z):
            raise UnluckyPrimeError
        re, im = (nmod(rational(part), self.prime) for part in z)
        return re + self._i * im


def _rounded_power_sums(values: list[acb], count: int) -> list[Point] | None:
    """They are Gaussian integers. The result is None if a ball is too wide to name one."""
    terms, sums = [acb(1)] * len(values), []
    for _ in range(count):
        total = sum(terms, acb(0))
        if not (total.is_finite() and total.rad() < 2.0**-16):
            return None
        re, im = total.real.unique_fmpz(), total.imag.unique_fmpz()
        if re is None or im is None:
            raise ComputationError("a sum over the states of a chain with its sites apart is no integer")
        sums.append(Point(Fraction(int(re)), Fraction(int(im))))
        terms = list(map(mul, terms, values))
    return sums
