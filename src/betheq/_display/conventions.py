"""Conventions by name. Inside, ħ = i and H = Σ (1 − P); these convert for display and export."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .._algebra.exact import ExactNumber
from .._balls import Ball, bits_for, precision
from .._combinatorics.diagram import Vertex
from .._errors import InputError
from .._families.registry import chain_of
from .._interface.chain import DEFAULT_HAMILTONIAN, Chain, Hamiltonian
from .._qsystem.base import QSystem
from .._qsystem.problem import Problem
from .._reading.text import choice, clean
from .._results.state import StateView
from .._systems.logarithmic.solver import RealRoots

_SPIN_HALF = "a homogeneous spin-1/2 chain, with fundamental sites and at most two rows"
_NEEDS = {
    "P": "a homogeneous chain of fundamental sites",
    "S.S": _SPIN_HALF,
    "sigma.sigma": _SPIN_HALF,
    "gamma1": "a homogeneous fundamental or non-compact chain",
}
_SPELLINGS = str.maketrans({"·": ".", "*": ".", "σ": "sigma", "γ": "gamma"} | dict.fromkeys("Σ()_ ", ""))


class _Heading(NamedTuple):
    text: str
    latex: str


_HEADINGS = {
    DEFAULT_HAMILTONIAN: _Heading("E", "E"),
    "P": _Heading("E(P)", "E_P"),
    "S.S": _Heading("E(S.S)", r"E_{S \cdot S}"),
    "sigma.sigma": _Heading("E(sigma.sigma)", r"E_{\sigma \cdot \sigma}"),
    "gamma1": _Heading("gamma_1", r"\gamma_1"),
}


@dataclass(frozen=True)
class Conventions:
    problem: Problem
    hbar: str = "i"
    name: str = DEFAULT_HAMILTONIAN
    real_roots: RealRoots | None = None  # the solver of a single state, whose levels are then the ones shown

    @cached_property
    def chain(self) -> Chain:
        return chain_of(self.problem)

    @cached_property
    def _hamiltonian(self) -> Hamiltonian:
        return self.chain.hamiltonians()[self.name]

    @property
    def energy_name(self) -> str:
        """The heading of the eigenvalues. E stands for those of the default Hamiltonian alone."""
        return _HEADINGS[self.name].text

    @property
    def energy_symbol(self) -> str:
        """The same as LaTeX, without the dollars."""
        return _HEADINGS[self.name].latex

    @property
    def notes(self) -> list[str]:
        notes = self.q_system.notes if self.has_q_functions else [self.chain.why_no_q_functions()]
        return [f"Note: {note}." for note in notes]

    @property
    def has_q_functions(self) -> bool:
        return (self.real_roots or self.chain).has_q_functions

    @property
    def q_system(self) -> QSystem:
        return (self.real_roots or self.chain).q_system

    @property
    def plotted_vertices(self) -> tuple[Vertex, ...]:
        return (self.real_roots or self.chain).plotted_vertices() if self.has_q_functions else ()

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """Those whose Q-functions are shown and exported; they determine all others."""
        own, path = self.plotted_vertices, self.q_system.path if self.has_q_functions else ()
        return (*own, *(vertex for vertex in path[1:-1] if vertex not in own))

    def energy(self, energy: Ball) -> Ball:
        """In the current precision."""
        return energy * self._hamiltonian.scale + self._hamiltonian.offset

    def exact_energy(self, energy: ExactNumber) -> ExactNumber:
        return energy * self._hamiltonian.scale + self._hamiltonian.offset

    def double_energies(self, energies: NDArray[np.inexact]) -> NDArray[np.inexact]:
        return energies * float(self._hamiltonian.scale) + float(self._hamiltonian.offset)

    def root(self, u: acb) -> acb:
        """u/i for ħ = 1."""
        return u if self.hbar == "i" else acb(u.imag, u.real.neg(exact=True))

    def roots(self, state: StateView, vertex: Vertex) -> list[acb]:
        return [self.root(u) for u in state.roots(*vertex)]

    def quarter_turns(self, degree: int, power: int) -> int:
        """A coefficient of a monic polynomial is multiplied by i to this power."""
        return 0 if self.hbar == "i" else (power - degree) % 4

    def coefficients(self, state: StateView, vertex: Vertex) -> list[acb]:
        q: list[Ball] = state.q(*vertex).coeffs()
        degree = len(q) - 1
        with precision(bits_for(state.digits) + 32):
            return [acb(c) * acb(0, 1) ** self.quarter_turns(degree, power) for power, c in enumerate(q)]

    def formula(self) -> str:
        return self._hamiltonian.formula.replace("$", "")

    def latex(self) -> str:
        text = re.sub(r"(?<![a-z])(sum|sigma|gamma|lambda|theta|phi|pi|Delta|hbar)(?![a-z])", r"\\\1", self._line())
        return text.replace("_j.", r"_j \cdot ")

    def __str__(self) -> str:
        return self._line().replace("$", "")

    def _line(self) -> str:
        parts = [f"{self._hamiltonian.formula}, {self.chain.boundary}"]
        if self.chain.has_momentum:
            parts.append(f"${self.chain.momentum_formula}$")
        hbar = f"$hbar = {self.hbar}$"
        if self.hbar == "1" and self._hamiltonian.names_roots:
            hbar += " for roots and Q-functions (their $u$ is $u/i$ of these formulas)"
        return "; ".join([*parts, hbar])


def q_name(vertex: Vertex) -> str:
    a, s = vertex
    return f"Q[{a},{s}]"


def read_conventions(problem: Problem, hbar: object = "i", hamiltonian: object = DEFAULT_HAMILTONIAN) -> Conventions:
    hbar = "i" if str(hbar) == "1j" else choice(str(hbar), "hbar", ["i", "1"])
    if isinstance(hamiltonian, str):
        hamiltonian = re.sub("^sum", "", clean(hamiltonian).translate(_SPELLINGS))
    name = choice(hamiltonian, "Hamiltonian", [DEFAULT_HAMILTONIAN, *_NEEDS])
    if name not in chain_of(problem).hamiltonians():
        raise InputError(f"the Hamiltonian {name} needs {_NEEDS[name]}, which {problem} is not; leave it out")
    return Conventions(problem, hbar, name)
