"""The compiled kernel: which build runs, and its calls with their types."""

import importlib
import os
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain
from types import ModuleType
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from .._algebra.circuits import Circuit, Constant, Irrational
from .._algebra.decimals import Decimal, Decimals, Mask, irrational_decimal, rational_decimal, width_for
from .._balls import digits_for
from .._errors import InputError
from .border import Leg, Proved

Points = NDArray[np.int64]  # by path, by coordinate, by word: an exponent and then limbs. Only the kernel reads them.
NO_KERNEL = "python"
DOUBLE_DOUBLE_BITS = 106
MOST_DIGITS = 1500  # the kernel's numbers end a little above this, where Arb is as fast
_LIMB_BITS = 56


@cache
def _load(wanted: str | None) -> tuple[str, ModuleType | None]:
    try:
        names: list[str] = importlib.import_module("betheq._kernel_baseline").supported()
    except ImportError:
        names = []
    if wanted and wanted not in [*names, NO_KERNEL]:
        raise InputError(f"BETHEQ_KERNEL is {wanted!r}; here it can be {', '.join([*names, NO_KERNEL])}")
    for name in [wanted] if wanted else names:
        try:
            return name, importlib.import_module(f"betheq._kernel_{name}")
        except ImportError:
            continue
    return NO_KERNEL, None


def kernel_name() -> str:
    """The fastest build that this processor runs, unless BETHEQ_KERNEL names one; "python" if none."""
    return _load(os.environ.get("BETHEQ_KERNEL"))[0]


def has_kernel() -> bool:
    return kernel_name() != NO_KERNEL


def kernel_module() -> ModuleType:
    module = _load(os.environ.get("BETHEQ_KERNEL"))[1]
    assert module is not None
    return module


@dataclass(frozen=True)
class _Compilation:
    build: ModuleType
    digits: int  # of the constants
    with_jacobian: bool


_compiled: WeakKeyDictionary[Circuit, dict[_Compilation, object]] = WeakKeyDictionary()


def _constant(value: Constant, digits: int) -> bytes:
    if isinstance(value, fmpq):
        return _rational_words(value.p, value.q, digits)  # a fraction is slow to hash
    return _irrational_words(value, digits)


@lru_cache(maxsize=2**15)
def _rational_words(numerator: fmpz, denominator: fmpz, digits: int) -> bytes:
    return _words(rational_decimal(fmpq(numerator, denominator), digits), digits)


@lru_cache(maxsize=2**15)
def _irrational_words(value: Irrational, digits: int) -> bytes:
    return _words(irrational_decimal(value.ball, digits), digits)


def _words(ball: Decimal, digits: int) -> bytes:
    return Decimals.of([[ball]], 1).widened(width_for(digits + 4)).words.tobytes()


