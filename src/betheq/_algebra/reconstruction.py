"""Rational results of a computation in a number field, from its image modulo a prime power."""

from collections.abc import Callable
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from .._errors import ComputationError
from .rings import Element, ResidueRing, RootRing, Search, UnluckyPrimeError, random_prime, root_modulo

T = TypeVar("T")
PRIME_BITS = 62
CHECK_PRIMES = 2
_DRAWS_FOR_A_ROOT = 4
_SLACK = 64  # a fraction is believed when it is this many bits shorter than the modulus


def modulo_random_prime(compute: Callable[[ResidueRing], T], draw: Callable[[], ResidueRing]) -> T:
    for _ in range(8):
        try:
            return compute(draw())
        except UnluckyPrimeError:
            continue
    raise ComputationError("a number that must be inverted is zero, or the field's polynomial has a double root")


def holds(f: fmpz_poly, identity: Callable[[ResidueRing], bool], stride: int = 0, search: Search | None = None) -> bool:
    """Whether an identity in Q[x]/(f) holds modulo random primes. False is a proof; True is nearly one.

    For irreducible f it is enough, and far cheaper, to test at one root of f modulo the prime. An even
    `stride` asks for that, with primes ≡ 1 mod stride: f should often have roots modulo those.
    """

    def draw() -> ResidueRing:
        for _ in range(_DRAWS_FOR_A_ROOT if stride else 0):
            root = root_modulo(f, random_prime(PRIME_BITS, stride), search or (lambda _: []))
            if root is not None:
                return RootRing(f, root)
        return ResidueRing(f, random_prime(PRIME_BITS))

    return all(modulo_random_prime(identity, draw) for _ in range(CHECK_PRIMES))


def reconstruct(f: fmpz_poly, compute: Callable[[ResidueRing], list[Element]], bits: int) -> list[fmpq_poly]:
    """The polynomials over Q whose images `compute` gives, confirmed modulo fresh random primes.

    `bits` is a first guess of their height.
    """

    def lift(ring: ResidueRing) -> list[fmpq_poly] | None:
        return _rational_polynomials(compute(ring), ring.modulus)

    def confirmed(guess: list[fmpq_poly]) -> bool:
        def same(ring: ResidueRing) -> bool:
            images = (ring.make(g.numer()) * ring.scalar(fmpq(1, g.denom())) for g in guess)
            return all(x == y for x, y in zip(compute(ring), images, strict=True))

        return holds(f, same)

    def draw() -> ResidueRing:
        return ResidueRing(f, random_prime(PRIME_BITS), exponent)

    exponent = (bits + 2 * _SLACK) // PRIME_BITS + 1
    while True:
        guess = modulo_random_prime(lift, draw)
        if guess is not None and confirmed(guess):
            return guess
        exponent *= 2


def _rational_polynomials(images: list[Element], modulus: fmpz) -> list[fmpq_poly] | None:
    polynomials = []
    denominator = fmpz(1)  # shared, so that most coefficients need one multiplication only
    for image in images:
        coefficients = []
        for residue in image.coeffs():
            fraction = _fraction(denominator * int(residue) % modulus, modulus)
            if fraction is None:
                return None
            denominator *= fraction[1]
            if denominator.bit_length() > modulus.bit_length():
                return None
            coefficients.append((fraction[0], denominator))
        polynomials.append(fmpq_poly(fmpz_poly([n * (denominator // d) for n, d in coefficients]), denominator))
    return polynomials


def _fraction(residue: fmpz, modulus: fmpz) -> tuple[fmpz, fmpz] | None:
    """n/d ≡ residue, from the first very large quotient of Euclid's algorithm (Monagan)."""
    r0, r1, t0, t1 = modulus, residue, fmpz(0), fmpz(1)
    while r1.bit_length() + t1.bit_length() > modulus.bit_length() - _SLACK:
        if not r1:
            return None
        quotient = r0 // r1
        r0, r1, t0, t1 = r1, r0 - quotient * r1, t1, t0 - quotient * t1
    return (r1, t1) if t1 > 0 else (-r1, -t1)
