"""Pictures, with Matplotlib."""

import sys
from collections.abc import Sequence
from itertools import cycle
from textwrap import fill
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._problem.chain import Problem
from .._problem.diagram import boxes, diagram_text, last_corner
from .._problem.paths import Path
from .._results.collection import StateSet
from .._results.state import State, free_roots
from .conventions import Conventions, q_name
from .decimals import energy_of

# Of Matplotlib, which need not be installed.
Axes = Any
Figure = Any

_MARKERS = "osD^v<>"
_COLOURS = 10  # in Matplotlib's cycle
_LONGEST_LEGEND = 16
_BESIDE = {"loc": "upper left", "bbox_to_anchor": (1, 1), "fontsize": 8}


def new_axes() -> Axes:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise InputError("plots need Matplotlib; install it with: pip install matplotlib") from None
    figure, ax = pyplot.subplots(figsize=(6.4, 4.2), layout="constrained")

    def display_once() -> None:
        """A notebook would show the figure as the value of its cell, and again as an open figure."""
        del vars(figure)["_ipython_display_"]
        sys.modules["IPython.display"].display(figure)
        pyplot.close(figure)

    if "inline" in pyplot.get_backend():
        vars(figure)["_ipython_display_"] = display_once
    return ax


def _title(ax: Axes, title: str, subtitle: str) -> None:
    if len(subtitle) > 100:
        subtitle = subtitle.replace("; ", ";\n", 1)
    subtitle = subtitle.replace(r"\sum", r"\Sigma")
    ax.set_title(f"{fill(title, 80, max_lines=2)}\n{subtitle}", fontsize=9)


def draw_roots(ax: Axes, states: Sequence[State], levels: Path, conventions: Conventions) -> None:
    """One marker for each nested level; the filled one for the roots that carry the momentum."""
    if not conventions.has_q_functions:
        raise InputError("these states have no Bethe roots to plot; plot their spectrum")
    carrier_first = sorted(levels, key=lambda vertex: vertex != conventions.family.q_system.carrier)
    for level, (vertex, marker) in enumerate(zip(carrier_first, cycle(_MARKERS))):
        roots = np.array([complex(conventions.root(u)) for state in states for u in free_roots(state, vertex)])
        if not roots.size:
            continue
        area = 30.0 + 22 * level  # rings grow, so that equal roots of several levels all show
        if len(states) >= 5:
            area /= 3
        face = "C0" if level == 0 else "none"
        ax.scatter(
            roots.real, roots.imag, area, label=q_name(vertex), marker=marker, facecolors=face, edgecolors=f"C{level}"
        )
    _draw_complex_plane(ax)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**_BESIDE)
    _title(ax, f"Bethe roots for {conventions.problem}: {_which_states(states, conventions)}", conventions.latex())


def _draw_complex_plane(ax: Axes) -> None:
    for line in (ax.axhline, ax.axvline):
        line(0, color="0.85", linewidth=0.8, zorder=0)
    ax.update_datalim([(-0.6, -0.6), (0.6, 0.6)])  # ±i/2 are always in view
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set(xlabel="Re u", ylabel="Im u")


def _which_states(states: Sequence[State], conventions: Conventions) -> str:
    if len(states) != 1:
        return f"{len(states)} states"
    (state,) = states
    facts = []
    if conventions.family.has_energy:
        energy = complex(energy_of(state, conventions))
        facts.append(f"E = {energy:.6g}" if energy.imag else f"E = {energy.real:.6g}")
    if conventions.family.has_momentum:
        facts.append(f"k = {state.momentum}")
    return ", ".join(facts) if facts else "one state"


def draw_spectrum(ax: Axes, results: Sequence[tuple[StateSet, Conventions]], name: str) -> None:
    """Energy against momentum, in one column if there is no momentum. Complex energies are drawn in their plane."""
    all_energies = [_energies(states, conventions) for states, conventions in results]
    is_complex = any(map(np.iscomplexobj, all_energies))
    for number, ((states, _), energies) in enumerate(zip(results, all_energies)):
        if is_complex:
            x, y = energies.real, energies.imag
        else:
            # Diagrams stand side by side within a momentum.
            offset = 0.6 * ((number + 0.5) / len(results) - 0.5)
            x, y = _columns(states) + offset, energies
        marker = _MARKERS[number // _COLOURS % len(_MARKERS)]
        ax.plot(
            x, y, label=_legend_entry(states.problem), marker=marker, markersize=3, linestyle="", color=f"C{number}"
        )
    _, conventions = results[0]
    if is_complex:
        ax.set(xlabel="Re E", ylabel="Im E")
    elif conventions.family.has_momentum:
        ax.xaxis.get_major_locator().set_params(integer=True)
        ax.set(xlabel="momentum k", ylabel="E")
    else:
        ax.set(xticks=[], ylabel="E")
    if 1 < len(results) <= _LONGEST_LEGEND:
        ax.legend(title=None if conventions.problem.diagram is None else "diagram", **_BESIDE)
    _title(ax, f"Spectrum of {name}", conventions.latex())


def _energies(states: StateSet, conventions: Conventions) -> NDArray[np.inexact]:
    energies = states.energies
    if energies is None:
        raise InputError("this chain has no energy or momentum to plot; plot its roots")
    return conventions.double_energies(energies)


def _columns(states: StateSet) -> NDArray[np.int64]:
    momenta = states.momenta
    return np.zeros(len(states), np.int64) if momenta is None else momenta


def _legend_entry(problem: Problem) -> str:
    return str(problem) if problem.diagram is None else diagram_text(problem.diagram)


def draw_diagram(ax: Axes, path: Path, conventions: Conventions) -> None:
    """The degree of Q[a,s] at each vertex, and the path."""
    problem = conventions.problem
    diagram = problem.diagram
    if diagram is None:
        raise InputError("this chain has no Young diagram to plot; plot its roots or its spectrum")
    for a, s in boxes(diagram):
        ax.fill([s, s + 1, s + 1, s], [a, a, a + 1, a + 1], facecolor="0.95", edgecolor="0.3", linewidth=1)
    ax.plot([s for _, s in path], [a for a, _ in path], color="gold", linewidth=7, solid_capstyle="round")
    font_size = min(11.0, 160 / max(diagram[0], 1.6 * len(diagram)))
    circle = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": "none"}
    for a in range(len(diagram) + 1):
        for s in range(last_corner(diagram, a) + 1):
            degree = conventions.family.q_system.degree((a, s))
            colour = "C0" if degree else "0.5"
            ax.text(s, a, degree, ha="center", va="center", color=colour, fontsize=font_size, bbox=circle)
    ax.set_aspect("equal")
    ax.set_axis_off()
    _title(ax, f"Degrees of Q[a,s] and the path for {problem}", "a runs upwards, s to the right")
