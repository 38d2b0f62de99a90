"""How far one state can go."""

import warnings
from dataclasses import dataclass

from .._engine.solve import seconds_per_state
from .._errors import BetheWarning, InputError
from .._interface.chain import PointFamily, TrackedFamily
from .estimates import Cost
from .limits import MAX_TABLEAU, refuse_costly

MAX_REAL_ROOTS = 5000
_SLOW_PATH = 100  # boxes


@dataclass(frozen=True)
class SingleJob:
    digits: int
    progress: bool
    force: bool


def refuse_long_path(chain: TrackedFamily, label: list[int], job: SingleJob) -> None:
    if len(label) > MAX_TABLEAU and not job.force:
        raise InputError(
            f"this state of {chain.problem.length} sites has a tableau of {len(label)} boxes, and the limit is "
            f"{MAX_TABLEAU} unless its roots are real; beyond it one state takes days. "
            "Take a shorter chain, or lift the limit with force=True (--force)"
        )
    if len(label) > _SLOW_PATH:
        message = f"this state is reached by continuation through {len(label)} boxes, which may take hours"
        warnings.warn(message, BetheWarning, stacklevel=4)


def refuse_many_roots(family: PointFamily, job: SingleJob) -> None:
    if job.force:
        return
    if family.unknowns > MAX_REAL_ROOTS:
        raise InputError(
            f"a state of {family} has {family.unknowns:,} Bethe roots, and the limit is {MAX_REAL_ROOTS:,}; "
            "take a shorter chain, or lift the limit with force=True (--force)"
        )
    cost = Cost(seconds_per_state(family, job.digits))
    refuse_costly([cost], f"{family.unknowns:,} roots to {job.digits:,} digits", "Ask for fewer digits")
