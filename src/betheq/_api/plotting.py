"""plot."""

from .._elimination.equations import Equations
from .._errors import InputError
from .._output import plots
from .._output.conventions import Conventions, read_conventions
from .._problem.text import choice, integer, integers, quote
from .._results.state import State
from .results import parts_of
from .solutions import Solutions
from .spectrum import Spectrum, space_of

KINDS = ("roots", "spectrum", "diagram")
_KINDS_BY_TYPE = {State: ("roots", "diagram"), Solutions: KINDS, Spectrum: ("spectrum",), Equations: ("diagram",)}


def plot(
    result: State | Solutions | Spectrum | Equations,
    kind: str | None = None,
    *,
    states: object = None,
    path: object = None,
    hbar: object = "i",
    hamiltonian: str = "1-P",
    ax: plots.Axes = None,
) -> plots.Figure:
    """Draws a result, and returns the Matplotlib figure.

    kind: "roots" in the complex plane, with one marker for each level of `path`; "spectrum" for
    energy against momentum; "diagram" for the degrees and the path. By default the first that applies.
    states: whose roots are drawn, as states, indices or "all"; by default the last.
    """
    kind = _read_kind(result, kind)
    if states is not None and not (kind == "roots" and isinstance(result, Solutions)):
        raise InputError("states are chosen only when the roots of one diagram's solutions are drawn; leave them out")
    if ax is None:
        ax = plots.new_axes()
    if isinstance(result, Spectrum):
        plots.draw_spectrum(ax, parts_of(result, hbar, hamiltonian), str(space_of(result)))
        return ax.figure
    conventions = read_conventions(result.problem, hbar, hamiltonian)
    family = conventions.family
    if path is not None:
        vertices = family.q_system.read_path(path)
    elif isinstance(result, Equations):
        vertices = result.path
    else:
        vertices = family.q_system.path
    if isinstance(result, Equations) or kind == "diagram":
        plots.draw_diagram(ax, vertices, conventions)
    elif isinstance(result, Solutions) and kind == "spectrum":
        plots.draw_spectrum(ax, [(result, conventions)], str(result.problem))
    else:
        chosen = [result] if isinstance(result, State) else select(result, states)
        levels = family.plotted_vertices() if path is None else vertices[1:-1]
        plots.draw_roots(ax, chosen, levels, conventions)
    return ax.figure


def _read_kind(result: object, kind: str | None) -> str:
    kinds = _KINDS_BY_TYPE.get(type(result))
    if kinds is None:
        raise InputError(
            f"cannot plot {quote(result)}; give a State, Solutions, Spectrum or Equations. "
            "For some states, give their Solutions and states="
        )
    if kind is not None:
        return choice(kind, f"kind of plot for a {type(result).__name__}", kinds)
    if isinstance(result, Solutions) and not Conventions(result.problem).has_q_functions:
        return "spectrum"
    return kinds[0]


def select(solutions: Solutions, which: object) -> list[State]:
    if which is None:
        return solutions[-1:]
    if isinstance(which, str) and which == "all":
        return list(solutions)
    if isinstance(which, list | tuple) and which and all(isinstance(state, State) for state in which):
        return list(which)
    size = len(solutions)
    indices = [
        integer(index, "the index of a state", -size, size - 1) for index in integers(which, "the states", "0,5")
    ]
    return [solutions[index] for index in indices]
