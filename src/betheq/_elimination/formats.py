"""Polynomial equations in the input languages of other programs."""

import re
from collections.abc import Callable, Sequence

from flint import fmpq_mpoly

Writer = Callable[[Sequence[str], Sequence[fmpq_mpoly]], str]


def _modulo(p: fmpq_mpoly, prime: int) -> fmpq_mpoly:
    return p.context().from_dict({monomial: c.p % prime for monomial, c in p.terms()})


def _expressions(polynomials: Sequence[fmpq_mpoly], prime: int = 0) -> list[str]:
    if prime:  # msolve reads these coefficients as machine words
        polynomials = [_modulo(p, prime) for p in polynomials]
    return [str(p) for p in polynomials if not p.is_zero()]


def text(variables: Sequence[str], polynomials: Sequence[fmpq_mpoly]) -> str:
    return "".join(f"{p} = 0\n" for p in _expressions(polynomials))


def msolve(variables: Sequence[str], polynomials: Sequence[fmpq_mpoly], prime: int = 0) -> str:
    names, equations = _at_least_one(variables, _expressions(polynomials, prime))
    body = ",\n".join(equations).replace(" ", "")
    return f"{','.join(names)}\n{prime}\n{body}\n"


def singular(variables: Sequence[str], polynomials: Sequence[fmpq_mpoly]) -> str:
    names, equations = _at_least_one(variables, _expressions(polynomials))
    body = ",\n  ".join(equations)
    return (
        f"ring R = 0, ({', '.join(names)}), dp;\nideal equations =\n  {body};\n"
        "// The number of solutions with multiplicity, or -1 for infinitely many.\nvdim(std(equations));\n"
    )


def sympy(variables: Sequence[str], polynomials: Sequence[fmpq_mpoly]) -> str:
    names = "".join(f"{name}, " for name in variables)
    body = "".join(f"    {p.replace('^', '**')},\n" for p in _expressions(polynomials))
    symbols = f"({names}) = symbols({list(variables)})" if variables else "()"
    return f"from sympy import symbols\n\nvariables = {symbols}\nequations = [\n{body}]\n"


def mathematica(variables: Sequence[str], polynomials: Sequence[fmpq_mpoly]) -> str:
    body = ",\n  ".join(f"{p} == 0" for p in _expressions(polynomials))
    source = f"variables = {{{', '.join(variables)}}};\nequations = {{\n  {body}\n}};\n"
    return re.sub(r"([cd])_(\d+)_(\d+)_(\d+)", r"\1[\2, \3, \4]", source)


def _at_least_one(variables: Sequence[str], equations: list[str]) -> tuple[Sequence[str], list[str]]:
    """These programs need a variable and an equation."""
    if not variables:
        return ["x"], ["x", *equations]
    if not equations:
        return variables, ["0"]
    return variables, equations


WRITERS: dict[str, Writer] = {
    "text": text,
    "mathematica": mathematica,
    "singular": singular,
    "msolve": msolve,
    "sympy": sympy,
}
