"""Reads a result in the compact format. Each shape is checked before its array is made."""

import json
from collections.abc import Iterator
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .._algebra.decimals import LIMB_DIGITS, Decimals, width_for
from .._engine.border import NO_MOMENTUM, Labels
from .._engine.states import NO_ORBIT, StateArrays, label_keys
from .._errors import ComputationError, InputError
from .._interface.chain import Chain, Solver
from .._interface.labelling import Labelling
from .._interface.solver import EngineSolver
from .._interface.space import Space
from .._qsystem.orbit import ExactOrbit
from .._qsystem.packing import unpack
from .._reading.text import quote
from .._results.state import roots_of_all
from . import hdf5_layout as layout
from .fields import Json, field, impossible, require_fields
from .hdf5_file import CHECKSUM, ROOT, Hdf5File, Shape, child_path, pieces
from .header import Header, SavedSet, check_format, read_header, read_single_header
from .saved_orbits import check_roots, read_saved_path, saved_orbit

Number = TypeVar("Number", bound=np.generic)
_ANY_LENGTH = None
_LARGEST_RADIUS, _LARGEST_SHIFT = 10_000, 30_000  # as in the text of a ball


class CompactFile:
    """A `SavedFile`."""

    def __init__(self, file: Hdf5File, most_bytes: int, remedy: str, checks_roots: bool) -> None:
        attributes = file.attributes(ROOT)
        check_format(file.name, attributes, layout.VERSIONS)
        if file.array_bytes() > most_bytes:
            raise InputError(
                f"{file.name} declares {file.array_bytes() // 2**20:,} MiB of arrays, "
                f"which is larger than the limit of {most_bytes // 2**20:,} MiB; {remedy}"
            )
        self.is_intact = attributes.get(CHECKSUM) == file.checksum()
        self._file, self._version, self._checks_roots = file, attributes["version"], checks_roots
        self._root = _Group(file, ROOT)

    @property
    def fields(self) -> Json:
        return self._root.fields

    def single_state(self) -> SavedSet:
        header = read_single_header(self.fields)
        states = _StateReader(self._root, header, count=1).read()
        if header.solver.labelling is not None:
            _check_one_label(header.solver.labelling, header.chain, states.labels[0].tolist())
        saved = self._with_checked_roots(self._root, SavedSet(header, states))
        self._refuse_other_datasets([self._root])
        return saved

    def only_set(self) -> SavedSet:
        saved = self._with_checked_roots(self._root, _read_set(self._root))
        self._refuse_other_datasets([self._root])
        return saved

    def sets_of_spectrum(self, space: Space) -> Iterator[SavedSet]:
        groups = []
        for part in space.parts():
            group = _Group(self._file, layout.group_of(part.key))
            require_fields(group.fields, {"dimension": part.dimension, "degeneracy": part.degeneracy})
            groups.append(group)
            yield self._with_checked_roots(group, _read_set(group))
        self._refuse_other_datasets(groups)

    def _with_checked_roots(self, group: "_Group", saved: SavedSet) -> SavedSet:
        """The roots are there for other programs. They are compared only on request, which takes time."""
        solver = saved.header.solver
        if self._version == 2 or not field(
            group.fields, "has_roots", bool, lambda has: solver.has_q_functions or not has
        ):
            return saved
        stored = group.read(layout.ROOTS, np.complex128, len(saved.arrays), _ANY_LENGTH)
        if self._checks_roots:
            roots, error = roots_of_all(saved.source), 10.0 ** -min(saved.header.digits, 14)
            if stored.shape != roots.shape or not np.allclose(stored, roots, error, error):
                raise group.fault(layout.ROOTS, "differs from the certified roots")
        return saved

    def _refuse_other_datasets(self, groups: list["_Group"]) -> None:
        """Another program would take them for part of the result, and nothing has checked them."""
        others = self._file.datasets.difference(*(group.used for group in groups))
        if others:
            raise ComputationError(f"the dataset {quote(min(others))} does not belong in this result")


