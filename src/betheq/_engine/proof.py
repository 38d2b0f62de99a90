"""Proves guesses to be zeros of a square system: in the kernel, or in Arb."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from flint import arb

from .._algebra.circuit_balls import CircuitSystem, evaluate
from .._algebra.circuits import Circuit, Trace
from .._algebra.decimals import Decimal, Decimals, enclosing
from .._algebra.krawczyk import enclose
from .._balls import bits_for, digits_for, precision, right_bits
from . import kernel
from .border import Demand, Proof, Proved
from .kernel import Claim

_WIDER_JACOBIANS = (200, 400, 900, 2000)  # bits


@dataclass(frozen=True)
class SystemProof(Proof):
    """Solutions are the simple zeros of the system, and their values are what the readout gives."""

    system: Circuit
    readout: Callable[[], Circuit]  # it is built only if values are wanted

    def prove(self, guesses: Decimals, demand: Demand) -> Proved:
        if demand.value_digits is None:
            claim = Claim(self.system, _no_readout(guesses.columns), demand.point_digits, 1, demand.within_guess)
        else:
            claim = Claim(self.system, self.readout(), demand.point_digits, demand.value_digits, demand.within_guess)
        return prove_in_arb(claim, guesses) if demand.in_arb else prove(claim, guesses)


@cache
def _no_readout(unknowns: int) -> Circuit:
    trace = Trace()
    trace.inputs(unknowns)
    return trace.circuit([])


def prove(claim: Claim, guesses: Decimals) -> Proved:
    """By the quickest means that succeed. A point that needs wider numbers gets more digits than were asked for."""
    digits = max(claim.point_digits, claim.value_digits)
    if not kernel.has_kernel() or digits > kernel.MOST_DIGITS:
        return prove_in_arb(claim, guesses)
    # Each step gains about the bits of the Jacobian, so long numbers repay a wider one.
    first_bits = kernel.DOUBLE_DOUBLE_BITS if digits < 400 else max(270, bits_for(digits) // 12)
    proved = kernel.prove(claim, guesses, first_bits)
    for rough_bits in _WIDER_JACOBIANS:
        rows = np.flatnonzero(~proved.holds)
        if len(rows) and rough_bits > first_bits:
            # The balls must be narrow enough for the Jacobian to vary little across them.
            finer = replace(claim, point_digits=max(claim.point_digits, digits_for(3 * rough_bits // 4)))
            proved = proved.with_rows(rows, kernel.prove(finer, guesses[rows], rough_bits))
    rows = np.flatnonzero(~proved.holds)
    return proved.with_rows(rows, prove_in_arb(claim, guesses[rows])) if len(rows) else proved


def prove_in_arb(claim: Claim, guesses: Decimals) -> Proved:
    """It shares no arithmetic with the kernel."""
    found = [_prove_one(claim, guesses.row(row)) for row in range(len(guesses))]
    return Proved.of(found, guesses.columns, len(claim.readout.outputs))


def _prove_one(claim: Claim, guess: list[Decimal]) -> tuple[list[Decimal], list[Decimal]] | None:
    system = CircuitSystem(claim.system)
    point_digits = claim.point_digits
    bits = max(bits_for(point_digits) + 24, bits_for(claim.value_digits) + 2 * len(guess) + 16)
    start = [decimal.ball() for decimal in guess]
    if claim.within_guess:
        bits = max(bits, 16 + max(map(right_bits, start)))
    for _ in range(8):
        zero = enclose(system, start, bits)
        if zero is None or (claim.within_guess and not all(map(Decimal.holds, guess, zero.balls))):
            return None
        # A unit of the last place is below 11·10^−digits (1 + |x|), and the balls must have room for 9 of them.
        point_digits = max(point_digits, digits_for(zero.alone_bits) + 3)
        with precision(bits + 64):
            values = evaluate(claim.readout, zero.balls)
        lacking = bits // 2
        if all(value.is_finite() for value in values):
            decimals = [enclosing(x, point_digits) for x in zero.balls]
            if _are_sharp(zero.balls, point_digits) and _are_sharp(values, claim.value_digits):
                return decimals, [enclosing(x, claim.value_digits) for x in values]
            # Large constants in the readout may cancel any number of bits.
            reached = [right_bits(value) for value in values if not value.is_exact()]
            lacking = max([lacking, *(bits_for(claim.value_digits) + 32 - own for own in reached)])
        start, bits = zero.balls, max(bits + lacking, bits_for(point_digits) + 24)
    return None


def _are_sharp(balls: list[arb], digits: int) -> bool:
    """Whether rounding to these digits leaves a radius of one unit."""
    return all(x.is_exact() or right_bits(x) >= bits_for(digits) + 6 for x in balls)
