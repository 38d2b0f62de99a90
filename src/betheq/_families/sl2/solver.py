"""All states of the sl(2) chain, in its Bethe roots themselves, which are real."""

from functools import cached_property
from math import log2

import numpy as np

from ..._algebra.circuits import Circuit
from ..._algebra.decimals import Decimals, Mask
from ..._algebra.rings import Element, Ring
from ..._balls import digits_for
from ..._engine.border import Guesser, Labels, Mirror, Momenta, Observed
from ..._engine.states import label_keys
from ..._errors import ComputationError
from ..._interface.chain import Chain
from ..._interface.solver import SystemSolver
from ..._qsystem.base import QFunctions
from .circuits import bethe_system, q_at, readout_circuit
from .equivalent_chain import baxter_system
from .exact_form import Sl2Form
from .guess import LogarithmicGuesser
from .problem import sl2_of
from .q_system import BaxterSystem

_LEVEL_COLUMNS = 3  # E and e^(ip)


class Sl2Solver(SystemSolver):
    """It needs no paths, for Newton's method finds each state from its mode numbers."""

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.sl2 = sl2_of(self.problem)
        self.unknowns = max(1, self.sl2.magnons)
        if self.sl2.is_homogeneous and self.sl2.magnons:
            self.mirror = Reflection(self.sl2.length, self.sl2.magnons)

    @cached_property
    def q_system(self) -> BaxterSystem:
        return baxter_system(self.problem)

    def exact_form(self) -> Sl2Form:
        return Sl2Form(self)

    def start(self) -> Guesser:
        return LogarithmicGuesser(self.sl2)

    # The proof

    def build_system(self) -> Circuit:
        return bethe_system(self.sl2)

    def build_readout(self) -> Circuit:
        return readout_circuit(self.sl2)

    def observe(self, values: Decimals) -> Observed:
        """Also proves that the roots increase: equal ones are no state, and no state has a second point."""
        first_gap = _LEVEL_COLUMNS if self.chain.has_energy else 0
        middle, error = values.select_columns(slice(first_gap, None)).rough()
        if not (middle > error).all():
            raise ComputationError(f"the Bethe roots of a solution of {self} are not distinct and increasing")
        rest = values.select_columns(slice(first_gap))  # real roots are never singular, so no value tests that
        return super().observe(rest)

    def functions_in(self, ring: Ring, unknowns: list[Element]) -> QFunctions:
        return self.q_system.functions(ring, q_at(ring, unknowns[: self.sl2.magnons])[:-1])

    def point_digits(self, digits: int) -> int:
        return max(digits, 15) + digits_for(self.sl2.magnons + 24)

    def seconds_per_path(self) -> float:
        magnons = self.sl2.magnons
        sites = len(set(self.sl2.thetas)) + log2(self.sl2.length)
        # The circuit is built once, and a short chain has few states to share that cost.
        building = 6e-5 * magnons**2 / min(self.chain.count(None), 10**6)
        return 2e-5 + 8e-7 * magnons * (magnons + sites) + 4e-8 * magnons**3 + building


class Reflection(Mirror):
    """u → −u, which takes the mode number n to L − n."""

    def __init__(self, length: int, magnons: int) -> None:
        self._length = length
        self.odd = np.arange(magnons) < (magnons + 1) // 2

    def labels(self, labels: Labels) -> Labels:
        return np.uint16(self._length) - labels[:, ::-1]

    def momenta(self, momenta: Momenta) -> Momenta:
        return -momenta % np.int32(self._length)

    def is_tracked(self, labels: Labels) -> Mask:
        return label_keys(labels) <= label_keys(self.labels(labels))

    def forces_singular(self, momenta: Momenta) -> Mask:
        return np.zeros(len(momenta), np.bool_)
