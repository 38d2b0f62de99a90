"""From a state to its tested amplitudes: which chain it is, what is refused, and which method is used."""

import numpy as np

from .._algebra.balls import precision
from .._combinatorics.diagram import degree, diagram_text
from .._combinatorics.superalgebra import SU2, Algebra, read_algebra
from .._errors import ComputationError, InputError
from .._families.fields.lattice import FieldsLattice
from .._families.fields.problem import FieldsProblem
from .._families.free_ends.lattice import FreeEndLattice
from .._families.free_ends.problem import FreeEndProblem
from .._families.periodic.lattice import PeriodicLattice
from .._families.twisted.lattice import TwistedLattice
from .._families.twisted.problem import TwistedProblem
from .._families.xxz.lattice import XXZLattice
from .._families.xxz.problem import XXZProblem
from .._interface.chain import Family
from .._lattice.border import Solution
from .._lattice.charges import LARGEST_TRANSFER, TOLERANCE, Charges, charges_of
from .._lattice.from_charges import Search
from .._lattice.from_roots import vector_from_roots
from .._lattice.lattice import Lattice
from .._lattice.words import Amplitudes
from .._qsystem.problem import BOX, Problem
from .._reading.text import quote

MOST_COMPONENTS = 10**6
_DIGITS = 17  # of the energy, to fill a double
_SAME_VECTOR = 1e-7  # the distance up to which two searches agree


def read_site_algebra(problem: Problem, name: object) -> Algebra:
    """Refuses a chain whose sites are not fundamental."""
    if set(problem.sites) != {BOX} or problem.weights is not None:
        raise InputError(
            f"eigenvectors are built for compact chains of fundamental sites only, and not for {problem}; "
            "its states have roots(), transfer() and gaudin()"
        )
    if problem.diagram is None:
        own = Algebra(problem.bosons, problem.fermions) if isinstance(problem, TwistedProblem) else SU2
        if name is not None and read_algebra(name) != own:
            raise InputError(f"this chain belongs to {own}, not to {quote(name)}; leave the algebra out")
        return own
    algebra = Algebra(max(2, len(problem.diagram)), 0) if name is None else read_algebra(name)
    if degree(problem.diagram, (algebra.bosons, algebra.fermions)):
        raise InputError(
            f"{algebra} has no multiplet with the diagram {diagram_text(problem.diagram)}, which does not fit its "
            f"fat hook; take a larger algebra, such as su({len(problem.diagram)})"
        )
    return algebra


def lattice_of(problem: Problem, algebra: Algebra) -> Lattice:
    match problem:
        case TwistedProblem():
            return TwistedLattice(problem)
        case XXZProblem():
            return XXZLattice(problem)
        case FieldsProblem():
            return FieldsLattice(problem)
        case FreeEndProblem():
            return FreeEndLattice(problem.diagram, algebra)
    assert problem.diagram is not None
    return PeriodicLattice(problem, problem.diagram, algebra)


def checked_amplitudes(family: Family, lattice: Lattice, state: Solution) -> Amplitudes:
    _refuse_large(family, lattice)
    if lattice.words.size == 1:
        return np.ones(1, np.complex128)
    state, has_q_functions = state.refine(_DIGITS), bool(family.q_system.path)
    with precision(128 + family.q_system.input_bits // lattice.words.length):
        charges = charges_of(lattice, state, has_q_functions)
        vector = vector_from_roots(lattice, state, charges) if has_q_functions else None
        if vector is None:
            vector = _searched(family, lattice, state, charges)
    return _with_fixed_phase(vector)


def _refuse_large(family: Family, lattice: Lattice) -> None:
    size = lattice.words.size
    if size > MOST_COMPONENTS:
        shown = f"{size:,}" if size < 10**15 else "more than 10^15"
        advice = "take a shorter chain or fewer magnons"
        if family.problem.diagram is not None and len(family.problem.diagram) > 2:
            advice += ", or an algebra with fermions in which the diagram needs fewer flavours"
        raise InputError(f"this vector has {shown} components, and the limit is {MOST_COMPONENTS:,}; {advice}")
    if not family.has_energy and lattice.transfer_size > LARGEST_TRANSFER:
        raise InputError(
            f"the only test of this vector is the transfer matrix, which would work on {lattice.transfer_size:,} "
            f"numbers, and the limit is {LARGEST_TRANSFER:,}; take a shorter chain"
        )


def _searched(family: Family, lattice: Lattice, state: Solution, charges: Charges) -> Amplitudes:
    """Two searches from different starts agree only if the eigenvalues leave no choice."""
    search = Search(lattice, charges, is_hermitian=not family.has_complex_energy)
    first = search.vector(seed=1)
    second = None if first is None else search.vector(seed=2)
    if first is None or second is None:
        raise ComputationError(f"found no vector for {state!r} with residuals below {TOLERANCE:g} in double precision")
    if np.linalg.norm(second - np.vdot(first, second) * first) <= _SAME_VECTOR:
        return first
    if not family.q_system.path:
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