class _Group:
    """The header and the datasets of one set of states."""

    def __init__(self, file: Hdf5File, path: str) -> None:
        self._file, self._path = file, path
        self.used: set[str] = set()

    @cached_property
    def fields(self) -> Json:
        if not self._file.has_group(self._path):
            raise ComputationError(f"the group {quote(self._path)} is missing")
        text = field(self._file.attributes(self._path), layout.HEADER, str)
        try:
            fields = json.loads(text)
        except (ValueError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            raise impossible(layout.HEADER, text)
        return fields

    def has(self, dataset: layout.Dataset) -> bool:
        return self._path_of(dataset) in self._file.datasets

    def shape(self, dataset: layout.Dataset, *wanted: int | None) -> Shape:
        """The declared one, if the dataset has its type and these lengths."""
        if not self.has(dataset):
            raise self.fault(dataset, "is missing")
        path = self._path_of(dataset)
        shape, dtype = self._file.shape(path), self._file.dtype(path)
        if dtype != np.dtype(dataset.dtype):
            raise self.fault(dataset, f"has the type {dtype}, but must have {np.dtype(dataset.dtype)}")
        if len(shape) != len(wanted) or any(length not in (found, _ANY_LENGTH) for found, length in zip(shape, wanted)):
            raise self.fault(dataset, f"has the impossible shape {shape}")
        return shape

    def read(self, dataset: layout.Dataset, kind: type[Number], *wanted: int | None) -> NDArray[Number]:
        array = np.empty(self.shape(dataset, *wanted), kind)
        self.read_into(dataset, array)
        return array

    def read_into(self, dataset: layout.Dataset, array: NDArray[Number]) -> None:
        self.shape(dataset, *array.shape)
        self._file.read_into(self._path_of(dataset), array)
        self.used.add(self._path_of(dataset))

    def fault(self, dataset: layout.Dataset, text: str) -> ComputationError:
        return ComputationError(f"the dataset {quote(self._path_of(dataset))} {text}")

    def _path_of(self, dataset: layout.Dataset) -> str:
        return child_path(self._path, dataset.name)


def _read_set(group: _Group) -> SavedSet:
    header = read_header(group.fields)
    (count,) = group.shape(layout.MULTIPLICITY, _ANY_LENGTH)
    expected = header.solver.count(header.momentum)
    if not count <= expected <= count * header.multiplicities[-1]:
        raise ComputationError(f"there are {count} solutions of {header.chain}, but there must be {quote(expected)}")
    states = _StateReader(group, header, count).read()
    if header.has_labels and count:
        _check_labels(header.solver, states.labels)
    return SavedSet(header, states)


def _check_labels(solver: Solver, labels: Labels) -> None:
    assert isinstance(solver, EngineSolver)  # no other gives a set with labels
    chain, known = solver.chain, solver.labels(None)
    if labels.shape[1] != known.shape[1]:
        raise _foreign_label(chain)
    keys, known_keys = label_keys(labels), label_keys(known)
    places = np.minimum(np.searchsorted(known_keys, keys), len(known_keys) - 1)
    if (known_keys[places] != keys).any():
        raise _foreign_label(chain)


def _check_one_label(labelling: Labelling, chain: Chain, label: list[int]) -> None:
    """The chain of a single state may have far too many labels to list."""
    if labelling.read_label(labelling.tableau(label)) != label:
        raise _foreign_label(chain)


def _foreign_label(chain: Chain) -> ComputationError:
    return ComputationError(f"a label is no tableau of {chain}")


class _StateReader:
    """The arrays of a group whose number of states is known."""

    def __init__(self, group: _Group, header: Header, count: int) -> None:
        self._group, self._header, self._count = group, header, count

    def read(self) -> StateArrays:
        header, orbits = self._header, self._orbits()
        states = StateArrays(
            labels=self._labels(),
            points=self._balls(layout.POINT_BALLS, header.point_columns),
            energy=self._energy(),
            momentum=self._momenta(),
            singular=self._integers(layout.SINGULAR, range(2)).astype(np.bool_),
            multiplicity=self._integers(layout.MULTIPLICITY, header.multiplicities),
            theta=self._balls(layout.THETA_BALLS, header.theta_columns),
            orbit=self._orbit_indices(len(orbits)),
            orbits=orbits,
        )
        check_roots(states)
        return states

    def _integers(self, dataset: layout.Dataset, allowed: range) -> NDArray[np.int32]:
        values = self._group.read(dataset, np.int32, self._count)
        outside = values[(values < allowed.start) | (values >= allowed.stop)]
        if len(outside):
            raise self._group.fault(dataset, f"has the impossible value {outside[0]}")
        return values

    def _labels(self) -> Labels:
        if not self._header.has_labels:
            return np.zeros((self._count, 0), np.uint16)
        return self._group.read(layout.LABELS, np.uint16, self._count, _ANY_LENGTH)

    def _momenta(self) -> NDArray[np.int32]:
        if not self._header.chain.has_momentum:
            return np.full(self._count, NO_MOMENTUM, np.int32)
        return self._integers(layout.MOMENTA, self._header.momenta)

    def _orbit_indices(self, orbits: int) -> NDArray[np.int32]:
        if not self._header.has_orbits:
            return np.full(self._count, NO_ORBIT, np.int32)
        return self._integers(layout.ORBIT, range(orbits))

    def _energy(self) -> Decimals:
        balls = self._balls(layout.ENERGY_BALLS, self._header.energy_columns)
        if balls.columns:
            wanted = layout.plain_energies(balls)
            if not np.array_equal(self._group.read(layout.ENERGIES, np.float64, *wanted.shape), wanted):
                raise self._group.fault(layout.ENERGIES, "differs from the certified energies")
        return balls

    def _balls(self, name: str, columns: int) -> Decimals:
        if not columns:
            return Decimals.zeros(self._count, 0)
        limbs, longest = layout.LIMBS.within(name), self._header.longest_ball
        *_, limb_count = self._group.shape(limbs, self._count, columns, _ANY_LENGTH)
        if not 1 <= limb_count < width_for(longest):
            raise self._group.fault(limbs, f"has the impossible number of {limb_count} limbs for each ball")
        balls = Decimals.zeros(self._count, columns, 1 + limb_count)
        self._group.read_into(limbs, layout.limbs_of(balls))
        for part in layout.HEADS:
            self._group.read_into(part.within(name), balls.heads[part.name])
        for rows in pieces(balls.words.shape, balls.words.itemsize):
            if not _are_well_formed(balls[rows], longest):
                raise ComputationError(f"the group {name!r} has an impossible value")
        return balls

    def _orbits(self) -> tuple[ExactOrbit, ...]:
        orbits: list[ExactOrbit] = []
        while self._group.has(dataset := layout.packed_orbit(len(orbits))):
            try:
                solution = unpack(self._group.read(dataset, np.uint8, _ANY_LENGTH).tobytes())
            except ValueError as error:
                raise self._group.fault(dataset, f"holds no orbit: {error}") from None
            system = self._header.q_system
            orbits.append(saved_orbit(system, solution, read_saved_path(self._group.fields, system)))
        return tuple(orbits)


def _are_well_formed(balls: Decimals, longest: int) -> bool:
    limbs, heads = layout.limbs_of(balls), balls.heads
    is_positive = np.zeros(heads.shape, np.bool_)
    is_negative = np.zeros(heads.shape, np.bool_)
    for limb in np.moveaxis(limbs, -1, 0):
        is_positive |= limb > 0
        is_negative |= limb < 0
    return (
        not (is_positive & is_negative).any()
        and _largest_size(limbs) < 10**LIMB_DIGITS
        and _largest_size(heads["exponent"]) < longest
        and _largest_size(heads["radius"]) <= _LARGEST_RADIUS
        and _largest_size(heads["shift"]) <= _LARGEST_SHIFT
    )


def _largest_size(values: NDArray[np.generic]) -> int:
    """NumPy's `abs` leaves the least integer of a type negative."""
    return max(int(values.max()), -int(values.min()))
