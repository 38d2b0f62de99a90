"""States and orbits as JSON values. docs/format.md describes them."""

from collections.abc import Iterator

import numpy as np
from flint import fmpz_poly

from .._algebra.decimals import Decimal, Decimals, parse_decimal
from .._algebra.exact import ExactNumber
from .._engine.border import NO_MOMENTUM
from .._engine.states import NO_ORBIT, StateArrays
from .._interface.chain import Solver
from .._interface.solver import PointSolver
from .._jobs.progress import counted
from .._qsystem.base import ExactSolution, QSystem
from .._qsystem.orbit import ExactOrbit
from .fields import (
    Json,
    absent_field,
    field,
    impossible,
    number_to_json,
    optional_field,
    polynomial_field,
    read_number,
    require_fields,
)
from .header import Header
from .saved_orbits import check_roots, path_to_json, read_saved_path, saved_orbit

_EXACT_ZERO = Decimal("0", 0)


def _number_text(parts: list[Decimal]) -> str | None:
    return ",".join(part.text() for part in parts) if parts else None


def states_to_json(solver: Solver, states: StateArrays) -> Iterator[Json]:
    for row in counted(range(len(states))):
        tableau = point = None
        if solver.labelling is not None and states.has_labels:
            tableau = list(map(list, solver.labelling.tableau(states.labels[row].tolist())))
        if isinstance(solver, PointSolver):
            parts, size = states.points.row(row), states.points.columns // solver.unknowns
            point = [_number_text(parts[start : start + size]) for start in range(0, len(parts), size)]
        theta = states.theta.row(row)
        yield {
            "tableau": tableau,
            "momentum": int(states.momentum[row]) if solver.chain.has_momentum else None,
            "energy": _number_text(states.energy.row(row)),
            "singular": bool(states.singular[row]),
            "multiplicity": int(states.multiplicity[row]),
            "orbit": int(states.orbit[row]) if states.orbits else None,
            "theta": _number_text(theta[:1] if theta[1:] == [_EXACT_ZERO] else theta),
            "point": point,
        }


def orbit_to_json(orbit: ExactOrbit) -> Json:
    solution = orbit.solution
    return {
        "polynomial": list(map(str, solution.polynomial.coeffs())),
        "path": path_to_json(orbit.system.stored_path),
        "coefficients": list(map(number_to_json, solution.coefficients)),
        "energy": number_to_json(solution.energy),
        "i": number_to_json(solution.i),
    }


def read_orbit(data: object, system: QSystem) -> ExactOrbit:
    f = polynomial_field(data, "polynomial")
    path = read_saved_path(data, system)
    coefficients = [read_number(x, f) for x in field(data, "coefficients", list)]
    solution = ExactSolution(f, coefficients, _optional_number(data, "energy", f), _optional_number(data, "i", f))
    return saved_orbit(system, solution, path)


def _optional_number(data: object, key: str, f: fmpz_poly) -> ExactNumber | None:
    number = optional_field(data, key, dict)
    return None if number is None else read_number(number, f)


class StateReader:
    """Collects the states of one result. Raises ComputationError or InputError on anything impossible."""

    def __init__(self, header: Header, orbits: list[ExactOrbit]) -> None:
        self._header, self._orbits = header, orbits
        self._labelling = header.solver.labelling

    def read(self, entries: list[object]) -> StateArrays:
        if not entries:
            states = StateArrays.empty()
        else:
            states = StateArrays(
                labels=np.array([self._label(entry) for entry in entries], np.uint16),
                points=_table([self._point(entry) for entry in entries]),
                energy=_table([self._energy(entry) for entry in entries]),
                momentum=np.array([self._momentum(entry) for entry in entries], np.int32),
                singular=np.array([field(entry, "singular", bool) for entry in entries], np.bool_),
                multiplicity=np.array([self._multiplicity(entry) for entry in entries], np.int32),
                theta=_table([self._theta(entry) for entry in entries]),
                orbit=np.array([self._orbit(entry) for entry in entries], np.int32),
                orbits=tuple(self._orbits),
            )
        check_roots(states)
        return states

    def _number(self, key: str, text: object, sizes: tuple[int, ...]) -> list[Decimal]:
        """A ball with one of these numbers of parts."""
        longest = self._header.longest_ball
        try:
            parts = [parse_decimal(part) for part in text.split(",")] if isinstance(text, str) else []
        except ValueError:
            parts = []
        is_plausible = all(max(len(part.mantissa), abs(part.exponent)) < longest for part in parts)
        if len(parts) not in sizes or not is_plausible:
            raise impossible(key, text)
        return parts

    def _label(self, entry: object) -> list[int]:
        if self._labelling is None:
            absent_field(entry, "tableau")
            return []
        label = self._labelling.read_label(field(entry, "tableau", list))
        require_fields(entry, {"tableau": list(map(list, self._labelling.tableau(label)))})
        return label

    def _point(self, entry: object) -> list[Decimal]:
        solver = self._header.point_solver
        if solver is None:
            absent_field(entry, "point")
            return []
        texts = field(entry, "point", list, lambda texts: len(texts) == solver.unknowns)
        return [part for text in texts for part in self._number("point", text, (1,) if solver.real_points else (2,))]

    def _energy(self, entry: object) -> list[Decimal]:
        if not self._header.chain.has_energy:
            absent_field(entry, "energy")
            return []
        return self._number("energy", field(entry, "energy", str), (self._header.energy_columns,))

    def _momentum(self, entry: object) -> int:
        if not self._header.chain.has_momentum:
            absent_field(entry, "momentum")
            return NO_MOMENTUM
        return field(entry, "momentum", int, lambda k: k in self._header.momenta)

    def _multiplicity(self, entry: object) -> int:
        return field(entry, "multiplicity", int, lambda n: n in self._header.multiplicities)

    def _theta(self, entry: object) -> list[Decimal]:
        if not self._header.has_orbits:
            absent_field(entry, "theta")
            return []
        return with_imaginary_part(self._number("theta", field(entry, "theta", str), (1, 2)))

    def _orbit(self, entry: object) -> int:
        if not self._header.has_orbits:
            absent_field(entry, "orbit")
            return NO_ORBIT
        return field(entry, "orbit", int, lambda n: 0 <= n < len(self._orbits))


def with_imaginary_part(parts: list[Decimal]) -> list[Decimal]:
    return parts if len(parts) == 2 else [*parts, _EXACT_ZERO]


def _table(rows: list[list[Decimal]]) -> Decimals:
    return Decimals.of(rows, len(rows[0]))
