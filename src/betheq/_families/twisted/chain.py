"""The closed chain of fundamental sites with a twist z = e^(iφ) for each flavour.

H = Σ_{j<L} (1 − P_{j,j+1}) + U (1 − P_{1,2}) U⁻¹, where U|c_1 … c_L⟩ = ±z_{c_1}|c_2 … c_L c_1⟩.
The eigenvalue of U is e^(ip).
"""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from ..._combinatorics.counting import pooled_cyclic_multiplicity, pooled_dimension
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.pooled_tableaux import pooled_words, read_pooled_word, to_pooled_tableau
from ..._combinatorics.tableau import Tableau, major_indices
from ..._engine.border import Labels, Momenta
from ..._interface.chain import DEFAULT_HAMILTONIAN, Chain, Hamiltonian, Solver
from ..._interface.labelling import Labelling
from ..._qsystem.bethe_equations import BetheEquations, Dispersion, nested_levels
from ..._qsystem.paths import Path
from ..._qsystem.problem import BOX, Problem, placed
from ..._qsystem.rapidities import RationalRapidities
from ..._systems.grid.chain import DILATATION, NO_HAMILTONIAN, permutation_hamiltonians
from .exact_form import ConjugateSectors
from .phases import RelativeTwist
from .problem import TwistedProblem, twisted
from .q_system import TwistedSystem, string_rule

if TYPE_CHECKING:
    from ..._lattice.lattice import Lattice


class PooledTableaux(Labelling):
    """A label is a standard filling of all the diagrams together: its n-th letter is the row that holds n.

    The rows are counted through all diagrams, which stand in the order of their Re φ in [0, 2π).
    """

    def __init__(self, system: TwistedSystem) -> None:
        self._system, self.shape, self.names_states = system, system.shape, system.has_real_points
        if self.names_states:  # the quantum numbers are those of the rarer flavour
            particles = system.problem.particles
            self.strings = string_rule(system, magnon=int(particles[-1] <= particles[0]))

    def all_labels(self) -> Labels:
        return pooled_words(self.shape)

    def tableau(self, label: list[int]) -> Tableau:
        return to_pooled_tableau(label)

    def read_label(self, value: object) -> list[int]:
        return read_pooled_word(value, self.shape)

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        """pL = 2π maj + Σ n_c φ_c, if all φ_c lie in [0, 2π)."""
        if not (self._system.has_levels and self.names_states):
            return None
        return (major_indices(labels) - np.int32(self._system.turns)) % np.int32(self._system.problem.length)


class TwistedChain(Chain):
    problem: TwistedProblem
    q_system: TwistedSystem
    name = "twisted"
    boundary = "twisted"
    momentum_formula = "p = (2 pi k + sum_c n_c phi_c)/L"

    def __init__(self, problem: TwistedProblem) -> None:
        super().__init__(problem)
        self.has_energy = self.has_momentum = self.q_system.has_levels
        self.has_complex_energy = self.has_energy and not self.q_system.shifts.is_real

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

    def count(self, momentum: int | None) -> int:
        if momentum is None:
            return pooled_dimension(self.q_system.shape)
        # With the twist spread evenly over the bonds, U is the plain shift times the mean phase.
        return pooled_cyclic_multiplicity(self.q_system.shape, BOX, self.problem.length, momentum)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        problem = self.problem
        is_spin_half = problem.bosons <= 2 and not problem.fermions
        found = permutation_hamiltonians("sum_j", problem.length, is_spin_half and problem.length > 1)
        return found | {"gamma1": DILATATION} if problem.bosons else found

    def saved_conventions(self) -> dict[str, str]:
        twist = "U|c_1 ... c_L> = exp(i phi_{c_1})|c_2 ... c_L c_1>, P_{L,L+1} = U P_{1,2} U^-1"
        return super().saved_conventions() | {"twist": twist, "momentum": self.momentum_formula}

    @cached_property
    def labelling(self) -> Labelling:
        return PooledTableaux(self.q_system)

    def build_q_system(self) -> TwistedSystem:
        return TwistedSystem(self.problem)

    def bethe_equations(self, path: Path | None = None) -> BetheEquations:
        """The twist of a level is that of the flavour that leaves after it, less that of the one before it."""
        system = self.q_system

        def twist_at(before: Vertex, vertex: Vertex, after: Vertex) -> RelativeTwist:
            return RelativeTwist(system.twist_of_step(before, vertex), system.twist_of_step(vertex, after))

        levels = nested_levels(system, system.path if path is None else path, twist_at)
        dispersion = Dispersion(system.carrier) if self.has_energy and self.problem.bosons else None
        return BetheEquations(levels, RationalRapidities(), is_open=False, dispersion=dispersion)

    def why_not_exact(self) -> str | None:
        obstacle = self.q_system.obstacle_to_exactness()
        if obstacle is None:
            return None
        return f"{obstacle}, so there are no Galois orbits over the rationals; the answers are certified decimals"

    @cached_property
    def _sectors(self) -> ConjugateSectors:
        return ConjugateSectors(self.q_system)

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return self._sectors.class_of(momentum) if self.is_rational and self.has_momentum else frozenset([momentum])

    def sector_number(self, momentum: int) -> arb:
        return self._sectors.number(momentum)

    def solver_types(self) -> list[type[Solver]]:
        from .one_magnon import TwistedMagnon
        from .real_roots import RealTwisted
        from .solver import TwistedContinuation
        from .strings import TwistedRoots

        return [TwistedMagnon, TwistedRoots, TwistedContinuation, RealTwisted]

    def lattice(self, algebra: object) -> "Lattice":
        from .lattice import TwistedLattice

        return TwistedLattice(self.problem, algebra)
