"""No magnon or one on the chain of spin j."""

from flint import fmpq

from ..._algebra.polynomials import Poly
from ..._algebra.rings import Ring
from ..._interface.chain import Chain
from ..._qsystem.base import QFunctions
from ..._qsystem.problem import rows_of
from ..._reading.angles import Angle
from ..._systems.waves.solver import OneMagnon
from ..._systems.waves.waves import RunningWave, Vacuum


class SpinMagnon(OneMagnon):
    """Spin j, where E = ε/2j."""

    def __init__(self, chain: Chain) -> None:
        (width,) = chain.problem.sites[0]
        running = RunningWave(chain.problem.length, Angle(), (fmpq(1), fmpq(0)), width)
        super().__init__(chain, running if len(rows_of(chain.problem)) > 1 else Vacuum())
        self.scale = fmpq(1, width)

    @classmethod
    def applies(cls, chain: Chain) -> bool:
        is_spin_chain = chain.has_energy and len(chain.problem.sites[0]) == 1
        return is_spin_chain and rows_of(chain.problem)[1:] in ((), (1,))

    def completed(self, ring: Ring, q: Poly) -> QFunctions:
        return self.chain.q_system.functions(ring, q[:-1])
