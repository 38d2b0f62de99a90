"""The phase ϑ of which all Bethe equations are made, for rational and for anisotropic chains.

    tan ϑ(u) = χ S(u)/σ C(u)        ϑ′(u) = σχ/(σ² + (χ² + κσ²) S(u)²)

At Δ = 1, κ = 0, S = u and C = 1. At Δ = cos γ, κ = γ², S = sinh(γu)/γ and C = cosh γu. Above 1, γ = iη.
The usual rapidity is |γ| u. In u, the roots keep their size as Δ tends to 1.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..._algebra.decimals import Floats
from ..._balls import Ball, precision, rational


class Sines(NamedTuple):
    """S(u) and C(u). Those of a difference are S(u) C(v) − C(u) S(v) and C(u) C(v) − κ S(u) S(v)."""

    s: arb
    c: arb


class Width(NamedTuple):
    sigma: arb
    chi: arb


@dataclass(frozen=True)
class Pole:
    """The phase atan(slope·u/height). An anisotropic chain has only the slope 1, and its poles at ±i·height."""

    height: Fraction
    slope: Fraction = Fraction(1)


@dataclass(frozen=True)
class Geometry:
    """Balls come in the current precision."""

    delta: Fraction = Fraction(1)  # above −1

    @property
    def input_bits(self) -> int:
        """Enough for what cancels in γ, when Δ is near ±1."""
        return 2 * self.delta.denominator.bit_length()

    def scale(self) -> arb:
        """|γ|."""
        delta = arb(rational(self.delta))
        angle: arb = delta.acos() if self.delta <= 1 else delta.acosh()
        return angle

    def curvature(self) -> arb:
        """κ."""
        square: arb = self.scale() * self.scale()
        return square if self.delta <= 1 else -square

    def sines(self, roots: list[Ball]) -> list[Sines]:
        if self.delta == 1:
            return [Sines(u, arb(1)) for u in roots]
        scale = self.scale()
        pairs = [(scale * u).sinh_cosh() if self.delta < 1 else (scale * u).sin_cos() for u in roots]
        return [Sines(sine / scale, cosine) for sine, cosine in pairs]

    def width(self, pole: Pole) -> Width:
        """σ = sin(γ·height)/γ and χ = cos(γ·height)."""
        height = arb(rational(pole.height))
        if self.delta == 1:
            return Width(height, arb(rational(pole.slope)))
        scale = self.scale()
        sine, cosine = (scale * height).sin_cos() if self.delta < 1 else (scale * height).sinh_cosh()
        return Width(sine / scale, cosine)

    def doubles(self, pole: Pole) -> tuple[float, float, float]:
        """σ, χ and |γ|."""
        with precision(64 + self.input_bits):
            sigma, chi = self.width(pole)
            return float(sigma), float(chi), float(self.scale())

    def phase(self, pole: Pole, u: Floats) -> Floats:
        """ϑ in doubles, on the branch that is continuous and odd."""
        sigma, chi, scale = self.doubles(pole)
        if self.delta == 1:
            return np.arctan2(chi * u, sigma)
        if self.delta < 1:
            return np.arctan2(chi * np.tanh(scale * u), sigma * scale)
        sine, cosine, ratio = np.sin(scale * u), np.cos(scale * u), sigma * scale / chi
        winding: Floats = scale * u + np.arctan((1 - ratio) * sine * cosine / (ratio * cosine**2 + sine**2))
        return winding


RATIONAL = Geometry()
