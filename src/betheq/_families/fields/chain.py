"""The open SU(2) chain with a field on each end: H = Σ_{j<L} (1 − P_{j,j+1}) + h_1 n_1 + h_L n_L, n = (1 − σᶻ)/2."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from flint import arb, fmpq

from ..._algebra.balls import rational
from ..._algebra.decimals import Decimals
from ..._engine.border import Observed
from ..._engine.readouts import observe_singular
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian
from ..._qsystem.problem import Problem
from ..._systems.pair.diagonalisation import Block, ResonantChain
from ..._systems.pair.model import Resonance
from ..._systems.pair.q_system import EnergyScale, PairSystem
from ..._systems.pair.solver import PairChain
from .model import EndFields
from .problem import FieldsProblem, chain_with_fields


def q_system_of(problem: FieldsProblem) -> PairSystem:
    """With more than half of the spins down, all are flipped: h n becomes h − h n."""
    (up, down), (first, last) = problem.particles, problem.fields
    if down > up:
        model, offset = EndFields(problem.length, up, -first, -last), rational(first + last)
    else:
        model, offset = EndFields(problem.length, down, first, last), fmpq(0)
    return PairSystem(problem, model, EnergyScale(1, offset))


class FieldsChain(PairChain):
    problem: FieldsProblem
    name = "fields"
    boundary = "open"
    is_open = True
    has_momentum = False

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FieldsProblem)

    def build_q_system(self) -> PairSystem:
        return q_system_of(self.problem)

    def key(self) -> dict[str, object]:
        problem = self.problem
        return {"family": self.name, "particles": list(problem.particles), "fields": list(map(str, problem.fields))}

    @staticmethod
    def read_saved_problem(data: Mapping[str, object]) -> FieldsProblem:
        return chain_with_fields(data.get("particles"), data.get("fields"))

    def read_momentum(self, value: object) -> None:
        if value is not None:
            raise InputError("an open chain has no momentum; leave the momentum out")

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

    def saved_conventions(self) -> dict[str, str]:
        return {"hbar": "i", "hamiltonian": self.hamiltonians()[DEFAULT_HAMILTONIAN].formula.replace("$", "")}

    def observe(self, values: Decimals) -> Observed:
        return replace(observe_singular(values.select_columns(slice(1, None))), energy=values.select_columns(slice(1)))

    def seconds_per_path(self) -> float:
        size = self.problem.length / 16
        return float(1e-4 + 1e-3 * size**4) * self.slowdown() + 3e-4 * size**9


class ResonantFieldsChain(ResonantChain, FieldsChain):
    problem: FieldsProblem

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, FieldsProblem) and q_system_of(problem).model.resonance is Resonance.HARD

    def block(self, sector: int) -> Block:
        length = self.problem.length
        words = {frozenset(word): n for n, word in enumerate(combinations(range(length), self.problem.magnons))}
        entries = {}
        for word, column in words.items():
            bonds = [{site, site + 1} for site in range(length - 1) if (site in word) != (site + 1 in word)]
            fields = sum(field for field, site in zip(self.problem.fields, (0, length - 1)) if site in word)
            entries[column, column] = arb(rational(len(bonds) + fields))
            for bond in bonds:
                entries[words[word ^ bond], column] = arb(-1)
        return Block(entries, copies=1)
