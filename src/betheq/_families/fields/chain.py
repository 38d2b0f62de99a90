"""The open SU(2) chain with a field on each end: H = Σ_{j<L} (1 − P_{j,j+1}) + h_1 n_1 + h_L n_L, n = (1 − σᶻ)/2."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq

from ..._balls import rational
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian, Solver
from ..._interface.labelling import Labelling
from ..._qsystem.bethe_equations import BetheEquations, Dispersion, LevelEquations, Source
from ..._qsystem.paths import Path
from ..._qsystem.problem import Problem
from ..._qsystem.rapidities import RationalRapidities
from ..._reading.numbers import Point
from ..._systems.pair.chain import PairChain, SpinWords
from ..._systems.pair.problem import are_spins_flipped
from ..._systems.pair.q_system import EnergyScale
from .problem import FieldsProblem, chain_with_fields
from .wronskian import EndFields

if TYPE_CHECKING:
    from ..._lattice.lattice import Lattice


class FieldsChain(PairChain):
    problem: FieldsProblem
    name = "fields"
    boundary = "open"
    has_momentum = False

    def __init__(self, problem: FieldsProblem) -> None:
        """With more than half of the spins down, all are flipped: h n becomes h − h n."""
        self._offset = sum(problem.fields, Fraction(0)) if are_spins_flipped(problem) else Fraction(0)
        model = EndFields(problem.length, min(problem.particles), *problem.fields_on_magnons)
        super().__init__(problem, model, EnergyScale(1, rational(self._offset)))

    @cached_property
    def labelling(self) -> Labelling:
        return SpinWords(self.model, str(self))

    def bethe_equations(self, path: Path | None = None) -> BetheEquations:
        sites = Source(Point(), Fraction(1), 2 * self.problem.length)
        level = LevelEquations((1, 0), 2 * self.model.magnons, (sites,), to_itself=2)
        dispersion = Dispersion(level.vertex, offset=self._offset)
        fields = tuple(field for field in self.problem.fields_on_magnons if field)
        return BetheEquations((level,), RationalRapidities(), is_open=True, dispersion=dispersion, fields=fields)

    def solver_types(self) -> list[type[Solver]]:
        from .real_roots import RealFields
        from .solvers import FieldsContinuation, FieldsDiagonalisation, FieldsMagnon

        return [FieldsMagnon, FieldsContinuation, FieldsDiagonalisation, RealFields]

    def lattice(self, algebra: object) -> "Lattice":
        from .lattice import FieldsLattice

        return FieldsLattice(self.problem, algebra)

    def why_no_momentum(self) -> str:
        return "an open chain has no momentum"

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FieldsProblem)

    def key(self) -> dict[str, object]:
        problem = self.problem
        return {"family": self.name, "particles": list(problem.particles), "fields": list(map(str, problem.fields))}

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> FieldsProblem:
        return chain_with_fields(data.get("particles"), data.get("fields"))

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        aligned = self.problem.length - 1 + rational(sum(self.problem.fields))
        own = "$H = sum_{j<L} (1 - P_{j,j+1}) + h_1 (1 - sigma^z_1)/2 + h_L (1 - sigma^z_L)/2$"
        spins = "$H = sum_{j<L} S_j.S_{j+1} + (h_1 S^z_1 + h_L S^z_L)/2$"
        paulis = "$H = sum_{j<L} sigma_j.sigma_{j+1} + h_1 sigma^z_1 + h_L sigma^z_L$"
        return {
            DEFAULT_HAMILTONIAN: Hamiltonian(own, fmpq(1), fmpq(0)),
            "S.S": Hamiltonian(spins, fmpq(-1, 2), aligned / 4),
            "sigma.sigma": Hamiltonian(paulis, fmpq(-2), aligned),
        }
