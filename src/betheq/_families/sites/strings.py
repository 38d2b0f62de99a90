"""Single states of the chain of spin j, solved in their Bethe roots."""

from ..._interface.chain import Chain
from ..._systems.grid.strings import DiagramRoots


class SpinRoots(DiagramRoots):
    """Singular states and repeated roots are only limits of its paths, and are left to continuation."""

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        return chain.labelling.strings is not None
