"""The options that set a chain apart from the periodic XXX chain of fundamental sites, and which go together."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from .._errors import InputError
from .._reading.angles import Angle
from .._reading.numbers import Point, read_point
from .twisted.problem import read_twists

OPTION_NAMES = {
    "spin": "spin (--spin)",
    "angles": "angles (--twist)",
    "eigenvalues": "eigenvalues (--twist-eigenvalues)",
    "delta": "delta (--delta)",
    "open": "open (--open)",
    "fields": "fields (--fields)",
}
_NO_TWIST = "an open chain has no closing bond to twist"
_CLASHES = {
    ("angles", "eigenvalues"): "they are two ways to give the twist",
    ("angles", "open"): _NO_TWIST,
    ("eigenvalues", "open"): _NO_TWIST,
    ("delta", "open"): "the open XXZ chain is not built",
    ("eigenvalues", "delta"): "the twist of an XXZ chain is one real angle",
    ("spin", "angles"): "twists are built for spin 1/2 and fundamental sites only",
    ("spin", "eigenvalues"): "twists are built for spin 1/2 and fundamental sites only",
    ("spin", "delta"): "the XXZ chain is built for spin 1/2 only",
    ("spin", "open"): "open chains are built for spin 1/2 and fundamental sites only",
}


@dataclass(frozen=True)
class Deformation:
    """As the user gave it."""

    spin: object = None
    angles: object = None
    eigenvalues: object = None
    delta: object = None
    open: bool = False
    fields: object = None

    @property
    def is_twisted(self) -> bool:
        return self.angles is not None or self.eigenvalues is not None

    def given(self) -> list[str]:
        """The options in use. Spin 1/2 is the default."""
        names = [name for name, value in vars(self).items() if value is not None and value is not False]
        if "spin" in names and read_point(self.spin, "the spin") == Point(Fraction(1, 2)):
            names.remove("spin")
        return names

    def check(self) -> None:
        for pair in combinations(self.given(), 2):
            if pair in _CLASHES:
                first, second = map(OPTION_NAMES.get, pair)
                raise InputError(f"{first} and {second} do not go together: {_CLASHES[pair]}. Leave one of them out")
        if self.fields is not None and not self.open:
            raise InputError(f"{OPTION_NAMES['fields']} act on the ends of an open chain; add open=True (--open)")

    def xxz_angle(self) -> Angle:
        up, down = read_twists(self.angles, None, flavours=2)
        if up != Angle() or not isinstance(down, Angle):
            raise InputError("an XXZ chain has one twist angle, that of the spins down; give it alone, like pi/3")
        return down
