"""The coefficient rings in which one and the same Q-system formula is evaluated."""

import secrets
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import mul
from typing import Any

from flint import acb, arb, fmpq, fmpq_poly, fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod, nmod_poly

Element = Any  # a FLINT object of the ring at hand
Search = Callable[[int], list[Element]]
Factors = list[tuple[list[Element], list[Element]]]  # pairs of polynomials


class Ring:
    """Elements add and multiply by themselves; a ring supplies constants and tidies products."""

    def __init__(self, one: Element, i: Element = None, zero: Element = None) -> None:
        self.one, self.i = one, i
        self.zero = one - one if zero is None else zero
        self._rows: dict[tuple[Callable[..., Iterable[fmpq]], tuple[int, ...]], list[Element]] = {}

    def scalar(self, value: fmpq) -> Element:
        """Something that multiplies an element by this rational number."""
        return value

    def scalars(self, row: Callable[..., Iterable[fmpq]], *indices: int) -> list[Element]:
        """The scalars of row(*indices), which are converted only once."""
        if (row, indices) not in self._rows:
            self._rows[row, indices] = list(map(self.scalar, row(*indices)))
        return self._rows[row, indices]

    def dot(self, xs: Iterable[Element], ys: Iterable[Element]) -> Element:
        """Σ x·y, not yet reduced."""
        return sum(map(mul, xs, ys), self.zero)

    def combine(self, xs: Iterable[Element], scalars: Iterable[Element]) -> Element:
        """Σ x·scalar."""
        return self.dot(xs, scalars)

    def convolve(self, pairs: Factors, terms: int) -> list[Element]:
        """So many of the lowest coefficients of Σ f·g."""
        total = []
        backwards = [(f, len(f), g[::-1], len(g) - 1) for f, g in pairs]
        for power in range(terms):
            xs: list[Element] = []
            ys: list[Element] = []
            for f, size, reversed_g, degree in backwards:
                first = power - degree if power > degree else 0
                end = power + 1 if power < size else size
                if first < end:
                    xs += f[first:end]
                    ys += reversed_g[degree - power + first : degree - power + end]
            total.append(self.reduce(self.dot(xs, ys)))
        return total

    def reduce(self, x: Element) -> Element:
        return x

    def inverse(self, x: Element) -> Element:
        return 1 / x

    def number(self, re: fmpq, im: fmpq | int = 0) -> Element:
        x = self.one * self.scalar(re)
        return x + self.i * self.scalar(fmpq(im)) if im else x


@dataclass(slots=True)
class Complex:
    """re + i·im, with both parts in a ring."""

    re: Element
    im: Element

    def __add__(self, other: "Complex") -> "Complex":
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, other: "Complex") -> "Complex":
        return Complex(self.re - other.re, self.im - other.im)

    def __neg__(self) -> "Complex":
        return Complex(-self.re, -self.im)

    def __mul__(self, other: Element) -> "Complex":
        if isinstance(other, Complex):
            return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
        return Complex(self.re * other, self.im * other)

    def conjugate(self) -> "Complex":
        return Complex(self.re, -self.im)


class ComplexRing(Ring):
    """A ring with i adjoined."""

    def __init__(self, base: Ring) -> None:
        super().__init__(Complex(base.one, base.zero), Complex(base.zero, base.one), Complex(base.zero, base.zero))
        self.base = base

    def real(self, x: Element) -> Complex:
        return Complex(x, self.base.zero)

    def scalar(self, value: fmpq) -> Element:
        return self.base.scalar(value)

    def dot(self, xs: Iterable[Complex], ys: Iterable[Complex]) -> Complex:
        pairs = list(zip(xs, ys))
        re_x, im_x = [x.re for x, _ in pairs], [x.im for x, _ in pairs]
        re_y, im_y = [y.re for _, y in pairs], [y.im for _, y in pairs]
        minus_im_x = [-part for part in im_x]
        return Complex(self.base.dot(re_x + minus_im_x, re_y + im_y), self.base.dot(re_x + im_x, im_y + re_y))

    def combine(self, xs: Iterable[Complex], scalars: Iterable[Element]) -> Complex:
        terms, factors = list(xs), list(scalars)
        return Complex(self.base.dot((x.re for x in terms), factors), self.base.dot((x.im for x in terms), factors))

    def inverse(self, x: Complex) -> Complex:
        factor = self.base.inverse(self.base.reduce(self.base.dot((x.re, x.im), (x.re, x.im))))
        return Complex(x.re * factor, -x.im * factor)

    def reduce(self, x: Complex) -> Complex:
        return Complex(self.base.reduce(x.re), self.base.reduce(x.im))


