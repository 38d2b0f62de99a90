"""The Gaudin matrix, against derivatives of the Bethe equations and against the norms of explicit Bethe vectors."""

from functools import reduce
from itertools import permutations, product
from math import prod

import mpmath
import numpy as np
import pytest
from flint import acb_mat, arb, arb_mat
from helpers import high_precision, same

import betheq
from betheq import InputError


def regular(problem, **options):
    found = [state for state in betheq.solve(problem, exact=False, workers=1, **options) if not state.singular]
    assert found
    return found


def numbers(balls):
    return np.array([complex(x) for x in balls])


def matrix_of(state):
    matrix = state.gaudin()
    return numbers(matrix.entries()).reshape(matrix.nrows(), matrix.ncols())


def right_half(roots):
    return np.array([u for u in roots if (round(u.real, 12), u.imag) > (0, 0)])


def assert_derivatives(state, roots, ratio, matrix=None):
    """ratio(roots, j) is the left side of the j-th equation over its right side, up to a constant."""
    with mpmath.workdps(45):
        u, step = np.array([mpmath.mpc(x) for x in roots]), mpmath.mpf("1e-20")
        slopes = [
            [complex(0.5j * mpmath.log(ratio(u + h, j) / ratio(u - h, j)) / step) for h in np.eye(len(u)) * step]
            for j in range(len(u))
        ]
    np.testing.assert_allclose(matrix_of(state) if matrix is None else matrix, slopes, rtol=1e-7, atol=1e-10)


def e(n, x):
    return np.prod((x + 0.5j * n) / (x - 0.5j * n))


def one_level(spin, thetas):
    """Also the sl(2) chain, whose equations are the inverse of these."""
    return lambda u, j: (e(2 * spin, u[j] - np.array(thetas)) / e(2, u[j] - np.delete(u, j))) ** int(np.sign(spin))


@pytest.mark.parametrize(
    ("problem", "spin", "thetas"),
    [
        ((4, 3), 0.5, [0] * 7),
        ((3, 2), 0.5, [0, 1, -0.5, 0.25j, 2]),
        (betheq.twisted((2, 3), angles=1), 0.5, [0] * 5),
        (betheq.twisted((2, 2), eigenvalues=[1, 2]), 0.5, [0] * 4),
        (betheq.spin_chain(1, 5, 2), 1, [0] * 5),
        (betheq.spin_chain("3/2", 3, 3), 1.5, [0, 0.5, 2]),
        (betheq.sl2(3, 4), -0.5, [0] * 3),
        (betheq.sl2(3, 2), -0.5, [0, 1, 0.25j]),
        (betheq.spin_chain("-3/10", 3, 3), -0.3, [0, 0.5, 2]),
    ],
    ids=str,
)
def test_one_level(problem, spin, thetas):
    for state in regular(problem, inhomogeneities=thetas):
        roots = numbers(state.roots())
        assert_derivatives(state, roots, one_level(spin, thetas))


def nested(cartan, weights, length, depths, is_open):
    def ratio(u, j):
        value = e(weights[depths[j]], u[j]) ** (2 * length if is_open else length)
        for k, sign in product(range(len(u)), (1, -1) if is_open else (1,)):
            if k != j and (n := cartan[depths[j]][depths[k]]):
                value /= e(n, u[j] - sign * u[k])
        return value

    return ratio


SU3, TJ = [[2, -1], [-1, 2]], [[2, -1], [-1, 0]]


@pytest.mark.parametrize(
    ("problem", "cartan", "weights", "options"),
    [
        ((3, 2, 2), SU3, [1, 0], {}),
        ((4, 1, 1), [[0]], [1], {}),
        (betheq.twisted((2, 1, 1), angles=[0, 1, 2.5]), SU3, [1, 0], {}),
        (betheq.twisted((2, 1, 1), angles=[0, 1, 2.5], algebra="gl(2|1)"), TJ, [1, 0], {}),
        (betheq.twisted((1, 1, 2), angles=[0, 1, 2.5], algebra="gl(1|2)"), [[0, 1], [1, -2]], [1, 0], {}),
        (betheq.twisted((2, 2), angles=1, algebra="gl(0|2)"), [[-2]], [-1], {}),
        (betheq.open_chain((4, 2)), [[2]], [1], {}),
        (betheq.open_chain((3, 1, 1)), [[0]], [1], {}),
        (betheq.open_chain((2, 2, 2)), [[2, -1], [-1, 2]], [1, 0], {}),
        ((4, 2, 2), SU3, [2, 0], {"sites": [(2,)] * 4}),
        ((3, 3, 2), SU3, [0, 1], {"sites": [(1, 1)] * 4}),
    ],
    ids=str,
)
def test_nested_chains(problem, cartan, weights, options):
    is_open, tested = "free ends" in str(problem), 0
    for state in regular(problem, **options):
        levels = state.bethe_roots()
        if all(residual is not None for level in levels for residual in level.residuals):
            roots = [right_half(numbers(level.roots)) if is_open else numbers(level.roots) for level in levels]
            depths = [depth for depth, own in enumerate(roots) for _ in own]
            ratio = nested(cartan, weights, state.problem.length, depths, is_open)
            assert_derivatives(state, np.concatenate(roots), ratio)
            tested += 1
    assert tested