def compiled(circuit: Circuit, digits: int, *, with_jacobian: bool = False) -> object:
    """Kept for as long as the circuit is."""
    wanted = _Compilation(kernel_module(), digits, with_jacobian)
    known = _compiled.setdefault(circuit, {})
    if wanted not in known:
        if with_jacobian:
            circuit.require_polynomial()
        words = b"".join([_constant(value, digits) for value in circuit.constants])
        constants = np.frombuffer(words, np.int64).reshape(len(circuit.constants), -1)
        lengths = [len(factors) // 2 for factors in circuit.sums]
        factors = list(chain.from_iterable(circuit.sums))
        roots = [n in circuit.inverse_roots for n in range(len(lengths))]
        known[wanted] = wanted.build.Circuit(
            constants, circuit.inputs, circuit.parameters, lengths, factors, roots, circuit.outputs, with_jacobian
        )
    return known[wanted]


@dataclass(frozen=True)
class Arithmetic:
    """The numbers in which a path is tracked, and how far each step reaches."""

    doubles: int  # so many in each number, with one path in each vector lane; 0 for integer limbs
    limbs: int  # that hold such a number
    order: int  # of the Taylor series
    tolerance: float  # the size of its last term
    enough: float  # a correction this small ends Newton's method
    noise: float  # and so does one this small, if rounding keeps it from shrinking
    most_steps: int
    is_patient: bool = False  # whether corrections may grow before they shrink

    @property
    def digits(self) -> int:
        return digits_for(53 * self.doubles if self.doubles else _LIMB_BITS * (self.limbs - 1))


def _wide(doubles: int, limbs: int, order: int, tolerance: float, digits: int) -> Arithmetic:
    """Rounding leaves corrections of 10^−digits times the condition number. A point whose last two corrections are
    below the cube root of 10^−digits is sharp enough for its series, as long as those corrections can be reached.
    """
    noise = 10.0 ** (-digits / 3)
    return Arithmetic(doubles, limbs, order, tolerance, max(noise**2, 1e-280), noise, 2000, is_patient=True)


def _long(limbs: int) -> Arithmetic:
    """A worse condition calls for a closer prediction."""
    order = min(5 * limbs, 60)
    return _wide(0, limbs, order, 10.0 ** (-2.5 * limbs), digits_for(_LIMB_BITS * (limbs - 1)))


LADDER = (
    Arithmetic(1, 3, 12, 1e-6, 1e-9, 1e-5, 400),
    _wide(2, 3, 12, 1e-6, 30),
    _wide(3, 4, 20, 1e-9, 48),
    *map(_long, (5, 6, 7, 8, 10, 12, 15, 21, 30)),
)
# A short series is cheaper for each step. A large system needs a closer prediction, or it leaves doubles too early.
_BRISK = Arithmetic(1, 3, 8, 1e-4, 1e-9, 1e-6, 400)
_ILL_CONDITIONED_FROM = 20  # unknowns


def no_coordinates(count: int) -> Points:
    return np.zeros((count, 0, 2), np.int64)


class Tracked(NamedTuple):
    ends: Points
    arrived: Mask
    is_hopeless: Mask  # the path seems to end on a multiple solution, so wider numbers will not help


def track(leg: Leg, starts: Points, arithmetic: Arithmetic, retry_level: int) -> Tracked:
    """Each retry takes shorter steps."""
    digits = max(arithmetic.digits, LADDER[2].digits)  # the short arithmetics share one compilation
    if arithmetic is LADDER[0] and len(leg.system.outputs) < _ILL_CONDITIONED_FROM:
        arithmetic = _BRISK
    ends = np.zeros((len(starts), len(leg.leave.outputs), 1 + arithmetic.limbs), np.int64)
    steps = np.zeros(len(starts), np.int32)
    kernel_module().track(
        compiled(leg.enter, digits),
        compiled(leg.system, digits, with_jacobian=True),
        None if leg.rechart is None else compiled(leg.rechart, digits),
        compiled(leg.leave, digits),
        arithmetic.doubles,
        arithmetic.order,
        arithmetic.tolerance / 1000**retry_level,
        arithmetic.enough / 1000**retry_level,
        arithmetic.noise,
        arithmetic.most_steps,
        arithmetic.is_patient,
        starts,
        ends,
        steps,
    )
    return Tracked(ends, steps > 0, steps < 0)


def to_decimals(points: Points, arithmetic: Arithmetic) -> Decimals:
    decimals = Decimals.zeros(len(points), points.shape[1], width_for(arithmetic.digits + 1))
    kernel_module().to_decimals(points, arithmetic.digits, decimals.words)
    return decimals


@dataclass(frozen=True)
class Claim:
    """A `Demand` on the simple zeros of a system, with the circuit that gives their values."""

    system: Circuit
    readout: Circuit
    point_digits: int
    value_digits: int
    within_guess: bool  # also that the zero lies in the balls of the guess


def prove(claim: Claim, guesses: Decimals, rough_bits: int) -> Proved:
    """The Krawczyk test, with Jacobians in about `rough_bits`."""
    count = len(guesses)
    needed = max(claim.point_digits, claim.value_digits) + guesses.columns + digits_for(rough_bits)
    if claim.within_guess:
        needed = max(needed, 18 * guesses.width + digits_for(rough_bits))
    digits = 36 * (needed // 36 + 1)  # nearby precisions share one compilation
    proved = Proved(
        Decimals.zeros(count, guesses.columns, width_for(claim.point_digits)),
        Decimals.zeros(count, len(claim.readout.outputs), width_for(claim.value_digits)),
        np.zeros(count, np.bool_),
    )
    kernel_module().prove(
        compiled(claim.system, digits, with_jacobian=True),
        compiled(claim.readout, digits),
        rough_bits,
        np.ascontiguousarray(guesses.words),
        claim.within_guess,
        claim.point_digits,
        claim.value_digits,
        proved.points.words,
        proved.values.words,
        proved.holds,
    )
    return proved


def enclose(circuit: Circuit, inputs: Decimals, bits: int) -> list[tuple[fmpq, fmpq]]:
    """The midpoint and the radius of each output, as the proofs use them. It is there to be tested against Arb."""
    mids, radii = np.zeros((2, 1, len(circuit.outputs), 101), np.int64)
    kernel_module().enclose(compiled(circuit, digits_for(bits) + 20), bits, inputs.words, mids, radii)
    return [(_exact_value(mid), _exact_value(radius)) for mid, radius in zip(mids[0].tolist(), radii[0].tolist())]


def _exact_value(words: list[int]) -> fmpq:
    exponent, *limbs = words
    return sum((limb * fmpq(2) ** (_LIMB_BITS * (exponent - k)) for k, limb in enumerate(limbs) if limb), fmpq(0))
