"""What every Q-system offers to the states, the orbits and the exports."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, fmpz_poly

from .._algebra.exact import ExactNumber
from .._algebra.polynomials import Poly
from .._algebra.rings import Element, ResidueRing, Ring
from .._algebra.roots import enclose_roots, sort_roots
from .._combinatorics.diagram import Vertex
from .._reading.numbers import Point
from .full import Key
from .paths import Path


@dataclass(frozen=True, eq=False)
class ExactSolution:
    """One solution for each root θ of an irreducible polynomial."""

    polynomial: fmpz_poly
    coefficients: list[ExactNumber]  # those that `QSystem.functions` takes
    energy: ExactNumber | None
    i: ExactNumber | None  # where the equations themselves hold i


class QFunctions(ABC):
    """The Q-functions of one solution, in some ring."""

    @abstractmethod
    def coefficients(self) -> list[Element]:
        """The numbers that fix the solution, and that an exact result keeps."""

    @abstractmethod
    def q(self, vertex: Vertex) -> Poly: ...

    @abstractmethod
    def unknown(self, vertex: Vertex) -> Poly:
        """Without the factor that the sites fix: its zeros are the Bethe roots."""

    def rapidities(self, roots: list[acb]) -> list[acb]:
        """The roots of a Q-function in the variable that users expect, where that is another one."""
        return roots

    def zeros_of(self, vertex: Vertex) -> list[acb] | None:
        """The zeros of the unknown part. Only in a ring of balls, and None if those are too wide."""
        return enclose_roots(self.unknown(vertex))

    def roots(self, vertex: Vertex) -> list[acb] | None:
        """The same as users see them."""
        roots = self.zeros_of(vertex)
        return None if roots is None else sort_roots(self.rapidities(roots))

    def known_residuals(self, vertex: Vertex) -> list[acb] | None:
        """The residuals of the bosonic Bethe equations of `roots`, where the proof of the state gives them cheaply."""
        return None

    @abstractmethod
    def whole_system(self, n: int, m: int) -> dict[Key, Poly]: ...

    @abstractmethod
    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        """x and y with x + i·y the eigenvalue of the transfer matrix, for N − M = excess."""


class QSystem(ABC):
    """Which Q-functions a chain has, and how exact numbers fix them. It must pickle."""

    carrier: Vertex  # its roots carry the momentum
    path: Path  # its Q-functions determine all others, and are shown
    notes: tuple[str, ...] = ()  # lines that a reader of its Q-functions needs
    has_levels: bool  # whether an exact solution has an energy
    needs_i: bool  # whether it has an i
    may_lack_i = False  # whether a saved solution can do without it all the same
    size: int  # about the bits that cancel between the coefficients and the observables
    input_bits: int  # what a test for zero needs beyond that, because of the size of the input
    stride: int  # the fields of its solutions tend to split modulo the primes ≡ 1 mod this even number

    @property
    def stored_path(self) -> Path:
        """The vertices whose coefficients an exact solution keeps."""
        return self.path

    @abstractmethod
    def read_vertex(self, a: object, s: object) -> Vertex: ...

    @abstractmethod
    def read_path(self, value: object) -> Path: ...

    @abstractmethod
    def read_ranks(self, n: object, m: object) -> tuple[int, int]: ...

    @abstractmethod
    def degree(self, vertex: Vertex) -> int: ...

    @abstractmethod
    def known_roots(self, vertex: Vertex) -> Counter[Point]:
        """The roots that the sites fix."""

    @abstractmethod
    def coefficient_count(self, path: Path) -> int:
        """How many coefficients an exact solution has, if it is saved on this path."""

    @abstractmethod
    def functions(self, ring: Ring, coefficients: list[Element]) -> QFunctions: ...

    def stored_q(self, solution: ExactSolution, vertex: Vertex) -> list[ExactNumber] | None:
        """The lower coefficients of Q[vertex], if they are among the stored ones."""
        return None

    @abstractmethod
    def identities(self, solution: ExactSolution) -> Callable[[ResidueRing], bool]:
        """A test of whether these numbers solve the equations, with this energy."""

    @abstractmethod
    def is_singular(self, solution: ExactSolution) -> bool: ...


def residues(solution: ExactSolution, ring: ResidueRing) -> list[Element]:
    """The images of the coefficients. The ring learns its i."""
    ring.i = None if solution.i is None else ring.fraction(solution.i.numerator)
    return [ring.fraction(c.numerator) for c in solution.coefficients]
