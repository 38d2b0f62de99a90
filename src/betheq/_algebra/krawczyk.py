"""The Krawczyk test, for anyone's candidate solution of a square system."""

from dataclasses import dataclass
from typing import Any, Protocol

from flint import arb

from .._balls import Ball, precision, widen


class System(Protocol):
    """F and its Jacobian matrix, enclosed over balls in the current precision."""

    def values(self, x: list[Ball]) -> Any: ...

    def jacobian(self, x: list[Ball]) -> Any: ...


class Contraction:
    """T(x) = x − Y F(x) on a box, with a proved bound on its Lipschitz constant there.

    The norm is max |v_i|/w_i with w = 1 + |centre|, and Y is a rough inverse of the Jacobian.
    """

    def __init__(self, system: System, centre: list[Ball], bits: int, radius: arb) -> None:
        self.system, self.centre, self.radius, n = system, centre, radius, len(centre)
        with precision(bits):
            self.weights = [(1 + x.abs_upper()).upper() for x in centre]
            box = [widen(x, radius * w) for x, w in zip(centre, self.weights)]
            jacobian = system.jacobian(box)
            identity = jacobian**0
            # An approximate solve proves nothing, and need not: any Y will do.
            self.inverse = jacobian.solve(identity, nonstop=True, algorithm="approx").mid()
            unit = type(jacobian)(n, 1, [widen(0 * x.mid(), w) for x, w in zip(centre, self.weights)])
            self.lipschitz = self.norm(((identity - self.inverse * jacobian) * unit).entries())

    def norm(self, vector: list[Ball]) -> arb:
        """An upper bound; infinite unless every ball is finite."""
        if not all(x.is_finite() for x in vector):
            return arb.pos_inf()
        bound: arb = max((x / w).abs_upper() for x, w in zip(vector, self.weights))
        return bound

    def step(self, x: list[Ball]) -> list[Ball]:
        """Y F(x)."""
        return list((self.inverse * self.system.values(x)).entries())

    def krawczyk(self, x: list[Ball], step: list[Ball], size: arb, radius: arb) -> list[Ball] | None:
        """Balls of this radius that hold a zero of F: a simple one, and the only one in the box.

        Assumes that x is exact, that `step` holds Y F(x), and that size ≥ ‖step‖. With Lipschitz constant ρ,
        T maps the ball of radius r = size/(1 − ρ) around x into x − step ± ρr, the Krawczyk image, which
        lies inside that ball. None proves nothing.
        """
        reach = size / (1 - self.lipschitz)
        if not (self.lipschitz < 1 and self.lipschitz * reach < radius / 2):
            return None
        # The ball of radius r lies in the inner half of the box.
        if not self.norm([a - b for a, b in zip(x, self.centre)]) + reach < self.radius / 2:
            return None
        images = [a - b for a, b in zip(x, step)]
        radii = [radius * w for w in self.weights]
        if not all(2 * image.rad() < r for image, r in zip(images, radii)):
            return None
        return list(map(widen, images, radii))


@dataclass(frozen=True)
class Zero:
    """A simple zero lies in the balls, and no other within 2^−alone_bits·(1 + |x|) of it."""

    balls: list[Ball]
    alone_bits: int


def enclose(system: System, guess: list[Ball], bits: int) -> Zero | None:
    """Improves the guess by Newton's method, and proves balls of radius 2^−bits·(1 + |x|) around a zero.

    None if no zero was proved near the guess.
    """
    x = [value.mid() for value in guess]
    rough = max(128, bits // 8)
    limit = 8 * rough + 32 * len(x)
    for _ in range(40):
        if rough > limit or not all(value.is_finite() for value in x):
            return None
        reach = 3 * rough // 4
        radius, goal = arb((1, -reach)), arb((1, -max(bits, reach + 12)))
        contraction = Contraction(system, x, rough, radius)
        if not contraction.lipschitz < 2.0**-8:
            rough += rough // 2
            continue
        with precision(max(bits, reach) + rough):
            previous = arb.pos_inf()
            while True:
                step = contraction.step(x)
                size = contraction.norm(step)
                if balls := contraction.krawczyk(x, step, size, goal):
                    return Zero(balls, reach + 2)
                if size < goal / 8:  # converged, but at the edge of the box
                    break
                if not size < previous / 4:
                    rough += rough // 2
                    break
                x, previous = [(value - change).mid() for value, change in zip(x, step)], size
                if not size < radius / 4:  # outside the box: linearise again
                    break
    return None
