"""Arithmetic on exact numbers, as people and programs write it."""

import contextlib
from fractions import Fraction

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import betheq
from betheq._qsystem.problem import read_problem
from betheq._reading.expression import Name, Operation, parse
from betheq._reading.numbers import Point, read_point, read_points
from betheq._systems.grid.chain import problem_from_json, problem_to_json


@pytest.mark.parametrize(
    ("typed", "re", "im"),
    [
        *[("(2*I)/3", 0, "2/3"), ("(-2*I)/3", 0, "-2/3"), ("1/2 - (3 I)/4", "1/2", "-3/4"), ("10^-3", "1/1000", 0)],
        *[("0.1`", "1/10", 0), ("0.1`20.", "1/10", 0), ("1.5``8*^-2", "3/200", 0), ("1.` + 2.` I", 1, 2)],
        *[("1+2im", 1, 2), ("1.0 - 2.5im", 1, "-5/2"), ("1//2 + 1//3*im", "1/2", "1/3")],
        *[("1.0d0", 1, 0), ("-0.25D+01", "-5/2", 0), ("2**3", 8, 0), ("1/2+1/3", "5/6", 0)],
        *[("½", "1/2", 0), ("-1½", "-3/2", 0), ("¾i", 0, "3/4"), ("1⁄3", "1/3", 0), ("1.5×10⁻³", "3/2000", 0)],
        *[("-2^2", -4, 0), ("2^3^2", 512, 0), ("(1+i)^-2", 0, "-1/2"), ("1/(2i)", 0, "-1/2"), ("I (1 + I)", -1, 1)],
        *[("i2/3", 0, "2/3"), ("1/2 j", 0, "1/2"), ("1 -2i", 1, -2), ("1 e -3", "1/1000", 0), ("['1.']", 1, 0)],
    ],
)
def test_the_notation_of_other_programs(typed, re, im):
    assert read_point(typed, "it") == (Fraction(re), Fraction(im))


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        *[("pi", "'pi' is not a rational"), ("2*Pi/5", "'Pi' is not a rational"), ("2π", "not a rational")],
        *[("sqrt(2)", "'sqrt' is a function"), ("Sqrt[2]", "function"), ("2^(1/2)", "exponent is an integer")],
        *[("1/(1-1)", "divides by zero"), ("0^-1", "divides by zero"), ("(1+2", "ends too early"), ("", "empty")],
        *[("1+-2i", "two signs"), ("1 -2", "two numbers"), ("1/2im", "multiply or divide"), ("1 1/2", "follow")],
        *[("0.123(4)", "follow"), ("1/2/2024", "date"), ("2024-01-02", "date"), ("0.1000-100", "Fortran")],
        *[("1e99999", "digits"), ("9" * 5000, "digits"), ("99^4000", "digits"), ("1e3000*1e3000", "digits")],
        *[("9^9^9", "exponent"), ("(" * 5000 + "1" + ")" * 5000, "brackets"), ("(" * 100, "ends too early")],
    ],
    ids=lambda text: text[:20],
)
def test_a_refusal_gives_the_place_and_the_reason(typed, reason):
    with pytest.raises(betheq.InputError, match=f"entry 2 of the inhomogeneities.*{reason}"):
        betheq.count((1, 1), inhomogeneities=["0", typed])


@pytest.mark.parametrize(
    "typed", ["{0, (2*I)/3, (-2*I)/3}", "[0, 2im/3, -2im/3]", "0 2i/3 -2i/3", "0  0 + 2/3 I  0 - 2/3 I", "0,0;⅔i;-⅔i"]
)
def test_a_list_as_people_paste_it(typed):
    assert read_points(typed, "them") == ((0, 0), (0, Fraction(2, 3)), (0, Fraction(-2, 3)))


def test_the_parser_leaves_names_to_its_caller():
    assert parse("2*pi/5") == parse("2pi/5") == Operation("/", Operation("*", 2, Name("pi")), 5)


@pytest.mark.parametrize("typed", ["0,1e-300,2e-300,1", "1e3999,1e-3999,7^-4000+3^4000*i,-i/7^4000"])
def test_long_numbers_are_read_back_from_a_saved_problem(typed):
    problem = read_problem("2,2", inhomogeneities=typed)
    assert problem_from_json(problem_to_json(problem)) == problem


@given(st.fractions(), st.fractions(), st.integers(-1000, 1000))
def test_a_printed_point_is_read_back(re, im, exponent):
    point = Point(re * Fraction(10) ** exponent, im)
    assert read_point(str(point), "it") == point


def combine(parts):
    operations = st.tuples(parts, st.sampled_from(["+", "-", "*", "/"]), parts).map(" ".join)
    powers = st.builds("({})^{}".format, parts, st.integers(-2, 3))
    return operations | powers | parts.map("(-({}))".format)


@settings(max_examples=200)
@given(st.recursive(st.sampled_from(["1", "2", "7", "0.25", "3e-2", "I"]), combine, max_leaves=6))
def test_arithmetic_agrees_with_sympy(text):
    try:
        point = read_point(text, "it")
    except betheq.InputError as error:
        assert "divides by zero" in str(error)
        assume(False)
    assert point == sympy.sympify(text, rational=True).as_real_imag()


@settings(max_examples=500)
@given(st.text("0123456789.+-*/^()` eidI½²", max_size=14))
def test_whatever_is_accepted_is_read_back(text):
    point = Point()
    with contextlib.suppress(betheq.InputError):
        point = read_point(text, "it")
    assert read_point(str(point), "it") == point
