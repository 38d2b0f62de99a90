"""What periodic chains of fundamental sites share: tableaux as labels, and det G = κ Q[0,0] as the system."""

from abc import abstractmethod
from functools import cached_property
from math import lcm

import numpy as np
from flint import acb, arb

from .._algebra.balls import digits_for
from .._algebra.circuits import Circuit, Trace
from .._algebra.decimals import Decimals, Mask
from .._algebra.polynomials import Poly, embed, scale, taylor
from .._algebra.rings import Complex, Ring, ball_ring
from .._engine.border import ExactForm, Labels, Sectors
from .._errors import InputError
from .._problem.chain import Problem
from .._problem.diagram import diagram_text
from .._problem.numbers import Point
from .._problem.tableau import Tableau, read_tableau, shape, to_tableau, to_word, words
from .._qsystem.diagram_system import GridFunctions
from .._qsystem.grid import known_factor
from .diagram_chain import DiagramChain
from .family import TrackedFamily
from .wronskian import Wronskian, layout_of


def right_side(ring: Ring, problem: Problem) -> Poly:
    """κ Q[0,0]."""
    return scale(ring, embed(ring, known_factor(problem, (0, 0))), layout_of(problem.diagram).kappa)


class FundamentalChain(DiagramChain, TrackedFamily):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.layout, self.unknowns = layout_of(problem.diagram), problem.length
        self.real_points = self.keeps_labels = not any(theta.im for theta in problem.inhomogeneities)

    def labels(self, sectors: Sectors) -> Labels:
        labels = words(self.problem.diagram)
        momenta = None if sectors is None else self.predicted_momenta(labels)
        return labels if momenta is None or sectors is None else labels[np.isin(momenta, list(sectors))]

    def tableau(self, label: list[int]) -> Tableau:
        return to_tableau(label)

    def read_label(self, value: object) -> list[int]:
        tableau = read_tableau(value)
        if shape(tableau) != self.problem.diagram:
            raise InputError(f"a tableau has another shape than the diagram {diagram_text(self.problem.diagram)}")
        return to_word(tableau)

    def traced(self) -> tuple[Trace, Wronskian]:
        """A new circuit, with the unknowns as its inputs."""
        trace = Trace(self.real_points)
        z = self.layout.expand(trace.ring, trace.inputs(self.unknowns))
        return trace, Wronskian(self.layout, trace.ring, z)

    @cached_property
    def _system(self) -> Circuit:
        trace, point = self.traced()
        return trace.circuit(point.equations([(right_side(trace.ring, self.problem), [trace.ring.one])]))

    def system(self) -> Circuit:
        return self._system

    @cached_property
    def _readout(self) -> Circuit:
        return self.build_readout()

    def readout(self) -> Circuit:
        return self._readout

    @abstractmethod
    def build_readout(self) -> Circuit: ...

    def functions_at(self, point: list[arb]) -> GridFunctions:
        ring = ball_ring(self.real_points)
        unknowns = point if self.real_points else list(map(acb, point[::2], point[1::2]))
        return GridFunctions(Wronskian(self.layout, ring, self.layout.expand(ring, unknowns)).grid(self.problem))

    def point_digits(self, digits: int) -> int:
        """Newton's method needs about three bits for each site to find its way back from the midpoints."""
        length = self.problem.length
        return max(digits + digits_for(length + 24), digits_for(3 * length + 24))

    def singular_digits(self) -> int:
        return digits_for(512 + self.q_system.input_bits)

    def seconds_per_path(self) -> float:
        length = self.problem.length
        seconds = 3e-5 + 2.7e-4 * (length / 20) ** 3 + 5e-5 * (length / 20) ** 9
        return seconds if self.real_points else 4 * seconds

    def prefers_elimination(self, has_msolve: bool) -> bool:
        """Long thin diagrams need wide arithmetic on every path, but have few Bethe roots."""
        length = self.problem.length
        roots = min(length - self.problem.diagram[0], length - len(self.problem.diagram))
        if length <= 20 or roots > 2:
            return False
        if roots < 2:
            return has_msolve or not self.q_system.needs_i
        return length >= 28 and self.has_momentum and has_msolve


def carrier_values(trace: Trace, point: Wronskian, places: list[Point]) -> list[Complex]:
    """Q[1,0] at each of these places."""
    q, values = point.staircase((1, 0)), []
    for place in places:
        (x,), (y,) = taylor(trace.ring, q, place.re, place.im, 1)
        values.append(trace.as_complex(x) + trace.complex.i * trace.as_complex(y))
    return values


def any_may_vanish(values: Decimals) -> Mask:
    """Of the complex numbers in each row."""
    parts = values.may_vanish()
    return np.asarray((parts[:, ::2] & parts[:, 1::2]).any(axis=1))


class FundamentalForm(ExactForm):
    """The exact numbers are the coefficients of the Q-functions on the stored path."""

    def __init__(self, chain: FundamentalChain) -> None:
        self.chain, self.length = chain, chain.problem.length
        self.stride, self.most_charges = chain.q_system.stride, 2 * self.length
        self.theta_denominator = lcm(*(x.denominator for theta in chain.problem.inhomogeneities for x in theta))

    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        return self.chain.conjugate_sectors(momentum)

    def denominator(self) -> int:
        from_psi = lcm(*range(1, self.length + 1)) * lcm(*range(1, self.length // 2 + 1))
        return int(from_psi * (2 * self.theta_denominator) ** self.length)

    def bits_beside(self, height: float, sectors: int) -> int:
        return int(height) + self.denominator().bit_length() + 2 * self.length + 3 * sectors + 24

    def seconds(self, momentum: int) -> float:
        sector = self.chain.count(momentum if self.chain.has_momentum else None)
        sectors, bits = len(self.conjugate_sectors(momentum)), self.bits(momentum)
        rows = 1e-4 * (self.length / 14) ** 2 * (1 + (bits / 700) ** 1.8)
        polynomials = 4e-8 * self.length * bits * sectors**0.8 * (1 + sector / 1000)
        return float(5e-3 + sector * sectors * (1e-4 + rows + polynomials))
