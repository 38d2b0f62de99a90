"""Results for computer algebra: Mathematica and SymPy. Exact where the result is."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from math import ceil, log10

from flint import acb, arb, fmpz, fmpz_poly

from .._algebra.exact import ExactNumber, rational_value
from .._algebra.roots import isolate_roots, refine_root
from .._balls import bits_for, clusters, precision, with_rising_precision
from .._jobs.progress import counted
from .._qsystem.orbit import ExactOrbit
from .._results.state import StateView
from .conventions import q_name
from .decimals import earned, energy_of, real_text, significand_and_exponent
from .listing import Listing

THETA_DIGITS = 45  # all that a stored θ has as a rule, whatever the digits of the result
_SPARE_DIGITS = 5  # printed beyond the precision that is stated for a θ
_LONGEST_LITERAL = 4000  # digits; Python refuses to read more than 4,300
_POWERS_OF_I = ("", "I*", "-", "-I*")  # as factors


def labels(state: StateView) -> dict[str, object]:
    return {
        "tableau": state.tableau,
        "momentum": state.momentum,
        "singular": state.singular,
        "multiplicity": state.multiplicity,
    }


def by_orbit(states: Iterable[StateView]) -> dict[ExactOrbit, list[StateView]]:
    """The exact ones, in the order of their first states."""
    orbits: dict[ExactOrbit, list[StateView]] = {}
    for state in states:
        if state.orbit is not None:
            orbits.setdefault(state.orbit, []).append(state)
    return orbits


def real_root_indices(members: list[StateView], orbit: ExactOrbit) -> dict[StateView, int]:
    """For each state with a real θ, how many real roots of the polynomial are smaller."""
    thetas = {state: state.stored_theta for state in members}
    real = {state: theta for state, theta in thetas.items() if isinstance(theta, arb)}
    if len(real) == orbit.degree:
        listed = list(real)
        increasing = clusters(list(real.values()))
        return {listed[index]: rank for rank, (index,) in enumerate(increasing)}
    # The other roots are in other sectors, not chosen, or not real.
    roots = [z for z in isolate_roots(orbit.polynomial, 256) if isinstance(z, arb)]
    return {state: sum(1 for root in roots if root < theta) for state, theta in real.items()}


def _complex(re: str, im: str) -> str:
    return re if im == "0" else f"{re} + ({im})*I"


def _sharpened(f: fmpz_poly, theta: acb, digits: int) -> acb:
    """The root of f in the ball, with this many digits however small it is. It must not be 0."""

    def root_in(bits: int) -> acb | None:
        root: acb = refine_root(f, theta, bits)[0]
        return root if root.rel_accuracy_bits() >= bits_for(digits) else None

    return with_rising_precision(root_in, bits_for(digits))


class _Language(ABC):
    """Both exports are a list with one set of named values for each state."""

    power = "^"

    def __init__(self, listing: Listing) -> None:
        """Its states must be of one problem."""
        self.states = [listing.entry(number).state for number in listing.numbers]
        self.orbits, self.conventions = by_orbit(self.states), listing.conventions
        self.header = [str(listing.headline), str(self.conventions), *self.conventions.notes]

    def integer(self, n: fmpz) -> str:
        return str(n)

    @abstractmethod
    def decimal(self, x: arb, digits: int) -> str: ...

    @abstractmethod
    def literal(self, value: object) -> str: ...

    @abstractmethod
    def call(self, function: str, argument: str) -> str: ...

    @abstractmethod
    def real_root(self, name: str, index: int) -> str:
        """The root of the named polynomial that has this many real roots below it."""

    @abstractmethod
    def complex_root(self, name: str, f: fmpz_poly, theta: acb) -> str:
        """The root of f in the ball, singled out by a decimal."""

    def total(self, terms: list[str]) -> str:
        return " + ".join(terms)

    def polynomial(self, coefficients: Iterable[str], variable: str) -> str:
        terms = []
        for power, c in enumerate(coefficients):
            if c != "0":
                terms.append(f"({c})" if power == 0 else f"({c})*{variable}{self.power}{power}")
        return self.total(terms if terms else ["0"])

    def integer_polynomial(self, p: fmpz_poly, variable: str) -> str:
        return self.polynomial(map(self.integer, p.coeffs()), variable)

    def exact(self, x: ExactNumber) -> str:
        """In terms of t, a root of the orbit's polynomial f: a polynomial over f′(t)."""
        value = rational_value(x)
        if value is None:
            top = self.integer_polynomial(x.numerator.numer(), "t")
            bottom = self.integer_polynomial(x.polynomial.derivative(), "t")
            return f"({top})/({self.integer(x.numerator.denom())}*({bottom}))"
        if value.q == 1:
            return self.literal(value.p)
        return f"{self.literal(value.p)}/{self.integer(value.q)}"

    def ball(self, z: acb, digits: int) -> str:
        return _complex(self.decimal(z.real, digits), self.decimal(z.imag, digits))

    def exact_q(self, q: list[ExactNumber]) -> str:
        coefficients = []
        for power, c in enumerate(q):
            phase = _POWERS_OF_I[self.conventions.quarter_turns(len(q) - 1, power)]
            coefficients.append(f"{phase}({self.exact(c)})" if c else "0")
        return self.polynomial(coefficients, "u")

    def orbit_values(self, orbit: ExactOrbit) -> dict[str, str]:
        """As functions of t."""
        values = {}
        if orbit.energy is not None:
            values["energy"] = self.exact(self.conventions.exact_energy(orbit.energy))
        for vertex in self.conventions.vertices:
            values[q_name(vertex)] = self.exact_q(orbit.q(*vertex))
        return values

    def state_values(self, state: StateView) -> dict[str, str]:
        """All that the state's orbit does not give."""
        values = {name: self.literal(value) for name, value in labels(state).items()}
        if state.orbit is not None:
            return values
        if self.conventions.chain.has_energy:
            values["energy"] = self.ball(acb(energy_of(state, self.conventions)), state.digits)
        for vertex in self.conventions.vertices:
            lower = [self.ball(c, state.digits) for c in self.conventions.coefficients(state, vertex)[:-1]]
            values[q_name(vertex)] = self.polynomial([*lower, "1"], "u")
        return values

    def orbit_calls(self) -> dict[StateView, str]:
        """For each exact state, its orbit's values at its θ. Orbit n is named orbit<n>, and its polynomial f<n>."""
        calls = {}
        for number, orbit in enumerate(self.orbits):
            indices = real_root_indices(self.orbits[orbit], orbit)
            for state in self.orbits[orbit]:
                if orbit.degree == 1:
                    theta = self.real_root(f"f{number}", 0)
                elif state in indices:
                    theta = self.real_root(f"f{number}", indices[state])
                else:
                    theta = self.complex_root(f"f{number}", orbit.polynomial, state.stored_theta)
                calls[state] = self.call(f"orbit{number}", theta)
        return calls


