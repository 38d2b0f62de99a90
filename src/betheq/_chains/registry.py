"""The families, and which of them a problem belongs to."""

from collections.abc import Mapping
from functools import lru_cache

from .._errors import InputError
from .._problem.chain import Problem
from .._problem.text import quote
from .family import Family, member
from .fields import FieldsChain, ResonantFieldsChain
from .homogeneous import HomogeneousChain
from .inhomogeneous import InhomogeneousChain
from .noncompact import NoncompactChain
from .sites import SiteChain
from .xxz import ResonantXXZChain, XXZChain

# The first that includes a problem takes it.
FAMILIES: tuple[type[Family], ...] = (
    ResonantXXZChain,
    XXZChain,
    ResonantFieldsChain,
    FieldsChain,
    HomogeneousChain,
    InhomogeneousChain,
    NoncompactChain,
    SiteChain,
)


@lru_cache(maxsize=4096)
def family_of(problem: Problem) -> Family:
    return member(next(family for family in FAMILIES if family.includes(problem)), problem)


def saved_family(data: Mapping[str, object]) -> Family:
    """Of the problem that a file holds."""
    for family in FAMILIES:
        if family.name == data.get("family"):
            return family_of(family.read_saved_problem(data))
    raise InputError(f"the family {quote(data.get('family'))} is unknown; a newer betheq may know it")
