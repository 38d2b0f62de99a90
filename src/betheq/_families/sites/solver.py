"""Continuation for any Young diagram at each site, on the flag system.

A chain of columns is solved as its transpose, a chain of rows, whose paths are real.
"""

from functools import cached_property, lru_cache
from itertools import combinations
from math import lcm, log2

import numpy as np
from flint import fmpq

from ..._algebra.circuits import Circuit, Trace
from ..._algebra.polynomials import Poly, divide, embed
from ..._algebra.rings import Complex, Element, Ring
from ..._balls import digits_for
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.fillings import strip_count, strip_numbers
from ..._engine.border import ExactRow, Labels, Stage
from ..._engine.readouts import values_at
from ..._interface.chain import Chain
from ..._interface.solver import SystemSolver
from ..._qsystem.denominators import common_denominator
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.observables import singular_points, transfer
from ..._qsystem.problem import DiagramProblem
from ..._qsystem.qq_relations import Grid, known_factor
from ..._qsystem.wings import site_points
from ..._reading.numbers import Point
from ..._systems.grid.exact_form import DiagramForm
from .flag_legs import Arrival, Script
from .flag_points import StandardForm, q_column, q_function
from .flag_scripts import blocks_of, steps_for
from .flags import Block, Flag
from .labelling import SiteFillings


@lru_cache(maxsize=1024)
def _points_of(block: Block, rank: int) -> set[Point]:
    return {Point(block.theta.re, block.theta.im + p.im) for p in site_points(block.site, 0, rank)}


class FlagContinuation(SystemSolver):
    problem: DiagramProblem

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.fillings = SiteFillings(self.problem)
        self.form = StandardForm(self.fillings.shape, blocks_of(self.fillings.sites))
        self.unknowns = self.form.unknowns
        self.real_points = all(len(set(site)) == 1 and not theta.im for site, theta in self.fillings.sites)

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        """Where two blocks share a point, the flag system may have more solutions than there are states."""
        fillings = chain.labelling
        assert isinstance(fillings, SiteFillings)
        rank, pairs = len(fillings.shape), combinations(blocks_of(fillings.sites), 2)
        share_a_point = any(_points_of(first, rank) & _points_of(second, rank) for first, second in pairs)
        has_a_letter_for_each_strip = strip_count(max(fillings.widths), rank) < 2**16
        return has_a_letter_for_each_strip and not share_a_point

    def may_collide(self) -> bool:
        return not self.real_points

    # Legs

    @cached_property
    def _script(self) -> Script:
        return Script(self.form.rank, steps_for(self.fillings.sites), self.real_points)

    def start(self) -> Stage:
        return self._script.first_stage()

    def routes(self, labels: Labels) -> Labels:
        strips = iter(self.fillings.strips(labels))
        routes = np.zeros((len(labels), len(self._script.steps)), np.uint16)
        for index, step in enumerate(self._script.steps):
            if isinstance(step, Arrival):
                routes[:, index] = strip_numbers(next(strips))
        return routes

    # The proof

    def traced(self) -> tuple[Trace, Flag]:
        """A new circuit, with the unknowns as its inputs."""
        trace = Trace(self.real_points)
        return trace, self.form.flag_at(trace.ring, trace.inputs(self.unknowns))

    def build_system(self) -> Circuit:
        trace, flag = self.traced()
        return trace.circuit(self.form.equations(trace.ring, flag))

    def level(self, trace: Trace, flag: Flag) -> tuple[Element, Complex]:
        """E and e^(ip)."""
        ring, length = trace.ring, self.problem.length
        shift, log_slope = self.form.level_series(trace.complex, flag)
        energy = log_slope.im * ring.scalar(fmpq(-2))
        if not self.fillings.is_transposed:
            return energy, shift
        harmonic = fmpq.harmonic(self.fillings.widths[0])
        turned = -shift.conjugate() if self.fillings.transposed_turns() else shift.conjugate()
        return ring.scalar(2 * length * harmonic) - energy, turned

    def build_readout(self) -> Circuit:
        trace, flag = self.traced()
        a, s = carrier = self.q_system.carrier
        q = q_function(trace.ring, self.fillings.shape, flag.f, (s, a) if self.fillings.is_transposed else (a, s))
        values = values_at(trace, self._unknown_part(trace.ring, q, carrier), list(singular_points(self.problem)))
        return trace.circuit([*self.level(trace, flag), *values] if self.chain.has_energy else values)

    def _unknown_part(self, ring: Ring, q: Poly, vertex: Vertex) -> Poly:
        return divide(ring, q, embed(ring, known_factor(self.problem, vertex)))[0]

    def grid(self, ring: Ring, flag: Flag) -> Grid:
        """From the Q-functions on the edge of the diagram that the f's give directly."""
        edge = tuple((0, a) if self.fillings.is_transposed else (a, 0) for a in range(self.form.rank + 1))
        column = q_column(ring, self.fillings.shape, flag.f, 0, first=1)
        given = {vertex: self._unknown_part(ring, q, vertex) for vertex, q in zip(edge[1:], column)}
        return Grid(self.problem, ring, edge, given)

    def functions_in(self, ring: Ring, unknowns: list[Element]) -> GridFunctions:
        return GridFunctions(self.grid(ring, self.form.flag_at(ring, unknowns)))

    def point_digits(self, digits: int) -> int:
        size = self.q_system.size
        return max(digits + digits_for(size + 24), digits_for(3 * size + 24))

    def exact_form(self) -> "SiteForm":
        return SiteForm(self)

    def seconds_per_path(self) -> float:
        size = self.unknowns if self.fillings.names_states else 2 * self.unknowns
        wide_numbers = 1 + (self.q_system.size / 24) ** 4.5
        building_legs = 0.15 * (size / 30) ** 2 / max(1, min(self.chain.count(None), 10**6))
        return float(3e-4 + 2.5e-3 * (size / 40) ** 3 * wide_numbers + building_legs)


