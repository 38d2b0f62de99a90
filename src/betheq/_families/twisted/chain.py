"""The closed chain of fundamental sites with a twist z = e^(iφ) for each flavour.

H = Σ_{j<L} (1 − P_{j,j+1}) + U (1 − P_{1,2}) U⁻¹, where U|c_1 … c_L⟩ = ±z_{c_1}|c_2 … c_L c_1⟩.
The eigenvalue of U is e^(ip).
"""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from flint import fmpq

from ..._algebra.circuits import Circuit
from ..._algebra.constants import element
from ..._algebra.decimals import Decimals
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, ComplexRing, Element, Ring
from ..._combinatorics.counting import pooled_cyclic_multiplicity, pooled_dimension
from ..._combinatorics.pooled_tableaux import pooled_words, read_pooled_word, to_pooled_tableau
from ..._combinatorics.tableau import Tableau, major_indices
from ..._engine.border import Labels, Momenta, Observed, Stage
from ..._engine.readouts import observe_levels, observe_singular, values_at
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian
from ..._qsystem.problem import BOX, Problem, placed, self_conjugate
from ..._reading.numbers import Point
from ..._systems.grid.chain import DILATATION, NO_HAMILTONIAN
from ..._systems.wronskian.determinant import Wronskian
from ..._systems.wronskian.detour import arrivals_at, with_detour
from ..._systems.wronskian.growth import letter_of
from ..._systems.wronskian.minors import MinorChain, logarithmic_slope, monic_minor
from ..._systems.wronskian.solver import permutation_hamiltonians
from .exact_form import TwistedForm
from .mirror import ArrivalsInSums, FlippedParity, from_sums
from .phases import MeanPhase, around_the_circle, whole_turns
from .problem import TwistedProblem, twisted
from .q_system import TwistedSystem
from .shifts import TwistedShifts, as_gaussian

_MOST_CANCELLED_DIGITS = 120  # beyond this, no prediction of the tracker is close enough for Newton's method


