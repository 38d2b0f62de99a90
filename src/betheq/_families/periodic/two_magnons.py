"""The diagram (L − 2, 2) of the homogeneous chain.

With (u_j − i/2)/(u_j + i/2) = ωρ and ω/ρ, and ω = c + is, the Bethe equations are

    ω^(2L) = 1        ρ − c + ω^L ρ^(L−1) (1 − cρ) = 0.

Scattering states have |ρ| = 1, and bound states a real ρ with |ρ| < 1, so no power grows with the length.
The singular state is the simple zero ω = i, ρ = 0.
"""

from collections.abc import Callable
from math import pi

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ..._algebra.circuits import Circuit
from ..._algebra.decimals import Decimals, Floats, Mask
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, ComplexRing, complex_power
from ..._engine.border import Observed
from ..._engine.readouts import any_may_vanish, read_momenta
from ..._errors import ComputationError
from ..._interface.chain import Chain
from ..._qsystem.problem import rows_of
from .closed_form import ClosedForm, FirstCharges, Phases, Places, subsets_with_sum, wide_diagram

Integers = NDArray[np.intp]


class TwoMagnons(ClosedForm):
    unknowns = 2

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return chain.has_energy and wide_diagram(rows_of(chain.problem))[1:] == (2,)

    def places(self, momentum: int) -> Places:
        """Two entries apart are two descents. Two neighbours are one, and there is such a tableau for 1 < k < L − 1."""
        pairs = subsets_with_sum(self.length, 2, momentum)
        apart = pairs[pairs[:, 1] > pairs[:, 0] + 1]
        return np.vstack([apart, [momentum, momentum + 1]]) if 1 < momentum < self.length - 1 else apart

    def phases(self, is_descent: Mask) -> Phases:
        length = self.length
        first, last = 1 + is_descent.argmax(axis=1), length - 1 - is_descent[:, ::-1].argmax(axis=1)
        apart = first < last
        turns = np.where(apart, first + last, first)
        rho = np.zeros(len(turns), np.complex128)
        rho[apart] = _scattering(length, turns[apart], (last - first - 1)[apart])
        rho[~apart] = _paired(length, turns[~apart])
        # (−ω, −1/ρ) is the same state, and brings ω back to the upper half plane.
        rho = np.where(turns < length, rho, -rho.conj())
        return np.column_stack([np.exp(1j * pi * (turns % length) / length), rho])

    def _tail(self, ring: ComplexRing, point: list[Complex]) -> Complex:
        """h = ω^L ρ^(L−3) (1 − cρ). Then c/ρ = 1 + ρh, which spares the singular state a limit."""
        omega, rho = point
        factor: Complex = ring.one - rho * omega.re
        return complex_power(ring, omega, self.length) * complex_power(ring, rho, self.length - 3) * factor

    def equations(self, ring: ComplexRing, point: list[Complex]) -> list[Complex]:
        omega, rho = point
        scattering = rho - ring.real(omega.re) + rho * rho * self._tail(ring, point)
        return [complex_power(ring, omega, 2 * self.length) - ring.one, scattering]

    def wide_charges(self, ring: ComplexRing, point: list[Complex]) -> FirstCharges:
        """E = Σ (2 − 2 cos p_j) = 2 − 2ρ(c + h), and Σ 2 sin p_j (2 − 2 cos p_j) = 4s (2c − (1 + ρ²)(c + h))."""
        omega, rho = point
        c = ring.real(omega.re)
        c_plus_h = c + self._tail(ring, point)
        energy = (ring.one - rho * c_plus_h) * ring.scalar(fmpq(2))
        current = (c + c - (ring.one + rho * rho) * c_plus_h) * omega.im * ring.scalar(fmpq(4))
        return FirstCharges(energy.re, omega * omega, [current.re])

    def _divisor(self, ring: ComplexRing, point: list[Complex]) -> Complex:
        """D = (ρ − ω)(ρ − 1/ω), which vanishes where a Bethe root is infinite."""
        omega, rho = point
        return (rho - omega) * (rho - omega.conjugate())

    def wide_q(self, ring: ComplexRing, point: list[Complex]) -> Poly:
        """u² + 2s u ρ/D + c ρ/D + 1/4."""
        omega, rho = point
        ratio = (rho * ring.inverse(self._divisor(ring, point))).re
        return [omega.re * ratio + ring.base.number(fmpq(1, 4)), (omega.im + omega.im) * ratio, ring.base.one]

    def odd_denominator(self) -> int:
        """The Baxter equation gives Q[1,0] from the transfer matrix with divisions by L − 2 and 2(L − 1).

        The transposed diagram keeps Q[1,1] and Q[0,1], whose QQ-relations divide by 2 and by L − 1.
        """
        of_carrier = (self.length - 1) * (self.length - 2)
        return of_carrier * (self.length - 1) if self.is_transposed else of_carrier

    def build_readout(self) -> Circuit:
        """After the level, the test for a singular state, and then what `observe` demands of every point."""
        trace, point = self.traced()
        ring, (omega, rho) = trace.complex, point
        level = self.charges(ring, point)
        # Q[1,0](i/2) = ωρ/D. Unless that vanishes, Q[0,1](i/2) is a multiple of s.
        singular = ring.real(omega.im) if self.is_transposed else rho
        side = rho.im + (ring.one - rho * rho.conjugate()).re  # it changes sign under ρ → 1/ρ
        return trace.circuit([level.energy, level.shift, singular, omega, self._divisor(ring, point), side])

    def observe(self, values: Decimals) -> Observed:
        """The equations also hold for descendants, for ρ = ±1, and for three more forms of each state."""
        level, omega, divisor, side = (values.select_columns(slice(*ends)) for ends in ((5,), (5, 7), (7, 9), (9, 10)))
        middle, error = side.rough()
        is_standard = (read_momenta(omega, 2 * self.length) < self.length) & (middle > error)[:, 0]
        if not is_standard.all() or any_may_vanish(divisor).any():
            raise ComputationError("a point is not a state of two finite, distinct Bethe roots in its standard form")
        return super().observe(level)


def _bisect(is_below: Callable[[Floats], Mask], count: int, end: float) -> Floats:
    """For each of so many functions, the place in (0, end) at which it stops being below its target."""
    x, step = np.full(count, end / 2), end / 4
    for _ in range(54):
        x += np.where(is_below(x), step, -step)
        step /= 2
    return x


def _scattering(length: int, turns: Integers, modes: Integers) -> Phases:
    """ρ = e^(iq) with (L − 2) q − 2 arg(1 − c e^(−iq)) = π·mode, at c = cos(π·turns/L)."""
    c = np.cos(pi * turns / length)

    def is_below(q: Floats) -> Mask:
        return np.asarray((length - 2) * q - 2 * np.arctan2(c * np.sin(q), 1 - c * np.cos(q)) < pi * modes)

    return np.asarray(np.exp(1j * _bisect(is_below, len(c), pi)))


def _paired(length: int, momenta: Integers) -> Phases:
    """The one further state of each sector. It is bound, except at small odd k on a long chain, where its mode is 0."""
    folded = np.minimum(momenta, length - momenta)
    c, sign = np.cos(pi * folded / length), (-1.0) ** folded

    def is_below(rho: Floats) -> Mask:
        return np.asarray(rho - c + sign * rho ** (length - 1) * (1 - c * rho) < 0)

    is_unbound = (sign < 0) & (c > 1 - 2 / length)
    rho = np.where(is_unbound, _scattering(length, folded, np.zeros_like(folded)), _bisect(is_below, len(c), 1))
    return np.where(folded == momenta, rho, -rho.conj())
