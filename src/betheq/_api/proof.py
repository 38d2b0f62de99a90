"""Proves a result again from its contents alone, in Arb. Knows nothing of how it was found."""

from dataclasses import dataclass

import numpy as np
from flint import acb

from .._algebra.decimals import LIMB_DIGITS, Decimal, Decimals, enclosing
from .._algebra.roots import irreducible_factors
from .._balls import accurate, agree, bits_for, digits_for, is_narrow, precision, right_bits, with_rising_precision
from .._elimination.physical import Verdict, verdict_on
from .._elimination.sites_apart import is_state, multiplicities
from .._engine.certify import Certifier
from .._engine.distinct import coinciding_points
from .._engine.refine import sharp_point
from .._engine.roots import fingerprint_bits, fingerprints, random_weights, states_at_roots, telling_bits
from .._engine.states import StateArrays, label_keys
from .._errors import ComputationError
from .._interface.chain import Chain, Solver
from .._interface.solver import EngineSolver, PointSolver
from .._jobs.runner import Runner
from .._qsystem.orbit import ExactOrbit, check_orbit
from .._results.certified import Certified
from .._results.collection import StateSet
from .._results.state import StateView
from .._systems.grid.chain import DiagramChain
from .methods import on_diagram

_CHUNK = 128
_NO_STATE = "an orbit solves the QQ-relations, but is no state of these sites"


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise ComputationError(fault)


def prove(states: StateSet, runner: Runner) -> None:
    """Raises ComputationError unless every claim of the set holds. Its constructor has checked the count."""
    source = states.source
    chain, arrays = source.chain, source.arrays
    if states.momentum is not None:
        _require((arrays.momentum == states.momentum).all(), "a state lies in another momentum sector")
    keys = runner.results("verify", _tasks(source))
    _require(not (arrays.orbits and coinciding_points(Decimals.concatenate(keys))), "two states are the same solution")
    _require(
        not (isinstance(source.solver, PointSolver) and arrays.has_points and source.solver.coinciding(arrays.points)),
        "two states are the same solution",
    )
    if arrays.has_labels:
        _require(len(np.unique(label_keys(arrays.labels))) == len(arrays), "two states have the same tableau")
    if isinstance(source.solver, EngineSolver) and source.solver.contents is not None and len(arrays):
        wanted = label_keys(source.solver.labels(None))
        _require(np.isin(label_keys(arrays.labels), wanted).all(), "a tableau has other strings than the result")
    if not arrays.has_points and len(arrays):  # a proved point is a simple state
        _prove_multiplicities(on_diagram(chain), arrays)
    for index, orbit in enumerate(arrays.orbits):
        _prove_orbit_is_whole(chain, orbit, arrays.theta[arrays.rows_of(index)], states.momentum)


def prove_single(state: StateView) -> None:
    source = state.alone()
    for task in _tasks(source):
        task.run()
    if not source.arrays.has_points:
        chain, (orbit,) = on_diagram(source.chain), source.arrays.orbits
        verdict = verdict_on(chain.q_system, orbit)
        is_limit = verdict is Verdict.UNDECIDED and is_state(chain, orbit)
        _require(verdict is Verdict.STATE or is_limit, _NO_STATE)


def _prove_multiplicities(chain: DiagramChain, arrays: StateArrays) -> None:
    """Distinct states that reach the count are all. Anything else is compared with the chain whose sites are apart."""
    verdicts = {verdict_on(chain.q_system, orbit) for orbit in arrays.orbits}
    _require(Verdict.NO_STATE not in verdicts, _NO_STATE)
    if verdicts == {Verdict.STATE} and (arrays.multiplicity == 1).all():
        return
    by_orbit = multiplicities(chain, list(arrays.orbits))
    if by_orbit is None:
        raise ComputationError("a state is missing, so a multiplicity is wrong or a solution is no state")
    _require(all(by_orbit), _NO_STATE)
    _require((arrays.multiplicity == np.array(by_orbit)[arrays.orbit]).all(), "a multiplicity is wrong")


def _prove_orbit_is_whole(chain: Chain, orbit: ExactOrbit, thetas: Decimals, momentum: int | None) -> None:
    """Every root of the orbit that belongs in the result is one of its states.

    As the states are distinct, no two orbits then share a solution, in whatever form they are written.
    """
    _require(not coinciding_points(thetas), "the balls around θ of two states overlap")
    # The roots are shared equally among the conjugate sectors, and between i and −i.
    sectors = 1 if momentum is None else len(chain.conjugate_sectors(momentum))
    signs = 1 if orbit.i is None else 2
    _require(len(thetas) * sectors * signs == orbit.degree, "an orbit lacks some of its states, or is listed twice")


