"""The solver whose points are the Bethe roots themselves: level by level, each as its real and its imaginary part.

The roots of a level stand in no fixed order, and an open chain keeps one of each pair ±u.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate, pairwise
from typing import Self

import numpy as np
from flint import acb, arb

from ..._algebra.decimals import LIMB_DIGITS, Decimals, Floats, Mask, enclosing
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Element
from ..._balls import agree, bits_for, is_narrow, negative, precision, widen, with_rising_precision
from ..._combinatorics.diagram import Vertex
from ..._combinatorics.string_contents import StringContents
from ..._combinatorics.strings import StringRule
from ..._engine.border import Demand, ExactForm, Guesser, Labels, Observed, Proof, Sectors, Stage, Trackable
from ..._engine.distinct import crowded, overlapping_groups
from ..._engine.kernel import has_kernel
from ..._engine.readouts import observe
from ..._engine.refine import sharp_point
from ..._engine.root_kernel import Roots, Steering, find_strings, track_roots
from ..._engine.solve import LostPathsError, solve_label
from ..._engine.states import StateArrays, label_keys
from ..._errors import ComputationError, InputError
from ..._interface.chain import CONTINUATION, ROOTS, Chain
from ..._interface.cost import Cost, Goal
from ..._interface.solver import EngineSolver, SystemSolver
from ..._qsystem.base import QFunctions
from ..._qsystem.bethe_equations import BetheEquations
from .equations import StringEquations, string_form
from .functions import RootFunctions
from .judge import RootProof

# For each retry, the way in which a path is followed, and a second way where nothing else would reveal a jump.
_STEERINGS = (
    (Steering(0.24 + 0.18j, 1), Steering(-0.08 - 0.06j, 1.5)),
    (Steering(-0.08 - 0.06j, 3), Steering(0.06 - 0.1j, 3)),
    (Steering(0.03 + 0.02j, 8), Steering(-0.02 + 0.03j, 8)),
)
_SAME_STATE = 1e-6  # the roots of two paths agree this far
_SLOWEST_FALLBACK = 60  # seconds of continuation for one state of a set
_WORTH_CHOOSING = 0.1  # seconds of continuation; below that nothing is gained
_CLEARLY_QUICKER = 1.1  # in the estimates, where continuation does not count the time that its roots take
_MARGIN = 32  # states must differ by so many radii; one that meets its mirror image is then that image
_PROBE = 0.371 + 0.257j


class RootSolver(EngineSolver):
    method = ROOTS
    json_version = 4
    real_points = False

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.unknowns = sum(self.rule.sizes)
        # With more levels or a higher spin, some states have repeated or singular roots that this solver cannot prove.
        self.gives_all_states = len(self.rule.sizes) == 1 and self.rule.width == 1

    # What a family provides

    @property
    @abstractmethod
    def rule(self) -> StringRule:
        """How its labels give the strings."""

    @abstractmethod
    def completed(self, polynomials: dict[Vertex, Poly]) -> QFunctions:
        """All Q-functions, from those of the levels."""

    def coefficients_at(self, q: Poly) -> list[Element]:
        """The unknowns of continuation, for the state of SU(2) with this Q. The exact form is built from them."""
        raise ComputationError(f"the roots of {self} give no exact form")

    def bethe_equations(self) -> BetheEquations:
        return self.chain.bethe_equations(tuple((a, 0) for a in range(len(self.rule.sizes) + 2)))

    # Which states

    def restricted_to(self, contents: StringContents) -> Self:
        """The solver of the states with these strings alone."""
        if not self.gives_all_states or self.rule.is_twisted or self.labelling is None:
            return super().restricted_to(contents)
        contents.check(self.rule)
        solver = type(self)(self.chain)
        solver.contents = contents
        return solver

    def count(self, momentum: int | None) -> int:
        return self.chain.count(momentum) if self.contents is None else self.contents.count(self.rule, momentum)

    def labels(self, sectors: Sectors) -> Labels:
        if self.contents is None:
            return super().labels(sectors)
        labels = self.contents.words(self.rule)
        return self.chain.labelling.among(labels[np.argsort(label_keys(labels))], sectors)

    def key(self) -> dict[str, object]:
        return self.chain.key() | {"method": ROOTS} | ({} if self.contents is None else self.contents.to_json())

    @cached_property
    def continuation(self) -> SystemSolver:
        solver = self.chain.solver(CONTINUATION)
        assert isinstance(solver, SystemSolver)
        return solver

    def is_quick(self, goal: Goal) -> bool:
        other = self.continuation.cost(goal).seconds
        return has_kernel() and other > _WORTH_CHOOSING and self.cost(goal).seconds < other / _CLEARLY_QUICKER

    def seconds_per_path(self) -> float:
        size, sites = self.unknowns, len(self.equations.sites)
        seconds = 1e-5 + 1e-5 * size + 1.2e-6 * size**2 + 4e-8 * size**3 + 5e-6 * (sites - 1) * size
        return seconds * (1.5 if self.equations.is_open or sites > 1 else 1)

    # The paths

    @cached_property
    def equations(self) -> StringEquations:
        return string_form(self.bethe_equations(), self.problem.length)

    def start(self) -> Guesser:
        return _Paths(self, tracks_twice=self.contents is not None, may_fall_back=True)

    def single_state_route(self, labels: Labels) -> tuple[Stage | Guesser, Labels]:
        return _Paths(self, tracks_twice=True, may_fall_back=False), labels

    def track(self, labels: Labels, steering: Steering) -> tuple[Roots, Mask]:
        return track_roots(self.equations.in_doubles(self.rule.turns), self.rule.table(labels), steering)

    def roots_by_continuation(self, label: list[int]) -> list[complex] | None:
        """For a state of SU(2) whose own path was lost."""
        try:
            state = solve_label(self.continuation, label, 30)
        except LostPathsError:
            return None
        bits = 2 * self.continuation.function_bits(30)
        with precision(2 * bits):
            roots = self.continuation.functions_of(state, 0, bits).roots((1, 0))
        return None if roots is None else self._unknowns_among(list(map(complex, roots)))

    def _unknowns_among(self, roots: list[complex]) -> list[complex]:
        if not self.equations.is_open:
            return roots
        return sorted(roots, key=lambda u: (round(u.real, 9), u.imag))[len(roots) // 2 :]

    def guess_labels(self, roots: dict[Vertex, list[complex]], error: float) -> Iterator[list[int]]:
        """The labels to which paths lead back from these rough roots."""
        if not (has_kernel() and all(vertex in roots for vertex in self.vertices)):
            return
        unknowns = [u for vertex in self.vertices for u in self._unknowns_among(roots[vertex])]
        for steering, _ in _STEERINGS if len(unknowns) == self.unknowns else ():
            strings = find_strings(self.equations.in_doubles(self.rule.turns), unknowns, error, steering.twist)
            try:
                yield self.rule.word_of_table(strings)
            except InputError:  # the path was lost, or has jumped to no state
                continue

    # The proof

    def proof(self) -> Proof:
        return RootProof(self.equations)

    def observe(self, values: Decimals) -> Observed:
        chain = self.chain
        energy_columns = int(chain.has_energy)
        wanted = [*range(energy_columns), *([2, 3] if chain.has_momentum else []), 4, 5]
        return observe(
            Decimals(values.words[:, wanted]), energy_columns, self.problem.length if chain.has_momentum else None
        )

    def point_digits(self, digits: int) -> int:
        """Three spare digits, and as many more as the last limb holds."""
        return LIMB_DIGITS * -(-(digits + 3) // LIMB_DIGITS)

    def value_digits(self, digits: int) -> int:
        """Up to 22 digits take one step of the proof, and more take two."""
        return 22 if 12 <= digits <= 15 else super().value_digits(digits)

    def singular_digits(self) -> int:
        """A root can miss i/2 by as little as the deviation of another string."""
        return super().singular_digits() + self.problem.length

    def coinciding(self, points: Decimals) -> list[tuple[int, int]]:
        """Two states differ if Σ |u − a| does, or if one has a root that the other lacks."""
        signs = (1, -1) if self.equations.is_open else (1,)
        middle, error = np.zeros(len(points)), np.zeros(len(points))
        for rows in points.pieces():
            parts, errors = points[rows].rough()
            middle[rows] = sum(np.abs(sign * parts.view(np.complex128) - _PROBE).sum(axis=1) for sign in signs)
            error[rows] = 1.01 * len(signs) * errors.sum(axis=1) + (2 * self.unknowns + 8) * 2.0**-52 * middle[rows]
        pairs = []
        for group in crowded(*overlapping_groups(middle, error)):
            with precision(bits_for(LIMB_DIGITS * points.width)):
                balls = {row: [widen(x, _MARGIN * x.rad()) for x in points.balls(row)] for row in group.tolist()}
            roots = {row: self._zeros(parts)[self.vertices[0]] for row, parts in balls.items()}
            pairs += [(i, j) for i in roots for j in roots if i < j and may_be_among(roots[i], roots[j])]
        return pairs

    # What follows from the roots

    @cached_property
    def vertices(self) -> list[Vertex]:
        return [(a, 0) for a in range(1, len(self.rule.sizes) + 1)]

    def _columns(self, vertex: Vertex) -> slice:
        return slice(*list(pairwise(accumulate((2 * size for size in self.rule.sizes), initial=0)))[vertex[0] - 1])

    def _zeros(self, point: list[arb]) -> dict[Vertex, list[acb]]:
        zeros = {}
        for vertex in self.vertices:
            parts = point[self._columns(vertex)]
            zeros[vertex] = list(map(acb, parts[::2], parts[1::2]))
            if self.equations.is_open:
                zeros[vertex] += list(map(negative, zeros[vertex]))
        return zeros

    @property
    def has_real_functions(self) -> bool:
        """They are real if all sites are, by the theorem of Mukhin, Tarasov and Varchenko."""
        return not any(theta.im for theta in self.problem.inhomogeneities)

    def functions_at(self, point: list[arb]) -> RootFunctions:
        return RootFunctions(self._zeros(point), self.has_real_functions, self.completed)

    def function_bits(self, digits: int) -> int:
        return bits_for(digits) + 5

    def all_roots(self, states: StateArrays, vertex: Vertex, digits: int) -> tuple[Decimals, Mask] | None:
        if vertex not in self.vertices:
            return None
        roots = states.points.select_columns(self._columns(vertex))
        if self.equations.is_open:
            roots = Decimals(np.hstack([roots.words, roots.negated(np.ones(roots.columns, np.bool_)).words]))
        return roots, np.ones(len(roots), np.bool_)

    def exact_form(self) -> ExactForm:
        return self.continuation.exact_form()

    def lifting_cost(self, momentum: int | None) -> Cost:
        """Each state is first taken to the coefficients, in Arb."""
        return super().lifting_cost(momentum) + Cost(self.count(momentum) * (6e-4 + 2e-6 * self.problem.length**2))

    def for_lifting(self, states: StateArrays) -> tuple[Trackable, StateArrays]:
        """Each state's balls in the coefficients are proved to hold one solution, which is therefore that state."""
        other = self.continuation
        digits = other.point_digits(1)

        def coefficients(row: int, bits: int) -> list[arb] | None:
            point = sharp_point(self, states.points, row, bits)
            with precision(2 * bits):
                unknowns = self.coefficients_at(self.functions_at(point).q((1, 0)))
            parts = unknowns if other.real_points else [part for x in unknowns for part in (x.real, x.imag)]
            return parts if all(is_narrow(x, bits_for(digits) + 8) for x in parts) else None

        first, failure = bits_for(digits) + 2 * self.problem.length + 16, "a state's roots give no coefficients"
        rows = (with_rising_precision(partial(coefficients, row), first, failure) for row in range(len(states)))
        room = arb(0, arb((1, -2 * first)))  # so that no ball is exact
        with precision(4 * first):
            balls = [[enclosing(x + room, digits) for x in row] for row in rows]
        proved = other.proof().prove(Decimals.of(balls, len(balls[0])), Demand(digits, None, within_guess=True))
        if not proved.holds.all():
            raise ComputationError("a state's roots give no solution of the Q-system")
        return other, replace(states, points=proved.points)


