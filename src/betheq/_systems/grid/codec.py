"""A problem on a diagram as a JSON value, for files and checkpoints."""

from collections.abc import Mapping

from ..._errors import InputError
from ..._qsystem.problem import DiagramProblem, diagram_problem, placed
from .noncompact import noncompact, oscillators


def problem_to_json(problem: DiagramProblem) -> dict[str, object]:
    return {
        "diagram": list(problem.diagram),
        "sites": list(map(list, problem.sites)),
        "inhomogeneities": list(map(str, problem.inhomogeneities)),
        "weights": None if problem.weights is None else list(problem.weights),
        "oscillators": None if problem.oscillators is None else list(map(list, problem.oscillators)),
    }


def problem_from_json(data: Mapping[str, object]) -> DiagramProblem:
    """Raises InputError unless the fields make a problem."""
    for key in ("diagram", "sites", "inhomogeneities"):
        if not isinstance(data.get(key), list):
            raise InputError(f"the field {key!r} is missing, or has an impossible value")
    weights, numbers = data.get("weights"), data.get("oscillators")
    if isinstance(numbers, list) and len(numbers) == 3:
        named = oscillators(*numbers)
    elif weights is not None:
        named = noncompact(weights)
    else:
        return diagram_problem(data["diagram"], data["sites"], data["inhomogeneities"])
    if any(data.get(key) != value for key, value in problem_to_json(named).items() if key != "inhomogeneities"):
        raise InputError("the weights do not fit the diagram")
    return placed(named, data["inhomogeneities"])
