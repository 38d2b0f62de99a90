"""Inhomogeneities from files as people save them."""

import contextlib
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import betheq

REAL = ((Fraction(1, 2), 0), (Fraction(-5, 4), 0), (3, 0))
COMPLEX = ((Fraction(1, 2), 1), (Fraction(1, 2), -1), (0, 0))


def read(tmp_path, data):
    (tmp_path / "theta.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return betheq.equations((2, 1), inhomogeneities=tmp_path / "theta.csv").problem.inhomogeneities


@pytest.mark.parametrize(
    "data",
    [
        *("theta\r\n0.5\r\n-1.25\r\n3\r\n".encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")),
        "Inhomogénéités\n0.5\n-1.25\n3".encode("cp1252"),
        "\n\n0.5\n\n−1.25\n3\n\n",
        "0.5\r-1.25\r3\x1a",
        "# made by hand\n1/2  # first\n-5/4\n+3e0\n",
        "0,5;-1,25;3;\n",
        "sep=;\nsite;θ\n1;0,5\n2;-1,25\n3;3\n;\n",
        '"theta"\n"0,5"\n"-1,25"\n"3"\n',
        "Run 7, chain A\nsite,theta,comment\n1,0.5,left\n2,-1.25,\n3,3,right\n",
        "0.5, -1.25, 3",
        "{0.5, -1.25, 3}",
        "0.5 -1.25 3",
        "0.5\t-1.25\t3\n",
        "0.5,\n-1.25,\n3\n",
        "0.5, -1.25,\n3\n",
        "Inhomogeneities, run 7\n0.5, -1.25,\n3\n",
        "[ 0.5  -1.25\n  3.  ]\n",
        "[\n  0.5,\n  -1.25, 3,\n];\n",
        "(* Created with\n   the Wolfram Language *)\n{1/2, -1.2\\\n5`, (* last *) 3}\n",
        "theta\n0,5\n-1,25\n3\n",
        "# site theta\n1 5.0e-01\n2 -1.25e+00\n3 3.0e+00\n",
        "# site theta\n# made by hand\n1,0.5\n2,-1.25\n3,3\n",
        "# theta, whose imaginary parts vanish\n½\n-1¼\n3.0d0\n",
        "L=3\n0.5\n-1.25\n3\n",
        "Inhomogeneities for spin 1/2\n0.5\n-1.25\n3\n",
        "Inhomogeneities\ntheta_i\n0.5\n-1.25\n3\n",
        "theta(1),theta(2),theta(3)\n0.5,-1.25,3\n",
        "i,theta\n1,0.5\n2,-1.25\n3,3\n",
        ",theta\n0,0.5\n1,-1.25\n2,3\n",
        "\ttheta\n0\t0.5\n1\t-1.25\n2\t3\n",
        "note\ttheta\tspin\n\t0.5\t1\nx\t-1.25\t1\n\t3\t1\n",
        "site\ttheta\n\t1\t0.5\n\t2\t-1.25\n\t3\t3\n",
        'name,theta\n"a; #1",0.5\nb,-1.25\nc,3\n',
        "```csv\ntheta\n0.5\n-1.25\n3\n```\n",
    ],
)
def test_real_variants(data, tmp_path):
    assert read(tmp_path, data) == REAL


@pytest.mark.parametrize(
    "data",
    [
        "0.5+1i\n0.5-1i\n0\n",
        "0.5 + I\n0.5 − I\n0\n",
        "(0.5+1j)\n(0.5-1j)\n0j\n",
        "re,im\n0.5,1\n0.5,-1\n0,0\n",
        "i;Im;Re\n1;1;0,5\n2;-1;0,5\n3;0;0\n",
        "Re(theta) Im(theta)\n0.5 1\n0.5 -1\n0 0\n",
        "0,5+i;0,5-i;0",
        "ImTheta,ReTheta\n1,0.5\n-1,0.5\n0,0\n",
        "thetare thetaim\n0.5 1\n0.5 -1\n0 0\n",
        "# site re im\n1 0.5 1\n2 0.5 -1\n3 0 0\n",
        "0.5 + 1. I\n0.5 - 1. I\n0\n",
        "0.5 + 1.0im\n0.5 - 1.0im\n0.0 + 0.0im\n",
        "{(1 + 2*I)/2, 1/2 -\n I, 0}",
    ],
)
def test_complex_variants(data, tmp_path):
    assert read(tmp_path, data) == COMPLEX


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("0,5\n1,5\n2,5\n", "line 1 .* ambiguous.* decimal comma"),
        ("theta\n0.5,1\n0.5,-1\n3\n", "line 2 .* ambiguous"),
        ("theta\n1,500\n2,250\n3\n", "line 2 .* thousands"),
        ("0.5,1,\n0.5,-1,\n", "line 1 .* ambiguous"),
        ("theta,i\n0.1,0.2\n0.1,-0.2\n0.3,0\n", "column 2 in line 1 .*'i', holds numbers"),
        ("# theta y\n0.1 0.2\n0.1 -0.2\n0.3 0\n", "column 2 in line 1 .*'y', holds numbers"),
        ("re1,im1,re2\n1,2,3\n", "imaginary parts"),
        ("ImTheta\n1,2,3\n", "line 1 .* not the values themselves"),
        ("site\n1\n2\n3\n", "numbers the sites"),
        ("site,theta\n1,\n2,\n3,\n", "numbers the sites"),
        ("theta\nunknown\n1\n2\n3\n", "line 2 .* below the header"),
        ("(* two\nlines *)\n{1,\n2, Pi}", "column 2 in line 4 .*'Pi' is not a rational"),
        ("1\n2\n3\n(* open\n4\n", "line 4 .* never ends"),
        ("1.#INF\n2\n3\n", "line 1"),
        ("theta\n1/2/2024\n2\n3\n", "line 2 .* date"),
        ("1 0.5\n2 0.5\n3 1\n", "ambiguous"),
        ('"1,234"\n2\n3\n', "thousands"),
        ("0.5;1,5;2", "thousands"),
        ("theta\n0.5\n1.2x\n3\n", "line 3"),
        ("0.5\nn/a\n3\n", "line 2"),
        ("theta\nn/a\n1\n3\n", "line 2"),
        ("NaN\n1\n2\n3\n", "line 1"),
        ("theta\n1\n#DIV/0!\n2\n3\n", "line 3"),
        ("0.5\n(1.25)\n3\n", "line 2 .* negative numbers in brackets"),
        ("re,im\n1,\n2,1\n3,1\n", "line 2"),
        ("theta\n", "no numbers"),
        ("1\n2\n", "3 sites but 2"),
        (b"PK\x03\x04\x14\x00\x06\x00", "not a text file"),
    ],
)
def test_ambiguous_or_bad_files_name_the_cause(data, cause, tmp_path):
    with pytest.raises(betheq.InputError, match=cause):
        read(tmp_path, data)


