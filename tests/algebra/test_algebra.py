"""Balls, roots, exact numbers and the Krawczyk test."""

import pickle
from fractions import Fraction
from math import prod

import pytest
from flint import acb, acb_poly, arb, arb_mat, ctx, fmpq, fmpq_poly, fmpz_poly
from helpers import high_precision
from hypothesis import given
from hypothesis import strategies as st

import betheq
from betheq import _balls as balls
from betheq._algebra.eigenvalues import eigenvalues
from betheq._algebra.exact import ExactNumber, radical
from betheq._algebra.krawczyk import Contraction, enclose
from betheq._algebra.polynomials import difference, psi
from betheq._algebra.real_roots import isolate_real_roots
from betheq._algebra.rings import Ring
from betheq._algebra.roots import enclose_roots, isolate_roots, refine_root

fractions = st.builds(fmpq, st.integers(-(10**12), 10**12), st.integers(1, 10**9))
FIELD = fmpz_poly([-7, 3, 0, 1, -4, 6])


def number(coefficients):
    """The exact number with these coefficients in the power basis."""
    return ExactNumber(FIELD, fmpq_poly(coefficients) * FIELD.derivative() % fmpq_poly(FIELD))


def test_a_nan_ball_passes_no_test():
    nan = arb.nan()
    assert nan.contains(1)
    assert not (balls.inside(arb(1), nan) or balls.agree(nan, arb(1)) or balls.accurate([nan], 1))
    assert balls.may_vanish(nan)


@given(st.lists(fractions, min_size=1, max_size=12))
def test_psi_inverts_the_difference(f):
    ring = Ring(fmpq(1))
    assert difference(ring, psi(ring, f)) == f


@given(st.lists(st.tuples(st.integers(-2, 2), st.integers(-1, 1)), min_size=1, max_size=6))
def test_roots_are_enclosed_with_their_multiplicity(points):
    with high_precision():
        true = [acb(x, y) / 3 for x, y in points]
        found = enclose_roots(acb_poly.from_roots(true).coeffs())
    assert len(found) == len(true)
    for z, point in zip(true, points):
        assert sum(ball.overlaps(z) and ball.rad() < 1e-20 for ball in found) == points.count(point)


def test_a_ball_without_a_root_is_rejected():
    root, _ = refine_root(fmpz_poly([-2, 0, 1]), arb("1.41421356 +/- 1e-8"), 300)
    with high_precision():
        assert root.contains(arb(2).sqrt()) and root.rad() < 2.0**-300
    with pytest.raises(betheq.ComputationError):
        refine_root(fmpz_poly([-2, 0, 1]), arb("1.41421366 +/- 1e-8"), 300)


@given(st.lists(fractions, min_size=1, max_size=5), st.lists(fractions.filter(bool), min_size=2, max_size=5))
def test_exact_arithmetic_agrees_with_the_power_basis(x, y):
    f, a, b = fmpq_poly(FIELD), number(x), number(y)
    assert (a * b + 2 - Fraction(1, 3) * a).power_basis() == (fmpq_poly(x) * fmpq_poly(y) + 2 - fmpq_poly(x) / 3) % f
    assert a / b * b == a and b**-2 * b**3 == b
    assert fmpq_poly(b.minimal_polynomial())(fmpq_poly(y)) % f == 0
    assert b.minimal_polynomial().degree() == 5 and b.trace() == -fmpq(*b.minimal_polynomial().coeffs()[-2:])
    assert pickle.loads(pickle.dumps(a)) == a


def test_exact_numbers_refuse_floats_and_other_fields():
    with pytest.raises(betheq.InputError, match="float"):
        number([0, 1]) * 0.5
    with pytest.raises(betheq.InputError, match="different fields"):
        number([0, 1]) + ExactNumber(fmpz_poly([-2, 0, 1]), fmpq_poly([1]))


class Square:
    """x² = c."""

    def __init__(self, c):
        self.c = c

    def values(self, x):
        return arb_mat([[x[0] * x[0] - self.c]])

    def jacobian(self, x):
        return arb_mat([[2 * x[0]]])


def test_krawczyk_proves_a_simple_zero_and_nothing_else():
    (ball,) = enclose(Square(2), [arb(1.4)], 500).balls
    with high_precision():
        assert ball.contains(arb(2).sqrt()) and ball.rad() < 2.0**-498
    assert enclose(Square(0), [arb(1e-30)], 100) is None
    assert enclose(Square(-1), [arb(0.3)], 100) is None
    assert enclose(Square(arb.nan()), [arb(1.4)], 100) is None
    assert enclose(Square(2), [arb.nan()], 100) is None


def test_krawczyk_rejects_a_box_beside_the_zero():
    x = [arb(1.41)]
    contraction = Contraction(Square(2), x, 64, arb(2.0**-5))
    step = contraction.step(x)
    assert contraction.krawczyk(x, step, contraction.norm(step), arb(2.0**-20)) is None
    (ball,) = contraction.krawczyk(x, step, contraction.norm(step), arb(2.0**-10))
    assert ball.contains(arb(2).sqrt()) and ball.rad() < 2.0**-8
    narrow = Contraction(Square(2), x, 64, arb(2.0**-12))
    assert narrow.krawczyk(x, step, narrow.norm(step), arb(2.0**-14)) is None


def test_the_callers_precision_is_left_alone():
    with ctx.workprec(77):
        solutions = betheq.solve((3, 2), digits=50)
        assert solutions[0].roots() and solutions.table() and ctx.prec == 77


def test_numbers_of_different_fields_are_never_silently_unequal():
    fours = [next(s.orbit.energy for s in betheq.solve(d) if abs(s.energy - 4) < 1e-9) for d in ((3, 3), (5, 1))]
    assert fours[0] == fours[1] and fours[0] != betheq.solve((3, 3))[0].orbit.energy
    roots = [ExactNumber(fmpz_poly([-n, 0, 1]), fmpq_poly([g])) for n, g in ((2, 4), (8, 8))]  # √2, twice
    with pytest.raises(betheq.InputError, match="conjugates"):
        _ = roots[0] == roots[1]


@given(st.sets(fractions, min_size=1, max_size=30))
def test_real_roots_are_isolated_or_left_to_flint(roots):
    f = prod(fmpz_poly([-x.p, x.q]) for x in roots)
    with high_precision():
        for found in filter(None, (isolate_real_roots(f, 128), isolate_roots(f, 128))):
            assert all(ball.rad() < 1e-20 for ball in found)
            assert [sum(ball.contains(x) for ball in found) for x in roots] == [1] * len(found)


def test_only_real_roots_take_the_fast_route():
    assert len(isolate_real_roots(fmpz_poly.chebyshev_t(200), 128)) == 200
    assert isolate_real_roots(fmpz_poly.chebyshev_t(30) * fmpz_poly([1, 0, 10**60]), 128) is None


@pytest.mark.parametrize("below", [{}, {(1, 0): arb(2)}])
def test_only_a_symmetric_matrix_has_certified_levels(below):
    with pytest.raises(betheq.ComputationError, match="not symmetric"):
        eigenvalues({(0, 0): arb(1), (0, 1): arb(1)} | below, 2, 60)


def test_a_wide_ball_names_no_radical():
    energy = betheq.solve((3, 3))[-1].orbit.energy
    assert [radical(energy, arb(x, r)) for x, r in [(8.6, 0.1), (1.4, 0.1), (5, 4)]] == [
        "5 + sqrt(13)",
        "5 - sqrt(13)",
        None,
    ]
