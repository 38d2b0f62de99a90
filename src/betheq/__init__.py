"""Every solution of the Bethe equations of rational GL(N|M) spin chains, exact and certified.

>>> import betheq
>>> len(betheq.solve((4, 2, 1)))
35

The names below are the whole public interface.
"""

from ._algebra.exact import ExactNumber
from ._api.ground import ground_state
from ._api.identify import identify
from ._api.plotting import plot
from ._api.results import Solutions, Spectrum
from ._api.saved import load, save, verify
from ._api.selection import Selection
from ._api.single import from_quantum_numbers, state
from ._api.solving import count, equations, solve, spectrum
from ._api.state import Orbit, State
from ._api.vector import Vector
from ._elimination.equations import Census, Equations
from ._errors import BetheError, BetheWarning, ComputationError, InputError
from ._families.constructors import open_chain, spin_chain, xxz
from ._families.twisted.problem import twisted
from ._qsystem.bethe_equations import BetheLevel
from ._qsystem.problem import Problem
from ._systems.grid.noncompact import noncompact, oscillators, sl2
from ._version import __version__

__all__ = [
    "BetheError",
    "BetheLevel",
    "BetheWarning",
    "Census",
    "ComputationError",
    "Equations",
    "ExactNumber",
    "InputError",
    "Orbit",
    "Problem",
    "Selection",
    "Solutions",
    "Spectrum",
    "State",
    "Vector",
    "__version__",
    "count",
    "equations",
    "from_quantum_numbers",
    "ground_state",
    "identify",
    "load",
    "noncompact",
    "open_chain",
    "oscillators",
    "plot",
    "save",
    "sl2",
    "solve",
    "spectrum",
    "spin_chain",
    "state",
    "twisted",
    "verify",
    "xxz",
]
