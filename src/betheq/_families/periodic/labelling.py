"""Standard tableaux as the labels of the homogeneous chain. They give the momentum and the strings of a state."""

from collections.abc import Iterator

import numpy as np

from ..._combinatorics.diagram import Diagram, Vertex
from ..._combinatorics.strings import rule_of
from ..._combinatorics.tableau import centred_filling, centred_word, major_indices, tableau_text
from ..._engine.border import Labels, Momenta
from ..._systems.wronskian.tableaux import StandardTableaux
from .string_hypothesis import likely_words

_LONGEST_ADVISED = 200  # boxes; longer tableaux are too slow to suggest


class TableauxWithStrings(StandardTableaux):
    def __init__(self, diagram: Diagram) -> None:
        super().__init__(diagram)
        self.strings = rule_of(diagram)

    def guess_labels(self, roots: dict[Vertex, list[complex]]) -> Iterator[list[int]]:
        vertices = [(a, 0) for a in range(1, len(self.diagram))]
        if all(vertex in roots for vertex in vertices):
            yield from likely_words(self.diagram, [roots[vertex] for vertex in vertices])

    def predicted_momenta(self, labels: Labels) -> Momenta:
        return major_indices(labels) % np.int32(sum(self.diagram))

    def ground_label(self) -> list[int] | None:
        return centred_word(self.diagram)

    def advice_on_ground_state(self) -> str:
        if sum(self.diagram) > _LONGEST_ADVISED:
            return "Or solve single tableaux"
        return f"Or solve single tableaux, such as the likely one, {tableau_text(centred_filling(self.diagram))}"