def ball_ring(real: bool) -> Ring:
    return Ring(arb(1)) if real else Ring(acb(1), acb(0, 1))


class UnluckyPrimeError(ArithmeticError):
    """The prime divides a number that has to be inverted."""


def random_prime(bits: int, stride: int = 2) -> int:
    """Uniform among the primes ≡ 1 mod stride of this length, and unknown to whoever wrote the data to check."""
    least = (1 << (bits - 1)) // stride + 1
    while True:
        candidate = stride * (least + secrets.randbelow(least - 1)) + 1
        if fmpz(candidate).is_prime():
            return candidate


class ResidueRing(Ring):
    """(Z/p^k)[x]/(f): the image of the number field of f."""

    def __init__(self, f: fmpz_poly, prime: int, exponent: int = 1) -> None:
        self.prime, self.exponent, self.modulus = prime, exponent, fmpz(prime) ** exponent
        self.make: Any = (lambda x: nmod_poly(x, prime)) if exponent == 1 else fmpz_mod_poly_ctx(self.modulus)
        super().__init__(self.make([1]))
        self._inverses: dict[fmpz, Element] = {}
        self.f = self.make(f) * self.scalar(fmpq(1, f.leading_coefficient()))
        self.derivative = self.reduce(self.make(f.derivative()))
        self._unit = self.inverse(self.derivative)

    def scalar(self, value: fmpq) -> Element:
        if value.q not in self._inverses:
            if value.q % self.prime == 0:
                raise UnluckyPrimeError
            self._inverses[value.q] = 1 / self.make([value.q])[0]
        return self._inverses[value.q] * value.p

    def reduce(self, x: Element) -> Element:
        return x % self.f

    def inverse(self, x: Element) -> Element:
        low, f = (nmod_poly([int(c) for c in y.coeffs()], self.prime) for y in (x, self.f))
        common, y, _ = low.xgcd(f)
        if not common.is_one():
            raise UnluckyPrimeError
        y = self.make([int(c) for c in y.coeffs()])
        for _ in range((self.exponent - 1).bit_length()):
            y = self.reduce(y * (2 - self.reduce(x * y)))
        return y

    def image(self, g: fmpq_poly) -> Element:
        """g(x)."""
        return self.reduce(self.make(g.numer()) * self.scalar(fmpq(1, g.denom())))

    def fraction(self, g: fmpq_poly) -> Element:
        """g(x)/f'(x)."""
        return self.reduce(self.image(g) * self._unit)


class RootRing(ResidueRing):
    """Z/p, with x at one root of f. Its elements are plain residues, and far quicker."""

    def __init__(self, f: fmpz_poly, root: nmod) -> None:
        self.prime, self._root = int(root.modulus()), root
        Ring.__init__(self, nmod(1, self.prime))
        self._unit = self.inverse(self.image(fmpq_poly(f.derivative())))

    def scalar(self, value: fmpq) -> Element:
        try:
            return self.one * value
        except ZeroDivisionError:
            raise UnluckyPrimeError from None

    def convolve(self, pairs: Factors, terms: int) -> list[Element]:
        total = nmod_poly([], self.prime)
        for f, g in pairs:
            total += nmod_poly(f, self.prime) * nmod_poly(g, self.prime)
        coefficients: list[Element] = total.coeffs()[:terms]
        return coefficients + [self.zero] * (terms - len(coefficients))

    def reduce(self, x: Element) -> Element:
        return x

    def inverse(self, x: Element) -> Element:
        if x == 0:
            raise UnluckyPrimeError
        return 1 / x

    def image(self, g: fmpq_poly) -> Element:
        return nmod_poly(g.numer(), self.prime)(self._root) * self.inverse(self.one * g.denom())


def root_modulo(f: fmpz_poly, prime: int, search: Search) -> nmod | None:
    """A root of f, if one is found. It is sought in search(prime), which should be small factors of f, or else in f."""
    whole, x = nmod_poly(f, prime), nmod_poly([0, 1], prime)
    if whole.degree() < f.degree():
        return None
    for part in search(prime) or [whole]:
        linear_factors = (x.pow_mod(prime, part) - x).gcd(part).gcd(whole)
        if linear_factors.degree() > 0:
            root: nmod = linear_factors.roots()[0][0]
            return root
    return None


def complex_power(ring: ComplexRing, x: Complex, exponent: int) -> Complex:
    """By repeated squaring."""
    result: Complex = ring.one
    for bit in f"{exponent:b}":
        result = ring.dot([result], [result])
        if bit == "1":
            result = ring.dot([result], [x])
    return result
