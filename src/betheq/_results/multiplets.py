"""The complete sets of states that make up one spectrum."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._interface.space import Part, Space
from .collection import StateSet


@dataclass(frozen=True, eq=False)
class Member:
    """One set of a spectrum."""

    states: StateSet
    part: Part


@dataclass(frozen=True, eq=False)
class Multiplets:
    space: Space
    members: list[Member]


Contents = StateSet | Multiplets  # of a complete result


def multiplets_of(space: Space, sets: Sequence[StateSet]) -> Multiplets:
    return Multiplets(space, [Member(states, part) for states, part in zip(sets, space.parts(), strict=True)])


def sets_in(contents: Contents) -> list[StateSet]:
    if isinstance(contents, StateSet):
        return [contents]
    return [member.states for member in contents.members]
