"""Each export is read back by a parser that is not ours."""

import csv
import io
import json
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import acb, arb, fmpz_poly
from helpers import high_precision, output_of, program, solved
from sympy.parsing.mathematica import MathematicaParser

import betheq
from betheq._display.decimals import earned

U = sympy.Symbol("u")
CASES = {
    "exact": lambda: solved((4, 2)),
    "nested": lambda: solved((2, 2, 1), method="elimination"),
    "sector": lambda: solved((5, 2), momentum=3),
    "numeric": lambda: solved((3, 2, 1), exact=False),
    "complex": lambda: solved((2, 1), inhomogeneities="0,2i,-2i"),
    "adjoint": lambda: solved((3, 2, 1), sites=((2, 1), (2, 1))),
}


def assert_same_values(rows, solutions, hbar=1j):
    """rows: for each state a dict of SymPy expressions."""
    assert len(rows) == len(solutions)
    for row, state in zip(rows, solutions):
        if state.energy is not None:
            assert abs(row["energy"].evalf(40) - sympy.Float(state.energy.str(30, radius=False), 40)) < 1e-27
            assert row["momentum"] == state.momentum
        q = state.q()
        wanted = complex(q(acb(0.7j / hbar))) / (1j / hbar) ** q.degree()
        assert complex(row["Q[1,0]"].subs(U, sympy.Rational(7, 10)).evalf(30)) == pytest.approx(wanted, abs=1e-13)


def evaluate_mathematica(text):
    """SymPy parses the text; these few rules give its forms their documented meaning."""
    parser = MathematicaParser()
    text = re.sub(r"\(\*.*?\*\)", "", text)
    text = re.sub(r"([\d.]+)`\d+(?:\*\^(-?\d+))?", lambda m: f"({m[1]}*10^({m[2] or 0}))", text)
    tree = parser._from_tokens_to_fullformlist(parser._from_mathematica_to_tokens(text.replace("\n", " ")))

    def value(node, names):
        if isinstance(node, str):
            return names[node] if node in names else sympy.Rational(node)
        head, *parts = node
        if head == "With":
            return value(parts[1], names | {name: value(item, names) for _, name, item in parts[0][1:]})
        if head == "Function":
            return lambda x: value(parts[-1], names | {parts[0] if len(parts) == 2 else "#": x})
        if head in ("Slot", "_Str"):
            return names["#"] if head == "Slot" else parts[0]
        return names[head](*(value(part, names) for part in parts))

    def root(f, index=None):
        if index:  # real roots come first, in increasing order
            return sympy.real_roots(f(sympy.Symbol("x")), radicals=False)[index - 1]
        return min(sympy.Poly(f[0](sympy.Symbol("x"))).all_roots(), key=lambda z: abs(z.evalf() - f[1]))

    forms = {"List": lambda *x: list(x), "Rule": lambda *x: x, "Join": lambda x, y: x + y, "Root": root}
    forms |= {"Plus": sympy.Add, "Times": sympy.Mul, "Power": sympy.Pow, "I": sympy.I, "u": U}
    return value(tree, forms | {"True": True, "False": False, "None": None})


@pytest.mark.parametrize("hbar", [1j, 1])
@pytest.mark.parametrize("case", CASES)
def test_symbolic_exports(case, hbar):
    solutions, names = CASES[case](), {}
    exec(solutions.export("sympy", hbar=hbar), names)
    assert_same_values(names["solutions"], solutions, hbar)
    assert_same_values(solutions.to_sympy(hbar=hbar), solutions, hbar)
    assert_same_values(
        list(map(dict, evaluate_mathematica(solutions.export("mathematica", hbar=hbar)))), solutions, hbar
    )


