"""Standard tableaux as the labels of a chain of fundamental sites."""

from ..._combinatorics.diagram import Diagram, diagram_text
from ..._combinatorics.tableau import Tableau, read_tableau, shape, to_tableau, to_word, words
from ..._engine.border import Labels
from ..._errors import InputError
from ..._interface.labelling import Labelling


class StandardTableaux(Labelling):
    """The n-th letter of a label is the row that holds n."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram

    def all_labels(self) -> Labels:
        return words(self.diagram)

    def tableau(self, label: list[int]) -> Tableau:
        return to_tableau(label)

    def read_label(self, value: object) -> list[int]:
        tableau = read_tableau(value)
        if shape(tableau) != self.diagram:
            raise InputError(f"a tableau has another shape than the diagram {diagram_text(self.diagram)}")
        return to_word(tableau)
