"""Arrays of double balls enclose the exact results, as fractions give them."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from betheq._algebra.double_balls import DoubleBalls, distance_from_identity

midpoints = st.floats(-1e30, 1e30)
balls = st.tuples(midpoints, st.sampled_from([0, 1e-17, 1e-9, 0.3]), st.sampled_from([-1, 0, 1]))


def ball_and_point(mid, relative_radius, side):
    radius = abs(mid) * relative_radius
    return DoubleBalls(np.array([mid]), np.array([radius])), Fraction(mid) + side * Fraction(radius)


def holds(ball, value):
    return np.isinf(ball.radius[0]) or abs(Fraction(ball.mid[0]) - value) <= Fraction(ball.radius[0])


@given(balls, balls)
def test_each_operation_holds_its_result(first, second):
    (a, x), (b, y) = ball_and_point(*first), ball_and_point(*second)
    assert holds(a + b, x + y) and holds(a - b, x - y) and holds(a * b, x * y) and holds(-a, -x)
    if abs(x) > 1e-100:
        assert holds(a.reciprocal(), 1 / x)


@given(st.lists(midpoints, min_size=1, max_size=40))
def test_a_sum_holds_its_result(terms):
    row = np.array([terms])
    assert holds(DoubleBalls(row, 0 * row).row_sums(), sum(map(Fraction, terms)))


def test_a_ball_of_arb_is_enclosed():
    third = DoubleBalls.of([arb(1) / 3])
    assert holds(third, Fraction(1, 3)) and third.radius[0] < 1e-15


def test_a_ball_around_zero_has_no_reciprocal():
    assert np.isinf(DoubleBalls(np.array([1.0]), np.array([1.0])).reciprocal().radius[0])


@pytest.mark.parametrize("radius", [0, 1e-6])
def test_the_distance_from_the_identity_is_a_close_bound(radius):
    chance = np.random.default_rng(1)
    matrix, weights = chance.normal(size=(6, 6)), chance.uniform(1, 9, 6)
    inverse = np.linalg.inv(matrix)
    exact = np.vectorize(Fraction)
    corner = exact(matrix) + exact(radius * chance.choice([-1, 1], (6, 6)))
    defect = np.abs(exact(inverse) @ corner - np.eye(6, dtype=int))
    bound = distance_from_identity(inverse, DoubleBalls(matrix, np.full((6, 6), radius)), weights)
    assert max(defect @ exact(weights) / exact(weights)) <= bound < 1e-12 + 1000 * radius
