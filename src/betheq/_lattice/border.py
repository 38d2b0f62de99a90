"""What this layer needs of a state."""

from typing import Protocol

from flint import acb, acb_poly, arb

from .._qsystem.bethe_equations import BetheLevel


class Solution(Protocol):
    """The public face of a state, whichever solver found it."""

    @property
    def digits(self) -> int: ...

    @property
    def energy(self) -> arb | None: ...

    @property
    def momentum(self) -> int | None: ...

    @property
    def singular(self) -> bool: ...

    def roots(self) -> list[acb]: ...

    def bethe_roots(self, path: object = None) -> list[BetheLevel]: ...

    def transfer(self, n: int = 0, m: int = 0) -> acb_poly: ...

    def refine(self, digits: int) -> "Solution": ...
