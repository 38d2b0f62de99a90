"""The labels of a chain of any sites: the fillings of its diagram by the rule of Littlewood and Richardson."""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from ..._combinatorics.diagram import transpose
from ..._combinatorics.fillings import filling_of, fillings, overlaps, semistandard_tableau, transposed_tableau
from ..._combinatorics.strings import rule_of
from ..._combinatorics.tableau import Tableau, read_rows, shape
from ..._engine.border import Labels, Momenta
from ..._engine.states import label_keys
from ..._errors import InputError
from ..._interface.labelling import Labelling
from ..._qsystem.problem import DiagramProblem, has_local_hamiltonian


class SiteFillings(Labelling):
    """A chain of columns is taken as its transpose, a chain of rows. The sites stand in the order of their places."""

    def __init__(self, problem: DiagramProblem) -> None:
        self.problem, self._is_homogeneous = problem, has_local_hamiltonian(problem)
        self.is_transposed = problem.length > 1 and all(site[0] == 1 for site in problem.sites)
        shapes = map(transpose, problem.sites) if self.is_transposed else problem.sites
        self.sites = sorted(zip(shapes, problem.inhomogeneities), key=lambda site: (site[1], site[0]))
        self.shape = transpose(problem.diagram) if self.is_transposed else problem.diagram
        self.widths = [width for site, _ in self.sites for width in site]
        self.names_states = all(len(site) == 1 and not theta.im for site, theta in self.sites)
        if self._is_homogeneous and self.names_states and not self.is_transposed and len(self.shape) == 2:
            self.strings = rule_of(self.shape, width=self.widths[0])

    def all_labels(self) -> Labels:
        labels = fillings(self.shape, [site for site, _ in self.sites])
        return labels[np.argsort(label_keys(labels))]

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        if not (self._is_homogeneous and self.names_states):
            return None
        momenta = np.zeros(len(labels), np.int32)
        for j, (first, second) in enumerate(pairwise(self.strips(labels)), 1):
            momenta += j * overlaps(first, second, len(self.shape))
        if self.is_transposed:
            momenta = self.transposed_turns() - momenta
        return momenta % np.int32(self.problem.length)

    def strips(self, labels: Labels) -> list[Labels]:
        return np.split(labels, np.cumsum(self.widths[:-1], dtype=np.intp), axis=1)

    def transposed_turns(self) -> int:
        """k of the columns plus k of the rows."""
        length = self.problem.length
        return self.widths[0] * length * (length - 1) // 2 % length

    def tableau(self, label: list[int]) -> Tableau:
        """Each box holds the number of its site, counted in the order of the inhomogeneities."""
        tableau = semistandard_tableau(label, self.widths)
        return transposed_tableau(tableau) if self.is_transposed else tableau

    def read_label(self, value: object) -> list[int]:
        tableau = read_rows(value)
        if shape(tableau) == self.problem.diagram:
            rows = transposed_tableau(tableau) if self.is_transposed else tableau
            label = filling_of(rows)
            rises = all(upper < lower for above, below in pairwise(rows) for upper, lower in zip(above, below))
            if rises and self.tableau(label) == tableau:
                return label
        raise InputError(f"this is no tableau of {self.problem}: each site fills its boxes with its number, as a strip")

    def ground_label(self) -> list[int] | None:
        """For spin j and whole strings of length 2j: these lie on every second site, around the middle.

        On an odd length they lie between two sites, and are shared by them.
        """
        width, length = self.widths[0], self.problem.length
        if self.strings is not None and length % 2 == 0 and self.shape[0] == self.shape[1] + 2 and width > 1:
            # In the lowest triplet, one string is shorter by one root, and has I = 0.
            sea = tuple(Fraction(2 * j - length // 2 + 2, 2) for j in range(length // 2 - 1))
            return self.strings.word_of(({width - 1: (Fraction(0),)} | ({width: sea} if sea else {}),))
        if self.strings is None or self.shape[1] % width:
            return None
        strings, lower = self.shape[1] // width, [0] * length
        shares = (width,) if length % 2 == 0 else (width - width // 2, width // 2)
        for site in range(length // 2 - strings + 1, length // 2 + strings, 2):
            lower[site : site + len(shares)] = shares
        return [row for boxes in lower for row in [1] * boxes + [0] * (width - boxes)]
