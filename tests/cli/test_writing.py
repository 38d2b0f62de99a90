"""No command destroys its input or loses its work, wherever -o points."""

import io
import json
import os
import shlex
import stat
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import COMMAND, solved

import betheq
from betheq._cli.main import run
from betheq._jobs.files import write_result

WRITING_COMMANDS = [
    "solve 2,2",
    "spectrum --length 2",
    "state --ground 2,2",
    "equations 2,2",
    "show keep.json --exact",
    "plot keep.json",
]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    solved((2, 2), exact=False).save(tmp_path / "keep.json")
    (tmp_path / "th.csv").write_text("0\n1\n2\n4\n")
    (tmp_path / "rescued").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "rescued"))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "rescued"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_work(monkeypatch):
    names = ["solving.solve", "solving.spectrum", "single.state", "ground.ground_state", "solving.equations"]
    for name in [*names, "plotting.plot", "results.Result.make_exact", "results.Result.refine"]:
        monkeypatch.setattr(f"betheq._api.{name}", lambda *_, **__: pytest.fail("the work began"))


def shell(arguments):
    return subprocess.run(f"{shlex.join(COMMAND)} {arguments}", shell=True, capture_output=True, timeout=120)


@pytest.mark.parametrize(
    "arguments",
    [
        "solve 2,2 --inhomogeneities th.csv -o th.csv",
        "solve 2,2 --inhomogeneities th.csv -o rescued/../th.csv --format json",
        "solve 2,2 --inhomogeneities link.csv -o th.csv",
        "equations 2,2 --inhomogeneities th.csv -o link.csv",
        "show keep.json --format csv -o keep.json",
        "show keep.json --state 0 -o keep.json",
        "show keep.json -o link.png --format table",
        "plot keep.json -o link.png",
    ],
)
def test_the_input_is_not_written_over(cli, no_work, arguments):
    Path("link.csv").symlink_to("th.csv")
    Path("link.png").symlink_to("keep.json")
    before = Path("th.csv").read_bytes(), Path("keep.json").read_bytes()
    status, _, err = cli(*arguments.split())
    assert status == 2 and "which this command reads" in err
    assert (Path("th.csv").read_bytes(), Path("keep.json").read_bytes()) == before


def test_a_result_is_refined_into_its_own_file(cli):
    status, _, err = cli("show", "keep.json", "--digits", 50, "-o", "keep.json")
    assert (status, err) == (0, "wrote keep.json (json), which replaced an existing file\n")
    assert betheq.load("keep.json").digits == 50


@pytest.mark.parametrize("command", WRITING_COMMANDS)
def test_each_command_says_what_it_wrote(cli, command):
    name = "out.png" if command.startswith("plot") else "out"
    first, second = (cli(*command.split(), "-o", name)[2] for _ in range(2))
    assert first.startswith(f"wrote {name} (") and "replaced" not in first and "replaced" in second


@pytest.mark.parametrize(
    "ending", ["-o /dev/stdout >> log", "-o - >> log", "-o /dev/stderr 2>> log", "-o /dev/fd/3 3>> log", "-o to >> log"]
)
def test_a_stream_is_added_to(ending):
    Path("to").symlink_to("/dev/stdout")
    Path("log").write_text("earlier\n")
    assert shell(f"solve 2,2 {ending}").returncode == 0
    assert Path("log").read_text() == "earlier\n" + solved((2, 2)).export("json")


def test_standard_output_holds_the_file_alone():
    assert json.loads(shell("state 1,3/2,4 -o -").stdout)["kind"] == "state"
    assert len(np.load(io.BytesIO(shell("solve 2,2 --format numpy -o -").stdout))) == 2
    assert shell("equations 2,2 --census -o -").stdout.decode() == betheq.equations((2, 2)).export()
    assert shell("plot keep.json -o -").stdout[1:4] == b"PNG"
    assert not Path("-").exists()


@pytest.mark.parametrize("command", WRITING_COMMANDS)
def test_each_command_rescues_its_work(cli, command):
    name = "out.png" if command.startswith("plot") else "out"
    cli(*command.split(), "-o", name)
    status, _, err = cli(*command.split(), "-o", "/dev/full")
    assert status == 1 and "No space" in err
    assert Path(err.split()[-2]).read_bytes() == Path(name).read_bytes()


