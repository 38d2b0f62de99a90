"""Pictures of a spectrum and of a Young diagram."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._combinatorics.diagram import Diagram, boxes, last_corner
from .._errors import InputError
from .._qsystem.paths import Path
from .._reading.text import brief
from .._results.choice import Choice
from .conventions import Conventions
from .figures import BESIDE, COLOURS, MARKERS, Axes, Legend, width_of

_LONGEST_LEGEND = 16
_SPREAD = 0.6  # of the parts of a spectrum, within one momentum
_MOST_LABELLED_BOXES = 400
_NARROW_INCHES = 3


@dataclass(frozen=True)
class _Series:
    name: str
    energies: NDArray[np.inexact]
    momenta: NDArray[np.intp]


def draw_spectrum(ax: Axes, choice: Choice, conventions: Conventions, chain: str) -> Legend:
    """Energy against momentum, or against the part of the spectrum. Complex energies are drawn in their plane."""
    if not conventions.chain.has_energy:
        raise InputError("this chain has no energy or momentum to plot; plot its roots")
    space, series, captions = choice.catalogue.space, _series_of(choice, conventions), []
    parts = "" if space is None else space.key_name
    is_named = 1 < len(series) <= _LONGEST_LEGEND
    if len(series) > _LONGEST_LEGEND:  # without a legend, colours and shifts would say nothing
        energies, momenta = zip(*((part.energies, part.momenta) for part in series))
        series = [_Series("", np.concatenate(energies), np.concatenate(momenta))]
    energy = f"${conventions.energy_symbol}$"
    if any(np.iscomplexobj(part.energies) for part in series):
        _draw_series(ax, series, [part.energies.real for part in series], [part.energies.imag for part in series])
        ax.set(xlabel=f"Re {energy}", ylabel=f"Im {energy}")
    elif conventions.chain.has_momentum:
        shifts = _SPREAD * ((np.arange(len(series)) + 0.5) / len(series) - 0.5)
        places = [part.momenta + shift for part, shift in zip(series, shifts)]
        _draw_series(ax, series, places, [part.energies for part in series])
        ax.set(xlabel="momentum $k$", ylabel=energy, xlim=(-0.6, conventions.problem.length - 0.4))
        ax.xaxis.get_major_locator().set_params(integer=True)
        if len(series) > 1:
            captions.append("Colours are shifted sideways from the integer $k$.")
    else:
        for column, part in enumerate(series):
            ax.hlines(part.energies, column - _SPREAD / 2, column + _SPREAD / 2, color=f"C{column}", linewidth=0.7)
        ax.set(ylabel=energy, xticks=[], xlim=(-0.6, len(series) - 0.4))
        if is_named:
            ax.set_xticks(range(len(series)), [part.name for part in series], rotation=90 if len(series) > 6 else 0)
            ax.set(xlabel=parts)
            is_named = False
    if is_named:
        ax.legend(title=parts, title_fontsize=8, ncols=1 + len(series) // 11, **BESIDE)
    return Legend(f"Spectrum of {brief(chain)}", conventions.latex(), tuple(captions))


def _series_of(choice: Choice, conventions: Conventions) -> list[_Series]:
    """One for each part that has chosen states."""
    catalogue, numbers = choice.catalogue, np.sort(choice.numbers)
    energies, momenta = conventions.double_energies(catalogue.energies), catalogue.momenta
    series = []
    for member in np.unique(catalogue.members[numbers]).tolist():
        own, part = numbers[catalogue.members[numbers] == member], catalogue.part(member)
        name = "" if catalogue.space is None or part is None else catalogue.space.key_text(part.key)
        series.append(_Series(name, energies[own], momenta[own]))
    return series


def _draw_series(ax: Axes, series: list[_Series], xs: Sequence[object], ys: Sequence[object]) -> None:
    size = 3 if width_of(ax) > _NARROW_INCHES else 1.8
    for number, (part, x, y) in enumerate(zip(series, xs, ys)):
        marker = MARKERS[number // COLOURS % len(MARKERS)]
        ax.plot(x, y, label=part.name, marker=marker, markersize=size, linestyle="", color=f"C{number}")


def draw_diagram(ax: Axes, path: Path, conventions: Conventions) -> Legend:
    """The degree of Q[a,s] at each vertex, and the path."""
    problem = conventions.problem
    diagram = problem.diagram
    if diagram is None:
        raise InputError("this chain has no Young diagram to plot; plot its roots or its spectrum")
    is_large = sum(diagram) > _MOST_LABELLED_BOXES
    style = {"color": "gold", "linewidth": 2 if is_large else 7, "solid_capstyle": "round", "zorder": 2}
    ax.plot([s for _, s in path], [a for a, _ in path], **style)
    ax.set_axis_off()
    title, axes = f"Degrees of Q[a,s] and the path for {brief(problem)}", "a runs upwards, s to the right"
    if is_large:
        ax.barh(range(len(diagram)), diagram, 1, align="edge", facecolor="0.95", edgecolor="0.3")
        ax.use_sticky_edges = False
        return Legend(title, axes, ("Only the rows are drawn, and not to scale: the boxes are too many.",))
    _draw_boxes(ax, diagram, conventions)
    return Legend(title, axes)


def _draw_boxes(ax: Axes, diagram: Diagram, conventions: Conventions) -> None:
    for a, s in boxes(diagram):
        ax.fill([s, s + 1, s + 1, s], [a, a, a + 1, a + 1], facecolor="0.95", edgecolor="0.3", linewidth=1)
    font_size = min(11.0, 32 * width_of(ax) / max(diagram[0], 1.6 * len(diagram)))
    circle = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": "none"}
    for a in range(len(diagram) + 1):
        for s in range(last_corner(diagram, a) + 1):
            degree = conventions.q_system.degree((a, s))
            colour = "C0" if degree else "0.5"
            ax.text(s, a, degree, ha="center", va="center", color=colour, fontsize=font_size, bbox=circle)
    ax.set_aspect("equal")
