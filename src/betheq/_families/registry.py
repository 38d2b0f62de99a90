"""The families, and which of them a problem belongs to."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from pkgutil import resolve_name

from .._errors import InputError
from .._interface.chain import Chain, shared_chain
from .._qsystem.problem import Problem
from .._reading.text import quote

# The first that includes a problem takes it. Each module is loaded when its turn comes, so that a command starts fast.
FAMILIES = [
    "betheq._families.periodic.chain:PeriodicChain",
    "betheq._families.sl2.chain:SpinHalfSl2Chain",
    "betheq._families.sl2.chain:NegativeSpinChain",
    "betheq._families.sites.chain:SiteChain",
    "betheq._families.twisted.chain:TwistedChain",
    "betheq._families.free_ends.chain:FreeEndChain",
    "betheq._families.fields.chain:FieldsChain",
    "betheq._families.xxz.chain:XXZChain",
]


def _families() -> Iterator[type[Chain]]:
    return map(resolve_name, FAMILIES)


@lru_cache(maxsize=4096)
def chain_of(problem: Problem) -> Chain:
    for family in _families():
        if family.includes(problem):
            return shared_chain(family, problem)
    raise InputError(f"no family of chains includes {problem}")


def saved_chain(data: Mapping[str, object]) -> Chain:
    """The chain of the problem that a file holds."""
    for family in _families():
        if family.name == data.get("family"):
            return chain_of(family.read_saved_problem(data))
    raise InputError(f"the family {quote(data.get('family'))} is unknown; a newer betheq may know it")
