"""One state from the command line."""

import pytest

import betheq


@pytest.mark.parametrize(
    ("arguments", "state"),
    [
        ("1,2,4/3,5 --open", lambda: betheq.state("1,2,4/3,5", problem=betheq.open_chain((3, 2)))),
        ("2,3/1,4 --twist 1", lambda: betheq.state("2,3/1,4", problem=betheq.twisted((2, 2), angles=1))),
        ("1,1,3,3/2,2,4,4 --sites (2)^4", lambda: betheq.ground_state(betheq.spin_chain(1, 4, 4))),
        ("1,2,2 -L 3 -M 3 --sl2", lambda: betheq.state("1,2,2", problem=betheq.sl2(3, 3))),
        ("2,3 --delta 2 --tableau 1,2,5/3,4", lambda: betheq.state("1,2,5/3,4", problem=betheq.xxz(5, 3, 2))),
        ("--ground -L 50 -M 20 --delta 0.5", lambda: betheq.ground_state(betheq.xxz(50, 20, 0.5))),
        ("31,3 -I -1 0 4", lambda: betheq.from_quantum_numbers((31, 3), [-1, 0, 4])),
    ],
)
def test_the_chain_is_named_as_for_solve(arguments, state, cli):
    status, out, _ = cli("state", *arguments.split())
    assert status == 0 and f"{state().energy_float:.10f}"[:-1] in out


def test_the_report_has_the_quantum_numbers_and_the_ground(cli):
    out = cli("state", "--ground", "100,100")[1]
    assert "numbers I    -99/2..99/2" in out and "tested on short chains, not proved" in out


def test_inhomogeneities(cli):
    assert "t(u)" in cli("state", "1,3/2,4", "--inhomogeneities", "0,1,2,3")[1]


@pytest.mark.parametrize("arguments", ["--ground 3,3 -I 0", "-L 6 -M 3", "3,3 --ground --tableau 1,2,3/4,5,6"])
def test_the_state_is_named_in_one_way(arguments, cli):
    status, _, error = cli("state", *arguments.split())
    assert status == 2 and "name the state in one way" in error
