"""Decimal balls against exact fractions."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from betheq._algebra.decimals import Decimal, Decimals, enclosing, parse_decimal, rational_decimal

mantissas = st.integers(-(10**60), 10**60) | st.integers(-3, 3)
decimals = st.builds(Decimal, mantissas.map(str), st.integers(-400, 400), st.integers(0, 999), st.integers(-3, 70))
fractions = st.builds(fmpq, st.integers(-(10**12), 10**12), st.integers(1, 10**9))


def interval(ball):
    unit = Fraction(10) ** ball.exponent
    return int(ball.mantissa) * unit, ball.radius * unit * Fraction(10) ** ball.shift


def holds(ball, value, share=1):
    middle, radius = interval(ball)
    return abs(middle - Fraction(int(value.p), int(value.q))) <= share * radius


@settings(max_examples=200)
@given(st.lists(decimals, min_size=1, max_size=4))
def test_arrays_and_text_keep_every_ball(balls):
    table = Decimals.of([balls], len(balls))
    assert table.row(0) == table.widened(9).row(0) == balls
    assert [interval(parse_decimal(ball.text())) for ball in balls] == list(map(interval, balls))
    images = table.negated(np.ones(len(balls), bool)).row(0)
    assert list(map(interval, images)) == [(-middle, radius) for middle, radius in map(interval, balls)]


@settings(max_examples=200)
@given(decimals)
def test_what_is_read_from_a_ball_is_true(ball):
    table, (middle, radius) = Decimals.of([[ball]], 1), interval(ball)
    ((rough,),), ((error,),) = table.rough()
    assert error == np.inf or abs(Fraction(rough) - middle) + radius <= Fraction(error)
    assert table.may_vanish()[0, 0] or abs(middle) > radius
    if abs(middle) < 1e300:
        assert table.nearest_doubles()[0, 0] == float(middle)
    with ctx.workprec(3000):
        for end in (middle - radius, middle + radius):
            near_end = fmpq(end.numerator, end.denominator)
            assert table.number(0).overlaps(arb(near_end)) and table.rounded_balls()[0][0].overlaps(arb(near_end))


@given(fractions, st.integers(10, 400), st.integers(-300, 300), st.integers(1, 100))
def test_a_ball_is_enclosed_with_room_to_spare(value, bits, exponent, digits):
    value *= fmpq(10) ** exponent
    with ctx.workprec(bits):
        ball = enclosing(arb(value), digits)
    assert holds(ball, value, Fraction(999, 1000))


@given(fractions, st.integers(1, 60))
def test_a_fraction_keeps_its_digits(value, digits):
    ball = rational_decimal(value, digits)
    middle, radius = interval(ball)
    assert holds(ball, value) and radius <= abs(middle) / 10**digits and len(ball.mantissa.lstrip("-")) <= digits + 4


def test_a_long_radius_is_rounded_up():
    assert interval(parse_decimal("[1 +/- 1.234501e-3]")) == (1, Fraction(1235, 10**6))


@pytest.mark.parametrize(
    "text", ["", "nan", "[nan +/- inf]", "1e", "[1 +/- -1]", "1,2", "--1", "[1 +/- 1e-99999]", "１"]
)
def test_other_text_is_refused(text):
    with pytest.raises(ValueError):
        parse_decimal(text)
