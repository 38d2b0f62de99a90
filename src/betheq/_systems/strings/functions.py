"""The Q-functions of a state whose Bethe roots are known. Those of its levels are products, and the others follow."""

from collections.abc import Callable
from functools import cached_property

from flint import acb, acb_poly

from ..._algebra.polynomials import Poly
from ..._algebra.rings import Element
from ..._algebra.roots import real_where_proved, sort_roots
from ..._combinatorics.diagram import Vertex
from ..._qsystem.base import QFunctions
from ..._qsystem.full import Key


class RootFunctions(QFunctions):
    def __init__(
        self, zeros: dict[Vertex, list[acb]], is_real: bool, complete: Callable[[dict[Vertex, Poly]], QFunctions]
    ) -> None:
        """`is_real` says that the chain is Hermitian, so that its Q-functions are real."""
        self._zeros, self._is_real, self._complete = zeros, is_real, complete

    @cached_property
    def polynomials(self) -> dict[Vertex, Poly]:
        products = {vertex: acb_poly.from_roots(zeros).coeffs() for vertex, zeros in self._zeros.items()}
        return {vertex: [c.real for c in q] if self._is_real else q for vertex, q in products.items()}

    @cached_property
    def _others(self) -> QFunctions:
        return self._complete(self.polynomials)

    def roots(self, vertex: Vertex) -> list[acb] | None:
        if vertex not in self._zeros:
            return self._others.roots(vertex)
        return sort_roots(real_where_proved(self._zeros[vertex]) if self._is_real else self._zeros[vertex])

    def q(self, vertex: Vertex) -> Poly:
        return self.polynomials[vertex] if vertex in self._zeros else self._others.q(vertex)

    def unknown(self, vertex: Vertex) -> Poly:
        return self.polynomials[vertex] if vertex in self._zeros else self._others.unknown(vertex)

    def coefficients(self) -> list[Element]:
        return self._others.coefficients()

    def whole_system(self, n: int, m: int) -> dict[Key, Poly]:
        return self._others.whole_system(n, m)

    def transfer(self, excess: int) -> tuple[Poly, Poly]:
        return self._others.transfer(excess)
