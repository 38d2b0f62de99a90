"""Circuits in Arb's ball arithmetic, in the current precision."""

from functools import lru_cache
from operator import mul

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from .circuits import Circuit


@lru_cache(maxsize=64)
def _constants(circuit: Circuit, bits: int) -> list[arb]:
    return [arb(value) if isinstance(value, fmpq) else value.ball() for value in circuit.constants]


def all_nodes(circuit: Circuit, inputs: list[arb]) -> list[arb]:
    nodes = _constants(circuit, ctx.prec) + inputs
    zero, node = arb(0), nodes.__getitem__
    for n, factors in enumerate(circuit.sums):
        values = map(node, factors)
        total = sum(map(mul, values, values), zero)  # each product takes the next two
        nodes.append(total.rsqrt() if n in circuit.inverse_roots else total)
    return nodes


def evaluate(circuit: Circuit, inputs: list[arb]) -> list[arb]:
    nodes = all_nodes(circuit, inputs)
    return [nodes[output] for output in circuit.outputs]


def jacobian(circuit: Circuit, nodes: list[arb]) -> arb_mat:
    """The derivatives of the outputs by as many inputs, at these values of all nodes."""
    circuit.require_polynomial()
    n = len(circuit.outputs)
    # A gradient is kept as the coefficients of a polynomial, which FLINT scales and adds in one call.
    gradients = {len(circuit.constants) + k: arb_poly([1]).left_shift(k) for k in range(n)}
    for index, factors in enumerate(circuit.sums, len(circuit.constants) + circuit.inputs):
        terms = []
        for x, y in zip(factors[::2], factors[1::2]):
            if x in gradients:
                terms.append(gradients[x] * nodes[y])
            if y in gradients:
                terms.append(gradients[y] * nodes[x])
        if terms:
            gradients[index] = sum(terms[1:], terms[0])
    entries: list[arb] = []
    for output in circuit.outputs:
        row = gradients[output].coeffs() if output in gradients else []
        entries += row + [arb(0)] * (n - len(row))
    return arb_mat(n, n, entries)


class CircuitSystem:
    """A square circuit as the Krawczyk test takes it."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit

    def values(self, x: list[arb]) -> arb_mat:
        return arb_mat(len(x), 1, evaluate(self._circuit, x))

    def jacobian(self, x: list[arb]) -> arb_mat:
        return jacobian(self._circuit, all_nodes(self._circuit, x))
