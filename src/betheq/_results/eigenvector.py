"""From a state to the tested amplitudes of its eigenvector: what is refused, and which method is used."""

import numpy as np

from .._balls import precision
from .._errors import ComputationError, InputError
from .._interface.chain import Chain
from .._lattice.charges import LARGEST_TRANSFER, TOLERANCE, Charges, charges_of
from .._lattice.from_charges import Search
from .._lattice.from_roots import vector_from_roots
from .._lattice.lattice import Lattice
from .._lattice.words import Amplitudes
from .state import StateView

MOST_COMPONENTS = 10**6
_DIGITS = 17  # of the energy, to fill a double
_SAME_VECTOR = 1e-7  # the distance up to which two searches agree


def checked_amplitudes(lattice: Lattice, state: StateView) -> Amplitudes:
    _refuse_large(state.chain, lattice)
    if lattice.words.size == 1:
        return np.ones(1, np.complex128)
    state, has_q_functions = state.refine(_DIGITS), state.solver.has_q_functions
    with precision(128 + state.solver.input_bits // lattice.words.length):
        charges = charges_of(lattice, state, has_q_functions)
        vector = vector_from_roots(lattice, state, charges) if has_q_functions else None
        if vector is None:
            vector = _searched(lattice, state, charges)
    return _with_fixed_phase(vector)


def _refuse_large(chain: Chain, lattice: Lattice) -> None:
    size = lattice.words.size
    if size > MOST_COMPONENTS:
        shown = f"{size:,}" if size < 10**15 else "more than 10^15"
        advice = "take a shorter chain or fewer magnons"
        if chain.problem.diagram is not None and len(chain.problem.diagram) > 2:
            advice += ", or an algebra with fermions in which the diagram needs fewer flavours"
        raise InputError(f"this vector has {shown} components, and the limit is {MOST_COMPONENTS:,}; {advice}")
    if not chain.has_energy and lattice.transfer_size > LARGEST_TRANSFER:
        raise InputError(
            f"the only test of this vector is the transfer matrix, which would work on {lattice.transfer_size:,} "
            f"numbers, and the limit is {LARGEST_TRANSFER:,}; take a shorter chain"
        )


def _searched(lattice: Lattice, state: StateView, charges: Charges) -> Amplitudes:
    """Two searches from different starts agree only if the eigenvalues leave no choice."""
    search = Search(lattice, charges, is_hermitian=not state.chain.has_complex_energy)
    first = search.vector(seed=1)
    second = None if first is None else search.vector(seed=2)
    if first is None or second is None:
        raise ComputationError(f"found no vector for {state!r} with residuals below {TOLERANCE:g} in double precision")
    if np.linalg.norm(second - np.vdot(first, second) * first) <= _SAME_VECTOR:
        return first
    if not state.solver.has_q_functions:
        raise InputError(
            f"{state!r} has no vector of its own: its level is degenerate in its sector, at least in double "
            "precision, and this resonance has no Q-functions to tell the states apart. "
            "Take a slightly different twist or field"
        )
    raise ComputationError(
        f"the eigenvalues of {state!r} do not fix one vector: another has the same ones, at least in double precision"
    )


def _with_fixed_phase(vector: Amplitudes) -> Amplitudes:
    """The first amplitude that reaches 1/e of the largest is positive. No symmetry puts one on that threshold."""
    sizes = np.abs(vector)
    first = np.argmax(sizes >= sizes.max() / np.e)
    turned: Amplitudes = vector * (sizes[first] / vector[first])
    turned[first] = sizes[first]
    return turned
