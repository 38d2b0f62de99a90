"""plot."""

from typing import Any

from .._elimination.equations import Equations
from .._errors import InputError
from .._output import plots
from .._output.conventions import read_conventions
from .._problem.text import choice, integer, integers, quote
from .._results.state import State
from .results import parts_of
from .solutions import Solutions
from .spectrum import Spectrum, space_of

KINDS = ("roots", "spectrum", "diagram")


def plot(
    result: State | Solutions | Spectrum | Equations,
    kind: str | None = None,
    *,
    states: Any = None,
    path: Any = None,
    hbar: Any = "i",
    hamiltonian: str = "1-P",
    ax: Any = None,
) -> Any:
    """Draws a result, and returns the Matplotlib figure.

    kind: "roots" in the complex plane, with one marker for each level of `path`; "spectrum" for
    energy against momentum; "diagram" for the degrees and the path. By default the first that applies.
    states: whose roots are drawn, as states, indices or "all"; by default the last.
    """
    offers = {State: ("roots", "diagram"), Solutions: KINDS, Spectrum: ("spectrum",), Equations: ("diagram",)}
    if type(result) not in offers:
        raise InputError(
            f"cannot plot {quote(result)}; give a State, Solutions, Spectrum or Equations. "
            "For some states, give their Solutions and states="
        )
    kinds = offers[type(result)]
    kind = kinds[0] if kind is None else choice(kind, f"kind of plot for a {type(result).__name__}", kinds)
    if states is not None and not (kind == "roots" and isinstance(result, Solutions)):
        raise InputError("states are chosen only when the roots of one diagram's solutions are drawn; leave them out")
    ax = ax or plots.new_axes()
    if isinstance(result, Spectrum):
        plots.draw_spectrum(ax, parts_of(result, hbar, hamiltonian), str(space_of(result)))
        return ax.figure
    problem = result.problem
    conventions = read_conventions(problem, hbar, hamiltonian)
    family = conventions.family
    default = result.path if isinstance(result, Equations) else family.q_system.path
    vertices = default if path is None else family.q_system.read_path(path)
    if isinstance(result, Equations) or kind == "diagram":
        plots.draw_diagram(ax, problem, vertices)
    elif isinstance(result, Solutions) and kind == "spectrum":
        plots.draw_spectrum(ax, [(result, conventions)], str(problem))
    else:
        levels = family.plotted_vertices() if path is None else vertices[1:-1]
        plots.draw_roots(ax, [result] if isinstance(result, State) else select(result, states), levels, conventions)
    return ax.figure


def select(solutions: Solutions, which: Any) -> list[State]:
    if which is None or (isinstance(which, str) and which == "all"):
        return solutions[-1:] if which is None else solutions[:]
    if isinstance(which, list | tuple) and which and all(isinstance(state, State) for state in which):
        return list(which)
    indices, size = integers(which, "the states", "0,5"), len(solutions)
    return [solutions[integer(index, "the index of a state", -size, size - 1)] for index in indices]