class SiteForm(DiagramForm):
    solver: FlagContinuation

    def proved_denominator(self) -> int | None:
        """Rows and columns have one. For other sites, no bound is known on the entries of the Hamiltonian."""
        problem = self.solver.problem
        if not (self.solver.fillings.is_transposed or all(len(site) == 1 for site in problem.sites)):
            return None
        return lcm(common_denominator(problem, self.solver.q_system.path), _energy_denominator(self.solver))

    def bits_per_state(self) -> float:
        if not self.chain.has_energy:
            return super().bits_per_state()
        return log2(2 + _energy_denominator(self.solver) * self.solver.q_system.size**0.5)

    def seconds(self, momentum: int) -> float:
        """The rows hold a whole grid of Q-functions, and the α's."""
        return 4 * super().seconds(momentum)

    def row(self, charges: int) -> ExactRow:
        return _row(self.solver, 2 * self.theta_denominator, charges)


def _energy_denominator(solver: FlagContinuation) -> int:
    """The entries of H are sums of 1/n, up to the side of a site."""
    site = solver.problem.sites[0]
    return lcm(*range(1, site[0] + len(site)))


@lru_cache(maxsize=64)
def _row(solver: FlagContinuation, place_denominator: int, most_charges: int) -> ExactRow:
    trace, flag = solver.traced()
    ring, length = trace.ring, solver.problem.length
    grid = solver.grid(ring, flag)
    numbers, charges = grid.coefficients(solver.q_system.path), []
    if solver.chain.has_energy:
        energy, shift = solver.level(trace, flag)
        charges += [energy * ring.scalar(fmpq(_energy_denominator(solver))), shift.im + shift.im]
        numbers.append(energy)
    fractional = len(numbers)
    if solver.q_system.needs_i:
        charges.append(ring.i)
        numbers.append(ring.i)
    # t = x + i·y has Gaussian integers in its matrix, once u and the θ's are scaled. The higher powers hold Casimirs.
    x, y = transfer(grid, 0)
    for n in range(min(3, length), length + 1):
        factor = ring.scalar(fmpq(place_denominator**n))
        if solver.q_system.needs_i:
            charges.append((x[length - n] + ring.i * y[length - n]) * factor)
        else:
            charges += [(part[length - n] + part[length - n]) * factor for part in (x, y)]
    charges = charges[:most_charges]
    circuit = trace.circuit(charges + numbers)
    return ExactRow(circuit, len(charges), solver.real_points, [], fractional, adjoins_i=solver.q_system.needs_i)
