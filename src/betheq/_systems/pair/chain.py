"""What the XXZ chain and the chain with fields share: words as labels, and a pair of polynomials as the Q-system."""

from itertools import chain, combinations
from math import comb

import numpy as np

from ..._combinatorics.tableau import Tableau, read_rows
from ..._engine.border import Labels
from ..._errors import InputError
from ..._interface.chain import Chain
from ..._interface.labelling import Labelling
from .model import P_GROWS, Q_GROWS, PairModel, Resonance
from .problem import SpinHalfProblem
from .q_system import EnergyScale, PairSystem


class SpinWords(Labelling):
    """The n-th letter of a label says whether P or Q gains a degree as the n-th site is added."""

    def __init__(self, model: PairModel, name: str) -> None:
        self.model, self._name = model, name

    def all_labels(self) -> Labels:
        length, magnons = self.model.length, self.model.magnons
        count = comb(length, magnons)
        sites = np.fromiter(chain.from_iterable(combinations(range(length), magnons)), np.uint16, count * magnons)
        labels = np.full((count, length), P_GROWS, np.uint16)
        np.put_along_axis(labels, sites.reshape(count, magnons)[::-1], Q_GROWS, axis=1)
        return labels

    def tableau(self, label: list[int]) -> Tableau:
        """The sites with which P gains a degree, and then those with which Q does."""
        rows = (tuple(n for n, letter in enumerate(label, 1) if letter == row) for row in (P_GROWS, Q_GROWS))
        return tuple(filter(None, rows))

    def read_label(self, value: object) -> list[int]:
        rows, length = read_rows(value), self.model.length
        second = set(rows[1]) if len(rows) > 1 else set()
        label = [Q_GROWS if n in second else P_GROWS for n in range(1, length + 1)]
        if label.count(Q_GROWS) != self.model.magnons or self.tableau(label) != rows:
            raise InputError(
                f"this is no label of the {self._name}: share 1..{length} between two increasing rows, "
                f"with {self.model.magnons} in the second"
            )
        return label


class PairChain(Chain):
    problem: SpinHalfProblem
    has_energy = True

    def __init__(self, problem: SpinHalfProblem, model: PairModel, scale: EnergyScale) -> None:
        """The model is the chain with at most half of its spins down, whose levels the scale takes to these."""
        super().__init__(problem)
        self.model, self.pair_system = model, PairSystem(problem, model, scale)

    def count(self, momentum: int | None) -> int:
        return comb(self.problem.length, self.problem.magnons)

    def build_q_system(self) -> PairSystem | None:
        return None if self.model.resonance is Resonance.HARD else self.pair_system

    def why_no_q_functions(self) -> str:
        return (
            f"the {self} has no Q-functions: at this resonance, which a slightly different twist or field avoids, "
            "some Bethe roots are infinite or undetermined, so its levels are certified from the Hamiltonian itself"
        )

    def why_not_exact(self) -> str | None:
        if not self.has_q_functions:
            return f"{self.why_no_q_functions()}; the answers are certified decimals"
        if self.model.is_rational:
            return None
        return (
            f"the twist of the {self} is no multiple of pi/2, so the solutions form no Galois orbits over the "
            "rationals; the answers are certified decimals"
        )
