"""Tables fit the terminal and say what they leave out; one state is written in every format."""

import csv
import io
import random
import re

import numpy as np
import pytest
from helpers import output_of, program, solved

import betheq

_random = random.Random(1)
THETAS = tuple(_random.random() for _ in range(10))
RESULTS = {
    "readme": lambda: solved((4, 2)),
    "6,6": lambda: solved((6, 6), exact=False),
    "inhomogeneous": lambda: solved((9, 1), inhomogeneities=THETAS, exact=False),
    "twisted": lambda: solved(betheq.twisted((2, 1, 1), angles=THETAS[:3]), exact=False),
    "xxz": lambda: solved(betheq.xxz(6, 3, 2)),
    "fields": lambda: solved(betheq.open_chain((3, 2), fields=(0.7, 0.45))),
    "gamma": lambda: solved(betheq.oscillators((0, 0), (8, 4, 4, 0), (0, 0))),
    "spectrum": lambda: betheq.spectrum(5, "gl(2|1)", particles=(2, 1, 2)),
    "levels": lambda: betheq.spectrum(6).select(hamiltonian="S.S"),
    "state": lambda: betheq.ground_state((21, 21)),
}


@pytest.mark.parametrize("name", RESULTS)
def test_tables_fit_the_terminal(name, monkeypatch):
    result = RESULTS[name]()
    for width, digits in [(60, None), (80, None), (80, 20), (120, None)]:
        monkeypatch.setenv("COLUMNS", str(width))
        assert max(map(len, result.table(12, digits=digits).splitlines())) <= width


def test_what_does_not_fit_leaves_a_hint(cli):
    narrow, wide = (cli("solve", "6,6", "--numeric", *more)[1] for more in ([], ["--wide"]))
    assert "No room for: some roots, tableau; --wide shows all." in narrow and " ...\n" in narrow
    assert "No room" not in wide and " ...\n" not in wide and "1,3,5,7,9,11/2,4,6,8,10,12" in wide
    many = solved(betheq.sl2(2, 30))
    assert "No room for: roots" in many.table() and "roots of Q[30,0]" in many.table(wide=True)


def test_a_long_name_is_shortened_for_reading_only():
    result = RESULTS["inhomogeneous"]()
    assert "for diagram 9,1 with 10 inhomogeneities:" in result.table() and "full name" in result.table()
    assert all(str(result.problem) in result.export(format) for format in ("table", "csv", "latex", "sympy"))


def test_digits_reach_the_roots_and_latex(cli):
    root, energy = "0.68819096023558676910", "2.7639320225002103036"
    for format in ("table", "latex", "markdown"):
        printed = cli("solve", "4,2", "--digits", 20, "--format", format)[1]
        for text in (printed, solved((4, 2)).export(format, digits=20)):
            assert re.search(rf"{root}\D", text) and re.search(rf"{energy}\D", text)
    assert "$2.76$" in solved((4, 2)).export("latex", digits=3)


def test_one_is_singular():
    assert solved((3,)).table().startswith("1 of 1 solution for")
    assert "1 more state is not shown" in solved((4, 2)).table(8)
    assert betheq.spectrum(1, "su(1)").table().startswith("1 of 1 multiplet, 1 level, for")


def test_csv_columns_come_in_a_useful_order():
    spectrum = betheq.spectrum(4, "su(3)")
    names = spectrum.export("csv").splitlines()[0].split(",")
    assert names[:5] == ["energy", "momentum", "diagram", "dimension", "degeneracy"] and names[-1] == "hbar"
    roots = [name for name in names if name.startswith("roots_1_0")]
    start = names.index("tableau") + 1
    assert names[start : start + 4] == roots == [f"roots_1_0_{n}_{part}" for n in (0, 1) for part in ("re", "im")]
    assert list(csv.reader(io.StringIO(spectrum.export("tsv")), delimiter="\t")) == list(
        csv.reader(io.StringIO(spectrum.export("csv")))
    )


