"""The families, and which of them a problem belongs to."""

from collections.abc import Mapping
from functools import lru_cache
from typing import cast

from .._errors import InputError
from .._problem.chain import Problem
from .._problem.text import quote
from .closed_form import ClosedForm
from .family import Family, member
from .fields import FieldsChain, ResonantFieldsChain
from .free_ends import FreeEndChain
from .homogeneous import HomogeneousChain
from .hooks import Hook
from .inhomogeneous import InhomogeneousChain
from .noncompact import NoncompactChain
from .sites import SiteChain
from .sl2 import NegativeSpinChain, StandInChain
from .twisted import TwistedChain
from .two_magnons import TwoMagnons
from .xxz import ResonantXXZChain, XXZChain

# The first that includes a problem takes it.
FAMILIES: tuple[type[Family], ...] = (
    HomogeneousChain,
    InhomogeneousChain,
    StandInChain,
    NegativeSpinChain,
    NoncompactChain,
    SiteChain,
    TwistedChain,
    FreeEndChain,
    ResonantFieldsChain,
    FieldsChain,
    ResonantXXZChain,
    XXZChain,
)


@lru_cache(maxsize=4096)
def family_of(problem: Problem) -> Family:
    return member(next(family for family in FAMILIES if family.includes(problem)), problem)


def closed_form_of(problem: Problem) -> ClosedForm | None:
    """The second way to solve this problem, if it has one."""
    for family in (Hook, TwoMagnons):
        if family.includes(problem):
            return cast(ClosedForm, member(family, problem))
    return None


def saved_family(data: Mapping[str, object]) -> Family:
    """Of the problem that a file holds."""
    for family in FAMILIES:
        if family.name == data.get("family"):
            return family_of(family.read_saved_problem(data))
    raise InputError(f"the family {quote(data.get('family'))} is unknown; a newer betheq may know it")
