"""Comparisons that several test files share."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from flint import acb, ctx

import betheq
from betheq._families.registry import chain_of
from betheq._interface.solver import tracking_solver
from betheq._qsystem.problem import read_problem

solved = cache(betheq.solve)
ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
COMMAND = [sys.executable, "-m", "betheq"]


def tracker(*problem):
    """The solver of continuation, for the arguments of `solve` that name a chain."""
    return tracking_solver(chain_of(read_problem(*problem)))


def slow(values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


def program(name):
    """Skips the test where the program is missing, except in CI."""
    found = shutil.which(name)
    if not found and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    assert found, f"{name} is not installed"
    return found


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def levels(solutions):
    return sorted((state.momentum, float(state.energy)) for state in solutions)


def assert_same_levels(found, wanted):
    assert len(found) == len(wanted) > 0
    np.testing.assert_allclose(sorted(found), sorted(wanted), atol=1e-9)


def assert_same_points(found, wanted, tolerance=1e-9):
    """Equal as multisets of numbers or of vectors."""
    rest = [np.atleast_1d(point) for point in wanted]
    assert len(found) == len(rest) > 0
    for point in found:
        distances = [np.max(np.abs(other - point) / (1 + np.abs(other))) for other in rest]
        assert min(distances) < tolerance
        rest.pop(int(np.argmin(distances)))


def fingerprints(solutions):
    """The coefficients of every Q[a,s] of each state."""
    diagram = solutions.problem.diagram
    vertices = [(a, s) for a, row in enumerate(diagram) for s in range(row)]
    return [[complex(c) for vertex in vertices for c in state.q(*vertex).coeffs()] for state in solutions]


def tiny(ball, digits=25):
    """Certainly small: a NaN or a wide ball is not."""
    return acb(ball).is_finite() and acb(ball).abs_upper() < 10.0**-digits


def same(x, y):
    """Narrow balls that overlap: a NaN or a wide ball would overlap anything."""
    return all(z.is_finite() and z.rad() < 1e-20 for z in (x, y)) and x.overlaps(y)


def high_precision():
    return ctx.workprec(600)