class TwistedChain(MinorChain):
    """A label is a standard filling of all the diagrams together: its n-th letter is the row that holds n.

    The rows are counted through all diagrams, which stand in the order of their Re φ in [0, 2π).
    """

    problem: TwistedProblem
    shifts: TwistedShifts
    name = "twisted"
    boundary = "twisted"
    is_named_by_diagram = False
    momentum_formula = "p = (2 pi k + sum_c n_c phi_c)/L"

    def __init__(self, problem: TwistedProblem) -> None:
        super().__init__(problem)
        self.classes = around_the_circle(problem.classes)
        self.shape = tuple(twist_class.diagram for twist_class in self.classes)
        self.shifts = TwistedShifts(tuple(twist_class.twist for twist_class in self.classes))
        self.unknowns, thetas = problem.length, problem.inhomogeneities
        self.has_energy = self.has_momentum = set(thetas) == {Point()}
        self.has_complex_energy = self.has_energy and not self.shifts.is_real
        self.real_points = self.keeps_labels = self.shifts.is_real and not any(theta.im for theta in thetas)
        self.is_rational = self._obstacle() is None
        self._turns = sum(n * whole_turns(z) for n, z in zip(problem.particles, problem.twists)) % problem.length
        is_half_filled = self.shape == ((problem.length // 2,),) * 2
        if is_half_filled and self.has_momentum and self.real_points and not self.is_rational:
            self.mirror = FlippedParity(problem.length, self._turns)

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, TwistedProblem)

    def key(self) -> dict[str, object]:
        problem = self.problem
        return {
            "family": self.name,
            "algebra": problem.algebra,
            "particles": list(problem.particles),
            problem.twist_kind: list(map(str, problem.twists)),
            "inhomogeneities": list(map(str, problem.inhomogeneities)),
        }

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> Problem:
        angles, eigenvalues, algebra = data.get("angles"), data.get("eigenvalues"), str(data.get("algebra"))
        problem = twisted(data.get("particles"), angles=angles, eigenvalues=eigenvalues, algebra=algebra)
        return placed(problem, data.get("inhomogeneities"))

    def _obstacle(self) -> str | None:
        """Why there is no exact form."""
        if self.shifts.ratios is None or not self.shifts.is_real:
            return "the ratios of the twists are not complex rationals of modulus 1, such as -1, i or (3+4i)/5"
        if not self_conjugate(Counter(self.problem.inhomogeneities)):
            return "the inhomogeneities are not in conjugate pairs"
        if not self.has_energy and as_gaussian(self.shifts.twists[0]) is None:
            return "the twists have a common phase that is not rational, and so has the transfer matrix"
        return None

    def why_not_exact(self) -> str:
        return (
            f"{self._obstacle()}, so there are no Galois orbits over the rationals; the answers are certified decimals"
        )

    @cached_property
    def q_system(self) -> TwistedSystem:
        return TwistedSystem(self, self.problem, self.classes)

    def count(self, momentum: int | None) -> int:
        if momentum is None:
            return pooled_dimension(self.shape)
        # With the twist spread evenly over the bonds, U is the plain shift times the mean phase.
        return pooled_cyclic_multiplicity(self.shape, BOX, self.problem.length, momentum)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        problem = self.problem
        is_spin_half = problem.bosons <= 2 and not problem.fermions
        found = permutation_hamiltonians("sum_j", problem.length, is_spin_half and problem.length > 1)
        return found | {"gamma1": DILATATION} if problem.bosons else found

    def saved_conventions(self) -> dict[str, str]:
        return {
            "hbar": "i",
            "hamiltonian": self.hamiltonians()[DEFAULT_HAMILTONIAN].formula.replace("$", ""),
            "twist": "U|c_1 ... c_L> = exp(i phi_{c_1})|c_2 ... c_L c_1>, P_{L,L+1} = U P_{1,2} U^-1",
            "momentum": self.momentum_formula,
        }

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return self.exact_form().conjugate_sectors(momentum) if self.is_rational else frozenset([momentum])

    def all_labels(self) -> Labels:
        return pooled_words(self.shape)

    def tableau(self, label: list[int]) -> Tableau:
        return to_pooled_tableau(label)

    def read_label(self, value: object) -> list[int]:
        return read_pooled_word(value, self.shape)

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        """pL = 2π maj + Σ n_c φ_c, if all φ_c lie in [0, 2π)."""
        if not (self.has_momentum and self.keeps_labels):
            return None
        return (major_indices(labels) - np.int32(self._turns)) % np.int32(self.problem.length)

    def root(self) -> Stage:
        if self.shifts.cancelled_digits(self.problem.length) > _MOST_CANCELLED_DIGITS:
            raise InputError(
                f"two twists are too close: they differ by about 1e-{self.shifts.closeness:.0f}, and the L-th power of "
                f"that must be at least 1e-{_MOST_CANCELLED_DIGITS}. Make them equal, or move them apart"
            )
        arrivals = arrivals_at(self.problem.inhomogeneities, self.shifts)
        if self.mirror is not None:
            arrivals = ArrivalsInSums(arrivals.thetas, self.shifts)
        return arrivals.root()

    def wronskian(self, ring: Ring, unknowns: list[Element]) -> Wronskian:
        return super().wronskian(ring, unknowns if self.mirror is None else from_sums(ring, unknowns))

    def routes(self, labels: Labels) -> Labels:
        letters = [letter_of(c, row, self.shifts) for c, rows in enumerate(self.shape) for row in range(len(rows))]
        routes = np.array(letters, np.uint16)[labels]
        return routes if self.real_points else with_detour(routes)

    def energy(self, ring: ComplexRing, t: Poly) -> Complex:
        """L + i t'(0)/t(0). One site has no bond, and E = 0."""
        length = self.problem.length
        energy: Complex = ring.number(fmpq(length)) + logarithmic_slope(ring, t) if length > 1 else ring.zero
        return energy

    def build_readout(self) -> Circuit:
        """The values that vanish for a singular state; before them, E and e^(2πik/L) if there are such."""
        trace, point = self.traced()
        system, ring = self.q_system, trace.complex
        values = values_at(trace, monic_minor(point, system.removed(system.carrier)), system.singular_points())
        if not self.has_energy:
            return trace.circuit(values)
        t = point.transfer(ring, 2)
        energy = self.energy(ring, t)
        shift = t[0] * element(ring, MeanPhase(self.problem, self.shifts.twists[0]).to_sector())
        return trace.circuit([energy if self.has_complex_energy else energy.re, shift, *values])

    def observe(self, values: Decimals) -> Observed:
        if not self.has_energy:
            return observe_singular(values)
        return observe_levels(values, self.problem.length, energy_columns=2 if self.has_complex_energy else 1)

    @cached_property
    def _form(self) -> TwistedForm:
        return TwistedForm(self, self.shifts, MeanPhase(self.problem, self.shifts.twists[0]))

    def exact_form(self) -> TwistedForm:
        return self._form

    def seconds_per_path(self) -> float:
        length = self.problem.length
        fullest = max(self.problem.particles)  # a polynomial of high degree needs wide numbers
        seconds = 1e-4 + 3e-4 * (length / 18) ** 4 + 1.2e-2 * (fullest / 20) ** 4.5
        for_rank = (1 + (sum(map(bool, self.shape)) / 2) ** 3) / 2
        for_closeness = 1 + (min(self.shifts.cancelled_digits(length), _MOST_CANCELLED_DIGITS) / 5) ** 3
        for_complex = 1 if self.real_points else 6
        return float(seconds * for_rank * for_closeness * for_complex)
