"""The command line."""

import json
import os
import pty
import subprocess
from pathlib import Path

import pytest
from helpers import COMMAND

import betheq


@pytest.mark.parametrize(
    ("arguments", "opening"),
    [
        ("solve 4 2 1", "35 of 35 solutions for diagram 4,2,1: exact"),
        ("solve 1", "1 of 1"),
        ("solve 12", "1 of 1"),
        ("solve 1^8 --numeric", "1 of 1 solution for diagram 1^8: certified"),
        ("solve --length 6 --magnons 3 --momentum -3", "2 of 2 solutions for diagram 3,3 at momentum k=3"),
        ("solve --length 4 --magnons 4 --spin 1", "3 of 3"),
        ("solve --length 3 --magnons 2 --sl2", "3 of 3"),
        ("solve --weights 2,0,-2", "3 of 3"),
        ("solve 3,2,1 --sites 2,1/2,1", "2 of 2"),
        ("solve 2,1 --inhomogeneities -1,0,1/2", "2 of 2"),
        ("solve 3,3 --extension 2,1 --split-momentum", "5 of 5"),
        ("spectrum --length 4 --algebra gl(2|1)", "10 of 10 multiplets, 81 levels"),
        ("count 4,2,1", "35\n"),
        ("count 6,6 --momentum 0", "14\n"),
        ("state 1,3,5/2,4,6", "One solution for diagram 3,3"),
        ("state --ground 2,2", "One solution for diagram 2,2"),
        ("equations 4,2,1 --path asa", ""),
        ("equations 3,3 --extension 2,1 --census", "9 distinct solutions, 35 with multiplicity; 5 expected"),
        ("--version", "betheq " + betheq.__version__),
    ],
)
def test_commands(cli, arguments, opening):
    status, out, err = cli(*arguments.split())
    assert (status, err) == (0, "") and out and out.startswith(opening)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve 2,4", "Did you mean 4,2"),
        ("solve 500,500", "--force"),
        ("solve", "give one of"),
        ("solve 4,2 --length 6 --magnons 2", "give one of"),
        ("solve --length 6", "--magnons"),
        ("solve --length 6 --magnons 2 --spin 0", "spin must be"),
        ("solve --oscillators 1,1,1,1", "three groups"),
        ("solve 4,2 --digits many", "not a valid integer"),
        ("solve 4,2 -o missing/out.json", "does not exist"),
        ("solve 4,2 --format numpy", "-o FILE.npy"),
        ("solve 2,1,1 --hamiltonian S.S", "two rows"),
        ("solve 2,1 --inhomogeneities missing.csv", "No such file"),
        ("show missing.json", "No such file"),
        ("verify .", "directory"),
        ("plot missing.json -o roots.doc", ".png"),
    ],
)
def test_a_mistake_gets_status_2_and_a_message(cli, arguments, cause):
    status, out, err = cli(*arguments.split())
    assert (status, out) == (2, "") and cause in err


def test_tables_show_radicals_and_are_shortened(cli):
    _, out, _ = cli("solve", "4,2")
    assert out.splitlines()[1].startswith("H = sum_j (1 - P_{j,j+1})")
    assert all(text in out for text in ("7.23606797750  0  5 + sqrt(5)", "7/2 - sqrt(17)/2", "singular"))
    assert "8 more states are not shown; --all" in cli("solve", "6,3")[1]
    assert cli("solve", "6,3", "--all", "--wide")[1].count("\n") == 52


def test_anomalous_dimensions_are_shown_exactly(cli):
    assert "gamma_1 = 12.0000000000 = 12\n" in cli("solve", "--oscillators", "[0 0|1 1 1 1|0 0]")[1]
    assert "a root of x^3 - 40*x^2 + 464*x - 1600" in cli("solve", "--oscillators", "0 0|8 4 4 0|0 0")[1]


def test_save_show_verify_and_plot(cli):
    _, table, _ = cli("solve", "4,2", "--numeric", "-o", "out.json")
    assert cli("show", "out.json") == (0, table, "")
    assert cli("verify", "out.json")[1].startswith("verified: 9 of 9")
    assert (
        "7.2360679774997896964091736687312762354406183596115"
        in cli("show", "out.json", "--state", 8, "--digits", 50)[1]
    )
    assert "sqrt(5)" in cli("show", "out.json", "--exact", "-o", "table.tex")[1]
    assert r"\sqrt{5}" in Path("table.tex").read_text()
    assert json.loads(cli("show", "out.json", "--format", "json")[1])["format"] == "betheq"
    assert cli("plot", "out.json", "-o", "roots.png")[0] == 0 and Path("roots.png").read_bytes()[1:4] == b"PNG"
    Path("out.json").write_text(Path("out.json").read_text().replace('"singular": true', '"singular": false'))
    status, _, err = cli("verify", "out.json")
    assert status == 1 and "singular flag is wrong" in err


def test_a_single_state_is_saved_and_refined(cli):
    cli("state", "1,3/2,4", "-o", "state.json")
    assert cli("verify", "state.json")[0] == 0
    assert "6." + "0" * 59 in cli("show", "state.json", "--digits", 60)[1]


def test_a_result_that_cannot_be_written_is_rescued(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    status, _, err = cli("solve", "4,2", "-o", "/dev/full")
    assert status == 1 and len(betheq.load(err.split()[-2])) == 9


def test_long_work_shows_progress_on_a_terminal():
    screen, terminal = pty.openpty()
    command = [*COMMAND, "solve", "9,7", "--numeric", "--workers", "1", "--digits", "300"]
    environment = os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, env=environment) as process:
        os.close(terminal)
        assert b"%|" in os.read(screen, 4096)
        process.terminate()
    os.close(screen)


def test_a_count_may_have_more_digits_than_python_prints(cli):
    status, out, _ = cli("count", "100^100")
    assert status == 0 and out.strip().isdigit() and len(out) > 4300