@pytest.mark.parametrize("heading", ["ImTheta", "imtheta", "theta_imag", "Imθ", "Im[theta]", "# Imaginary parts"])
def test_imaginary_parts_are_not_taken_as_real(heading, tmp_path):
    with pytest.raises(betheq.InputError, match=r"line 1 .* names imaginary parts"):
        read(tmp_path, f"{heading}\n0.1\n-0.1\n0.3\n")


@pytest.mark.parametrize("heading", ["theta/pi", "i*theta", "iTheta", "-theta", "abs(theta)", "# theta/pi"])
def test_a_function_of_theta_is_not_taken_as_theta(heading, tmp_path):
    with pytest.raises(betheq.InputError, match=r"line 1 .* themselves"):
        read(tmp_path, f"{heading}\n0.1\n-0.1\n0.3\n")


@pytest.mark.parametrize(
    "first", ["sqrt(2)", "Sqrt[2]/2", "pi", "-π/4", "np.pi", "exp(i pi/3)", "a/2", "O.5", "theta1=0.5", "about 0.5"]
)
def test_a_first_line_that_may_be_data_is_not_a_title(first, tmp_path):
    with pytest.raises(betheq.InputError, match="line 1 "):
        read(tmp_path, f"{first}\n0.1\n0.2\n0.3\n")


PIECES = ["theta", "re", "im", "site", "1", "0.5", "-", "i", "(*", "*)", *'\n\n\n,;\t "#{}\\']


@settings(max_examples=300)
@given(pieces=st.lists(st.sampled_from(PIECES), max_size=14))
def test_any_file_is_read_or_refused(pieces, tmp_path_factory):
    with contextlib.suppress(betheq.InputError):
        assert len(read(tmp_path_factory.getbasetemp(), "".join(pieces))) == 3


def test_a_file_from_numpy_means_the_same_as_its_array(tmp_path):
    thetas = np.array([0.1 + 0.3j, 0.1 - 0.3j, -1e-7])
    np.savetxt(tmp_path / "t.txt", np.c_[thetas.real, thetas.imag], header="re im")
    problems = [betheq.equations((2, 1), inhomogeneities=given).problem for given in (tmp_path / "t.txt", thetas)]
    assert problems[0] == problems[1]
