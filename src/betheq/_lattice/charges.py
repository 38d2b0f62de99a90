"""The commuting operators that a vector is tested on, each with the eigenvalue that the state gives it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from flint import acb

from .._balls import bits_for, precision
from .._errors import ComputationError
from .border import Solution
from .lattice import Lattice
from .sparse import Shift, Sparse
from .words import Amplitudes

TOLERANCE = 1e-12  # of each residual, relative to the size of the operator
LARGEST_TRANSFER = 3 * 10**7  # numbers in the work space of the transfer matrix
_LONGEST_TRANSFER = 200  # sites; beyond, its eigenvalue takes far longer than the vector
_OFFSETS = (0.31, -0.43, 0.17)  # of u from a site. No state has a reason to be special there.
Operator = Callable[[Amplitudes], Amplitudes]


@dataclass(frozen=True)
class Charge:
    operator: Operator
    eigenvalue: complex
    size: float  # about the norm of the operator

    def defect(self, amplitudes: Amplitudes) -> Amplitudes:
        """(A − a) ψ over the size of A."""
        return (self.operator(amplitudes) - self.eigenvalue * amplitudes) / self.size

    def residual(self, unit_vector: Amplitudes) -> float:
        """Infinite for a vector that is not finite."""
        norm = float(np.linalg.norm(self.defect(unit_vector)))
        return norm if np.isfinite(norm) else np.inf


@dataclass(frozen=True)
class Charges:
    hamiltonian: Sparse | None
    energy: Charge | None
    shift: Shift | None
    momentum: Charge | None
    transfers: list[Charge]

    @property
    def all(self) -> list[Charge]:
        """The cheapest first."""
        return [charge for charge in (self.momentum, self.energy, *self.transfers) if charge is not None]

    def accept(self, unit_vector: Amplitudes, tolerance: float = TOLERANCE) -> bool:
        return all(charge.residual(unit_vector) <= tolerance for charge in self.all)


def charges_of(lattice: Lattice, state: Solution, has_q_functions: bool) -> Charges:
    hamiltonian = energy = shift = momentum = None
    if state.energy is not None:
        hamiltonian = lattice.hamiltonian()
        energy = Charge(hamiltonian, complex(state.energy), max(1, hamiltonian.norm_bound()))
    if state.momentum is not None and (shift := lattice.shift()) is not None:
        momentum = Charge(shift, complex(lattice.shift_eigenvalue(state.momentum)), np.abs(shift.factors).max())
    is_too_long = energy is not None and lattice.words.length > _LONGEST_TRANSFER
    has_transfers = has_q_functions and lattice.transfer_size <= LARGEST_TRANSFER and not is_too_long
    return Charges(hamiltonian, energy, shift, momentum, _transfers(lattice, state) if has_transfers else [])


def random_vector(size: int, seed: int) -> Amplitudes:
    return normalised(np.random.default_rng(seed).standard_normal(2 * size).view(np.complex128))


def normalised(amplitudes: Amplitudes) -> Amplitudes:
    """Not finite if the vector is 0."""
    with np.errstate(all="ignore"):
        scaled: Amplitudes = amplitudes / np.abs(amplitudes).max()
        return scaled / float(np.linalg.norm(scaled))


def _transfers(lattice: Lattice, state: Solution) -> list[Charge]:
    """Near the first site, the last one and, if they are apart, one between them."""
    places = sorted({float(theta.real) for theta in lattice.inhomogeneities()})
    near = [places[0], places[-1]] if len(places) == 1 else [places[0], places[-1], places[len(places) // 2]]
    points = [acb(place) + offset for place, offset in zip(near, _OFFSETS)]
    found = []
    for u, eigenvalue in zip(points, _transfer_eigenvalues(lattice, state, points)):
        operator = partial(lattice.transfer, u)
        typical = float(np.linalg.norm(operator(random_vector(lattice.words.size, seed=0))))
        weights = [abs(complex(lattice.trace_weight(flavour, u))) for flavour in lattice.traced_flavours]
        found.append(Charge(operator, eigenvalue, max(abs(eigenvalue), typical, *weights)))
    return found


def _transfer_eigenvalues(lattice: Lattice, state: Solution, points: list[acb]) -> list[complex]:
    """The terms of the polynomial cancel, the more the longer the chain."""
    digits = 30 + lattice.words.length // 2
    for _ in range(5):
        with precision(bits_for(digits) + 64):
            polynomial = lattice.transfer_polynomial(state.refine(digits))
            values = [polynomial(u) / lattice.transfer_divisor(u) for u in points]
        if all(value.is_finite() and value.rad() < 1e-18 * (1 + abs(complex(value))) for value in values):
            return list(map(complex, values))
        digits *= 3
    raise ComputationError(f"could not evaluate the transfer matrix of {state!r}")