def _tasks(source: Certified) -> list["_Task"]:
    arrays = source.arrays
    weights = random_weights(len(arrays.orbits[0].solution.coefficients) if arrays.orbits else 0)
    groups = [arrays.rows_of(index) for index in range(len(arrays.orbits))] or [np.arange(len(arrays))]
    return [
        _Task(source.solver, arrays[rows[start : start + _CHUNK]], source.digits, weights, checks_orbit=start == 0)
        for rows in groups
        for start in range(0, len(rows), _CHUNK)
    ]


@dataclass(frozen=True)
class _Task:
    """Some states of one orbit, or without any."""

    solver: Solver
    states: StateArrays
    digits: int
    weights: list[int]
    checks_orbit: bool

    @property
    def seconds(self) -> float:
        degree = sum(orbit.degree for orbit in self.states.orbits)
        return len(self.states) * (3e-3 + 2e-8 * degree**2)

    @property
    def _point_solver(self) -> PointSolver:
        assert isinstance(self.solver, PointSolver)  # for the states have points or labels
        return self.solver

    def run(self) -> Decimals:
        """The fingerprint of each θ."""
        states = self.states
        if states.orbits and self.checks_orbit:
            (orbit,) = states.orbits
            is_irreducible = irreducible_factors(orbit.polynomial)[0].degree() == orbit.degree
            _require(is_irreducible, "an orbit's polynomial is not irreducible")
            check_orbit(orbit)
        fresh = self._prove_afresh(self._check_widths())
        for row in range(len(states)):
            is_right = all(map(Decimal.contains, states.energy.row(row), fresh.energy.row(row)))
            _require(is_right, "a state's energy is wrong")
        if states.has_labels:
            predicted = self._point_solver.predicted_momenta(states.labels)
            _require(predicted is None or (predicted == states.momentum).all(), "a tableau does not fit its momentum")
            _require(self._point_solver.labels_fit(states), "a tableau does not fit the quantum numbers of its roots")
        _require((fresh.momentum == states.momentum).all(), "a state's momentum is wrong")
        singular = states.orbits[0].singular if states.orbits else fresh.singular
        _require((states.singular == singular).all(), "a state's singular flag is wrong")
        return self._fingerprints(fresh) if states.orbits else Decimals.zeros(len(states), 0)

    def _check_widths(self) -> int:
        """Gives digits that are finer than every stored ball."""
        bits = finest = bits_for(self.digits)
        with precision(bits_for(LIMB_DIGITS * max(self.states.energy.width, self.states.points.width)) + 64):
            balls = zip(self.states.energy.rounded_balls(), self.states.points.rounded_balls())
        for energy, point in balls:
            _require(accurate(energy, bits), "a state's energy has fewer digits than is claimed")
            _require(all(is_narrow(x, bits) for x in point), "a state's point has fewer digits than is claimed")
            finest = max([finest, *map(right_bits, energy + point)])
        return digits_for(finest) + 6

    def _prove_afresh(self, digits: int) -> StateArrays:
        states = self.states
        if states.has_points:
            judge = Certifier(self._point_solver, digits, within_guess=True, in_arb=True)
            fresh = judge.certify(states.labels, states.points)
            _require(len(fresh) == len(states), "a state's balls hold no solution")
        else:
            fresh = states_at_roots(states.orbits[0], states.theta, digits)
            _require(len(fresh) == len(states), "a state's θ belongs to the conjugate chain")
        return fresh

    def _fingerprints(self, fresh: StateArrays) -> Decimals:
        """Each ball holds the fingerprint of a state's θ, and that of its point too.

        So once the balls of all states are disjoint, no point can belong to the θ of another state.
        """
        thetas = [self.states.theta_of(row) for row in range(len(self.states))]
        keys = [acb(key) for key in fingerprints(self.states.orbits[0], thetas, self.weights)]
        bits = 2 * fingerprint_bits(self.solver.q_system)
        if fresh.has_points:
            for row, key in enumerate(keys):
                numeric = self._numeric_fingerprint(fresh.points, row)
                _require(agree(key, numeric), "a state's decimals and its exact form are different solutions")
                with precision(bits):
                    keys[row] = key.union(numeric)
        digits = digits_for(bits)
        return Decimals.of([[enclosing(key.real, digits), enclosing(key.imag, digits)] for key in keys], 2)

    def _numeric_fingerprint(self, points: Decimals, row: int) -> acb:
        """A wide ball would agree with any θ, so the point is refined until the fingerprint is narrow."""
        stored, wanted = points.balls(row), telling_bits(self.solver.q_system)

        def fingerprint_from(bits: int) -> acb | None:
            point = sharp_point(self._point_solver, points, row, bits, in_arb=True)
            with precision(max(map(right_bits, point)) + wanted + 256):
                coefficients = self._point_solver.functions_at(point).coefficients()
                value: acb = sum((c * weight for c, weight in zip(coefficients, self.weights, strict=True)), acb(1))
            return value if is_narrow(value, wanted) else None

        failure = "a state's decimals could not be compared with its exact form"
        return with_rising_precision(fingerprint_from, max(64, min(map(right_bits, stored))), failure)
