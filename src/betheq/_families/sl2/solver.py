"""The sl(2) chain on the engine. All its Bethe roots are real, and a state's label is its mode numbers."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from itertools import combinations_with_replacement
from math import log2

import numpy as np
from flint import arb

from ..._algebra.balls import digits_for
from ..._algebra.circuits import Circuit
from ..._algebra.decimals import Decimals, Mask
from ..._algebra.rings import ball_ring
from ..._combinatorics.counting import sl2_multiplicity
from ..._combinatorics.tableau import Tableau, read_rows
from ..._engine.border import Guesser, Labels, Mirror, Momenta, Observed, Sectors
from ..._engine.readouts import observe_levels, observe_singular
from ..._engine.states import label_keys
from ..._errors import ComputationError, InputError
from ..._interface.chain import TrackedFamily
from ..._qsystem.base import QFunctions
from ..._qsystem.orbit import Orbit, solution_of, system_of
from ..._qsystem.problem import Problem
from .circuits import bethe_system, q_at, readout_circuit
from .exact_form import Sl2Form, odd_coefficients
from .guess import LogarithmicGuesser
from .problem import sl2_of
from .q_system import BaxterSystem

_LEVEL_COLUMNS = 3  # E and e^(ip)
_VACUUM = [0]  # the engine needs a label with one letter


class Sl2Chain(TrackedFamily):
    is_rational = real_points = keeps_labels = True
    is_named_by_diagram = False

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.chain = sl2_of(problem)
        self.has_energy = self.has_momentum = self.chain.is_homogeneous
        self.unknowns = max(1, self.chain.magnons)
        if self.chain.is_homogeneous and self.chain.magnons:
            self.mirror = Reflection(self.chain.length, self.chain.magnons)

    @property
    @abstractmethod
    def q_system(self) -> BaxterSystem: ...

    def why_not_exact(self) -> str:
        return "the spin and the inhomogeneities are not rational"

    def prefers_elimination(self, has_msolve: bool) -> bool:
        return False

    def count(self, momentum: int | None) -> int:
        return sl2_multiplicity(self.chain.length, self.chain.magnons, momentum)

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return self._form.conjugate_sectors(momentum)

    # Labels

    def labels(self, sectors: Sectors) -> Labels:
        if self.chain.magnons:
            modes = combinations_with_replacement(range(1, self.chain.length), self.chain.magnons)
            labels: Labels = np.fromiter(modes, np.dtype((np.uint16, (self.chain.magnons,))), self.count(None))
        else:
            labels = np.array([_VACUUM], np.uint16)
        momenta = self.predicted_momenta(labels)
        return labels if sectors is None or momenta is None else labels[np.isin(momenta, list(sectors))]

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        if not self.has_momentum:
            return None
        momenta: Momenta = labels.sum(axis=1, dtype=np.int32) % np.int32(self.chain.length)
        return momenta

    def tableau(self, label: list[int]) -> Tableau:
        """One row: the mode numbers, in the order of the roots."""
        return (tuple(label[: self.chain.magnons]),)

    def read_label(self, value: object) -> list[int]:
        rows, magnons, highest = read_rows(value), self.chain.magnons, self.chain.length - 1
        if len(rows) == 1 and len(rows[0]) == magnons:
            modes = list(rows[0])
            if modes == sorted(modes) and all(1 <= n <= highest for n in modes):
                return modes if magnons else list(_VACUUM)
        raise InputError(
            f"this is no tableau of {self}: give one row of {magnons} mode numbers from 1 to {highest}, "
            "which do not decrease"
        )

    def root(self) -> Guesser:
        return LogarithmicGuesser(self.chain)

    # The proof

    def build_system(self) -> Circuit:
        return bethe_system(self.chain)

    def build_readout(self) -> Circuit:
        return readout_circuit(self.chain)

    def observe(self, values: Decimals) -> Observed:
        """Also proves that the roots increase: equal ones are no state, and no state has a second point."""
        first_gap = _LEVEL_COLUMNS if self.has_energy else 0
        middle, error = values.select_columns(slice(first_gap, None)).rough()
        if not (middle > error).all():
            raise ComputationError(f"the Bethe roots of a solution of {self} are not distinct and increasing")
        rest = values.select_columns(slice(first_gap))  # real roots are never singular, so no value tests that
        return observe_levels(rest, self.chain.length) if self.has_energy else observe_singular(rest)

    def functions_at(self, point: list[arb]) -> QFunctions:
        ring = ball_ring(real=True)
        return self.q_system.functions(ring, q_at(ring, point[: self.chain.magnons])[:-1])

    def point_digits(self, digits: int) -> int:
        return max(digits, 15) + digits_for(self.chain.magnons + 24)

    @cached_property
    def _form(self) -> Sl2Form:
        return Sl2Form(self.q_system)

    def exact_form(self) -> Sl2Form:
        return self._form

    def seconds_per_path(self) -> float:
        magnons = self.chain.magnons
        sites = len(set(self.chain.thetas)) + log2(self.chain.length)
        # The circuit is built once, and a short chain has few states to share that cost.
        building = 6e-5 * magnons**2 / min(self.count(None), 10**6)
        return 2e-5 + 8e-7 * magnons * (magnons + sites) + 4e-8 * magnons**3 + building


class Reflection(Mirror):
    """u → −u, which takes the mode number n to L − n."""

    def __init__(self, length: int, magnons: int) -> None:
        self._length, self._magnons = length, magnons
        self.odd = np.arange(magnons) < (magnons + 1) // 2

    def labels(self, labels: Labels) -> Labels:
        return np.uint16(self._length) - labels[:, ::-1]

    def momenta(self, momenta: Momenta) -> Momenta:
        return -momenta % np.int32(self._length)

    def is_tracked(self, labels: Labels) -> Mask:
        return label_keys(labels) <= label_keys(self.labels(labels))

    def forces_singular(self, momenta: Momenta) -> Mask:
        return np.zeros(len(momenta), np.bool_)

    def orbit(self, orbit: Orbit) -> Orbit:
        solution = solution_of(orbit)
        images = [-c if odd else c for c, odd in zip(solution.coefficients, odd_coefficients(self._magnons))]
        return Orbit(system_of(orbit), replace(solution, coefficients=images))
