"""The public `State` and `Orbit`."""

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, arb_mat, arb_poly, fmpz_poly
from numpy.typing import NDArray

from .._algebra.exact import ExactNumber
from .._combinatorics.strings import QuantumNumbers
from .._combinatorics.tableau import Tableau
from .._qsystem.bethe_equations import BetheLevel
from .._qsystem.full import Key
from .._qsystem.orbit import ExactOrbit
from .._qsystem.problem import Problem
from .._results.deviations import deviations_of
from .._results.gaudin import gaudin_matrix
from .._results.state import StateView
from .covers import Cover, covered, uncovered
from .showing import Showable
from .vector import Vector


class Orbit(Cover[ExactOrbit]):
    """Solutions that are conjugate over the rationals: one for each root θ of `polynomial`.

    Where the sites' own factors are not real, the field also holds `i`, and the solutions are the
    roots at which that number is +i.
    """

    @property
    def polynomial(self) -> fmpz_poly:
        """The irreducible f."""
        return uncovered(self).polynomial

    @property
    def degree(self) -> int:
        return uncovered(self).degree

    @property
    def singular(self) -> bool:
        """Decided exactly; it is the same for all conjugates."""
        return uncovered(self).singular

    def q(self, a: int | None = None, s: int = 0) -> list[ExactNumber]:
        """The coefficients of the monic Q[a,s], lowest power first; by default the momentum-carrying one."""
        return uncovered(self).q(a, s)

    def q_system(self, n: int, m: int) -> dict[Key, list[ExactNumber]]:
        """All monic Q_{A|J} of gl(n|m), under keys (A, J) such as ((1,), ()); see `State.q_system`."""
        return uncovered(self).q_system(n, m)

    def transfer(self) -> list[tuple[ExactNumber, ExactNumber]]:
        """The coefficients x + i·y of t(u) as pairs (x, y), lowest power first; see `State.transfer`."""
        return uncovered(self).transfer()

    @property
    def energy(self) -> ExactNumber | None:
        """The exact energy; None without a local Hamiltonian."""
        return uncovered(self).energy

    @property
    def i(self) -> ExactNumber | None:
        """The square root of −1 in the field, where the equations need it."""
        return uncovered(self).i

    def __repr__(self) -> str:
        return repr(uncovered(self))


class State(Showable[StateView]):
    """A solution of the Q-system: one multiplet of eigenstates.

    Every ball is proved to hold the true value. It has `digits` right digits, or else holds 0 and is
    smaller than 10^−digits. Q-functions and roots are computed when they are asked for.
    """

    @property
    def problem(self) -> Problem:
        return uncovered(self).problem

    @property
    def digits(self) -> int:
        return uncovered(self).digits

    @property
    def tableau(self) -> Tableau | None:
        """The label of the path that led here; None if the method gives none."""
        return uncovered(self).tableau

    @property
    def quantum_numbers(self) -> QuantumNumbers | None:
        """For each level, a dict from the length of a string to the increasing Bethe–Takahashi numbers.

        States of the periodic SU(N) chain have them, and those with real roots in the families of
        `from_quantum_numbers`. For all others this is None.
        """
        return uncovered(self).quantum_numbers

    @property
    def ground(self) -> str | None:
        """From `ground_state`: "proved" if its energy was compared with all others, "tested" if a rule chose it."""
        return uncovered(self).ground

    @property
    def momentum(self) -> int | None:
        """k in 0..L−1, with p = 2πk/L; None where the chain has no momentum."""
        return uncovered(self).momentum

    @property
    def energy(self) -> arb | None:
        """The eigenvalue of H = Σ (1 − P), or of its relative for other sites; None without a local H."""
        return uncovered(self).energy

    @property
    def energy_float(self) -> float | complex | None:
        """`energy` as a plain number, to format, round and plot. It is complex if H is not Hermitian."""
        return uncovered(self).energy_float

    @property
    def singular(self) -> bool:
        """Whether Q[1,0](i/2) = 0; in general, whether a momentum-carrying root lies at some θ ± iS/2."""
        return uncovered(self).singular

    @property
    def multiplicity(self) -> int:
        """More than 1 only where solutions collide."""
        return uncovered(self).multiplicity

    @property
    def orbit(self) -> Orbit | None:
        """The exact form; None for a numeric result."""
        orbit = uncovered(self).orbit
        return None if orbit is None else covered(Orbit, orbit)

    @property
    def theta(self) -> arb | acb | None:
        """The root of `orbit.polynomial` that is this state; None for a numeric result."""
        return uncovered(self).theta

    def q(self, a: int | None = None, s: int = 0) -> arb_poly | acb_poly:
        """The monic Q[a,s], by default the momentum-carrying one."""
        return uncovered(self).q(a, s)

    def roots(self, a: int | None = None, s: int = 0) -> list[acb]:
        """The roots of Q[a,s], repeated by multiplicity, by default the momentum-carrying ones."""
        return uncovered(self).roots(a, s)

    def roots_float(self, a: int | None = None, s: int = 0) -> NDArray[np.complex128]:
        """`roots` as a NumPy array of plain complex numbers."""
        return uncovered(self).roots_float(a, s)

    def q_system(self, n: int, m: int) -> dict[Key, arb_poly | acb_poly]:
        """All 2^(n+m) monic Q_{A|J}, for a point (n, m) on the boundary of the diagram.

        The keys are pairs (A, J) of index tuples. Q_{1..a|1..s} is Q[a,s], and for SU(2) the dual Q
        is `q_system(2, 0)[(2,), ()]`.
        """
        return uncovered(self).q_system(n, m)

    def transfer(self, n: int = 0, m: int = 0) -> acb_poly:
        """t(u); with n and m, the eigenvalue (n − m) Q[0,0] + t of the gl(n|m) transfer matrix, R = u − θ − iP."""
        return uncovered(self).transfer(n, m)

    def bethe_roots(self, path: object = None) -> list[BetheLevel]:
        """The nested Bethe roots on a path such as "asa", with the residuals of their equations.

        By default the path is the cheapest through the momentum-carrying vertex.
        """
        return uncovered(self).bethe_roots(path)

    def deviations(self) -> list[acb]:
        """u_j − u_{j+1} − i for each link of a string of momentum-carrying roots, with `digits` digits of its own.

        A link is a pair whose deviation is below 1/2. The strings go by their real parts, each from the top down.
        """
        return deviations_of(uncovered(self))

    def refine(self, digits: int) -> "State":
        """The same state with at least this many digits."""
        return covered(State, uncovered(self).refine(digits))

    def vector(self, algebra: str | None = None) -> Vector:
        """The normalised eigenvector in double precision, for chains of fundamental sites.

        algebra: such as "su(2|1)"; by default the chain's own, or su(N) for a diagram of N rows.
        """
        from .._results.eigenvector import checked_amplitudes  # loaded late, so that a command starts fast

        lattice = uncovered(self).chain.lattice(algebra)
        return Vector(lattice.algebra, lattice.words.counts, checked_amplitudes(lattice, uncovered(self)))

    def gaudin(self, path: object = None) -> arb_mat | acb_mat:
        """The Gaudin matrix of a regular state, as balls. Its rows are the roots of `bethe_roots(path)`."""
        return gaudin_matrix(uncovered(self), path)

    def __repr__(self) -> str:
        return repr(uncovered(self))
