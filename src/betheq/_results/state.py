"""One solution."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from flint import acb, acb_poly, arb, arb_poly
from numpy.typing import NDArray

from .._algebra.roots import refine_root, sort_roots
from .._balls import Ball, accurate, bits_for, may_vanish, precision, rational, with_rising_precision
from .._combinatorics.diagram import Vertex
from .._combinatorics.strings import QuantumNumbers
from .._combinatorics.tableau import Tableau, short_tableau_text
from .._engine.root_kernel import Roots
from .._jobs.runner import Runner
from .._qsystem.base import QFunctions
from .._qsystem.bethe_equations import BetheEquations, BetheLevel
from .._qsystem.full import Key
from .._qsystem.orbit import ExactOrbit
from .._qsystem.problem import Problem
from .._reading.text import integer
from .certified import Certified, read_digits
from .quantum_numbers import numbers_of
from .roots import root_array

T = TypeVar("T")


class StateView:
    """One row of a `Certified`, and what is computed from it. The public `State` says what each member means."""

    def __init__(self, source: Certified, row: int = 0) -> None:
        self.source, self.row, self.solver, self.chain = source, row, source.solver, source.solver.chain
        self._functions: dict[int, QFunctions] = {}  # by their bits

    def __reduce__(self) -> tuple[object, ...]:
        return StateView, (self.alone(),)

    def alone(self) -> Certified:
        """The state's row, without the others."""
        return replace(self.source, arrays=self.source.arrays.one(self.row))

    @property
    def stored_theta(self) -> Ball:
        """The ball around θ as it is kept, whatever the digits of the result."""
        return self.source.arrays.theta_of(self.row)

    @property
    def problem(self) -> Problem:
        return self.chain.problem

    @property
    def digits(self) -> int:
        return self.source.digits

    @property
    def tableau(self) -> Tableau | None:
        labelling, arrays = self.solver.labelling, self.source.arrays
        return labelling.tableau(arrays.labels[self.row].tolist()) if labelling and arrays.has_labels else None

    @property
    def quantum_numbers(self) -> QuantumNumbers | None:
        return numbers_of(self.solver, self.source.arrays.one(self.row), self.roots)

    @property
    def ground(self) -> str | None:
        return self.source.ground

    @property
    def momentum(self) -> int | None:
        return int(self.source.arrays.momentum[self.row]) if self.chain.has_momentum else None

    @property
    def energy(self) -> arb | None:
        return self.source.arrays.energy.number(self.row) if self.chain.has_energy else None

    @property
    def energy_float(self) -> float | complex | None:
        if self.energy is None:
            return None
        value = nearest_complex(self.energy)
        return value if self.chain.has_complex_energy else value.real

    @property
    def singular(self) -> bool:
        return bool(self.source.arrays.singular[self.row])

    @property
    def multiplicity(self) -> int:
        return int(self.source.arrays.multiplicity[self.row])

    @property
    def orbit(self) -> ExactOrbit | None:
        return self.source.arrays.orbit_of(self.row) if self.source.exact else None

    @property
    def theta(self) -> arb | acb | None:
        if self.orbit is None:
            return None
        root: arb | acb = refine_root(self.orbit.polynomial, self.stored_theta, bits_for(self.digits))[0]
        return root

    def q(self, a: int | None = None, s: int = 0) -> arb_poly | acb_poly:
        vertex = self.solver.q_system.read_vertex(a, s)
        quick = self._q_from_quick_roots(vertex)
        return _polynomial(quick or self._accurately(lambda functions: functions.q(vertex), lambda q: q))

    def _q_from_quick_roots(self, vertex: Vertex) -> list[Ball] | None:
        solver = self.solver
        is_product = solver.shows_zeros and not solver.q_system.known_roots(vertex)
        roots = self.source.quick_roots(self.row, vertex) if is_product else None
        if not roots:
            return None
        with precision(bits_for(self.digits) + 64):
            q: list[Ball] = acb_poly.from_roots(roots).coeffs()
        q = [c.real for c in q] if solver.has_real_functions else q
        return q if accurate(q, bits_for(self.digits) + 4) else None

    def roots(self, a: int | None = None, s: int = 0) -> list[acb]:
        system = self.solver.q_system
        vertex = system.read_vertex(a, s)
        if not (fixed := system.known_roots(vertex)):
            return self.free_roots(vertex)
        with precision(bits_for(self.digits) + 16):
            known = [acb(rational(z.re), rational(z.im)) for z in fixed.elements()]
        return sort_roots(known + self.free_roots(vertex))

    def roots_float(self, a: int | None = None, s: int = 0) -> NDArray[np.complex128]:
        return np.array([nearest_complex(root) for root in self.roots(a, s)], np.complex128)

    def q_system(self, n: int, m: int) -> dict[Key, arb_poly | acb_poly]:
        n, m = self.solver.q_system.read_ranks(n, m)
        found = self._accurately(
            lambda functions: functions.whole_system(n, m), lambda system: (c for q in system.values() for c in q)
        )
        return {key: _polynomial(q) for key, q in found.items()}

    def transfer(self, n: int = 0, m: int = 0) -> acb_poly:
        excess = integer(n, "n", 0) - integer(m, "m", 0)

        def compute(functions: QFunctions) -> list[acb]:
            return [x + y * acb(0, 1) for x, y in zip(*functions.transfer(excess))]

        return acb_poly(self._accurately(compute, lambda t: t))

    def free_roots(self, vertex: Vertex) -> list[acb]:
        """The roots that the sites do not fix."""
        if (roots := self.source.quick_roots(self.row, vertex)) is not None:
            return list(roots)
        return self._accurately(lambda functions: functions.roots(vertex), lambda roots: roots)

    def bethe_roots(self, path: object = None) -> list[BetheLevel]:
        system = self.solver.q_system
        return self.bethe_levels(self.chain.bethe_equations(system.path if path is None else system.read_path(path)))

    def bethe_levels(self, equations: BetheEquations) -> list[BetheLevel]:
        """The roots of each level of these equations, with their residuals."""

        def levels_of(functions: QFunctions) -> list[BetheLevel] | None:
            found = {level.vertex: functions.roots(level.vertex) for level in equations.levels}
            roots = {vertex: own for vertex, own in found.items() if own is not None}
            if len(roots) < len(found):
                return None
            levels = []
            for depth, level in enumerate(equations.levels):
                known = functions.known_residuals(level.vertex) if level.kind == "bosonic" else None
                residuals = equations.residuals(depth, roots) if known is None else known
                levels.append(BetheLevel(level.vertex, level.kind, tuple(roots[level.vertex]), tuple(residuals)))
            return levels

        def balls(levels: list[BetheLevel]) -> list[acb]:
            return [x for level in levels for x in (*level.roots, *level.residuals) if x is not None]

        # Near a singular state the factors of an equation are tiny, but not zero.
        return self._accurately(levels_of, balls, boost=4)

    def refine(self, digits: int) -> "StateView":
        digits = read_digits(digits)
        return self if digits <= self.digits else StateView(self.alone().refined(digits, Runner(1)))

    def __repr__(self) -> str:
        energy, tableau, parts = self.energy, self.tableau, []
        if energy is not None:
            parts.append(f"E={energy.str(min(self.digits, 15), radius=False)}")
        if self.momentum is not None:
            parts.append(f"k={self.momentum}")
        parts.append(f"tableau {short_tableau_text(tableau, 120)}" if tableau else str(self.problem))
        if self.singular:
            parts.append("singular")
        if self.multiplicity > 1:
            parts.append(f"multiplicity {self.multiplicity}")
        return f"<State {', '.join(parts)}>"

    def _accurately(
        self, compute: Callable[[QFunctions], T | None], balls: Callable[[T], Iterable[Ball]], boost: int = 1
    ) -> T:
        """Raises the precision until all balls of the result have their digits."""

        def attempt(bits: int) -> T | None:
            if bits not in self._functions:
                self._functions[bits] = self.solver.functions_of(self.source.arrays, self.row, bits)
            with precision(2 * bits):
                result = compute(self._functions[bits])
                return result if result is not None and accurate(balls(result), bits_for(self.digits) + 4) else None

        failure = f"could not reach {self.digits} digits for a state of {self.problem}"
        return with_rising_precision(attempt, boost * self.solver.function_bits(self.digits), failure)


def roots_of_all(source: Certified, a: object = None, s: object = 0) -> Roots:
    """A row of doubles for each state."""
    vertex = source.solver.q_system.read_vertex(a, s)

    def roots_of(row: int) -> Roots:
        return StateView(source, row).roots_float(*vertex)

    return root_array(source.solver, source.arrays, vertex, source.digits, roots_of)


def nearest_complex(z: Ball) -> complex:
    """A part that may vanish is 0."""
    re, im = (0.0 if may_vanish(part) else float(part) for part in (z.real, z.imag))
    return complex(re, im)


def _polynomial(coefficients: list[Ball]) -> arb_poly | acb_poly:
    return arb_poly(coefficients) if isinstance(coefficients[-1], arb) else acb_poly(coefficients)
