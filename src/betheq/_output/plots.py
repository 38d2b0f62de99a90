"""Pictures, with Matplotlib."""

import sys
from collections.abc import Sequence
from itertools import cycle
from textwrap import fill
from typing import Any

from .._errors import InputError
from .._problem.chain import Problem
from .._problem.diagram import boxes, degree, diagram_text, row_length
from .._problem.paths import Path
from .._results.collection import StateSet
from .._results.state import State, free_roots
from .conventions import Conventions
from .decimals import energy_of

_MARKERS = "osD^v<>"
_BESIDE = {"loc": "upper left", "bbox_to_anchor": (1, 1), "fontsize": 8}


def new_axes() -> Any:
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


def _title(ax: Any, title: str, subtitle: str) -> None:
    subtitle = subtitle.replace(r"\sum", r"\Sigma").replace("; ", ";\n", len(subtitle) > 100)
    ax.set_title(f"{fill(title, 80, max_lines=2)}\n{subtitle}", fontsize=9)


def draw_roots(ax: Any, states: Sequence[State], levels: Path, conventions: Conventions) -> None:
    """One marker for each nested level; the filled one for the roots that carry the momentum."""
    ordered = sorted(levels, key=lambda vertex: vertex != conventions.family.q_system.carrier)
    for level, (vertex, marker) in enumerate(zip(ordered, cycle(_MARKERS))):
        roots = [complex(conventions.root(z)) for state in states for z in free_roots(state, vertex)]
        if roots:
            style = {"facecolors": "none" if level else "C0", "edgecolors": f"C{level}", "marker": marker}
            size = (30 + 22 * level) / (1 if len(states) < 5 else 3)
            ax.scatter(
                [z.real for z in roots], [z.imag for z in roots], size, label="Q[{},{}]".format(*vertex), **style
            )
    for line in (ax.axhline, ax.axvline):
        line(0, color="0.85", linewidth=0.8, zorder=0)
    ax.update_datalim([(-0.6, -0.6), (0.6, 0.6)])
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set(xlabel="Re u", ylabel="Im u")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**_BESIDE)
    which = f"{len(states)} states"
    if len(states) == 1:
        (state,) = states
        which = (
            "one state"
            if state.energy is None
            else f"E = {float(energy_of(state, conventions)):.6g}, k = {state.momentum}"
        )
    _title(ax, f"Bethe roots for {conventions.problem}: {which}", conventions.latex())


def draw_spectrum(ax: Any, results: Sequence[tuple[StateSet, Conventions]], name: str) -> None:
    """Energy against momentum."""
    conventions = results[0][1]
    if not conventions.family.has_energy:
        raise InputError("this chain has no energy or momentum to plot; plot its roots")
    for number, (states, _) in enumerate(results):
        # Diagrams stand side by side within a momentum.
        offset = 0.6 * ((number + 0.5) / len(results) - 0.5)
        points = [((state.momentum or 0) + offset, float(energy_of(state, conventions))) for state in states]
        style = {
            "marker": _MARKERS[number // 10 % len(_MARKERS)],
            "markersize": 3,
            "linestyle": "",
            "color": f"C{number}",
        }
        ax.plot([k for k, _ in points], [e for _, e in points], label=diagram_text(states.problem.diagram), **style)
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set(xlabel="momentum k", ylabel="E")
    if 1 < len(results) <= 16:
        ax.legend(title="diagram", **_BESIDE)
    _title(ax, f"Spectrum of {name}", conventions.latex())


def draw_diagram(ax: Any, problem: Problem, path: Path) -> None:
    """The degree of Q[a,s] at each vertex, and the path."""
    diagram = problem.diagram
    for a, s in boxes(diagram):
        ax.fill([s, s + 1, s + 1, s], [a, a, a + 1, a + 1], facecolor="0.95", edgecolor="0.3", linewidth=1)
    ax.plot([s for _, s in path], [a for a, _ in path], color="gold", linewidth=7, solid_capstyle="round")
    size = min(11.0, 160 / max(diagram[0], 1.6 * len(diagram)))
    for a in range(len(diagram) + 1):
        for s in range(row_length(diagram, max(a - 1, 0)) + 1):
            count = degree(diagram, (a, s))
            circle = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": "none"}
            ax.text(s, a, count, ha="center", va="center", color="C0" if count else "0.5", fontsize=size, bbox=circle)
    ax.set_aspect("equal")
    ax.set_axis_off()
    _title(ax, f"Degrees of Q[a,s] and the path for {problem}", "a runs upwards, s to the right")