def test_markdown_keeps_its_cells():
    lines = solved((2, 2)).export("markdown").split("\n\n")[2].splitlines()
    assert [line.split("|")[2].strip() for line in lines] == ["E", "---", "2.00000000000", "6.00000000000"]
    assert r"gl(2\|1)" in betheq.spectrum(2, "gl(2|1)").export("markdown")


@pytest.mark.parametrize("method", ["continuation", "elimination"])
def test_each_state_exports_as_its_line_of_the_result(method, tmp_path):
    solutions = solved((3, 2, 1), method=method)
    lines, array = solutions.export("csv", hbar=1).splitlines(), solutions.to_numpy()
    for index in range(0, 16, 5):
        state, names = solutions[index], {}
        assert state.export("csv", hbar=1).splitlines() == [lines[0], lines[1 + index]]
        state.save(tmp_path / "one.npy")
        assert np.load(tmp_path / "one.npy")[0] == array[index]
        exec(state.export("sympy"), names)
        (row,) = names["solutions"]
        assert float(row["energy"]) == pytest.approx(state.energy_float, abs=1e-13) and row["tableau"] == state.tableau
        assert "Root[" in state.export("mathematica")


def test_a_state_of_elimination_is_not_saved_without_its_orbit():
    with pytest.raises(betheq.InputError, match="save the whole result"):
        solved((2, 2), method="elimination")[0].export("json")


def test_a_long_state_is_shortened_with_hints():
    state = solved(betheq.sl2(2, 60), exact=False)[0]
    report = state.table()
    assert len(report.splitlines()) < 60 and "has 60 roots; .table(rows=None) shows all" in report
    assert "The tableau is shortened" in report and len(repr(state)) < 200
    assert len(re.findall(r"^  -?\d", state.table(None), re.MULTILINE)) == 60


def test_pdflatex_typesets_states_and_selections(tmp_path):
    results = [solved((3, 2, 1))[3], solved((3,))[0], betheq.spectrum(5, "su(5)").select(), RESULTS["inhomogeneous"]()]
    tables = "".join(result.export("latex") for result in [*results, betheq.spectrum(3, delta=2).select(lowest=2)])
    (tmp_path / "a.tex").write_text(
        "\\documentclass{article}\\usepackage{longtable}\\begin{document}\n" + tables + r"\end{document}"
    )
    assert "Output written" in output_of(program("pdflatex"), "-halt-on-error", "a.tex", cwd=tmp_path)


@pytest.mark.parametrize("problem", [betheq.xxz(4, 2, 0.3), betheq.open_chain((2, 1), fields=(0.7, 0.45))], ids=str)
def test_a_csv_file_names_the_parameters_of_its_chain(problem):
    rows = csv.DictReader(io.StringIO(solved(problem, exact=False).export("csv")))
    assert {row["chain"] for row in rows} == {str(problem)}


def test_latex_has_no_empty_column_and_explains_only_stars_that_it_shows():
    plain, full = solved((2, 1), exact=False).export("latex"), solved((4, 2)).export("latex")
    assert "exact $E$" not in plain and "A star" not in plain
    assert "exact $E$" in full and "A star" in full


def test_a_heading_names_what_it_shows():
    konishi = betheq.solve(betheq.oscillators((0, 0), (1, 1, 1, 1), (0, 0)))
    state, gamma = konishi[0], {"hamiltonian": "gamma1"}
    table = konishi.table(**gamma)
    assert re.search(r"# +gamma_1 +k +exact gamma_1", table) and "2E" not in table
    assert re.search(r"\ngamma_1 +12\.0", state.table(**gamma))
    assert r"$\gamma_1$ & exact $\gamma_1$" in konishi.export("latex", **gamma)
    assert r"$\gamma_1 = 12.0" in state.export("latex", **gamma)
    assert "lowest gamma_1" in betheq.spectrum(4).table(**gamma)
    assert betheq.plot(konishi, "spectrum", **gamma).axes[0].get_ylabel() == r"$\gamma_1$"
    assert konishi.export("csv", **gamma).startswith("energy,") and "energy" in konishi.to_numpy(**gamma).dtype.names
