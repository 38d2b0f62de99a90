"""The periodic chain of fundamental sites, solved in its Bethe roots."""

import numpy as np
from flint import acb

from ..._algebra.decimals import Decimals, Mask
from ..._algebra.polynomials import Poly
from ..._algebra.rings import Element
from ..._balls import negative
from ..._interface.chain import Chain
from ..._qsystem.problem import rows_of
from ..._systems.grid.strings import DiagramRoots
from ..._systems.strings.solver import may_be_among
from ..._systems.wronskian.from_q import dual_function, untwisted_point
from ..._systems.wronskian.solver import DeterminantSolver
from .homogeneous import Parity


class PeriodicRoots(DiagramRoots):
    continuation: DeterminantSolver

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        if chain.has_energy and self.gives_all_states:
            self.mirror = _RootParity(self.problem.diagram, [True] * (2 * self.unknowns))

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        rows = len(rows_of(chain.problem))
        return rows == 2 or (rows > 2 and chain.labelling.names_states)

    def coefficients_at(self, q: Poly) -> list[Element]:
        dual = dual_function(q, self.problem, None)
        return untwisted_point(self.continuation, dual, q)


class _RootParity(Parity):
    def are_own_images(self, points: Decimals) -> Mask:
        """Whether each root has its negative among the others, to all stored digits."""
        states = (list(map(acb, parts[::2], parts[1::2])) for parts in map(points.balls, range(len(points))))
        return np.array([may_be_among(list(map(negative, roots)), roots) for roots in states], np.bool_)
