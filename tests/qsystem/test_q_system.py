"""The whole Q-system, the transfer matrix and the nested Bethe equations."""

from itertools import combinations, product

import oracles
import pytest
from flint import acb, acb_poly, fmpq_mpoly_ctx
from helpers import high_precision, same, solved, tiny

import betheq

U, THETA, I = fmpq_mpoly_ctx.get(("u", "theta", "i"), "lex").gens()  # noqa: E741


class Field:
    """Exact polynomials in u over Q(θ, i), with arithmetic of their own."""

    def __init__(self, orbit):
        self.f = self.of(orbit.polynomial)

    def of(self, p):
        return sum((c * THETA**n for n, c in enumerate(p.coeffs())), 0 * U)

    def polynomial(self, coefficients):
        return sum(self.of(c.power_basis()) * U**n for n, c in enumerate(coefficients))

    def reduce(self, p):
        return p % self.f % (I * I + 1)

    def shift(self, p, halves):
        return self.reduce(p.compose(U + halves * I / 2, THETA, I))

    def assert_wronskian(self, f, g, left):
        """f⁺g⁻ − f⁻g⁺ ∝ left, for monic polynomials."""
        excess = f.degrees()[0] - g.degrees()[0]
        wronskian = self.shift(f, 1) * self.shift(g, -1) - self.shift(f, -1) * self.shift(g, 1)
        assert excess != 0 and self.reduce(wronskian - I * excess * left) == 0


def boundary(diagram):
    rows = (*diagram, 0)
    return [(n, m) for n in range(len(rows)) for m in range(rows[n], rows[max(n - 1, 0)] + 1)]


def assert_all_relations(orbit, n, m):
    field = Field(orbit)
    system = orbit.q_system(n, m)
    assert len(system) == 2 ** (n + m)
    indices = [("b", a) for a in range(1, n + 1)] + [("f", j) for j in range(1, m + 1)]
    q = {frozenset([*product("b", a), *product("f", j)]): field.polynomial(p) for (a, j), p in system.items()}
    for base in q:
        for x, y in combinations([index for index in indices if index not in base], 2):
            if x[0] == y[0]:
                field.assert_wronskian(q[base | {x}], q[base | {y}], q[base] * q[base | {x, y}])
            else:
                field.assert_wronskian(q[base | {x, y}], q[base], q[base | {x}] * q[base | {y}])
    for a, s in product(range(n + 1), range(m + 1)):
        assert system[tuple(range(1, a + 1)), tuple(range(1, s + 1))] == orbit.q(a, s)


@pytest.mark.parametrize("diagram", oracles.diagrams(range(1, 7)), ids=str)
def test_every_qq_relation_holds_exactly(diagram):
    for orbit, point in product(solved(diagram).orbits, boundary(diagram)):
        assert_all_relations(orbit, *point)


def test_the_relations_hold_for_other_sites():
    for orbit, point in product(solved(betheq.spin_chain(1, 3, 2)).orbits, boundary((4, 2))):
        assert_all_relations(orbit, *point)


@pytest.mark.parametrize("diagram", [(2, 2), (4, 2), (3, 3), (5, 3), (6, 1)], ids=str)
def test_the_baxter_equation_holds_exactly(diagram):
    length = sum(diagram)
    for orbit in solved(diagram).orbits:
        field = Field(orbit)
        real, imaginary = map(field.polynomial, zip(*orbit.transfer()))
        t = field.shift(2 * U**length + real + I * imaginary, 1)
        for q in (field.polynomial(orbit.q_system(2, 0)[(index,), ()]) for index in (1, 2)):
            right = (U + I / 2) ** length * field.shift(q, -2) + (U - I / 2) ** length * field.shift(q, 2)
            assert field.reduce(t * q - right) == 0


@pytest.mark.parametrize("method", ["continuation", "elimination"])
def test_the_balls_hold_the_exact_q_system(method):
    with high_precision():
        for state in solved((3, 2, 1), method=method, digits=60):
            exact = state.orbit.q_system(2, 2)
            for key, q in state.q_system(2, 2).items():
                values = [acb_poly(c.power_basis())(state.theta) for c in exact[key]]
                assert all(tiny(x - y) for x, y in zip(values, q.coeffs(), strict=True))


def test_the_dual_q_of_the_vacuum():
    dual = betheq.state("1,2").q_system(2, 0)[(2,), ()]
    assert [float(c) for c in dual.coeffs()] == pytest.approx([0, 0.25, 0, 1])


def test_the_transfer_matrix_gives_the_energy():
    with high_precision():
        for state in solved((3, 2, 1, 1)):
            t = state.transfer()
            assert tiny(7 + acb(0, 1) * t[1] / t[0] - state.energy)


@pytest.mark.parametrize(
    ("path", "kinds"), [("aaa", "bb"), ("asa", "ff"), ("ssss", "bbb"), ("sas", "ff"), ("aas", "bf")]
)
def test_the_bethe_equations_hold_on_any_path(path, kinds):
    defined = 0
    for state in solved((4, 2, 1)):
        levels = state.bethe_roots(path)
        assert "".join(level.kind[0] for level in levels) == kinds
        residuals = [x for level in levels for x in level.residuals if x is not None]
        assert all(map(tiny, residuals))
        defined += len(residuals) == sum(len(level.roots) for level in levels)
    assert defined >= 30


def test_a_singular_state_says_where_its_equations_are_ill_defined():
    (state,) = (state for state in solved((3, 3)) if state.singular)
    (level,) = state.bethe_roots()
    assert [complex(z) for z in level.roots] == pytest.approx([-0.5j, 0, 0.5j])
    assert level.residuals[0] is level.residuals[2] is None and tiny(level.residuals[1])


def test_the_bethe_equations_of_other_sites():
    for problem in (betheq.spin_chain(1, 5, 2), betheq.sl2(3, 2)):
        residuals = [x for state in solved(problem) for level in state.bethe_roots() for x in level.residuals]
        assert all(tiny(x) for x in residuals if x is not None) and residuals.count(None) < len(residuals) / 2


def test_repeated_roots_keep_their_digits():
    state = solved((3, 3))[0]
    assert [complex(z) for z in state.roots(0, 0)] == [0] * 6
    states = solved(betheq.spin_chain(1, 4, 4)), solved((3, 2, 1)), solved((2, 2, 2))
    vertices = [(1, 0), (0, 1), (1, 1)]
    roots = [state.roots(*vertex) for solutions in states for state in solutions for vertex in vertices]
    assert any(same(x, y) for found in roots for x, y in combinations(found, 2))
    assert all(z.rad() < 1e-30 for found in roots for z in found)
