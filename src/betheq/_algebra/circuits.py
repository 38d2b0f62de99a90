"""Polynomial maps as data. A formula is written once, over any ring; over a `Tracer` it leaves a `Circuit`.

The kernel and Arb both evaluate circuits, so neither knows where one comes from.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from flint import arb, fmpq

from .._errors import ComputationError
from .rings import Complex, ComplexRing, Element, Ring

Factors = list[int]  # the nodes of each product of a sum, in turn: x, y, x, y, …
ZERO, ONE = 0, 1  # the first two nodes


class Irrational(Protocol):
    """A real constant that is known to any precision."""

    def __hash__(self) -> int: ...

    def ball(self) -> arb:
        """In the current precision."""


Constant = fmpq | Irrational


@dataclass(frozen=True, eq=False)
class Circuit:
    """A map of real numbers. Its nodes are the constants, then the inputs, then sums of products of earlier nodes."""

    constants: list[Constant]
    inputs: int
    sums: list[Factors]
    outputs: list[int]
    inverse_roots: frozenset[int]  # the sums that stand for 1/√sum; a system has none
    parameters: int  # so many of the last inputs stay put during each step along a path

    @property
    def products(self) -> int:
        return sum(map(len, self.sums)) // 2

    def require_polynomial(self) -> None:
        """Jacobians follow from the product rule alone, which would be wrong for an inverse root."""
        if self.inverse_roots:
            raise ComputationError("a system of equations must be polynomial, but this one divides or takes a root")


class Node:
    """A real number that a circuit will compute."""

    __slots__ = ("index", "negative", "tracer")

    def __init__(self, tracer: "Tracer", index: int) -> None:
        self.tracer, self.index = tracer, index
        self.negative: Node | None = None

    def __add__(self, other: "Node") -> "Node":
        one = self.tracer.one
        return self.tracer.dot((self, other), (one, one))

    def __sub__(self, other: "Node") -> "Node":
        return self.tracer.dot((self, other), (self.tracer.one, self.tracer.minus_one))

    def __mul__(self, other: "Node") -> "Node":
        return self.tracer.dot((self,), (other,))

    def __neg__(self) -> "Node":
        if self.negative is None:
            self.negative = self * self.tracer.minus_one
        return self.negative


class Tracer(Ring):
    """The ring that records what is computed in it. Products with 0 and 1 leave no trace."""

    def __init__(self) -> None:
        self._size = 0
        self._constants: dict[int, Constant] = {}
        self._inputs: list[int] = []
        self._sums: dict[int, Factors] = {}
        self._known: dict[object, Node] = {}
        self._inverse_roots: set[int] = set()
        self._parameters = 0
        self.zero, one, self.minus_one = (self.scalar(fmpq(value)) for value in (0, 1, -1))
        super().__init__(one, zero=self.zero)

    def inputs(self, count: int) -> list[Node]:
        nodes = [self._new_node() for _ in range(count)]
        self._inputs += [node.index for node in nodes]
        return nodes

    def parameters(self, count: int) -> list[Node]:
        """The last inputs."""
        self._parameters += count
        return self.inputs(count)

    def inverse_root(self, x: Node) -> Node:
        node = self._new_node()
        self._sums[node.index] = [x.index, ONE]
        self._inverse_roots.add(node.index)
        return node

    def inverse(self, x: Node) -> Node:
        root = self.inverse_root(x * x)
        return x * root * root

    def scalar(self, value: Constant) -> Node:
        key = (value.p, value.q) if isinstance(value, fmpq) else value  # a fraction is slow to hash
        node = self._known.get(key)
        if node is None:
            node = self._known[key] = self._new_node()
            self._constants[node.index] = value
        return node

    def dot(self, xs: Iterable[Node], ys: Iterable[Node]) -> Node:
        factors: Factors = []
        for x, y in zip(xs, ys):
            if x.index != ZERO and y.index != ZERO:
                factors += x.index, y.index
                last_x, last_y = x, y
        if not factors:
            zero: Node = self.zero
            return zero
        if len(factors) == 2 and ONE in factors:
            return last_y if last_x.index == ONE else last_x
        node = self._new_node()
        self._sums[node.index] = factors
        return node

    def circuit(self, outputs: Sequence[Node | Complex]) -> Circuit:
        """The map from all inputs to these numbers, without the nodes that they do not need.

        A complex number gives two outputs.
        """
        results = [part.index for x in outputs for part in ((x.re, x.im) if isinstance(x, Complex) else (x,))]
        needed = {ZERO, ONE, *results}
        for index in reversed(self._sums):
            if index in needed:
                needed.update(self._sums[index])
        constants = [index for index in self._constants if index in needed]
        sums = [index for index in self._sums if index in needed]
        place = {index: n for n, index in enumerate(constants + self._inputs + sums)}
        return Circuit(
            constants=[self._constants[index] for index in constants],
            inputs=len(self._inputs),
            sums=[[place[factor] for factor in self._sums[index]] for index in sums],
            outputs=[place[index] for index in results],
            inverse_roots=frozenset(n for n, index in enumerate(sums) if index in self._inverse_roots),
            parameters=self._parameters,
        )

    def _new_node(self) -> Node:
        self._size += 1
        return Node(self, self._size - 1)


class Trace:
    """A circuit in the making, over the real or the complex numbers. A complex input is two real ones."""

    def __init__(self, real: bool = True) -> None:
        self.tracer = Tracer()
        self.complex = ComplexRing(self.tracer)
        self.ring: Ring = self.tracer if real else self.complex
        self.is_real = real

    def inputs(self, count: int) -> list[Element]:
        return self._numbers(self.tracer.inputs, count)

    def parameters(self, count: int) -> list[Element]:
        return self._numbers(self.tracer.parameters, count)

    def _numbers(self, nodes: Callable[[int], list[Node]], count: int) -> list[Element]:
        if self.is_real:
            return nodes(count)
        parts = nodes(2 * count)
        return list(map(Complex, parts[::2], parts[1::2]))

    def real_inputs(self, count: int) -> list[Element]:
        """Real numbers, as elements of the ring."""
        return [x if self.is_real else self.complex.real(x) for x in self.tracer.inputs(count)]

    def tau(self) -> Element:
        """The parameter of a homotopy, which is the next input."""
        return self.real_inputs(1)[0]

    def as_complex(self, x: Element) -> Complex:
        return x if isinstance(x, Complex) else self.complex.real(x)

    def circuit(self, outputs: Sequence[Node | Complex]) -> Circuit:
        return self.tracer.circuit(outputs)
