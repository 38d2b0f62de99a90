import os
import sys

import pytest
from hypothesis import settings

from betheq import InputError
from betheq._cli.main import run
from betheq._engine.kernel import kernel_name

os.environ["MPLBACKEND"] = "Agg"
os.environ["COLUMNS"] = "80"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(params=["baseline", "avx2", "avx512"])
def build(request, monkeypatch):
    """Each build of the kernel that this processor runs."""
    monkeypatch.setenv("BETHEQ_KERNEL", request.param)
    try:
        assert kernel_name() == request.param
    except InputError:
        pytest.skip("this processor lacks the instructions")
    return request.param


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder; gives the status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return call


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