@pytest.mark.parametrize("arguments", ["solve 2,2", "solve 2,2 --format csv", "solve 2,2 -o -", "state 1,3/2,4"])
def test_work_that_cannot_be_printed_is_rescued_or_not_begun(arguments):
    done = shell(f"{arguments} > /dev/full")
    (message,) = done.stderr.decode().splitlines()
    assert "No space" in message
    if done.returncode != 2:
        assert done.returncode == 1 and betheq.verify(message.split()[-2])


def test_without_a_temporary_folder_the_work_is_printed(capfd, monkeypatch):
    with monkeypatch.context() as patch:  # pytest needs the folder back at once
        patch.setattr("tempfile.tempdir", "missing")
        assert run(["state", "1,3/2,4", "-o", "/dev/full"]) == 1
    out, err = capfd.readouterr()
    assert json.loads(out)["kind"] == "state" and "standard output" in err


@pytest.mark.parametrize("command", WRITING_COMMANDS)
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("dangling", "is a link into the folder"),
        ("loop", "symbolic links"),
        ("rescued", "names a folder"),
        ("new/", "names a folder"),
        ("th.csv/out", "does not exist"),
        ("x" * 300, "too long"),
        ("/dev/fd/987", "cannot write"),
    ],
    ids=lambda text: text[:12],
)
def test_the_real_target_is_checked_first(cli, no_work, command, name, cause):
    Path("dangling").symlink_to("missing/out")
    Path("loop").symlink_to("loop")
    status, _, err = cli(*command.split(), "-o", name)
    assert status == 2 and cause in err and "space" not in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("state --ground 25,25 --hamiltonian Heisenberg", "Heisenberg"),
        ("state 1,2/3/4 --hamiltonian S.S", "two rows"),
        ("state --ground 25,25 --hbar 2", "hbar"),
        ("state --ground 25,25 -o out.png", "for a picture"),
        ("show keep.json --exact --state 2", "index"),
        ("show keep.json --exact --state 0 --singular", "--state"),
        ("show keep.json --exact --multiplet 2,2", "--multiplet"),
        ("solve 2,2 --lowest 0", "at least 1"),
        ("solve 2,2 --lowest 1 --highest 1", "do not go together"),
        ("solve 2,2 --inhomogeneities th.csv --lowest 1", "no local Hamiltonian"),
        ("spectrum -L 4 --multiplet 2,1,1", "has no diagram 2,1,1"),
        ("spectrum -L 6 --delta 1/2 --real-roots", "no Bethe roots"),
        ("plot keep.json -o out.png --size 0,3", "size"),
        ("plot keep.json -o out.png --title A --no-title", "do not go together"),
        ("show keep.json --exact --digits 0", "digits"),
        ("spectrum --length 4 -o out.npy", "one diagram"),
        ("solve 2,2 --checkpoint work -o work", "checkpoint"),
        ("solve 2,2 --checkpoint rescued -o rescued/checkpoint.json", "checkpoint"),
    ],
)
def test_options_are_checked_first(cli, no_work, arguments, cause):
    status, _, err = cli(*arguments.split())
    assert status == 2 and cause in err


def test_a_link_is_written_through():
    Path("link.json").symlink_to("rescued/real.json")
    solved((2, 2)).save("link.json")
    assert Path("link.json").is_symlink() and os.listdir("rescued") == ["real.json"]


def test_the_folder_is_synced_after_the_rename(monkeypatch):
    synced = []

    def record(descriptor):
        synced.append((stat.S_ISDIR(os.fstat(descriptor).st_mode), Path("out.json").exists()))

    monkeypatch.setattr("os.fsync", record)
    solved((2, 2)).save("out.json")
    assert synced == [(False, False), (True, True)]


def test_a_writer_may_seek_and_read_whatever_the_target(capfd):
    def write(file):
        file.write(b"?ody")
        file.seek(1)
        rest = file.read()
        file.seek(0)
        file.write(b"b" + rest)

    write_result("out", write)
    write_result("/dev/stdout", write)
    assert Path("out").read_text() == capfd.readouterr().out == "body"
