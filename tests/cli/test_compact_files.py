"""Every command takes the compact format."""

import shlex
import subprocess
from pathlib import Path

import h5py
import pytest
from helpers import COMMAND

import betheq


@pytest.mark.parametrize("command", ["solve 4,2", "spectrum --length 4", "state 1,3/2,4"])
def test_save_show_verify_and_plot(cli, command):
    _, table, err = cli(*command.split(), "-o", "out.h5")
    assert err == "wrote out.h5 (hdf5)\n" and h5py.is_hdf5("out.h5")
    assert cli("show", "out.h5") == (0, table, "")
    assert cli("verify", "out.h5")[1].startswith("verified: ")
    assert cli("plot", "out.h5", "-o", "picture.png")[0] == 0


@pytest.mark.parametrize("name", ["out.h5", "out.json"])
@pytest.mark.parametrize("format", ["hdf5", "json"])
def test_a_result_is_saved_into_its_own_file_in_either_format(cli, name, format):
    cli("solve", "3,2", "--numeric", "-o", name)
    assert cli("show", name, "--exact", "--format", format, "-o", name)[0] == 0
    assert h5py.is_hdf5(name) == (format == "hdf5") and betheq.verify(name).exact


@pytest.mark.parametrize("format", ["hdf5", "json"])
def test_a_result_goes_through_a_pipe(format):
    command = shlex.join(COMMAND)
    line = f"{command} solve 4,2 --format {format} -o - | {command} verify /dev/stdin"
    assert subprocess.run(line, shell=True, capture_output=True, timeout=120).stdout.startswith(b"verified: 9 of 9")


def test_it_is_not_printed(cli):
    status, _, err = cli("solve", "4,2", "--format", "hdf5")
    assert status == 2 and "-o FILE.h5" in err


def test_a_damaged_file_is_bad_input(cli):
    cli("solve", "3,2", "-o", "out.h5")
    Path("out.h5").write_bytes(Path("out.h5").read_bytes()[:2000])
    for command in ("show", "verify"):
        status, _, err = cli(command, "out.h5")
        assert status == 2 and "cut short" in err


@pytest.mark.parametrize(("diagram", "suffix"), [("4,2", ".json"), ("8,6", ".h5")])
def test_a_full_disk_keeps_the_old_file_and_a_large_result_is_rescued_compactly(
    cli, tmp_path, monkeypatch, diagram, suffix
):
    """The draft of out.h5 is opened on a device that is always full."""
    Path("rescued").mkdir()
    Path("out.h5").write_text("precious")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "rescued"))
    real_open = Path.open

    def open_on_full_disk(path, mode="r", *others, **options):
        if mode == "x+b" and path.parent == tmp_path:
            return real_open(Path("/dev/full"), "r+b")
        return real_open(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", open_on_full_disk)
    status, _, err = cli("solve", diagram, "--numeric", "-o", "out.h5")
    rescued = Path(err.split()[-2])
    assert status == 1 and "No space" in err and Path("out.h5").read_text() == "precious"
    assert rescued.suffix == suffix and h5py.is_hdf5(rescued) == (suffix == ".h5")
    assert len(betheq.load(rescued)) == betheq.count(diagram)
