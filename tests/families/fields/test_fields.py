"""The open chain with fields, against its Hamiltonian."""

import numpy as np
import pytest
from helpers import slow, solved
from hypothesis import given
from hypothesis import strategies as st
from oracles.spin_half import field_levels

import betheq
from betheq._families.fields.problem import chain_with_fields

pytestmark = pytest.mark.filterwarnings("ignore::betheq.BetheWarning")
numbers = st.fractions(-3, 3, max_denominator=6)
sectors = st.integers(1, 5).flatmap(lambda length: st.tuples(st.just(length), st.integers(0, length)))


def numeric(problem, **options):
    return solved(problem, exact=False, workers=1, **options)


FIELDS = [(0.7, 0.45), (1, -1), (0, 2), (-1, 0), (1, 1), (-1, -1), (2, 2), (-2, -2), (0.5, -1), (-3, 0.2)]


def check_fields(length, magnons, fields):
    found = betheq.solve(chain_with_fields((length - magnons, magnons), fields), exact=False, workers=1)
    np.testing.assert_allclose(found.energies, field_levels(length, magnons, *map(float, fields)), atol=1e-9)


@pytest.mark.parametrize("fields", FIELDS)
def test_fields_at_special_values(fields):
    for length, magnons in [(6, 3), (5, 1), (5, 4), (2, 1), (3, 0), (1, 1)]:
        check_fields(length, magnons, fields)


@given(sectors, st.tuples(numbers, numbers).filter(any))
def test_any_fields(sector, fields):
    check_fields(*sector, fields)


def test_roots_with_fields_solve_the_textbook_equations():
    for state in numeric(chain_with_fields((3, 2), (0.7, 0.45))):
        u = np.array([complex(root) for root in state.roots()])
        ends = np.prod([(1 - 1j * h * (u - 0.5j)) / (1 + 1j * h * (u + 0.5j)) for h in (0.7, 0.45)], axis=0)
        scattering = -((u[:, None] - u + 1j) / (u[:, None] - u - 1j)).prod(axis=1)
        np.testing.assert_allclose(ends * ((u + 0.5j) / (u - 0.5j)) ** 11, scattering, rtol=1e-6)
        np.testing.assert_allclose((0.5 / (u**2 + 0.25)).sum(), float(state.energy), atol=1e-8)
        t, q = (np.polynomial.Polynomial([complex(c) for c in f.coeffs()]) for f in (state.transfer(), state.q()))
        x = 0.3
        terms = (1 - 0.7j * (x - 0.5j)) * (1 - 0.45j * (x - 0.5j)) * (x + 0.5j) ** 11 * q(x - 1j)
        np.testing.assert_allclose(t(x) * q(x), 2 * terms.real)


@pytest.mark.parametrize("length", slow(range(1, 11)))
def test_every_sector(length):
    for magnons in range(length + 1):
        for fields in FIELDS + np.random.default_rng(length).uniform(-3, 3, (4, 2)).round(3).tolist():
            check_fields(length, magnons, fields)


@pytest.mark.parametrize(("particles", "fields"), [((89, 1), (-1, -1)), ((1, 99), (1, 1))])
def test_one_magnon_that_is_bound_to_both_ends(particles, fields):
    length, sign = sum(particles), 1 if particles[1] == 1 else -1
    matrix = 2 * np.eye(length) - np.eye(length, k=1) - np.eye(length, k=-1)
    matrix[[0, -1], [0, -1]] = 1 + sign * np.array(fields)
    wanted = np.linalg.eigvalsh(matrix) + (sum(fields) if sign < 0 else 0)
    np.testing.assert_allclose(numeric(chain_with_fields(particles, fields)).energies, wanted, atol=1e-9)


@pytest.mark.parametrize("field", [-9, -3, 6])
def test_two_bound_states_keep_their_labels(field):
    problem = chain_with_fields((11, 1), (field, field))
    tracked, closed = (numeric(problem, method=method) for method in ("continuation", "closed form"))
    assert [state.tableau for state in tracked] == [state.tableau for state in closed]
