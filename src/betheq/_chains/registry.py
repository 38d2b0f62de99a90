"""The families, and which of them a problem belongs to."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING, cast

from .._errors import InputError
from .._problem.chain import Problem
from .._problem.text import quote
from .family import Family, TrackedFamily, member

if TYPE_CHECKING:
    from .real_family import RealRootFamily

# The first that includes a problem takes it. Each module is loaded when its turn comes, so that a command starts fast.
FAMILIES = (
    "homogeneous:HomogeneousChain",
    "inhomogeneous:InhomogeneousChain",
    "sl2:StandInChain",
    "sl2:NegativeSpinChain",
    "noncompact:NoncompactChain",
    "sites:SiteChain",
    "twisted:TwistedChain",
    "free_ends:FreeEndChain",
    "fields:ResonantFieldsChain",
    "fields:FieldsChain",
    "xxz:ResonantXXZChain",
    "xxz:XXZChain",
)
CLOSED_FORMS = (
    "hooks:Hook",
    "two_magnons:TwoMagnons",
    *(f"one_magnon_chains:{name}Magnon" for name in ("Spin", "FreeEnd", "Twisted", "XXZ", "Fields")),
)
REAL_ROOTS = (
    "real_periodic:RealPeriodic",
    "real_periodic:RealTwisted",
    "real_open:RealFreeEnds",
    "real_open:RealFields",
    "real_xxz:RealXXZ",
    "real_sl2:RealSl2",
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
