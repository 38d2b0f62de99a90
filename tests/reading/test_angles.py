"""Exact angles."""

import math
import warnings
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import betheq
from betheq._reading.angles import Angle, read_angle, read_angles


@pytest.mark.parametrize(
    ("typed", "radians", "half_turns"),
    [
        (0.3, "3/10", 0),
        ("pi/3", 0, "1/3"),
        ("2*pi/5", 0, "2/5"),
        ("π", 0, 1),
        ("1 - 2Pi", 1, -2),
        ("10^-3", "1/1000", 0),
    ],
)
def test_reading(typed, radians, half_turns):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert read_angle(typed, "angle") == Angle(Fraction(radians), Fraction(half_turns))


@pytest.mark.parametrize("typed", ["pi*pi", "1/pi", "pi^2", "1/0", "2i", 1j, None, True, math.nan, "", "9^9^9", [1, 2]])
def test_what_is_no_angle_is_refused(typed):
    with pytest.raises(betheq.InputError, match="cannot read angle"):
        read_angle(typed, "angle")


@pytest.mark.parametrize(("value", "text"), [(math.pi, "pi"), (math.pi / 3, "pi/3"), (-2 * math.pi / 5, r"-2\*pi/5")])
def test_a_rounded_multiple_of_pi_is_kept_with_a_warning(value, text):
    with pytest.warns(betheq.BetheWarning, match=f'write "{text}"'):
        assert read_angle(value, "angle") == Angle(Fraction(str(value)))


@settings(derandomize=True, max_examples=50)
@given(st.fractions(), st.fractions())
def test_the_text_reads_back(radians, half_turns):
    angle = Angle(radians, half_turns)
    assert read_angle(str(angle), "angle") == angle


def test_equality_mod_two_pi_is_exact():
    third, other, rounded = read_angles("pi/3, -5*pi/3, 1.0471975511965976", "angles")
    assert (third - (other)).is_whole_turns
    assert not (third - (rounded)).is_whole_turns
    assert not (third - (third + read_angle("pi", "angle"))).is_whole_turns


def test_the_ball_follows_the_precision():
    with ctx.workprec(300):
        ball = read_angle("1+pi/4", "angle").ball()
        assert ball.overlaps(1 + arb(1).atan())
        assert ball.rad() < 1e-85
