"""A problem as a JSON value, for files, checkpoints and tasks."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from .chain import Problem, read_problem


def problem_to_json(problem: Problem) -> dict[str, object]:
    return {
        "diagram": list(problem.diagram),
        "sites": list(map(list, problem.sites)),
        "inhomogeneities": list(map(str, problem.inhomogeneities)),
        "weights": None if problem.weights is None else list(problem.weights),
        "oscillators": None if problem.oscillators is None else list(map(list, problem.oscillators)),
    }


def problem_from_json(data: Mapping[str, object]) -> Problem:
    return _parse(json.dumps(data))


@lru_cache(maxsize=256)
def _parse(text: str) -> Problem:
    data = json.loads(text)
    problem = read_problem(data["diagram"], data["sites"], data["inhomogeneities"])
    if data["weights"] is not None:
        problem = replace(problem, weights=tuple(data["weights"]))
    if data["oscillators"] is not None:
        problem = replace(problem, oscillators=tuple(map(tuple, data["oscillators"])))
    return problem
