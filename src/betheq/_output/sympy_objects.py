"""Results as live SymPy expressions."""

from typing import Any

from flint import acb, arb

from .._algebra.exact import ExactNumber, rational_value
from .._errors import InputError
from .._results.collection import StateSet, members
from .._results.state import stored_theta
from .columns import exported_vertices
from .conventions import Conventions
from .decimals import earned, energy_of, significand_and_exponent
from .symbolic import THETA_DIGITS, labels, real_root_indices


def to_sympy(states: StateSet, conventions: Conventions) -> list[dict[str, Any]]:
    try:
        from sympy import Add, CRootOf, I, Poly, Rational, Symbol
    except ImportError:
        raise InputError("this needs SymPy; install it with: pip install sympy") from None

    def series(coefficients: list[Any], variable: Any) -> Any:
        return Add(*(c * variable**n for n, c in enumerate(coefficients)))

    def real_decimal(x: arb, digits: int) -> Any:
        text, count = earned(x, digits)
        significand, exponent = significand_and_exponent(text)
        return (int(significand) * Rational(10) ** exponent).evalf(count)

    def decimal(z: acb, digits: int = states.digits) -> Any:
        return real_decimal(z.real, digits) + I * real_decimal(z.imag, digits)

    def exact(x: ExactNumber, theta: Any) -> Any:
        if (value := rational_value(x)) is not None:
            return Rational(int(value.p), int(value.q))
        top, bottom = (
            series(list(map(int, p.coeffs())), theta) for p in (x.numerator.numer(), x.polynomial.derivative())
        )
        return top / bottom / int(x.numerator.denom())

    thetas: dict[Any, Any] = {}
    for orbit in states.orbits:
        f = Poly(list(map(int, orbit.polynomial.coeffs()[::-1])), Symbol("x"))
        indices = real_root_indices(states, orbit)
        thetas |= {state: CRootOf(f, index) for state, index in indices.items()}
        others = [state for state in members(states, orbit) if state not in indices]
        roots = {z: z.evalf(THETA_DIGITS) for z in f.all_roots(radicals=False)} if others else {}
        for state in others:
            near = decimal(stored_theta(state), THETA_DIGITS)
            distances = {z: abs(value - near) for z, value in roots.items()}
            thetas[state] = min(distances, key=distances.__getitem__)
    rows = []
    for state in states:
        row, form = labels(state), state.orbit
        if form and form.energy is not None:
            row["energy"] = exact(conventions.energy(form.energy), thetas[state])
        elif state.energy is not None:
            row["energy"] = decimal(acb(energy_of(state, conventions)))
        for a, s in exported_vertices(states.problem):
            if form:
                q = [exact(c, thetas[state]) for c in form.q(a, s)]
                q = [c * I ** conventions.quarter_turns(len(q) - 1, n) for n, c in enumerate(q)]
            else:
                q = [*map(decimal, conventions.coefficients(state, a, s)[:-1]), 1]
            row[f"Q[{a},{s}]"] = series(q, Symbol("u"))
        rows.append(row)
    return rows
