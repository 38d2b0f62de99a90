"""Periodic chains with any Young diagram at each site, by the flag system.

Identical rectangles of height A and width S have a local Hamiltonian, with E = Σ S/(u_k² + S²/4) over the roots
of Q[A,0]. A chain of columns is solved as its transpose, a chain of rows, whose paths are real.
"""

from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, pairwise
from math import lcm, log2

import numpy as np
from flint import acb, arb, fmpq

from ..._algebra.balls import digits_for
from ..._algebra.circuits import Circuit, Trace
from ..._algebra.decimals import Decimals
from ..._algebra.polynomials import Poly, divide, embed
from ..._algebra.rings import Complex, Element, Ring, ball_ring
from ..._combinatorics.diagram import Vertex, transpose
from ..._combinatorics.fillings import (
    filling_of,
    fillings,
    overlaps,
    semistandard_tableau,
    strip_count,
    strip_numbers,
    transposed_tableau,
)
from ..._combinatorics.tableau import Tableau, read_rows, shape
from ..._engine.border import Labels, Momenta, Observed, Row, Sectors, Stage
from ..._engine.readouts import observe_levels, observe_singular, values_at
from ..._engine.states import label_keys
from ..._errors import InputError
from ..._interface.chain import DEFAULT_HAMILTONIAN, Hamiltonian, TrackedFamily
from ..._qsystem.denominators import common_denominator
from ..._qsystem.diagram_system import GridFunctions
from ..._qsystem.observables import singular_points
from ..._qsystem.problem import DiagramProblem, Problem
from ..._qsystem.qq_relations import Grid, known_factor
from ..._qsystem.transfer import transfer
from ..._qsystem.wings import site_points
from ..._systems.grid.chain import DILATATION, NO_HAMILTONIAN, DiagramChain, roots_hamiltonian
from ..._systems.grid.exact_form import DiagramForm
from .flag_legs import Arrival, Script
from .flag_points import StandardForm, q_column, q_function
from .flag_scripts import are_real_rows, blocks_of, steps_for
from .flags import Flag

_LONG = 24  # boxes


