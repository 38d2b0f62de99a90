"""The border between the engine and a solver: all that the engine asks of one.

A state is named by a label, a row of small integers. It is found at the end of a sequence of legs, and
labels with a common beginning share theirs. Its point is then proved to solve one square system.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
from flint import arb, fmpz_poly
from numpy.typing import NDArray

from .._algebra.circuits import Circuit
from .._algebra.decimals import Decimal, Decimals, Mask, Rows
from .._algebra.exact import ExactNumber
from .._errors import ComputationError
from .._qsystem.base import QSystem
from .._qsystem.orbit import ExactOrbit
from .distinct import coinciding_points

if TYPE_CHECKING:
    from .states import StateArrays

Labels = NDArray[np.uint16]  # one row for each state
Momenta = NDArray[np.int32]
Sectors = frozenset[int] | None  # the momenta that are wanted; None for all
NO_MOMENTUM = -1


class Stage(ABC):
    """A fork in the tree of labels. It must hash: equal stages have the same legs, which are built once."""

    @abstractmethod
    def leg(self, letter: int) -> "Leg": ...

    def least_digits(self) -> int:
        """The least precision, in decimal digits, with which paths start. With less, a leg may end too roughly."""
        return 0


@dataclass(frozen=True)
class Leg:
    """The paths from the points of one stage to those of the next."""

    enter: Circuit  # from a point to the unknowns at τ = 0
    system: Circuit  # from the unknowns, τ and the parameters of a chart, if any, to as many equations as unknowns
    leave: Circuit  # from the unknowns at τ = 1 to a point
    end: Stage
    # Before each step: from the unknowns and τ to the same solution in a chart that suits it. Its outputs are the
    # unknowns, the squares of the least sizes that their errors are measured against, and the parameters.
    rechart: Circuit | None = None
    needs_extra_precision: bool = False  # whether `leave` cancels so many digits that doubles will not do


class Guesser(ABC):
    """In place of legs, for a family that can guess its solutions directly. It must hash."""

    @abstractmethod
    def guess(self, routes: Labels, retry_level: int) -> tuple[Decimals, Mask]:
        """A point near the solution of each route, and whether one was found. The first try has the level 0."""


@dataclass(frozen=True)
class Demand:
    """What is to be proved of each guess. Digits count from the first place of the larger of 1 and the number."""

    point_digits: int
    value_digits: int | None  # None if only the point is wanted
    within_guess: bool  # also that the solution lies in the balls of the guess
    in_arb: bool = False  # without the kernel, as a second opinion


@dataclass(frozen=True)
class Proved:
    """Where `holds`: the point's balls hold a solution. For a square circuit, 8 times as wide they hold no other.

    The values' balls hold what `observe` takes, at that solution. Elsewhere the rows mean nothing.
    """

    points: Decimals
    values: Decimals
    holds: Mask

    @classmethod
    def of(cls, rows: Sequence[tuple[list[Decimal], list[Decimal]] | None], unknowns: int, outputs: int) -> Self:
        """From the point and the values of each guess, or None where it was not proved."""
        nothing = [Decimal("0", 0)] * unknowns, [Decimal("0", 0)] * outputs
        points, values = ([(row or nothing)[part] for row in rows] for part in range(2))
        holds = np.array([row is not None for row in rows], np.bool_)
        return cls(Decimals.of(points, unknowns), Decimals.of(values, outputs), holds)

    def with_rows(self, rows: Rows, new: "Proved") -> "Proved":
        self.holds[rows] = new.holds
        return Proved(self.points.with_rows(rows, new.points), self.values.with_rows(rows, new.values), self.holds)


class Proof(ABC):
    """How a guess becomes a solution. For most families it is the Krawczyk test of a circuit, in proof.py."""

    @abstractmethod
    def prove(self, guesses: Decimals, demand: Demand) -> Proved: ...


@dataclass(frozen=True)
class Observed:
    """What a family reads from the proved values of its readout, with one row for each state."""

    energy: Decimals  # no column without a Hamiltonian, and two for a complex energy
    momentum: Momenta
    may_be_singular: Mask  # False is a proof that the state is regular


class Mirror(ABC):
    """An involution of the solutions that changes the signs of some coordinates and of k, and keeps the energy."""

    odd: Mask  # the coordinates that change sign

    @abstractmethod
    def labels(self, labels: Labels) -> Labels: ...

    @abstractmethod
    def momenta(self, momenta: Momenta) -> Momenta: ...

    @abstractmethod
    def is_tracked(self, labels: Labels) -> Mask:
        """True for exactly one label of each pair, and for those that are their own image."""

    def are_own_images(self, points: Decimals) -> Mask:
        """If the odd coordinates may all vanish, the image lies in the wider balls that hold one solution only."""
        return np.asarray(points.may_vanish()[:, self.odd].all(axis=1))

    @abstractmethod
    def forces_singular(self, momenta: Momenta) -> Mask:
        """Whether a state of this momentum can be its own image only by being singular."""


@dataclass(frozen=True)
class ExactRow:
    """The numbers of one state from which its exact form is built."""

    circuit: Circuit  # from the point to the charges, and then the numbers
    charges: int  # algebraic integers, of which a combination θ will tell the states apart
    real: bool  # if not, each takes two outputs
    odd: list[bool]  # which of them change sign in the mirror, if there is one
    fractional: int  # so many of the numbers, from the first on, need the denominator
    adjoins_i: bool = False  # whether the fields hold i, so that the complex conjugate of each row is a root too


class ExactForm(ABC):
    """How the states of a family form Galois orbits over the rationals. Its sizes are guesses, which may be low."""

    most_charges: int
    stride: int  # the sectors tend to split modulo the primes ≡ 1 mod this even number

    @property
    @abstractmethod
    def system(self) -> Circuit:
        """The square system, at whose zeros the rows are evaluated."""

    @abstractmethod
    def conjugate_sectors(self, momentum: int) -> frozenset[int]:
        """The momenta that the Galois group takes this one to."""

    @abstractmethod
    def sector_number(self, momentum: int) -> arb:
        """A real algebraic integer that differs between conjugate sectors, and is permuted as they are."""

    @abstractmethod
    def row(self, charges: int) -> ExactRow:
        """With at most so many charges."""

    @abstractmethod
    def denominator(self) -> int:
        """Times this, the numbers of a row should be algebraic integers."""

    def proved_denominator(self) -> int | None:
        """Times this they are algebraic integers for certain, and so are the charges. Rounding is then a proof.

        It is None where no such bound is known.
        """
        return None

    @abstractmethod
    def bits(self, momentum: int) -> int:
        """The height of the polynomials of one sector."""

    @abstractmethod
    def orbit(self, polynomial: fmpz_poly, numbers: list[ExactNumber]) -> ExactOrbit:
        """The orbit whose row holds these numbers after the charges. The engine then checks it."""

    def mirrored(self, orbit: ExactOrbit) -> ExactOrbit:
        """The image of an orbit, for a solver that has both a mirror and an exact form."""
        raise ComputationError("the mirror images of exact orbits are not built for this chain")

    @abstractmethod
    def seconds(self, momentum: int) -> float:
        """To lift the class of this sector on one core, within a small factor."""


class Provable(ABC):
    """A solver whose states are points that can be proved. It must pickle, for it travels to the workers."""

    mirror: Mirror | None = None

    @property
    @abstractmethod
    def q_system(self) -> QSystem:
        """The engine needs it for exact orbits only."""

    @abstractmethod
    def proof(self) -> Proof: ...

    @abstractmethod
    def observe(self, values: Decimals) -> Observed:
        """Raises ComputationError if no solution can have these values."""

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        """Where the momentum can be read from the label, it is a free check that no path has jumped."""
        return None

    def coinciding(self, points: Decimals) -> list[tuple[int, int]]:
        """The pairs of rows that are not proved to be different solutions."""
        return coinciding_points(points)

    @abstractmethod
    def point_digits(self, digits: int) -> int:
        """How many digits of a point are kept in a result with this many."""

    def value_digits(self, digits: int) -> int:
        """The same for its energy. The spare ones give an energy far below 1 all its own digits."""
        return digits + 10

    @abstractmethod
    def singular_digits(self) -> int:
        """Where nothing proves it, "singular" means that the readout still allows it with this many more digits."""

    @abstractmethod
    def seconds_per_path(self) -> float:
        """To find and prove one state on one core, within a small factor."""


class Trackable(Provable):
    """A solver that finds every state from its label."""

    @abstractmethod
    def key(self) -> dict[str, object]:
        """A JSON value that names the chain in a checkpoint."""

    @abstractmethod
    def labels(self, sectors: Sectors) -> Labels:
        """One for each solution, in increasing order; for all sectors, if the labels do not give the momentum."""

    @abstractmethod
    def start(self) -> Stage | Guesser:
        """Where all paths begin, at the point without coordinates. Solvers with equal starts share their legs."""

    def routes(self, labels: Labels) -> Labels:
        """For each state, which of the legs its path takes at each fork."""
        return labels

    def single_state_route(self, labels: Labels) -> tuple[Stage | Guesser, Labels]:
        """The start and the route of one label that is wanted by itself, and so need share no legs."""
        return self.start(), self.routes(labels)

    def exact_form(self) -> ExactForm:
        """It is asked for only if the chain says that its solutions are defined over the rationals."""
        raise ComputationError(f"the solver of {self} has no exact form; exact=False gives certified decimals")

    def for_lifting(self, states: "StateArrays") -> tuple["Trackable", "StateArrays"]:
        """The same states as zeros of the system of the exact form, and the solver that has that system."""
        return self, states

    def may_collide(self) -> bool:
        """Whether two solutions can be one, so that no retry will separate them."""
        return False