@pytest.mark.parametrize("case", CASES)
def test_csv_and_numpy(case, tmp_path):
    solutions = CASES[case]()
    solutions.save(tmp_path / "out.npy")
    rows, array = list(csv.DictReader(io.StringIO(solutions.export("csv")))), np.load(tmp_path / "out.npy")
    for row, entry, state in zip(rows, array, solutions, strict=True):
        roots = [complex(z) for z in state.roots()]
        listed = [complex(float(row[f"roots_1_0_{n}_re"]), float(row[f"roots_1_0_{n}_im"])) for n in range(len(roots))]
        assert listed == pytest.approx(roots) and list(entry["roots_1_0"]) == pytest.approx(roots)
        assert (row["hbar"], entry["hbar"], row["singular"]) == ("i", b"i", str(int(state.singular)))
        if state.energy is not None:
            assert float(row["energy"]) == pytest.approx(float(state.energy), abs=1e-14) == entry["energy"]
        if state.tableau:
            assert tuple(map(tuple, json.loads(row["tableau"]))) == state.tableau


def test_pdflatex_typesets_the_same_energies(tmp_path):
    results = solved((4, 2)), solved(betheq.oscillators((0, 0), (2, 2, 2, 2), (0, 0))), CASES["complex"]()
    tables = "".join(result.export("latex") for result in results)
    preamble = r"\pdfcompresslevel=0 \documentclass{article}\usepackage{longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + "\n" + tables + r"\end{document}")
    output_of(program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "paper.tex", cwd=tmp_path)
    pieces = re.findall(r"\(([^()]*)\)", (tmp_path / "paper.pdf").read_text("latin-1"))
    typeset = "".join(pieces).replace(":", ".")  # the point of the mathematics font
    assert all(f"{energy:.9f}" in typeset for result in results[:2] for energy in result.energies)


def test_a_spectrum_exports_every_diagram():
    spectrum, names = betheq.spectrum(4), {}
    exec(spectrum.export("sympy"), names)
    read = {tuple(key): rows for key, rows in evaluate_mathematica(spectrum.export("mathematica"))}
    for diagram in spectrum:
        energies = [row["energy"] for row in names["solutions"][diagram]]
        assert (
            energies == [dict(row)["energy"] for row in read[diagram]] == [int(e) for e in spectrum[diagram].energies]
        )
    assert sum(int(row["dimension"]) for row in csv.DictReader(io.StringIO(spectrum.export("csv")))) == 16


@pytest.mark.parametrize(
    ("name", "energy"),
    [("1-P", 6), ("P", -2), ("S.S", -2), ("ΣS·S", -2), ("Σσ·σ", -8), ("sigma.sigma", -8), ("γ₁", 12)],
)
def test_hamiltonians_by_name(name, energy):
    """The singlet ground state of four spins has Σ S·S = −2."""
    solutions = solved((2, 2))
    assert (
        solutions.to_numpy(hamiltonian=name)["energy"][-1]
        == energy
        == solutions.to_sympy(hamiltonian=name)[-1]["energy"]
    )
    formula = solutions.to_numpy(hamiltonian=name)["hamiltonian"][0].decode()
    assert all(formula in solutions.export(kind, hamiltonian=name) for kind in ("table", "csv", "mathematica", "sympy"))


def test_a_hamiltonian_that_does_not_apply_is_refused():
    with pytest.raises(betheq.InputError, match="two rows"):
        solved((2, 1, 1)).table(hamiltonian="S.S")


def test_roots_with_hbar_1_solve_the_papers_equation():
    for (u,) in solved((4, 1)).to_numpy(hbar=1)["roots_1_0"]:
        assert ((u + 0.5) / (u - 0.5)) ** 5 == pytest.approx(1)


def test_large_results_stay_short():
    solutions = solved((7, 5))
    assert repr(solutions).startswith("297 of 297") and repr(solutions).count("\n") < 22
    assert solutions._repr_html_().count("<tr>") == 22 and "277 more states" in solutions._repr_html_()