@pytest.mark.parametrize(("particles", "fields"), [((3, 2), (0.7, 0.45)), ((2, 3), (1.5, -0.4)), ((2, 2), (0, 2))])
def test_fields(particles, fields):
    free = nested([[2]], [1], sum(particles), [0, 0], is_open=True)
    h = [-x for x in fields] if particles[1] > particles[0] else fields

    def ratio(u, j):
        return free(u, j) * prod((1 - 1j * x * (u[j] - 0.5j)) / (1 + 1j * x * (u[j] + 0.5j)) for x in h)

    for state in regular(betheq.open_chain(particles, fields=fields)):
        assert_derivatives(state, right_half(numbers(state.roots())), ratio)


def test_another_path():
    for state in regular((3, 1, 1)):
        matrix = state.gaudin("aaa")
        roots = numbers(u for level in state.bethe_roots("aaa") for u in level.roots)
        ratio = nested(SU3, [1, 0], 5, [0, 0, 1], is_open=False)
        assert_derivatives(state, roots, ratio, numbers(matrix.entries()).reshape(3, 3))


def trigonometric(delta):
    """The function s and the angle of f_n(λ) = s(λ − in·angle/2)/s(λ + in·angle/2)."""
    return (np.sinh, np.arccos(delta)) if abs(delta) < 1 else (np.sin, np.arccosh(abs(delta)))


@pytest.mark.parametrize(("magnons", "delta"), [(2, 0.3), (3, -0.6), (2, 1.5), (2, -2)])
def test_xxz(magnons, delta):
    s, angle = np.frompyfunc(mpmath.sinh if abs(delta) < 1 else mpmath.sin, 1, 1), float(trigonometric(delta)[1])

    def f(n, x):
        return np.prod(s(x - 0.5j * n * angle) / s(x + 0.5j * n * angle))

    for state in regular(betheq.xxz(5, magnons, delta, 0.4)):
        assert_derivatives(state, numbers(state.roots()), lambda u, j: f(2, u[j] - np.delete(u, j)) / f(1, u[j]) ** 5)


def monodromy(laxes):
    """The product of matrices L[a, b] of operators on successive sites."""

    def joined(left, right):
        size = left.shape[-1] * right.shape[-1]
        return np.einsum("abij,bckl->acikjl", left, right).reshape(*left.shape[:2], size, size)

    return reduce(joined, laxes)


def spin_lax(u, spin, size):
    """u + iσ·S. At negative spin the module is cut off, and S⁺ = −(S⁻)†."""
    n = np.arange(size)
    lower, z = np.diag(np.sqrt(abs(n[1:] * (2 * spin - n[:-1]))), -1), np.diag(spin - n)
    return np.array(
        [[u * np.eye(size) + 1j * z, 1j * lower], [1j * np.sign(spin) * lower.T, u * np.eye(size) - 1j * z]]
    )


def squared_norm(creators):
    vector = reduce(lambda x, b: b @ x, creators, np.eye(len(creators[0]))[0])
    return np.vdot(vector, vector).real


def scattering(roots, s=lambda x: x, shift=1j):
    return np.prod([s(u - v + shift) / s(u - v) for u, v in permutations(roots, 2)])


@pytest.mark.parametrize(
    ("problem", "spin", "size"),
    [
        ((4, 3), 0.5, 2),
        (betheq.twisted((2, 3), angles=1), 0.5, 2),
        (betheq.spin_chain(1, 4, 2), 1, 3),
        (betheq.sl2(3, 3), -0.5, 4),
        (betheq.spin_chain("-3/10", 3, 2), -0.3, 3),
    ],
    ids=str,
)
def test_the_norm_of_gaudin_and_korepin(problem, spin, size):
    for state in regular(problem):
        roots, length = numbers(state.roots()), state.problem.length
        norm = squared_norm([monodromy([spin_lax(u, spin, size)] * length)[0, 1] for u in roots])
        factor = np.prod(roots**2 + spin**2) ** length * scattering(roots)
        assert norm == pytest.approx(factor * complex(state.gaudin().det()), rel=1e-8)


