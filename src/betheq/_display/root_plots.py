"""Bethe roots in their plane, and their density along the real line."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._combinatorics.diagram import Vertex
from .._errors import InputError
from .._interface.chain import Chain
from .._jobs.progress import counted
from .._qsystem.problem import BOX
from .._reading.text import amount, brief
from .._results.state import nearest_complex
from .conventions import q_name
from .decimals import energy_of
from .figures import BESIDE, MARKERS, Axes, Legend
from .listing import Entry

Reals = NDArray[np.float64]
_MOST_NAMED = 6  # states that each get a colour
_MANY_ROOTS = 60
_ROUNDING = 1e-12


def draw_roots(ax: Axes, entries: Sequence[Entry], chain: str, path: object) -> Legend:
    """One marker for each nested level; the filled one for the roots that carry the momentum.

    A few states have a colour each. Otherwise the levels have.
    """
    by_state = 1 < len(entries) <= _MOST_NAMED
    series: dict[tuple[int, Vertex], list[complex]] = defaultdict(list)
    for index, entry in enumerate(counted(entries)):
        for vertex in _levels(entry, path):
            roots = [nearest_complex(entry.conventions.root(u)) for u in entry.state.free_roots(vertex)]
            if roots:
                series[index if by_state else 0, vertex] += roots
    carrier = entries[0].conventions.q_system.carrier
    levels = sorted(dict.fromkeys(vertex for _, vertex in series), key=lambda vertex: vertex != carrier)
    is_crowded = sum(map(len, series.values())) > _MANY_ROOTS
    for index, vertex in sorted(series, key=lambda key: (key[0], levels.index(key[1]))):
        level, points = levels.index(vertex), np.array(series[index, vertex])
        area = 30.0 + 22 * level  # rings grow, so that equal roots of several levels all show
        colour, name, is_filled = f"C{level}", q_name(vertex), vertex == carrier
        if by_state:  # and so do those of several states
            area, colour, is_filled = area + 18 * index, f"C{index}", False
            name = _short_name(entries[index]) + (f", {name}" if len(levels) > 1 else "")
        style = {"marker": MARKERS[level % len(MARKERS)], "edgecolors": colour, "label": name}
        face = colour if is_filled else "none"
        ax.scatter(points.real, points.imag, area / 4 if is_crowded else area, facecolors=face, **style)
    _draw_complex_plane(ax, entries[0].state.chain.bethe_equations().rapidities.symbol)
    if series:
        ax.legend(**BESIDE)
    return Legend(f"Bethe roots for {brief(chain)}: {_which_states(entries)}", entries[0].conventions.latex())


def _levels(entry: Entry, path: object) -> Sequence[Vertex]:
    conventions = entry.conventions
    if not conventions.has_q_functions:
        raise InputError(f"the {conventions.chain} has no Bethe roots to plot; plot its spectrum")
    return conventions.plotted_vertices if path is None else conventions.q_system.read_path(path)[1:-1]


def _draw_complex_plane(ax: Axes, variable: str) -> None:
    for line in (ax.axhline, ax.axvline):
        line(0, color="0.85", linewidth=0.8, zorder=0)
    ax.update_datalim([(-0.6, -0.6), (0.6, 0.6)])  # ±i/2 are always in view
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set(xlabel=f"Re ${variable}$", ylabel=f"Im ${variable}$")


def _facts(entry: Entry) -> list[str]:
    facts = []
    if entry.conventions.chain.has_energy:
        energy = nearest_complex(energy_of(entry.state, entry.conventions))
        value = f"{energy:.6g}".replace("j", "i") if energy.imag else f"{energy.real:.6g}"
        facts.append(f"{entry.conventions.energy_name} = {value}")
    if entry.conventions.chain.has_momentum:
        facts.append(f"k = {entry.state.momentum}")
    return facts


def _short_name(entry: Entry) -> str:
    """The number is that of a complete result, if the state is known to be of one."""
    facts = _facts(entry)
    if entry.among is not None or not facts:
        facts.insert(0, f"#{entry.number}")
    return ", ".join(facts)


def _which_states(entries: Sequence[Entry]) -> str:
    facts = _facts(entries[0]) if len(entries) == 1 else []
    return ", ".join(facts) if facts else amount(len(entries), "state")


@dataclass(frozen=True)
class _Row:
    """Roots that lie along one line, by their real parts."""

    name: str
    places: Reals


def draw_density(ax: Axes, entries: Sequence[Entry], chain: str, path: object) -> Legend:
    """ρ = 1/(L Δu) between neighbouring roots, whose integral is the number of roots for each site.

    The roots of an open chain come in pairs ±u, so that it counts as one of 2L sites.
    """
    problem = entries[0].state.problem
    is_open = entries[0].state.chain.bethe_equations().is_open
    sites = 2 * problem.length if is_open else problem.length
    left_out = 0
    drawn: list[_Row] = []
    for entry in counted(entries):
        for vertex in _levels(entry, path):
            name = q_name(vertex) if len(entries) == 1 else f"{_short_name(entry)}, {q_name(vertex)}"
            rows, strays = _rows_of(entry.state.roots_float(*vertex), name)
            left_out += strays
            for row in rows:
                lower, upper = row.places[:-1], row.places[1:]
                kept = ~((lower < 0) & (upper > 0)) if is_open else slice(None)  # no root stands at 0 between them
                middles, density = ((lower + upper) / 2)[kept], (1 / (sites * (upper - lower)))[kept]
                if middles.size:
                    style = {"marker": MARKERS[len(drawn) % len(MARKERS)], "linestyle": "", "label": row.name}
                    ax.plot(middles, density, markersize=2 if middles.size > 2 * _MANY_ROOTS else 4, **style)
                    drawn.append(row)
    if not drawn:
        raise InputError("a density needs a row of several real roots, and there is none; plot the roots themselves")
    if len(entries) == 1 and _fills_the_sea(entries[0].state.chain, drawn[0]):
        u = np.linspace(drawn[0].places[0], drawn[0].places[-1], 400)
        ax.plot(u, 1 / (2 * np.cosh(np.pi * u)), color="0.4", linewidth=0.8, zorder=1, label=r"$1/(2\cosh\pi u)$")
    variable = entries[0].state.chain.bethe_equations().rapidities.symbol
    axis = variable if entries[0].conventions.hbar == "i" else f"i{variable}"
    ax.set(xlabel=f"${axis}$", ylabel=rf"$\rho = 1/({2 if is_open else ''}L\,|\Delta {variable}|)$")
    ax.set_ylim(0, 1.1 * ax.dataLim.ymax)
    ax.legend(fontsize=8)
    captions = ["Each point lies midway between two neighbouring roots."]
    if left_out:
        captions.append(f"Left out: {amount(left_out, 'root')} in no row.")
    title = f"Density of roots for {brief(chain)}: {_which_states(entries)}"
    return Legend(title, entries[0].conventions.latex(), tuple(captions))


def _rows_of(roots: NDArray[np.complex128], name: str) -> tuple[list[_Row], int]:
    """The real roots, any one row above them, such as the 2-strings of spin 1, and the number of the others."""
    rows, strays = [], len(roots)
    real, upper = roots[roots.imag == 0].real, roots[roots.imag > 0]
    if len(real) > 1 and _are_apart(real):
        rows.append(_Row(name, np.sort(real)))
        strays -= len(real)
    are_pairs = 2 * len(upper) + len(real) == len(roots)
    if are_pairs and len(upper) > 2 and upper.imag.max() < 1.5 * upper.imag.min() and _are_apart(upper.real):
        rows.append(_Row(f"{name}, pairs\nat their real parts", np.sort(upper.real)))
        strays -= 2 * len(upper)
    elif len(upper) > 1 and np.ptp(upper.imag) < _ROUNDING and _are_apart(upper.real):  # XXZ, on Im λ = π/2
        rows.append(_Row(f"{name}, at Im = {upper[0].imag:.4g}", np.sort(upper.real)))
        strays -= len(upper)
    return rows, strays


def _are_apart(places: Reals) -> bool:
    return bool(np.diff(np.sort(places)).min() > _ROUNDING)


def _fills_the_sea(chain: Chain, row: _Row) -> bool:
    """Whether this is the singlet ground state of the Heisenberg chain, with Hulthén's density as L → ∞."""
    problem, half = chain.problem, chain.problem.length // 2
    is_singlet = problem.diagram == (half, half) and set(problem.sites) == {BOX} and problem.weights is None
    return is_singlet and chain.has_energy and len(row.places) == chain.bethe_equations().levels[0].size
