"""The hook (L − M, 1^M) of the homogeneous chain: M free fermions. It includes the vacuum and one magnon.

The one QQ-relation is Q[1,0] Q[0,1] ∝ (u + i/2)^L − (u − i/2)^L. So the x_j = (u_j − i/2)/(u_j + i/2) are any M
distinct L-th roots of unity other than 1. The unknowns are e^(ip) = Π x_j, and then the x_j by increasing angle.
"""

from dataclasses import dataclass
from math import tau

import numpy as np
from flint import acb, arb, fmpq

from ..._algebra.circuits import Circuit
from ..._algebra.decimals import Decimals, Mask
from ..._algebra.polynomials import Poly, multiply
from ..._algebra.rings import Complex, ComplexRing, complex_power
from ..._combinatorics.diagram import Vertex
from ..._engine.border import Observed
from ..._engine.readouts import read_momenta
from ..._errors import ComputationError
from ..._interface.chain import Chain
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.problem import rows_of
from .closed_form import ClosedForm, FirstCharges, Phases, Places, subsets_with_sum


class Hook(ClosedForm):
    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.unknowns = 1 + self.magnons

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return chain.has_energy and all(row == 1 for row in rows_of(chain.problem)[1:])

    def places(self, momentum: int) -> Places:
        return subsets_with_sum(self.length, self.magnons, momentum)

    def phases(self, is_descent: Mask) -> Phases:
        """The descent n gives x = e^(2πin/L)."""
        modes = 1 + np.nonzero(is_descent)[1].reshape(len(is_descent), self.magnons)
        turns = np.column_stack([modes.sum(axis=1) % self.length, modes]) / self.length
        return np.asarray(np.exp(1j * tau * turns))

    def equations(self, ring: ComplexRing, point: list[Complex]) -> list[Complex]:
        shift, *xs = point
        product = ring.one
        for x in xs:
            product = ring.dot([product], [x])
        return [shift - product, *(complex_power(ring, x, self.length) - ring.one for x in xs)]

    def wide_charges(self, ring: ComplexRing, point: list[Complex]) -> FirstCharges:
        """E = Σ (2 − 2 Re x). The first M power sums of the x's determine them."""
        shift, *xs = point
        twos = [ring.scalar(fmpq(2))] * self.magnons
        energy = ring.combine([ring.one - x for x in xs], twos).re
        sums = [ring.combine([complex_power(ring, x, n) for x in xs], twos) for n in range(1, self.magnons + 1)]
        return FirstCharges(energy, shift, [part for total in sums for part in (total.im, total.re)])

    def wide_q(self, ring: ComplexRing, point: list[Complex]) -> Poly:
        """u = −Im x/(2 − 2 Re x)."""
        real = ring.base
        q = [real.one]
        for x in point[1:]:
            gap = real.one - x.re
            q = multiply(real, q, [x.im * real.inverse(gap + gap), real.one])
        return q

    def functions_at(self, point: list[arb]) -> GridFunctions:
        """The proof has shown which roots of unity the x_j are, so doubles are enough to name them."""
        angles = np.arctan2(list(map(float, point[3::2])), list(map(float, point[2::2])))
        taken = set((np.rint(angles * self.length / tau).astype(int) % self.length).tolist())
        others = set(range(1, self.length)) - taken
        modes = {(1, 0): others, (0, 1): taken} if self.is_transposed else {(1, 0): taken, (0, 1): others}
        return _HookFunctions(super().functions_at(point).grid, modes)

    def odd_denominator(self) -> int:
        """The leading coefficient of Q[1,0] Q[0,1], as an integer polynomial in 2u."""
        return self.length

    def build_readout(self) -> Circuit:
        trace, point = self.traced()
        level = self.charges(trace.complex, point)
        return trace.circuit([level.energy, level.shift, *point[1:]])

    def observe(self, values: Decimals) -> Observed:
        """All Bethe roots are real, so no state is singular."""
        momenta, *modes = (
            read_momenta(values.select_columns(slice(column, column + 2)), self.length)
            for column in range(1, values.columns, 2)
        )
        count = len(values)
        if not (np.diff([np.zeros(count), *modes], axis=0) > 0).all():
            raise ComputationError("a point's phases are not distinct roots of unity, other than 1 and in order")
        return Observed(values.select_columns(slice(0, 1)), momenta, np.zeros(count, np.bool_))


@dataclass(frozen=True)
class _HookFunctions(GridFunctions):
    """Q[1,0] and Q[0,1] share the roots u = −cot(πn/L)/2, so those need no search."""

    modes: dict[Vertex, set[int]]  # the n

    def zeros_of(self, vertex: Vertex) -> list[acb] | None:
        if vertex not in self.modes:
            return super().zeros_of(vertex)
        angles = (arb.sin_cos_pi_fmpq(fmpq(n, self.grid.problem.length)) for n in sorted(self.modes[vertex]))
        return [acb(-cosine / (2 * sine)) for sine, cosine in angles]
