"""How the shifts u → u ± i/2 act on the polynomials of the determinant. This is all that a boundary changes in it."""

from dataclasses import dataclass
from math import sqrt

from ..._algebra import polynomials
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Complex, ComplexRing, Ring

# The twist classes of a row and of a column of G. B has no column, and F no row.
Block = tuple[int | None, int | None]


@dataclass(frozen=True)
class Shifts:
    """Those of the periodic chain. With a twist or with open ends, a subclass takes their place."""

    @property
    def classes(self) -> int:
        """The number of distinct twists. Each has a Young diagram of its own."""
        return 1

    @property
    def is_real(self) -> bool:
        """Whether real polynomials stay real, so that real paths lead to all solutions."""
        return True

    def cancelled_digits(self, length: int) -> int:
        """About how many more digits cancel in det G than without a twist."""
        return 0

    def reach(self, site: int) -> float:
        """σ: where the n-th site stands, halfway along its leg."""
        return 0.3 * sqrt(site)

    def average(self, ring: Ring, f: Poly, block: Block) -> Poly:
        return polynomials.average(ring, f)

    def difference(self, ring: Ring, f: Poly, block: Block) -> Poly:
        return polynomials.difference(ring, f)

    def psi(self, ring: Ring, f: Poly, block: tuple[int, int]) -> Poly:
        """The inverse of `difference`. Within one class it has a free constant term, which is left 0."""
        return polynomials.psi(ring, f)

    def in_u(self, ring: Ring, f: Poly) -> Poly:
        """The same function as a polynomial in u."""
        return f

    def weights(self, ring: ComplexRing, twist_class: int) -> tuple[Complex, Complex]:
        """The factors of B⁻ and of F⁺ in the transfer matrix."""
        return ring.one, ring.one


PERIODIC = Shifts()