class Mathematica(_Language):
    """A precision mark `p promises a relative error below 10^−p, which p printed digits do not give."""

    def decimal(self, x: arb, digits: int) -> str:
        text, count = earned(x, digits + 1)
        if text == "0" or count == 1:  # a single digit that may be off by one promises nothing
            return "0"
        return self._marked(text, count - 1)

    def call(self, function: str, argument: str) -> str:
        return f"{function}[{argument}]"

    def real_root(self, name: str, index: int) -> str:
        return f"Root[{name}, {index + 1}]"

    def complex_root(self, name: str, f: fmpz_poly, theta: acb) -> str:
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
        return f"Root[{{{name}, {_complex(re, im)}}}]"

    def _marked(self, text: str, digits: int) -> str:
        mantissa, _, exponent = text.partition("e")
        marked = f"{mantissa}`{digits}"
        return f"{marked}*^{int(exponent)}" if exponent else marked

    def literal(self, value: object) -> str:
        if isinstance(value, tuple):
            return "{" + ", ".join(map(self.literal, value)) + "}"
        return str(value)

    def expression(self) -> str:
        def rules(values: dict[str, str]) -> str:
            return "{" + ", ".join(f'"{name}" -> {value}' for name, value in values.items()) + "}"

        def block(items: list[str]) -> str:
            return "{\n  " + ",\n  ".join(items) + "\n}"

        definitions = []
        for number, orbit in enumerate(self.orbits):
            definitions.append(f"f{number} = ({self.integer_polynomial(orbit.polynomial, '#1')} &)")
            definitions.append(f"orbit{number} = Function[t, {rules(self.orbit_values(orbit))}]")
        calls = self.orbit_calls()
        entries = []
        for state in counted(self.states):
            entry = rules(self.state_values(state))
            entries.append(f"Join[{entry}, {calls[state]}]" if state in calls else entry)
        comments = "".join(f"(* {line} *)\n" for line in self.header)
        if definitions:
            return f"{comments}With[{block(definitions)}, {block(entries)}]"
        return comments + block(entries)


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

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def real_root(self, name: str, index: int) -> str:
        return f"CRootOf({name}, {index})"

    def complex_root(self, name: str, f: fmpz_poly, theta: acb) -> str:
        return f"nearest_root({name}, {self.ball(theta, THETA_DIGITS)})"

    def literal(self, value: object) -> str:
        return f"Integer({self.integer(value)})" if isinstance(value, fmpz) else repr(value)

    def total(self, terms: list[str]) -> str:
        return f"Add({', '.join(terms)})"

    def statements(self, target: str) -> str:
        def mapping(values: dict[str, str]) -> str:
            return "{" + ", ".join(f'"{name}": {value}' for name, value in values.items()) + "}"

        lines = [f"# {line}" for line in self.header]
        for number, orbit in enumerate(self.orbits):
            highest_first = ", ".join(map(self.integer, reversed(orbit.polynomial.coeffs())))
            lines.append(f"f{number} = Poly([{highest_first}], x)")
            lines.append(f"orbit{number} = lambda t: {mapping(self.orbit_values(orbit))}")
        calls = self.orbit_calls()
        lines.append(f"{target} = [")
        for state in counted(self.states):
            entry = mapping(self.state_values(state))
            if state in calls:
                entry += f" | {calls[state]}"
            lines.append(f"    {entry},")
        lines.append("]")
        return "\n".join(lines) + "\n"