def may_be_among(roots: list[acb], others: list[acb]) -> bool:
    """False proves that one of the roots is none of the others."""
    return all(any(agree(u, v) for v in others) for u in roots)


@dataclass(frozen=True)
class _Paths(Guesser):
    solver: RootSolver
    tracks_twice: bool
    may_fall_back: bool  # on continuation, for the states that every steering has lost

    def guess(self, routes: Labels, retry_level: int) -> tuple[Decimals, Mask]:
        solver = self.solver
        roots, arrived = np.zeros((len(routes), solver.unknowns), np.complex128), np.zeros(len(routes), np.bool_)
        if retry_level < len(_STEERINGS) and has_kernel():
            first, second = _STEERINGS[retry_level]
            roots, arrived = solver.track(routes, first)
            if self.tracks_twice:
                again, arrived_again = solver.track(routes, second)
                arrived &= arrived_again & (_distance(roots, again, solver.equations.is_open) < _SAME_STATE)
        elif self.may_fall_back and solver.continuation.seconds_per_path() < _SLOWEST_FALLBACK:
            for row, label in enumerate(routes.tolist()):
                if found := solver.roots_by_continuation(label):
                    roots[row], arrived[row] = found, True
        arrived &= np.isfinite(roots).all(axis=1)
        roots[~arrived] = 0
        # A fixed order makes the point the same whichever path has led to it.
        levels = np.broadcast_to(solver.equations.levels, roots.shape)
        order = np.lexsort((roots.imag.round(7), roots.real.round(7), levels))
        return Decimals.near(np.take_along_axis(roots, order, axis=1).view(np.float64)), arrived


def _distance(roots: Roots, others: Roots, is_open: bool) -> Floats:
    """Between the sorted real parts, and between the sorted imaginary parts, relative to their sizes."""
    if is_open:
        roots, others = np.hstack([roots, -roots]), np.hstack([others, -others])
    first, second = (np.hstack([np.sort(z.real), np.sort(z.imag)]) for z in (roots, others))
    distance: Floats = (np.abs(first - second) / (1 + np.abs(first))).max(axis=1)
    return distance
