"""What every reader of saved files checks of an orbit."""

from dataclasses import replace

import numpy as np
from flint import arb

from .._algebra.exact import derive
from .._algebra.reconstruction import holds
from .._algebra.rings import ResidueRing
from .._engine.states import StateArrays
from .._errors import ComputationError
from .._qsystem.base import ExactSolution, QSystem, residues
from .._qsystem.diagram_system import DiagramSystem, satisfies_relations
from .._qsystem.orbit import ExactOrbit, likely_height
from .._qsystem.paths import Path
from .._qsystem.qq_relations import Grid
from .fields import field, require_fields


def path_to_json(path: Path) -> list[list[int]]:
    return list(map(list, path))


def read_saved_path(data: object, system: QSystem) -> Path:
    vertices = field(data, "path", list)
    path = system.stored_path if vertices == path_to_json(system.stored_path) else system.read_path(vertices)
    require_fields(data, {"path": path_to_json(path)})
    return path


def saved_orbit(system: QSystem, solution: ExactSolution, path: Path) -> ExactOrbit:
    """The orbit with these coefficients on this path. Raises ComputationError unless it has just what it needs."""
    found, wanted = len(solution.coefficients), system.coefficient_count(path)
    if found != wanted:
        raise ComputationError(f"an orbit has {found} 'coefficients', but its path needs {wanted}")
    _check_presence("energy", solution.energy, is_needed=system.has_levels)
    if solution.i is not None or not system.may_lack_i:
        _check_presence("i", solution.i, is_needed=system.needs_i)
    if path != system.stored_path:
        if not isinstance(system, DiagramSystem):
            raise ComputationError(f"an orbit of {system} is kept on another 'path' than its own")
        solution = _on_usual_path(system, solution, path)
    return ExactOrbit(system, solution)


def check_roots(states: StateArrays) -> None:
    """Checks the states as the roots θ of their orbits."""
    if not np.isin(np.arange(len(states.orbits)), states.orbit).all():
        raise ComputationError("an orbit is listed that no state refers to")
    # Without points, energy and momentum come from θ, by formulas for a real Q.
    needs_real_roots = not states.has_points and any(orbit.energy is not None for orbit in states.orbits)
    if needs_real_roots and not all(isinstance(states.theta_of(row), arb) for row in range(len(states))):
        raise ComputationError("a state's θ is not real, as all are in a chain with a Hamiltonian")


def _check_presence(key: str, number: object, is_needed: bool) -> None:
    if is_needed and number is None:
        raise ComputationError(f"an orbit lacks its {key!r}")
    if number is not None and not is_needed:
        raise ComputationError(f"an orbit has an {key!r}, which those of this chain do not have")


def _on_usual_path(system: DiagramSystem, solution: ExactSolution, path: Path) -> ExactSolution:
    """The numbers that are left behind are checked here, for nothing else will see them."""

    def grid(ring: ResidueRing) -> Grid:
        return Grid.from_coefficients(system.problem, ring, path, residues(solution, ring))

    f = solution.polynomial
    if not holds(f, lambda ring: satisfies_relations(grid(ring))):
        raise ComputationError(f"an orbit of degree {f.degree()} does not satisfy the QQ-relations")
    coefficients = derive(f, lambda ring: grid(ring).coefficients(system.path), likely_height(system, solution))
    return replace(solution, coefficients=coefficients)
