"""Writes a result in the compact format."""

import json
from dataclasses import dataclass, replace
from typing import BinaryIO

import numpy as np

from .._algebra.decimals import Decimals
from .._engine.states import StateArrays
from .._qsystem.packing import pack
from .._results.collection import Contents, StateSet
from .._results.state import StateView, roots_of_all
from . import hdf5_layout as layout
from .fields import Json
from .hdf5_draft import Hdf5Draft, new_hdf5
from .hdf5_file import ROOT, Array, child_path
from .header import FORMAT, Header, SavedSet, header_to_json, opening_fields, saved_set, saved_state
from .saved_orbits import path_to_json

_FEW_STATES = 2000  # so many get their roots even where those take milliseconds each


def write_compact(contents: Contents | StateView, stream: BinaryIO) -> None:
    with new_hdf5(stream) as draft:
        draft.set_attribute(ROOT, "format", FORMAT)
        draft.set_attribute(ROOT, "version", layout.VERSION)
        root, fields = _Group(draft, ROOT), opening_fields(contents)
        if isinstance(contents, StateView):
            root.write_set(fields, saved_state(contents))
        elif isinstance(contents, StateSet):
            root.write_set(fields, saved_set(contents))
        else:
            root.write_header(fields)
            for member in contents.members:
                saved = saved_set(member.states)
                sizes = {"dimension": member.part.dimension, "degeneracy": member.part.degeneracy}
                _Group(draft, layout.group_of(member.part.key)).write_set(header_to_json(saved.header) | sizes, saved)


@dataclass(frozen=True)
class _Group:
    draft: Hdf5Draft
    path: str

    def write_header(self, fields: Json) -> None:
        self.draft.set_attribute(self.path, layout.HEADER, json.dumps(fields))

    def write_set(self, fields: Json, saved: SavedSet) -> None:
        header = saved.header
        states = saved.arrays if len(saved.arrays) else _no_states(header)
        if states.orbits:
            fields = fields | {"path": path_to_json(header.q_system.stored_path)}
        has_roots = _has_quick_roots(saved)
        self.write_header(fields | {"has_roots": has_roots})
        if has_roots:
            self._add(layout.ROOTS, roots_of_all(saved.source))
        if header.chain.has_energy:
            self._add(layout.ENERGIES, layout.plain_energies(states.energy))
        if header.chain.has_momentum:
            self._add(layout.MOMENTA, states.momentum)
        if header.has_labels:
            self._add(layout.LABELS, states.labels)
        self._add(layout.SINGULAR, states.singular)
        self._add(layout.MULTIPLICITY, states.multiplicity)
        if header.has_orbits:
            self._add(layout.ORBIT, states.orbit)
        self._add_balls(layout.ENERGY_BALLS, states.energy)
        self._add_balls(layout.POINT_BALLS, states.points)
        self._add_balls(layout.THETA_BALLS, states.theta)
        for index, orbit in enumerate(states.orbits):
            self._add(layout.packed_orbit(index), np.frombuffer(pack(orbit.solution), np.uint8))

    def _add(self, dataset: layout.Dataset, array: Array) -> None:
        self.draft.add(child_path(self.path, dataset.name), array, dataset.dtype, packed=dataset.packed)

    def _add_balls(self, group: str, balls: Decimals) -> None:
        if balls.columns:
            self._add(layout.LIMBS.within(group), layout.limbs_of(balls))
            for part in layout.HEADS:
                self._add(part.within(group), balls.heads[part.name])


def _has_quick_roots(saved: SavedSet) -> bool:
    solver, states = saved.header.solver, saved.arrays
    if not solver.has_q_functions:
        return False
    return len(states) <= _FEW_STATES or solver.all_roots(states[:1], solver.q_system.carrier, 15) is not None


def _no_states(header: Header) -> StateArrays:
    """An empty sector has the same datasets as the others, so that a script need not know which is which."""
    return replace(
        StateArrays.empty(),
        points=Decimals.zeros(0, header.point_columns),
        energy=Decimals.zeros(0, header.energy_columns),
        theta=Decimals.zeros(0, header.theta_columns),
    )