@pytest.mark.parametrize("delta", [0.3, 1.5])
def test_the_norm_of_xxz(delta):
    s, angle = trigonometric(delta)
    for state in regular(betheq.xxz(5, 2, delta, 0.4)):
        roots = numbers(state.roots())
        a, b, c = s(roots + 0.5j * angle), s(roots - 0.5j * angle), s(1j * angle)
        laxes = [
            np.array([[np.diag([x, y]), [[0, 0], [c, 0]]], [[[0, c], [0, 0]], np.diag([y, x])]]) for x, y in zip(a, b)
        ]
        factor = np.prod((a * b) ** 5 * abs(c)) * scattering(roots, s, 1j * angle)
        norm = squared_norm([monodromy([lax] * 5)[0, 1] for lax in laxes])
        assert norm == pytest.approx(abs(factor * complex(state.gaudin().det())), rel=1e-8)


def test_the_norm_with_free_ends():
    for state in regular(betheq.open_chain((3, 2))):
        roots, creators = right_half(numbers(state.roots())), []
        for u in roots:
            there, back = (monodromy([spin_lax(x, 0.5, 2)] * 5) for x in (u, -u))
            creators.append(there[0, 1] @ back[0, 0] - there[0, 0] @ back[0, 1])
        first, second = roots
        images = ((first + second) ** 2 + 1) / (first + second) ** 2
        factor = np.prod(roots**2 + 0.25) ** 11 / np.prod(roots**2) * scattering(roots) * images
        assert squared_norm(creators) == pytest.approx(abs(factor * complex(state.gaudin().det())), rel=1e-8)


def fundamental_monodromy(u, thetas, rank):
    swap = np.eye(rank**2).reshape((rank,) * 4).transpose(1, 0, 2, 3)
    one = np.multiply.outer(np.eye(rank), np.eye(rank))
    return monodromy([(u - theta - 0.5j) * one + 1j * swap for theta in thetas])


def test_the_nested_norm_of_reshetikhin():
    for state in regular(betheq.twisted((2, 1, 1), angles=[0, 1, 2.5])):
        outer, (inner,) = (numbers(level.roots) for level in state.bethe_roots())
        weights = fundamental_monodromy(inner, outer[::-1], 2)[0, 1, :, 0].reshape(2, 2).T
        first, second = (fundamental_monodromy(u, [0] * 4, 3)[0, 1:] for u in outer)
        vector = np.einsum("ab,aij,bj->i", weights, first, second[:, :, 0])
        factor = np.prod(outer**2 + 0.25) ** 4 * np.prod((outer - inner) ** 2 + 0.25) * scattering(outer)
        assert np.vdot(vector, vector) == pytest.approx(factor * complex(state.gaudin().det()), rel=1e-8)


def test_the_entries_have_their_digits():
    """The roots of the singlet of four sites are ±1/√12."""
    matrix = betheq.ground_state((2, 2), digits=60).gaudin()
    assert isinstance(matrix, arb_mat)
    with high_precision():
        assert all(same(x, arb(y)) and x.rad() < 1e-58 for x, y in zip(matrix.entries(), [10.5, 1.5, 1.5, 10.5]))


def test_a_string_that_is_nearly_exact():
    state = betheq.solve((58, 2), momentum=29, exact=False, workers=1)[0]
    matrix = state.gaudin()
    assert isinstance(matrix, acb_mat) and abs(matrix[0, 1]) > 1e70
    assert all(x.rad() < 1e-30 * x.abs_lower() for x in matrix.entries())


def test_the_vacuum_has_an_empty_matrix():
    assert regular((4,))[0].gaudin().det() == regular(betheq.sl2(3, 0))[0].gaudin().det() == 1


def test_states_that_are_not_regular_are_refused():
    (singular,) = [state for state in betheq.solve((2, 2), workers=1) if state.singular]
    with pytest.raises(InputError, match="0/0"):
        singular.gaudin()
    with pytest.raises(InputError, match="ill-defined"):
        regular((2, 2, 2), momentum=2)[0].gaudin()
    with pytest.raises(InputError, match="no Q-functions"):
        regular(betheq.xxz(4, 2, 0))[0].gaudin()


@pytest.mark.parametrize(
    "problem",
    [
        betheq.xxz(4, 2, 0.3),
        betheq.xxz(4, 2, 2, 0.4),
        betheq.twisted((2, 2), angles=1),
        betheq.open_chain((2, 2)),
        betheq.open_chain((3, 1), fields=(0.7, 0.45)),
        betheq.sl2(3, 2),
    ],
    ids=str,
)
def test_real_roots_give_a_real_matrix(problem):
    matrix = regular(problem)[-1].gaudin()
    assert isinstance(matrix, arb_mat) and matrix.det() > 0
