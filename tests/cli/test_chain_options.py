"""Every family can be named on the command line."""

import shlex

import pytest

import betheq


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ("3,2,1 --twist 0,pi/3,2.5 --algebra 'su(2|1)'", betheq.twisted("3,2|1", angles=[0, "pi/3", 2.5])),
        ("2,2 --twist-eigenvalues 1,2", betheq.twisted((2, 2), eigenvalues=[1, 2])),
        ("--length 5 --magnons 3 --twist 0.3", betheq.twisted((2, 3), angles=[0, "3/10"])),
        ("--length 6 --magnons 2 --delta 1/2 --twist pi/3", betheq.xxz(6, 2, 0.5, "pi/3")),
        ("2,4 --delta -0.3", betheq.xxz(6, 4, -0.3)),
        ("--length 4 --magnons 2 --spin 1/2 --delta 2", betheq.xxz(4, 2, 2)),
        ("3,2,1 --open", betheq.open_chain((3, 2, 1))),
        ("2,3 --open --fields 0.7,0.45", betheq.open_chain((2, 3), fields=(0.7, 0.45))),
        ("--length 5 --magnons 3 --open --fields 0,0", betheq.open_chain((3, 2))),
        ("--length 4 --magnons 2 --spin -1", betheq.spin_chain(-1, 4, 2)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_options_name_the_same_problem_as_the_functions(cli, options, problem):
    assert cli("count", *shlex.split(options))[1] == f"{betheq.count(problem)}\n"
    assert cli("solve", *shlex.split(options), "--numeric", "-o", "r.json")[0] == 0
    assert betheq.verify("r.json").problem == problem


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("solve 3,3 --open --twist 1", ["--open", "--twist"]),
        ("solve 3,3 --open --delta 2", ["open XXZ", "not built"]),
        ("solve 3,3 --fields 1,2", ["--fields", "--open"]),
        ("solve 3,3 --twist 1 --twist-eigenvalues 1,2", ["two ways"]),
        ("solve 3,2,1 --delta 2", ["--delta", "spins 1/2"]),
        ("solve 3,3 --algebra su(2)", ["--algebra", "--twist"]),
        ("solve --length 4 --magnons 2 --spin 1 --open", ["--spin", "--open"]),
        ("solve --length 4 --magnons 2 --sl2 --twist 1", ["--sl2", "--twist"]),
        ("solve 4,4 --sites 2/2/2/2 --open", ["--sites", "--open"]),
        ("solve --length 4 --magnons 5 --twist 1", ["number of magnons"]),
        ("solve 2,2 --open --inhomogeneities 0,1,2,3", ["inhomogeneities", "not built"]),
        ("solve 2,2 --open --momentum 0", ["no momentum"]),
        ("equations 2,2 --twist 1", ["recipe does not cover"]),
        ("spectrum --length 4 --open --twist 1", ["--open", "--twist"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_options_that_clash_are_refused_by_name(cli, options, words):
    status, _, error = cli(*options.split())
    assert status == 2 and all(word in error for word in words), error


def test_a_spectrum_by_particle_numbers(cli):
    status, table, _ = cli("spectrum", "--length", 4, "--delta", 2, "--hamiltonian", "S.S")
    assert status == 0 and "16 levels, for the XXZ chain at L=4, Delta=2" in table
    assert "\nparticles " in table and "\n4,0 " in table
