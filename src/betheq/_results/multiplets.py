"""The complete sets of states that make up one spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._problem.algebra import HilbertSpace
from .._problem.diagram import Diagram
from .collection import StateSet


@dataclass(frozen=True, eq=False)
class Member:
    """One set of a spectrum. Each of its states stands for a multiplet."""

    states: StateSet
    diagram: Diagram
    dimension: int  # of one multiplet
    degeneracy: int  # the states of one multiplet that lie in the space


@dataclass(frozen=True, eq=False)
class Multiplets:
    space: HilbertSpace
    members: list[Member]


Contents = StateSet | Multiplets  # of a complete result


def multiplets_of(space: HilbertSpace, sets: Sequence[StateSet]) -> Multiplets:
    members = []
    for states in sets:
        diagram = states.problem.diagram
        assert diagram is not None
        members.append(Member(states, diagram, space.dimension(diagram), space.degeneracy(diagram)))
    return Multiplets(space, members)


def sets_in(contents: Contents) -> list[StateSet]:
    if isinstance(contents, StateSet):
        return [contents]
    return [member.states for member in contents.members]
