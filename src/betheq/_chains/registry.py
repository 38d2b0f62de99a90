"""The families, and which of them a problem belongs to."""

from functools import lru_cache

from .._problem.chain import Problem
from .family import Family, member
from .homogeneous import HomogeneousChain
from .inhomogeneous import InhomogeneousChain
from .noncompact import NoncompactChain
from .sites import SiteChain

# The first that includes a problem takes it.
FAMILIES: tuple[type[Family], ...] = (HomogeneousChain, InhomogeneousChain, NoncompactChain, SiteChain)


@lru_cache(maxsize=4096)
def family_of(problem: Problem) -> Family:
    return member(next(family for family in FAMILIES if family.includes(problem)), problem)