def test_plots_draw_the_numbers():
    solutions = solved((3, 2, 1))
    (ax,) = betheq.plot(solutions[-1], path="aaa").axes
    assert [points.get_label() for points in ax.collections] == ["Q[1,0]", "Q[2,0]"]
    assert [complex(*xy) for xy in ax.collections[0].get_offsets()] == [complex(z) for z in solutions[-1].roots()]
    (ax,) = betheq.plot(solutions, "spectrum").axes
    assert list(ax.lines[0].get_ydata()) == list(solutions.energies) and "1 - P" in ax.get_title()
    (ax,) = betheq.plot(betheq.equations((2, 1))).axes
    assert [text.get_text() for text in ax.texts] == list("31010000")
    with pytest.raises(betheq.InputError, match="no energy"):
        betheq.plot(CASES["complex"](), "spectrum")


def test_the_exact_roots_do_not_depend_on_the_digits():
    rows = solved((3, 2), inhomogeneities="1+i,1-i,0,3,5", digits=1).to_sympy()
    assert len({row["Q[1,0]"] for row in rows}) == 5


def test_a_short_part_of_a_number_is_marked_with_its_own_precision():
    assert [earned(arb(text), 30) for text in ("[-6.326755e-42 +/- 1e-47]", "[+/- 1e-40]")] == [
        ("-6.3268e-42", 5),
        ("0", 30),
    ]


def marked_numbers(text):
    """Mathematica's x`p*^e, each as its value and its precision."""
    found = re.findall(r"(-?[\d.]+)`(\d+)(?:\*\^(-?\d+))?", text)
    return [(f"{mantissa}e{exponent or 0}", int(digits)) for mantissa, digits, exponent in found]


@pytest.mark.parametrize("digits", [1, 30])
@pytest.mark.parametrize(
    ("diagram", "thetas"),
    [((2, 2), "i/3,-i/3,1+2i,1-2i"), ((2, 1), "0,2i,-2i"), ((3, 2), "1+i,1-i,0,3,5"), ((3, 1), "3i,-3i,1e-20,1")],
)
def test_each_mathematica_root_lies_within_the_stated_precision(diagram, thetas, digits):
    solutions = solved(diagram, inhomogeneities=thetas, digits=digits)
    guesses = re.findall(r"Root\[\{f(\d+), (.*?)\}\]", solutions.export("mathematica"))
    assert guesses
    with high_precision():
        for number, guess in guesses:
            parts = [arb(value) for value, _ in marked_numbers(guess)]
            x0 = acb(0, *parts) if guess.startswith("0 +") else acb(*parts)
            tolerance = abs(x0) * arb(10) ** -max(stated for _, stated in marked_numbers(guess))
            roots = fmpz_poly(solutions.orbits[int(number)].polynomial).complex_roots()
            assert sum(abs(z - x0) < tolerance for z, _ in roots) == 1


@pytest.mark.parametrize("digits", [1, 30])
def test_mathematica_decimals_hold_to_the_stated_precision(digits):
    solutions = solved((5, 2), exact=False, digits=digits)
    energies = re.findall(r'"energy" -> ([^,]*)', solutions.export("mathematica"))
    for text, state in zip(energies, solutions.refine(60), strict=True):
        ((value, stated),) = marked_numbers(text)
        true = Fraction(state.energy.str(60, radius=False))
        assert stated == digits and abs(Fraction(value) - true) < true / 10**stated


def test_sympy_gets_more_digits_than_python_reads():
    solutions, names = solved((3, 3), exact=False, digits=5000), {}
    exec(solutions.export("sympy"), names)
    for rows in (names["solutions"], solutions.to_sympy()):
        assert_same_values(rows, solutions)
        assert abs(rows[-1]["energy"] - (5 + sympy.sqrt(13)).evalf(5010)) < sympy.Rational(1, 10**4998)
        assert str(rows[-1]["energy"]).startswith("8.6055512754")


def test_csv_cells_are_quoted_for_every_separator():
    text = CASES["complex"]().export("csv")
    assert ";" in text and ";" not in re.sub(r'"[^"]*"', "", text)
