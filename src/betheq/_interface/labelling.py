"""The labels of a chain's states. A label is a row of small integers, which users see as a tableau."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from .._combinatorics.diagram import Vertex
from .._combinatorics.strings import StringRule
from .._combinatorics.tableau import Tableau
from .._engine.border import Labels, Momenta, Sectors


class Labelling(ABC):
    names_states = True  # False where the state that a label leads to depends on the route through the complex plane
    strings: StringRule | None = None  # how a label gives the quantum numbers that users see, where a rule is known

    @abstractmethod
    def all_labels(self) -> Labels:
        """One label for each solution, in increasing order."""

    @abstractmethod
    def tableau(self, label: list[int]) -> Tableau:
        """The label as users see it."""

    @abstractmethod
    def read_label(self, value: object) -> list[int]:
        """The inverse of `tableau`. Raises InputError unless it names a state of this problem."""

    def predicted_momenta(self, labels: Labels) -> Momenta | None:
        """The momenta, where they can be read from the labels. One sector then costs only its share."""
        return None

    def ground_label(self) -> list[int] | None:
        """The label of the state with the largest energy, where a rule names it. Such a rule is tested, not proved."""
        return None

    def advice_on_ground_state(self) -> str:
        """What a user can do where no rule names the ground state and the chain is too long to compare all."""
        return "Or take a smaller chain"

    def guess_labels(self, roots: dict[Vertex, list[complex]]) -> Iterator[list[int]]:
        """The labels of the states that may have these Bethe roots, the most likely first."""
        return iter(())

    def among(self, labels: Labels, sectors: Sectors) -> Labels:
        """The labels with these momenta, or all of them if their momenta cannot be read."""
        momenta = None if sectors is None else self.predicted_momenta(labels)
        return labels if momenta is None or sectors is None else labels[np.isin(momenta, list(sectors))]
