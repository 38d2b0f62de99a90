"""The kernel's sources, under compiler flags that users pass."""

import platform
import subprocess

import pytest
from helpers import ROOT, output_of, program

KERNEL = ROOT / "kernel"


@pytest.mark.skipif(platform.machine() != "x86_64", reason="these are flags for x86-64")
@pytest.mark.parametrize("flag", ["-mavx2", "-mfma", "-mavx512f"])
def test_the_kernel_compiles_with_part_of_an_instruction_set(flag, tmp_path):
    (tmp_path / "use.cpp").write_text(
        '#include "doubles.hpp"\n'
        "betheq::Vector f(betheq::Vector a, betheq::Vector b) { return betheq::product_error(a, b, a * b); }\n"
    )
    output_of(program("g++"), "-std=c++17", "-O2", flag, f"-I{KERNEL}", "-c", "use.cpp", cwd=tmp_path)
    assert (tmp_path / "use.o").stat().st_size > 0


@pytest.mark.parametrize("flag", ["-ffast-math", "-funsafe-math-optimizations", "-ffinite-math-only"])
def test_flags_that_break_the_error_bounds_are_refused(flag):
    done = subprocess.run([program("g++"), flag, "-E", KERNEL / "lanes.hpp"], capture_output=True, text=True)
    assert done.returncode != 0 and "need exact rounding" in done.stderr
