"""Choosing states, a way into a spectrum, and one state, on the command line."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from helpers import solved

import betheq


def column(out, name):
    return [row[name] for row in csv.DictReader(io.StringIO(out))]


@pytest.mark.parametrize(
    ("options", "numbers"),
    [
        ("--lowest 3", [0, 1, 2]),
        ("--highest 2", [7, 8]),
        ("--lowest 1 --hamiltonian S.S", [8]),
        ("--singular", [2]),
        ("--regular --complex-roots", [0, 1]),
        ("--real-roots --lowest 1", [3]),
        ("--sort --hamiltonian S.S", [8, 6, 7, 4, 5, 3, 2, 0, 1]),
    ],
)
def test_solve_and_show_choose_the_same_states(cli, options, numbers):
    solved((4, 2)).save("r.json")
    for command in ("solve 4,2", "show r.json"):
        out = cli(*command.split(), *options.split(), "--format", "csv")[1]
        assert list(map(int, column(out, "number"))) == numbers


def test_a_saved_file_gets_the_whole_result_and_says_so(cli):
    status, out, err = cli("solve", "4,2", "--lowest", 2, "-o", "r.h5")
    assert status == 0 and out.startswith("A selection of 2 from the 9") and "holds the whole result" in err
    assert len(betheq.verify("r.h5")) == 9
    assert column(cli("show", "r.h5", "--momentum", 0, "--format", "csv")[1], "number") == ["3", "8"]


def test_only_the_chosen_states_are_refined(cli, monkeypatch):
    solved((4, 2), exact=False).save("r.json")
    monkeypatch.setattr("betheq._api.results.Result.refine", lambda *_, **__: pytest.fail("all were refined"))
    out = cli("show", "r.json", "--highest", 1, "--digits", 50, "--exact")[1]
    assert "7.2360679774997896964091736687312762354406183596115" in out and "5 + sqrt(5)" in out


def test_a_way_into_a_spectrum(cli):
    assert "--levels lists" in cli("spectrum", "-L", 6, "-o", "s.json")[1]
    lines = cli("show", "s.json", "--levels", "--hamiltonian", "S.S")[1].split("\n\n")[1].splitlines()
    assert len(lines) == 21 and lines[0].split()[:5] == ["#", "E(S.S)", "k", "diagram", "levels"]
    assert lines[2].split()[:5] == ["18", "-2.11803398875", "0", "4,2", "3"]
    report = cli("show", "s.json", "--state", 18)[1]
    assert report.startswith("One solution for diagram 4,2") and "exact energy 5 + sqrt(5)" in report
    assert cli("plot", "s.json", "--kind", "roots", "--state", 18, "-o", "roots.svg", "--format", "svg")[0] == 0
    assert "Bethe roots for diagram 4,2: E = 7.23607" in Path("roots.svg").read_text()
    assert cli("show", "s.json", "--multiplet", "3,3", "-o", "singlets.npy")[0] == 0
    assert np.load("singlets.npy")["energy"] == pytest.approx(solved((3, 3)).energies)


@pytest.mark.parametrize("suffix", ["json", "h5", "csv", "tex", "m", "py", "npy"])
def test_one_state_goes_to_every_format(cli, suffix):
    solved((3, 3), exact=False).save("r.json")
    assert cli("state", "--ground", "3,3", "-o", "one.json")[0] == 0
    betheq.load("one.json").save(f"wanted.{suffix}")
    for command in ("state --ground 3,3", "show one.json", "show r.json --state -1"):
        status, out, _ = cli(*command.split(), "-o", f"found.{suffix}")
        assert status == 0 and out.startswith("One solution for diagram 3,3")
        if suffix in ("json", "h5"):
            assert betheq.verify(f"found.{suffix}").energy_float == pytest.approx(5 + 13**0.5)
        else:
            assert Path(f"found.{suffix}").read_bytes() == Path(f"wanted.{suffix}").read_bytes()


@pytest.mark.parametrize(("name", "format"), [("x.txt", "table"), ("x.tsv", "tsv"), ("x.md", "markdown")])
@pytest.mark.filterwarnings("default::betheq.BetheWarning")
def test_a_name_that_promises_a_table_does_not_hide_its_json(cli, name, format):
    _, _, err = cli("solve", "2,2", "-o", name)
    assert f"{name} will hold JSON" in err and f"--format {format}\n" in err and len(betheq.load(name)) == 2
    _, _, err = cli("solve", "2,2", "-o", name, "--format", format)
    assert "JSON" not in err and Path(name).read_text() == solved((2, 2)).export(format)
