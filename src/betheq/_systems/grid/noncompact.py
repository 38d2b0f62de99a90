"""Short forms for spin-j and non-compact chains."""

from dataclasses import replace
from itertools import pairwise

from ..._combinatorics.diagram import transpose
from ..._errors import InputError
from ..._qsystem.problem import DiagramProblem, expected, sl2_magnons
from ..._reading.numbers import Point
from ..._reading.text import MAX_ENTRIES, integer, integers, join, quote


def read_sl2_size(length: object, magnons: object) -> tuple[int, int]:
    return (
        integer(length, "the length of an sl(2) chain", 2, MAX_ENTRIES),
        integer(magnons, "the number of magnons", 0, MAX_ENTRIES),
    )


def sl2(length: int, spin: int) -> DiagramProblem:
    """The sl(2) chain of `length` sites of spin −1/2, with `spin` magnons."""
    length, spin = read_sl2_size(length, spin)
    zeros = [0] * (length - 2)
    return noncompact((spin, *zeros, -spin))


def noncompact(weights: object) -> DiagramProblem:
    """The multiplet with integer weights w_1 ≥ … ≥ w_L, of sum 0, of a non-compact chain."""
    w = integers(weights, "the weights", "2,0,-2")
    if not w or sum(w) != 0:
        given = join(w) if w else "none"
        raise InputError(f"the weights must add up to 0, but {given} add up to {sum(w)}")
    if any(first < second for first, second in pairwise(w)):
        raise InputError(f"the weights must not increase. Did you mean {join(sorted(w, reverse=True))}?")
    # An sl(2) chain is counted and solved without its diagram, so that only the height of a site is limited.
    columns = len(w) if sl2_magnons(w) is None else 1
    if max(w[0], -w[-1]) * columns > MAX_ENTRIES:
        raise InputError(f"these weights need more than {MAX_ENTRIES:,} boxes, the limit; use smaller ones")
    # w → −reverse(w) reverses the Dynkin diagram and keeps the momentum-carrying roots.
    dual = tuple(-x for x in reversed(w))
    cheaper = min(_columns(w), _columns(dual), key=lambda problem: sum(problem.diagram))
    if sl2_magnons(w) is None and not expected(cheaper):
        raise InputError(f"no multiplet has the weights {join(w)}")
    return replace(cheaper, weights=w)


def refuse_large_compact_chain(problem: DiagramProblem) -> None:
    """For the methods that work on the whole diagram."""
    if problem.weights is not None and sum(problem.diagram) > MAX_ENTRIES:
        raise InputError(
            f"the equivalent compact chain of {problem} has more than {MAX_ENTRIES:,} boxes, the limit for elimination "
            "and for complex inhomogeneities; use continuation with real ones, or a smaller chain"
        )


def _columns(weights: tuple[int, ...]) -> DiagramProblem:
    """The compact chain with these weights: sites are columns of height A = −w_L."""
    height = max(1, -weights[-1])
    diagram = transpose(tuple(w + height for w in weights if w + height))
    column = (1,) * height
    return DiagramProblem(diagram, sites=(column,) * len(weights), inhomogeneities=(Point(),) * len(weights))


def oscillators(b: object, f: object, a: object) -> DiagramProblem:
    """The psu(2,2|4) multiplet [b1 b2|f1 f2 f3 f4|a1 a2], in the grading where Konishi is [0 0|1 1 1 1|0 0]."""
    b, f, a = (integers(part, "the oscillator numbers", "0,0|1,1,1,1|0,0") for part in (b, f, a))
    if (len(b), len(f), len(a)) != (2, 4, 2) or min(b + f + a) < 0:
        raise InputError("give 2, 4 and 2 oscillator numbers, none negative, like 0,0|1,1,1,1|0,0")
    twice = sum(f) + sum(a) - sum(b)
    if twice % 2 or not 4 <= twice <= 2 * MAX_ENTRIES:
        raise InputError(
            f"the length (Σf + Σa − Σb)/2 = {quote(twice)}/2 must be an integer from 2 to {MAX_ENTRIES:,}; "
            "check the oscillator numbers"
        )
    length = twice // 2
    if b[0] > b[1] or a[0] < a[1] or any(x < y for x, y in pairwise((length, *f))):
        raise InputError(
            f"a highest weight has b1 ≤ b2, L ≥ f1 ≥ f2 ≥ f3 ≥ f4 and a1 ≥ a2 (here L = {length}); "
            "reorder the oscillator numbers"
        )
    w = [_count_above(f, j) - 2 for j in range(length)]
    for j in (0, 1):
        w[j] += a[j]
        w[-1 - j] -= b[1 - j]
    # The a's sit on columns that hold all four fermions, and the b's on columns that hold none.
    if _count_above(a, 0) > f[3] or _count_above(b, 0) > length - f[0]:
        raise InputError(
            "these oscillator numbers are not a highest weight in the grading where Konishi is "
            "[0 0|1 1 1 1|0 0]: f4 must be at least the number of non-zero a's, and L − f1 of non-zero b's"
        )
    return replace(noncompact(w), oscillators=(b, f, a))


def _count_above(numbers: tuple[int, ...], bound: int) -> int:
    return sum(1 for x in numbers if x > bound)
