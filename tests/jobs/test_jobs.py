"""Workers, clusters and checkpoints: the result never depends on them."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster
from helpers import COMMAND, FIXTURES, output_of, solved

import betheq
from betheq._jobs.runner import Runner

LARGE = ["solve", "9,7", "--numeric", "--workers", "2"]
IN_SMALL_TASKS = (
    "import betheq._engine.solve as solve, betheq._jobs.runner as runner, betheq._cli.main as cli\n"
    "solve._TASK_SECONDS = runner._WORTH_A_POOL = 0\n"
    "cli.main()"
)


def wait_for_tasks(folder, count, running=lambda: True):
    while len(list(folder.glob("track-*.part"))) < count:
        assert running(), "the run ended too early"
        time.sleep(0.01)


@pytest.fixture
def always_parallel(monkeypatch):
    monkeypatch.setattr("betheq._jobs.runner._WORTH_A_POOL", 0)


def test_any_number_of_workers_gives_the_identical_result(always_parallel):
    wanted = betheq.solve((7, 5), workers=1).export("json")
    assert betheq.solve((7, 5), workers=3).export("json") == wanted
    with ThreadPoolExecutor(3) as threads:
        assert betheq.solve((7, 5), executor=threads).export("json") == wanted


def test_a_script_needs_no_main_guard_even_under_spawn(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import multiprocessing, betheq, betheq._jobs.runner as runner\n"
        "multiprocessing.set_start_method('spawn')\n"
        "runner._WORTH_A_POOL = 0\n"
        "print(len(betheq.solve((5, 3), workers=2)))\n"
    )
    assert output_of(sys.executable, script) == "28\n"


@dataclass
class DieOnce:
    marker: Path
    value: int
    seconds = 1

    def run(self):
        if self.value == 2 and not self.marker.exists():
            self.marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return self.value**2


def test_a_dead_worker_is_replaced(tmp_path):
    with Runner(2) as runner:
        assert runner.results("square", [DieOnce(tmp_path / "died", n) for n in range(5)]) == [0, 1, 4, 9, 16]
    assert (tmp_path / "died").exists()


def test_memory_that_a_worker_keeps_is_not_taken_for_a_leak():
    """loky looks once a second, and by default restarts a worker that has grown by 300 MB."""
    script = """
import os, time
from betheq._jobs.runner import Runner

class Keep:
    seconds = 1

    def __init__(self, megabytes):
        self.megabytes = megabytes

    def run(self):
        vars(os).setdefault("kept", []).append(b"x" * (self.megabytes << 20))
        time.sleep(0.6)
        return os.getpid()

with Runner(2) as runner:
    sizes = [0, 0, 0, 350, 0, 0, 0, 0, 0, 0]
    print(len(set(runner.results("keep", list(map(Keep, sizes))))))
"""
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "") and int(done.stdout) <= 2


@pytest.mark.parametrize(("how", "status"), [(signal.SIGKILL, -9), (signal.SIGTERM, 130)])
def test_a_run_killed_half_way_resumes_to_the_identical_result(how, status, tmp_path):
    """The second run cuts its work differently."""
    arguments = [*LARGE, "--checkpoint", tmp_path / "work", "-o", tmp_path / "out.json"]
    with subprocess.Popen([sys.executable, "-c", IN_SMALL_TASKS, *arguments], stdout=subprocess.DEVNULL) as process:
        wait_for_tasks(tmp_path / "work", 1, lambda: process.poll() is None)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(how)
        assert process.wait() == status and not (tmp_path / "out.json").exists()
    kept = {path: path.stat().st_mtime_ns for path in (tmp_path / "work").glob("track-*.part")}
    output_of(*COMMAND, *arguments)
    assert (tmp_path / "out.json").read_text() == solved((9, 7), exact=False).export("json")
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in kept.items())
    assert children and not [c for c in children if c.is_running() and c.status() != psutil.STATUS_ZOMBIE]


def test_a_damaged_task_is_computed_again(tmp_path):
    wanted = betheq.solve((4, 2), checkpoint=tmp_path).export("json")
    for n, path in enumerate(sorted(tmp_path.glob("*.part"))):
        path.write_bytes(path.read_bytes()[:50] if n % 2 else path.read_bytes().replace(b"\x01", b"\x02"))
    assert betheq.solve((4, 2), checkpoint=tmp_path).export("json") == wanted


def test_a_checkpoint_of_another_problem_is_refused(tmp_path):
    betheq.solve((3, 2), checkpoint=tmp_path)
    for options in ({"diagram": (4, 1)}, {"diagram": (3, 2), "inhomogeneities": range(5)}):
        with pytest.raises(betheq.InputError, match="another problem, 'diagram 3,2'"):
            betheq.solve(checkpoint=tmp_path, **options)


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    betheq.solve((4, 2), exact=False, checkpoint=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr("os.fsync", full)
    with pytest.warns(betheq.BetheWarning, match="No space"):
        assert betheq.solve((4, 2), checkpoint=tmp_path).export("json") == solved((4, 2)).export("json")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("method", ["continuation", "elimination"])
def test_a_checkpoint_of_format_version_1_is_used_whole(method, tmp_path, monkeypatch):
    folder = shutil.copytree(FIXTURES / "v1" / "checkpoint", tmp_path / "work")
    monkeypatch.setattr("betheq._jobs.checkpoint.Checkpoint.put", lambda *_: pytest.fail("computed again"))
    assert len(betheq.verify(betheq.solve((4, 2), method=method, checkpoint=folder))) == 9


@pytest.fixture(scope="module")
def cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as local, Client(local, set_as_default=False) as client:
        yield client


def test_the_command_runs_on_a_dask_scheduler(cluster, tmp_path):
    output_of(*COMMAND, "solve", "5,3", "--scheduler", cluster.scheduler.address, "-o", tmp_path / "out.json")
    assert (tmp_path / "out.json").read_text() == solved((5, 3)).export("json")
    assert sum(cluster.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 3


def test_a_dask_run_that_loses_a_worker_gives_the_identical_result(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr("betheq._engine.solve._TASK_SECONDS", 0.005)
    victim, killed = next(iter(cluster.run(os.getpid).values())), threading.Event()

    def kill():
        wait_for_tasks(tmp_path, 1)
        os.kill(victim, signal.SIGKILL)
        killed.set()

    threading.Thread(target=kill, daemon=True).start()
    found = betheq.solve((9, 7), exact=False, executor=cluster, checkpoint=tmp_path)
    assert killed.is_set() and found.export("json") == solved((9, 7), exact=False).export("json")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_command_can_be_stopped_inside_flint(number):
    """The call would take far longer than this test waits."""
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from flint import fmpz_poly; from betheq._cli import main\n"
        "f = fmpz_poly.chebyshev_t(6000) + 3\n"
        "main.run = lambda: print(flush=True) or f.complex_roots()\n"
        "main.main()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        time.sleep(0.3)
        process.send_signal(number)
        try:
            assert (process.communicate(timeout=60)[1], process.returncode) == (b"interrupted\n", 130)
        finally:
            process.kill()


@pytest.mark.parametrize(("number", "advice"), [(errno.EROFS, "can be written"), (errno.ENOSPC, "free some space")])
def test_a_checkpoint_that_cannot_grow_gets_fitting_advice(number, advice, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    betheq.solve((3, 2), checkpoint=tmp_path, exact=False)
    monkeypatch.setattr("betheq._jobs.checkpoint.write_atomically", fail)
    with pytest.warns(betheq.BetheWarning, match=advice):
        assert len(betheq.solve((3, 2), checkpoint=tmp_path)) == 5
