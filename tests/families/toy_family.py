"""A family that follows the guide in docs/architecture.md, with only what every family must have.

One particle hops on an open chain of L sites, with H = 2 − Σ_j (|j⟩⟨j+1| + h.c.). The energies E = 2 − 2 cos p are the
zeros of the determinant D_L(E), where D_{n+1} = (2 − E) D_n − D_{n−1}.
"""

from dataclasses import dataclass
from functools import cached_property
from math import cos, pi

import numpy as np
from flint import arb, fmpq

from betheq._algebra.circuits import Trace
from betheq._algebra.decimals import Decimals, enclosing
from betheq._combinatorics.tableau import read_rows
from betheq._engine.border import Guesser
from betheq._interface.chain import DEFAULT_HAMILTONIAN, Chain, Hamiltonian
from betheq._interface.labelling import Labelling
from betheq._interface.solver import SystemSolver
from betheq._qsystem.problem import BOX, Problem
from betheq._reading.numbers import Point
from betheq._reading.text import integer


@dataclass(frozen=True, repr=False)
class HoppingProblem(Problem):
    def __str__(self):
        return f"hopping chain with L={self.length}"


def hopping(length):
    length = integer(length, "the length", 1)
    return HoppingProblem(diagram=None, sites=(BOX,) * length, inhomogeneities=(Point(),) * length)


class Modes(Labelling):
    """The label n has p = πn/(L + 1)."""

    def __init__(self, length):
        self.length = length

    def all_labels(self):
        return np.arange(1, self.length + 1, dtype=np.uint16)[:, None]

    def tableau(self, label):
        return (tuple(label),)

    def read_label(self, value):
        return [integer(read_rows(value)[0][0], "the mode", 1, self.length)]


class HoppingChain(Chain):
    name = "hopping"
    boundary = "open"
    has_energy, has_momentum = True, False

    @staticmethod
    def includes(problem):
        return isinstance(problem, HoppingProblem)

    def key(self):
        return {"family": self.name, "length": self.problem.length}

    @staticmethod
    def read_saved_problem(data):
        return hopping(data.get("length"))

    def count(self, momentum):
        return self.problem.length

    def hamiltonians(self):
        return {DEFAULT_HAMILTONIAN: Hamiltonian("$H = 2 - T - T^{-1}$", fmpq(1), fmpq(0))}

    @cached_property
    def labelling(self):
        return Modes(self.problem.length)

    def solver_types(self):
        return [HoppingSolver]


@dataclass(frozen=True)
class Cosines(Guesser):
    length: int

    def guess(self, routes, retry_level):
        energies = [2 - 2 * cos(pi * mode / (self.length + 1)) for (mode,) in routes.tolist()]
        return Decimals.of([[enclosing(arb(energy), 15)] for energy in energies], 1), np.ones(len(routes), np.bool_)


class HoppingSolver(SystemSolver):
    unknowns = 1

    def start(self):
        return Cosines(self.problem.length)

    def build_system(self):
        trace = Trace()
        (energy,), ring = trace.inputs(1), trace.ring
        before, determinant = ring.zero, ring.one
        for _ in range(self.problem.length):
            before, determinant = determinant, (ring.scalar(fmpq(2)) - energy) * determinant - before
        return trace.circuit([determinant])

    def build_readout(self):
        trace = Trace()
        return trace.circuit(trace.inputs(1))

    def point_digits(self, digits):
        return digits + 10

    def seconds_per_path(self):
        return 1e-4
