"""The periodic sl(2) chain of spin −s: H = Σ_j 2(ψ(2s + n) − ψ(2s)), with sites j and j + 1 in their n-th multiplet.

At spin −1/2 there is an equivalent compact chain. That gives the Q-functions their names, and elimination
its equations.
"""

from collections.abc import Mapping
from functools import cached_property

from flint import fmpq

from ..._combinatorics.counting import sl2_multiplicity
from ..._combinatorics.diagram import Vertex
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian, Solver
from ..._interface.labelling import Labelling
from ..._qsystem.bethe_equations import BetheEquations
from ..._qsystem.paths import Path
from ..._qsystem.problem import DiagramProblem, Problem, placed, sl2_magnons
from ..._reading.numbers import read_point
from ..._systems.grid.chain import (
    DILATATION,
    NO_HAMILTONIAN,
    DiagramChain,
    UntwistedChain,
    roots_hamiltonian,
    sl2_equations,
)
from .labelling import ModeNumbers
from .problem import NegativeSpinProblem, has_plain_thetas, negative_spin_chain, sl2_of
from .q_system import BaxterSystem

_NO_HAMILTONIAN = Hamiltonian(
    "no local Hamiltonian; transfer matrix with $R = u - theta - i/2 - i S_j.sigma$", fmpq(1), fmpq(0), names_roots=True
)


class NegativeSpinChain(UntwistedChain):
    """Any spin but −1/2."""

    name = "sl2"

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.sl2 = sl2_of(problem)
        self.has_energy = self.has_momentum = self.sl2.is_homogeneous

    def count(self, momentum: int | None) -> int:
        return sl2_multiplicity(self.sl2.length, self.sl2.magnons, momentum)

    def build_q_system(self) -> BaxterSystem:
        return BaxterSystem(self.problem)

    def bethe_equations(self, path: Path | None = None) -> BetheEquations:
        return sl2_equations(self.problem, -self.sl2.s, self.q_system.carrier, self.sl2.magnons)

    @cached_property
    def labelling(self) -> Labelling:
        return ModeNumbers(self.problem)

    def why_not_exact(self) -> None:
        return None

    def solver_types(self) -> list[type[Solver]]:
        from .real_roots import RealSl2
        from .solver import Sl2Solver

        return [Sl2Solver, RealSl2]

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, NegativeSpinProblem)

    def key(self) -> dict[str, object]:
        return {
            "family": self.name,
            "spin": str(-self.sl2.s),
            "length": self.sl2.length,
            "magnons": self.sl2.magnons,
            "inhomogeneities": list(map(str, self.problem.inhomogeneities)),
        }

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> Problem:
        length, magnons, thetas = data.get("length"), data.get("magnons"), data.get("inhomogeneities")
        if not (isinstance(length, int) and isinstance(magnons, int) and isinstance(thetas, list)):
            raise InputError("one of the fields 'length', 'magnons' and 'inhomogeneities' is missing or impossible")
        spin = read_point(data.get("spin"), "the spin")
        if spin.im or spin.re >= 0:
            raise InputError(f"the spin of an sl(2) chain must be negative, not {spin}")
        return placed(negative_spin_chain(spin.re, length, magnons), thetas)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: _NO_HAMILTONIAN}
        return {DEFAULT_HAMILTONIAN: roots_hamiltonian(2 * self.sl2.s, self.q_system.carrier)}


class SpinHalfSl2Chain(DiagramChain):
    """Spin −1/2, which has the Q-functions of the equivalent compact chain."""

    eliminates_on_wing = True

    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self.sl2 = sl2_of(problem)

    @cached_property
    def labelling(self) -> Labelling:
        return ModeNumbers(self.problem)

    def why_not_exact(self) -> None:
        return None

    def solver_types(self) -> list[type[Solver]]:
        from ..._elimination.solver import Elimination
        from .real_roots import RealSl2
        from .solver import Sl2Solver

        return [Elimination, Sl2Solver, RealSl2]

    @staticmethod
    def includes(problem: Problem) -> bool:
        """With fewer than two magnons the equivalent compact chain has fundamental sites."""
        magnons = sl2_magnons(problem.weights)
        return magnons is not None and magnons >= 2 and has_plain_thetas(problem)

    def count(self, momentum: int | None) -> int:
        return sl2_multiplicity(self.sl2.length, self.sl2.magnons, momentum)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        (carrier,) = self.plotted_vertices()
        return {DEFAULT_HAMILTONIAN: roots_hamiltonian(2 * self.sl2.s, carrier), "gamma1": DILATATION}

    def plotted_vertices(self) -> tuple[Vertex, ...]:
        return ((self.sl2.magnons, 0),)
