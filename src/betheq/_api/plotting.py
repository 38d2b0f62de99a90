"""plot."""

from dataclasses import replace

from .._display import figures, plots, root_plots
from .._display.figures import Axes, Figure, Legend
from .._display.listing import ConventionNames, Entry, Shown, listing
from .._elimination.equations import Equations
from .._errors import InputError
from .._jobs.progress import going_through
from .._qsystem.problem import Problem
from .._reading.text import choice, flag, quote
from .._results.choice import Choice, Criteria
from .._results.collection import Contents
from .._results.state import StateView
from .covers import uncovered
from .results import Solutions, Spectrum
from .selection import Selection
from .showing import Showable, names_for
from .state import State

KINDS = ("roots", "spectrum", "density", "diagram")
_OF_ROOTS = {"roots": root_plots.draw_roots, "density": root_plots.draw_density}
Plottable = State | Solutions | Spectrum | Selection | Equations


def plot(
    result: Plottable,
    kind: str | None = None,
    *,
    states: object = None,
    path: object = None,
    hbar: object = "i",
    hamiltonian: str | None = None,
    size: object = None,
    title: str | bool = True,
    progress: bool = False,
    ax: Axes = None,
) -> Figure:
    """Draws a result, and returns the Matplotlib figure.

    kind: "roots" in the complex plane, with one marker for each level of `path`; "density" for that of the real
    roots of a long chain; "spectrum" for energy against momentum; "diagram" for the degrees and the path.
    By default the spectrum of a Spectrum or of a selection from one, and otherwise the roots.
    states: which are drawn, as states, numbers or "all". By default, roots are those of the last state of a
    complete result, and of all states of a selection.
    size: the width and the height in inches, or text such as "8.6x6cm".
    title: False for none, or a text of your own. A caption that explains the drawing stays.
    """
    _check_type(result)
    if ax is not None and size is not None:
        raise InputError("these axes have their size already; leave the size out")
    title = title if isinstance(title, str) else flag(title, "title")
    kind = None if kind is None else choice(kind, "kind of plot", KINDS)
    axes = figures.new_axes(figures.read_size(size)) if ax is None else ax
    try:
        if isinstance(result, Equations):
            legend = _draw_equations(axes, result, kind, states, path)
        else:
            showable: Showable[Shown] = result
            shown = uncovered(showable)
            names = names_for(shown, hbar, hamiltonian)
            if isinstance(shown, StateView):
                legend = _draw_state(axes, shown, kind, states, path, names)
            else:
                legend = _draw_result(axes, shown, kind, states, path, names, progress)
    except InputError:
        if ax is None:
            figures.close(axes.figure)
        raise
    figures.label(axes, legend, title)
    return axes.figure


def _check_type(result: object) -> None:
    if not isinstance(result, Plottable):
        raise InputError(
            f"cannot plot {quote(result)}; give a State, Solutions, Spectrum, Selection or Equations. "
            "For some states, use select(), or give their Solutions and states="
        )


def _draw_equations(ax: Axes, equations: Equations, kind: str | None, states: object, path: object) -> Legend:
    if kind not in (None, "diagram") or states is not None:
        raise InputError("equations have no states, and only their diagram can be drawn; solve them first")
    conventions = ConventionNames().read(equations.problem)
    vertices = equations.path if path is None else conventions.q_system.read_path(path)
    return plots.draw_diagram(ax, vertices, conventions)


def _draw_diagram(ax: Axes, problem: Problem, path: object, names: ConventionNames) -> Legend:
    conventions = names.read(problem)
    system = conventions.q_system
    return plots.draw_diagram(ax, system.path if path is None else system.read_path(path), conventions)


def _draw_state(
    ax: Axes, state: StateView, kind: str | None, states: object, path: object, names: ConventionNames
) -> Legend:
    if kind == "spectrum" or states is not None:
        raise InputError("a single state has no spectrum, and no states to choose; plot its roots, density or diagram")
    if kind == "diagram":
        return _draw_diagram(ax, state.problem, path, names)
    entries = list(listing(state, names).entries())
    return _OF_ROOTS["roots" if kind is None else kind](ax, entries, str(state.problem), path)


def _draw_result(
    ax: Axes,
    shown: Contents | Choice,
    kind: str | None,
    states: object,
    path: object,
    names: ConventionNames,
    progress: bool,
) -> Legend:
    whole = shown if isinstance(shown, Choice) else Choice.of_all(shown)
    space, conventions = whole.catalogue.space, [names.read(chain.problem) for chain in whole.chains]
    if kind is None:
        wants_roots = conventions[0].has_q_functions and (space is None or states is not None)
        kind = "roots" if wants_roots else "spectrum"
    if kind == "diagram":
        if space is not None or states is not None:
            raise InputError("a diagram is drawn for one problem as a whole, and not for a spectrum or chosen states")
        return _draw_diagram(ax, conventions[0].problem, path, names)
    if isinstance(states, list | tuple | Selection) and len(states) and all(isinstance(s, State) for s in states):
        if kind == "spectrum":
            raise InputError("a spectrum is drawn for states that are given by their numbers; give those")
        entries = [Entry(index, uncovered(state), names.read(state.problem)) for index, state in enumerate(states)]
        return _OF_ROOTS[kind](ax, entries, str(conventions[0].problem if space is None else space), path)
    chosen = _narrowed(whole, states, conventions[0].name)
    if states is None and kind in _OF_ROOTS and not isinstance(shown, Choice):
        chosen = replace(whole, numbers=whole.numbers[-1:])
    found = listing(chosen, names)
    chain = found.headline.chain
    if kind == "spectrum":
        legend = plots.draw_spectrum(ax, chosen, conventions[0], chain)
    else:
        entries = list(map(found.entry, found.numbers))
        if not entries:
            raise InputError("there are no states here, and so no roots to plot; choose others")
        if len(entries) == 1:
            chain = str(entries[0].state.problem)
        with going_through("roots", len(entries), progress):
            legend = _OF_ROOTS[kind](ax, entries, chain, path)
    is_partial = chosen.words if kind == "spectrum" else whole.words  # the roots of a named state are all there
    if not is_partial:
        return legend
    caption = f"{found.headline.count}{found.headline.qualifier}."
    return replace(legend, captions=(*legend.captions, caption))


def _narrowed(whole: Choice, states: object, hamiltonian: str) -> Choice:
    if states is None or (isinstance(states, str) and states == "all"):
        return whole
    return whole.narrowed(Criteria(states=states), hamiltonian)
