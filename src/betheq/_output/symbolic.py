"""Results for computer algebra: Mathematica and SymPy. Exact where the result is."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from math import ceil, log10
from typing import Any

from flint import acb, arb, fmpz, fmpz_poly

from .._algebra.balls import bits_for, clusters, precision
from .._algebra.exact import ExactNumber, rational_value
from .._algebra.roots import isolate_roots, refine_root
from .._qsystem.orbit import Orbit
from .._results.collection import StateSet, members
from .._results.state import State, stored_theta
from .columns import exported_vertices
from .conventions import Conventions
from .decimals import earned, energy_of, real_text, significand_and_exponent
from .tables import census_line

THETA_DIGITS = 45  # all that a stored θ has as a rule, whatever the digits of the result
_SPARE_DIGITS = 5  # printed beyond the precision that is stated for a θ
_LONGEST_LITERAL = 4000  # digits; Python refuses to read more than 4,300
_TURNS = ["", "I*", "-", "-I*"]


def labels(state: State) -> dict[str, Any]:
    return {name: getattr(state, name) for name in ("tableau", "momentum", "singular", "multiplicity")}


def real_root_indices(states: StateSet, orbit: Orbit) -> dict[State, int]:
    """For each state with a real θ, how many real roots of the polynomial are smaller."""
    conjugates = members(states, orbit)
    thetas = {state: theta for state in conjugates if isinstance(theta := stored_theta(state), arb)}
    if len(thetas) == orbit.degree:
        listed = list(thetas)
        return {listed[index]: rank for rank, (index,) in enumerate(clusters(list(thetas.values())))}
    # The other roots are in other sectors, or not real.
    roots = [z for z in isolate_roots(orbit.polynomial, 256) if isinstance(z, arb)]
    return {state: sum(bool(root < theta) for root in roots) for state, theta in thetas.items()}


def _complex(re: str, im: str) -> str:
    return re if im == "0" else f"{re} + ({im})*I"


def _sharpened(f: fmpz_poly, theta: acb, digits: int) -> acb:
    """The root of f in the ball, with this many digits however small it is. It must not be 0."""
    bits = bits_for(digits)
    while True:
        root: acb = refine_root(f, theta, bits)[0]
        if root.rel_accuracy_bits() >= bits_for(digits):
            return root
        bits *= 2


class _Language(ABC):
    """Both exports are a list with one set of named values for each state."""

    power = "^"

    def __init__(self, states: StateSet, conventions: Conventions) -> None:
        self.states, self.conventions = states, conventions
        self.header = [census_line(states), str(conventions)]

    def integer(self, n: fmpz) -> str:
        return str(n)

    @abstractmethod
    def decimal(self, x: arb, digits: int) -> str: ...

    @abstractmethod
    def near_root(self, f: fmpz_poly, theta: acb) -> str:
        """A decimal that singles out the root of f in the ball."""

    @abstractmethod
    def literal(self, value: Any) -> str: ...

    def polynomial(self, coefficients: Iterable[str], variable: str) -> str:
        terms = [f"({c})" + f"*{variable}{self.power}{n}" * (n > 0) for n, c in enumerate(coefficients) if c != "0"]
        return self.total(terms or ["0"])

    def total(self, terms: list[str]) -> str:
        return " + ".join(terms)

    def exact(self, x: ExactNumber) -> str:
        """In terms of t, a root of the orbit's polynomial."""
        value = rational_value(x)
        if value is not None:
            return f"{self.literal(value.p)}/{self.integer(value.q)}" if value.q != 1 else self.literal(value.p)
        top, bottom = (
            self.polynomial(map(self.integer, p.coeffs()), "t")
            for p in (x.numerator.numer(), x.polynomial.derivative())
        )
        return f"({top})/({self.integer(x.numerator.denom())}*({bottom}))"

    def ball(self, z: acb, digits: int) -> str:
        return _complex(self.decimal(z.real, digits), self.decimal(z.imag, digits))

    def orbit_values(self, orbit: Orbit) -> dict[str, str]:
        values = {} if orbit.energy is None else {"energy": self.exact(self.conventions.energy(orbit.energy))}
        for a, s in exported_vertices(self.states.problem):
            q = orbit.q(a, s)
            turns = (_TURNS[self.conventions.quarter_turns(len(q) - 1, n)] for n in range(len(q)))
            values[f"Q[{a},{s}]"] = self.polynomial(
                (f"{turn}({self.exact(c)})" if c else "0" for turn, c in zip(turns, q)), "u"
            )
        return values

    def state_values(self, state: State) -> dict[str, str]:
        values = {name: self.literal(value) for name, value in labels(state).items()}
        if not state.orbit:
            if state.energy is not None:
                values["energy"] = self.ball(acb(energy_of(state, self.conventions)), state.digits)
            for a, s in exported_vertices(state.problem):
                q = self.conventions.coefficients(state, a, s)
                values[f"Q[{a},{s}]"] = self.polynomial([*(self.ball(c, state.digits) for c in q[:-1]), "1"], "u")
        return values

    def roots(self) -> dict[State, tuple[int, int | str]]:
        """The number of each state's orbit; and the index of its θ from 0, or its value if that is not real."""
        found: dict[State, tuple[int, int | str]] = {}
        for number, orbit in enumerate(self.states.orbits):
            indices = real_root_indices(self.states, orbit)
            for state in members(self.states, orbit):
                if state in indices:
                    found[state] = number, indices[state]
                elif orbit.degree == 1:
                    found[state] = number, 0
                else:
                    found[state] = number, self.near_root(orbit.polynomial, stored_theta(state))
        return found


