"""One solution."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from operator import methodcaller
from typing import Protocol, TypeVar

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, arb_mat, arb_poly
from numpy.typing import NDArray

from .._algebra.balls import Ball, accurate, bits_for, may_vanish, precision, rational
from .._algebra.roots import refine_root, sort_roots
from .._combinatorics.diagram import Vertex
from .._combinatorics.strings import QuantumNumbers
from .._combinatorics.tableau import Tableau, short_tableau_text
from .._engine.refine import sharp_point
from .._errors import ComputationError
from .._jobs.runner import Runner
from .._qsystem.base import QFunctions
from .._qsystem.bethe import BetheLevel
from .._qsystem.full import Key
from .._qsystem.orbit import Orbit, functions_at_root
from .._qsystem.problem import Problem
from .._reading.text import integer
from .._reading.text_files import FileName
from .certified import Certified, read_digits
from .gaudin import gaudin_matrix
from .quantum_numbers import numbers_of
from .vector import Vector, eigenvector

T = TypeVar("T")


class Presenter(Protocol):
    """Writes one state. The formats lie in a later layer, which hands this in through `present_states_with`."""

    @property
    def table(self) -> Callable[..., str]: ...
    @property
    def export(self) -> Callable[..., str]: ...
    @property
    def save(self) -> Callable[..., None]: ...


_presenter: Callable[["State"], Presenter]


def present_states_with(presenter: Callable[["State"], Presenter]) -> None:
    global _presenter
    _presenter = presenter


class State:
    """A solution of the Q-system: one multiplet of eigenstates.

    Every ball is proved to hold the true value. It has `digits` right digits, or else holds 0 and is
    smaller than 10^−digits. Q-functions and roots are computed when they are asked for.
    """

    __slots__ = ("__weakref__", "_functions", "_row", "_source")

    def __init__(self, source: Certified, row: int = 0) -> None:
        self._source, self._row = source, row
        self._functions: dict[int, QFunctions] = {}  # by their bits

    def __reduce__(self) -> tuple[object, ...]:
        return State, (alone(self),)

    @property
    def problem(self) -> Problem:
        return self._source.family.problem

    @property
    def digits(self) -> int:
        return self._source.digits

    @property
    def tableau(self) -> Tableau | None:
        """The label of the path that led here; None if the method gives none."""
        chain, arrays = self._source.family.with_points(), self._source.arrays
        if chain is None or not arrays.has_labels:
            return None
        return chain.tableau(arrays.labels[self._row].tolist())

    @property
    def quantum_numbers(self) -> QuantumNumbers | None:
        """For each level, a dict from the length of a string to the increasing Bethe–Takahashi numbers.

        States of the periodic SU(N) chain have them, and those with real roots in the families of
        `from_quantum_numbers`. For all others this is None.
        """
        return numbers_of(self._source.family, self._source.arrays.one(self._row), self.roots)

    @property
    def ground(self) -> str | None:
        """From `ground_state`: "proved" if its energy was compared with all others, "tested" if a rule chose it."""
        return self._source.ground

    @property
    def momentum(self) -> int | None:
        """k in 0..L−1, with p = 2πk/L; None where the chain has no momentum."""
        return int(self._source.arrays.momentum[self._row]) if self._source.family.has_momentum else None

    @property
    def energy(self) -> arb | None:
        """The eigenvalue of H = Σ (1 − P), or of its relative for other sites; None without a local H."""
        return self._source.arrays.energy.number(self._row) if self._source.family.has_energy else None

    @property
    def energy_float(self) -> float | complex | None:
        """`energy` as a plain number, to format, round and plot. It is complex if H is not Hermitian."""
        if self.energy is None:
            return None
        value = nearest_complex(self.energy)
        return value if self._source.family.has_complex_energy else value.real

    @property
    def singular(self) -> bool:
        """Whether Q[1,0](i/2) = 0; in general, whether a momentum-carrying root lies at some θ ± iS/2."""
        return bool(self._source.arrays.singular[self._row])

    @property
    def multiplicity(self) -> int:
        """More than 1 only where solutions collide."""
        return int(self._source.arrays.multiplicity[self._row])

    @property
    def orbit(self) -> Orbit | None:
        """The exact form; None for a numeric result."""
        return self._source.arrays.orbit_of(self._row) if self._source.exact else None

    @property
    def theta(self) -> arb | acb | None:
        """The root of `orbit.polynomial` that is this state; None for a numeric result."""
        if self.orbit is None:
            return None
        root: arb | acb = refine_root(self.orbit.polynomial, stored_theta(self), bits_for(self.digits))[0]
        return root

    def q(self, a: int | None = None, s: int = 0) -> arb_poly | acb_poly:
        """The monic Q[a,s], by default the momentum-carrying one."""
        vertex = self._source.family.q_system.read_vertex(a, s)
        return _polynomial(self._accurately(lambda functions: functions.q(vertex), lambda q: q))

    def roots(self, a: int | None = None, s: int = 0) -> list[acb]:
        """The roots of Q[a,s], repeated by multiplicity, by default the momentum-carrying ones."""
        system = self._source.family.q_system
        vertex = system.read_vertex(a, s)
        with precision(bits_for(self.digits) + 16):
            known = [acb(rational(z.re), rational(z.im)) for z in system.known_roots(vertex).elements()]
        return sort_roots(known + free_roots(self, vertex))

    def roots_float(self, a: int | None = None, s: int = 0) -> NDArray[np.complex128]:
        """`roots` as a NumPy array of plain complex numbers."""
        return np.array([nearest_complex(root) for root in self.roots(a, s)], np.complex128)

    def q_system(self, n: int, m: int) -> dict[Key, arb_poly | acb_poly]:
        """All 2^(n+m) monic Q_{A|J}, for a point (n, m) on the boundary of the diagram.

        The keys are pairs (A, J) of index tuples. Q_{1..a|1..s} is Q[a,s], and for SU(2) the dual Q
        is `q_system(2, 0)[(2,), ()]`.
        """
        n, m = self._source.family.q_system.read_ranks(n, m)
        found = self._accurately(
            lambda functions: functions.whole_system(n, m), lambda system: (c for q in system.values() for c in q)
        )
        return {key: _polynomial(q) for key, q in found.items()}

    def transfer(self, n: int = 0, m: int = 0) -> acb_poly:
        """t(u); with n and m, the eigenvalue (n − m) Q[0,0] + t of the gl(n|m) transfer matrix, R = u − θ − iP."""
        excess = integer(n, "n", 0) - integer(m, "m", 0)

        def compute(functions: QFunctions) -> list[acb]:
            return [x + y * acb(0, 1) for x, y in zip(*functions.transfer(excess))]

        return acb_poly(self._accurately(compute, lambda t: t))

    def bethe_roots(self, path: object = None) -> list[BetheLevel]:
        """The nested Bethe roots on a path such as "asa", with the residuals of their equations.

        By default the path is the cheapest through the momentum-carrying vertex.
        """
        system = self._source.family.q_system
        vertices = system.path if path is None and system.path else system.read_path(path)

        def balls(found: BetheLevel) -> list[acb]:
            return [*found.roots, *(x for x in found.residuals if x is not None)]

        # Near a singular state the factors of an equation are tiny, but not zero.
        return [
            self._accurately(methodcaller("level", corner), balls, boost=4)
            for corner in zip(vertices, vertices[1:], vertices[2:])
        ]

    def vector(self, algebra: str | None = None) -> Vector:
        """The normalised eigenvector in double precision, for chains of fundamental sites.

        algebra: such as "su(2|1)"; by default the chain's own, or su(N) for a diagram of N rows.
        """
        return eigenvector(self._source.family, self, algebra)

    def gaudin(self, path: object = None) -> arb_mat | acb_mat:
        """The Gaudin matrix of a regular state, as balls. Its rows are the roots of `bethe_roots(path)`."""
        return gaudin_matrix(self._source.family, self, path)

    def refine(self, digits: int) -> "State":
        """The same state with at least this many digits."""
        digits = read_digits(digits)
        return self if digits <= self.digits else State(alone(self).refined(digits, Runner(1)))

    def table(
        self,
        rows: int | None = 40,
        *,
        digits: int | None = None,
        wide: bool = False,
        hbar: object = "i",
        hamiltonian: str = "1-P",
    ) -> str:
        """The state for reading, with at most this many roots of each level; None for all."""
        return _presenter(self).table(rows, digits=digits, wide=wide, hbar=hbar, hamiltonian=hamiltonian)

    def export(self, format: str, *, digits: int | None = None, hbar: object = "i", hamiltonian: str = "1-P") -> str:
        """The text of a file, as `Solutions.export` gives it."""
        return _presenter(self).export(format, digits=digits, hbar=hbar, hamiltonian=hamiltonian)

    def save(
        self,
        file: FileName,
        format: str | None = None,
        *,
        digits: int | None = None,
        hbar: object = "i",
        hamiltonian: str = "1-P",
    ) -> None:
        """As `Solutions.save`. JSON and HDF5 hold its decimals, which `verify` proves again, and not its orbit."""
        _presenter(self).save(file, format, digits=digits, hbar=hbar, hamiltonian=hamiltonian)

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
        bits = boost * (self._source.family.function_bits(self.digits))
        for _ in range(9):
            if bits not in self._functions:
                self._functions[bits] = self._find_functions(bits)
            with precision(2 * bits):
                result = compute(self._functions[bits])
                if result is not None and accurate(balls(result), bits_for(self.digits) + 4):
                    return result
            bits *= 2
        raise ComputationError(f"could not reach {self.digits} digits for {self!r}")

    def _find_functions(self, bits: int) -> QFunctions:
        """To be used in a precision of 2·bits."""
        chain, arrays = self._source.family.with_points(), self._source.arrays
        if chain is not None and arrays.has_points:
            point = sharp_point(chain, arrays.points, self._row, bits)
            with precision(2 * bits):
                return chain.functions_at(point)
        functions = functions_at_root(arrays.orbit_of(self._row), stored_theta(self), bits)
        if functions is None:
            raise ComputationError("a state's θ belongs to the conjugate chain")
        return functions


def alone(state: State) -> Certified:
    """The state's row, without the others."""
    source = state._source
    return replace(source, arrays=source.arrays.one(state._row))


def stored_theta(state: State) -> Ball:
    """The ball around θ as it is kept, whatever the digits of the result."""
    return state._source.arrays.theta_of(state._row)


def free_roots(state: State, vertex: Vertex) -> list[acb]:
    """The roots that the sites do not fix."""
    return state._accurately(lambda functions: functions.roots(vertex), lambda roots: roots)


def nearest_complex(z: Ball) -> complex:
    """A part that may vanish is 0."""
    re, im = (0.0 if may_vanish(part) else float(part) for part in (z.real, z.imag))
    return complex(re, im)


def _polynomial(coefficients: list[Ball]) -> arb_poly | acb_poly:
    return arb_poly(coefficients) if isinstance(coefficients[-1], arb) else acb_poly(coefficients)
