"""The families, and which of them a problem belongs to."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING, cast

from .._errors import InputError
from .._interface.chain import Family, TrackedFamily, member
from .._qsystem.problem import Problem
from .._reading.text import quote

if TYPE_CHECKING:
    from .._systems.logarithmic.solver import RealRootFamily

# The first that includes a problem takes it. Each module is loaded when its turn comes, so that a command starts fast.
FAMILIES = (
    "periodic.homogeneous:HomogeneousChain",
    "periodic.inhomogeneous:InhomogeneousChain",
    "sl2.chain:StandInChain",
    "sl2.chain:NegativeSpinChain",
    "sites.chain:NoncompactChain",
    "sites.solver:SiteChain",
    "twisted.chain:TwistedChain",
    "free_ends.chain:FreeEndChain",
    "fields.chain:ResonantFieldsChain",
    "fields.chain:FieldsChain",
    "xxz.chain:ResonantXXZChain",
    "xxz.chain:XXZChain",
)
CLOSED_FORMS = (
    "periodic.hooks:Hook",
    "periodic.two_magnons:TwoMagnons",
    *(
        f"{a}.one_magnon:{b}Magnon"
        for a, b in [
            ("sites", "Spin"),
            ("free_ends", "FreeEnd"),
            ("twisted", "Twisted"),
            ("xxz", "XXZ"),
            ("fields", "Fields"),
        ]
    ),
)
REAL_ROOTS = (
    "periodic.real_roots:RealPeriodic",
    "twisted.real_roots:RealTwisted",
    "free_ends.real_roots:RealFreeEnds",
    "fields.real_roots:RealFields",
    "xxz.real_roots:RealXXZ",
    "sl2.real_roots:RealSl2",
)


def _loaded(names: tuple[str, ...]) -> Iterator[type[Family]]:
    for name in names:
        yield resolve_name(f"{__package__}.{name}")


@lru_cache(maxsize=4096)
def family_of(problem: Problem) -> Family:
    return member(next(family for family in _loaded(FAMILIES) if family.includes(problem)), problem)


def closed_form_of(problem: Problem) -> TrackedFamily | None:
    """The second way to solve this problem, if it has one."""
    for family in _loaded(CLOSED_FORMS):
        if family.includes(problem):
            return member(family, problem).tracked()
    return None


def real_roots_of(problem: Problem) -> "RealRootFamily | None":
    """The family of its states with real roots, if the logarithmic equations cover this problem."""
    for family in _loaded(REAL_ROOTS):
        if family.includes(problem):
            return cast("RealRootFamily", member(family, problem))
    return None


def saved_family(data: Mapping[str, object]) -> Family:
    """Of the problem that a file holds."""
    for family in _loaded(FAMILIES):
        if family.name == data.get("family"):
            return family_of(family.read_saved_problem(data))
    raise InputError(f"the family {quote(data.get('family'))} is unknown; a newer betheq may know it")