class Mathematica(_Language):
    """A precision mark `p promises a relative error below 10^−p, which p printed digits do not give."""

    def decimal(self, x: arb, digits: int) -> str:
        text, count = earned(x, digits + 1)
        if text == "0" or count == 1:  # a single digit that may be off by one promises nothing
            return "0"
        return self._marked(text, count - 1)

    def near_root(self, f: fmpz_poly, theta: acb) -> str:
        # Root[{f, x0}] needs one root, and no other, within the precision of x0. The stored ball isolates it.
        stated = max(THETA_DIGITS, ceil(theta.rel_accuracy_bits() * log10(2))) + 1
        printed = stated + _SPARE_DIGITS
        # With twice the digits, each part either has all its own or is negligible beside the other.
        root = _sharpened(f, theta, 2 * printed + 2)
        with precision(64):
            negligible = root.abs_lower() * arb(10) ** -printed
            re, im = (
                "0" if part.abs_upper() < negligible else self._marked(real_text(part, printed), stated)
                for part in (root.real, root.imag)
            )
        return _complex(re, im)

    def _marked(self, text: str, digits: int) -> str:
        mantissa, _, exponent = text.partition("e")
        return f"{mantissa}`{digits}" + (f"*^{int(exponent)}" if exponent else "")

    def literal(self, value: Any) -> str:
        return "{" + ", ".join(map(self.literal, value)) + "}" if isinstance(value, tuple) else str(value)

    def expression(self) -> str:
        def rules(values: dict[str, str]) -> str:
            return "{" + ", ".join(f'"{name}" -> {value}' for name, value in values.items()) + "}"

        definitions, entries, roots = [], [], self.roots()
        for n, orbit in enumerate(self.states.orbits):
            definitions.append(f"f{n} = ({self.polynomial(map(str, orbit.polynomial.coeffs()), '#1')} &)")
            definitions.append(f"orbit{n} = Function[t, {rules(self.orbit_values(orbit))}]")
        for state in self.states:
            entries.append(rules(self.state_values(state)))
            if state.orbit:
                n, which = roots[state]
                root = f"Root[f{n}, {which + 1}]" if isinstance(which, int) else f"Root[{{f{n}, {which}}}]"
                entries[-1] = f"Join[{entries[-1]}, orbit{n}[{root}]]"
        body = "{\n  " + ",\n  ".join(entries) + "\n}"
        body = "With[{\n  " + ",\n  ".join(definitions) + "\n}, " + body + "]" if definitions else body
        return "".join(f"(* {line} *)\n" for line in self.header) + body


class SymPy(_Language):
    power = "**"
    PRELUDE = (
        "from sympy import Add, CRootOf, Float, I, Integer, Poly, Symbol\n\n"
        'u, x = Symbol("u"), Symbol("x")\n\n\n'
        "def nearest_root(f, value):\n"
        f"    return min(f.all_roots(radicals=False), key=lambda root: abs(root.evalf({THETA_DIGITS}) - value))\n"
    )

    def integer(self, n: fmpz) -> str:
        return str(n) if n.bit_length() < bits_for(_LONGEST_LITERAL) else hex(int(n))

    def decimal(self, x: arb, digits: int) -> str:
        text, count = earned(x, digits)
        if text == "0":
            return "0"
        if len(text) < _LONGEST_LITERAL:
            return f'Float("{text}", {count})'
        significand, exponent = significand_and_exponent(text)
        return f"({self.literal(significand)}*Integer(10)**{exponent}).evalf({count})"

    def near_root(self, f: fmpz_poly, theta: acb) -> str:
        return self.ball(theta, THETA_DIGITS)

    def literal(self, value: Any) -> str:
        return f"Integer({self.integer(value)})" if isinstance(value, fmpz) else repr(value)

    def total(self, terms: list[str]) -> str:
        return f"Add({', '.join(terms)})"

    def statements(self, target: str) -> str:
        def mapping(values: dict[str, str]) -> str:
            return "{" + ", ".join(f'"{name}": {value}' for name, value in values.items()) + "}"

        lines, roots = [f"# {line}" for line in self.header], self.roots()
        for n, orbit in enumerate(self.states.orbits):
            lines.append(f"f{n} = Poly([{', '.join(map(self.integer, orbit.polynomial.coeffs()[::-1]))}], x)")
            lines.append(f"orbit{n} = lambda t: {mapping(self.orbit_values(orbit))}")
        lines.append(f"{target} = [")
        for state in self.states:
            entry = mapping(self.state_values(state))
            if state.orbit:
                n, which = roots[state]
                entry += f" | orbit{n}({'CRootOf' if isinstance(which, int) else 'nearest_root'}(f{n}, {which}))"
            lines.append(f"    {entry},")
        return "\n".join([*lines, "]", ""])