class SiteChain(DiagramChain, TrackedFamily):
    def __init__(self, problem: DiagramProblem) -> None:
        super().__init__(problem)
        self.is_transposed = problem.length > 1 and all(site[0] == 1 for site in problem.sites)
        shapes = map(transpose, problem.sites) if self.is_transposed else problem.sites
        self._sites = sorted(zip(shapes, problem.inhomogeneities), key=lambda site: (site[1], site[0]))
        self._shape = transpose(problem.diagram) if self.is_transposed else problem.diagram
        self._widths = [width for site, _ in self._sites for width in site]
        self.form = StandardForm(self._shape, blocks_of(self._sites))
        self.unknowns = self.form.unknowns
        self.real_points = all(len(set(site)) == 1 and not theta.im for site, theta in self._sites)
        self.keeps_labels = are_real_rows(self._sites)

    @staticmethod
    def includes(problem: Problem) -> bool:
        return isinstance(problem, DiagramProblem)

    def hamiltonians(self) -> dict[str, Hamiltonian]:
        if not self.has_energy:
            return {DEFAULT_HAMILTONIAN: NO_HAMILTONIAN}
        width = self.problem.sites[0][0]
        found = {DEFAULT_HAMILTONIAN: roots_hamiltonian(Fraction(width), self.q_system.carrier)}
        if width == 1:
            found["gamma1"] = DILATATION
        return found

    def tracked(self) -> "SiteChain | None":
        has_letters = strip_count(max(self._widths), self.form.rank) < 2**16
        return self if has_letters and not self._blocks_share_a_point else None

    def prefers_elimination(self, has_msolve: bool) -> bool:
        size = self.q_system.size
        is_long_and_thin = size >= _LONG and size - self._shape[0] <= 2  # few states, but ill-conditioned paths
        return self.tracked() is None or (is_long_and_thin and has_msolve)

    def may_collide(self) -> bool:
        return not self.real_points

    @cached_property
    def _blocks_share_a_point(self) -> bool:
        """The flag system may then have more solutions than there are states."""
        if len(self.form.blocks) == 1:
            return False
        points = [
            {(block.theta.re, block.theta.im + p.im) for p in site_points(block.site, 0, self.form.rank)}
            for block in self.form.blocks
        ]
        return any(first & second for first, second in combinations(points, 2))

    # Labels

    def labels(self, sectors: Sectors) -> Labels:
        labels = fillings(self._shape, [site for site, _ in self._sites])
        momenta = None if sectors is None else self.predicted_momenta(labels)
        if momenta is not None and sectors is not None:
            labels = labels[np.isin(momenta, list(sectors))]
        return labels[np.argsort(label_keys(labels))]

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        if not (self.has_momentum and self.keeps_labels):
            return None
        momenta = np.zeros(len(labels), np.int32)
        for j, (first, second) in enumerate(pairwise(self._strips(labels)), 1):
            momenta += j * overlaps(first, second, self.form.rank)
        if self.is_transposed:
            momenta = self._transposed_turns() - momenta
        return momenta % np.int32(self.problem.length)

    def _strips(self, labels: Labels) -> list[Labels]:
        return np.split(labels, np.cumsum(self._widths[:-1], dtype=np.intp), axis=1)

    def _transposed_turns(self) -> int:
        """k of the columns plus k of the rows."""
        length = self.problem.length
        return self._widths[0] * length * (length - 1) // 2 % length

    def tableau(self, label: list[int]) -> Tableau:
        """Each box holds the number of its site, counted in the order of the inhomogeneities."""
        tableau = semistandard_tableau(label, self._widths)
        return transposed_tableau(tableau) if self.is_transposed else tableau

    def read_label(self, value: object) -> list[int]:
        tableau = read_rows(value)
        if shape(tableau) == self.problem.diagram:
            rows = transposed_tableau(tableau) if self.is_transposed else tableau
            label = filling_of(rows)
            rises = all(upper < lower for above, below in pairwise(rows) for upper, lower in zip(above, below))
            if rises and self.tableau(label) == tableau:
                return label
        raise InputError(f"this is no tableau of {self}: each site fills its boxes with its number, as a strip")

    def ground_label(self) -> list[int] | None:
        """For spin j and whole strings of length 2j: these lie on every second site, around the middle.

        On an odd length they lie between two sites, and are shared by them.
        """
        width, length = self._widths[0], self.problem.length
        is_spin_chain = self.has_energy and self.keeps_labels and not self.is_transposed and len(self._shape) == 2
        if not is_spin_chain or self._shape[1] % width:
            return None
        strings, lower = self._shape[1] // width, [0] * length
        shares = (width,) if length % 2 == 0 else (width - width // 2, width // 2)
        for site in range(length // 2 - strings + 1, length // 2 + strings, 2):
            lower[site : site + len(shares)] = shares
        return [row for boxes in lower for row in [1] * boxes + [0] * (width - boxes)]

    # Legs

    @cached_property
    def _script(self) -> Script:
        return Script(self.form.rank, steps_for(self._sites), self.real_points)

    def root(self) -> Stage:
        return self._script.first_stage()

    def routes(self, labels: Labels) -> Labels:
        strips = iter(self._strips(labels))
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
        if not self.is_transposed:
            return energy, shift
        harmonic = fmpq.harmonic(self._widths[0])
        turned = -shift.conjugate() if self._transposed_turns() else shift.conjugate()
        return ring.scalar(2 * length * harmonic) - energy, turned

    def build_readout(self) -> Circuit:
        trace, flag = self.traced()
        a, s = carrier = self.q_system.carrier
        q = q_function(trace.ring, self._shape, flag.f, (s, a) if self.is_transposed else (a, s))
        values = values_at(trace, self._unknown_part(trace.ring, q, carrier), list(singular_points(self.problem)))
        return trace.circuit([*self.level(trace, flag), *values] if self.has_energy else values)

    def observe(self, values: Decimals) -> Observed:
        return observe_levels(values, self.problem.length) if self.has_energy else observe_singular(values)

    def _unknown_part(self, ring: Ring, q: Poly, vertex: Vertex) -> Poly:
        return divide(ring, q, embed(ring, known_factor(self.problem, vertex)))[0]

    def grid(self, ring: Ring, flag: Flag) -> Grid:
        """From the Q-functions on the edge of the diagram that the f's give directly."""
        edge = tuple((0, a) if self.is_transposed else (a, 0) for a in range(self.form.rank + 1))
        column = q_column(ring, self._shape, flag.f, 0, first=1)
        given = {vertex: self._unknown_part(ring, q, vertex) for vertex, q in zip(edge[1:], column)}
        return Grid(self.problem, ring, edge, given)

    def functions_at(self, point: list[arb]) -> GridFunctions:
        ring = ball_ring(self.real_points)
        unknowns = point if self.real_points else list(map(acb, point[::2], point[1::2]))
        return GridFunctions(self.grid(ring, self.form.flag_at(ring, unknowns)))

    def point_digits(self, digits: int) -> int:
        size = self.q_system.size
        return max(digits + digits_for(size + 24), digits_for(3 * size + 24))

    def exact_form(self) -> "SiteForm":
        return SiteForm(self)

    def seconds_per_path(self) -> float:
        size = self.unknowns if self.keeps_labels else 2 * self.unknowns
        wide_numbers = 1 + (self.q_system.size / _LONG) ** 4.5
        building_legs = 0.15 * (size / 30) ** 2 / max(1, min(self.count(None), 10**6))
        return float(3e-4 + 2.5e-3 * (size / 40) ** 3 * wide_numbers + building_legs)


class SiteForm(DiagramForm):
    def __init__(self, chain: SiteChain) -> None:
        super().__init__(chain)
        self.chain = chain

    def proved_denominator(self) -> int | None:
        """Rows and columns have one. For other sites, no bound is known on the entries of the Hamiltonian."""
        problem = self.chain.problem
        if not (self.chain.is_transposed or all(len(site) == 1 for site in problem.sites)):
            return None
        return lcm(common_denominator(problem, self.chain.q_system.path), _energy_denominator(self.chain))

    def bits_per_state(self) -> float:
        if not self.chain.has_energy:
            return super().bits_per_state()
        return log2(2 + _energy_denominator(self.chain) * self.chain.q_system.size**0.5)

    def seconds(self, momentum: int) -> float:
        """The rows hold a whole grid of Q-functions, and the α's."""
        return 4 * super().seconds(momentum)

    def row(self, charges: int) -> Row:
        return _row(self.chain, 2 * self.theta_denominator, charges)


def _energy_denominator(chain: SiteChain) -> int:
    """The entries of H are sums of 1/n, up to the side of a site."""
    site = chain.problem.sites[0]
    return lcm(*range(1, site[0] + len(site)))


@lru_cache(maxsize=64)
def _row(chain: SiteChain, place_denominator: int, most_charges: int) -> Row:
    trace, flag = chain.traced()
    ring, length = trace.ring, chain.problem.length
    grid = chain.grid(ring, flag)
    numbers, charges = grid.coefficients(chain.q_system.path), []
    if chain.has_energy:
        energy, shift = chain.level(trace, flag)
        charges += [energy * ring.scalar(fmpq(_energy_denominator(chain))), shift.im + shift.im]
        numbers.append(energy)
    fractional = len(numbers)
    if chain.q_system.needs_i:
        charges.append(ring.i)
        numbers.append(ring.i)
    # t = x + i·y has Gaussian integers in its matrix, once u and the θ's are scaled. The higher powers hold Casimirs.
    x, y = transfer(grid, 0)
    for n in range(min(3, length), length + 1):
        factor = ring.scalar(fmpq(place_denominator**n))
        if chain.q_system.needs_i:
            charges.append((x[length - n] + ring.i * y[length - n]) * factor)
        else:
            charges += [(part[length - n] + part[length - n]) * factor for part in (x, y)]
    charges = charges[:most_charges]
    circuit = trace.circuit(charges + numbers)
    return Row(circuit, len(charges), chain.real_points, [], fractional, adjoins_i=chain.q_system.needs_i)
