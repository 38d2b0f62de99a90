"""Results as live SymPy expressions."""

from collections.abc import Iterable
from typing import Any

from flint import acb, arb, fmpz_poly

from .._algebra.exact import ExactNumber, rational_value
from .._errors import InputError
from .._qsystem.orbit import ExactOrbit
from .._results.state import StateView
from .conventions import Conventions, q_name
from .decimals import earned, energy_of, significand_and_exponent
from .listing import Listing
from .symbolic import THETA_DIGITS, by_orbit, labels, real_root_indices

Expr = Any  # of SymPy, which need not be installed


def to_sympy(listing: Listing) -> list[dict[str, Expr]]:
    entries = list(listing.entries())
    thetas: dict[StateView, Expr] = {}
    for orbit, members in by_orbit(entry.state for entry in entries).items():
        thetas |= _Converter(listing.conventions).thetas(members, orbit)
    rows = []
    for entry in entries:
        state, converter = entry.state, _Converter(entry.conventions)
        if state.orbit is None:
            values = converter.numeric_values(state)
        else:
            values = converter.exact_values(state.orbit, thetas[state])
        rows.append(labels(state) | values)
    return rows


class _Converter:
    def __init__(self, conventions: Conventions) -> None:
        try:
            import sympy
        except ImportError:
            raise InputError("this needs SymPy; install it with: pip install sympy") from None
        self.sympy = sympy
        self.conventions = conventions
        self.u = sympy.Symbol("u")

    def thetas(self, members: list[StateView], orbit: ExactOrbit) -> dict[StateView, Expr]:
        """The root of the orbit's polynomial that each of its states is."""
        highest_first = [int(c) for c in reversed(orbit.polynomial.coeffs())]
        f = self.sympy.Poly(highest_first, self.sympy.Symbol("x"))
        thetas = {state: self.sympy.CRootOf(f, index) for state, index in real_root_indices(members, orbit).items()}
        not_real = [state for state in members if state not in thetas]
        if not not_real:
            return thetas
        decimals = {root: root.evalf(THETA_DIGITS) for root in f.all_roots(radicals=False)}
        for state in not_real:
            near = self._decimal(state.stored_theta, THETA_DIGITS)
            distances = {root: abs(value - near) for root, value in decimals.items()}
            thetas[state] = min(distances, key=distances.__getitem__)
        return thetas

    def exact_values(self, orbit: ExactOrbit, theta: Expr) -> dict[str, Expr]:
        values = {}
        if orbit.energy is not None:
            values["energy"] = self._exact(self.conventions.exact_energy(orbit.energy), theta)
        for vertex in self.conventions.vertices:
            q = orbit.q(*vertex)
            phases = [self.sympy.I ** self.conventions.quarter_turns(len(q) - 1, power) for power in range(len(q))]
            coefficients = [self._exact(c, theta) * phase for c, phase in zip(q, phases)]
            values[q_name(vertex)] = self._polynomial(coefficients, self.u)
        return values

    def numeric_values(self, state: StateView) -> dict[str, Expr]:
        values = {}
        if self.conventions.chain.has_energy:
            values["energy"] = self._decimal(acb(energy_of(state, self.conventions)), state.digits)
        for vertex in self.conventions.vertices:
            lower = [self._decimal(c, state.digits) for c in self.conventions.coefficients(state, vertex)[:-1]]
            values[q_name(vertex)] = self._polynomial([*lower, 1], self.u)
        return values

    def _polynomial(self, coefficients: Iterable[Expr], variable: Expr) -> Expr:
        return self.sympy.Add(*(c * variable**power for power, c in enumerate(coefficients)))

    def _value_at(self, p: fmpz_poly, theta: Expr) -> Expr:
        return self._polynomial(map(int, p.coeffs()), theta)

    def _exact(self, x: ExactNumber, theta: Expr) -> Expr:
        """A polynomial in θ, over f′(θ)."""
        value = rational_value(x)
        if value is not None:
            return self.sympy.Rational(int(value.p), int(value.q))
        top = self._value_at(x.numerator.numer(), theta)
        bottom = self._value_at(x.polynomial.derivative(), theta)
        return top / bottom / int(x.numerator.denom())

    def _decimal(self, z: acb, digits: int) -> Expr:
        return self._real_decimal(z.real, digits) + self.sympy.I * self._real_decimal(z.imag, digits)

    def _real_decimal(self, x: arb, digits: int) -> Expr:
        text, count = earned(x, digits)
        significand, exponent = significand_and_exponent(text)
        return (int(significand) * self.sympy.Rational(10) ** exponent).evalf(count)
